"""All figures share this look. No series differs by colour alone, so they can be read in black and white."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from hazbound.inputs.units import unit_text
from hazbound_reports.markup import to_plain

WIDTH = 6.9
"""This is the width of a report's text, in inches."""


INK = "#1a1a1a"
GREY = "#767676"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
"""The colours come from the Okabe–Ito palette, for colour-blind readers."""
HATCHES = ("///", "\\\\\\", "...", "xxx", "|||", "---", "++", "oo")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.4)), (0, (6, 1.6, 1.2, 1.6)), (0, (2.6, 1.4)), (0, (6, 1.4, 1, 1.4, 1, 1.4)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
LIMIT: dict[str, Any] = {"color": INK, "linewidth": 1.6, "linestyle": (0, (7, 2)), "zorder": 4}

_LEGEND_CHARACTERS = 104


def new_figure(height: float = 3.6, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def line(index: int) -> dict[str, Any]:
    """Return the keyword arguments for the line of the series with this index."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)], "linewidth": 1.5}


def area(index: int) -> dict[str, Any]:
    """Return the keyword arguments for a band, a bar or a patch: a pale fill under a hatch."""
    colour = COLOURS[index % len(COLOURS)]
    pale = tuple(1 - 0.16 * (1 - channel) for channel in to_rgb(colour))
    return {"facecolor": pale, "edgecolor": colour, "hatch": HATCHES[index % len(HATCHES)], "linewidth": 0.6}


def wrapped(text: str, width: int, lines: int = 4) -> str:
    """Wrap the text into at most `lines` lines of `width` characters."""
    return textwrap.fill(to_plain(text), width, max_lines=lines, placeholder="…")


def axis_label(label: str, unit: str, lang: str, width: int = 48) -> str:
    return wrapped(f"{label}, {unit_text(unit).say(lang)}" if unit else label, width)


def legend(figure: Figure, handles: Sequence[Artist] | None = None) -> None:
    """Add a legend of the `handles`, or by default of all labelled artists."""
    if handles is None:
        handles = [handle for axes in figure.axes for handle in axes.get_legend_handles_labels()[0]]
    add_legend(figure, handles, [str(handle.get_label()) for handle in handles])


def add_legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Add a legend below the axes, where it hides nothing. The figure grows to hold it.

    A handle is an artist or a tuple of artists. matplotlib accepts both, but its annotations admit only the first.
    """
    if not handles:
        return
    labels = [wrapped(label, _LEGEND_CHARACTERS // 2 - 10) for label in labels]
    longest = max(len(part) for label in labels for part in label.split("\n"))
    columns = max(1, min(len(labels), _LEGEND_CHARACTERS // (longest + 10)))
    lines = sum(label.count("\n") + 1.4 for label in labels) / columns
    figure.set_figheight(figure.get_figheight() + 0.13 * max(0, lines - 2))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, borderpad=0.8)
