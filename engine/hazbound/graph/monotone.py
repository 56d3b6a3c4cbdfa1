"""A formula that declares its monotone directions is bounded by its values at two corners of a box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import ClassVar

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.evaluate import is_nan, precise_value
from hazbound.graph.interval import Interval
from hazbound.graph.nodes import Expr, Factor
from hazbound.graph.operation import Operation, UnknownValueError
from hazbound.graph.program import Program
from hazbound.graph.rounding import HUGE

_MOST_REMEMBERED_BOXES = 64
"""The bounds of a call with more boxes than this are not kept for later calls."""


@dataclass(frozen=True)
class Between:
    """This is the range of one argument in which a formula's declared directions hold."""

    least: float
    most: float
    direction: ClassVar[int] = 0


class Rising(Between):
    """In this range, the formula never falls as the argument grows."""

    direction = 1


class Falling(Between):
    """In this range, the formula never rises as the argument grows."""

    direction = -1


def argument_table(args: Sequence[FloatArray]) -> FloatArray:
    """Return the arrays as one, whose first axis is the argument. A single column is repeated for every box."""
    table = np.empty((len(args), *np.broadcast(*args).shape))
    for row, arg in enumerate(args):
        table[row] = arg
    return table


class _Remembered:
    """This remembers a function of few boxes, because a case's readings and open values try the same ones again.

    The boxes are the last axis of the function's argument and of its result. Equal boxes are computed once.
    """

    def __init__(self, function: Callable[[FloatArray], FloatArray]) -> None:
        self._function = function
        self._of_packed = lru_cache(maxsize=32)(self._unpack_and_call)

    def __call__(self, ends: FloatArray) -> FloatArray:
        if not 0 < ends.shape[2] <= _MOST_REMEMBERED_BOXES:
            return self._function(ends)
        distinct: dict[bytes, int] = {}
        places = [distinct.setdefault(box.tobytes(), len(distinct)) for box in ends.T]
        return self._of_packed(tuple(distinct))[..., places]

    def _unpack_and_call(self, boxes: tuple[bytes, ...]) -> FloatArray:
        return self._function(np.frombuffer(b"".join(boxes)).reshape(len(boxes), 2, -1).T.copy())


class Monotone(Operation):
    """This bounds a formula by its values at two corners. Outside the declared ranges, it uses plain intervals."""

    def __init__(self, name: str, body: Expr, parameters: Sequence[Factor], ranges: Sequence[Between]) -> None:
        self.name, self.ranges = name, list(ranges)
        self.body, self.parameters = body, parameters
        self._program = Program([body], parameters)
        self.cost = 3 * self._program.cost
        self._direction = np.array([[declared.direction] for declared in ranges], dtype=float)
        self._least = np.array([[declared.least] for declared in ranges])
        self._most = np.array([[declared.most] for declared in ranges])
        self._remembered_bounds = _Remembered(self._at_corners)
        self._remembered_slopes = _Remembered(self._slopes_in)

    def at(self, *args: FloatArray) -> FloatArray:
        return np.asarray(self._program.at(argument_table(args))[0])

    def declared(self, ends: FloatArray) -> FloatArray:
        """Return the directions (1, -1, or 0 for none), indexed by argument and box.

        `ends` is indexed by argument, end and box. A box that leaves any declared range has no directions.
        """
        inside = ((ends[:, 0] >= self._least) & (ends[:, 1] <= self._most)).all(axis=0)
        return np.asarray(self._direction * inside)

    def enclose(self, *args: Interval) -> Interval:
        return Interval(self._remembered_bounds(argument_table([arg.ends for arg in args])))

    def _at_corners(self, ends: FloatArray) -> FloatArray:
        """Return bounds indexed by end and box. `ends` is indexed by argument, end and box."""
        direction = self.declared(ends)
        # Each box is run twice: first at the corner of its least value, then at the corner of its greatest.
        toward = np.concatenate([-direction, direction], axis=1)
        twice = np.concatenate([ends, ends], axis=2)
        lower, upper = twice[:, 0], twice[:, 1]
        corners = self._program.enclose(
            np.where(toward > 0, np.minimum(upper, HUGE), lower),
            np.where(toward < 0, np.maximum(lower, -HUGE), upper),
        )[0]
        columns = ends.shape[2]
        return np.array([corners[0, :columns], corners[1, columns:]])

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [Interval(slope) for slope in self._remembered_slopes(argument_table([arg.ends for arg in args]))]

    def _slopes_in(self, ends: FloatArray) -> FloatArray:
        """Return bounds on the slopes. They and `ends` are indexed by argument, end and box."""
        slopes = self._program.run(ends[:, 0], ends[:, 1]).slopes(np.zeros(ends.shape[2], dtype=int))
        direction = self.declared(ends)[:, None]
        slopes = np.where(direction > 0, np.maximum(slopes, 0), slopes)
        return np.where(direction < 0, np.minimum(slopes, 0), slopes)

    def precisely(self, *args: Fraction) -> Fraction:
        value = precise_value(self.body, dict(zip(self.parameters, args, strict=True)))
        if is_nan(value):
            raise UnknownValueError(self.name)
        return Fraction(value)
