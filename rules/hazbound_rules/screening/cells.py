"""The cells that a failure of the wall falls into, and the worst and mildest release in each."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from hazbound.authoring import Cautious, Condition, Constant, Expr, Model, Record, Value, _, maximum, step, untraced
from hazbound_rules.order533 import outflow
from hazbound_rules.screening import draining
from hazbound_rules.screening.partition import Liquid, Part, bands_of, holes_of, liquids_of


@dataclass(frozen=True, eq=False)
class Tank:
    section: Expr
    level: Expr
    discharge: Expr
    time: Expr
    threshold: Expr
    by_mass: bool
    """Whether the threshold is on the mass released in `time`, and not on the initial rate."""
    as_printed: bool


@dataclass(frozen=True, eq=False)
class Release:
    """Through one hole."""

    tank: Tank
    height: float
    diameter: float
    """In mm."""
    density: Expr

    @cached_property
    def head(self) -> Expr:
        return step(
            "h", maximum(self.tank.level - self.height, 0), label=_("Height of the liquid above the hole"), unit="m"
        )

    @cached_property
    def area(self) -> Expr:
        return (draining.printed_area if self.tank.as_printed else outflow.hole_area)(Constant(self.diameter / 1000))

    @cached_property
    def speed(self) -> Expr:
        return (draining.printed_speed if self.tank.as_printed else draining.speed)(self.head)

    @cached_property
    def rate(self) -> Expr:
        return draining.initial_rate(self.area, self.tank.discharge, self.density, self.head)

    @cached_property
    def mass(self) -> Expr:
        return self.mass_by(self.tank.time)

    def mass_by(self, time: Value) -> Expr:
        return draining.released_mass(self.area, self.tank.discharge, self.density, self.head, self.tank.section, time)


@dataclass(frozen=True, eq=False)
class Cell:
    """All round the tank: its directions differ in probability only."""

    number: int
    tank: Tank
    band: Part
    hole: Part
    liquid: Liquid

    @property
    def probability(self) -> float:
        """Without the noise of floats, so that a share that lies on its limit is seen to."""
        return float(f"{self.band.probability * self.hole.probability * self.liquid.probability:.14g}")

    @cached_property
    def worst(self) -> Release | None:
        """The largest hole at the foot of the band, with the densest liquid. An open class has no largest hole."""
        if math.isinf(self.hole.upper):
            return None
        return Release(self.tank, self.band.lower, self.hole.upper, self.liquid.greatest_density)

    @cached_property
    def mildest(self) -> Release:
        return Release(self.tank, self.band.upper, self.hole.lower, self.liquid.least_density)

    @cached_property
    def is_major(self) -> Condition:
        """Whether any release in the cell is above the threshold."""
        if self.worst:
            return (self.worst.mass if self.tank.by_mass else self.worst.rate) > self.tank.threshold
        return self.contents > self.tank.threshold if self.tank.by_mass else self.tank.level > self.band.lower

    @property
    def contents(self) -> Expr:
        """The mass above the foot of the band, which no hole can exceed. It is negative where the band is dry."""
        return self.liquid.greatest_density * self.tank.section * (self.tank.level - self.band.lower)


def cells_of(case: Record, model: Model) -> list[Cell]:
    given, by_mass = case.group("tank"), "threshold_mass" in case
    section = untraced(outflow.hole_area(given.quantity("diameter")))
    tank = Tank(
        step("A_{t}", section, label=_("Cross-section of the tank"), unit="m²"),
        given.quantity("level", given.value("height"), Cautious(_("A full tank"))),
        case.quantity("discharge_coefficient"),
        case.quantity("time"),
        case.quantity("threshold_mass" if by_mass else "threshold_rate"),
        by_mass,
        model.reading("outflow") == "printed",
    )
    combinations = product(bands_of(given, model), holes_of(case), liquids_of(case))
    return [Cell(number, tank, *parts) for number, parts in enumerate(combinations, start=1)]
