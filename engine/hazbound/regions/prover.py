"""This module proves what holds in all the windows of a box of centres, in one model.

An outcome is ruled out if it is impossible in the box widened by Δf. It is present if it occurs in every window. To
show that, the prover takes a target, and proves the outcome at the point of each window that is nearest to the target.

Here `lower` and `upper` are corners of boxes of centres: (axis, box). `least` and `most` are corners of boxes of
inputs: (factor, box).
"""

from __future__ import annotations

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.regions.box_search import BoxSearch
from hazbound.regions.centred import CentredForm
from hazbound.regions.knowledge import Knowledge
from hazbound.regions.space import Layer
from hazbound.regions.targets import Targets, step_deeper
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import UNDETERMINED, sole_outcome

_MOST_FACTORS_TO_IMPROVE = 16
"""Improving a target takes one pass for each factor, so it is not done in a model with more factors than this."""


class Prover:
    """A prover examines boxes of centres in one layer of a space, and pays for that from its budget."""

    def __init__(self, layer: Layer, budget: Budget) -> None:
        self.layer = layer
        self.budget = budget
        self._decision = layer.decision
        self._is_exact = layer.is_exact
        self.search = BoxSearch(layer.decision)
        self._centred = CentredForm(layer.decision)
        self._targets = Targets(layer.first_targets())

    def unexamined(self) -> Knowledge:
        """Return the knowledge of one box that has not been examined."""
        shape = len(self._decision.outcomes), 1
        first_targets = np.arange(shape[0], dtype=np.int32).reshape(shape)
        return Knowledge(np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool), first_targets)

    def examine(self, lower: FloatArray, upper: FloatArray, known: Knowledge) -> None:
        """Add to what is known of some boxes of centres."""
        model, searchable = self.layer.model, self.layer.searchable
        if not (searchable or model.rules_out or self._is_exact):
            # No search follows, so a model that only witnesses needs nothing but its targets.
            self._try_targets(lower, upper, known, known.in_doubt)
            return
        least, most = self.layer.widened(lower, upper)
        truths = self._truths(least, most, small=self._is_exact)
        np.logical_and(known.possible, self._decision.possible_given(truths), out=known.possible)
        if self._is_exact or not (searchable or model.witnesses):
            # Exact windows need no targets. An envelope needs them only to start a search.
            return
        missed = self._try_targets(lower, upper, known, known.in_doubt) & known.in_doubt
        if missed.any() and self.budget.left and searchable:
            # Either the target is a poor one or plain intervals are too wide, and a search tells which.
            retargeted = self._search_missed(least, most, truths, known, missed)
            self._try_targets(lower, upper, known, retargeted)

    @np.errstate(all="ignore")
    def doubt_by_axis(self, lower: FloatArray, upper: FloatArray, known: Knowledge, turn: int) -> FloatArray:
        """Return for each (axis, box) the share of the doubt that would go if the box had no width along that axis.

        The doubt is the width of the undecided margins. Where several outcomes are in doubt, `turn` picks one.
        """
        in_doubt = known.in_doubt
        count = np.maximum(in_doubt.sum(axis=0), 1)
        outcome = (in_doubt.cumsum(axis=0) > turn % count).argmax(axis=0)
        if self._is_exact:
            least, most = self.layer.widened(lower, upper)
        else:
            targets = self._targets[known.target[outcome, np.arange(outcome.size)]]
            least, most = self.layer.nearest(lower, upper, targets)
        margins = self._margins(least, most)
        width = margins[:, 1] - margins[:, 0]
        must_hold, may_hold = margins[:, 0] > 0, margins[:, 1] > 0
        matters = may_hold & ~must_hold
        if len(self._decision.outcomes) > 2 or (matters.sum(axis=0) > 1).any():
            # An undecided comparison matters only if it can change the chosen outcome.
            logic = self._decision.logic.run(must_hold.astype(float), may_hold.astype(float))
            matters &= logic.slopes(outcome).any(axis=1)
        doubt = np.zeros(lower.shape)
        for axis, rows in enumerate(self.layer.rows):
            if rows and matters.any():
                low, high = least.copy(), most.copy()
                low[rows] = high[rows] = (least[rows] + most[rows]) / 2
                narrowed = self._margins(low, high)
                gain = 1 - (narrowed[:, 1] - narrowed[:, 0]) / width
                doubt[axis] = np.where(matters & (gain > 0), gain, 0).sum(axis=0)
        return doubt

    def improve_targets(self, lower: FloatArray, upper: FloatArray, known: Knowledge) -> None:
        """Move the targets of undecided boxes deeper into their outcomes.

        This starts only after a search has been needed, which shows that the first targets are not always good enough.
        """
        outcome, box = np.nonzero(known.in_doubt)
        if not (self.search.boxes_searched and box.size and len(self._decision.factors) <= _MOST_FACTORS_TO_IMPROVE):
            return
        lower, upper = lower[:, box], upper[:, box]
        targets = self._targets[known.target[outcome, box]]
        truths = self._truths(*self.layer.nearest(lower, upper, targets), small=False)
        # For each undecided atom, this is positive if the outcome needs it to hold, and negative if to fail.
        needs = np.sign(self._decision.logic.run(truths[:, 0], truths[:, 1]).slopes(outcome)).sum(axis=1)
        needs *= truths[:, 0] < truths[:, 1]
        # A step can follow only one margin, so it is taken where a single atom is in the way.
        (chosen,) = np.nonzero((needs != 0).sum(axis=0) == 1)
        if not chosen.size:
            return
        atom = (needs[:, chosen] != 0).argmax(axis=0)
        centres = (lower[:, chosen] + upper[:, chosen]) / 2
        least, most = self.layer.widened(centres, centres)
        windows = Boxes(least, most, np.clip(targets[:, chosen], least, most))
        points, is_better = step_deeper(self._decision, windows, atom, np.sign(needs[atom, chosen]), self.budget)
        # A point on a face of this window stands for the same face of every window.
        whole = self.layer.rest
        points = np.where(points == most, whole.upper, np.where(points == least, whole.lower, points))
        improved = chosen[is_better]
        known.target[outcome[improved], box[improved]] = self._targets.add(points[:, is_better])

    def _try_targets(self, lower: FloatArray, upper: FloatArray, known: Knowledge, wanted: BoolArray) -> BoolArray:
        """Record the outcomes that the targets of each `wanted` (outcome, box) prove to be present.

        Return the wanted pairs in which the target misses: the outcome is impossible at its nearest points.
        """
        outcome, box = np.nonzero(wanted)
        missed = np.zeros(wanted.shape, dtype=bool)
        if box.size:
            targets = self._targets[known.target[outcome, box]]
            least, most = self.layer.nearest(lower[:, box], upper[:, box], targets)
            possible = self._decision.possible_given(self._truths(least, most, small=True))
            proved = sole_outcome(possible)
            is_proved = proved != UNDETERMINED
            known.present[proved[is_proved], box[is_proved]] = True
            missed[outcome, box] = ~possible[outcome, np.arange(box.size)]
        return missed

    def _search_missed(
        self, least: FloatArray, most: FloatArray, truths: FloatArray, known: Knowledge, missed: BoolArray
    ) -> BoolArray:
        """Search the widened boxes for each `missed` (outcome, box). Return the pairs that get a witness as target."""
        (boxes,) = np.nonzero(missed.any(axis=0))
        wanted, least, most = missed[:, boxes], least[:, boxes], most[:, boxes]
        anchors = self._targets[known.target[wanted.argmax(axis=0), boxes]]
        widened = Boxes(least, most, np.clip(anchors, least, most))
        findings = self.search.ask(widened, truths[:, :, boxes], wanted, self.budget)
        known.possible[:, boxes] &= findings.possible | ~wanted
        outcome, column = np.nonzero(findings.witnessed & wanted)
        known.target[outcome, boxes[column]] = self._targets.add(findings.points[outcome, column].T)
        retargeted = np.zeros(missed.shape, dtype=bool)
        retargeted[outcome, boxes[column]] = True
        return retargeted

    def _truths(self, least: FloatArray, most: FloatArray, *, small: bool) -> FloatArray:
        """Bound the truth of the atoms, as (atom, end, box). `small` boxes are no wider than their boxes of centres."""
        truths = self.layer.enclose(self._decision.truths, least, most, self.budget)
        if small and self.layer.searchable:
            self._centred.sharpen(truths, least, most, self.budget)
        return truths

    def _margins(self, least: FloatArray, most: FloatArray) -> FloatArray:
        """Bound the margins of the atoms, as (atom, end, box)."""
        return self.layer.enclose(self._decision.margins, least, most, self.budget)
