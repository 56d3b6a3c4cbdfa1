"""This figure draws each criterion against one input, above a strip of the regions along that input."""

import math
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator

from hazbound.formats.blocks import FigureJson
from hazbound.notation import format_number
from hazbound.text import _
from hazbound_reports.figure_data import CriterionCurvesData, CurveLabel, CurvesPanel, MapAxis, RegionGrids
from hazbound_reports.figures import _regions, style

_MOST_DECADES = 4
_COLUMNS_BY_PANELS = {1: 1, 2: 2, 4: 2, 6: 2}


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(CriterionCurvesData, block["data"])
    count = len(data["panels"])
    columns = _COLUMNS_BY_PANELS.get(count, 3)
    rows = math.ceil(count / columns)
    figure = style.new_figure(min(0.6 + 2.5 * rows, 8.2))
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[9, 1] * rows)
    codes: set[int] = set()
    for index, (panel, across) in enumerate(zip(data["panels"], data["axes"], strict=True)):
        row, column = divmod(index, columns)
        axes, strip = (figure.add_subplot(grid[2 * row + offset, column]) for offset in (0, 1))
        _draw_curves(axes, panel, across, data["criteria"], lang)
        if column == 0:
            axes.set_ylabel(_("Criterion").say(lang))
        strip.set(xlabel=_regions.title_of(across, lang, 90 // columns), ylim=(0, 1), yticks=[])
        _regions.set_ranges(strip, across)
        if "cells" in panel:
            grids: RegionGrids = {"cells": panel["cells"], "nominal": panel["nominal"]}
            codes |= _regions.draw_strip(strip, grids, across, data["regions"])
        _regions.mark(strip, across)
        if columns > 1 and not across["logarithmic"]:
            # The usual ticks run together where the numbers are long.
            for each in (axes, strip):
                each.xaxis.set_major_locator(MaxNLocator(7 - columns, steps=[1, 2, 5, 10]))
    curves: list[Artist] = [
        Line2D([], [], label=f"{criterion['symbol']}: {criterion['label']}", **_line(index, criterion))
        for index, criterion in enumerate(data["criteria"])
    ]
    style.legend(figure, [*curves, *_regions.region_handles(data, codes), *_regions.point_handles(data, lang)])
    return figure


def _line(index: int, criterion: CurveLabel) -> dict[str, Any]:
    """Criteria often coincide, so the decisive one is a broad pale line under the others."""
    return {"color": "#b5b5b5", "linewidth": 4, "zorder": 1.8} if criterion["decisive"] else style.line(index)


def _draw_curves(axes: Axes, panel: CurvesPanel, across: MapAxis, criteria: list[CurveLabel], lang: str) -> None:
    curves = np.array(panel["y"], dtype=float)
    for index, (curve, criterion) in enumerate(zip(curves, criteria, strict=True)):
        axes.plot(panel["x"], curve, **_line(index, criterion))
    axes.axhline(0, color=style.INK, linewidth=0.7, zorder=1.9)
    sizes = np.abs(np.nan_to_num(curves)).max(axis=1)
    if sizes.max() > 10:
        # Linear near zero and logarithmic beyond, since criteria differ by orders of magnitude.
        top = math.ceil(math.log10(sizes.max()))
        decades = 10.0 ** np.arange(0, top + 1, math.ceil(top / _MOST_DECADES))
        axes.set_yscale("asinh", linear_width=0.5)
        axes.yaxis.set_major_locator(FixedLocator([*-decades[::-1], 0, *decades]))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter(lambda value, _position: format_number(value, lang))
    _regions.set_ranges(axes, across)
    axes.tick_params(which="both", labelbottom=False)
    axes.grid()
