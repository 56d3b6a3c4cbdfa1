"""`Reach` solves a monotone formula for a distance, such as the distance at which a heat flux falls to 4 kW/m²."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.interval import Interval, Written
from hazbound.graph.monotone import Monotone, argument_table
from hazbound.graph.nodes import decimal_of
from hazbound.graph.operation import Operation, UnknownValueError, is_noise

_MOST_STEPS = 200
_ROOT_TOLERANCE = 1e-13
"""The search for a root stops when its bracket, or the logarithm of value/level, is this small."""
_LEAST_RATIO = 1e-300
"""The ratio value/level is kept above this, so that its logarithm is finite."""
_MARGINS = (1e-9, 1e-6, 1e-3, 0.03, 0.3, 0.9)
"""A bound is tried at these relative distances from the estimated root, until one is proved."""
_PRECISE_WIDTH = 1e-5
"""A float root serves as a precise value only if its proved bounds are relatively this close."""


class Reach(Operation):
    """This is the distance out to which a positive formula stays above a level.

    The formula must fall with its last argument, the distance. A search in floats estimates the root. Intervals then
    prove that the formula is above the level just before the estimate, and no longer above it just after.
    """

    def __init__(self, formula: Monotone, level: float) -> None:
        distances = formula.ranges[-1]
        if distances.direction != -1 or level <= 0:
            raise ValueError(f"{formula.name} must be declared Falling in its last argument, to a level above 0")
        self.name = f"r[{formula.name} = {level:g}]"
        self.cost = 8 * formula.cost
        self._formula, self._level = formula, level
        self._nearest, self._farthest = distances.least, distances.most

    def at(self, *args: FloatArray) -> FloatArray:
        """Search along the position ln(1 + distance − nearest), in which the excess is nearly linear."""
        points = argument_table(args)
        every = np.arange(points.shape[1])
        near = np.zeros(every.size)
        far = np.full(every.size, np.log1p(self._farthest - self._nearest))
        near_excess = self._excess(points, every, near)
        far_excess = self._excess(points, every, far)
        root = np.where(far_excess > 0, np.inf, np.where(np.isnan(near_excess), np.nan, 0.0))

        # The root lies between the positions a and b, at which the excess is fa and fb.
        unsolved = every[(near_excess > 0) & (far_excess <= 0)]
        a, fa = near[unsolved], near_excess[unsolved]
        b, fb = far[unsolved], far_excess[unsolved]
        for step in range(_MOST_STEPS):
            if not unsolved.size:
                break
            # This is the Illinois method. Every fourth step is a bisection, for a formula that jumps.
            c = (a + b) / 2 if step % 4 == 3 else b - fb * (b - a) / (fb - fa)
            c = np.where(np.isfinite(c), c, (a + b) / 2)
            fc = self._excess(points, unsolved, c)
            crossed = (fc > 0) != (fb > 0)
            a, fa = np.where(crossed, b, a), np.where(crossed, fb, fa / 2)
            b, fb = c, fc
            root[unsolved] = c
            goes_on = (np.abs(a - b) > _ROOT_TOLERANCE) & (np.abs(fc) > _ROOT_TOLERANCE)
            unsolved = unsolved[goes_on]
            a, fa = a[goes_on], fa[goes_on]
            b, fb = b[goes_on], fb[goes_on]
        return np.asarray(self._nearest + np.expm1(root))

    def _excess(self, points: FloatArray, chosen: IndexArray, position: FloatArray) -> FloatArray:
        """Return ln(value/level) at a position for each chosen point. `points` is indexed by argument and point."""
        distance = self._nearest + np.expm1(position)
        value = self._formula.at(*points[:, chosen], distance)
        return np.asarray(np.log(np.maximum(value / self._level, _LEAST_RATIO)))

    def enclose(self, *args: Interval) -> Interval:
        ends = argument_table([arg.ends for arg in args])
        columns = ends.shape[2]
        declared = self._formula.declared(np.vstack([ends, np.full((1, 2, columns), self._nearest)]))
        along_args, along_distance = declared[:-1], declared[-1]

        # Each box appears twice: first for its lower bound, then for its upper bound.
        ends = np.concatenate([ends, ends], axis=2)
        is_upper = np.arange(2 * columns) >= columns
        toward = np.hstack([-along_args, along_args])
        corner = np.where(toward > 0, ends[:, 1], np.where(toward < 0, ends[:, 0], ends.mean(axis=1)))
        estimate = np.minimum(self.at(*corner), self._farthest)

        bounds = np.where(is_upper, np.inf, self._nearest)
        unproved = np.tile(along_distance != 0, 2) & ~np.isnan(estimate) & (is_upper | (estimate > self._nearest))
        for margin in _MARGINS:
            if not unproved.any():
                break
            trial = estimate * np.where(is_upper, 1 / (1 - margin), 1 - margin)
            trial = np.clip(trial, self._nearest, self._farthest)
            value = self._formula.enclose(*map(Interval, ends), Interval(np.array([trial, trial])))
            proved = unproved & np.where(is_upper, value.upper <= self._level, value.lower > self._level)
            bounds = np.where(proved, trial, bounds)
            unproved = unproved & ~proved
        return Interval(bounds.reshape(2, columns))

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        """The slopes follow from the implicit function theorem."""
        *along_args, along_distance = self._formula.slopes(value, *args, value)
        # The root cannot go below the nearest distance, so zero is among its slopes there.
        moves = np.where(value.lower <= self._nearest, [[0.0], [1.0]], 1.0)
        steepness = (-along_distance).reciprocal() * Interval(moves, 1)
        return [(slope * steepness).undefined_where(np.isinf(value.upper)) for slope in along_args]

    def precisely(self, *args: Fraction) -> Fraction:
        """Return the float root if intervals confirm it, or a short decimal beside it that gives the level exactly."""
        bounds = self.enclose(*(Written.of(float(arg), float(arg)) for arg in args))
        if not math.isclose(bounds.lower.item(), bounds.upper.item(), rel_tol=_PRECISE_WIDTH):
            raise UnknownValueError(self.name)
        root = super().precisely(*args)
        short = Fraction(f"{float(root):.10g}")
        level = decimal_of(self._level)
        return short if is_noise(self._formula.precisely(*args, short) - level, level) else root
