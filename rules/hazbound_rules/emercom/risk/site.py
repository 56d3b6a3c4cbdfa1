"""A site's risks as weighted sums of the highest potential risks of its grounds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from hazbound.authoring import Expr, nominal
from hazbound.solver.api import Array, Factor, Node
from hazbound_rules.emercom.risk.field import Fatalities, RiskField
from hazbound_rules.emercom.risk.layout import Layout
from hazbound_rules.emercom.risk.peak import Peak, Receptor, find_peaks
from hazbound_rules.order533.orders import DATA

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

SOCIAL_DEATHS: int = DATA.data["social_deaths"]["value"]
ROUGH, FINE, FINEST = 0.3, 5e-4, 1e-7
"""Relative tolerances of a peak: for a first look, for a result, and for a risk that lies at its limit."""
_KEPT_VIEWS = 12


@dataclass(frozen=True, eq=False)
class RiskMetric:
    """The sum of presence × the highest risk of a ground. The index after the last ground stands for social risk."""

    id: str
    presence: dict[int, Expr]
    limit: float | None

    def is_settled_by(self, lower: float, upper: float) -> bool:
        return self.limit is None or upper <= self.limit or lower > self.limit


def round_risk(risk: float, direction: Literal["down", "up"] | None = None) -> float:
    """A risk is held to ten digits, so that 0.1 × 1e-5 is on the limit of 1e-6. The margin covers sums of floats."""
    outward = {"down": -1, None: 0, "up": 1}[direction]
    return float(f"{risk * (1 + outward * 2e-11):.9e}")


class Site:
    """Boxes are indexed by end and factor."""

    def __init__(
        self,
        layout: Layout,
        shapes: Sequence[BaseGeometry],
        people: dict[int, Expr],
        measures: Sequence[RiskMetric],
        factors: Sequence[Factor],
    ) -> None:
        self.layout, self.people, self.metrics, self.factors = layout, people, measures, factors
        self.receptors = [Receptor(shape, layout.origins) for shape in shapes]
        self.receptor_count = self.social_index = len(shapes)
        self.factor_row: dict[Node, int] = {factor: row for row, factor in enumerate(factors)}
        self.rows = [np.array([self.factor_row[factor] for factor in own], int) for own in layout.batch.factors]
        """Each source's factors."""
        table = np.array([[factor.lower, factor.upper, factor.nominal] for factor in factors]).reshape(-1, 3).T
        self.whole, self.anchor = table[:2], table[2]
        self.distances = [
            np.array([self.receptors[place].distances[index] for place in people]).reshape(len(people), len(own)).T
            for index, own in enumerate(layout.origins)
        ]
        self.spots: dict[int, Array] = {}
        """The worst spots at the nominal inputs, where known. Other searches start from them."""
        self._views: dict[bytes, View] = {}

    @cached_property
    def nominal(self) -> View:
        return View(self, np.array([self.anchor, self.anchor]))

    def view(self, box: Array) -> View:
        if (box == self.anchor).all():
            return self.nominal
        if (key := box.tobytes()) not in self._views:
            if len(self._views) >= _KEPT_VIEWS:
                del self._views[next(iter(self._views))]
            self._views[key] = View(self, box)
        return self._views[key]

    def view_at(self, point: Array) -> View:
        return self.view(np.array([point, point]))

    def ends(self, inputs: Sequence[Expr], box: Array) -> Array:
        """Of some inputs, indexed by input and end."""
        ends = [box[:, self.factor_row[leaf]] if leaf.varies else [nominal(leaf)] * 2 for leaf in inputs]
        return np.array(ends).reshape(-1, 2)

    def weights(self, measure: RiskMetric, box: Array) -> Array:
        """Indexed by end and ground."""
        weights = np.zeros((2, self.receptor_count + 1))
        weights[:, list(measure.presence)] = self.ends(list(measure.presence.values()), box).T
        return weights

    @cached_property
    def immaterial(self) -> Array:
        """For each ground, the change of its risk that moves no measure by more than 0.1 % of its limit."""
        least = np.full(self.receptor_count + 1, np.inf)
        for measure in self.metrics:
            grounds, time = list(measure.presence), self.weights(measure, self.whole)[1].sum()
            least[grounds] = np.minimum(least[grounds], 0.001 * (measure.limit or 0) / max(time, 1e-9))
        return least

    def fatalities(self, field: RiskField, box: Array) -> Fatalities:
        return field.fatalities(self.distances, self.ends(list(self.people.values()), box))


