"""This module decides a site's verdict: it proves one outcome, or finds a witness of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.authoring import FloatArray
from hazbound.solver.api import Path, Verdict
from hazbound_rules.emercom.risk.guesses import Guesser
from hazbound_rules.emercom.risk.ranges import RangeSearch
from hazbound_rules.emercom.risk.site import ROUGH, Site
from hazbound_rules.emercom.risk.trials import GREATEST, LEAST

EXCEEDS = "exceeds"
CONFORMS = "conforms"

_TOLERANCE_SCALES = (40, 1, 0.05, 0.002)
"""The ranges are tightened with these scales in turn. Rough ranges are mostly enough for a variant of a case."""
_SITE_WEIGHT_DIVISOR = 1000
"""The whole site's weights are divided by this, so that they only break ties among the exceeded metrics."""
_MOST_METRICS_LOWERED = 2
"""For this many of the exceeded metrics, the inputs that give the least risk are tried as a witness."""


@dataclass(frozen=True)
class WarmStart:
    """A warm start holds what was found for the same case under other readings, to be tried first."""

    worst_spots: Mapping[int, FloatArray]
    """This gives a point (x, y) for some receptors. Each must lie in its receptor, because it gives a lower bound."""
    witnesses: Sequence[Mapping[Path, float]]
    """Each gives values of the factors by their paths. A factor that it lacks takes its nominal value."""


@dataclass(frozen=True)
class SiteVerdict:
    """This is a verdict, with what a later search may start from."""

    verdict: Verdict
    witness: Mapping[Path, float] | None = None
    """For a questionable verdict, these are the inputs that give the outcome other than the nominal one."""


class VerdictSearch:
    """A search tries the cheapest proofs and witnesses first, and tightens the ranges only when those fail."""

    def __init__(self, site: Site, guesser: Guesser, ranges: RangeSearch) -> None:
        self._site = site
        self._guesser = guesser
        self._ranges = ranges

    def run(self, work: int, start: WarmStart) -> SiteVerdict:
        """Return the verdict over the stated ranges. `start` is only read."""
        site = self._site
        for receptor, spot in start.worst_spots.items():
            site.worst_spots.setdefault(receptor, spot)
        for outcome in (EXCEEDS, CONFORMS):
            if self._is_proved(outcome):
                return _certain(outcome)

        nominal_exceeds = site.nominal.exceeds()
        is_above = any(site.nominal.bounds(metric, ROUGH).attained > limit for metric, limit in site.limits.items())
        # The rough values only name the outcome where the nominal inputs are too near a limit to prove one.
        if nominal_exceeds is not None:
            is_above = nominal_exceeds
        nominal = EXCEEDS if is_above else CONFORMS
        # The search at the nominal inputs has found better spots, so the proof is tried again.
        if nominal_exceeds and self._is_proved(EXCEEDS):
            return _certain(nominal)
        if not site.factors:
            return _unresolved(nominal) if nominal_exceeds is None else _certain(nominal)
        return self._search_ranges(work, start, nominal, nominal_exceeds)

    def _search_ranges(self, work: int, start: WarmStart, nominal: str, nominal_exceeds: bool | None) -> SiteVerdict:
        """Look in turn for a witness of the other outcome, and for ranges that prove the nominal one."""
        if found := self._try_points(self._first_guesses(start, nominal), nominal, nominal_exceeds):
            return found
        for scale in _TOLERANCE_SCALES:
            if scale < self._ranges.tolerance_scale:
                self._ranges.tighten(work, scale)
                if self._is_proved(nominal):
                    return _certain(nominal)
            elif scale > 1:
                # Finer ranges are known already, and their guesses are tried at the next scale.
                continue
            guesses = self._high_guesses() if nominal == CONFORMS else self._low_guesses()
            if found := self._try_points(guesses, nominal, nominal_exceeds):
                return found
        return _unresolved(nominal)

    def _is_proved(self, outcome: str) -> bool:
        """Return whether the ranges prove the outcome or, before they are found, one look at the whole box does."""
        site, found = self._site, self._ranges.found
        limits = site.limits.items()
        if found and outcome == EXCEEDS:
            return any(found[metric].lower > limit for metric, limit in limits)
        if found:
            return all(found[metric].upper <= limit for metric, limit in limits)
        whole = site.view(site.whole)
        if outcome == EXCEEDS:
            return whole.exceeds_at_known_spots()
        return all(whole.bounds(metric, ROUGH).upper <= limit for metric, limit in limits)

    def _try_points(
        self, points: Iterator[FloatArray], nominal: str, nominal_exceeds: bool | None
    ) -> SiteVerdict | None:
        """Return a questionable verdict for the first point that gives the other outcome, if there is one.

        If the outcome at the nominal inputs is not known, they are no witness, and so no point is tried.
        """
        site = self._site
        for point in points:
            if nominal_exceeds is not None and site.view_at(point).exceeds() == (not nominal_exceeds):
                other = CONFORMS if nominal_exceeds else EXCEEDS
                witnesses = {nominal: site.nominal_point, other: point}
                by_path = {factor.path: float(value) for factor, value in zip(site.factors, point, strict=True)}
                return SiteVerdict(Verdict("questionable", nominal, [EXCEEDS, CONFORMS], witnesses), by_path)
        return None

    def _first_guesses(self, start: WarmStart, nominal: str) -> Iterator[FloatArray]:
        """Yield the points that need no ranges: the earlier witnesses, and a corner."""
        for witness in start.witnesses:
            yield np.array([witness.get(factor.path, factor.nominal) for factor in self._site.factors])
        yield self._guesser.site_corner(GREATEST if nominal == CONFORMS else LEAST)

    def _high_guesses(self) -> Iterator[FloatArray]:
        """Yield the points at which a metric has been seen above its limit."""
        for metric, limit in self._site.limits.items():
            found = self._ranges.found[metric]
            if found.most_seen > limit:
                yield found.points[:, GREATEST]

    def _low_guesses(self) -> Iterator[FloatArray]:
        """Yield points that may bring all the metrics that are exceeded at the nominal inputs within their limits."""
        site, guesser = self._site, self._guesser
        exceeded = [
            metric for metric, limit in site.limits.items() if site.nominal.bounds(metric, ROUGH).attained > limit
        ]
        weights = sum(guesser.weights_of(metric) for metric in exceeded) + guesser.site_weights / _SITE_WEIGHT_DIVISOR
        yield guesser.best_of_cover(self._ranges.cover, weights, LEAST)
        for metric in exceeded[:_MOST_METRICS_LOWERED]:
            yield self._ranges.found[metric].points[:, LEAST]


def _certain(outcome: str) -> SiteVerdict:
    return SiteVerdict(Verdict("certain", outcome, [outcome], {}))


def _unresolved(nominal: str) -> SiteVerdict:
    return SiteVerdict(Verdict("unresolved", nominal, [EXCEEDS, CONFORMS], {}))
