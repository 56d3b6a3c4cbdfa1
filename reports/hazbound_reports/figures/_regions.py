"""The pictures of regions share these functions."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from hazbound.arrays import FloatArray
from hazbound.run_length import from_runs
from hazbound.text import _
from hazbound_reports import region_shapes
from hazbound_reports.figure_data import MapAxis, RegionGrids, RegionLabel, RegionPictureData
from hazbound_reports.figures import style
from hazbound_reports.numbers import NominalRange

_STRIP_MIDDLE: NominalRange = {"value": 0.5, "lower": 0.25, "upper": 0.75}

BOUNDARY: dict[str, Any] = {"color": style.INK, "linewidth": 1.3}
POINT: dict[str, Any] = {
    "marker": "o",
    "markersize": 5,
    "color": style.INK,
    "markeredgecolor": "white",
    "linestyle": "",
}
WINDOW: dict[str, Any] = {"fill": False, "edgecolor": style.INK, "linewidth": 1.1, "linestyle": (0, (3, 1.5))}


def look(regions: Sequence[RegionLabel], code: int) -> dict[str, Any]:
    """Return the keyword arguments for a region's patch."""
    fill, ink, hatch = region_shapes.shading(regions, code)
    return {"facecolor": fill, "edgecolor": ink, "hatch": hatch or None, "linewidth": 0}


def values_at(axis: MapAxis, positions: FloatArray) -> FloatArray:
    """Return the values at positions between 0 and 1 along the axis."""
    if axis["logarithmic"]:
        return np.asarray(axis["min"] * (axis["max"] / axis["min"]) ** positions)
    return np.asarray(axis["min"] + (axis["max"] - axis["min"]) * positions)


def title_of(axis: MapAxis, lang: str, width: int = 60) -> str:
    return style.axis_label(axis["label"], axis["unit"], lang, width)


def set_ranges(axes: Axes, across: MapAxis, up: MapAxis | None = None) -> None:
    axes.set(xscale="log" if across["logarithmic"] else "linear", xlim=(across["min"], across["max"]))
    if up:
        axes.set(yscale="log" if up["logarithmic"] else "linear", ylim=(up["min"], up["max"]))


def draw_plane(
    axes: Axes, grids: RegionGrids, across: MapAxis, up: MapAxis, regions: Sequence[RegionLabel]
) -> set[int]:
    """Draw the regions of two axes and the boundary for exact inputs. Return the codes of the regions drawn."""

    def placed(line: FloatArray) -> FloatArray:
        return np.column_stack([values_at(across, line[:, 0]), values_at(up, line[:, 1])])

    cells = from_runs(grids["cells"], 2)
    codes = np.unique(cells).tolist()
    # What no proved region covers is left in the colour of the undecided one, which comes last.
    undecided = len(regions) - 1
    axes.set_facecolor(look(regions, undecided)["facecolor"] if undecided in codes else "white")
    for code in sorted(set(codes) - {undecided}):
        rings = (Path(placed(ring), closed=True) for ring in region_shapes.rings_of(cells == code))
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), **look(regions, code)))
    if grids["nominal"]:
        for line in region_shapes.boundaries_of(from_runs(grids["nominal"], 2)):
            axes.plot(*placed(line).T, **BOUNDARY)
    set_ranges(axes, across, up)
    return set(codes)


def draw_strip(axes: Axes, grids: RegionGrids, across: MapAxis, regions: Sequence[RegionLabel]) -> set[int]:
    """Draw the regions of one axis over the whole height. Return the codes of the regions drawn."""
    cells = from_runs(grids["cells"], 1)
    starts = np.flatnonzero(np.diff(cells, prepend=-1))
    edges = values_at(across, np.append(starts, cells.size) / cells.size)
    for code, start, end in zip(cells[starts].tolist(), edges, edges[1:], strict=False):
        axes.axvspan(start, end, **look(regions, code))
    if grids["nominal"]:
        changes = np.flatnonzero(np.diff(from_runs(grids["nominal"], 1))) + 1
        for place in values_at(across, changes / cells.size):
            axes.axvline(place, **BOUNDARY)
    axes.set(ylim=(0, 1), yticks=[])
    set_ranges(axes, across)
    return set(cells.tolist())


def mark(axes: Axes, across: MapAxis, up: MapAxis | None = None) -> None:
    """Draw the point inside the box of its accuracy."""
    x = across["point"]
    y = up["point"] if up else _STRIP_MIDDLE
    box = Rectangle((x["lower"], y["lower"]), x["upper"] - x["lower"], y["upper"] - y["lower"], zorder=5, **WINDOW)
    box.set_path_effects([withStroke(linewidth=2.6, foreground="white")])
    box.set_clip_on(False)
    axes.add_artist(box)
    axes.plot(x["value"], y["value"], zorder=6, clip_on=False, **POINT)


def region_handles(data: RegionPictureData, codes: Iterable[int]) -> list[Artist]:
    regions = data["regions"]
    return [Patch(label=regions[code]["label"], **look(regions, code)) for code in sorted(codes)]


def boundary_handle(lang: str) -> Artist:
    return Line2D([], [], label=region_shapes.BOUNDARY_NAME.say(lang), **BOUNDARY)


def point_handles(data: RegionPictureData, lang: str) -> list[Artist]:
    name = region_shapes.POINT_NAME if data["point_is_own"] else _("Where the other axes are held")
    return [Line2D([], [], label=name.say(lang), **POINT), Patch(label=region_shapes.WINDOW_NAME.say(lang), **WINDOW)]
