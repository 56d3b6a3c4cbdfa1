"""This figure has a map for each pair of three or more axes."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator

from hazbound.formats.blocks import FigureJson
from hazbound.inputs.units import unit_text
from hazbound.notation import rounded
from hazbound_reports.figure_data import MapAxis, RegionMatrixData
from hazbound_reports.figures import _regions, style

_MOST_NAMED = 4
"""With more rows than this, the axes are numbered, and named in a key in the empty corner."""


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(RegionMatrixData, block["data"])
    described, rows = data["axes"], len(data["axes"]) - 1
    figure = style.new_figure(5.2 if rows == 2 else 7.0)
    grid = figure.add_gridspec(rows, rows)
    codes: set[int] = set()
    for panel in data["panels"]:
        column, row = panel["axes"]
        axes, across, up = figure.add_subplot(grid[row - 1, column]), described[column], described[row]
        codes |= _regions.draw_plane(axes, panel, across, up, data["regions"])
        _regions.mark(axes, across, up)
        axes.tick_params(which="both", labelbottom=row == rows, labelleft=column == 0, labelsize=8 if rows < 4 else 6)
        if rows > 2:
            _thin_ticks(axes, 3 if rows < 6 else 2)
        if row == rows:
            axes.set_xlabel(_name(described, column, lang))
        if column == 0:
            axes.set_ylabel(_name(described, row, lang))
    if rows > _MOST_NAMED:
        key = [f"{n}  {style.wrapped(axis['label'], 56, 1)}" for n, axis in enumerate(described, start=1)]
        figure.text(0.48, 0.99, "\n".join(key), va="top", fontsize=7, linespacing=1.4)
    handles = [*_regions.region_handles(data, codes), _regions.boundary_handle(lang)]
    style.legend(figure, [*handles, *_regions.point_handles(data, lang)])
    return figure


def _name(described: list[MapAxis], index: int, lang: str) -> str:
    axis, rows = described[index], len(described) - 1
    if rows <= _MOST_NAMED:
        return _regions.title_of(axis, lang, 84 // rows)
    return "\n".join(filter(None, [f"{index + 1}  {axis['symbol']}".strip(), unit_text(axis["unit"]).say(lang)]))


def _thin_ticks(axes: Axes, most: int) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "linear":
            axis.set_major_locator(MaxNLocator(most, min_n_ticks=2))
        else:
            # A round value within each of some equal stretches, since the usual ticks would run together.
            middles = np.geomspace(low, high, 2 * most + 1)[1::2].tolist()
            axis.set_major_locator(FixedLocator([rounded(value, 1 if high > 4 * low else 3) for value in middles]))
        axis.set_minor_locator(NullLocator())
