"""This module measures how much of the space each region takes: proved bounds, and an estimate between them."""

import math
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.regions.knowledge import QUESTIONABLE, LabelArray
from hazbound.regions.paving import Paving

CONFIDENCE = 0.99
_REPLICATES = 8
"""So many independent sequences of points are drawn. Their scatter gives the error of the estimate."""
_STUDENT_T = 3.4995
"""This is Student's t for that confidence and seven degrees of freedom."""
_PLANNED_WORK = 60_000_000
"""The number of points is chosen to take this much work."""
_MOST_WORK = 4 * _PLANNED_WORK
_PASSES_PER_POINT = 6


@dataclass(frozen=True)
class Shares:
    """Each array has one entry for each outcome of the space, and a last one for the questionable region."""

    lower: FloatArray
    upper: FloatArray
    estimate: FloatArray
    error: FloatArray
    samples: int


def shares_of(paving: Paving, samples: int, seed: int) -> Shares:
    """Measure the regions of a paving. The estimate takes up to so many `samples`, all in its undecided boxes."""
    regions = len(paving.space.outcomes) + 1
    proved = np.zeros(regions)
    for cells, labels in paving.decided:
        proved += np.bincount(_region_of(labels, regions), cells.volumes, regions)
    volumes = paving.undecided.cells.volumes
    if not volumes.size:
        return Shares(proved, proved, proved, np.zeros(regions), 0)

    room = _room_to_grow(paving, volumes)
    per_replicate = max(1, min(samples, _affordable_points(paving)) // _REPLICATES)
    labels, unproved = _sample(paving, volumes, per_replicate, seed)
    by_replicate = _region_of(labels, regions).reshape(_REPLICATES, -1)
    counts = np.array([np.bincount(row, minlength=regions) for row in by_replicate])
    scatter = _STUDENT_T * (counts / per_replicate).std(axis=0, ddof=1) / math.sqrt(_REPLICATES)
    # Replicates that all miss a small region agree, so the error is never less than what all the points could miss.
    could_be_missed = -math.log(1 - CONFIDENCE) / labels.size
    relative_error = np.maximum(scatter, could_be_missed) + unproved / labels.size
    sampled = np.minimum(counts.mean(axis=0) / per_replicate * volumes.sum(), room)
    error = np.minimum(relative_error * volumes.sum(), np.maximum(sampled, room - sampled))
    return Shares(proved, proved + room, proved + sampled, error, labels.size)


def _region_of(labels: LabelArray, regions: int) -> LabelArray:
    """Return the entry of `Shares` that each label counts toward."""
    return np.where(labels == QUESTIONABLE, regions - 1, labels)


def _room_to_grow(paving: Paving, volumes: FloatArray) -> FloatArray:
    """Return for each region the volume of the undecided boxes that may belong to it."""
    known = paving.undecided.known
    # A box may still be certain of an outcome only if no other outcome is present in it.
    may_be_certain = known.possible & (known.present.sum(axis=0) == known.present)
    questionable = 0 if paving.space.is_exact else volumes.sum()
    return np.array([*(volumes[boxes].sum() for boxes in may_be_certain), questionable])


def _affordable_points(paving: Paving) -> int:
    search_cost = 2 * paving.prover.search_work / paving.examined
    return int(_PLANNED_WORK / (_PASSES_PER_POINT * paving.space.box_cost + search_cost))


def _sample(paving: Paving, volumes: FloatArray, per_replicate: int, seed: int) -> tuple[LabelArray, int]:
    """Label quasi-random points in the undecided boxes. Also return how many of the labels are unproved."""
    points = _quasi_random(len(paving.space.axes) + 1, per_replicate, seed)
    # The first coordinate picks a box by its volume, and the others give the place within that box.
    running_volume = np.cumsum(volumes)
    picked = np.searchsorted(running_volume, points[0] * running_volume[-1], "right")
    boxes = paving.undecided[np.minimum(picked, volumes.size - 1)]
    lower, upper = boxes.cells.positions
    paving.prover.renew_budget(_MOST_WORK)
    return paving.label_points(lower + points[1:] * (upper - lower), boxes.known)


def _quasi_random(dimensions: int, per_replicate: int, seed: int) -> FloatArray:
    """Return points of the unit cube as (dimension, point), one replicate after another.

    Each replicate is a randomly shifted Kronecker sequence of the generalised golden ratio. SciPy's Sobol' points
    would be as good, but importing them takes longer than a whole paving.
    """
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = ratio ** -np.arange(1.0, dimensions + 1)
    shifts = np.random.default_rng(seed).random((dimensions, _REPLICATES, 1))
    return np.asarray((shifts + steps[:, None, None] * np.arange(per_replicate)).reshape(dimensions, -1) % 1)
