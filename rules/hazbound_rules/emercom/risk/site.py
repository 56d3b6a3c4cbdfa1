"""A site's risks are weighted sums of the highest potential risks of its receptors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from hazbound.authoring import Expr, FloatArray, IndexArray, nominal
from hazbound.solver.api import Factor, Node, promised
from hazbound_rules.emercom.risk.field import Fatalities, RiskField
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER, point_box
from hazbound_rules.emercom.risk.layout import Layout
from hazbound_rules.emercom.risk.peak import Peak, find_peaks
from hazbound_rules.emercom.risk.receptor import Receptor
from hazbound_rules.order533.orders import DATA

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

SOCIAL_DEATHS: int = DATA.data["social_deaths"]["value"]
"""The social risk is the frequency of accidents that kill at least this many people."""

ROUGH = 0.3
"""This is the relative tolerance of a peak for a first look."""
FINE = 5e-4
"""This is the relative tolerance of a peak for a result."""
FINEST = 1e-7
"""This is the relative tolerance of a peak for exact inputs whose risk lies at its limit."""
LEAST_ABSOLUTE_TOLERANCE = 1e-25
"""No search tells apart risks that differ by less than this, per year."""

_AT_THE_LIMIT = 10 * FINEST
"""If an upper bound is within this share of the attained risk, the attained risk is compared with the limit."""
_COARSEST_SCALED = 0.01
"""A view's absolute tolerance is the immaterial risk at this relative tolerance, and shrinks with a finer one."""
_MOST_IMMATERIAL = 1e-9
"""A view's absolute tolerance is never more than this, per year."""
_LEAST_PRESENCE = 1e-9
"""A total presence is taken to be at least this, because the tolerance is divided by it."""
_KEPT_VIEWS = 12
"""A site keeps this many views besides the nominal one, and forgets the oldest first."""
_SUMMING_ERROR = 2e-11
"""This relative margin covers the rounding errors in the sums of floats."""
_MARGINS = {"down": -_SUMMING_ERROR, None: 0, "up": _SUMMING_ERROR}


@dataclass(frozen=True, eq=False)
class RiskMetric:
    """A metric is one indicator of the site: the sum over its terms of the presence times the term's value.

    A term is the highest potential risk of a receptor or, at `Site.social_index`, the social risk.
    """

    id: str
    presence: dict[int, Expr]
    """This gives the share of the year for each of its terms."""
    limit: float | None

    def is_settled_by(self, lower: float, upper: float) -> bool:
        """Return whether these bounds lie on one side of the limit. A risk on its limit passes."""
        return self.limit is None or upper <= self.limit or lower > self.limit


class MetricBounds(NamedTuple):
    """These are bounds on one metric over one box of inputs."""

    lower: float
    upper: float
    attained: float
    """This is the metric's upper bound at the worst spots that were found. For exact inputs, it is the value."""


def round_risk(risk: float, direction: Literal["down", "up"] | None = None) -> float:
    """Round a risk to ten digits. With a direction, first move it that way by the error of the sums of floats.

    That puts a risk on its limit where decimal arithmetic would:

    >>> 0.1 * 1e-5 > 1e-6, round_risk(0.1 * 1e-5, "up") > 1e-6
    (True, False)
    """
    return float(f"{risk * (1 + _MARGINS[direction]):.9e}")


