"""These operations are the powers and the transcendental functions.

NumPy does not round them correctly, so their bounds are widened by `LIBRARY_ULPS`, several times the error that
its vector routines show against mpmath.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.interval import ONE, Interval, Written
from hazbound.graph.operation import Operation, UnknownValueError
from hazbound.graph.rounding import TINY, least_of

LIBRARY_ULPS = 16
NORMAL_TAIL_ULPS = 8192
"""The far tail of Φ magnifies the rounding of its argument by up to x²."""
_EXPONENT_ULPS = 360
"""A float exponent differs from its decimal by up to half an ulp, and |ln(result)| < 710 magnifies that."""
PRECISE_DIGITS = 60
_MOST_BITS = 40_000
"""This limits a result's binary exponent. A fraction beyond it is too long, and 0 or ∞ could change a verdict."""

_thread = threading.local()
_HALF = Written.of(0.5, 0.5)
_ROOT_TWO_PI = Interval.around(np.full((2, 1), np.sqrt(2 * np.pi)), 2)
_UNDERFLOW = np.array([[0.0], [TINY]])


def to_many_digits(function: str, *args: Fraction) -> Fraction:
    """Apply the mpmath function of that name."""
    if not hasattr(_thread, "context"):
        import mpmath

        # A context of our own, because the global one is shared between threads.
        _thread.context = mpmath.mp.clone()
        _thread.context.dps = PRECISE_DIGITS + 10
    context = _thread.context
    value = getattr(context, function)(*(context.mpf(arg.numerator) / arg.denominator for arg in args))
    if not isinstance(value, context.mpf) or not context.isfinite(value):
        raise ArithmeticError(function)
    if value and abs(context.mag(value)) > _MOST_BITS:
        raise UnknownValueError(function)
    return Fraction(context.nstr(value, PRECISE_DIGITS))


def _positive(ends: FloatArray, ulps: float, base: FloatArray | None = None) -> Interval:
    """Return bounds on a positive function whose computed ends may have underflowed.

    For a power, `base` holds the ends of its base: a power of zero is exactly zero.
    """
    if least_of(ends) < TINY:
        underflowed = ends < TINY
        if base is not None:
            underflowed &= base != 0
        ends = np.where(underflowed, _UNDERFLOW, ends)
    return Interval.around(ends, ulps, 1)


@dataclass(frozen=True)
class Power(Operation):
    """This raises x to a fixed positive power. A fractional power needs x ≥ 0."""

    exponent: float
    name: str = "^"
    cost: int = 3

    def at(self, *args: FloatArray) -> FloatArray:
        return np.asarray(np.power(args[0], self.exponent))

    def enclose(self, *args: Interval) -> Interval:
        x = args[0]
        if x.sign > 0:
            return self._of_non_negative(x)
        if self.exponent % 2 == 0:
            return self._of_non_negative(x.magnitude())
        if self.exponent % 2 == 1:
            return self._of_non_negative(x.within(0, np.inf)) - self._of_non_negative((-x).within(0, np.inf))
        return self._of_non_negative(x.magnitude()).undefined_where(x.lower < 0)

    def _of_non_negative(self, x: Interval) -> Interval:
        exponent_is_exact = self.exponent % 0.5 == 0
        ulps = LIBRARY_ULPS if exponent_is_exact else LIBRARY_ULPS + _EXPONENT_ULPS
        return _positive(np.power(x.ends, self.exponent), ulps, x.ends)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        factor, lower_power = self._derivative
        x = args[0]
        power = x if self.exponent == 2 else lower_power.enclose(x)
        return [factor * power if self.exponent > 1 else factor / power]

    @cached_property
    def _derivative(self) -> tuple[Interval, "Power"]:
        """The derivative of x^p is made of the factor p and the power x^|p − 1|."""
        lowered = abs(Fraction(repr(self.exponent)) - 1)
        return Written.of(self.exponent, self.exponent), Power(float(lowered))

    def precisely(self, *args: Fraction) -> Fraction:
        if self.exponent.is_integer():
            return args[0] ** int(self.exponent)
        return to_many_digits("power", args[0], Fraction(repr(self.exponent))) if args[0] else args[0]


@dataclass(frozen=True, eq=False)
class Function(Operation):
    """This is a function of one argument."""

    name: str
    on_points: Callable[[FloatArray], FloatArray]
    on_intervals: Callable[[Interval], Interval]
    derivative: Callable[[Interval, Interval], Interval]
    """It bounds the derivative, given the bounds of the argument and of the value."""
    mpmath_name: str
    cost: int = 3

    def at(self, *args: FloatArray) -> FloatArray:
        return self.on_points(args[0])

    def enclose(self, *args: Interval) -> Interval:
        return self.on_intervals(args[0])

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [self.derivative(args[0], value)]

    def precisely(self, *args: Fraction) -> Fraction:
        return to_many_digits(self.mpmath_name, args[0])


def _exp(x: Interval) -> Interval:
    return _positive(np.exp(x.ends), LIBRARY_ULPS)


def _log(x: Interval) -> Interval:
    return Interval.around(np.log(x.magnitude().ends), LIBRARY_ULPS).undefined_where(x.lower < 0)


def _atan(x: Interval) -> Interval:
    return Interval.around(np.arctan(x.ends), LIBRARY_ULPS)


def _normal_cdf(x: FloatArray) -> FloatArray:
    from scipy.special import ndtr

    return np.asarray(ndtr(x))


def _wave(function: np.ufunc, crest: float) -> Callable[[Interval], Interval]:
    """Return the interval form of the sine or the cosine, which has a maximum at the angle `crest`."""

    def enclose(x: Interval) -> Interval:
        turns = (x.ends - crest) / (2 * np.pi)
        # A margin covers the rounding, so that no maximum or minimum is missed.
        turns += (1 + np.abs(turns)) * np.array([[-1e-12], [1e-12]])
        ends = Interval.around(np.sort(function(x.ends), axis=0), LIBRARY_ULPS).within(-1, 1)
        has_crest = ~(np.floor(turns[1]) < np.ceil(turns[0]))
        has_trough = ~(np.floor(turns[1] - 0.5) < np.ceil(turns[0] - 0.5))
        return Interval(np.array([np.where(has_trough, -1, ends.lower), np.where(has_crest, 1, ends.upper)]))

    return enclose


_sin = _wave(np.sin, np.pi / 2)
_cos = _wave(np.cos, 0)

SQUARE = Power(2.0)
ROOT = Power(0.5)
EXP = Function("exp", np.exp, _exp, lambda x, value: value, "exp")
LOG = Function("ln", np.log, _log, lambda x, value: ONE / x, "log")
ATAN = Function("arctg", np.arctan, _atan, lambda x, value: ONE / (ONE + SQUARE.enclose(x)), "atan")
SIN = Function("sin", np.sin, _sin, lambda x, value: _cos(x), "sin")
COS = Function("cos", np.cos, _cos, lambda x, value: -_sin(x), "cos")
NORMAL_CDF = Function(
    "Φ",
    _normal_cdf,
    lambda x: _positive(_normal_cdf(x.ends), NORMAL_TAIL_ULPS).within(0, 1),
    lambda x, value: _exp(-(_HALF * SQUARE.enclose(x))) / _ROOT_TWO_PI,
    "ncdf",
)
