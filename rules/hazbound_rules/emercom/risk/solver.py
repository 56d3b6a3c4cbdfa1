"""The ranges of a site's risks and its verdict, with witnesses."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from hazbound.authoring import Expr, Study
from hazbound.solver.api import DEFAULT_WORK, Array, Case, Path, Range, Verdict, promised
from hazbound_rules.emercom.risk.box_batch import effort_of
from hazbound_rules.emercom.risk.cover import Cover
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.site import FINE, ROUGH, RiskMetric, Site, View, round_risk
from hazbound_rules.emercom.risk.trials import directions, risks_reached, swings_at

_WORK = 1_200_000
"""Harms bounded while cutting the inputs, under the engine's default budget."""
_WORK_OF_A_RING = 90
_AIM, _LOW_AIM = 0.003, 0.002
_SHARES = (40, 1, 0.05, 0.002)
"""Of the tolerances, in turn. A variant of a case needs only its verdict, which rough bounds mostly give."""
_MOST_LOW_VIEWS = 4
_LARGE = 500
"""Harms."""
_OUTCOMES = {True: "exceeds", False: "conforms"}


@dataclass
class _Hints:
    """What was found for a case is tried first under its other readings."""

    spots: dict[int, Array]
    witnesses: list[dict[Path, float]]


_hints: WeakKeyDictionary[Case, _Hints] = WeakKeyDictionary()


