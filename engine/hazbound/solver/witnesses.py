"""A person reads a witness and types it again, so these functions give its inputs short decimals."""

import math

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import Decision
from hazbound.solver.outcomes import SearchState

_SMALLEST_INPUT = 1e-30
"""A case cannot hold a number that is nearer to zero than this, except zero itself."""
_DIGITS_TO_TRY = (2, 4, 7)


def rounded_points(points: FloatArray, boxes: Boxes, digits: int) -> FloatArray:
    """Return the points with short decimals, each within its own box. They are indexed by factor and point.

    Nominal values and the ends of ranges stay as they are. The digits are significant digits of the value, or of the
    width of its range if that is smaller.
    """
    rounded = points.copy()
    is_stated = (points == boxes.lower) | (points == boxes.upper) | (points == boxes.anchor)
    for row, column in zip(*np.nonzero(~is_stated), strict=True):
        value = float(points[row, column])
        width = float(boxes.upper[row, column] - boxes.lower[row, column])
        scale = min(abs(value) or math.inf, width)
        rounded[row, column] = round(value, digits - 1 - math.floor(math.log10(scale)))
    return np.asarray(np.clip(rounded, boxes.lower, boxes.upper))


def round_witnesses(decision: Decision, boxes: Boxes, state: SearchState, chosen: BoolArray) -> None:
    """Give some witnesses the shortest decimals that keep their outcome. `chosen` is indexed by outcome and box.

    A witness is dropped if no case can state it.
    """
    outcome, box = np.nonzero(chosen)
    if not box.size:
        return
    found = state.points[outcome, box].T
    is_too_small = (found != 0) & (np.abs(found) < _SMALLEST_INPUT)
    points = np.where(is_too_small, np.copysign(_SMALLEST_INPUT, found), found)

    # The tries are indexed by try, factor and witness. The last try is not rounded.
    rounded = [rounded_points(points, boxes[box], digits) for digits in _DIGITS_TO_TRY]
    tries = np.array([*rounded, points])
    keeps_outcome = decision.outcome_at(np.hstack(list(tries))).reshape(len(tries), -1) == outcome
    # A point that was not moved at all is already proved.
    keeps_outcome[-1] |= (points == found).all(axis=0)
    state.points[outcome, box] = tries[keeps_outcome.argmax(axis=0), :, np.arange(box.size)]
    state.witnessed[outcome, box] = keeps_outcome.any(axis=0)
