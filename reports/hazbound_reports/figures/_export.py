"""This module turns a drawn figure into bytes, with its numbers in the reader's language."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from PIL import Image

from hazbound.notation import format_number
from hazbound_reports.figures.style import GREY, INK
from hazbound_reports.glyphs import font_file, printable, showable
from hazbound_reports.markup import to_plain

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.titlesize": 8.5,
    "xtick.minor.pad": 4.9,
    "ytick.minor.pad": 4.9,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.45,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "legend.handleheight": 1.1,
    "svg.hashsalt": "hazbound",
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))

# matplotlib's settings and font caches belong to the whole process.
_drawing = Lock()


def to_svg(draw: Callable[[], Figure], lang: str, dots_per_inch: int) -> bytes:
    output = io.BytesIO()
    with _drawn(draw, lang) as figure:
        figure.savefig(output, format="svg", dpi=dots_per_inch, metadata=_NO_METADATA)
    return output.getvalue()


def to_pixels(draw: Callable[[], Figure], lang: str, dots_per_inch: int) -> Image.Image:
    """Draw the figure once and return its pixels. `savefig` would draw it twice."""
    with _drawn(draw, lang) as figure:
        figure.set_dpi(dots_per_inch)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


@contextmanager
def _drawn(draw: Callable[[], Figure], lang: str) -> Iterator[Figure]:
    # The defaults come first, so that a user's matplotlibrc cannot change a report.
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with _drawing, mpl.rc_context(defaults | _SETTINGS):
        figure = draw()
        for axes in figure.axes:
            for axis in filter(None, (axes.xaxis, axes.yaxis, getattr(axes, "zaxis", None))):
                _localise(axis, lang)
        for text in figure.findobj(Text):
            text.set_text(_shown(text.get_text()))
        yield figure


@cache
def _glyphs() -> frozenset[str]:
    regular, bold = (FT2Font(str(font_file(bold))).get_charmap() for bold in (False, True))
    return printable(regular.keys() & bold.keys())


def _shown(text: str) -> str:
    return showable(to_plain(text), _glyphs())


def _localise(axis: Axis, lang: str) -> None:
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ticker.LogFormatter):
        axis.set_major_formatter(_NumberLabels(lang))
        axis.set_minor_formatter(_MinorLabels(lang))
    elif isinstance(formatter, ticker.ScalarFormatter):
        axis.set_major_formatter(_NumberLabels(lang))
    elif not isinstance(formatter, ticker.NullFormatter):
        axis.set_major_formatter(_ChosenLabels(formatter))


class _ChosenLabels(ticker.Formatter):
    """This formatter keeps the labels that the figure chose, which may hold the user's text."""

    def __init__(self, chosen: ticker.Formatter) -> None:
        self._chosen = chosen

    def __call__(self, x: float, pos: int | None = None) -> str:
        return _shown(str(self._chosen(x, pos)))


class _NumberLabels(ticker.Formatter):
    """This formatter writes ticks with the language's decimal mark."""

    def __init__(self, lang: str) -> None:
        self._lang = lang

    def __call__(self, x: float, pos: int | None = None) -> str:
        return format_number(float(x), self._lang, digits=12)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        assert isinstance(self.axis, Axis)
        if self.axis.get_scale() == "linear":
            noise = 1e-12 * max(map(abs, values), default=0)
            return [self(0 if abs(value) < noise else value) for value in values]
        labels = [self(value) for value in values]
        low, high = sorted(self.axis.get_view_interval())
        if low < 1e-3 or high >= 1e7:
            labels = [_as_power(value) or label for value, label in zip(values, labels, strict=True)]
        return labels


class _MinorLabels(_NumberLabels):
    """Minor ticks of a logarithmic axis are labelled only where it spans few decades."""

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        assert isinstance(self.axis, Axis)
        low, high = sorted(self.axis.get_view_interval())
        if high > 60 * low:
            return [""] * len(values)
        digits = "25" if high > 4 * low else "123456789"
        return [self(value) if f"{value:.6e}"[0] in digits else "" for value in values]


def _as_power(value: float) -> str | None:
    mantissa, _, exponent = f"{value:.6e}".partition("e")
    return to_plain(f"10^{{{int(exponent)}}}") if mantissa == "1.000000" and value != 1 else None
