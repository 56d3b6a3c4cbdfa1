"""What the pictures of regions share."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from hazbound.graph.interval import Array
from hazbound.run_length import from_runs
from hazbound.text import _
from hazbound_reports import region_shapes
from hazbound_reports.figures import style

Data = region_shapes.Data

BOUNDARY: dict[str, Any] = {"color": style.INK, "linewidth": 1.3}
POINT: dict[str, Any] = {
    "marker": "o",
    "markersize": 5,
    "color": style.INK,
    "markeredgecolor": "white",
    "linestyle": "",
}
WINDOW: dict[str, Any] = {"fill": False, "edgecolor": style.INK, "linewidth": 1.1, "linestyle": (0, (3, 1.5))}


def look(regions: Sequence[Data], code: int) -> dict[str, Any]:
    """Keyword arguments for a region's patch."""
    fill, ink, hatch = region_shapes.shading(regions, code)
    return {"facecolor": fill, "edgecolor": ink, "hatch": hatch or None, "linewidth": 0}


def values_at(axis: Data, positions: Array) -> Array:
    """From positions between 0 and 1."""
    if axis["logarithmic"]:
        return np.asarray(axis["min"] * (axis["max"] / axis["min"]) ** positions)
    return np.asarray(axis["min"] + (axis["max"] - axis["min"]) * positions)


def title_of(axis: Data, lang: str, width: int = 60) -> str:
    return style.axis_label(axis["label"], axis["unit"], lang, width)


def set_ranges(axes: Axes, across: Data, up: Data | None = None) -> None:
    axes.set(xscale="log" if across["logarithmic"] else "linear", xlim=(across["min"], across["max"]))
    if up:
        axes.set(yscale="log" if up["logarithmic"] else "linear", ylim=(up["min"], up["max"]))


def draw_plane(axes: Axes, grids: Data, across: Data, up: Data, regions: Sequence[Data]) -> set[int]:
    """The regions of two axes, and the boundary at the nominal inputs. Returns the codes of the regions drawn."""

    def placed(line: Array) -> Array:
        return np.column_stack([values_at(across, line[:, 0]), values_at(up, line[:, 1])])

    cells = from_runs(grids["cells"], 2)
    codes = np.unique(cells).tolist()
    # What no proved region covers is left in the colour of the undecided one, which comes last.
    axes.set_facecolor(look(regions, len(regions) - 1)["facecolor"] if len(regions) - 1 in codes else "white")
    for code in (code for code in codes if code < len(regions) - 1):
        rings = (Path(placed(ring), closed=True) for ring in region_shapes.rings_of(cells == code))
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), **look(regions, code)))
    for line in region_shapes.boundaries_of(from_runs(grids["nominal"], 2)) if grids["nominal"] else ():
        axes.plot(*placed(line).T, **BOUNDARY)
    set_ranges(axes, across, up)
    return set(codes)


def draw_strip(axes: Axes, grids: Data, across: Data, regions: Sequence[Data]) -> set[int]:
    """The regions of one axis, over the whole height. Returns the codes of the regions drawn."""
    cells = from_runs(grids["cells"], 1)
    starts = np.flatnonzero(np.diff(cells, prepend=-1))
    edges = values_at(across, np.append(starts, cells.size) / cells.size)
    for code, start, end in zip(cells[starts].tolist(), edges, edges[1:], strict=False):
        axes.axvspan(start, end, **look(regions, code))
    if grids["nominal"]:
        for place in values_at(across, (np.flatnonzero(np.diff(from_runs(grids["nominal"], 1))) + 1) / cells.size):
            axes.axvline(place, **BOUNDARY)
    axes.set(ylim=(0, 1), yticks=[])
    set_ranges(axes, across)
    return set(cells.tolist())


def mark(axes: Axes, across: Data, up: Data | None = None) -> None:
    """The point, in the box of its accuracy."""
    x, y = across["point"], up["point"] if up else {"value": 0.5, "lower": 0.25, "upper": 0.75}
    box = Rectangle((x["lower"], y["lower"]), x["upper"] - x["lower"], y["upper"] - y["lower"], zorder=5, **WINDOW)
    box.set_path_effects([withStroke(linewidth=2.6, foreground="white")])
    box.set_clip_on(False)
    axes.add_artist(box)
    axes.plot(x["value"], y["value"], zorder=6, clip_on=False, **POINT)


def region_handles(data: Data, codes: Iterable[int]) -> list[Artist]:
    regions = data["regions"]
    return [Patch(label=regions[code]["label"], **look(regions, code)) for code in sorted(codes)]


def boundary_handle(lang: str) -> Artist:
    return Line2D([], [], label=region_shapes.BOUNDARY_NAME.say(lang), **BOUNDARY)


def point_handles(data: Data, lang: str) -> list[Artist]:
    name = region_shapes.POINT_NAME if data["point_is_own"] else _("Where the other axes are held")
    return [Line2D([], [], label=name.say(lang), **POINT), Patch(label=region_shapes.WINDOW_NAME.say(lang), **WINDOW)]
