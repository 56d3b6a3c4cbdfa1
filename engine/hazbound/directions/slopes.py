"""These functions bound the slope of every line of a formula along one argument, over many boxes at once.

A slope is (f(b) − f(a)) / (b − a) for two points of a closed box that differ only in that argument. A jump is an
infinite slope with the sign of the jump. The slope of ln|f| is carried too, and each narrows the other: in a product
of powers the other arguments drop out of it, however wide their ranges are.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.directions.listing import Listing
from hazbound.graph.arithmetic import ADD, DIVIDE, MULTIPLY, NEGATE, Extreme
from hazbound.graph.elementary import COS, EXP, LOG, SIN, Power
from hazbound.graph.interval import ONE, WHOLE_LINE, Interval, Written
from hazbound.graph.logic import GREATER, WHERE
from hazbound.graph.operation import Operation

ZERO = Interval(np.zeros((2, 1)), 1)
_NOWHERE = np.zeros(1, dtype=bool)


class Bounds(NamedTuple):
    """This holds what is known of one line. Every field has one column for each box, or one for all of them."""

    value: Interval
    slope: Interval = ZERO
    """It is `ZERO` itself where the line does not depend on the argument."""
    log_slope: Interval = ZERO
    """This is the slope of ln|f|. It says nothing of two points at which f is zero."""
    infinite: BoolArray = _NOWHERE
    """It marks where the value may be infinite, like ln 0, and not merely large."""
    undefined: BoolArray = _NOWHERE
    """It marks where the line may have no value at some point, like ln(−1) or 0/0."""
    broken: BoolArray = _NOWHERE
    """It marks where only some points along the argument may have a value. Slopes mean nothing there."""


@np.errstate(all="ignore")
def bounds_along(
    listing: Listing, argument: int | None, lower: FloatArray, upper: FloatArray
) -> tuple[list[Bounds], Interval]:
    """Return each line's bounds, and a factor that must still multiply the slopes of the result and its terms.

    `lower` and `upper` have a row for each argument and a column for each box. Without an argument, only values are
    bounded. Past a gate such as max(x, 1), slopes are taken along the gate, and its own slope goes into the factor:
    at the kink that slope is anything from 0 to 1, but it is the same in every term.
    """
    # Plain intervals, because the engine feeds a formula computed numbers, which need not be short decimals.
    values = [Interval(written.ends) for written in Written.rows(lower, upper)]
    starts = [] if argument is None else [argument, *listing.gates(argument)]
    bounds: list[Bounds] = []
    factor = ONE
    for number, line in enumerate(listing.lines):
        if line.operation is not None:
            found = _apply(line.operation, [bounds[arg] for arg in line.args])
        elif line.constant is not None:
            found = Bounds(Written.of(line.constant, line.constant), infinite=np.isinf([line.constant]))
        else:
            found = Bounds(values[number])
        if number in starts and not found.infinite.any():
            factor *= ONE if number == argument else found.slope
            found = found._replace(slope=ONE, log_slope=found.value.reciprocal())
        bounds.append(found)
    return bounds, factor


def intersection(first: Interval, second: Interval) -> Interval:
    """Return what two valid bounds share. They are disjoint only if they bound nothing; then the first is kept."""
    ends = np.array([np.maximum(first.lower, second.lower), np.minimum(first.upper, second.upper)])
    return Interval(np.where(ends[0] <= ends[1], ends, first.ends))


def _apply(operation: Operation, args: Sequence[Bounds]) -> Bounds:
    """Return the bounds of a line from the bounds of its arguments."""
    values = [arg.value for arg in args]
    value = operation.enclose(*values)
    fails = _may_fail(operation, args) | np.isnan(value.ends).any(axis=0)
    undefined = fails | _inherited(operation, args, [arg.undefined for arg in args])
    if operation is GREATER:
        # Floats call a comparison with no value false, and the formula goes on to have a value.
        value = Interval(np.where(undefined, [[0.0], [1.0]], value.ends), 1)
    infinite = _may_be_infinite(operation, args) & np.isinf(value.ends).any(axis=0)
    if all(arg.slope is ZERO for arg in args):
        # If such a line is undefined, it is so all along the argument, and no two values are left to compare.
        return Bounds(value, infinite=infinite, undefined=undefined)

    partials = operation.slopes(value, *values)
    terms = [partial * arg.slope for partial, arg in zip(partials, args, strict=True) if arg.slope is not ZERO]
    slope = reduce(Interval.__add__, terms)
    if operation is LOG:
        slope = intersection(slope, args[0].log_slope)
    log_slope = _log_slope(operation, args, partials)
    changes_sign = ~((value.lower >= 0) | (value.upper <= 0))
    return Bounds(
        value,
        intersection(slope, (value * log_slope).undefined_where(changes_sign)),
        intersection(log_slope, (slope / value).undefined_where(changes_sign)),
        infinite,
        undefined,
        fails | _inherited(operation, args, [arg.broken for arg in args]),
    )


def _log_slope(operation: Operation, args: Sequence[Bounds], partials: Sequence[Interval]) -> Interval:
    if operation is MULTIPLY:
        return args[0].log_slope + args[1].log_slope
    if operation is DIVIDE:
        return args[0].log_slope - args[1].log_slope
    if operation is NEGATE:
        return args[0].log_slope
    if operation is EXP:
        return args[0].slope
    if isinstance(operation, Power):
        return Written.of(operation.exponent, operation.exponent) * args[0].log_slope
    if operation is ADD or isinstance(operation, Extreme):
        # A sum, a maximum or a minimum of positive parts grows by a factor that lies among those of the parts.
        positive = _everywhere([arg.value.lower >= 0 for arg in args])
        return _hull(args, partials).undefined_where(~positive)
    if operation is WHERE:
        may_switch = np.asarray(args[0].slope.ends.any(axis=0))
        return _hull(args[1:], partials[1:]).undefined_where(may_switch)
    return WHOLE_LINE


def _hull(args: Sequence[Bounds], shares: Sequence[Interval]) -> Interval:
    """Return the hull of the logarithmic slopes of those arguments that may have a share in the value."""
    empty = np.array([[np.inf], [-np.inf]])
    parts = [np.where(share.upper > 0, arg.log_slope.ends, empty) for arg, share in zip(args, shares, strict=True)]
    return reduce(Interval.hull, map(Interval, parts))


def _may_be_infinite(operation: Operation, args: Sequence[Bounds]) -> BoolArray:
    infinite = _anywhere([arg.infinite for arg in args])
    return infinite | _may_be_zero(args[-1]) if operation in (DIVIDE, LOG) else infinite


def _inherited(operation: Operation, args: Sequence[Bounds], flags: Sequence[BoolArray]) -> BoolArray:
    """Return where an argument has its flag set, leaving out a branch that is not taken."""
    if operation is WHERE:
        holds = args[0].value
        flags = [flags[0], flags[1] & (holds.upper > 0), flags[2] & (holds.lower <= 0)]
    return _anywhere(flags)


def _may_fail(operation: Operation, args: Sequence[Bounds]) -> BoolArray:
    """Return where the operation may have no value, or pass through a pole, although its arguments have values."""
    first, last = args[0], args[-1]
    faults = [_NOWHERE]
    if operation is LOG or (isinstance(operation, Power) and not operation.exponent.is_integer()):
        faults.append(first.value.lower < 0)
    elif operation is MULTIPLY:
        faults += [first.infinite & _may_be_zero(last), last.infinite & _may_be_zero(first)]
    elif operation is DIVIDE:
        through_pole = (last.value.lower < 0) & _may_be_zero(last)
        faults += [through_pole, _may_be_zero(first) & _may_be_zero(last), first.infinite & last.infinite]
    elif operation is ADD:
        faults.append(np.asarray(sum(arg.infinite.astype(int) for arg in args)) > 1)
    elif operation in (SIN, COS):
        faults.append(first.infinite)
    return _anywhere(faults)


def _may_be_zero(bounds: Bounds) -> BoolArray:
    return (bounds.value.lower <= 0) & (bounds.value.upper >= 0)


def _anywhere(flags: Sequence[BoolArray]) -> BoolArray:
    return reduce(np.logical_or, flags)


def _everywhere(flags: Sequence[BoolArray]) -> BoolArray:
    return reduce(np.logical_and, flags)
