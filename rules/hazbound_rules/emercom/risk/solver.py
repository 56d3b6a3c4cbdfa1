"""This module offers the site's searches to the engine, as a model's own solver.

It is the only module of the solver that knows of a study or a case. The searches take a budget and a warm start, and
return what they find.
"""

from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from hazbound.authoring import Expr, FloatArray, Study
from hazbound.solver.api import Case, Range, Verdict
from hazbound_rules.emercom.risk.box_batch import effort_of
from hazbound_rules.emercom.risk.guesses import Guesser
from hazbound_rules.emercom.risk.ranges import RangeSearch
from hazbound_rules.emercom.risk.site import Site, View
from hazbound_rules.emercom.risk.trials import GREATEST, LEAST, sensitivities_at
from hazbound_rules.emercom.risk.verdict import EXCEEDS, VerdictSearch, WarmStart

_WORK_OF_A_RING = 90
"""Bounding one harm in one ring takes about as long as this many simple operations of the engine."""

_warm_starts: WeakKeyDictionary[Case, WarmStart] = WeakKeyDictionary()
"""What was found for a case is tried first under its other readings."""


class SiteSolver:
    """The solver bounds the metrics of one site, and decides its verdict."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._guesser = Guesser(site)
        self._ranges = RangeSearch(site, self._guesser)

    @property
    def covering(self) -> View:
        """This is the view that bounds the stated ranges most closely, once the ranges are found."""
        return self._ranges.covering

    @property
    def peak_bounds(self) -> FloatArray:
        """These are bounds on each term over the stated ranges, as (end, term), once the ranges are found."""
        return self._ranges.peak_bounds

    def ranges(self, study: Study) -> Mapping[Expr, Range]:
        """Return the range of every indicator, as tight as the engine promises if the budget allows it."""
        if self._ranges.tolerance_scale > 1:
            self._ranges.tighten(study.work, 1)
        return self._by_indicator(study)

    def _by_indicator(self, study: Study) -> dict[Expr, Range]:
        return {study.indicators[metric.id].value: found for metric, found in self._ranges.found.items()}

    def verdict(self, study: Study) -> Verdict:
        """Return the verdict over the stated ranges. If that tightens ranges which the study holds, update them."""
        # The first site of a case shares its own dictionary, so later ones also get the spots that it finds later.
        start = _warm_starts.setdefault(study.case, WarmStart(self.site.worst_spots, ()))
        scale_before = self._ranges.tolerance_scale
        found = VerdictSearch(self.site, self._guesser, self._ranges).run(study.work, start)
        if found.witness is not None:
            _warm_starts[study.case] = replace(start, witnesses=(*start.witnesses, found.witness))
        if study.ranges and self._ranges.tolerance_scale < scale_before:
            # The result must show the bounds that settled the verdict.
            study.ranges |= self._by_indicator(study)
        return found.verdict

    def swings(self, study: Study) -> FloatArray:
        """Return an estimate of how far each metric in doubt moves with each factor, as (metric, factor)."""
        self.ranges(study)
        found = self._ranges.found
        in_doubt = [
            metric for metric, limit in self.site.limits.items() if found[metric].lower <= limit < found[metric].upper
        ]
        return sensitivities_at(self.site, self._guesser.nominal_spots(), in_doubt)

    def corner(self, outcome: str) -> FloatArray:
        """Return a quick guess of the inputs at which an outcome is likeliest, as (factor)."""
        return self._guesser.site_corner(GREATEST if outcome == EXCEEDS else LEAST)

    def effort(self, lower: FloatArray, upper: FloatArray) -> float:
        """Return how many single boxes take as much work as these together. Both ends are (factor, box)."""
        return effort_of(self.site, np.array([lower, upper]))

    def work_done(self) -> int:
        """Return the work of all the site's searches so far, in the units of `Program.cost`."""
        return _WORK_OF_A_RING * self.site.layout.rings_bounded
