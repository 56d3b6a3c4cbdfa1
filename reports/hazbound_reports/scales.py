"""This module finds where an indicator's range lies against its limit, and chooses a scale that shows it."""

import math
import operator
from typing import Literal, NamedTuple

from hazbound.formats.result import CriterionJson, IndicatorJson
from hazbound.text import Text, _

Side = Literal["adverse", "either", "safe"]

_MOST_DECADES = 6
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_ADVERSE_AND_SAFE_WORDS = {
    ">": (_("above the limit"), _("not above the limit")),
    ">=": (_("at or above the limit"), _("below the limit")),
    "<": (_("below the limit"), _("not below the limit")),
    "<=": (_("at or below the limit"), _("above the limit")),
}


def side_of(indicator: IndicatorJson, criterion: CriterionJson | None = None) -> Side | None:
    """Return the side of its limit that the indicator's range lies on, or None if it has no limit.

    An uncertain limit may move together with the value. The criterion then decides more than the two ranges do.
    """
    nominal = indicator["threshold"]
    if nominal is None:
        return None
    if "threshold_lower" in indicator and criterion:
        if criterion["lower"] > 0:
            return "adverse"
        if criterion["upper"] < 0:
            return "safe"
    limits = (indicator.get("threshold_lower", nominal), indicator.get("threshold_upper", nominal))
    is_adverse = _COMPARISONS[indicator["adverse"]]
    answers = [is_adverse(end, limit) for end in (indicator["lower"], indicator["upper"]) for limit in limits]
    if all(answers):
        return "adverse"
    return "either" if any(answers) else "safe"


def side_text(indicator: IndicatorJson, side: Side) -> Text:
    if side == "either":
        return _("bounds on both sides of the limit")
    adverse_words, safe_words = _ADVERSE_AND_SAFE_WORDS[indicator["adverse"]]
    return safe_words if side == "safe" else adverse_words


class Scale(NamedTuple):
    """A scale maps values to positions along an axis or a bar."""

    low: float
    high: float
    logarithmic: bool

    def position(self, value: float) -> float:
        """Return the value's position, which is from 0 to 1 if the value is on the scale."""
        if not self.logarithmic:
            return (value - self.low) / (self.high - self.low)
        return math.log(value / self.low) / math.log(self.high / self.low) if value > 0 else -math.inf

    def ticks(self) -> list[float]:
        """Return a few round values on the scale.

        >>> Scale(0.07, 0.52, False).ticks(), Scale(0.3, 8, True).ticks(), Scale(1e-9, 1e3, True).ticks()
        ([0.1, 0.2, 0.3, 0.4, 0.5], [0.5, 1.0, 2.0, 5.0], [1e-08, 1e-06, 0.0001, 0.01, 1.0, 100.0])
        """
        if self.logarithmic and self.high >= 10 * self.low:
            first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            stride = 1 + (last - first) // 9
            powers = [power for power in range(first, last + 1) if power % stride == 0]
            digits = (1, 2, 5) if last - first < 4 else (1,)
            values = [float(f"{digit}e{power}") for power in powers for digit in digits]
        else:
            step = _round_up((self.high - self.low) / 8)
            counts = range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
            values = [float(f"{count * step:.14g}") for count in counts]
        return [value for value in values if self.low <= value <= self.high] or [self.low, self.high]


def scale_of(indicator: IndicatorJson) -> Scale:
    """Return a scale with the indicator's limit in its middle.

    The scale is linear if the range is near the limit. Otherwise it is logarithmic, and may not hold the whole range.

    >>> scale_of({"value": 4.88, "lower": 4.66, "upper": 5.11, "threshold": 5})
    Scale(low=4.5, high=5.5, logarithmic=False)
    >>> scale_of({"value": 2e-5, "lower": 1e-30, "upper": 3e-4, "threshold": 1e-6}).logarithmic
    True
    """
    limit = indicator["threshold"]
    assert limit is not None, "only an indicator with a limit has a scale"
    lower = min(indicator["lower"], indicator.get("threshold_lower", math.inf))
    upper = max(indicator["upper"], indicator.get("threshold_upper", -math.inf))
    small = limit < 1e-2 and 0 < indicator["value"] < limit / 10
    if limit > 0 and lower >= 0 and (upper > 2 * limit or small):
        ends = [end for end in (lower, indicator["value"], upper) if end > 0]
        farthest = max(abs(math.log10(end) - math.log10(limit)) for end in ends)
        reach = 10.0 ** min(_MOST_DECADES, math.ceil(farthest + 0.05))
        return Scale(limit / reach, limit * reach, True)
    reach = _round_up(max(1.1 * abs(lower - limit), 1.1 * abs(upper - limit), abs(limit) / 1000) or 1)
    if limit > 0 and lower >= 0:
        reach = min(reach, limit)
    return Scale(limit - reach, limit + reach, False)


def _round_up(length: float) -> float:
    decade = 10.0 ** math.floor(math.log10(max(length, 1e-300)))
    return next((step * decade for step in (1, 2, 5) if step * decade >= length), 10 * decade)
