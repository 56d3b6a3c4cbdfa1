"""What can be proved of all the windows of a box of centres.

An outcome is ruled out if it is impossible in the box widened by Δf. It is present if every window holds it: that is
shown with a target, a point of the inputs, by proving the outcome at each window's nearest point to the target.
One possible outcome makes a box certain, and two present ones make it questionable.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.graph.program import Program
from hazbound.regions.box_search import BoxSearch
from hazbound.regions.centred import CentredForm
from hazbound.regions.corners import likely_corners
from hazbound.regions.polish import MOST_FACTORS, polished
from hazbound.regions.space import Layer
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import UNDETERMINED, sole_outcome

UNDECIDED, QUESTIONABLE = UNDETERMINED, -2
"""The labels of boxes, beside the indices of the decision's outcomes."""


def labels_of(possible: Array, present: Array) -> Array:
    """Label each box (column) from the outcomes (rows) that are possible in it, and present in all its windows."""
    return np.where(present.sum(axis=0) > 1, QUESTIONABLE, sole_outcome(possible)).astype(np.int16)


@dataclass(frozen=True)
class Knowledge:
    """For each outcome (row) and box (column). What holds of a box holds of its parts."""

    possible: Array
    present: Array
    target: Array
    """A column of the prover's targets."""

    def __getitem__(self, at: Array | slice) -> Knowledge:
        return Knowledge(self.possible[:, at], self.present[:, at], self.target[:, at])

    @property
    def labels(self) -> Array:
        return labels_of(self.possible, self.present)

    @staticmethod
    def joined(batches: Sequence[Knowledge]) -> Knowledge:
        names = ("possible", "present", "target")
        return Knowledge(*(np.hstack([getattr(batch, name) for batch in batches]) for name in names))

    @property
    def open(self) -> Array:
        """The outcomes that are still worth a look."""
        return np.asarray(self.possible & ~self.present & (self.labels == UNDECIDED))


