"""This module searches inside the boxes that plain intervals leave undecided."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.regions.sums import SumComparison, sum_side
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision
from hazbound.solver.outcomes import SearchState, search

_SEARCH_COST = 4
"""One step of a search costs so many plain enclosures."""
_STEPS_PER_BOX = 4000
_STEPS_PER_BOX_OF_SUMS = 16
"""If every comparison is a sum, it has been bounded term by term, and a search seldom adds to that."""
_LONGEST_SEARCHED_SUM = 300
"""If such sums have more operations than this, they are not searched at all."""
_OVERHEAD_PER_OPERATION = 10_000


class _SumTolerance(NamedTuple):
    """The bound of a sum may be too wide by the larger of these two shares."""

    of_limit: float
    of_gap: float
    """The gap lies between the limit and the sum at the most adverse point that is known."""


_SUM_TOLERANCES = (_SumTolerance(0.02, 0.9), _SumTolerance(0.002, 0.6), _SumTolerance(0.002, 0.0))
"""These are tried in turn, so that a box far from the limit takes little work."""


class BoxSearch:
    """This witnesses outcomes or rules them out in many boxes. It bounds sums term by term, and then searches."""

    def __init__(self, decision: Decision) -> None:
        self._decision = decision
        self.boxes_searched = 0
        self.work_done = 0

    @cached_property
    def _sums(self) -> dict[int, SumComparison]:
        """Return the comparisons that have a sum on one side, by the rows of their atoms."""
        sums = {}
        for row, atom in enumerate(self._decision.atoms):
            side = sum_side(atom)
            if side is not None:
                sums[row] = SumComparison(atom, side, self._decision.factors)
        return sums

    def ask(
        self, boxes: Boxes, truths: FloatArray, wanted: BoolArray, budget: Budget, enough: int | None = None
    ) -> SearchState:
        """Witness or rule out each `wanted` (outcome, box). The outcomes that are not wanted count as witnessed.

        `truths` is (atom, end, box), and is narrowed in place. A box is left once `enough` outcomes have witnesses.
        """
        decision, work_before = self._decision, budget.left
        state = SearchState(decision, len(boxes))
        state.witnessed[:] = ~wanted
        for row in self._sums:
            own_anchors = replace(boxes, anchor=boxes.anchor.copy())
            for tolerance in _SUM_TOLERANCES:
                self._bound_sum(row, own_anchors, truths, state, tolerance, budget)
        only_sums, program = len(self._sums) == len(decision.atoms), decision.margins
        if only_sums and program.length > _LONGEST_SEARCHED_SUM:
            state.possible |= decision.possible_given(truths)
        else:
            steps = _STEPS_PER_BOX_OF_SUMS if only_sums else _STEPS_PER_BOX
            work = 2 * steps * len(boxes) * program.cost + _OVERHEAD_PER_OPERATION * program.length
            search(decision, boxes, truths, state, _search_budget(budget, work), enough)
        self.boxes_searched += len(boxes)
        self.work_done += work_before - budget.left
        return state

    def _bound_sum(
        self, row: int, boxes: Boxes, truths: FloatArray, state: SearchState, tolerance: _SumTolerance, budget: Budget
    ) -> None:
        """Bound the sum of atom `row` on the side that each outcome in doubt needs.

        This narrows `truths`, moves the anchors of `boxes` to the extremes, and tries those points as witnesses.
        """
        decision = self._decision
        atom_is_undecided = truths[row, 0] < truths[row, 1]
        outcome, box = np.nonzero(decision.possible_given(truths) & ~state.witnessed & atom_is_undecided)
        if not box.size or not budget.left:
            return
        least_slope, most_slope = decision.logic.run(truths[:, 0, box], truths[:, 1, box]).slopes(outcome)[row]
        # Row 0 marks the boxes in which an outcome needs the atom to hold, and row 1 those that need it to fail.
        needed = np.zeros((2, len(boxes)), dtype=bool)
        needed[0, box[most_slope > 0]] = True
        needed[1, box[least_slope < 0]] = True
        side, box = np.nonzero(needed)
        if not box.size:
            return
        sense = np.where(side == 0, 1, -1)
        gap = -sense * decision.margins.at(boxes.anchor[:, box])[row]
        most, points = self._sums[row].upper_bound(
            boxes[box], sense, tolerance.of_limit, tolerance.of_gap * gap, _search_budget(budget, budget.left)
        )
        boxes.anchor[:, box] = points
        never_holds = (sense > 0) & (most <= 0)
        always_holds = (sense < 0) & (most < 0)
        truths[row, 1, box[never_holds]] = 0
        truths[row, 0, box[always_holds]] = 1
        budget.spend(decision.truths, box.size)
        state.record(decision.possible_in(points, points), points, box)


def _search_budget(parent: Budget, wanted: int) -> Budget:
    """Return the budget of one search. It is charged to `parent`, and takes about half of what is left at most."""
    return Budget(min(wanted, parent.left // (2 * _SEARCH_COST)), parent=parent, parent_rate=_SEARCH_COST)
