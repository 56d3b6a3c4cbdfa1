"""Formulas that declare their monotone directions, and the roots of such formulas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import ClassVar

import numpy as np

from hazbound.graph.evaluate import precise_value
from hazbound.graph.interval import HUGE, Array, Interval, Written
from hazbound.graph.nodes import Expr, Factor, decimal_of
from hazbound.graph.operation import Operation, UnknownValueError, is_noise
from hazbound.graph.program import Program

_FEW_BOXES = 64


@dataclass(frozen=True)
class Between:
    """The range of one argument in which a formula's declared directions hold."""

    least: float
    most: float
    direction: ClassVar[int] = 0


class Rising(Between):
    """In this range, the formula never falls as the argument grows."""

    direction = 1


class Falling(Between):
    """In this range, the formula never rises as the argument grows."""

    direction = -1


def _table(args: Sequence[Array]) -> Array:
    return np.array(np.broadcast_arrays(*args))


class Monotone(Operation):
    """A formula bounded by its values at two corners. Outside the declared ranges, plain intervals take over."""

    def __init__(self, name: str, body: Expr, parameters: Sequence[Factor], ranges: Sequence[Between]) -> None:
        self.name, self.ranges = name, list(ranges)
        self.body, self.parameters = body, parameters
        self._program = Program([body], parameters)
        self.cost = 3 * self._program.cost
        self._direction = np.array([[declared.direction] for declared in ranges])
        self._least = np.array([[declared.least] for declared in ranges])
        self._most = np.array([[declared.most] for declared in ranges])
        # A case's readings and open values try the same few boxes again and again.
        self._remembered = lru_cache(maxsize=16)(self._at_packed_corners)

    def at(self, *args: Array) -> Array:
        return np.asarray(self._program.at(_table(args))[0])

    def declared(self, ends: Array) -> Array:
        """The direction along each argument in each box; zero where nothing is declared."""
        inside = ((ends[:, 0] >= self._least) & (ends[:, 1] <= self._most)).all(axis=0)
        return np.asarray(self._direction * inside)

    def enclose(self, *args: Interval) -> Interval:
        ends = _table([arg.ends for arg in args])
        if not 0 < ends.shape[2] <= _FEW_BOXES:
            return Interval(self._at_corners(ends))
        return Interval(self._remembered(ends.astype(float).tobytes()).copy())

    def _at_packed_corners(self, ends: bytes) -> Array:
        return self._at_corners(np.frombuffer(ends).reshape(len(self.ranges), 2, -1))

    def _at_corners(self, ends: Array) -> Array:
        lower, upper = ends[:, 0], ends[:, 1]
        direction = self.declared(ends)
        toward = np.hstack([-direction, direction])
        lower, upper = np.hstack([lower, lower]), np.hstack([upper, upper])
        corners = self._program.enclose(
            np.where(toward > 0, np.minimum(upper, HUGE), lower),
            np.where(toward < 0, np.maximum(lower, -HUGE), upper),
        )[0]
        columns = ends.shape[2]
        return np.array([corners[0, :columns], corners[1, columns:]])

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        ends = _table([arg.ends for arg in args])
        slopes = self._program.run(ends[:, 0], ends[:, 1]).slopes(np.zeros(ends.shape[2], dtype=int))
        direction = self.declared(ends)[:, None]
        slopes = np.where(direction > 0, np.maximum(slopes, 0), slopes)
        return [Interval(slope) for slope in np.where(direction < 0, np.minimum(slopes, 0), slopes)]

    def precisely(self, *args: Fraction) -> Fraction:
        value = precise_value(self.body, dict(zip(self.parameters, args, strict=True)))
        if value != value:
            raise UnknownValueError(self.name)
        return Fraction(value)


