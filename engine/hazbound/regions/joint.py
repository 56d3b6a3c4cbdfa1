"""What can be proved of boxes of centres over all the models that cover a case's open values.

An outcome is possible if some model allows it. It is present if it is present in a model that is no envelope.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.regions.space import Space
from hazbound.regions.windows import UNDECIDED, Knowledge, Prover, labels_of
from hazbound.solver.budget import Budget


@dataclass(frozen=True)
class JointKnowledge:
    """What is known for each outcome of the space (row) and each box (column), and in each model on its own."""

    possible: Array
    present: Array
    parts: Sequence[Knowledge]

    def __getitem__(self, at: Array | slice) -> JointKnowledge:
        return JointKnowledge(self.possible[:, at], self.present[:, at], [part[at] for part in self.parts])

    @property
    def labels(self) -> Array:
        return labels_of(self.possible, self.present)

    @staticmethod
    def joined(batches: Sequence[JointKnowledge]) -> JointKnowledge:
        parts = [Knowledge.joined(own) for own in zip(*(batch.parts for batch in batches), strict=True)]
        return JointKnowledge(np.hstack([b.possible for b in batches]), np.hstack([b.present for b in batches]), parts)


class JointProver:
    """One prover for each model of a space. They share one budget of work."""

    def __init__(self, space: Space, meter: Budget) -> None:
        self._space, self._meter = space, meter
        self._provers = [Prover(layer, meter) for layer in space.layers]
        self._rows = [list(map(space.outcomes.index, layer.decision.outcomes)) for layer in space.layers]

    @property
    def meter(self) -> Budget:
        return self._meter

    @meter.setter
    def meter(self, meter: Budget) -> None:
        self._meter = meter
        for prover in self._provers:
            prover.meter = meter

    @property
    def search_work(self) -> int:
        """The work that the searches have taken so far."""
        return sum(prover.inquiry.work for prover in self._provers)

    def ignorance(self) -> JointKnowledge:
        """Return the knowledge of one box that has not been examined."""
        possible = np.ones((len(self._space.outcomes), 1), dtype=bool)
        return JointKnowledge(possible, ~possible, [prover.ignorance() for prover in self._provers])

    def examine(self, lower: Array, upper: Array, known: JointKnowledge) -> None:
        """Add to what is known of some boxes of centres."""
        models = list(zip(self._provers, self._rows, known.parts, strict=True))
        possible = np.zeros(known.possible.shape, dtype=bool)
        for prover, rows, part in models:
            if prover.space.model.rules_out:
                _examine_part(prover, rows, part, (lower, upper), known)
                possible[rows] |= part.possible
        known.possible[:] = possible
        for prover, rows, part in models:
            if not prover.space.model.rules_out:
                part.possible[:] &= possible[rows]
                _examine_part(prover, rows, part, (lower, upper), known)

    def aim(self, lower: Array, upper: Array, known: JointKnowledge) -> None:
        """Improve the targets of undecided boxes."""
        for prover, part in zip(self._provers, known.parts, strict=True):
            prover.aim(lower, upper, part)

    def blame(self, lower: Array, upper: Array, known: JointKnowledge, turn: int) -> Array:
        """Return for each axis and box how much of the doubt its width causes, summed over the models in doubt."""
        blame = np.zeros(lower.shape)
        for prover, part in zip(self._provers, known.parts, strict=True):
            at = _undecided_in(part, known)
            if (own := part[at]).possible.shape[1]:
                blame[:, at] += prover.blame(lower[:, at], upper[:, at], own, turn)
        return blame


def _examine_part(
    prover: Prover, rows: list[int], part: Knowledge, centres: tuple[Array, Array], known: JointKnowledge
) -> None:
    """Examine the boxes in one model, whose outcomes are these `rows` of the space's, and share what is present."""
    part.present[:] |= known.present[rows]
    at = _undecided_in(part, known)
    own = part[at]
    if own.possible.shape[1]:
        prover.examine(centres[0][:, at], centres[1][:, at], own)
        part.possible[:, at], part.present[:, at], part.target[:, at] = own.possible, own.present, own.target
    if prover.space.model.witnesses:
        known.present[rows] |= part.present | (part.possible & (part.possible.sum(axis=0) == 1))


def _undecided_in(part: Knowledge, known: JointKnowledge) -> Array | slice:
    """Select the boxes in which a model may still add something. A lone model is only ever given such boxes."""
    if len(known.parts) == 1:
        return slice(None)
    return np.flatnonzero((part.labels == UNDECIDED) & (known.labels == UNDECIDED))