class Site:
    """A site joins the sources, the receptors and the metrics, and keeps what the searches have found.

    A box of the site's inputs is (end, factor), and a point of them is (factor).
    """

    def __init__(
        self,
        layout: Layout,
        shapes: Sequence[BaseGeometry],
        people: dict[int, Expr],
        metrics: Sequence[RiskMetric],
        factors: Sequence[Factor],
    ) -> None:
        self.layout = layout
        self.people = people
        """This gives the number of people at each receptor that counts for the social risk: the public places."""
        self.metrics = metrics
        self.limits = {metric: metric.limit for metric in metrics if metric.limit is not None}
        """These are the metrics that decide the verdict, with their limits."""
        self.factors = factors

        self.receptors = [Receptor(shape, layout.origins) for shape in shapes]
        self.receptor_count = len(shapes)
        self.social_index = self.receptor_count
        """Along a `term` axis, the social risk comes after the receptors."""
        self.term_count = self.receptor_count + 1
        self.place_distances = [self._distances_to_places(source) for source in range(len(layout.origins))]
        """For each source, these are the distances to the public places, as (origin, place)."""

        self.factor_row: dict[Node, int] = {factor: row for row, factor in enumerate(factors)}
        self.source_rows: list[IndexArray] = [
            np.array([self.factor_row[factor] for factor in source_factors], int)
            for source_factors in layout.batch.factors
        ]
        """For each source, these are the rows of the factors that it depends on."""
        table = np.array([[factor.lower, factor.upper, factor.nominal] for factor in factors]).reshape(-1, 3).T
        self.whole: FloatArray = table[:2]
        """This is the box of the stated ranges."""
        self.nominal_point: FloatArray = table[2]

        self.worst_spots: dict[int, FloatArray] = {}
        """This gives a receptor's worst spot (x, y) at the nominal inputs, once known. Other searches start there."""
        self._views: dict[bytes, View] = {}

    def _distances_to_places(self, source: int) -> FloatArray:
        by_place = np.array([self.receptors[place].distances[source] for place in self.people])
        return by_place.reshape(len(self.people), self.layout.origin_counts[source]).T

    @cached_property
    def nominal(self) -> View:
        """This is the view at the nominal inputs."""
        return View(self, point_box(self.nominal_point))

    def view(self, box: FloatArray) -> View:
        """Return the view over a box. A view that is still kept comes with the peaks that it has found."""
        if (box == self.nominal_point).all():
            return self.nominal
        key = box.tobytes()
        if key not in self._views:
            if len(self._views) >= _KEPT_VIEWS:
                oldest = next(iter(self._views))
                del self._views[oldest]
            self._views[key] = View(self, box)
        return self._views[key]

    def view_at(self, point: FloatArray) -> View:
        """Return the view at a point of the inputs."""
        return self.view(point_box(point))

    def source_boxes(self, box: FloatArray) -> list[FloatArray]:
        """Return each source's part of a box, as (end, factor, box) with a single box."""
        return [box[:, rows, None] for rows in self.source_rows]

    def input_ends(self, inputs: Sequence[Expr], box: FloatArray) -> FloatArray:
        """Return the ranges of some inputs in a box, as (input, end). The inputs may be exact."""
        ends = [box[:, self.factor_row[leaf]] if leaf.varies else [nominal(leaf)] * 2 for leaf in inputs]
        return np.array(ends).reshape(-1, 2)

    def people_in(self, box: FloatArray) -> FloatArray:
        """Return the numbers of people in a box, as (place, end)."""
        return self.input_ends(list(self.people.values()), box)

    def weights(self, metric: RiskMetric, box: FloatArray) -> FloatArray:
        """Return the metric's presence in a box, as (end, term). It is zero for the terms that the metric lacks."""
        weights = np.zeros((2, self.term_count))
        weights[:, list(metric.presence)] = self.input_ends(list(metric.presence.values()), box).T
        return weights

    @cached_property
    def immaterial_risk(self) -> FloatArray:
        """For each term, this is an error that keeps every metric within the engine's promised share of its limit.

        It is zero for a term of a metric without a limit, and infinite for a term that no metric uses.
        """
        errors = np.full(self.term_count, np.inf)
        for metric in self.metrics:
            terms = list(metric.presence)
            total_presence = self.weights(metric, self.whole)[UPPER].sum()
            allowed = promised(metric.limit).absolute / max(total_presence, _LEAST_PRESENCE)
            errors[terms] = np.minimum(errors[terms], allowed)
        return errors

    def fatalities(self, field: RiskField, box: FloatArray) -> Fatalities:
        """Return the field's fatalities for two head counts: the fewest and the most people in the box."""
        return field.fatalities(self.place_distances, self.people_in(box))


