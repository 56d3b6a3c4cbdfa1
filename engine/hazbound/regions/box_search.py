"""The thorough look at boxes that plain intervals leave open, and the account of the work."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from hazbound.graph.interval import Array
from hazbound.regions.sums import SumComparison, sum_side
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision
from hazbound.solver.outcomes import Findings, search

_SEARCH_COST = 4
"""A step of a search takes this many times the plain enclosures that it is counted as."""
_MOST_STEPS, _FEWEST_STEPS = 4000, 16
"""Boxes to search within each box."""
_LONGEST_SEARCHED_SUM = 300
"""Operations."""
_TOLERANCES = ((0.02, 0.9), (0.002, 0.6), (0.002, 0.0))
"""Of a sum, in turn: shares of its limit, and of the gap that its most adverse known point leaves to that limit."""


class BoxSearch:
    def __init__(self, decision: Decision) -> None:
        self._decision = decision
        self.asked, self.work = 0, 0
        """How many boxes it has looked at so far, and for how much work."""

    @cached_property
    def _sums(self) -> dict[int, SumComparison]:
        sides = {row: sum_side(atom) for row, atom in enumerate(self._decision.atoms)}
        atoms, factors = self._decision.atoms, self._decision.factors
        return {row: SumComparison(atoms[row], side, factors) for row, side in sides.items() if side is not None}

    def ask(self, boxes: Boxes, truths: Array, wanted: Array, meter: Budget, enough: int | None = None) -> Findings:
        """Witness the wanted outcomes (rows) in each box (column), or rule them out. The others count as witnessed."""
        findings, before = Findings(self._decision, len(boxes)), meter.left
        findings.witnessed[:] = ~wanted
        for row, comparison in self._sums.items():
            moving = replace(boxes, anchor=boxes.anchor.copy())
            for tolerance in _TOLERANCES:
                self._bound_sum(row, comparison, moving, truths, findings, tolerance, meter)
        # A search of all the terms of a sum at once has little hope of adding to that.
        only_sums, program = len(self._sums) == len(self._decision.atoms), self._decision.margins
        if only_sums and program.length > _LONGEST_SEARCHED_SUM:
            findings.possible |= self._decision.possible_given(truths)
        else:
            work = 2 * (_FEWEST_STEPS if only_sums else _MOST_STEPS) * len(boxes) * program.cost
            work = min(work + 10_000 * program.length, meter.left // (2 * _SEARCH_COST))
            search(
                self._decision, boxes, truths, findings, Budget(work, parent=meter, parent_rate=_SEARCH_COST), enough
            )
        self.asked, self.work = self.asked + len(boxes), self.work + before - meter.left
        return findings

    def _bound_sum(
        self,
        row: int,
        comparison: SumComparison,
        boxes: Boxes,
        truths: Array,
        findings: Findings,
        tolerance: tuple[float, float],
        meter: Budget,
    ) -> None:
        """Toward the side that each outcome needs. It narrows `truths`, and moves the anchors to the extremes."""
        decision = self._decision
        open_ = decision.possible_given(truths) & ~findings.witnessed & (truths[row, 0] < truths[row, 1])
        outcome, box = np.nonzero(open_)
        if not box.size or not meter.left:
            return
        pull = decision.logic.run(truths[:, 0, box], truths[:, 1, box]).slopes(outcome)[row]
        needed = np.zeros((2, len(boxes)), dtype=bool)
        needed[0, box[pull[1] > 0]] = needed[1, box[pull[0] < 0]] = True
        to_fail, box = np.nonzero(needed)
        if box.size:
            budget = Budget(meter.left // (2 * _SEARCH_COST), parent=meter, parent_rate=_SEARCH_COST)
            sense, (of_limit, of_gap) = 1 - 2 * to_fail, tolerance
            gap = -sense * decision.margins.at(boxes.anchor[:, box])[row]
            most, points = comparison.most(boxes[box], sense, of_limit, of_gap * gap, budget)
            boxes.anchor[:, box] = points
            truths[row, 1, box[(to_fail == 0) & (most <= 0)]] = 0
            truths[row, 0, box[(to_fail == 1) & (most < 0)]] = 1
            meter.spend(decision.truths, box.size)
            findings.record(decision.possible_in(points, points), points, box)
