"""This module offers the site's searches to the engine, through its `Solver` interface."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hazbound.authoring import Expr, FloatArray
from hazbound.solver.api import (
    Boxes,
    Budget,
    Capabilities,
    Decision,
    Program,
    Range,
    RegionWork,
    Solver,
    Tolerance,
    Verdict,
    WorkLimits,
)
from hazbound_rules.emercom.risk.box_batch import effort_of
from hazbound_rules.emercom.risk.guesses import Guesser
from hazbound_rules.emercom.risk.ranges import RangeSearch
from hazbound_rules.emercom.risk.site import RiskMetric, Site, View
from hazbound_rules.emercom.risk.trials import GREATEST, LEAST, sensitivities_at
from hazbound_rules.emercom.risk.verdict import EXCEEDS, VerdictSearch, WarmStart

_WORK_OF_A_RING = 90
"""Bounding one harm in one ring takes about as long as this many simple operations of the engine."""


@dataclass
class _CaseMemory:
    """The solvers of one case, under all its readings, share this. What one finds, the next tries first."""

    start: WarmStart | None = None


class SiteSolver:
    """The solver bounds the metrics of one site, and decides its verdict."""

    capabilities = Capabilities(
        can_search_boxes=False,
        can_share_model=False,
        can_rebuild_cheaply=False,
        has_exact_points=False,
        lists_every_outcome=True,
    )
    # Every box and every point of a site is a search of its own, so each analysis gets few of them.
    limits = WorkLimits(
        variants=24,
        readings_together=12,
        question_rounds=2,
        question_steps=(0.1, 0.3, 0.6, 1.0),
        advice=0.5,
        advice_map=4.0,
        shrink_steps=(0.01, 0.03, 0.1, 0.25, 0.5, 0.75),
        margin_steps=(1.05, 1.2, 1.5, 2.0, 3.0, 5.0, 10.0),
        regions=RegionWork(few_axes=8_000_000_000, many_axes=3_000_000_000, stated_budget=55_000_000_000),
        box_chunk=1024,
        # The site still holds its work on each of so few samples when the next indicator asks for it.
        sample_chunk=10,
        sample_weight=10,
        test_samples=10,
    )

    def __init__(self, site: Site, nodes: Mapping[RiskMetric, Expr]) -> None:
        """`nodes` gives the indicator's value in the expression graph for each metric."""
        self.site = site
        self._nodes = nodes
        self._guesser = Guesser(site)
        self._ranges = RangeSearch(site, self._guesser)
        self._was_asked_for_ranges = False
        self._memory = _CaseMemory()

    @property
    def covering(self) -> View:
        """This is the view that bounds the stated ranges most closely, once the ranges are found."""
        return self._ranges.covering

    @property
    def peak_bounds(self) -> FloatArray:
        """These are bounds on each term over the stated ranges, as (end, term), once the ranges are found."""
        return self._ranges.peak_bounds

    @property
    def ranges(self) -> Mapping[Expr, Range]:
        # The rough ranges that a verdict may have needed are not as tight as the engine promises.
        if not self._was_asked_for_ranges:
            return {}
        return {self._nodes[metric]: found for metric, found in self._ranges.found.items()}

    def tighten(self, wanted: Mapping[Expr, Tolerance], work: int) -> None:
        """Bound every indicator, as tightly as the engine promises if the work allows it."""
        self._was_asked_for_ranges = True
        if self._ranges.tolerance_scale > 1:
            self._ranges.tighten(work, 1)

    def decide(self, work: int) -> Verdict:
        # The first site of a case shares its own dictionary, so later ones also get the spots that it finds later.
        start = self._memory.start or WarmStart(self.site.worst_spots, ())
        found = VerdictSearch(self.site, self._guesser, self._ranges).run(work, start)
        if found.witness is not None:
            start = replace(start, witnesses=(*start.witnesses, found.witness))
        self._memory.start = start
        return found.verdict

    def start_from(self, earlier: Solver, *, is_same_case: bool) -> None:
        # A spot proves a lower bound and a witness is not clipped, so both are valid only in the very same case.
        if is_same_case and isinstance(earlier, SiteSolver):
            self._memory = earlier._memory

    def enclose(self, program: Program, lower: FloatArray, upper: FloatArray, budget: Budget) -> FloatArray:
        # The cost of the searches is known only afterwards.
        rings_before = self.site.layout.rings_bounded
        bounds = program.enclose(lower, upper)
        work = _WORK_OF_A_RING * (self.site.layout.rings_bounded - rings_before)
        budget.spend(program, 1 + work // max(program.cost, 1))
        return bounds

    def effort(self, lower: FloatArray, upper: FloatArray) -> float:
        return effort_of(self.site, np.array([lower, upper]))

    def likely_corners(self, decision: Decision, whole: Boxes) -> FloatArray:
        goals = [GREATEST if outcome == EXCEEDS else LEAST for outcome in decision.outcomes]
        return np.column_stack([self._guesser.site_corner(goal) for goal in goals])

    def quick_sensitivities(self, work: int) -> FloatArray | None:
        self.tighten({}, work)
        found = self._ranges.found
        in_doubt = [
            metric for metric, limit in self.site.limits.items() if found[metric].lower <= limit < found[metric].upper
        ]
        return sensitivities_at(self.site, self._guesser.nominal_spots(), in_doubt)
