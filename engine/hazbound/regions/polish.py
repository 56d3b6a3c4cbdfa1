"""Moving targets deeper into their outcomes. A poor target proves less, so none of this needs to be rigorous."""

import numpy as np

from hazbound.graph.interval import Array
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision

MOST_FACTORS = 16
_NEAR = 0.1
"""Of a window's width."""


@np.errstate(all="ignore")
def polished(decision: Decision, windows: Boxes, atom: Array, sense: Array, meter: Budget) -> tuple[Array, Array]:
    """One step from each window's anchor that raises `sense` times its atom's margin, and whether it did.

    Each factor is tried alone, at the window's ends and a little to each side, and the best of each are joined.
    """
    program, columns = decision.margins, np.arange(len(windows))
    before = program.at(windows.anchor)
    reached, points = sense * before[atom, columns], windows.anchor.copy()
    for row in np.flatnonzero((windows.lower < windows.upper).any(axis=1)):
        low, high, here = windows.lower[row], windows.upper[row], windows.anchor[row]
        places = np.clip([here, low, high, here - _NEAR * (high - low), here + _NEAR * (high - low)], low, high)
        trials = np.tile(windows.anchor, 4)
        trials[row] = places[1:].ravel()
        meter.spend(program, len(windows))
        values = sense * program.at(trials).reshape(-1, 4, len(windows))[atom, :, columns].T
        points[row] = places[np.nan_to_num(np.vstack([reached, values]), nan=-np.inf).argmax(axis=0), columns]
    after = program.at(points)
    swayed = (after > 0) != (before > 0)
    swayed[atom, columns] = False
    return points, (sense * after[atom, columns] > reached) & ~swayed.any(axis=0)
