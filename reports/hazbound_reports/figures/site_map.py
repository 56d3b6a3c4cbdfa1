"""This figure draws levels of risk over a site plan: solid where a level is certain, and hatched where possible."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from hazbound.arrays import FloatArray
from hazbound.formats.blocks import FigureJson
from hazbound.inputs.units import unit_text
from hazbound.notation import format_number
from hazbound.text import Text, _
from hazbound_reports.figure_data import PlanFeature, PlanGeometry, PlanRole, RiskLevel, SiteMapData
from hazbound_reports.figures import style

_FILLS = ("#b02a1e", "#e06a2c", "#f2a654", "#f7d68f", "#e9f1f7")
"""The fills run from the highest level down. Each is lighter than the last, so they keep their order in grey."""
_ROLES: dict[PlanRole, tuple[Text, dict[str, Any]]] = {
    "public": (_("Public place"), {"color": "#00664a", "linewidth": 1.7, "marker": "^"}),
    "zone": (_("Zone"), {"color": "#003f73", "linewidth": 1.1, "linestyle": (0, (4, 1.6)), "marker": "s"}),
    "bund": (_("Bund"), {"color": "#333333", "linewidth": 0.6, "marker": "s"}),
    "equipment": (_("Equipment"), {"color": "#000000", "linewidth": 1.7, "marker": "o"}),
    "scenario": (_("Scenario"), {"color": "#000000", "linewidth": 1.7, "marker": "*"}),
    "point": (_("Control point"), {"color": "#000000", "linewidth": 1, "marker": "X"}),
}
_HALO = [withStroke(linewidth=2, foreground="white")]
_MARK_EDGE: dict[str, Any] = {"markeredgecolor": "white", "markeredgewidth": 0.5}
_LABEL_POINTS = 6.5
_MOST_LABELS = 80
_LABEL_ORDER = ("public", "point", "zone", "scenario", "equipment")


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(SiteMapData, block["data"])
    west, south, east, north = data["extent"]
    figure = style.new_figure(height=(style.WIDTH - 0.7) * (north - south) / (east - west) + 1.15)
    axes = figure.add_subplot(xlim=(west, east), ylim=(south, north), aspect="equal")
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    axes.set_xlabel(style.axis_label(_("East").say(lang), "m", lang))
    axes.set_ylabel(style.axis_label(_("North").say(lang), "m", lang))
    handles = [*_draw_levels(axes, data["levels"], lang), *_draw_plan(axes, data["plan"], lang)]
    _label_plan(axes, [feature for feature in data["plan"] if feature["named"]], data["extent"])
    _draw_scale(axes, east - west, lang)
    _draw_north(axes, lang)
    style.legend(figure, handles)
    return figure


def _draw_levels(axes: Axes, levels: Sequence[RiskLevel], lang: str) -> list[Patch]:
    handles = []
    for entry, fill in reversed(list(zip(levels, _FILLS, strict=False))):
        red, green, blue = (0.62 * channel for channel in to_rgb(fill))
        edge = red, green, blue
        if possible := _path(entry["possible"]):
            axes.add_patch(PathPatch(possible, facecolor="none", edgecolor=edge, hatch="//////", linewidth=0.35))
            power = format_number(entry["level"], lang, digits=1)
            label = _("Certainly above {level} a year", level=power).say(lang)
            handles.append(Patch(facecolor=fill, edgecolor=edge, linewidth=0.7, label=label))
        if certain := _path(entry["certain"]):
            axes.add_patch(PathPatch(certain, facecolor=fill, edgecolor=edge, linewidth=0.7))
    label = _("Questionable band").say(lang)
    band = Patch(facecolor="none", edgecolor=style.GREY, hatch="//////", linewidth=0.35, label=label)
    return [*handles[::-1], band] if handles else []


def _lines(geometry: PlanGeometry) -> Iterator[FloatArray]:
    """Yield the geometry's rings, lines or points. Each is indexed by point and axis."""
    pending = [geometry["coordinates"]]
    for part in pending:
        inner = [item for item in part if isinstance(item, list)]
        if part and not inner:
            yield np.array([part])
        elif inner and not isinstance(inner[0][0], list):
            yield np.array(part)
        else:
            pending += inner