class Prover:
    def __init__(self, space: Layer, meter: Budget) -> None:
        self.space, self.meter = space, meter
        self._decision, self._exact = space.decision, space.is_exact
        self.inquiry, self._centred = BoxSearch(space.decision), CentredForm(space.decision)
        self._stored = len(self._decision.outcomes)
        self._targets = np.repeat(space.rest.anchor, self._stored, axis=1) if space.corners is None else space.corners
        if space.corners is None and not self._exact:
            self._targets = (
                likely_corners(self._decision, space.rest)
                if space.solver is None
                else np.column_stack([space.solver.corner(outcome) for outcome in self._decision.outcomes])
            )

    def ignorance(self) -> Knowledge:
        """Of one box."""
        rows = np.arange(len(self._decision.outcomes), dtype=np.int32)[:, None]
        return Knowledge(rows >= 0, rows < 0, rows)

    def examine(self, lower: Array, upper: Array, known: Knowledge) -> None:
        """Add to what is known of some boxes of centres."""
        model, is_plain = self.space.model, not self.space.searchable
        if is_plain and not (model.rules_out or self._exact):
            # Where no search follows, a model that only witnesses needs only its targets, and an envelope needs none.
            self._try_targets(lower, upper, known, known.open)
            return
        least, most = self.space.widened(lower, upper)
        truths = self._truths(least, most, small=self._exact)
        np.logical_and(known.possible, self._decision.possible_given(truths), out=known.possible)
        if self._exact or (is_plain and not model.witnesses):
            return
        stuck = self._try_targets(lower, upper, known, known.open) & known.open
        (boxes,) = np.nonzero(stuck.any(axis=0))
        if not boxes.size or not self.meter.left or not self.space.searchable:
            return
        # Either the target is a poor one or plain intervals are too wide, and a search tells which.
        stuck = stuck[:, boxes]
        anchors = self._targets[:, known.target[stuck.argmax(axis=0), boxes]]
        windows = Boxes(least[:, boxes], most[:, boxes], np.clip(anchors, least[:, boxes], most[:, boxes]))
        findings = self.inquiry.ask(windows, truths[:, :, boxes], stuck, self.meter)
        known.possible[:, boxes] &= findings.possible | ~stuck
        outcome, column = np.nonzero(findings.witnessed & stuck)
        known.target[outcome, boxes[column]] = self._store(findings.points[outcome, column].T)
        fresh = np.zeros(known.possible.shape, dtype=bool)
        fresh[outcome, boxes[column]] = True
        self._try_targets(lower, upper, known, fresh)

    @np.errstate(all="ignore")
    def blame(self, lower: Array, upper: Array, known: Knowledge, turn: int) -> Array:
        """For each axis and undecided box, the share of the doubt that goes if the box has no width that way.

        Where several outcomes are open, `turn` takes each in turn.
        """
        open_ = known.open
        count = np.maximum(open_.sum(axis=0), 1)
        outcome = (open_.cumsum(axis=0) > turn % count).argmax(axis=0)
        if self._exact:
            least, most = self.space.widened(lower, upper)
        else:
            targets = self._targets[:, known.target[outcome, np.arange(outcome.size)]]
            least, most = self.space.nearest(lower, upper, targets)
        margins = self._margins(least, most)
        width, must, may = margins[:, 1] - margins[:, 0], margins[:, 0] > 0, margins[:, 1] > 0
        matters = may & ~must
        if len(self._decision.outcomes) > 2 or (matters.sum(axis=0) > 1).any():
            matters &= self._decision.logic.run(must.astype(float), may.astype(float)).slopes(outcome).any(axis=1)
        blame = np.zeros(lower.shape)
        for index, rows in enumerate(self.space.rows):
            if rows and matters.any():
                low, high = least.copy(), most.copy()
                low[rows] = high[rows] = (least[rows] + most[rows]) / 2
                narrowed = self._margins(low, high)
                gain = 1 - (narrowed[:, 1] - narrowed[:, 0]) / width
                blame[index] = np.where(matters & (gain > 0), gain, 0).sum(axis=0)
        return blame

    def aim(self, lower: Array, upper: Array, known: Knowledge) -> None:
        """Improve the targets of undecided boxes, once a search has shown that the first guess will not always do."""
        outcome, box = np.nonzero(known.open)
        if not (self.inquiry.asked and box.size and len(self._decision.factors) <= MOST_FACTORS):
            return
        lower, upper, targets = lower[:, box], upper[:, box], self._targets[:, known.target[outcome, box]]
        truths = self._truths(*self.space.nearest(lower, upper, targets), small=False)
        pull = np.sign(self._decision.logic.run(truths[:, 0], truths[:, 1]).slopes(outcome)).sum(axis=1)
        pull *= truths[:, 0] < truths[:, 1]
        (at,) = np.nonzero((pull != 0).sum(axis=0) == 1)
        if not at.size:
            return
        atom, centres = (pull[:, at] != 0).argmax(axis=0), (lower[:, at] + upper[:, at]) / 2
        least, most = self.space.widened(centres, centres)
        windows = Boxes(least, most, np.clip(targets[:, at], least, most))
        points, better = polished(self._decision, windows, atom, np.sign(pull[atom, at]), self.meter)
        # A point on a window's face stands for that face of every window.
        whole = self.space.rest
        points = np.where(points == most, whole.upper, np.where(points == least, whole.lower, points))
        known.target[outcome[at[better]], box[at[better]]] = self._store(points[:, better])

    def _truths(self, least: Array, most: Array, *, small: bool) -> Array:
        """`small` boxes are no wider than the box of centres."""
        truths = self._paid(self._decision.truths, least, most)
        if small and self.space.searchable:
            self._centred.sharpen(truths, least, most, self.meter)
        return truths

    def _margins(self, least: Array, most: Array) -> Array:
        return self._paid(self._decision.margins, least, most)

    def _paid(self, program: Program, least: Array, most: Array) -> Array:
        """The program's bounds. What a model's own searches cost is known only afterwards."""
        if (solver := self.space.solver) is None:
            self.meter.spend(program, least.shape[1])
            return program.enclose(least, most)
        before, bounds = solver.work_done(), program.enclose(least, most)
        self.meter.spend(program, 1 + (solver.work_done() - before) // max(program.cost, 1))
        return bounds

    def _try_targets(self, lower: Array, upper: Array, known: Knowledge, wanted: Array) -> Array:
        """Note what the targets prove to be present. Returns the wanted outcomes that they cannot give."""
        outcome, box = np.nonzero(wanted)
        missed = np.zeros(wanted.shape, dtype=bool)
        if box.size:
            nearest = self.space.nearest(lower[:, box], upper[:, box], self._targets[:, known.target[outcome, box]])
            possible = self._decision.possible_given(self._truths(*nearest, small=True))
            sole = sole_outcome(possible)
            known.present[sole[sole != UNDETERMINED], box[sole != UNDETERMINED]] = True
            missed[outcome, box] = ~possible[outcome, np.arange(box.size)]
        return missed

    def _store(self, points: Array) -> Array:
        start, self._stored = self._stored, self._stored + points.shape[1]
        if self._stored > self._targets.shape[1]:
            self._targets = np.hstack([self._targets[:, :start], np.empty((len(points), self._stored))])
        self._targets[:, start : self._stored] = points
        return np.arange(start, self._stored)
