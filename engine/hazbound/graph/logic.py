"""These operations are the comparison, the Boolean connectives, the branch and the R-functions.

A truth value is 0 or 1, so the lower end of its interval says whether it must hold, and the upper end says whether
it may hold. Where the ends differ, the value jumps inside the box.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.elementary import LIBRARY_ULPS, ROOT, SQUARE, to_many_digits
from hazbound.graph.interval import MINUS_ONE, ONE, Interval, Written
from hazbound.graph.operation import Operation, is_noise
from hazbound.graph.rounding import HUGE, TINY


def _up_to(most: FloatArray) -> Interval:
    """Return the intervals from zero to `most`."""
    ends = np.zeros((2, len(most)))
    ends[1] = most
    return Interval(ends, 1)


class Greater(Operation):
    """This holds where the first argument is strictly greater than the second."""

    name = ">"
    reads_as_written = True

    def at(self, *args: FloatArray) -> FloatArray:
        return np.asarray(args[0] > args[1], dtype=float)

    def enclose(self, *args: Interval) -> Interval:
        left, right = args
        if isinstance(left, Written) and isinstance(right, Written):
            return Interval(self.at(left.floats, right.floats[::-1]), 1)
        return Interval(self.at(left.ends, right.ends[::-1]), 1)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        jump = _up_to(np.where(value.lower < value.upper, np.inf, 0))
        return jump, -jump

    def precisely(self, *args: Fraction) -> Fraction:
        return Fraction(args[0] > args[1] and not is_noise(args[0] - args[1], args[1]))


class Not(Operation):
    """This holds where its argument does not."""

    name = "¬"

    def at(self, *args: FloatArray) -> FloatArray:
        return np.asarray(1 - args[0])

    def enclose(self, *args: Interval) -> Interval:
        return Interval(1.0 - args[0].ends[::-1], 1)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [MINUS_ONE]


@dataclass(frozen=True, eq=False)
class Connective(Operation):
    """This holds where all of its arguments hold (`ALL`, ∧), or where any of them holds (`ANY`, ∨)."""

    name: str

    def at(self, *args: FloatArray) -> FloatArray:
        return reduce(np.minimum if self.name == "∧" else np.maximum, args)

    def enclose(self, *args: Interval) -> Interval:
        return Interval(self.at(*[arg.ends for arg in args]), 1)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [_up_to(value.upper - value.lower)] * len(args)


class Where(Operation):
    """This is the second argument where the first holds, and the third argument elsewhere."""

    name = "if"

    def at(self, *args: FloatArray) -> FloatArray:
        return np.where(args[0] > 0, args[1], args[2])

    def enclose(self, *args: Interval) -> Interval:
        holds, then, otherwise = args
        where_it_may = np.where(holds.upper > 0, then.ends, otherwise.ends)
        where_it_must = np.where(holds.lower > 0, then.ends, otherwise.ends)
        return Interval(where_it_may).hull(Interval(where_it_must))

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        holds, then, otherwise = args
        return then - otherwise, holds, NOT.enclose(holds)

    def precisely(self, *args: Fraction) -> Fraction:
        return args[1] if args[0] else args[2]


class RDisjunction(Operation):
    """The R-function x ∨ y = x + y + √(x² + y²) is positive exactly where x or y is. It rises with both."""

    name = "∨"
    cost = 6

    def at(self, *args: FloatArray) -> FloatArray:
        x, y = args[0].clip(-HUGE, HUGE), args[1].clip(-HUGE, HUGE)
        larger, smaller, length = np.maximum(x, y), np.minimum(x, y), np.hypot(x, y)
        # Where the sum is negative the plain form cancels; this equal one keeps the sign of the larger.
        total = x + y
        return np.asarray(np.where(total >= 0, total + length, larger * (-2 * smaller / (length - x - y))))

    def enclose(self, *args: Interval) -> Interval:
        larger = np.maximum(args[0].ends, args[1].ends)
        ends = self.at(args[0].ends, args[1].ends)
        # A result that underflowed to zero would lose its sign.
        margin = np.where((np.abs(ends) < TINY) & (larger != 0), TINY, 0)
        ends = ends + margin * np.array([[-1], [1]])
        unbounded = (np.abs(larger) >= HUGE) | ((larger > 0) & (args[0].ends + args[1].ends >= HUGE))
        return Interval.around(np.where(unbounded, np.copysign(np.inf, larger), ends), LIBRARY_ULPS)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        length = ROOT.enclose(SQUARE.enclose(args[0]) + SQUARE.enclose(args[1]))
        return [(ONE + arg / length).within(0, 2) for arg in args]

    def precisely(self, *args: Fraction) -> Fraction:
        x, y = args
        length = to_many_digits("hypot", x, y) if x or y else x
        return x + y + length if x + y >= 0 else -2 * x * y / (length - x - y)


class RConjunction(Operation):
    """The R-function x ∧ y = x + y − √(x² + y²) is positive exactly where both are. It equals −(−x ∨ −y)."""

    name = "∧"
    cost = 8

    def at(self, *args: FloatArray) -> FloatArray:
        return -R_OR.at(-args[0], -args[1])

    def enclose(self, *args: Interval) -> Interval:
        return -R_OR.enclose(-args[0], -args[1])

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return R_OR.slopes(-value, -args[0], -args[1])

    def precisely(self, *args: Fraction) -> Fraction:
        return -R_OR.precisely(-args[0], -args[1])


GREATER = Greater()
NOT = Not()
ALL = Connective("∧")
ANY = Connective("∨")
WHERE = Where()
R_OR = RDisjunction()
R_AND = RConjunction()
