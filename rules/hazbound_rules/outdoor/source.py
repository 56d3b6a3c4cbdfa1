"""A source is a vessel, a pipe or a stack. This module reads its inputs, and defines the hazards that it can have."""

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
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.sp12 import DATA, blast, gas, vapour
from hazbound_rules.sp12.pool_fire import PoolFire
from hazbound_rules.substances import Properties

_LARGEST_LFL_FRACTION = 0.16
"""No fuel has a limit this low in per cent, and almost every fuel has one this low as a fraction."""
_LEAST_USUAL_PRESSURE = 0.9
"""This is a share of the atmospheric pressure. A lower pressure is probably a gauge pressure."""
SharedAssumptions = dict[tuple[Text, Citation | str | None], dict[str, None]]
"""It maps an assumption and its citation to the ids of the sources that it concerns, in their order."""


@dataclass(frozen=True)
class Explosion:
    """A burning cloud gives an overpressure in kPa and an impulse in Pa·s, both at 30 m."""

    overpressure: Expr
    impulse: Expr
    zone: Expr | None
    """This is the flammable zone in m. Only a gas or a vapour has one."""
    zone_as_gas: Expr | None = None
    """A vapour, whose `zone` follows (В.13), also has this zone by (В.12)."""


@dataclass(frozen=True)
class Fireball:
    """A fireball has a mass in kg and an emissive power in kW/m². It forms only where `occurs` holds."""

    mass: Expr
    emissive_power: Expr
    occurs: Condition


@dataclass(frozen=True)
class Hazards:
    """These are the accidents that one source can have."""

    explosion: Explosion | None = None
    pool_fire: PoolFire | None = None
    fireball: Fireball | None = None


@dataclass
class Release:
    """A release is what escapes from a source.

    Its parts stay as they were given, in m³ or in kg, so that the density is used only where it does not cancel.
    """

    volumes: list[Expr] = field(default_factory=list)
    masses: list[Expr] = field(default_factory=list)

    def mass(self, density: Expr) -> Expr:
        """Return the whole mass in kg, for a density in kg/m³."""
        converted = [total(self.volumes) * density] if self.volumes else []
        return total(converted + self.masses)

    def volume(self, density: Expr) -> Expr:
        """Return the whole volume in m³, for a density in kg/m³."""
        converted = [total(self.masses) / density] if self.masses else []
        return total(self.volumes + converted)


def volume_of_pipes(pipes: list[Record]) -> Expr:
    """Return the volume inside these pipes, in m³."""
    sizes = []
    for pipe in pipes:
        sizes += [pipe.quantity("diameter"), pipe.quantity("length")]
    return gas.pipe_volume(*sizes)


class Source:
    """This is one source of a case. `name in source` says whether the case gives that field.

    Temperatures are in °C, and pressures are absolute and in kPa.
    """

    def __init__(self, record: Record, case: Record, model: Model, assumptions: SharedAssumptions) -> None:
        self.record = record
        self.model = model
        self._case = case
        self._assumptions = assumptions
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
        """The density in a flammable zone is taken at the air's temperature (В.2.1), or the source's if higher."""
        own, air = self.temperature, self.air_temperature
        if not may_hold(own < air):
            return own
        if not may_hold(own > air):
            return air
        return maximum(own, air)

    @cached_property
    def flash_point(self) -> Expr:
        return self.substance.quantity("flash_point")

    @cached_property
    def lfl(self) -> Expr:
        """The lower flammable limit is in per cent by volume."""
        lfl = self.substance.quantity("lfl")
        if not lfl.incomplete:
            message = _("{source}: the lower flammable limit is read in per cent. Is it a fraction?")
            self.warn(message, lfl <= _LARGEST_LFL_FRACTION)
        return lfl

    @cached_property
    def pressure(self) -> Expr:
        return self._checked_pressure(self.quantity("pressure"))

    def _checked_pressure(self, pressure: Expr) -> Expr:
        if not pressure.incomplete:
            message = _("{source}: the pressure is read as absolute, and is below atmospheric. Is it a gauge pressure?")
            self.warn(message, pressure < _LEAST_USUAL_PRESSURE * blast.ATMOSPHERE)
        return pressure

    @property
    def gas_zone_constant(self) -> Value:
        option = self.reading("gas_zone_constant")
        return float(option) if option else DATA.constant("gas_zone_constant")

    @property
    def exponents(self) -> blast.Exponents:
        return blast.THIRDS if self.reading("blast_exponents") == "thirds" else blast.PRINTED

    def reading(self, name: str) -> str | None:
        """Return the option in force, or None if the rule set does not have this disputed reading."""
        return self.model.reading(name) if name in self.model.ruleset.readings else None

    def chosen_reading(self, name: str) -> str | None:
        """Return the option that the case itself chooses, or None if it chooses none."""
        return self.reading(name) if "readings" in self._case and name in self._case.group("readings") else None

    def warn(self, message: Text, when: Condition = ALWAYS) -> None:
        self.model.warn(message.fill(source=self.id), when)

    def assume(self, message: Text, citation: Citation | None = None) -> None:
        self.model.assume(message.fill(source=self.id), citation)

    def note(self, message: Text, citation: Citation | str | None = None) -> None:
        """Add an assumption that the result states once, for all the `{sources}` that it concerns."""
        self._assumptions.setdefault((message, citation), {})[self.id] = None

    @cached_property
    def pipes(self) -> list[Record]:
        return self.record.each("pipes") if "pipes" in self else []

    def pressure_in(self, pipe: Record) -> Expr:
        """Return the pressure of the gas in a pipe: the pipe's own, or else the source's."""
        return self._checked_pressure(pipe.quantity("pressure")) if "pressure" in pipe else self.pressure

    def explosion(self, mass: Expr, zone: Expr | None) -> Explosion:
        """Return the explosion of a cloud of this mass, in kg."""
        heat = self.substance.quantity("heat_of_combustion")
        reduced_mass = blast.reduced_mass(mass, heat, self.quantity("participation"))
        exponents = self.exponents
        overpressure = blast.overpressure(reduced_mass, DISTANCE, exponents)
        return Explosion(overpressure, blast.impulse(reduced_mass, DISTANCE, exponents), zone)

    def antoine_pressure(self, temperature: Expr) -> Expr:
        """Return the vapour pressure in kPa, with no warning of extrapolation.

        Use it only for a lower limit or a check, which can only make the result more cautious.
        """
        return vapour.pressure(*self.substance.antoine(), temperature)

    def fireball(self, mass: Expr, by_default: Condition = NEVER) -> Fireball | None:
        """Return the fireball of this mass in kg, or None. `by_default` applies if the case has no `fireball`."""
        occurs = by_default
        if "fireball" in self:
            occurs = ALWAYS if self.flag("fireball") else NEVER
        return None if occurs is NEVER else Fireball(mass, self.quantity("fireball_emissive_power"), occurs)
