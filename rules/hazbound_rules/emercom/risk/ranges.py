"""This module finds the range of each metric of a site over the stated inputs, and inputs near its ends."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from hazbound.authoring import FloatArray
from hazbound.solver.api import DEFAULT_WORK, Range, promised
from hazbound_rules.emercom.risk.cover import Cover
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.guesses import Guesser
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER, point_box
from hazbound_rules.emercom.risk.site import FINE, ROUGH, RiskMetric, Site, View, round_risk
from hazbound_rules.emercom.risk.trials import GREATEST, LEAST, risks_reached

_CUTTING_WORK = 1_200_000
"""Under the engine's default budget, one refinement of the cover may bound a harm this many times."""
_RELATIVE_TOLERANCE = 0.003
"""The cover and the peaks each have this tolerance, so that together they stay within the engine's promise."""
_SHARE_OF_IMMATERIAL = 0.3
"""The cover's absolute tolerance is this share of a term's immaterial risk."""
_LOW_VIEW_TOLERANCE = 0.002
"""This is the relative tolerance of a peak at inputs that give a low risk."""
_HIGH_VIEW_TOLERANCE = ROUGH / 10
"""This is the relative tolerance of the peaks whose spots steer the cover towards the greatest risks."""
_LARGE_SITE = 500
"""A site with at least this many harms is large, and gets fewer searches."""
_LOW_VIEWS = 4
"""A large site has its peaks searched at about this many points of low risk. A smaller site has more."""
_SUMMING_MARGIN = 1e-9
"""A value computed in plain floats is raised by this share before it serves as an upper bound."""


class RangeSearch:
    """A search holds the best ranges so far. Each call of `tighten` goes on from the boxes that the last one left."""

    def __init__(self, site: Site, guesser: Guesser) -> None:
        self._site = site
        self._guesser = guesser
        self.found: dict[RiskMetric, Range] = {}
        """This is empty until the first call of `tighten`."""
        self.tolerance_scale = math.inf
        """This is the scale of the last call of `tighten`."""
        self.covering = site.nominal
        """This is the view that bounds the stated ranges most closely. Before any search, it is the nominal view."""
        self.peak_bounds: FloatArray = np.zeros((2, site.term_count))
        """These are bounds on each term over the stated ranges, as (end, term)."""

    def tighten(self, work: int, tolerance_scale: float) -> None:
        """Find the ranges with the tolerances multiplied by a scale. A scale of 1 aims at the engine's promise."""
        site = self._site
        terms = range(site.term_count)
        self.tolerance_scale = tolerance_scale
        if not self.found:
            self.found = {metric: self._nominal_range(metric) for metric in site.metrics}
        if not site.factors:
            peaks = [site.nominal.peak(term, FINE) for term in terms]
            self.peak_bounds = np.array([[peak.lower, peak.upper] for peak in peaks]).T
            return

        cover = self.cover
        relative = _RELATIVE_TOLERANCE * tolerance_scale
        # The minimum keeps the tolerance finite for a term that no metric uses. Both extremes have the same one.
        immaterial = np.tile(np.minimum(site.immaterial_risk, 1), 2)
        cover.refine(relative, _SHARE_OF_IMMATERIAL * tolerance_scale * immaterial, _CUTTING_WORK * work / DEFAULT_WORK)
        if cover.is_cut:
            self.covering = View(site, site.whole, RiskField(site.layout, cover.boxes))
        else:
            self.covering = site.view(site.whole)

        peaks = [self.covering.peak(term, relative) for term in terms]
        # The goals of the least risk are negated, so their upper bounds give lower bounds at the cover's spots.
        lower_at_spots = -cover.highest_bounds.sum(axis=0)[: site.term_count]
        lower = np.maximum(lower_at_spots, [peak.lower for peak in peaks])
        self.peak_bounds = np.array([lower, [peak.upper for peak in peaks]])
        high_spots = np.array([peak.spot for peak in peaks[: site.receptor_count]]).reshape(-1, 2)
        self._update_ranges(high_spots)

    def _nominal_range(self, metric: RiskMetric) -> Range:
        """Return the metric's range at the nominal inputs. It is the final range only if no input is uncertain."""
        site = self._site
        lower, upper, _attained = site.nominal.settling_bounds(metric, FINE)
        points = np.repeat(site.nominal_point[:, None], 2, axis=1)
        return Range(lower, upper, least_seen=upper, most_seen=lower, points=points)

    @cached_property
    def cover(self) -> Cover:
        """The cover is made when first needed. Its spots are the worst ones at low inputs and at high inputs."""
        site, guesser = self._site, self._guesser
        low_view = site.view_at(guesser.site_corner(LEAST))
        # The spots only steer the cutting, so a large site uses those that it already has.
        high_view = site.view(site.whole) if site.nominal.field.size < _LARGE_SITE else site.nominal
        receptors = range(site.receptor_count)
        low_spots = [low_view.peak(receptor, _LOW_VIEW_TOLERANCE).spot for receptor in receptors]
        high_spots = [high_view.peak(receptor, _HIGH_VIEW_TOLERANCE).spot for receptor in receptors]
        spots = np.array([low_spots, high_spots]).reshape(2, -1, 2)

        single_terms = np.eye(site.term_count)
        corners = [guesser.corner(weights, extreme) for extreme in (LEAST, GREATEST) for weights in single_terms]
        return Cover(site, spots, np.array(corners).T)

    def _update_ranges(self, high_spots: FloatArray) -> None:
        """Set each metric's range from `peak_bounds`, with inputs that come near its ends.

        `high_spots` are the worst spots of the covering view, as (receptor, coordinate).
        """
        site = self._site
        points = self._guesser.candidates(self.cover)
        spots = np.array([*self.cover.spots, high_spots, self._guesser.nominal_spots()])
        risks = risks_reached(site, points, spots)

        searched: set[int] = set()
        most_searched = _LOW_VIEWS * max(1, 2 * _LARGE_SITE // site.nominal.field.size)
        for metric in site.metrics:
            values = [
                site.weights(metric, point_box(point))[LOWER] @ terms
                for point, terms in zip(points.T, risks, strict=True)
            ]
            low, high = int(np.argmin(values)), int(np.argmax(values))
            least_presence, most_presence = site.weights(metric, site.whole)
            at_spots = Range(
                lower=round_risk(least_presence @ self.peak_bounds[LOWER], "down"),
                upper=round_risk(most_presence @ self.peak_bounds[UPPER], "up"),
                least_seen=values[low],
                most_seen=round_risk(values[high], "down"),
                points=points[:, [low, high]],
            )
            # A low risk at some spots proves nothing about the rest of an outline. That takes a search of its own,
            # which is made only if it may show that the range is as tight as promised.
            if not self._has_outline(metric):
                least_seen = round_risk(values[low] * (1 + _SUMMING_MARGIN))
            elif at_spots.meets(promised(metric.limit)) and len(searched | {low}) <= most_searched:
                searched.add(low)
                least_seen = site.view_at(points[:, low]).bounds(metric, _LOW_VIEW_TOLERANCE).upper
            else:
                least_seen = self.found[metric].least_seen
            self.found[metric] = replace(at_spots, least_seen=least_seen)

    def _has_outline(self, metric: RiskMetric) -> bool:
        """Return whether any receptor of the metric is an area or a line, and not single points."""
        site = self._site
        return any(term != site.social_index and not site.receptors[term].is_points for term in metric.presence)
