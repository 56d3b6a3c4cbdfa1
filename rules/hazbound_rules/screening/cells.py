"""This module builds the cells that a failure of the wall falls into, with the worst and mildest release in each."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from hazbound.authoring import Cautious, Condition, Constant, Expr, Model, Record, Value, _, maximum, step, untraced
from hazbound_rules.order533 import outflow
from hazbound_rules.screening import draining
from hazbound_rules.screening.partition import Bin, Liquid, bands_of, holes_of, liquids_of

_MM_PER_M = 1000


@dataclass(frozen=True, eq=False)
class DrainingTank:
    """These values are the same in all cells. The section is in m², the level in m and the time in s."""

    section: Expr
    level: Expr
    discharge: Expr
    time: Expr
    threshold: Expr
    by_mass: bool
    """If this is true, the threshold is on the mass released in `time`, and not on the initial rate."""
    as_printed: bool
    """If this is true, the outflow follows the paper's misprints."""


@dataclass(frozen=True, eq=False)
class Release:
    """A release is the outflow through one hole, at a height in m."""

    tank: DrainingTank
    height: float
    diameter: float
    """The diameter of the hole is in mm."""
    density: Expr

    @cached_property
    def head(self) -> Expr:
        return step(
            "h", maximum(self.tank.level - self.height, 0), label=_("Height of the liquid above the hole"), unit="m"
        )

    @cached_property
    def area(self) -> Expr:
        diameter = Constant(self.diameter / _MM_PER_M)
        return draining.printed_area(diameter) if self.tank.as_printed else outflow.hole_area(diameter)

    @cached_property
    def speed(self) -> Expr:
        return draining.printed_speed(self.head) if self.tank.as_printed else draining.speed(self.head)

    @cached_property
    def rate(self) -> Expr:
        return draining.initial_rate(self.area, self.tank.discharge, self.density, self.head)

    @cached_property
    def mass(self) -> Expr:
        return self.mass_by(self.tank.time)

    def mass_by(self, time: Value) -> Expr:
        """Return the mass in kg that is released in this many seconds."""
        return draining.released_mass(self.area, self.tank.discharge, self.density, self.head, self.tank.section, time)


@dataclass(frozen=True, eq=False)
class FailureCell:
    """A cell joins a band, a class of holes and a temperature. Its directions differ only in probability."""

    number: int
    tank: DrainingTank
    band: Bin
    hole: Bin
    liquid: Liquid

    @property
    def probability(self) -> float:
        """Return the probability without the noise of floats, so that a share can equal its limit exactly."""
        return float(f"{self.band.probability * self.hole.probability * self.liquid.probability:.14g}")

    @cached_property
    def worst(self) -> Release | None:
        """Return the release of the densest liquid from the largest hole at the foot of the band.

        An open class has no largest hole, so it gives None.
        """
        if math.isinf(self.hole.upper):
            return None
        return Release(self.tank, self.band.lower, self.hole.upper, self.liquid.greatest_density)

    @cached_property
    def mildest(self) -> Release:
        """Return the release of the lightest liquid from the smallest hole at the top of the band."""
        return Release(self.tank, self.band.upper, self.hole.lower, self.liquid.least_density)

    @cached_property
    def is_major(self) -> Condition:
        """Return the condition that some release in the cell is above the threshold."""
        if self.worst:
            size = self.worst.mass if self.tank.by_mass else self.worst.rate
            return size > self.tank.threshold
        # A hole of the open class may be of any size, so it can release all that stands above it, at any rate.
        if self.tank.by_mass:
            return self.contents > self.tank.threshold
        return self.tank.level > self.band.lower

    @property
    def contents(self) -> Expr:
        """Return the mass in kg above the foot of the band. It is negative if the band is dry."""
        return self.liquid.greatest_density * self.tank.section * (self.tank.level - self.band.lower)


def cells_of(case: Record, model: Model) -> list[FailureCell]:
    """Return every combination of a band, a class of holes and a temperature."""
    given = case.group("tank")
    by_mass = "threshold_mass" in case
    section = untraced(outflow.hole_area(given.quantity("diameter")))
    tank = DrainingTank(
        section=step("A_{t}", section, label=_("Cross-section of the tank"), unit="m²"),
        level=given.quantity("level", given.value("height"), Cautious(_("A full tank"))),
        discharge=case.quantity("discharge_coefficient"),
        time=case.quantity("time"),
        threshold=case.quantity("threshold_mass" if by_mass else "threshold_rate"),
        by_mass=by_mass,
        as_printed=model.reading("outflow") == "printed",
    )
    combinations = product(bands_of(given, model), holes_of(case), liquids_of(case))
    return [FailureCell(number, tank, *parts) for number, parts in enumerate(combinations, start=1)]
