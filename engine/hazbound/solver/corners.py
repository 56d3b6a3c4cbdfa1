"""This module makes a first guess at the inputs that give each outcome."""

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import Decision

_MOST_WORK = 100_000_000
"""If moving each factor once costs more than this, the guess is the nominal inputs."""
_QUICK_WORK = 10_000_000
"""Within this work, each factor is also moved from two opposite corners, in case it has no effect at the anchor."""
_BASE_WEIGHTS = (3, 1, 1)
"""These weigh the directions that are seen from the anchor, the lower corner and the upper corner."""


@np.errstate(all="ignore")
def likely_corners(decision: Decision, whole: Boxes) -> FloatArray:
    """Return the corner of `whole` at which each outcome is likeliest, as (factor, outcome).

    Each factor is moved alone to see which way it leads. If the rules are monotone, that gives the best corner.
    """
    program = decision.margins
    outcomes, atoms, factors = len(decision.outcomes), len(decision.atoms), len(decision.factors)
    work_per_base = 2 * factors * program.cost
    if not atoms or work_per_base > _MOST_WORK:
        return np.repeat(whole.anchor, outcomes, axis=1)
    is_quick = factors * factors < program.chunk and len(_BASE_WEIGHTS) * work_per_base <= _QUICK_WORK
    bases = np.hstack([whole.anchor, whole.lower, whole.upper]) if is_quick else whole.anchor
    directions = _directions(decision, whole, bases)
    unknown = decision.logic.run(np.zeros((atoms, outcomes)), np.ones((atoms, outcomes)))
    # For each atom and outcome, this is positive if the outcome needs the atom to hold, and negative if to fail.
    needs = np.sign(unknown.slopes(np.arange(outcomes))).sum(axis=1)
    vote = directions @ needs
    return np.where(vote > 0, whole.upper, np.where(vote < 0, whole.lower, whole.anchor))


def _directions(decision: Decision, whole: Boxes, bases: FloatArray) -> FloatArray:
    """Return whether each factor raises (1) or lowers (-1) each margin, as (factor, atom).

    Each factor is moved over its range from each of the `bases` (factor, base).
    """
    program = decision.margins
    factors, atoms = len(decision.factors), len(decision.atoms)
    directions = np.zeros((factors, atoms))
    step = max(1, program.chunk // 2)
    for start in range(0, factors, step):
        rows = np.arange(start, min(start + step, factors))
        # The points are (factor, moved factor, end, base).
        points = np.tile(bases[:, None, None], (1, rows.size, 2, 1))
        points[rows, rows - start] = np.stack([whole.lower[rows], whole.upper[rows]], axis=1)
        margins = program.at(points.reshape(factors, -1)).reshape(atoms, *points.shape[1:])
        signs = np.nan_to_num(np.sign(margins[:, :, 1] - margins[:, :, 0]))
        directions[rows] = np.sign(signs @ _BASE_WEIGHTS[: bases.shape[1]]).T
    return directions