class Reach(Operation):
    """How far a positive formula that falls with its last argument, a distance, stays above a level.

    A float search guesses the root; intervals then prove the formula to be above the level just before the guess
    and no longer above it just after.
    """

    _MARGINS = (1e-9, 1e-6, 1e-3, 0.03, 0.3, 0.9)
    _BORNE_OUT = 1e-5

    def __init__(self, formula: Monotone, level: float) -> None:
        if formula.ranges[-1].direction != -1 or level <= 0:
            raise ValueError(f"{formula.name} must be declared Falling in its last argument, to a level above 0")
        self.name = f"r[{formula.name} = {level:g}]"
        self.cost = 8 * formula.cost
        self._formula, self._level = formula, level
        self._nearest, self._farthest = formula.ranges[-1].least, formula.ranges[-1].most

    def at(self, *args: Array) -> Array:
        fixed = _table(args)

        def excess(position: Array, columns: Array) -> Array:
            distance = self._nearest + np.expm1(position)
            value = self._formula.at(*fixed[:, columns], distance)
            return np.asarray(np.log(np.maximum(value / self._level, 1e-300)))

        every = np.arange(fixed.shape[1])
        near, far = np.zeros(every.size), np.full(every.size, np.log1p(self._farthest - self._nearest))
        near_excess, far_excess = excess(near, every), excess(far, every)
        root = np.where(far_excess > 0, np.inf, np.where(np.isnan(near_excess), np.nan, 0.0))
        open_ = every[(near_excess > 0) & (far_excess <= 0)]
        a, fa, b, fb = near[open_], near_excess[open_], far[open_], far_excess[open_]
        for step in range(200):
            if not open_.size:
                break
            # Illinois steps, with a bisection now and then for a formula that jumps.
            c = (a + b) / 2 if step % 4 == 3 else b - fb * (b - a) / (fb - fa)
            c = np.where(np.isfinite(c), c, (a + b) / 2)
            fc = excess(c, open_)
            crossed = (fc > 0) != (fb > 0)
            a, fa, b, fb = np.where(crossed, b, a), np.where(crossed, fb, fa / 2), c, fc
            root[open_] = c
            going = (np.abs(a - b) > 1e-13) & (np.abs(fc) > 1e-13)
            open_, a, fa, b, fb = open_[going], a[going], fa[going], b[going], fb[going]
        return np.asarray(self._nearest + np.expm1(root))

    def enclose(self, *args: Interval) -> Interval:
        ends = _table([arg.ends for arg in args])
        columns = ends.shape[2]
        declared = self._formula.declared(np.vstack([ends, np.full((1, 2, columns), self._nearest)]))
        ends, is_upper = np.concatenate([ends, ends], axis=2), np.arange(2 * columns) >= columns
        toward = np.hstack([-declared[:-1], declared[:-1]])
        corner = np.where(toward > 0, ends[:, 1], np.where(toward < 0, ends[:, 0], ends.mean(axis=1)))
        guess = np.minimum(self.at(*corner), self._farthest)
        bounds = np.where(is_upper, np.inf, self._nearest)
        unproved = np.tile(declared[-1] != 0, 2) & ~np.isnan(guess) & (is_upper | (guess > self._nearest))
        for margin in self._MARGINS:
            if not unproved.any():
                break
            trial = guess * np.where(is_upper, 1 / (1 - margin), 1 - margin)
            trial = np.clip(trial, self._nearest, self._farthest)
            value = self._formula.enclose(*map(Interval, ends), Interval(np.array([trial, trial])))
            proved = unproved & np.where(is_upper, value.upper <= self._level, value.lower > self._level)
            bounds, unproved = np.where(proved, trial, bounds), unproved & ~proved
        return Interval(bounds.reshape(2, columns))

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        *along_args, along_distance = self._formula.slopes(value, *args, value)
        # At its nearest the root is held still, so zero is among its slopes there.
        held = np.where(value.lower <= self._nearest, [[0.0], [1.0]], 1.0)
        steepness = (-along_distance).reciprocal() * Interval(held, 1)
        return [(slope * steepness).undefined_where(np.isinf(value.upper)) for slope in along_args]

    def precisely(self, *args: Fraction) -> Fraction:
        """The float root if intervals bear it out, or the short decimal beside it that gives the level exactly."""
        lower, upper = self.enclose(*(Written.of(float(arg), float(arg)) for arg in args)).ends[:, 0].tolist()
        if not math.isclose(lower, upper, rel_tol=self._BORNE_OUT):
            raise UnknownValueError(self.name)
        root, level = super().precisely(*args), decimal_of(self._level)
        short = Fraction(f"{float(root):.10g}")
        return short if is_noise(self._formula.precisely(*args, short) - level, level) else root
