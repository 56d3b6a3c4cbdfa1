"""What each model is given. Every one has a `limit`, in the unit of its result."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.authoring import Choice, Group, Inputs, Quantity, _
from hazbound_rules import usual
from hazbound_rules.consequence.sources import DATA
from hazbound_rules.emercom.physics import ATMOSPHERE
from hazbound_rules.substances import substance_field
from hazbound_rules.substances.inputs import COLDEST

Faults = Iterator[tuple[str, str]]
Given = Mapping[str, Any]


def _default(name: str) -> dict[str, Any]:
    return {"default": DATA.data[name]["value"], "source": DATA.citation(name)}


def _limit(label: str, unit: str, symbol: str) -> Quantity:
    return Quantity(label, unit, symbol=f"{symbol}_{{lim}}", above=0, required=True)


def _temperature(**options: Any) -> Quantity:
    return Quantity(_("Temperature"), "°C", symbol="t", above=COLDEST, **options)


def _one_of(given: Given, first: str, second: str) -> Faults:
    if (first in given) == (second in given):
        yield first, _("Give either {first} or {second}.", first=first, second=second)


class Hole(Inputs):
    substance = substance_field()
    hole_area = Quantity(_("Area of the hole"), "m²", symbol="A", above=0, help=_("Or give its diameter."))
    hole_diameter = Quantity(_("Diameter of the hole"), "mm", symbol="d", above=0)
    discharge_coefficient = Quantity(
        _("Discharge coefficient"), symbol="C_{d}", above=0, at_most=1, **_default("discharge_coefficient")
    )
    # The limit is the atmosphere, so that a gauge pressure typed as absolute is not taken for a vessel that holds.
    pressure = Quantity(
        _("Absolute pressure"), "kPa", symbol="P", above=ATMOSPHERE.nominal, absolute_pressure=True, required=True
    )

    def cross_check(self, given: Given, values: Given) -> Faults:
        yield from _one_of(given, "hole_area", "hole_diameter")


class Gas(Hole):
    temperature = _temperature(required=True)


class GasOutflow(Gas):
    limit = _limit(_("Limit of the outflow"), "kg/s", "G")


class LiquidOutflow(Hole):
    pressure = Quantity(
        _("Absolute pressure"),
        "kPa",
        symbol="P",
        at_least=100,
        absolute_pressure=True,
        required=True,
        help=_("Above the liquid; 101.325 kPa in a vented tank."),
    )
    head = Quantity(_("Height of the liquid above the hole"), "m", symbol="h", at_least=0, required=True)
    limit = _limit(_("Limit of the outflow"), "kg/s", "G")


class TwoPhaseOutflow(Hole):
    temperature = _temperature(help=_("Or give the flash fraction."))
    flash_fraction = Quantity(_("Flash fraction"), symbol="F_{v}", at_least=0, at_most=1)
    vapour_density = Quantity(
        _("Density of the vapour"),
        "kg/m³",
        symbol="ρ_{g}",
        above=0,
        help=_("If not given: an ideal gas at the normal boiling point."),
    )
    limit = _limit(_("Limit of the outflow"), "kg/s", "G")

    def cross_check(self, given: Given, values: Given) -> Faults:
        yield from super().cross_check(given, values)
        yield from _one_of(given, "temperature", "flash_fraction")


class Pipeline(Gas):
    diameter = Quantity(_("Inner diameter"), "m", symbol="D", above=0, required=True)
    length = Quantity(_("Length between the valves"), "m", symbol="L", above=0, required=True)
    warning_time = Quantity(_("Time until the alarm"), "s", symbol="t_{a}", at_least=0, **_default("warning_time"))
    closing_time = Quantity(
        _("Closing time of the valves"), "s", symbol="t_{v}", at_least=0, **_default("closing_time")
    )


class PipelineLeak(Pipeline):
    limit = _limit(_("Limit of the mass released"), "kg", "m")


class Fireball(Inputs):
    substance = substance_field()
    mass = Quantity(_("Mass in the fireball"), "kg", symbol="M", above=0, required=True)
    efficiency = Quantity(_("Radiated share of the heat"), symbol="η", above=0, at_most=1, required=True)
    transmissivity = Quantity(
        _("Transmissivity of the air"), symbol="T", at_least=0, at_most=1, **_default("transmissivity")
    )
    distance = Quantity(_("Distance from the fireball's centre"), "m", symbol="r", above=0, required=True)
    limit = _limit(_("Limit of the heat flux"), "kW/m²", "I")


class Dispersion(Inputs):
    substance = substance_field(required=False)
    mass = Quantity(
        _("Mass released"),
        "kg",
        symbol="m",
        at_least=0,
        help=_("Or give the mass flow, or a pipeline."),
        **usual.NOT_ZERO,
    )
    mass_flow = Quantity(_("Mass flow"), "kg/s", symbol="G", at_least=0, **usual.NOT_ZERO)
    duration = Quantity(_("Duration of the release"), "s", symbol="t_{r}", above=0)
    pipeline = Group(_("Leaking pipeline"), Pipeline)
    wind_speed = Quantity(_("Wind speed"), "m/s", symbol="u", above=0, required=True)
    stability = Choice(
        _("Pasquill stability class"),
        {
            "A": _("A: very unstable"),
            "B": _("B: unstable"),
            "C": _("C: slightly unstable"),
            "D": _("D: neutral"),
            "E": _("E: slightly stable"),
            "F": _("F: stable"),
        },
        required=True,
    )
    terrain = Choice(_("Terrain"), {"rural": _("open country"), "urban": _("town")}, default="rural")
    distance = Quantity(_("Distance down the wind"), "m", symbol="x", above=0, required=True)
    offset = Quantity(_("Distance across the wind"), "m", symbol="y", default=0)
    height = Quantity(_("Height of the receptor"), "m", symbol="z", at_least=0, default=0)
    source_height = Quantity(_("Height of the source"), "m", symbol="H", at_least=0, default=0)
    limit = _limit(_("Limit of the concentration"), "mg/m³", "C")

    def cross_check(self, given: Given, values: Given) -> Faults:
        if sum(name in given for name in ("mass", "mass_flow", "pipeline")) != 1:
            yield "mass", _("Give one of mass, mass_flow and pipeline.")
        elif "pipeline" in given:
            own = _("With a pipeline, this comes from the pipeline.")
            yield from ((name, own) for name in ("duration", "substance") if name in given)
        elif "duration" not in given:
            yield "duration", _("It decides between a puff and a plume, so it must be given.")
