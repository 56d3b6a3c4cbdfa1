"""This figure is a rose of directions, with north at the top."""

from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from hazbound.formats.blocks import FigureJson
from hazbound.notation import format_number
from hazbound.text import _, say
from hazbound_reports.figure_data import RoseData
from hazbound_reports.figures import style

_MOST_LABELLED_EDGES = 12
_POINTS_IN_ARC = 90


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(RoseData, block["data"])
    figure = style.new_figure(height=4.0)
    axes = figure.add_subplot(projection="polar")
    assert isinstance(axes, PolarAxes)
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    table = [
        [sector["from"], sector["to"], sector["span"]["value"], sector["span"]["lower"], sector["span"]["upper"]]
        for sector in data["sectors"]
    ]
    starts, ends, values, lower, upper = np.array(table, dtype=float).T
    angles, widths = np.radians(starts), np.radians(ends - starts)

    label = style.axis_label(data["label"], data["unit"], lang, width=100)
    axes.bar(angles, values, widths, align="edge", label=label, **style.area(0))
    if (upper - lower > 1e-6 * upper).any():
        arcs = np.linspace(angles, angles + widths, _POINTS_IN_ARC).T.ravel()
        axes.plot(arcs, np.repeat(upper, _POINTS_IN_ARC), label=say(_("Proved bounds"), lang), **style.line(1))
        axes.plot(arcs, np.repeat(lower, _POINTS_IN_ARC), **style.line(1))

    rim = 1.08 * upper.max() or 1
    rings = [ring for ring in MaxNLocator(3).tick_values(0, rim) if 0 < ring <= rim]
    axes.set_ylim(0, rim)
    behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    axes.set_yticks(rings, [format_number(float(ring), lang) for ring in rings], bbox=behind)
    axes.set_axisbelow(False)
    least = upper.argmin()
    axes.set_rlabel_position((starts[least] + ends[least]) / 2)
    marks = starts if 2 < len(starts) <= _MOST_LABELLED_EDGES else np.arange(0.0, 360, 30)
    names = [f"{format_number(float(mark), lang)}°" if mark else say(_("North"), lang) for mark in marks]
    axes.set_xticks(np.radians(marks), names)
    style.legend(figure)
    return figure
