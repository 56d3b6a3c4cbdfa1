"""How much of the space each region takes: proved bounds from the paving, and an estimate between them."""

import math
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.regions.joint import JointKnowledge
from hazbound.regions.paving import Paving
from hazbound.regions.windows import QUESTIONABLE, UNDECIDED
from hazbound.solver.budget import Budget

REPLICATES = 8
CONFIDENCE = 0.99
_STUDENT = 3.4995
"""Student's t for that confidence and seven degrees of freedom."""
_SAMPLING_WORK = 60_000_000
_PASSES_A_POINT = 6


@dataclass(frozen=True)
class Shares:
    """One entry for each outcome of the space, and a last one for the questionable region."""

    lower: Array
    upper: Array
    estimate: Array
    error: Array
    samples: int


def shares_of(paving: Paving, samples: int, seed: int) -> Shares:
    count = len(paving.space.outcomes) + 1
    lower = np.zeros(count)
    for cells, labels in paving.decided:
        lower += np.bincount(_entry(labels, count), cells.volumes, count)
    volumes, known = paving.undecided.cells.volumes, paving.undecided.known
    # A box may yet be certain of an outcome only if no other one is present in it.
    may_be = known.possible & (known.present.sum(axis=0) == known.present)
    spare = np.array([*(volumes[row].sum() for row in may_be), 0 if paving.space.is_exact else volumes.sum()])
    if not volumes.size:
        return Shares(lower, lower, lower, np.zeros(count), 0)

    searching = 2 * paving.prover.search_work / paving.examined
    affordable = int(_SAMPLING_WORK / (_PASSES_A_POINT * paving.space.box_cost + searching))
    each = max(1, min(samples, affordable) // REPLICATES)
    labels, unsettled = _sample(paving, volumes, each, seed)
    tallies = np.array([np.bincount(row, minlength=count) for row in _entry(labels, count).reshape(REPLICATES, -1)])
    scatter = _STUDENT * (tallies / each).std(axis=0, ddof=1) / math.sqrt(REPLICATES)
    # Replicates that all miss a small region agree, so the error is never less than what all the points could miss.
    doubt = np.maximum(scatter, -math.log(1 - CONFIDENCE) / labels.size) + unsettled / labels.size
    found = np.minimum(tallies.mean(axis=0) / each * volumes.sum(), spare)
    error = np.minimum(doubt * volumes.sum(), np.maximum(found, spare - found))
    return Shares(lower, lower + spare, lower + found, error, labels.size)


def likeliest(paving: Paving, positions: Array, known: JointKnowledge) -> tuple[Array, int]:
    """The labels of single centres, and how many of them are unproved guesses from the nominal inputs."""
    labels = paving.labels_at(positions, known)
    (open_,) = np.nonzero(labels == UNDECIDED)
    for start in range(0, open_.size, paving.chunk):
        at = open_[start : start + paving.chunk]
        nominal = paving.space.nominal.nominal_outcomes(paving.space.values(positions[:, at]))
        others = known.present[:, at].sum(axis=0) - known.present[nominal, at]
        labels[at] = np.where(others > 0, QUESTIONABLE, nominal)
    return labels, open_.size


def _entry(labels: Array, count: int) -> Array:
    return np.where(labels == QUESTIONABLE, count - 1, labels)


def _quasi_random(dimensions: int, count: int, seed: int) -> Array:
    """Randomly shifted copies of the Kronecker sequence of the generalised golden ratio, one after another.

    SciPy's Sobol' points would do as well, but importing them takes longer than a whole paving.
    """
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = ratio ** -np.arange(1.0, dimensions + 1)
    shifts = np.random.default_rng(seed).random((dimensions, REPLICATES, 1))
    return np.asarray((shifts + steps[:, None, None] * np.arange(count)).reshape(dimensions, -1) % 1)


def _sample(paving: Paving, volumes: Array, each: int, seed: int) -> tuple[Array, int]:
    """Quasi-random points in the undecided boxes only: the first coordinate picks a box by its volume."""
    points = _quasi_random(len(paving.space.axes) + 1, each, seed)
    reach = np.cumsum(volumes)
    chosen = paving.undecided[np.minimum(np.searchsorted(reach, points[0] * reach[-1], "right"), volumes.size - 1)]
    lower, upper = chosen.cells.positions
    paving.prover.meter = Budget(4 * _SAMPLING_WORK)
    return likeliest(paving, lower + points[1:] * (upper - lower), chosen.known)
