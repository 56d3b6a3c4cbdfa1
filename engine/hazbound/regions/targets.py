"""A target is a point of the inputs near which an outcome is looked for.

A poor target only proves less, so the code that chooses targets does not need to be rigorous.
"""

import numpy as np
from numpy.typing import NDArray

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision

_SMALL_STEP = 0.1
"""This is a share of a window's width."""
_TRIALS_PER_FACTOR = 4


class Targets:
    """This store numbers the targets of one prover. The first ones are those that it starts with: (factor, outcome)."""

    def __init__(self, first: FloatArray) -> None:
        self._points = first
        self._count = first.shape[1]

    def __getitem__(self, numbers: NDArray[np.integer]) -> FloatArray:
        """Return the targets with these numbers, as (factor, target)."""
        return self._points[:, numbers]

    def add(self, points: FloatArray) -> IndexArray:
        """Store more targets (factor, target), and return their numbers."""
        start = self._count
        self._count += points.shape[1]
        if self._count > self._points.shape[1]:
            # The room is at least doubled, so that the store is seldom copied.
            self._points = np.hstack([self._points[:, :start], np.empty((len(points), self._count))])
        self._points[:, start : self._count] = points
        return np.arange(start, self._count)


@np.errstate(all="ignore")
def step_deeper(
    decision: Decision, windows: Boxes, atom: IndexArray, sense: FloatArray, budget: Budget
) -> tuple[FloatArray, BoolArray]:
    """Take one step from each window's anchor, to raise `sense` times the margin of that window's `atom`.

    Each factor is tried alone, at the window's ends and a little to each side, and the best values are combined.
    Return the new points (factor, window), and whether each raises its margin without changing another comparison.
    """
    program, columns = decision.margins, np.arange(len(windows))
    before = program.at(windows.anchor)
    at_anchor = sense * before[atom, columns]
    points = windows.anchor.copy()
    for row in np.flatnonzero((windows.lower < windows.upper).any(axis=1)):
        low, high, here = windows.lower[row], windows.upper[row], windows.anchor[row]
        step = _SMALL_STEP * (high - low)
        candidates = np.clip([here, low, high, here - step, here + step], low, high)
        trials = np.tile(windows.anchor, _TRIALS_PER_FACTOR)
        trials[row] = candidates[1:].ravel()
        budget.spend(program, len(windows))
        margins = program.at(trials).reshape(-1, _TRIALS_PER_FACTOR, len(windows))
        at_trials = sense * margins[atom, :, columns].T
        best = np.nan_to_num(np.vstack([at_anchor, at_trials]), nan=-np.inf).argmax(axis=0)
        points[row] = candidates[best, columns]
    after = program.at(points)
    others_changed = (after > 0) != (before > 0)
    others_changed[atom, columns] = False
    return points, (sense * after[atom, columns] > at_anchor) & ~others_changed.any(axis=0)
