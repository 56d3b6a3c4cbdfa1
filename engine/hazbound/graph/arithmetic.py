"""These operations are rational, so fractions can compute them exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.interval import MINUS_ONE, ONE, Interval, Written
from hazbound.graph.operation import Operation, is_noise

_INTERPOLATION_ERROR = 8e-16
"""`np.interp` is wrong by at most this share of the size of the terms that it adds."""
_GRADIENT_ULPS = 1e6
"""The gradient between two rows of a table is a quotient of differences, which may lose several digits."""


class Add(Operation):
    """This is the sum of any number of terms."""

    name = "+"

    def at(self, *args: FloatArray) -> FloatArray:
        return reduce(np.add, args)

    def enclose(self, *args: Interval) -> Interval:
        return reduce(Interval.__add__, args)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [ONE] * len(args)

    def precisely(self, *args: Fraction) -> Fraction:
        total = sum(args, Fraction())
        return Fraction() if is_noise(total, max(map(abs, args))) else total


class Negate(Operation):
    """This is −x."""

    name = "−"

    def at(self, *args: FloatArray) -> FloatArray:
        return -args[0]

    def enclose(self, *args: Interval) -> Interval:
        return -args[0]

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [MINUS_ONE]

    def precisely(self, *args: Fraction) -> Fraction:
        return -args[0]


class Multiply(Operation):
    """This is the product of two factors."""

    name = "·"

    def at(self, *args: FloatArray) -> FloatArray:
        return reduce(np.multiply, args)

    def enclose(self, *args: Interval) -> Interval:
        return args[0] * args[1]

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return args[::-1]

    def precisely(self, *args: Fraction) -> Fraction:
        return args[0] * args[1]


class Divide(Operation):
    """This is the first argument divided by the second."""

    name = "/"

    def at(self, *args: FloatArray) -> FloatArray:
        return reduce(np.divide, args)

    def enclose(self, *args: Interval) -> Interval:
        return args[0] / args[1]

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        inverse = ONE / args[1]
        return inverse, -(value * inverse)

    def precisely(self, *args: Fraction) -> Fraction:
        return args[0] / args[1]


@dataclass(frozen=True, eq=False)
class Extreme(Operation):
    """This is the largest (`MAXIMUM`) or the smallest (`MINIMUM`) of its arguments."""

    name: str

    def at(self, *args: FloatArray) -> FloatArray:
        return reduce(np.maximum if self.name == "max" else np.minimum, args)

    def enclose(self, *args: Interval) -> Interval:
        return Interval(self.at(*[arg.ends for arg in args]))

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        """The slope is 1 along an argument that must be the extreme, from 0 to 1 if it only may be, and else 0."""
        ends = np.empty((len(args), *value.ends.shape))
        for row, arg in enumerate(args):
            ends[row] = arg.ends
        if self.name == "min":
            ends = -ends[:, ::-1]
        lower, upper = ends[:, 0], ends[:, 1]
        leader = np.arange(len(args))[:, None] == lower.argmax(axis=0)
        may_lead = leader | (upper > lower.max(axis=0))
        slopes = np.empty(ends.shape)
        slopes[:, 0] = may_lead & (may_lead.sum(axis=0) == 1)
        slopes[:, 1] = may_lead
        return [Interval(slopes[row], 1) for row in range(len(args))]

    def precisely(self, *args: Fraction) -> Fraction:
        return max(args) if self.name == "max" else min(args)


@dataclass(frozen=True)
class Interpolate(Operation):
    """This reads a table linearly between its rows. Outside the table it keeps the first or the last value."""

    xs: tuple[float, ...]
    ys: tuple[float, ...]
    name: str = "f"
    cost: int = 20

    def at(self, *args: FloatArray) -> FloatArray:
        return np.asarray(np.interp(args[0], self.xs, self.ys))

    def enclose(self, *args: Interval) -> Interval:
        x = args[0]
        knots = np.clip(np.array(self.xs)[:, None], x.lower, x.upper)
        values = self.at(knots)
        steepest = max(map(abs, self._gradients()))
        error = _INTERPOLATION_ERROR * (max(map(abs, self.ys)) + steepest * max(map(abs, self.xs)))
        bounds = Interval(np.array([values.min(axis=0) - error, values.max(axis=0) + error]))
        return bounds.within(*Written.of(min(self.ys), max(self.ys)).ends)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        x = args[0]
        edges = np.array([-np.inf, *self.xs, np.inf])[:, None]
        met = (x.lower <= edges[1:]) & (x.upper >= edges[:-1])
        gradients = np.array([0, *self._gradients(), 0])[:, None]
        least = np.where(met, gradients, np.inf).min(axis=0)
        most = np.where(met, gradients, -np.inf).max(axis=0)
        return [Interval.around(np.array([least, most]), _GRADIENT_ULPS)]

    def precisely(self, *args: Fraction) -> Fraction:
        rows = [(Fraction(repr(x)), Fraction(repr(y))) for x, y in zip(self.xs, self.ys, strict=True)]
        x = min(max(args[0], rows[0][0]), rows[-1][0])
        (x0, y0), (x1, y1) = next(pair for pair in pairwise(rows) if x <= pair[1][0])
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)

    def _gradients(self) -> list[float]:
        return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(zip(self.xs, self.ys, strict=True))]


ADD = Add()
NEGATE = Negate()
MULTIPLY = Multiply()
DIVIDE = Divide()
MAXIMUM = Extreme("max")
MINIMUM = Extreme("min")
