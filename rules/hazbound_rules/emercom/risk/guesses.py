"""This module guesses the inputs at which a site's risks are least or greatest. A guess proves nothing until tried.

`weights` always has one entry for each term, and stands for the risk that is their weighted sum.
"""

from functools import cached_property

import numpy as np

from hazbound.authoring import FloatArray
from hazbound_rules.emercom.risk.cover import Cover
from hazbound_rules.emercom.risk.indexing import UPPER
from hazbound_rules.emercom.risk.site import ROUGH, RiskMetric, Site
from hazbound_rules.emercom.risk.trials import GREATEST, LEAST, directions

_SCALE_WITHOUT_LIMIT = 1e6
"""A metric without a limit is weighted as if its limit were this many times its nominal value, so it counts little."""
_LEAST_NOMINAL_RISK = 1e-30
"""That nominal value is taken to be at least this, because the weights are divided by it."""


class Guesser:
    """A guesser proposes points of the inputs, from the direction in which each factor alone moves each risk."""

    def __init__(self, site: Site) -> None:
        self._site = site

    def nominal_spots(self) -> FloatArray:
        """Return the worst spots at the nominal inputs, as (receptor, coordinate). A rough search finds any unknown."""
        site = self._site
        spots = [site.nominal.peak(receptor, ROUGH).spot for receptor in range(site.receptor_count)]
        return np.array(spots).reshape(-1, 2)

    @cached_property
    def _directions(self) -> FloatArray:
        """These are the gains of `trials.directions`, as (factor, extreme, term), for every factor of the site."""
        site = self._site
        gains = directions(site, self.nominal_spots())
        presences = [presence for metric in site.metrics for presence in metric.presence.values()]
        # These inputs belong to no source. More people or a longer presence never lowers a risk.
        for leaf in [*site.people.values(), *presences]:
            if leaf.varies:
                gains[site.factor_row[leaf], LEAST] = -1
                gains[site.factor_row[leaf], GREATEST] = 1
        return gains

    def weights_of(self, metric: RiskMetric) -> FloatArray:
        """Return the metric's weights, scaled so that the weighted sum is 1 at its limit."""
        site = self._site
        scale = metric.limit
        if not scale:
            scale = _SCALE_WITHOUT_LIMIT * max(site.nominal.bounds(metric, ROUGH).attained, _LEAST_NOMINAL_RISK)
        return np.asarray(site.weights(metric, site.whole)[UPPER] / scale)

    @cached_property
    def site_weights(self) -> FloatArray:
        """These weights stand for the whole site: they are the sum of the weights of all its metrics."""
        if not self._site.metrics:
            return np.zeros(self._site.term_count)
        return np.asarray(np.sum([self.weights_of(metric) for metric in self._site.metrics], axis=0))

    def corner(self, weights: FloatArray, extreme: int) -> FloatArray:
        """Return the point at which each factor is at the end that moves the weighted risk towards this extreme.

        A factor that does not move this risk follows the whole site. If it moves nothing, it stays nominal.
        """
        own_gains = self._directions[:, extreme] @ weights
        site_gains = self._directions[:, extreme] @ self.site_weights
        gains = np.where(own_gains != 0, own_gains, site_gains)
        lower, upper = self._site.whole
        return np.asarray(np.select([gains > 0, gains < 0], [upper, lower], self._site.nominal_point))

    def site_corner(self, extreme: int) -> FloatArray:
        """Return the corner for the whole site."""
        return self.corner(self.site_weights, extreme)

    def best_of_cover(self, cover: Cover, weights: FloatArray, extreme: int) -> FloatArray:
        """Return a point made of each source's best inputs in the cover. Its other factors are those of the corner.

        A source gives its inputs for the term in which its weighted risk varies most. A factor that several sources
        share is set by the source whose weighted risk varies most.
        """
        site = self._site
        point = self.corner(weights, extreme)
        # The least values are negated, so this sum is the greatest less the least. The axes are (source, term).
        spreads = cover.reached.reshape(len(site.source_rows), 2, -1).sum(axis=1) * weights
        for source in np.argsort(spreads.sum(axis=1), kind="stable"):
            if spreads[source].max() > 0:
                goal = extreme * site.term_count + spreads[source].argmax()
                point[site.source_rows[source]] = cover.best_points[source][:, goal]
        return point

    def candidates(self, cover: Cover) -> FloatArray:
        """Return the distinct guesses for both extremes of the site and of each metric, as (factor, trial).

        The nominal point is among them.
        """
        site = self._site
        points = []
        for weights in [self.site_weights, *(self.weights_of(metric) for metric in site.metrics)]:
            for extreme in (LEAST, GREATEST):
                points.append(self.corner(weights, extreme))
                points.append(self.best_of_cover(cover, weights, extreme))
        points.append(site.nominal_point)
        distinct = {point.tobytes(): point for point in points}
        return np.array(list(distinct.values())).T