class SiteSolver:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.found: dict[RiskMetric, Range] = {}
        self._limited = [(measure, measure.limit) for measure in site.metrics if measure.limit is not None]
        self._share = math.inf
        """Of the finest search so far."""
        self._cover: Cover | None = None
        self.covering = site.nominal
        """The closest view of the stated ranges so far."""
        self.peak_bounds = np.zeros((2, site.receptor_count + 1))
        """Bounds on each ground's highest risk, once the ranges are found."""

    def ranges(self, study: Study) -> Mapping[Expr, Range]:
        if self._share > 1:
            self._find(study.work, 1)
        return self._by_indicator(study)

    def _by_indicator(self, study: Study) -> dict[Expr, Range]:
        return {study.indicators[measure.id].value: found for measure, found in self.found.items()}

    def verdict(self, study: Study) -> Verdict:
        site = self.site
        hints = _hints.setdefault(study.case, _Hints(site.spots, []))
        site.spots.update(hints.spots | site.spots)
        for outcome, exceeds in (("exceeds", True), ("conforms", False)):
            if self._is_proved(exceeds=exceeds):
                return Verdict("certain", outcome, [outcome], {})
        at_nominal = site.nominal.exceeds()
        nominal = _OUTCOMES[any(site.nominal.bounds(m, ROUGH)[2] > limit for m, limit in self._limited)]
        if at_nominal and self._is_proved(exceeds=True):
            # The search at the nominal inputs has found better spots to try.
            return Verdict("certain", nominal, [nominal], {})
        if at_nominal is not None and not site.factors:
            return Verdict("certain", nominal, [nominal], {})
        for attempt in self._attempts(study, hints, upward=nominal == "conforms") if site.factors else ():
            if attempt is None:
                if self._is_proved(exceeds=nominal == "exceeds"):
                    return Verdict("certain", nominal, [nominal], {})
            elif at_nominal is not None and site.view_at(attempt).exceeds() == (not at_nominal):
                known = {factor.path: float(value) for factor, value in zip(site.factors, attempt, strict=True)}
                hints.witnesses.append(known)
                witnesses = {nominal: site.anchor, _OUTCOMES[not at_nominal]: attempt}
                return Verdict("questionable", nominal, list(_OUTCOMES.values()), witnesses)
        return Verdict("unresolved", nominal, list(_OUTCOMES.values()), {})

    def swings(self, study: Study) -> Array:
        self.ranges(study)
        doubtful = [m for m, limit in self._limited if self.found[m].lower <= limit < self.found[m].upper]
        return swings_at(self.site, self._nominal_spots, doubtful)

    def corner(self, outcome: str) -> Array:
        return self._leaning(self._joint, int(outcome == "exceeds"))

    def effort(self, lower: Array, upper: Array) -> float:
        return effort_of(self.site, np.array([lower, upper]))

    def work_done(self) -> int:
        return _WORK_OF_A_RING * self.site.layout.rings_bounded

    def _attempts(self, study: Study, hints: _Hints, *, upward: bool) -> Iterator[Array | None]:
        """Points that may give the other outcome, the cheapest first. None says that there are new bounds to try."""
        site = self.site
        for known in list(hints.witnesses):
            yield np.array([known.get(factor.path, factor.nominal) for factor in site.factors])
        yield self._leaning(self._joint, int(upward))
        for share in _SHARES:
            if share < self._share:
                self._find(study.work, share)
                # The result must show the bounds that settled the verdict.
                study.ranges |= self._by_indicator(study) if study.ranges else {}
                yield None
            elif share > 1:
                continue
            if upward:
                yield from (self.found[m].points[:, 1] for m, limit in self._limited if self.found[m].most_seen > limit)
            else:
                above = [m for m, limit in self._limited if site.nominal.bounds(m, ROUGH)[2] > limit]
                yield self._merged(sum(self._scaled(m) for m in above) + self._joint / 1000, 0)
                yield from (self.found[measure].points[:, 0] for measure in above[:2])

    def _is_proved(self, *, exceeds: bool) -> bool:
        if self.found:
            if exceeds:
                return any(self.found[measure].lower > limit for measure, limit in self._limited)
            return all(self.found[measure].upper <= limit for measure, limit in self._limited)
        whole = self.site.view(self.site.whole)
        if exceeds:
            return whole.plainly_exceeds()
        return all(whole.bounds(measure, ROUGH)[1] <= limit for measure, limit in self._limited)

    def _find(self, work: int, share: float) -> None:
        """`share` scales the tolerances."""
        site, grounds, self._share = self.site, range(self.site.receptor_count + 1), share
        for measure in site.metrics if not self.found else ():
            lower, upper, _value = site.nominal.settled(measure, FINE)
            self.found[measure] = Range(lower, upper, upper, lower, np.repeat(site.anchor[:, None], 2, axis=1))
        if not site.factors:
            self.peak_bounds = np.array([[p.lower, p.upper] for p in (site.nominal.peak(g, FINE) for g in grounds)]).T
            return
        cover = self._cover = self._cover or self._first_cover()
        absolute = np.tile(np.minimum(site.immaterial, 1), 2)
        cover.refine(_AIM * share, 0.3 * share * absolute, _WORK * work / DEFAULT_WORK)
        is_cut = any(own.shape[2] > 1 for own in cover.boxes)
        self.covering = View(site, site.whole, RiskField(site.layout, cover.boxes)) if is_cut else site.view(site.whole)
        peaks = [self.covering.peak(ground, _AIM * share) for ground in grounds]
        lower = np.maximum(-cover.most.sum(axis=0)[: len(grounds)], [peak.lower for peak in peaks])
        self.peak_bounds = np.array([lower, [peak.upper for peak in peaks]])
        self._witness_ends(np.array([peak.spot for peak in peaks[:-1]]).reshape(-1, 2))

    def _witness_ends(self, high_spots: Array) -> None:
        """Set each measure's bounds, with inputs that come near them."""
        site, searched = self.site, set[int]()
        most_searched = _MOST_LOW_VIEWS * max(1, 2 * _LARGE // site.nominal.field.size)
        assert self._cover is not None
        points = self._candidates()
        spots = np.vstack([*self._cover.spots, high_spots, self._nominal_spots])
        risks = risks_reached(site, points, spots)
        for measure in site.metrics:
            least, most = site.weights(measure, site.whole)
            lower, upper = round_risk(least @ self.peak_bounds[0], "down"), round_risk(most @ self.peak_bounds[1], "up")
            pairs = zip(points.T, risks, strict=True)
            seen = [site.weights(measure, np.array([point, point]))[0] @ risk for point, risk in pairs]
            low, high = int(np.argmin(seen)), int(np.argmax(seen))
            found = Range(lower, upper, seen[low], round_risk(seen[high], "down"), points[:, [low, high]])
            least_seen = self.found[measure].least_seen
            # A low risk at some spots proves nothing about the rest of a zone; that takes a search of its own.
            if all(ground == site.social_index or site.receptors[ground].is_points for ground in measure.presence):
                least_seen = round_risk(seen[low] * (1 + 1e-9))
            elif found.meets(promised(measure.limit)) and len(searched | {low}) <= most_searched:
                searched.add(low)
                least_seen = site.view_at(points[:, low]).bounds(measure, _LOW_AIM)[1]
            self.found[measure] = Range(lower, upper, least_seen, found.most_seen, found.points)

    def _candidates(self) -> Array:
        site = self.site
        weights = [self._joint, *(self._scaled(measure) for measure in site.metrics)]
        points = [make(own, end) for own in weights for end in (0, 1) for make in (self._leaning, self._merged)]
        distinct = {point.tobytes(): point for point in [*points, site.anchor]}
        return np.array(list(distinct.values())).T

    def _first_cover(self) -> Cover:
        site, grounds = self.site, np.eye(self.site.receptor_count + 1)
        low = site.view_at(self._leaning(self._joint, 0))
        # The spots only steer the cutting, so a large site makes do with those that it already has.
        high = site.view(site.whole) if site.nominal.field.size < _LARGE else site.nominal
        aims = (low, _LOW_AIM), (high, ROUGH / 10)
        spots = np.array([[view.peak(ground, aim).spot for ground in range(site.receptor_count)] for view, aim in aims])
        guesses = np.array([self._leaning(ground, end) for end in (0, 1) for ground in grounds]).T
        return Cover(site, spots.reshape(2, -1, 2), guesses)

    @property
    def _nominal_spots(self) -> Array:
        site = self.site
        return np.array([site.nominal.peak(ground, ROUGH).spot for ground in range(site.receptor_count)]).reshape(-1, 2)

    @cached_property
    def _leanings(self) -> Array:
        site = self.site
        gains = directions(site, np.array([self._nominal_spots] * 2))
        for leaf in [*site.people.values(), *(q for measure in site.metrics for q in measure.presence.values())]:
            if leaf.varies:
                gains[site.factor_row[leaf]] = [[-1], [1]]
        return gains

    def _scaled(self, measure: RiskMetric) -> Array:
        """The measure's weights, such that 1 is its limit."""
        scale = measure.limit or 1e6 * max(self.site.nominal.bounds(measure, ROUGH)[2], 1e-30)
        return np.asarray(self.site.weights(measure, self.site.whole)[1] / scale)

    @cached_property
    def _joint(self) -> Array:
        return np.asarray(
            np.sum([self._scaled(m) for m in self.site.metrics] or [np.zeros(self.site.receptor_count + 1)], axis=0)
        )

    def _leaning(self, weights: Array, end: int) -> Array:
        """The corner that each factor, moved by itself, points to. A factor with no say follows the whole site."""
        own, joint = self._leanings[:, end] @ weights, self._leanings[:, end] @ self._joint
        gain, (lower, upper) = np.where(own != 0, own, joint), self.site.whole
        return np.asarray(np.select([gain > 0, gain < 0], [upper, lower], self.site.anchor))

    def _merged(self, weights: Array, end: int) -> Array:
        """Each source's best inputs. A factor that sources share is set by the one whose risk varies most."""
        site, cover, point = self.site, self._cover, self._leaning(weights, end)
        assert cover is not None
        stakes = cover.reached.reshape(len(site.rows), 2, -1).sum(axis=1) * weights
        for source in np.argsort(stakes.sum(axis=1), kind="stable"):
            if stakes[source].max() > 0:
                point[site.rows[source]] = cover.points[source][:, end * len(weights) + stakes[source].argmax()]
        return np.asarray(point)
