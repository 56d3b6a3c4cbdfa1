"""This module draws an indicator's range against its limit, in black and grey."""

from reportlab.pdfgen.canvas import Canvas

from hazbound.formats.result import IndicatorJson
from hazbound.notation import format_number
from hazbound.text import _
from hazbound_reports.pdf.grid import Area
from hazbound_reports.pdf.shapes import Points, hatch, path_of, rectangle
from hazbound_reports.pdf.text import NOTE, draw_label
from hazbound_reports.scales import scale_of

WIDTH = 150.0
HEIGHT = 30.0

_INSET = 9.0
_HALF_TRACK = 6.0
_HALF_BAR = 2.4
_TICKS = NOTE._replace(size=6)


def paint_range(indicator: IndicatorJson, lang: str, canvas: Canvas, area: Area) -> None:
    """Draw the bar at the right end of the indicator's row."""
    scale, length = scale_of(indicator), WIDTH - 2 * _INSET
    canvas.translate(area.left + area.width - WIDTH + _INSET, area.top - 11.5)

    canvas.setStrokeGray(0.55)
    hatch(
        canvas, [rectangle(length / 2, -_HALF_TRACK, length if ">" in indicator["adverse"] else 0, _HALF_TRACK)], "/", 4
    )
    if "threshold_lower" in indicator:
        start = length * _clamped(scale.position(indicator["threshold_lower"]))
        end = length * _clamped(scale.position(indicator["threshold_upper"]))
        canvas.setFillGray(0.7)
        canvas.rect(start, -_HALF_TRACK, end - start, 2 * _HALF_TRACK, stroke=0, fill=1)
    canvas.setStrokeGray(0.5)
    canvas.setLineWidth(0.4)
    canvas.rect(0, -_HALF_TRACK, length, 2 * _HALF_TRACK)
    canvas.setStrokeGray(0)
    canvas.setLineWidth(1.3)
    canvas.line(length / 2, -_HALF_TRACK - 2, length / 2, _HALF_TRACK + 2)

    positions = [scale.position(number) for number in (indicator["lower"], indicator["value"], indicator["upper"])]
    lower, value, upper = (length * _clamped(position) for position in positions)
    canvas.setFillGray(0)
    canvas.rect(lower, -_HALF_BAR, upper - lower, 2 * _HALF_BAR, stroke=0, fill=1)
    if positions[0] < 0:
        _polygon(canvas, [(0, -4), (-6, 0), (0, 4)])
    if positions[2] > 1:
        _polygon(canvas, [(length, -4), (length + 6, 0), (length, 4)])
    if 0 <= positions[1] <= 1:
        canvas.setFillGray(1)
        _polygon(canvas, [(value - 2.6, 0), (value, 4.2), (value + 2.6, 0), (value, -4.2)])

    baseline = -_HALF_TRACK - 8.5
    draw_label(canvas, format_number(scale.low, lang, digits=6), _TICKS, 0, baseline)
    draw_label(canvas, format_number(scale.high, lang, digits=6), _TICKS, length, baseline, anchor=1)
    if scale.logarithmic:
        draw_label(canvas, _("log scale").say(lang), _TICKS, length / 2, baseline, anchor=0.5)


def _clamped(position: float) -> float:
    return min(max(position, 0), 1)


def _polygon(canvas: Canvas, corners: Points) -> None:
    canvas.setLineWidth(0.7)
    canvas.drawPath(path_of([corners]), stroke=1, fill=1)
