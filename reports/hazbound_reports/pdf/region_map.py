"""This module draws a map of two axes as vectors. Most reports have no other figure, so they need no matplotlib."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from reportlab.pdfgen.canvas import Canvas

from hazbound.arrays import FloatArray, IndexArray
from hazbound.notation import format_number
from hazbound.run_length import from_runs
from hazbound_reports import region_shapes
from hazbound_reports.figure_data import MapAxis, RegionMapData
from hazbound_reports.numbers import local_unit
from hazbound_reports.pdf.builder import PdfBuilder
from hazbound_reports.pdf.grid import Area, GridColumn, GridRow, GridStyle, TextGrid
from hazbound_reports.pdf.shapes import Points, hatch, path_of, rectangle
from hazbound_reports.pdf.text import CELL, TextLine, break_lines, draw_label, literal, with_scripts, write
from hazbound_reports.region_shapes import Shading
from hazbound_reports.scales import Scale

_HEIGHT = 215.0
_SPACE_ABOVE = 6.0
_TICK_LENGTH = 3.0
_GAP = 4.0
_SWATCH = rectangle(0, -4, 22, 4)
_LegendEntry = tuple[str, Callable[[Canvas], None]]


def add_region_map(pdf: PdfBuilder, data: RegionMapData) -> None:
    across, up = data["axes"]
    cells, regions = from_runs(data["cells"], 2), data["regions"]
    shadings = {code: region_shapes.shading(regions, code) for code in np.unique(cells).tolist()}
    x_ticks, y_ticks = (_ticks(axis, pdf.lang) for axis in (across, up))
    y_title = _title(up, pdf.lang, _HEIGHT)
    left = _height_of(y_title) + max(literal(label)[0].width for label in y_ticks.values()) + _TICK_LENGTH + 2 * _GAP
    size = np.array([pdf.width - left - 20, _HEIGHT])
    x_title, below = _title(across, pdf.lang, size[0]), _TICK_LENGTH + CELL.size + _GAP

    def paint(canvas: Canvas, area: Area) -> None:
        canvas.translate(area.left + left, area.top - _SPACE_ABOVE - _HEIGHT)
        _paint_regions(canvas, cells, shadings, len(regions) - 1, size)
        if data["nominal"]:
            _boundary(_placed(region_shapes.boundaries_of(from_runs(data["nominal"], 2)), size), canvas)
        _frame(canvas, size, x_ticks, y_ticks)
        if data["point_is_own"]:
            lower, value, upper = size * np.column_stack([_point_positions(across), _point_positions(up)])
            _window(_sides(lower, upper, size), canvas)
            _point(value, canvas)
        _centre(canvas, x_title, size[0] / 2, -below)
        canvas.rotate(90)
        _centre(canvas, y_title, _HEIGHT / 2, left)

    row = GridRow([], least_height=_SPACE_ABOVE + _HEIGHT + below + _height_of(x_title), paint=paint)
    pdf.story.append(TextGrid([GridColumn(pdf.width)], [row], keep_with_next=True))
    _add_legend(pdf, _legend_entries(data, shadings), left)


def _paint_regions(
    canvas: Canvas, cells: IndexArray, shadings: dict[int, Shading], undecided: int, size: FloatArray
) -> None:
    """Shade each proved region of a grid indexed by x and y. The rest keeps the colour of the undecided region."""
    if undecided in shadings:
        _shade([rectangle(0, 0, *size)], shadings[undecided], canvas)
    for code in sorted(shadings.keys() - {undecided}):
        _shade(_placed(region_shapes.rings_of(cells == code), size), shadings[code], canvas)


def _legend_entries(data: RegionMapData, shadings: dict[int, Shading]) -> list[_LegendEntry]:
    entries: list[_LegendEntry] = [
        (data["regions"][code]["label"], partial(_shade, [_SWATCH], each)) for code, each in shadings.items()
    ]
    if data["nominal"]:
        entries.append((region_shapes.BOUNDARY_NAME, partial(_boundary, [[(0, 0), (22, 0)]])))
    if data["point_is_own"]:
        entries.append((region_shapes.POINT_NAME, partial(_point, (11, 0))))
        entries.append((region_shapes.WINDOW_NAME, partial(_window, [[*_SWATCH, _SWATCH[0]]])))
    return entries


def _add_legend(pdf: PdfBuilder, entries: Sequence[_LegendEntry], left: float) -> None:
    pitch, swatch = (pdf.width - left) / 2, 28.0

    def paint(pair: Sequence[_LegendEntry], canvas: Canvas, area: Area) -> None:
        canvas.translate(area.left + left, area.top - 7)
        for _name, draw in pair:
            draw(canvas)
            canvas.translate(pitch, 0)

    pairs = [entries[start : start + 2] for start in range(0, len(entries), 2)]
    rows = [
        GridRow([cell for name, _draw in pair for cell in ((), pdf.words(name))], paint=partial(paint, pair))
        for pair in pairs
    ]
    columns = [
        GridColumn(left + swatch),
        GridColumn(pitch - swatch - _GAP),
        GridColumn(swatch + _GAP),
        GridColumn(pitch - swatch),
    ]
    pdf.story.append(TextGrid(columns, rows, style=GridStyle(padding_y=1.5), space=(0, 8)))


def _scale(axis: MapAxis) -> Scale:
    return Scale(axis["min"], axis["max"], axis["logarithmic"])


def _point_positions(axis: MapAxis) -> list[float]:
    point = axis["point"]
    return [_scale(axis).position(number) for number in (point["lower"], point["value"], point["upper"])]


def _ticks(axis: MapAxis, lang: str) -> dict[float, str]:
    scale = _scale(axis)
    return {scale.position(value): format_number(value, lang, digits=12) for value in scale.ticks()}


def _title(axis: MapAxis, lang: str, room: float) -> list[TextLine]:
    words = ", ".join(filter(None, [axis["label"], local_unit(axis["unit"], lang)]))
    return break_lines(with_scripts(words), room)


def _height_of(lines: Sequence[TextLine]) -> float:
    return sum(line.height for line in lines)


def _centre(canvas: Canvas, lines: Sequence[TextLine], x: float, top: float) -> None:
    text = canvas.beginText()
    text.setFillGray(0)
    for index, line in enumerate(lines):
        write(text, line, x - line.width / 2, top - _height_of(lines[:index]))
    canvas.drawText(text)


def _placed(lines: Iterable[FloatArray], size: FloatArray) -> list[Points]:
    """Scale the lines to the picture, and drop the points inside straight runs, which are most of the points."""
    placed = []
    for line in lines:
        turns = np.abs(np.diff(line, 2, axis=0)).max(axis=1, initial=0) > 1e-9
        placed.append((line[np.concatenate([[True], turns, [True]])] * size).round(2).tolist())
    return placed


def _frame(canvas: Canvas, size: FloatArray, x_ticks: dict[float, str], y_ticks: dict[float, str]) -> None:
    canvas.setStrokeGray(0.4)
    canvas.setLineWidth(0.6)
    canvas.rect(0, 0, *size)
    for position, label in x_ticks.items():
        x = position * size[0]
        canvas.line(x, 0, x, -_TICK_LENGTH)
        draw_label(canvas, label, CELL, x, -_TICK_LENGTH - CELL.size - 1, anchor=0.5)
    for position, label in y_ticks.items():
        y = position * size[1]
        canvas.line(0, y, -_TICK_LENGTH, y)
        draw_label(canvas, label, CELL, -_TICK_LENGTH - 2, y - 0.35 * CELL.size, anchor=1)


def _shade(rings: Sequence[Points], shading: Shading, canvas: Canvas) -> None:
    canvas.setFillColor(shading.fill)
    canvas.drawPath(path_of(rings), stroke=0, fill=1)
    if shading.hatch:
        canvas.setStrokeColor(shading.ink)
        hatch(canvas, rings, shading.hatch[0], 4 if shading.hatch[0] in ".-|" else 6)


def _boundary(lines: Sequence[Points], canvas: Canvas) -> None:
    canvas.setStrokeGray(0)
    canvas.setLineWidth(1.3)
    canvas.setLineJoin(1)
    if lines:
        canvas.drawPath(path_of(lines, closed=False))


def _sides(lower: FloatArray, upper: FloatArray, size: FloatArray) -> list[Points]:
    """Return the sides of the accuracy's box. It is left open where the frame cuts it, since the range may go on."""
    (left, bottom), (right, top) = lower.tolist(), upper.tolist()
    upright = [[(x, bottom), (x, top)] for x in _ends_inside(left, right, size[0])]
    level = [[(left, y), (right, y)] for y in _ends_inside(bottom, top, size[1])]
    return [*upright, *level]


def _ends_inside(low: float, high: float, length: float) -> list[float]:
    return [low] if low == high else [end for end in (low, high) if 0 < end < length]


def _window(sides: Sequence[Points], canvas: Canvas) -> None:
    if not sides:
        return
    for grey, width, dash in ((1, 2.6, []), (0, 1.1, [3.3, 1.6])):
        canvas.setStrokeGray(grey)
        canvas.setLineWidth(width)
        canvas.setDash(dash)
        canvas.drawPath(path_of(sides, closed=False))
    canvas.setDash([])


def _point(place: Iterable[float], canvas: Canvas) -> None:
    x, y = place
    canvas.setStrokeGray(1)
    canvas.setFillGray(0)
    canvas.setLineWidth(0.8)
    canvas.circle(x, y, 2.6, fill=1)
