"""These functions compute the ends of intervals and round them outward.

An array of `ends` is indexed by end (lower, upper) and box. Most such arrays hold only a few boxes, so the time goes
into starting NumPy's operations. The helpers at the top of this module keep that time short.
"""

from contextvars import Context
from functools import cache

import numpy as np

from hazbound.arrays import FloatArray

ULP = 2.0**-52
"""One unit in the last place (ulp) is at most this share of a float's size."""
HUGE = 1e300
"""A result that overflowed is known only to be larger than this."""
TINY = 1e-290
"""Results smaller than this may have underflowed, so they are bounded by it and by zero."""

_FEW_BOXES = 128


class PerEnd(dict[tuple[int, ...], FloatArray]):
    """This holds one number for lower ends and one for upper ends. Index it by the shape of an array of ends.

    For a few boxes it gives an array of that very shape, because broadcasting would take longer than the arithmetic.
    """

    def __init__(self, lower: float, upper: float) -> None:
        self.column = np.array([[lower], [upper]])

    def __missing__(self, shape: tuple[int, ...]) -> FloatArray:
        if len(shape) != 2 or shape[1] > _FEW_BOXES:
            return self.column
        repeated = self[shape] = self.column.repeat(shape[1], axis=1)
        return repeated


def least_of(values: FloatArray) -> float:
    """Return `values.min()`. On a small array, `argmin` finds it three times as fast."""
    return values.item(values.argmin()) if values.size <= 2 * _FEW_BOXES else values.min().item()


def greatest_of(values: FloatArray) -> float:
    """Return `values.max()`, in the same way as `least_of`."""
    return values.item(values.argmax()) if values.size <= 2 * _FEW_BOXES else values.max().item()


_raising = Context()
_raising.run(np.seterr, all="raise")
raising = _raising.copy
"""`raising().run(function, *args)` makes a call in which overflow, underflow and NaN raise `FloatingPointError`.

NumPy keeps its error state in a context variable, and this is ten times as fast as `np.errstate`. Each call has its
own copy of the context, because two threads cannot be inside the same one.
"""

SLACK = PerEnd(-2 * ULP, 2 * ULP)
"""The result of one correctly rounded operation is moved outward by this share of its size."""
_GROWTH_OF_POSITIVE = PerEnd(1 - 2 * ULP, 1 + 2 * ULP)
_GROWTH_OF_NEGATIVE = PerEnd(1 + 2 * ULP, 1 - 2 * ULP)
_CEILING = PerEnd(HUGE, np.inf)
_FLOOR = PerEnd(-np.inf, -HUGE)


def rounded_outward(operation: np.ufunc, left: FloatArray, right: FloatArray, sign: int | None) -> FloatArray:
    """Return the widened result of the operation, whose sign is `sign` if that is known. Call it through `raising`."""
    ends: FloatArray = operation(left, right)
    if sign == 1:
        ends *= _GROWTH_OF_POSITIVE[ends.shape]
    elif sign == -1:
        ends *= _GROWTH_OF_NEGATIVE[ends.shape]
    else:
        ends += np.abs(ends) * SLACK[ends.shape]
    return ends


def mixed_product(left: FloatArray, right: FloatArray) -> FloatArray:
    """Return the ends of a product of intervals with any signs. Call it through `raising`."""
    straight, crossed = left * right, left * right[::-1]
    least, most = np.minimum(straight, crossed), np.maximum(straight, crossed)
    np.minimum(least[0], least[1], out=straight[0])
    np.maximum(most[0], most[1], out=straight[1])
    return straight + np.abs(straight) * SLACK[straight.shape]


@np.errstate(all="ignore")
def extreme_product(left: FloatArray, right: FloatArray) -> FloatArray:
    """Return the ends of a product in which an end is infinite, overflows or underflows. Zero times anything is 0."""
    left, right = left.take([0, 0, 1, 1], axis=0), right.take([0, 1, 0, 1], axis=0)
    products = left * right
    vanishing = ~(np.abs(products) >= TINY)
    edge = np.sign(left) * np.sign(right) * TINY
    least = np.where(vanishing, np.minimum(edge, 0), products).min(axis=0)
    most = np.where(vanishing, np.maximum(edge, 0), products).max(axis=0)
    return widened(np.array([least, most]), SLACK)


def widened(ends: FloatArray, slack: PerEnd) -> FloatArray:
    """Return ends that may have overflowed, moved outward by the share `slack` of their size."""
    shape = ends.shape
    wider: FloatArray = np.maximum(np.minimum(ends, _CEILING[shape]), _FLOOR[shape])
    wider += np.abs(wider) * slack[shape]
    return wider


def widened_by_ulps(ends: FloatArray, ulps: float, sign: int | None) -> FloatArray:
    """Return bounds on the true values of computed ends, each of which may be wrong by `ulps`."""
    slack, growth = _slack_and_growth(ulps)
    if sign != 1:
        return widened(ends, slack)
    wider: FloatArray = np.minimum(ends, _CEILING[ends.shape])
    wider *= growth[ends.shape]
    return wider


@cache
def _slack_and_growth(ulps: float) -> tuple[PerEnd, PerEnd]:
    """Return the widening as a share of an end's size, and as a factor for a positive end."""
    share = (ulps + 1) * ULP  # One more ulp covers the rounding of the widening itself.
    return PerEnd(-share, share), PerEnd(1 - share, 1 + share)
