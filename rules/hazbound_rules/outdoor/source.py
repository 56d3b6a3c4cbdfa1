"""One source as its kind's rules read it, and the hazards that they find in it."""

from dataclasses import dataclass, field
from functools import cached_property

from hazbound.authoring import (
    ALWAYS,
    NEVER,
    Citation,
    Condition,
    Expr,
    Model,
    Record,
    Text,
    Value,
    _,
    maximum,
    may_hold,
    total,
)
from hazbound_rules.sp12 import DATA, blast, gas, vapour
from hazbound_rules.sp12.pool_fire import PoolFire
from hazbound_rules.substances import Properties

DISTANCE = DATA.constant("distance")
_LARGEST_LFL_FRACTION = 0.16
"""No fuel has a limit this low in per cent, and almost every fuel has one this low as a fraction."""
Notes = dict[tuple[Text, Citation | str | None], dict[str, None]]
"""Assumptions, each with the ids of the sources that it concerns."""


@dataclass(frozen=True)
class Explosion:
    overpressure: Expr
    impulse: Expr
    zone: Expr | None
    of_category_a: Condition
    """Whether the substance is one of category A; otherwise it is one of B."""
    zone_as_gas: Expr | None = None
    """By (В.12), where the `zone` of a vapour is by (В.13)."""


@dataclass(frozen=True)
class Fireball:
    mass: Expr
    emissive_power: Expr
    occurs: Condition


@dataclass(frozen=True)
class Hazards:
    explosion: Explosion | None = None
    pool_fire: PoolFire | None = None
    fireball: Fireball | None = None


@dataclass
class Release:
    """What escapes. Its parts stay as given, in m³ or kg, so that a density is used only where it does not cancel."""

    volumes: list[Expr] = field(default_factory=list)
    masses: list[Expr] = field(default_factory=list)

    def mass(self, density: Expr) -> Expr:
        return total([*([total(self.volumes) * density] if self.volumes else []), *self.masses])

    def volume(self, density: Expr) -> Expr:
        return total([*self.volumes, *([total(self.masses) / density] if self.masses else [])])


def pipe_volume(pipes: list[Record]) -> Expr:
    return gas.pipe_volume(*(pipe.quantity(name) for pipe in pipes for name in ("diameter", "length")))


class Source:
    def __init__(self, record: Record, case: Record, model: Model, notes: Notes) -> None:
        self.record, self.model, self._case, self._notes = record, model, case, notes
        self.id: str = record.value("id")
        self.kind: str = record.value("kind")

    def __contains__(self, name: str) -> bool:
        return name in self.record

    def quantity(self, name: str) -> Expr:
        return self.record.quantity(name)

    def flag(self, name: str) -> bool:
        return name in self.record and bool(self.record.value(name))

    @property
    def is_gas(self) -> bool:
        return self.kind in ("gas", "liquefied_gas")

    @cached_property
    def substance(self) -> Properties:
        return Properties(self.record.group("substance"))

    @property
    def air_temperature(self) -> Expr:
        return self._case.quantity("air_temperature")

    @property
    def has_air_temperature(self) -> bool:
        return "air_temperature" in self._case

    @property
    def temperature(self) -> Expr:
        if "temperature" in self:
            return self.quantity("temperature")
        self.note(_("{sources}: taken to be at the design air temperature, since no other is given."))
        return self.air_temperature

    @property
    def design_temperature(self) -> Expr:
        """For the density in a flammable zone: the air's by clause В.2.1, or the process's where that is higher."""
        own, air = self.temperature, self.air_temperature
        return own if not may_hold(own < air) else air if not may_hold(own > air) else maximum(own, air)

    @cached_property
    def lfl(self) -> Expr:
        lfl = self.substance.quantity("lfl")
        if not lfl.incomplete:
            message = _("{source}: the lower flammable limit is read in per cent. Is it a fraction?")
            self.warn(message, lfl <= _LARGEST_LFL_FRACTION)
        return lfl

    @cached_property
    def pressure(self) -> Expr:
        return self._absolute(self.quantity("pressure"))

    def _absolute(self, pressure: Expr) -> Expr:
        if not pressure.incomplete:
            message = _("{source}: the pressure is read as absolute, and is below atmospheric. Is it a gauge pressure?")
            self.warn(message, pressure < 0.9 * blast.ATMOSPHERE)
        return pressure

    @property
    def gas_zone_constant(self) -> Value:
        return float(option) if (option := self.reading("gas_zone_constant")) else DATA.constant("gas_zone_constant")

    @property
    def exponents(self) -> blast.Exponents:
        return blast.THIRDS if self.reading("blast_exponents") == "thirds" else blast.PRINTED

    def reading(self, name: str) -> str | None:
        """None where the rule set does not dispute the point."""
        return self.model.reading(name) if name in self.model.ruleset.readings else None

    def chosen_reading(self, name: str) -> str | None:
        """None unless the case itself chooses an option."""
        return self.reading(name) if "readings" in self._case and name in self._case.group("readings") else None

    def warn(self, message: Text, when: Condition = ALWAYS) -> None:
        self.model.warn(message.fill(source=self.id), when)

    def assume(self, message: Text, citation: Citation | None = None) -> None:
        self.model.assume(message.fill(source=self.id), citation)

    def note(self, message: Text, citation: Citation | str | None = None) -> None:
        """An assumption that the result states once, for all the `{sources}` that it concerns."""
        self._notes.setdefault((message, citation), {})[self.id] = None

    @cached_property
    def pipes(self) -> list[Record]:
        return self.record.each("pipes") if "pipes" in self else []

    def pressure_in(self, pipe: Record) -> Expr:
        """Of a gas: the pipe's own, or else the source's."""
        return self._absolute(pipe.quantity("pressure")) if "pressure" in pipe else self.pressure

    def explosion(self, mass: Expr, zone: Expr | None, of_category_a: Condition = ALWAYS) -> Explosion:
        """Of a cloud of this mass, in kg."""
        heat, share = self.substance.quantity("heat_of_combustion"), self.quantity("participation")
        wave = blast.reduced_mass(mass, heat, share), DISTANCE, self.exponents
        return Explosion(blast.overpressure(*wave), blast.impulse(*wave), zone, of_category_a)

    def antoine_pressure(self, temperature: Expr) -> Expr:
        """In kPa, with no warning of extrapolation: for a floor or a test, which can only add caution."""
        return vapour.pressure(*self.substance.antoine(), temperature)

    def fireball(self, mass: Expr, by_default: Condition = NEVER) -> Fireball | None:
        occurs = (ALWAYS if self.flag("fireball") else NEVER) if "fireball" in self else by_default
        return None if occurs is NEVER else Fireball(mass, self.quantity("fireball_emissive_power"), occurs)
