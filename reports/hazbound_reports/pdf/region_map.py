"""The map of two axes as vectors. Most reports have no other figure, and so are spared the import of matplotlib."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from reportlab.pdfgen.canvas import Canvas

from hazbound.graph.interval import Array
from hazbound.notation import format_number
from hazbound.run_length import from_runs
from hazbound_reports import region_shapes
from hazbound_reports.numbers import local_unit
from hazbound_reports.pdf.grid import Box, Column, Grid, Look, Row
from hazbound_reports.pdf.shapes import Points, hatch, path_of, rectangle
from hazbound_reports.pdf.sheet import Sheet
from hazbound_reports.pdf.text import CELL, Line, break_lines, literal, marked, put, write
from hazbound_reports.region_shapes import Data, Shading
from hazbound_reports.scales import Scale

_HEIGHT, _ABOVE, _TICK, _GAP = 215.0, 6.0, 3.0, 4.0
_SWATCH = rectangle(0, -4, 22, 4)
_Key = tuple[str, Callable[[Canvas], None]]


def add_region_map(sheet: Sheet, data: Data) -> None:
    across, up = data["axes"]
    cells, regions = from_runs(data["cells"], 2), data["regions"]
    shadings = {code: region_shapes.shading(regions, code) for code in np.unique(cells).tolist()}
    x_ticks, y_ticks = (_ticks(axis, sheet.lang) for axis in (across, up))
    y_title = _title(up, sheet.lang, _HEIGHT)
    left = _depth(y_title) + max(literal(label)[0].width for label in y_ticks.values()) + _TICK + 2 * _GAP
    size = np.array([sheet.width - left - 20, _HEIGHT])
    x_title, below = _title(across, sheet.lang, size[0]), _TICK + CELL.size + _GAP

    def paint(canvas: Canvas, box: Box) -> None:
        canvas.translate(box.left + left, box.top - _ABOVE - _HEIGHT)
        # What no proved region covers is left in the colour of the undecided one, which comes last.
        if undecided := shadings.get(len(regions) - 1):
            _shade([rectangle(0, 0, *size)], undecided, canvas)
        for code in sorted(shadings.keys() - {len(regions) - 1}):
            _shade(_placed(region_shapes.rings_of(cells == code), size), shadings[code], canvas)
        if data["nominal"]:
            _boundary(_placed(region_shapes.boundaries_of(from_runs(data["nominal"], 2)), size), canvas)
        _frame(canvas, size, x_ticks, y_ticks)
        if data["point_is_own"]:
            lower, value, upper = (
                size * [_scale(axis).position(axis["point"][key]) for axis in (across, up)]
                for key in ("lower", "value", "upper")
            )
            _window(_sides(lower, upper, size), canvas)
            _point(value, canvas)
        _centre(canvas, x_title, size[0] / 2, -below)
        canvas.rotate(90)
        _centre(canvas, y_title, _HEIGHT / 2, left)

    keys: list[_Key] = [(regions[code]["label"], partial(_shade, [_SWATCH], each)) for code, each in shadings.items()]
    if data["nominal"]:
        keys.append((region_shapes.BOUNDARY_NAME, partial(_boundary, [[(0, 0), (22, 0)]])))
    if data["point_is_own"]:
        keys.append((region_shapes.POINT_NAME, partial(_point, (11, 0))))
        keys.append((region_shapes.WINDOW_NAME, partial(_window, [[*_SWATCH, _SWATCH[0]]])))
    row = Row([], least_height=_ABOVE + _HEIGHT + below + _depth(x_title), paint=paint)
    sheet.story.append(Grid([Column(sheet.width)], [row], leads=True))
    _add_legend(sheet, keys, left)


def _add_legend(sheet: Sheet, keys: Sequence[_Key], left: float) -> None:
    pitch, swatch = (sheet.width - left) / 2, 28.0

    def paint(pair: Sequence[_Key], canvas: Canvas, box: Box) -> None:
        canvas.translate(box.left + left, box.top - 7)
        for _name, draw in pair:
            draw(canvas)
            canvas.translate(pitch, 0)

    pairs = [keys[start : start + 2] for start in range(0, len(keys), 2)]
    rows = [
        Row([cell for name, _draw in pair for cell in ((), sheet.words(name))], paint=partial(paint, pair))
        for pair in pairs
    ]
    columns = [Column(left + swatch), Column(pitch - swatch - _GAP), Column(swatch + _GAP), Column(pitch - swatch)]
    sheet.story.append(Grid(columns, rows, look=Look(down=1.5), space=(0, 8)))


def _scale(axis: Data) -> Scale:
    return Scale(axis["min"], axis["max"], axis["logarithmic"])


def _ticks(axis: Data, lang: str) -> dict[float, str]:
    scale = _scale(axis)
    return {scale.position(value): format_number(value, lang, digits=12) for value in scale.ticks()}


def _title(axis: Data, lang: str, room: float) -> list[Line]:
    words = ", ".join(filter(None, [axis["label"], local_unit(axis["unit"], lang)]))
    return break_lines(marked(words), room)


def _depth(lines: Sequence[Line]) -> float:
    return sum(line.height for line in lines)


def _centre(canvas: Canvas, lines: Sequence[Line], x: float, top: float) -> None:
    text = canvas.beginText()
    text.setFillGray(0)
    for index, line in enumerate(lines):
        write(text, line, x - line.width / 2, top - _depth(lines[:index]))
    canvas.drawText(text)


def _placed(lines: Iterable[Array], size: Array) -> list[Points]:
    """Without the points inside straight runs, which are most of them."""
    placed = []
    for line in lines:
        turns = np.abs(np.diff(line, 2, axis=0)).max(axis=1, initial=0) > 1e-9
        placed.append((line[np.concatenate([[True], turns, [True]])] * size).round(2).tolist())
    return placed


def _frame(canvas: Canvas, size: Array, x_ticks: dict[float, str], y_ticks: dict[float, str]) -> None:
    canvas.setStrokeGray(0.4)
    canvas.setLineWidth(0.6)
    canvas.rect(0, 0, *size)
    for position, label in x_ticks.items():
        canvas.line(x := position * size[0], 0, x, -_TICK)
        put(canvas, label, CELL, x, -_TICK - CELL.size - 1, anchor=0.5)
    for position, label in y_ticks.items():
        canvas.line(0, y := position * size[1], -_TICK, y)
        put(canvas, label, CELL, -_TICK - 2, y - 0.35 * CELL.size, anchor=1)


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


def _sides(lower: Array, upper: Array, size: Array) -> list[Points]:
    """Of the accuracy's box. It is left open where the frame cuts it, since the range may go on beyond."""
    (left, bottom), (right, top) = lower.tolist(), upper.tolist()
    xs, ys = (
        [low] if low == high else [end for end in (low, high) if 0 < end < length]
        for low, high, length in ((left, right, size[0]), (bottom, top, size[1]))
    )
    return [*([(x, bottom), (x, top)] for x in xs), *([(left, y), (right, y)] for y in ys)]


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