class View:
    """A view is the site over one box of inputs. It keeps the peaks that it has found."""

    def __init__(self, site: Site, box: FloatArray, field: RiskField | None = None) -> None:
        """A `field` of many small boxes that cover `box` gives closer bounds than the default, which has one box."""
        self.site = site
        self.box = box
        self.is_exact = bool((box[LOWER] == box[UPPER]).all())
        self.field = field or RiskField(site.layout, site.source_boxes(box), exact=self.is_exact)
        self._peaks: dict[int, Peak] = {}
        self._tolerances: dict[int, float] = {}
        """This gives the relative tolerance of the last search of each receptor."""

    @cached_property
    def fatalities(self) -> Fatalities:
        return self.site.fatalities(self.field, self.box)

    def frequency_of(self, deaths: float) -> tuple[float, float]:
        """Return bounds on how often at least so many of the public die."""
        by_source = self.field.frequency_of(self.fatalities, deaths)
        # The lower bound goes with the fewest people, and the upper bound with the most.
        lower = sum(frequency[LOWER, :, LOWER].min() for frequency in by_source)
        upper = sum(frequency[UPPER, :, UPPER].max() for frequency in by_source)
        return float(lower), float(upper)

    def peak(self, term: int, relative: float) -> Peak:
        """Return the term's peak. A receptor is searched again only if the known peak is too rough."""
        if term == self.site.social_index:
            lower, upper = self.frequency_of(SOCIAL_DEATHS)
            return Peak(lower, upper, spot=np.zeros(2), attained=upper)
        known = self._peaks.get(term)
        if known is None:
            return self._search(term, relative, [])
        if self._tolerances[term] > relative and known.upper > known.attained * (1 + relative):
            return self._search(term, relative, [known.spot])
        return known

    def _search(self, receptor: int, relative: float, hints: list[FloatArray]) -> Peak:
        site = self.site
        is_nominal = self is site.nominal
        # The nominal risks are printed however small they are. Other views need no accuracy far below the limits.
        absolute = LEAST_ABSOLUTE_TOLERANCE
        if not is_nominal:
            scale = (1 / _COARSEST_SCALED) * min(relative, _COARSEST_SCALED)
            absolute = max(absolute, scale * min(site.immaterial_risk[receptor], _MOST_IMMATERIAL))
            if receptor in site.worst_spots:
                hints = [*hints, site.worst_spots[receptor]]

        (peak,) = find_peaks(self.field, site.receptors[receptor], relative, absolute, hints)
        self._peaks[receptor] = peak
        self._tolerances[receptor] = relative
        if is_nominal:
            site.worst_spots[receptor] = peak.spot
        return peak

    def bounds(self, metric: RiskMetric, relative: float) -> MetricBounds:
        """Return bounds on the metric, from peaks that are found to this relative tolerance."""
        least_presence, most_presence = self.site.weights(metric, self.box)[:, list(metric.presence)]
        peaks = [self.peak(term, relative) for term in metric.presence]
        lower, upper, attained = np.array([[peak.lower, peak.upper, peak.attained] for peak in peaks]).T
        return MetricBounds(
            round_risk(least_presence @ lower, "down"),
            round_risk(most_presence @ upper, "up"),
            round_risk(most_presence @ attained),
        )

    def settling_bounds(self, metric: RiskMetric, first_tolerance: float) -> MetricBounds:
        """Return bounds on the metric, with ever finer tolerances until they lie on one side of the limit, if ever."""
        tolerances = (ROUGH, FINE, FINEST) if self.is_exact else (ROUGH, FINE)
        for relative in tolerances:
            if relative <= first_tolerance:
                bounds = self.bounds(metric, relative)
                if metric.is_settled_by(bounds.lower, bounds.upper):
                    break
        return bounds

    def exceeds_at_known_spots(self) -> bool:
        """Return whether the known spots, with no search, prove that a risk is above its limit throughout the box."""
        site = self.site
        lower = np.zeros(site.term_count)
        if site.receptors:
            # Until a receptor has been searched, its point nearest to a source stands for its worst spot.
            spots = [site.worst_spots.get(index, receptor.seeds[0]) for index, receptor in enumerate(site.receptors)]
            lower[: site.receptor_count] = self.field.total_at(np.array(spots))[LOWER, 0]
        lower[site.social_index] = self.frequency_of(SOCIAL_DEATHS)[LOWER]
        return any(
            round_risk(site.weights(metric, self.box)[LOWER] @ lower, "down") > limit
            for metric, limit in site.limits.items()
        )

    def exceeds(self) -> bool | None:
        """Return whether any risk is above its limit, or None if the search cannot tell. The inputs must be exact."""
        if self is not self.site.nominal and self.exceeds_at_known_spots():
            return True
        is_known = True
        for metric, limit in self.site.limits.items():
            lower, upper, attained = self.settling_bounds(metric, ROUGH)
            if not metric.is_settled_by(lower, upper) and upper > attained * (1 + _AT_THE_LIMIT):
                is_known = False
            elif attained > limit:
                return True
        return False if is_known else None
