"""This figure shows the regions of one or two axes, with the boundary, the questionable band and the case's point."""

from typing import cast

from matplotlib.figure import Figure

from hazbound.formats.blocks import FigureJson
from hazbound_reports.figure_data import RegionMapData
from hazbound_reports.figures import _regions, style


def draw(block: FigureJson, lang: str) -> Figure:
    data = cast(RegionMapData, block["data"])
    across = data["axes"][0]
    up = data["axes"][1] if len(data["axes"]) > 1 else None
    figure = style.new_figure(4.0 if up else 1.6)
    axes = figure.add_subplot(xlabel=_regions.title_of(across, lang, 100))
    if up:
        codes = _regions.draw_plane(axes, data, across, up, data["regions"])
        axes.set_ylabel(_regions.title_of(up, lang, 50))
    else:
        codes = _regions.draw_strip(axes, data, across, data["regions"])
    handles = _regions.region_handles(data, codes)
    if data["nominal"]:
        handles.append(_regions.boundary_handle(lang))
    if data["point_is_own"]:
        _regions.mark(axes, across, up)
        handles += _regions.point_handles(data, lang)
    style.legend(figure, handles)
    return figure
