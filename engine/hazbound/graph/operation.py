"""`Operation` says what the engine needs to know about each operation in a graph."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.interval import Interval

AGREEING_DIGITS = 50
"""Irrational steps are good to 60 digits, so a difference past these may be only their noise."""


def is_noise(difference: Fraction, size: Fraction) -> bool:
    """Return whether a difference between two values of this size may come from their rounding alone."""
    return bool(abs(difference) * 10**AGREEING_DIGITS <= abs(size))


class UnknownValueError(Exception):
    """`precisely` cannot give a value, and floats would only guess one."""


class Operation(ABC):
    """An operation is a function of some numbers that can be computed on points and on intervals, with its slopes.

    Arguments have one column for each box, or a single column where they are the same in all boxes.
    """

    name: str
    cost: int = 1
    """The cost is the work of one evaluation, in simple operations. Budgets count it."""
    reads_as_written = False
    """This is true if `enclose` gives narrower bounds when it sees that its arguments are `Written`."""

    @abstractmethod
    def at(self, *args: FloatArray) -> FloatArray:
        """Return the value at each point."""

    @abstractmethod
    def enclose(self, *args: Interval) -> Interval:
        """Return bounds that hold for every choice of arguments."""

    @abstractmethod
    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        """Return bounds on the slope of the value along each argument. A jump is an infinite slope."""

    def precisely(self, *args: Fraction) -> Fraction:
        """Return the value beyond float precision. It is asked for only at a point that lies on a limit."""
        return Fraction(repr(self.at(*(np.array([float(arg)]) for arg in args)).item()))
