"""These are the inputs of each model. Every model has a `limit`, in the unit of its result."""

from collections.abc import Iterator, Mapping

from hazbound.authoring import Basis, Cautious, Choice, Group, Inputs, Open, Quantity, Text, _
from hazbound_rules import plausibility
from hazbound_rules.consequence.sources import DATA
from hazbound_rules.order533 import ATMOSPHERE
from hazbound_rules.substances import substance_field
from hazbound_rules.substances.inputs import COLDEST

Faults = Iterator[tuple[str, str]]


def _open(name: str, reason: Text) -> Open:
    """Return the range that the data file gives for a value that the case leaves unstated."""
    lower, upper = DATA.data[name]["open"]
    return Open.between(lower, upper, reason.fill(source=DATA.citation(name).text))


def _time(name: str, label: str, symbol: str, reason: Text) -> Quantity:
    return Quantity(label, "s", symbol=symbol, at_least=0, default=DATA.data[name]["value"], source=_open(name, reason))


def _discharge(source: Basis) -> Quantity:
    default = DATA.data["discharge_coefficient"]["value"]
    return Quantity(_("Discharge coefficient"), symbol="C_{d}", above=0, at_most=1, default=default, source=source)


def _height(label: str, symbol: str) -> Quantity:
    help = _("If neither height is given, both are 0. If only one is, the other is open, from 0 up to it.")
    return Quantity(label, "m", symbol=symbol, at_least=0, help=help)


def _limit(label: str, unit: str, symbol: str) -> Quantity:
    return Quantity(label, unit, symbol=f"{symbol}_{{lim}}", above=0, required=True)


def _temperature(*, required: bool = False, help: str = "") -> Quantity:
    return Quantity(_("Temperature"), "°C", symbol="t", above=COLDEST, required=required, help=help)


def _one_of(given: Mapping[str, object], first: str, second: str) -> Faults:
    """Yield a fault unless exactly one of the two fields is given."""
    if (first in given) == (second in given):
        yield first, _("Give either {first} or {second}.", first=first, second=second)


