"""An `Interval` is an array of closed intervals, with arithmetic that rounds outward.

Ends are widened in proportion to their size, so zero stays exact and no sign is ever lost. An operation that is
undefined somewhere in its argument gives the whole real line: nothing can be proved from it.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from hazbound.arrays import BoolArray, FloatArray
from hazbound.graph.rounding import (
    HUGE,
    SLACK,
    ULP,
    extreme_product,
    greatest_of,
    least_of,
    mixed_product,
    raising,
    rounded_outward,
    widened,
    widened_by_ulps,
)

_WHOLE_LINE = np.array([[-np.inf], [np.inf]])
_EXACT_INTEGERS_BELOW = 2.0**53
_SMALLEST_FLOAT = 5e-324
_RECIPROCAL_ULPS = 8


class Interval:
    """This holds one interval for each box. `ends` is indexed by end (lower, upper) and box.

    An interval that is the same in all boxes may have a single column. Give `sign` only if it is known to hold.
    """

    __slots__ = ("_sign", "ends")

    def __init__(self, ends: FloatArray, sign: int | None = None) -> None:
        self.ends = ends
        self._sign = sign

    @staticmethod
    def between(lower: ArrayLike, upper: ArrayLike) -> Interval:
        """Return the intervals with exactly these ends."""
        return Interval(np.array(np.broadcast_arrays(lower, upper), dtype=float).reshape(2, -1))

    @staticmethod
    def around(ends: FloatArray, ulps: float, sign: int | None = None) -> Interval:
        """Return the intervals around computed ends, each of which may be wrong by `ulps` units in the last place."""
        return Interval(widened_by_ulps(ends, ulps, sign), sign)

    @property
    def lower(self) -> FloatArray:
        lower: FloatArray = self.ends[0]
        return lower

    @property
    def upper(self) -> FloatArray:
        upper: FloatArray = self.ends[1]
        return upper

    @property
    def sign(self) -> int:
        """The sign is 1 if no interval reaches below zero, -1 if none reaches above it, and otherwise 0."""
        if self._sign is None:
            if least_of(self.ends) >= 0:
                self._sign = 1
            else:
                self._sign = -1 if greatest_of(self.ends) <= 0 else 0
        return self._sign

    def __repr__(self) -> str:
        return f"Interval({self.lower}, {self.upper})"

    def __neg__(self) -> Interval:
        return Interval(-self.ends[::-1], None if self._sign is None else -self._sign)

    def __add__(self, other: Interval) -> Interval:
        sign = self._sign if self._sign and self._sign == other._sign else None
        try:
            return Interval(raising().run(rounded_outward, np.add, self.ends, other.ends, sign), sign)
        except FloatingPointError:
            with np.errstate(all="ignore"):
                return Interval(widened(self.ends + other.ends, SLACK))

    def __sub__(self, other: Interval) -> Interval:
        return self + -other

    def __mul__(self, other: Interval) -> Interval:
        if other is ONE:
            return self
        if self is ONE:
            return other
        # A sign that is already known is read without a call of the property.
        own_sign, other_sign = self._sign or self.sign, other._sign or other.sign
        sign = own_sign * other_sign
        try:
            if not sign:
                return Interval(raising().run(mixed_product, self.ends, other.ends))
            # A negative factor exchanges the ends of the other factor.
            left = self.ends if other_sign > 0 else self.ends[::-1]
            right = other.ends if own_sign > 0 else other.ends[::-1]
            return Interval(raising().run(rounded_outward, np.multiply, left, right, sign), sign)
        except FloatingPointError:
            return Interval(extreme_product(self.ends, other.ends))

    def __truediv__(self, other: Interval) -> Interval:
        if (self._sign or self.sign) > 0 and (other._sign or other.sign) > 0:
            divisor = np.abs(other.ends[::-1])  # An end of −0 must not turn the sign.
            try:
                return Interval(raising().run(rounded_outward, np.divide, self.ends, divisor, 1), 1)
            except FloatingPointError:
                pass
        quotient = self * other.reciprocal()
        if np.count_nonzero(other.ends) == other.ends.size:
            return quotient
        zero_by_zero = ~other.ends.any(axis=0) & (self.lower <= 0) & (self.upper >= 0)
        return quotient.undefined_where(zero_by_zero)

    @np.errstate(all="ignore")
    def reciprocal(self) -> Interval:
        """Return 1/x. As 1/0 is +∞, an interval that reaches zero from below gives the whole real line."""
        size = 1 / np.abs(self.ends[::-1])
        if self.ends.size and least_of(self.ends) >= 0:
            return Interval.around(size, _RECIPROCAL_ULPS)
        inverse = Interval.around(np.where(self.lower >= 0, size, -size), _RECIPROCAL_ULPS)
        return inverse.undefined_where((self.lower < 0) & (self.upper >= 0))

    def magnitude(self) -> Interval:
        """Return |x|."""
        if sign := self.sign:
            return self if sign > 0 else -self
        nearest = np.maximum(np.maximum(self.lower, -self.upper), 0)
        return Interval(np.array([nearest, np.abs(self.ends).max(axis=0)]), 1)

    def hull(self, other: Interval) -> Interval:
        """Return the narrowest intervals that contain both."""
        return Interval(np.array([np.minimum(self.lower, other.lower), np.maximum(self.upper, other.upper)]))

    def within(self, least: ArrayLike, most: ArrayLike) -> Interval:
        """Return the intervals narrowed to bounds that are known to hold."""
        return Interval(np.minimum(np.maximum(self.ends, least), most))

    def undefined_where(self, undefined: BoolArray) -> Interval:
        """Return the whole real line for the boxes that are marked, and the same intervals for the others."""
        return Interval(np.where(undefined, _WHOLE_LINE, self.ends)) if np.count_nonzero(undefined) else self

    def spread(self, columns: int) -> FloatArray:
        """Return the ends with one column for each box, also where the value is the same in all of them."""
        return self.ends if self.ends.shape[1] == columns else self.ends.repeat(columns, axis=1)


class Written(Interval):
    """This is an input or a constant. It stands for its shortest decimal, which a float only approximates.

    Arithmetic reads `ends`, which enclose those decimals. Comparing two of them reads `floats`, which are in the
    same order as the decimals, so a value written exactly on a limit is seen to be on it.
    """

    __slots__ = ("floats",)

    def __init__(self, ends: FloatArray, floats: FloatArray, sign: int | None) -> None:
        self.ends = ends
        self.floats = floats
        self._sign = sign

    @staticmethod
    @np.errstate(all="ignore")
    def rows(lower: FloatArray, upper: FloatArray) -> list[Written]:
        """Return one interval for each variable. `lower` and `upper` are indexed by variable and box."""
        floats = np.empty((len(lower), 2, lower.shape[1]))
        floats[:, 0], floats[:, 1] = lower, upper
        size = np.abs(floats)
        inexact = floats != np.rint(floats)
        if not size.size or greatest_of(size) < _EXACT_INTEGERS_BELOW:
            ends = floats + size * inexact * SLACK[floats.shape[1:]]
        else:
            ends = np.where(inexact | (size >= _EXACT_INTEGERS_BELOW), widened(floats, SLACK), floats)
        non_negative: list[bool] = np.asarray((lower >= 0).all(axis=1)).tolist()
        return [Written(ends[row], floats[row], 1 if known else None) for row, known in enumerate(non_negative)]

    @staticmethod
    def of(lower: float, upper: float) -> Written:
        """Return a single interval, which is the same in all boxes."""
        ends = np.array([[_past_decimal(min(lower, HUGE), -1)], [_past_decimal(max(upper, -HUGE), 1)]])
        return Written(ends, np.array([[lower], [upper]]), 1 if lower >= 0 else None)


def _past_decimal(value: float, direction: int) -> float:
    """Return a float that bounds the decimal of `value` from below (direction -1) or from above (direction 1)."""
    if abs(value) < _EXACT_INTEGERS_BELOW and value.is_integer():
        return value
    return value + direction * max(abs(value) * 2 * ULP, _SMALLEST_FLOAT)


def as_written(interval: Interval) -> FloatArray:
    """Return four rows: the two ends, then the two floats as written, which are NaN for a computed interval."""
    floats = interval.floats if isinstance(interval, Written) else np.full_like(interval.ends, np.nan)
    return np.concatenate([interval.ends, floats])


def from_written(rows: FloatArray) -> Interval:
    """Return the interval whose four rows `as_written` gave."""
    is_computed = np.count_nonzero(np.isnan(rows[2]))
    return Interval(rows[:2]) if is_computed else Written(rows[:2], rows[2:], None)


ONE = Interval(np.ones((2, 1)), 1)
MINUS_ONE = -ONE
WHOLE_LINE = Interval(_WHOLE_LINE, 0)
