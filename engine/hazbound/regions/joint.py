"""This module proves what holds in boxes of centres over all the models that cover a case's open values.

An outcome is possible if some model allows it. It is present if it is present in a model that is not an envelope.
The corners `lower` and `upper` are (axis, box).
"""

from __future__ import annotations

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.regions.knowledge import UNDECIDED, JointKnowledge, Knowledge, Selection
from hazbound.regions.prover import Prover
from hazbound.regions.space import Space
from hazbound.solver.budget import Budget


class JointProver:
    """A joint prover has one prover for each model of a space. They share one budget."""

    def __init__(self, space: Space, budget: Budget) -> None:
        self._space = space
        self._budget = budget
        self._provers = [Prover(layer, budget) for layer in space.layers]
        self._rows = [[space.outcomes.index(name) for name in layer.decision.outcomes] for layer in space.layers]
        """For each model, these are the rows of its outcomes among those of the space."""

    @property
    def budget(self) -> Budget:
        return self._budget

    def renew_budget(self, work: int) -> None:
        """Replace what is left of the budget by this much work."""
        self._budget = Budget(work)
        for prover in self._provers:
            prover.budget = self._budget

    @property
    def search_work(self) -> int:
        """Return the work that the searches have taken so far."""
        return sum(prover.search.work_done for prover in self._provers)

    def unexamined(self) -> JointKnowledge:
        """Return the knowledge of one box that has not been examined."""
        possible = np.ones((len(self._space.outcomes), 1), dtype=bool)
        return JointKnowledge(possible, ~possible, [prover.unexamined() for prover in self._provers])

    def examine(self, lower: FloatArray, upper: FloatArray, known: JointKnowledge) -> None:
        """Add to what is known of some boxes of centres."""
        models = list(zip(self._provers, self._rows, known.parts, strict=True))
        possible = np.zeros(known.possible.shape, dtype=bool)
        for prover, rows, part in models:
            if prover.layer.model.rules_out:
                _examine_part(prover, rows, part, lower, upper, known)
                possible[rows] |= part.possible
        known.possible[:] = possible
        # The models that only witness come last, so that they look for no outcome that is ruled out.
        for prover, rows, part in models:
            if not prover.layer.model.rules_out:
                part.possible[:] &= possible[rows]
                _examine_part(prover, rows, part, lower, upper, known)

    def improve_targets(self, lower: FloatArray, upper: FloatArray, known: JointKnowledge) -> None:
        """Move the targets of undecided boxes deeper into their outcomes."""
        for prover, part in zip(self._provers, known.parts, strict=True):
            prover.improve_targets(lower, upper, part)

    def doubt_by_axis(self, lower: FloatArray, upper: FloatArray, known: JointKnowledge, turn: int) -> FloatArray:
        """Return for each (axis, box) how much doubt the box's width causes, summed over the models."""
        doubt = np.zeros(lower.shape)
        for prover, part in zip(self._provers, known.parts, strict=True):
            at = _undecided_in(part, known)
            undecided = part[at]
            if len(undecided):
                doubt[:, at] += prover.doubt_by_axis(lower[:, at], upper[:, at], undecided, turn)
        return doubt


def _examine_part(
    prover: Prover, rows: list[int], part: Knowledge, lower: FloatArray, upper: FloatArray, known: JointKnowledge
) -> None:
    """Examine the boxes in one model, whose outcomes are these `rows` of the space's, and share what is present."""
    part.present[:] |= known.present[rows]
    at = _undecided_in(part, known)
    undecided = part[at]
    if len(undecided):
        prover.examine(lower[:, at], upper[:, at], undecided)
        part.possible[:, at] = undecided.possible
        part.present[:, at] = undecided.present
        part.target[:, at] = undecided.target
    if prover.layer.model.witnesses:
        is_only_outcome = part.possible & (part.possible.sum(axis=0) == 1)
        known.present[rows] |= part.present | is_only_outcome


def _undecided_in(part: Knowledge, known: JointKnowledge) -> Selection:
    """Select the boxes in which a model may still add something. A single model is only ever given such boxes."""
    if len(known.parts) == 1:
        return slice(None)
    return np.flatnonzero((part.labels == UNDECIDED) & (known.labels == UNDECIDED))
