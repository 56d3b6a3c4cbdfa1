"""These functions round and format the numbers of a result for a reader."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import TypedDict

from hazbound.formats.blocks import CellJson, SpanJson
from hazbound.formats.result import IndicatorJson, StepJson
from hazbound.inputs.units import unit_text
from hazbound.notation import Rounding, format_number, rounded
from hazbound_reports.markup import local_formula

NOTHING = "—"

_EVERY_DIGIT = 17
_SPAN_DIGITS = 3
_CELL_DIGITS = 4
_POINT_WIDTH = 1e-8
"""Bounds that differ by less than this share of the value are shown as one number."""
_ROUND_OFF = 1e-13
"""A value that differs from a limit by less than this share is taken to be on it."""
_ROUNDING_REACH = 0.02
"""Rounding never moves a value by this share."""


class NominalRange(TypedDict):
    """A nominal range is a value with its two ends. Inputs, their slices and spans all have these members."""

    value: float
    lower: float
    upper: float


def limits_of(entry: SpanJson | StepJson) -> list[float]:
    """Return the entry's limit, and the ends of the limit's own range if it is an indicator that has them."""
    limits = (entry.get("threshold"), entry.get("threshold_lower"), entry.get("threshold_upper"))
    return [limit for limit in limits if isinstance(limit, int | float)]


def shortened(value: float, digits: int, rounding: Rounding = "nearest", limits: Collection[float] = ()) -> float:
    """Round to `digits` significant digits, but keep all the digits of the whole part.

    More digits are kept where they are needed to keep the value on its own side of every limit.

    >>> shortened(4.9996, 3, limits=[4, 5]), shortened(2.991, 3, "up", [2.995, 5]), shortened(4472.4, 3)
    (4.9996, 2.991, 4472.0)
    """
    if 1 <= abs(value) < 1e7:
        digits = max(digits, len(str(int(abs(value)))))
    for precision in range(digits, _EVERY_DIGIT):
        short = rounded(value, precision, rounding)
        if all((short > limit, short < limit) == (value > limit, value < limit) for limit in limits):
            return short
    return value


def in_full(value: float, lang: str) -> str:
    """Format a number with all its digits."""
    return format_number(value, lang, digits=_EVERY_DIGIT)


def near(value: float, limits: Iterable[float]) -> list[float]:
    """Return those limits that rounding the value could cross. The others may have nothing to do with it."""
    return [limit for limit in limits if _ROUND_OFF * abs(value) < abs(value - limit) < _ROUNDING_REACH * abs(value)]


def is_point(span: SpanJson) -> bool:
    """Tell whether the bounds differ by round-off alone, and lie on one side of every limit."""
    lower, upper = span["lower"], span["upper"]
    touches = lower < upper and any(lower <= limit <= upper for limit in limits_of(span))
    return upper - lower <= _POINT_WIDTH * abs(span["value"]) and not touches


def span_numbers(span: SpanJson, others: Collection[float] = ()) -> list[float]:
    """Return the rounded value, followed by the bounds if the span is not a point.

    The bounds are rounded outward. No number is rounded across the span's own limits or the `others`.
    """
    numbers: list[tuple[float, Rounding]] = [(span["value"], "nearest")]
    if not is_point(span):
        numbers += [(span["lower"], "down"), (span["upper"], "up")]
    limits = limits_of(span)
    return [shortened(number, _SPAN_DIGITS, way, [*limits, *near(number, others)]) for number, way in numbers]


def span_parts(span: SpanJson, lang: str, others: Collection[float] = ()) -> tuple[str, str]:
    """Return the texts of the value and of the bounds. The second is empty for a point.

    >>> span_parts({"value": 4.9996, "lower": 4.668, "upper": 5.101, "threshold": 5}, "uk")
    ('4,9996', '4,66\\xa0… 5,11')
    """
    value, *bounds = (in_full(number, lang) for number in span_numbers(span, others))
    return value, range_text(*bounds) if bounds else ""


def span_text(span: SpanJson, lang: str, others: Collection[float] = ()) -> str:
    value, bounds = span_parts(span, lang, others)
    return f"{value} [{bounds}]" if bounds else value


def limit_parts(indicator: IndicatorJson, lang: str) -> tuple[str, str]:
    """Return the texts of the limit and of its own range. They stay on their side of the printed indicator.

    >>> limit_parts({"value": 0.66666668, "lower": 0.66666668, "upper": 0.7, "threshold": 2 / 3}, "en")
    ('0.66666667', '')
    """
    if indicator["threshold"] is None:
        return NOTHING, ""
    printed = span_numbers(indicator)
    limit = in_full(_as_typed(indicator["threshold"], "nearest", printed), lang)
    if "threshold_lower" not in indicator:
        return limit, ""
    lower = shortened(indicator["threshold_lower"], _SPAN_DIGITS, "down", printed)
    upper = shortened(indicator["threshold_upper"], _SPAN_DIGITS, "up", printed)
    return limit, range_text(in_full(lower, lang), in_full(upper, lang))


def range_text(lower: str, upper: str) -> str:
    return f"{lower}\N{NO-BREAK SPACE}… {upper}"


def cell_text(cell: CellJson, lang: str, limits: Collection[float] = ()) -> str:
    """Format a table's cell or a tree's note. No number is rounded across the `limits`."""
    if cell is None:
        return NOTHING
    if isinstance(cell, str):
        return cell
    if isinstance(cell, dict):
        return span_text(cell, lang, limits)
    return in_full(shortened(cell, _CELL_DIGITS, limits=near(cell, limits)), lang)


def input_text(value: float, lang: str, rounding: Rounding = "nearest") -> str:
    """Format an input with all the digits that were typed. The endless digits of a converted unit are cut.

    >>> input_text(28.00000000001, "en"), input_text(4.999999999999999, "en"), input_text(25 / 3600, "en", "up")
    ('28.00000000001', '4.999999999999999', '0.00694445')
    """
    # Not every limit of an input is in a result, but they are round numbers, so a value is kept off the nearest one.
    return in_full(_as_typed(value, rounding, [float(f"{value:.3g}")]), lang)


def _as_typed(value: float, rounding: Rounding, limits: Collection[float]) -> float:
    return value if value == float(f"{value:.13g}") else shortened(value, 6, rounding, limits)


def accuracy_text(entry: NominalRange, lang: str) -> str:
    """Format the Δf of a numeric input. The text is empty if the input is exact.

    >>> accuracy_text({"value": 0.82, "lower": 0.779, "upper": 0.861}, "ru")
    '±0,041'
    >>> accuracy_text({"value": 5.28, "lower": 4.4, "upper": 5.28}, "en")
    '−0.88 / +0'
    >>> accuracy_text({"value": 1 / 9, "lower": 1 / 9 - 0.05, "upper": 1 / 9 + 0.05}, "en")
    '±0.05'
    """
    if entry["lower"] == entry["upper"]:
        return ""
    value, lower, upper = (Decimal(repr(float(number))) for number in (entry["value"], entry["lower"], entry["upper"]))
    # The last digits of a converted unit are noise, which rounding up would show.
    gaps = (float(f"{gap:.8g}") for gap in (value - lower, upper - value))
    below, above = (format_number(gap, lang, digits=6, rounding="up") for gap in gaps)
    return f"±{below}" if below == above else f"−{below} / +{above}"


def local_unit(unit: str, lang: str) -> str:
    """Return a unit in the language's symbols. It may hold scripts, as `W/(m^{1.8}·K)` does."""
    return local_formula(unit_text(unit).say(lang), lang)


def with_unit(amount: str, unit: str, lang: str) -> str:
    return f"{amount}\N{NO-BREAK SPACE}{local_unit(unit, lang)}" if unit else amount
