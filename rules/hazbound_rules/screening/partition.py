"""The bands of height, classes of holes, temperatures and directions, each with its probability."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from hazbound.authoring import Expr, Model, Record, _, maximum, minimum, step
from hazbound_rules.screening import bayes
from hazbound_rules.screening.inputs import DEFAULT_BANDS, DEFAULT_EDGES


@dataclass(frozen=True)
class Part:
    """A stretch of one variable. An open class of holes has no upper end."""

    lower: float
    upper: float
    probability: float

    def as_json(self) -> list[float | None]:
        return [self.lower, self.upper if math.isfinite(self.upper) else None]


@dataclass(frozen=True, eq=False)
class Liquid:
    """Within one band of temperature; with none, if the case gives one density."""

    band: Part | None
    least_density: Expr
    greatest_density: Expr

    @property
    def probability(self) -> float:
        return self.band.probability if self.band else 1


def _numbers(record: Record, name: str) -> list[float]:
    return [estimate.nominal for estimate in record.value(name) or ()]


def _exact(number: float) -> Fraction:
    return Fraction(repr(number))


def bands_of(tank: Record, model: Model) -> list[Part]:
    height = tank.value("height")
    # In decimals, so that a level that lies on an edge leaves the band above it dry.
    even = [float(_exact(height) * n / DEFAULT_BANDS) for n in range(1, DEFAULT_BANDS + 1)]
    edges = [0, *(_numbers(tank, "bands") or even)]
    shares = [float((_exact(top) - _exact(low)) / _exact(height)) for low, top in pairwise(edges)]
    equal = min(shares) == max(shares) or model.reading("band_weights") == "equal"
    return [
        Part(*ends, 1 / len(shares) if equal else share) for ends, share in zip(pairwise(edges), shares, strict=True)
    ]


def beliefs_of(records: Record) -> tuple[bayes.Belief, ...]:
    return bayes.stages(_numbers(records, "site"), records.value("generic_weight"), records.value("prior_median"))


def holes_of(case: Record) -> list[Part]:
    """In mm."""
    if "holes" in case:
        classes = case.each("holes")
        edges = [0, *(each.value("up_to") or math.inf for each in classes)]
        return [Part(*ends, each.value("probability")) for ends, each in zip(pairwise(edges), classes, strict=True)]
    records = case.group("hole_records")
    belief, inner = beliefs_of(records)[-1], _numbers(records, "edges") or DEFAULT_EDGES
    above = {0: 1, **{edge: belief.share_above(edge) for edge in inner}, math.inf: 0}
    return [Part(lower, upper, above[lower] - above[upper]) for lower, upper in pairwise(above)]


def liquids_of(case: Record) -> list[Liquid]:
    if "density" in case:
        return [Liquid(None, case.quantity("density"), case.quantity("density"))]
    table: dict[float, Expr] = {}
    for number, row in enumerate(case.each("densities"), start=1):
        temperature = row.value("temperature")
        label = _("Density at {temperature} °C", temperature=temperature)
        table[temperature] = step(f"ρ_{{{number}}}", row.quantity("density"), label=label, unit="kg/m³")

    def density_at(temperature: float) -> Expr:
        if temperature in table:
            return table[temperature]
        below, above = next(pair for pair in pairwise(table) if temperature < pair[1])
        share = (temperature - below) / (above - below)
        return (1 - share) * table[below] + share * table[above]

    def liquid(band: Part) -> Liquid:
        marks = dict.fromkeys([band.lower, *(t for t in table if band.lower < t < band.upper), band.upper])
        densities = list(map(density_at, marks))
        return Liquid(band, minimum(*densities), maximum(*densities))

    bands = [Part(*map(band.value, ("lowest", "highest", "probability"))) for band in case.each("temperatures")]
    return list(map(liquid, bands or [Part(min(table), max(table), 1)]))


def sectors_of(case: Record) -> list[Part]:
    """In degrees, clockwise from north."""
    shares = _numbers(case, "sector_probabilities") or [1 / case.value("sectors")] * case.value("sectors")
    return [Part(360 * n / len(shares), 360 * (n + 1) / len(shares), share) for n, share in enumerate(shares)]
