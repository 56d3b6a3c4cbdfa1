"""A chart shows lines, steps, bands, bars and points, on linear or logarithmic axes."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from hazbound.arrays import FloatArray
from hazbound.formats.blocks import ChartAxisJson, ChartJson, SeriesJson
from hazbound.notation import format_number
from hazbound.text import _
from hazbound_reports.figures import style
from hazbound_reports.numbers import with_unit

_MOST_DECADES = 12
_OFF_THE_CHART = 1e-6


def draw(block: ChartJson, lang: str) -> Figure:
    figure = style.new_figure(3.3)
    axes = figure.add_subplot()
    all_series = block["series"]
    xs = _log_range(block["x"], [series["x"] for series in all_series])
    ys = _log_range(block["y"], [column for series in all_series for column in _y_columns(series)])
    if xs:
        axes.set(xlim=xs, xscale="log")
        _mark_decades(axes.xaxis, xs, block["x"].get("limit"))
    if ys:
        axes.set(ylim=ys, yscale="log")
        _mark_decades(axes.yaxis, ys, block["y"].get("limit"))
    handles: list[Artist | tuple[Artist, ...]] = [
        _draw_series(axes, series, index, xs, ys) for index, series in enumerate(all_series)
    ]
    labels = [series["label"] for series in all_series]
    for axis, draw_line in ((block["x"], axes.axvline), (block["y"], axes.axhline)):
        if (limit := axis.get("limit")) is not None:
            handles.append(draw_line(limit, **style.LIMIT))
            amount = with_unit(format_number(limit, lang, digits=10), axis.get("unit", ""), lang)
            labels.append(_("Limit: {limit}", limit=amount).say(lang))
    axes.set_xlabel(style.axis_label(block["x"]["label"], block["x"].get("unit", ""), lang, 100))
    axes.set_ylabel(style.axis_label(block["y"]["label"], block["y"].get("unit", ""), lang, 42))
    axes.grid(True)
    listed = [(handle, label) for handle, label in zip(handles, labels, strict=True) if handle and label]
    style.add_legend(figure, [handle for handle, _label in listed], [label for _handle, label in listed])
    return figure


def _y_columns(series: SeriesJson) -> list[list[float]]:
    return [series.get("y", []), series.get("lower", []), series.get("upper", [])]


def _log_range(axis: ChartAxisJson, columns: Sequence[Sequence[float]]) -> tuple[float, float] | None:
    """Return the ends of a logarithmic axis, or None if the axis is linear or no value is positive.

    A tail that falls towards zero runs off the chart.
    """
    limit = axis.get("limit")
    values = np.array([value for column in [*columns, [limit]] for value in column], dtype=float)
    falls_to_zero = bool((values == 0).any())
    values = values[np.isfinite(values) & (values > 0)]
    if not axis.get("logarithmic") or not values.size:
        return None
    floor = min(values.max() * 10.0**-_MOST_DECADES, limit / 1000 if limit else np.inf)
    low, high = max(values.min(), floor), values.max()
    low = min(low, high / 100) if falls_to_zero else low
    margin = max((high / low) ** 0.04, 1.25)
    return low / margin, high * margin


def _mark_decades(axis: Axis, ends: tuple[float, float], limit: float | None) -> None:
    """Where not every decade has room for a label, the limit's still gets one."""
    first, last = math.ceil(math.log10(ends[0])), math.floor(math.log10(ends[1]))
    stride = 1 + (last - first) // 10
    anchor = round(math.log10(limit)) if limit and limit > 0 else 0
    if stride > 1:
        axis.set_ticks([10.0**power for power in range(first, last + 1) if (power - anchor) % stride == 0])


def _placed(values: Sequence[float], log_range: tuple[float, float] | None) -> FloatArray:
    array = np.array(values, dtype=float)
    return np.maximum(array, log_range[0] * _OFF_THE_CHART) if log_range else array


def _draw_series(
    axes: Axes, series: SeriesJson, index: int, xs: tuple[float, float] | None, ys: tuple[float, float] | None
) -> tuple[Artist, ...]:
    """Draw one series, and return what stands for it in the legend."""
    x = _placed(series["x"], xs)
    y, lower, upper = (_placed(column, ys) for column in _y_columns(series))
    kind, line, area = series.get("style", "line"), style.line(index), style.area(index)
    banded = bool(lower.size and upper.size)
    drawn: list[Artist] = []
    if kind in ("bars", "points"):
        centres = (x[:-1] + x[1:]) / 2 if kind == "bars" else x
        if banded:
            drawn.append(axes.vlines(centres, lower, upper, color=line["color"], linewidth=1, zorder=3))
        if y.size and kind == "bars":
            base = _placed([0], ys)[0]
            return (axes.bar(x[:-1], y - base, np.diff(x), base, align="edge", alpha=0.85, **area)[0],)
        if y.size:
            marker = style.MARKERS[index % len(style.MARKERS)]
            return tuple(axes.plot(x, y, marker, color=line["color"], markersize=4))
        return tuple(drawn)
    if banded:
        drawn.append(axes.fill_between(x, lower, upper, step="post" if kind == "steps" else None, alpha=0.6, **area))
    if y.size:
        drawstyle = "steps-post" if kind == "steps" else "default"
        drawn += axes.plot(x, y, drawstyle=drawstyle, marker="o" if y.size == 1 else "", **line)
    return tuple(drawn)