class View:
    """The site over one box of inputs. A `field` of many boxes that cover it gives closer bounds."""

    def __init__(self, site: Site, box: Array, field: RiskField | None = None) -> None:
        self.site, self.box = site, box
        self.is_exact = bool((box[0] == box[1]).all())
        self.field = field or RiskField(site.layout, [box[:, rows, None] for rows in site.rows], exact=self.is_exact)
        self._peaks: dict[int, tuple[float, Peak]] = {}

    @cached_property
    def fatalities(self) -> Fatalities:
        return self.site.fatalities(self.field, self.box)

    def frequency_of(self, deaths: float) -> tuple[float, float]:
        """Bounds on how often at least so many of the public die."""
        each = self.field.frequency_of(self.fatalities, deaths)
        return float(sum(own[0, :, 0].min() for own in each)), float(sum(own[1, :, 1].max() for own in each))

    def peak(self, ground: int, relative: float) -> Peak:
        site = self.site
        if ground == site.social_index:
            lower, upper = self.frequency_of(SOCIAL_DEATHS)
            return Peak(lower, upper, np.zeros(2), upper)
        known, peak = self._peaks.get(ground, (np.inf, None))
        if peak is None or (known > relative and peak.upper > peak.attained * (1 + relative)):
            hints = [] if peak is None else [peak.spot]
            absolute = 1e-25
            if self is not site.nominal:
                hints += [site.spots[ground]] if ground in site.spots else []
                absolute = max(absolute, 100 * min(relative, 0.01) * min(site.immaterial[ground], 1e-9))
            (peak,) = find_peaks(self.field, site.receptors[ground], relative, absolute, hints)
            self._peaks[ground] = relative, peak
            if self is site.nominal:
                site.spots[ground] = peak.spot
        return peak

    def bounds(self, measure: RiskMetric, relative: float) -> tuple[float, float, float]:
        """The lower bound, the upper bound and, for exact inputs, the value."""
        least, most = self.site.weights(measure, self.box)[:, list(measure.presence)]
        peaks = [self.peak(ground, relative) for ground in measure.presence]
        lower, upper, there = np.array([[peak.lower, peak.upper, peak.attained] for peak in peaks]).T
        return round_risk(least @ lower, "down"), round_risk(most @ upper, "up"), round_risk(most @ there)

    def settled(self, measure: RiskMetric, first: float) -> tuple[float, float, float]:
        """As `bounds`, from the tolerance `first` on, until they are on one side of the limit."""
        for relative in (ROUGH, FINE, FINEST) if self.is_exact else (ROUGH, FINE):
            if relative <= first:
                lower, upper, value = self.bounds(measure, relative)
                if measure.is_settled_by(lower, upper):
                    break
        return lower, upper, value

    def plainly_exceeds(self) -> bool:
        """Whether the known spots, with no search, show a risk above its limit throughout the box."""
        site, least = self.site, np.zeros(self.site.receptor_count + 1)
        if site.receptors:
            # Until a ground has been searched, its point nearest to a source stands for its worst spot.
            spots = [site.spots.get(number, ground.seeds[0]) for number, ground in enumerate(site.receptors)]
            least[: site.receptor_count] = self.field.total_at(np.array(spots))[0, 0]
        least[site.social_index] = self.frequency_of(SOCIAL_DEATHS)[0]
        limited = [(site.weights(measure, self.box)[0], measure.limit) for measure in site.metrics]
        return any(limit is not None and round_risk(weights @ least, "down") > limit for weights, limit in limited)

    def exceeds(self) -> bool | None:
        """For exact inputs. None if the search could not tell a risk from its limit."""
        if self is not self.site.nominal and self.plainly_exceeds():
            return True
        is_known = True
        for measure in self.site.metrics:
            if measure.limit is not None:
                lower, upper, value = self.settled(measure, ROUGH)
                if not measure.is_settled_by(lower, upper) and upper > value * (1 + 10 * FINEST):
                    is_known = False
                elif value > measure.limit:
                    return True
        return False if is_known else None
