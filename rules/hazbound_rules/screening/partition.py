"""This module divides height, hole size, temperature and direction into bins, each with its probability."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from hazbound.authoring import Expr, Model, Record, _, maximum, minimum, step
from hazbound_rules.screening import bayes
from hazbound_rules.screening.inputs import DEFAULT_BANDS, DEFAULT_EDGES


@dataclass(frozen=True)
class Bin:
    """A bin is a range of one variable, with its probability. An open class of holes has an infinite upper end."""

    lower: float
    upper: float
    probability: float

    @property
    def ends(self) -> tuple[float, float | None]:
        """Return the two ends as JSON has them: an infinite one is None."""
        return self.lower, self.upper if math.isfinite(self.upper) else None


@dataclass(frozen=True, eq=False)
class Liquid:
    """This is the liquid within one band of temperature. It has no band if the case gives a single density."""

    band: Bin | None
    least_density: Expr
    greatest_density: Expr

    @property
    def probability(self) -> float:
        return self.band.probability if self.band else 1


def _numbers(record: Record, name: str) -> list[float]:
    return [estimate.nominal for estimate in record.value(name) or ()]


def _exact(number: float) -> Fraction:
    return Fraction(repr(number))


def bands_of(tank: Record, model: Model) -> list[Bin]:
    """Return the bands of the tank's wall in m, from the bottom up."""
    height = tank.value("height")
    # In decimals, so that a level that lies on an edge leaves the band above it dry.
    even = [float(_exact(height) * n / DEFAULT_BANDS) for n in range(1, DEFAULT_BANDS + 1)]
    edges = [0, *(_numbers(tank, "bands") or even)]
    shares = [float((_exact(top) - _exact(low)) / _exact(height)) for low, top in pairwise(edges)]
    if min(shares) == max(shares) or model.reading("band_weights") == "equal":
        shares = [1 / len(shares)] * len(shares)
    return [Bin(*ends, share) for ends, share in zip(pairwise(edges), shares, strict=True)]


def beliefs_of(records: Record) -> tuple[bayes.Belief, ...]:
    """Return the three stages of the estimate of the hole sizes."""
    return bayes.stages(_numbers(records, "site"), records.value("generic_weight"), records.value("prior_median"))


def holes_of(case: Record) -> list[Bin]:
    """Return the classes of holes in mm, with probabilities that are stated or estimated from records."""
    if "holes" in case:
        classes = case.each("holes")
        edges = [0, *(each.value("up_to") or math.inf for each in classes)]
        return [Bin(*ends, each.value("probability")) for ends, each in zip(pairwise(edges), classes, strict=True)]
    records = case.group("hole_records")
    belief = beliefs_of(records)[-1]
    inner = _numbers(records, "edges") or DEFAULT_EDGES
    above = {0: 1, **{edge: belief.share_above(edge) for edge in inner}, math.inf: 0}
    return [Bin(lower, upper, above[lower] - above[upper]) for lower, upper in pairwise(above)]


def liquids_of(case: Record) -> list[Liquid]:
    """Return the liquid in each band of temperature."""
    if "density" in case:
        return [Liquid(None, case.quantity("density"), case.quantity("density"))]
    table: dict[float, Expr] = {}
    for number, row in enumerate(case.each("densities"), start=1):
        temperature = row.value("temperature")
        label = _("Density at {temperature} °C", temperature=temperature)
        table[temperature] = step(f"ρ_{{{number}}}", row.quantity("density"), label=label, unit="kg/m³")
    bands = [
        Bin(band.value("lowest"), band.value("highest"), band.value("probability"))
        for band in case.each("temperatures")
    ]
    whole_table = Bin(min(table), max(table), 1)
    return [_liquid_in(band, table) for band in bands or [whole_table]]


def _liquid_in(band: Bin, table: Mapping[float, Expr]) -> Liquid:
    """Return the liquid in a band. Its extreme densities lie at the band's ends, or at rows of the table inside it."""
    inside = [temperature for temperature in table if band.lower < temperature < band.upper]
    temperatures = dict.fromkeys([band.lower, *inside, band.upper])
    densities = [_density_at(temperature, table) for temperature in temperatures]
    return Liquid(band, minimum(*densities), maximum(*densities))


def _density_at(temperature: float, table: Mapping[float, Expr]) -> Expr:
    """Return the density by linear interpolation in a table that is keyed by rising temperatures."""
    if temperature in table:
        return table[temperature]
    below, above = next((below, above) for below, above in pairwise(table) if temperature < above)
    share = (temperature - below) / (above - below)
    return (1 - share) * table[below] + share * table[above]


def sectors_of(case: Record) -> list[Bin]:
    """Return the directions in degrees, clockwise from north."""
    shares = _numbers(case, "sector_probabilities") or [1 / case.value("sectors")] * case.value("sectors")
    return [Bin(360 * n / len(shares), 360 * (n + 1) / len(shares), share) for n, share in enumerate(shares)]
