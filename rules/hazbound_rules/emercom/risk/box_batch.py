"""A site's risks over many boxes of inputs, which share one search over each ground.

The boxes of a map differ in two or three inputs, and a source that reads none of them is bounded only once.
"""

from collections.abc import Sequence

import numpy as np

from hazbound.authoring import Expr
from hazbound.solver.api import Array
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.peak import find_peaks
from hazbound_rules.emercom.risk.site import FINE, ROUGH, SOCIAL_DEATHS, RiskMetric, Site, round_risk

_TOLERANCES = (ROUGH, 0.03, 0.004, FINE)
_WIDEST_FINE = 0.02
"""The finest search is kept for boxes whose own bounds are within this share of each other."""
_EFFORT_OF_SUMMING = 0.01
_MOST_VARIANTS, _MOST_HARMS, _MOST_TOLLS = 256, 40_000, 2_000_000
"""Of one search, to bound the memory."""


class BoxBatch:
    """What was found is kept until other boxes come, since the site's risks are asked in turn and share grounds."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._start(site.whole[:, :, None])

    def _start(self, boxes: Array) -> None:
        self._boxes = boxes
        self._peaks = np.zeros((3, self.site.receptor_count + 1, boxes.shape[2]))
        """Each ground's `lower`, `upper` and `there`, as of a `Peak`."""
        self._tolerance = np.full(self._peaks.shape[1:], np.inf)

    def settled(self, measure: RiskMetric, boxes: Array) -> Array:
        """Bounds by end and box, made closer wherever that may put them on one side of the limit.

        `boxes` are indexed by end, factor and box.
        """
        if not np.array_equal(boxes, self._boxes):
            self._start(boxes)
        grounds, limit = list(measure.presence), np.inf if measure.limit is None else measure.limit
        weights = self._ends(list(measure.presence.values()), boxes)[[0, 1, 1]]
        open_ = np.ones(boxes.shape[2], dtype=bool)
        for relative in _TOLERANCES:
            coarse = self._tolerance[grounds] > relative
            if (wanted := np.flatnonzero(open_ & coarse.any(axis=0))).size:
                self._search([g for g, own in zip(grounds, coarse, strict=True) if own[wanted].any()], wanted, relative)
            lower, upper, there = (weights * self._peaks[:, grounds]).sum(axis=1)
            # Where the inputs alone carry the bounds well across the limit, no search of the ground will help.
            open_ = (lower <= limit) & (limit < upper) & ((there <= limit) | (lower * upper > limit * there))
            if relative == _TOLERANCES[-2]:
                open_ &= there <= lower * (1 + _WIDEST_FINE)
        ends = np.array([[round_risk(risk, "down") for risk in lower], [round_risk(risk, "up") for risk in upper]])
        for column in np.flatnonzero((boxes[0] == boxes[1]).all(axis=0)):
            if not measure.is_settled_by(*ends[:, column]):
                ends[:, column] = self.site.view(boxes[:, :, column]).settled(measure, FINE)[:2]
        return ends

    def _search(self, grounds: Sequence[int], columns: Array, relative: float) -> None:
        site, boxes = self.site, self._boxes[:, :, columns]
        own, choices = zip(*(_distinct(boxes[:, rows]) for rows in site.rows), strict=True)
        variants, variant = np.unique(choices, axis=1, return_inverse=True)
        people, head_count = _distinct(self._ends(list(site.people.values()), boxes))
        harms = site.layout.rows * [each.shape[2] for each in own]
        fatalities = (
            harms @ [len(each) for each in site.layout.origins] * people.shape[2] if site.social_index in grounds else 0
        )
        if len(columns) > 1 and (
            variants.shape[1] > _MOST_VARIANTS or harms.sum() > _MOST_HARMS or fatalities > _MOST_TOLLS
        ):
            for half in np.array_split(columns, 2):
                self._search(grounds, half, relative)
            return
        field = RiskField(site.layout, own, variants)
        for ground in grounds:
            if ground == site.social_index:
                found, tolerance = self._social(field, np.array(choices), people, head_count), 0.0
            else:
                hints = [site.spots[ground]] if ground in site.spots else []
                absolute = max(1e-25, 300 * relative * site.immaterial[ground])
                peaks = find_peaks(field, site.receptors[ground], relative, absolute, hints)
                found = np.array([[peak.lower, peak.upper, peak.attained] for peak in peaks])[variant.ravel()].T
                tolerance = 0.0 if site.receptors[ground].is_points else relative
            self._peaks[:, ground, columns], self._tolerance[ground, columns] = found, tolerance

    def _ends(self, inputs: Sequence[Expr], boxes: Array) -> Array:
        """Indexed by end, input and box."""
        return np.array([self.site.ends(inputs, box) for box in boxes.transpose(2, 0, 1)]).T

    def _social(self, field: RiskField, choices: Array, people: Array, head_count: Array) -> Array:
        each = field.frequency_of(field.fatalities(self.site.distances, np.hstack(list(people))), SOCIAL_DEATHS)
        lower, upper = (
            sum(own[end, box, end * people.shape[2] + head_count] for own, box in zip(each, choices, strict=True))
            for end in (0, 1)
        )
        return np.array([lower, upper, upper])


def effort_of(site: Site, boxes: Array) -> float:
    """How many single boxes take as much work as these together."""
    counts = [_distinct(boxes[:, rows])[0].shape[2] for rows in site.rows]
    return float(np.average(counts, weights=site.layout.rows + 1) + _EFFORT_OF_SUMMING * boxes.shape[2])


def _distinct(boxes: Array) -> tuple[Array, Array]:
    """The different boxes among some, and which of them each one is."""
    if (boxes == boxes[:, :, :1]).all():
        return boxes[:, :, :1], np.zeros(boxes.shape[2], dtype=int)
    distinct, choice = np.unique(boxes.reshape(-1, boxes.shape[2]), axis=1, return_inverse=True)
    return distinct.reshape(2, boxes.shape[1], -1), choice.ravel()
