"""This figure shows three axes in perspective: the boundary between the outcomes, beside the questionable region."""

from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

from hazbound.arrays import FloatArray, IndexArray
from hazbound.formats.blocks import FigureJson
from hazbound.notation import format_number
from hazbound.run_length import from_runs
from hazbound.text import _
from hazbound_reports.figure_data import MapAxis, RegionLabel, RegionMapData
from hazbound_reports.figures import _regions, style
from hazbound_reports.figures._surfaces import brightness, surface_of
from hazbound_reports.region_shapes import AMBER, smoothed

_DOTS_A_SIDE = 8
_BOUNDARY_COLOUR = "#a8d8f4"
_DOT_COLOUR = "#8a2b00"
_LIGHT = np.array([0.35, -0.6, 1.0])


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(RegionMapData, block["data"])
    cells, regions = from_runs(data["cells"], 3), data["regions"]
    figure = style.new_figure(3.9)
    figure.set_layout_engine("none")
    outcomes, doubts = (_frame(figure, left, data, lang) for left in (0.0, 0.5))
    handles: list[Artist] = []
    if data["nominal"]:
        handles += _draw_outcomes(outcomes, from_runs(data["nominal"], 3), regions, lang)
    outcomes.set_title(_("Boundary for exact inputs").say(lang), y=1.0)
    doubts.set_title(regions[-2]["label"], y=1.0)
    questionable = cells == len(regions) - 2
    # The empty layer closes the body at the walls, and the second term keeps a band one cell thick.
    body = np.pad(np.maximum(smoothed(questionable), 0.52 * questionable), 1)
    _add_surface(doubts, (surface_of(body) - 0.5) / len(cells), AMBER)
    handles.append(Patch(facecolor=AMBER, label=regions[-2]["label"]))
    if data["point_is_own"]:
        for axes in (outcomes, doubts):
            _mark(axes, [float(_position(axis, np.array(axis["point"]["value"]))) for axis in data["axes"]])
        handles.append(_regions.point_handles(data, lang)[0])
    labels = [style.wrapped(str(handle.get_label()), 44) for handle in handles]
    figure.legend(handles, labels, loc="lower center", ncols=2)
    return figure


def _draw_outcomes(axes: Any, nominal: IndexArray, regions: list[RegionLabel], lang: str) -> list[Artist]:
    """Draw the boundaries between the outcomes. As in Teslenko's paper, dots fill the most adverse outcome."""
    codes, side = np.unique(nominal).tolist(), len(nominal)
    step = max(1, side // _DOTS_A_SIDE)
    sample = slice(step // 2, None, step)
    dots = (np.argwhere(nominal[sample, sample, sample] == codes[0]) + 0.5) * step / side
    boundaries = [surface_of(smoothed(nominal <= code)) for code in codes[:-1]]
    faces = (np.concatenate([np.empty((0, 4, 3)), *boundaries]) + 0.5) / side
    _add_surface(axes, faces, _BOUNDARY_COLOUR, dots)
    label = _("Exact inputs give: {outcome}", outcome=regions[codes[0]]["outcome"]).say(lang)
    dot = Line2D([], [], marker="o", markersize=2.5, linestyle="", color=_DOT_COLOUR, label=label)
    return [
        dot,
        *([Patch(facecolor=_BOUNDARY_COLOUR, label=_("Boundary for exact inputs").say(lang))] if boundaries else []),
    ]


def _add_surface(axes: Any, faces: FloatArray, colour: str, dots: FloatArray | None = None) -> None:
    """Dots go into the same collection as the faces, so that each hides what lies behind it."""
    colours = np.outer(0.45 + 0.55 * brightness(faces, _LIGHT), to_rgb(colour))
    if dots is not None:
        diamond = 0.008 * np.array([[0.87, 0.5, 0], [0, 0, 1.2], [-0.87, -0.5, 0], [0, 0, -1.2]])
        faces = np.concatenate([faces, dots[:, None] + diamond])
        colours = np.concatenate([colours, np.tile(to_rgb(_DOT_COLOUR), (len(dots), 1))])
    if len(faces):
        net = Poly3DCollection(np.clip(faces, 0, 1), facecolors=colours, edgecolors=colours, linewidths=0.25)
        # Thousands of faces would make an SVG of megabytes.
        net.set_rasterized(True)
        axes.add_collection3d(net, autolim=False)


def _mark(axes: Any, point: list[float]) -> None:
    x, y, z = point
    axes.plot([x, x], [y, y], [0, z], color=style.INK, linewidth=0.7, zorder=10)
    axes.plot([x], [y], [z], zorder=11, **_regions.POINT)


def _frame(figure: Figure, left: float, data: RegionMapData, lang: str) -> Any:
    """Add a unit cube that carries the ticks of the data's axes. This also serves logarithmic axes."""
    axes: Any = figure.add_axes((left + 0.01, 0.2, 0.42, 0.8), projection="3d", computed_zorder=False)
    axes.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    axes.set_box_aspect((1, 1, 0.95))
    axes.view_init(elev=22, azim=-58)
    for drawn, axis in zip((axes.xaxis, axes.yaxis, axes.zaxis), data["axes"], strict=True):
        decades = axis["logarithmic"] and axis["max"] > 20 * axis["min"]
        ticks = np.array((LogLocator(numticks=6) if decades else MaxNLocator(4)).tick_values(axis["min"], axis["max"]))
        ticks = ticks[(axis["min"] <= ticks) & (ticks <= axis["max"])]
        drawn.set_ticks(_position(axis, ticks), [format_number(tick, lang, digits=9) for tick in ticks.tolist()])
        drawn.set_tick_params(labelsize=7, pad=-2)
        drawn.set_label_text(_regions.title_of(axis, lang, 34), fontsize=7)
        drawn.labelpad = -1
        drawn.set_pane_color("#fafafa")
    return axes


def _position(axis: MapAxis, values: FloatArray) -> FloatArray:
    if axis["logarithmic"]:
        return np.asarray(np.log(values / axis["min"]) / np.log(axis["max"] / axis["min"]))
    return np.asarray((values - axis["min"]) / (axis["max"] - axis["min"]))