def _path(area: PlanGeometry) -> Path | None:
    rings = [Path(ring, closed=True) for ring in _lines(area)]
    return Path.make_compound_path(*rings) if rings else None


def _draw_plan(axes: Axes, plan: Sequence[PlanFeature], lang: str) -> Iterator[Line2D]:
    for role, (label, look) in _ROLES.items():
        both: dict[str, Any] = look | {"markersize": 7 if role == "scenario" else 4.5} | _MARK_EDGE
        points, lines = both | {"linestyle": "none", "zorder": 4}, both | {"marker": "", "zorder": 3}
        looks: list[dict[str, Any]] = []
        for geometry in (feature["geometry"] for feature in plan if feature["role"] == role):
            looks.append(points if geometry["type"].endswith("Point") else lines)
            for line in _lines(geometry):
                axes.plot(line[:, 0], line[:, 1], **looks[-1])
        if looks:
            yield Line2D([], [], label=label.say(lang), **(both if points in looks and lines in looks else looks[0]))


def _label_plan(axes: Axes, plan: Sequence[PlanFeature], extent: Sequence[float]) -> None:
    """Name the features, starting with the places where people are.

    A name goes above or below its feature, and is left out where it would hide another name.
    """
    metres_per_point = (extent[2] - extent[0]) / ((style.WIDTH - 0.7) * 72)
    corner, opposite = np.array(extent).reshape(2, 2)
    taken: list[tuple[FloatArray, FloatArray]] = []
    in_order = [feature for role in _LABEL_ORDER for feature in plan if feature["role"] == role]
    for feature in in_order[:_MOST_LABELS]:
        vertices = np.vstack(list(_lines(feature["geometry"])))
        least, most = vertices.min(axis=0), vertices.max(axis=0)
        name = style.wrapped(feature["id"], 24, lines=1)
        half = np.array([0.3 * len(name), 0.62]) * _LABEL_POINTS * metres_per_point
        rise = half[1] + 2.5 * metres_per_point
        spots = [((least[0] + most[0]) / 2, y) for y in (most[1] + rise, least[1] - rise)]
        if feature["role"] == "public" and (most - least > 2.2 * half).all():
            spots.insert(0, tuple((least + most) / 2))
        for centre in map(np.array, spots):
            inside = (centre - half > corner).all() and (centre + half < opposite).all()
            if inside and not any((np.abs(centre - other) < half + size).all() for other, size in taken):
                colour = _ROLES[feature["role"]][1]["color"]
                axes.text(
                    centre[0],
                    centre[1],
                    name,
                    color=colour,
                    size=_LABEL_POINTS,
                    ha="center",
                    va="center",
                    zorder=5,
                    path_effects=_HALO,
                )
                taken.append((centre, half))
                break


def _draw_scale(axes: Axes, width: float, lang: str) -> None:
    power = 10 ** np.floor(np.log10(width / 5))
    length = float(max(step * power for step in (1, 2, 5) if step * power <= width / 5))
    ends = [0.04, 0.04 + length / width]
    axes.plot(
        ends, [0.04, 0.04], color=style.INK, linewidth=1.6, marker="|", markersize=6, transform=axes.transAxes, zorder=6
    )
    label = f"{format_number(length, lang, digits=3)} {unit_text('m').say(lang)}"
    axes.text(sum(ends) / 2, 0.055, label, size=8, ha="center", transform=axes.transAxes, zorder=6, path_effects=_HALO)


def _draw_north(axes: Axes, lang: str) -> None:
    axes.annotate(
        {"en": "N", "uk": "Пн", "ru": "С"}[lang],
        (0.955, 0.975),
        (0, -34),
        xycoords="axes fraction",
        textcoords="offset points",
        size=9,
        ha="center",
        zorder=6,
        path_effects=_HALO,
        arrowprops={"arrowstyle": "-|>", "color": style.INK, "linewidth": 1.4},
    )