class Hole(Inputs):
    """Every outflow has these inputs."""

    substance = substance_field()
    hole_area = Quantity(_("Area of the hole"), "m²", symbol="A", above=0, help=_("Or give its diameter."))
    hole_diameter = Quantity(_("Diameter of the hole"), "mm", symbol="d", above=0)
    discharge_coefficient = _discharge(Cautious(_("No hole lets more through.")))
    # The limit is the atmosphere, so that a gauge pressure typed as absolute is not taken for a vessel that holds.
    pressure = Quantity(
        _("Absolute pressure"), "kPa", symbol="P", above=ATMOSPHERE.nominal, absolute_pressure=True, required=True
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from _one_of(given, "hole_area", "hole_diameter")


class Gas(Hole):
    """Every outflow of gas has these inputs."""

    temperature = _temperature(required=True)


class GasOutflow(Gas):
    """These inputs describe a gas that leaves a hole, choked or not."""

    limit = _limit(_("Limit of the outflow"), "kg/s", "G")


class LiquidOutflow(Hole):
    """These inputs describe a liquid that leaves a hole without flashing."""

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
    """These inputs describe a superheated liquid that flashes before it leaves a hole."""

    temperature = _temperature(help=_("Or give the flash fraction."))
    flash_fraction = Quantity(_("Flash fraction"), symbol="F_{v}", at_least=0, at_most=1)
    vapour_density = Quantity(
        _("Density of the vapour"),
        "kg/m³",
        symbol="ρ_{g}",
        above=0,
        help=_("If not given: an ideal gas at the normal boiling point."),
    )
    vapour_pressure = Quantity(
        _("Absolute pressure of the vapour in the hole"),
        "kPa",
        symbol="P_{g}",
        at_least=ATMOSPHERE.nominal,
        absolute_pressure=True,
        help=_("Instead of the density of the vapour. If neither is given, it is open, up to the vessel's pressure."),
    )
    limit = _limit(_("Limit of the outflow"), "kg/s", "G")

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from super().cross_check(given, values)
        yield from _one_of(given, "temperature", "flash_fraction")
        if "vapour_density" in given:
            yield from _one_of(given, "vapour_density", "vapour_pressure")


class Pipeline(Gas):
    """These inputs describe a gas pipeline that leaks between two valves."""

    diameter = Quantity(_("Inner diameter"), "m", symbol="D", above=0, required=True)
    length = Quantity(_("Length between the valves"), "m", symbol="L", above=0, required=True)
    warning_time = _time(
        "warning_time",
        _("Time until the alarm"),
        "t_{a}",
        _(
            "3 to 5 minutes is only usual ({source}). The range is Hazbound's own: from an automatic trip to a leak "
            "that nobody notices for an hour."
        ),
    )
    closing_time = _time(
        "closing_time",
        _("Closing time of the valves"),
        "t_{v}",
        _(
            "30 s is only usual ({source}). The range is Hazbound's own: from a quick-closing valve to one that is "
            "shut by hand."
        ),
    )


class PipelineUpwind(Pipeline):
    """This pipeline is the source of a cloud, so no discharge coefficient is always the most adverse."""

    discharge_coefficient = _discharge(
        _open(
            "discharge_coefficient",
            _("The usual range ({source}). A slower leak lasts longer, which may turn a puff into a worse plume."),
        )
    )


class PipelineLeak(Pipeline):
    """The limit of this model is on the whole mass that a pipeline releases."""

    limit = _limit(_("Limit of the mass released"), "kg", "m")


class Fireball(Inputs):
    """These inputs describe a fireball as a point source of heat."""

    substance = substance_field()
    mass = Quantity(_("Mass in the fireball"), "kg", symbol="M", above=0, required=True)
    efficiency = Quantity(_("Radiated share of the heat"), symbol="η", above=0, at_most=1, required=True)
    transmissivity = Quantity(
        _("Transmissivity of the air"),
        symbol="T",
        at_least=0,
        at_most=1,
        default=1,
        source=Cautious(_("The air absorbs none of the heat.")),
    )
    distance = Quantity(_("Distance from the fireball's centre"), "m", symbol="r", above=0, required=True)
    limit = _limit(_("Limit of the heat flux"), "kW/m²", "I")


class Dispersion(Inputs):
    """These inputs describe a release, the weather, and a receptor down the wind."""

    substance = substance_field(required=False)
    mass = Quantity(
        _("Mass released"),
        "kg",
        symbol="m",
        at_least=0,
        help=_("Or give the mass flow, or a pipeline."),
        **plausibility.NOT_ZERO,
    )
    mass_flow = Quantity(_("Mass flow"), "kg/s", symbol="G", at_least=0, **plausibility.NOT_ZERO)
    duration = Quantity(_("Duration of the release"), "s", symbol="t_{r}", above=0)
    pipeline = Group(_("Leaking pipeline"), PipelineUpwind)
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
    terrain = Choice(
        _("Terrain"),
        {"rural": _("open country"), "urban": _("town")},
        default="rural",
        source=Open.among(
            ["rural", "urban"], _("A town spreads a plume faster, which can bring more gas to a receptor off its axis.")
        ),
    )
    distance = Quantity(_("Distance down the wind"), "m", symbol="x", above=0, required=True)
    offset = Quantity(
        _("Distance across the wind"),
        "m",
        symbol="y",
        default=0,
        source=Cautious(_("The wind blows straight at the receptor.")),
    )
    height = _height(_("Height of the receptor"), "z")
    source_height = _height(_("Height of the source"), "H")
    limit = _limit(_("Limit of the concentration"), "mg/m³", "C")

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        if sum(name in given for name in ("mass", "mass_flow", "pipeline")) != 1:
            yield "mass", _("Give one of mass, mass_flow and pipeline.")
        elif "pipeline" in given:
            cause = _("With a pipeline, this comes from the pipeline.")
            yield from ((name, cause) for name in ("duration", "substance") if name in given)
        elif "duration" not in given:
            yield "duration", _("It decides between a puff and a plume, so it must be given.")
