"""The general solver works on any model, by branch and bound over its expression graph."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Condition, Expr
from hazbound.graph.program import Program
from hazbound.notation import round_numbers
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.corners import likely_corners
from hazbound.solver.decision import Decision
from hazbound.solver.interface import Capabilities, RegionWork, Solver, WorkLimits
from hazbound.solver.memory import SearchMemory
from hazbound.solver.problem import Problem
from hazbound.solver.ranges import Range, Tolerance, find_ranges
from hazbound.solver.verdict import Verdict, decide


class GeneralSolver:
    """This solver is used unless a model brings its own."""

    capabilities = Capabilities(
        can_search_boxes=True,
        can_share_model=True,
        can_rebuild_cheaply=True,
        has_exact_points=True,
        lists_every_outcome=False,
    )
    limits = WorkLimits(
        variants=64,
        readings_together=250,
        question_rounds=4,
        question_steps=np.unique(np.hstack([np.geomspace(1e-5, 1, 80), np.linspace(0.025, 1, 40)])).tolist(),
        advice=2.0,
        advice_map=0.1,
        shrink_steps=[0.0, *round_numbers(0.001, 0.99, 2)],
        margin_steps=[*round_numbers(1.01, 1.09, 3), *round_numbers(1.1, 100, 2)],
        regions=RegionWork(few_axes=3_000_000_000, many_axes=350_000_000, stated_budget=3_000_000_000),
        box_chunk=None,
        sample_chunk=None,
        sample_weight=1,
        test_samples=None,
    )

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.ranges: dict[Expr, Range] = {}
        self._hints: list[FloatArray] = []
        self._memory = SearchMemory()
        self._verdicts: dict[tuple[tuple[str, Condition], ...], Verdict] = {}
        """Readings that lead to the same rules share one search, so the verdicts are kept by their rules."""

    def tighten(self, wanted: Mapping[Expr, Tolerance], work: int) -> None:
        fresh = {expr: tolerance for expr, tolerance in wanted.items() if expr not in self.ranges}
        self.ranges |= find_ranges(fresh, self._problem.factors, work)

    def decide(self, work: int) -> Verdict:
        rules = self._problem.rules
        if rules not in self._verdicts:
            self._verdicts[rules] = decide(self._problem.decision, self.ranges, self._hints, work, memory=self._memory)
        return self._verdicts[rules]

    def start_from(self, earlier: Solver, *, is_same_case: bool) -> None:
        """Take over the ranges of the nodes that the two models share, and the points that were worth trying."""
        if not isinstance(earlier, GeneralSolver):
            return
        factors, earlier_factors = self._problem.factors, earlier._problem.factors
        self._memory = earlier._memory
        if is_same_case and factors == earlier_factors:
            self._verdicts = earlier._verdicts
        row_of = {factor: row for row, factor in enumerate(factors)}
        if not row_of.keys() >= set(earlier_factors):
            return
        rows = [row_of[factor] for factor in earlier_factors]
        anchor = Boxes.of(factors).anchor

        def with_all_factors(points: FloatArray) -> FloatArray:
            whole = np.repeat(anchor, points.shape[1], axis=1)
            whole[rows] = points
            return whole

        for expr, found in earlier.ranges.items():
            self.ranges[expr] = replace(found, points=with_all_factors(found.points))
        if verdict := earlier._verdicts.get(earlier._problem.rules):
            self._hints = [with_all_factors(point[:, None])[:, 0] for point in verdict.witnesses.values()]

    def enclose(self, program: Program, lower: FloatArray, upper: FloatArray, budget: Budget) -> FloatArray:
        budget.spend(program, lower.shape[1])
        return program.enclose(lower, upper)

    def effort(self, lower: FloatArray, upper: FloatArray) -> float:
        return float(lower.shape[1])

    def likely_corners(self, decision: Decision, whole: Boxes) -> FloatArray:
        return likely_corners(decision, whole)

    def quick_sensitivities(self, work: int) -> FloatArray | None:
        return None
