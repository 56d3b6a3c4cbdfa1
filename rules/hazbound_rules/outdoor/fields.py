"""The groups of fields that several kinds of source share."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.authoring import Choice, Flag, Group, Identifier, Inputs, Items, Quantity, _
from hazbound_rules import plausibility
from hazbound_rules.sp12 import DATA
from hazbound_rules.substances import substance_field
from hazbound_rules.substances.inputs import COLDEST

Faults = Iterator[tuple[str, str]]


def tabled(name: str) -> dict[str, Any]:
    """A field's default and its source, from the data file."""
    return {"default": DATA.data[name]["value"], "source": DATA.citation(name)}


def share(label: str, symbol: str, at_least: float = 0, **options: Any) -> Quantity:
    return Quantity(label, symbol=symbol, at_least=at_least, at_most=1, **options)


def participation(default: str, **options: Any) -> Quantity:
    return share(_("Participation factor"), "Z", **tabled(default), **plausibility.PARTICIPATION, **options)


def among(given: Mapping[str, Any], *names: str) -> list[str]:
    return [name for name in names if given.get(name, []) != []]


def either(given: Mapping[str, Any], name: str, *others: str) -> Faults:
    if name in given and (found := among(given, *others)):
        yield name, _("Give either {name} or {others}, not both.", name=name, others=", ".join(found))


class Named(Inputs):
    id = Identifier()
    substance = substance_field()


class Pipe(Inputs):
    diameter = Quantity(
        _("Inner diameter"), "m", symbol="d_{pipe}", at_least=0, usual_below=3, required=True, **plausibility.NOT_ZERO
    )
    length = Quantity(
        _("Length up to the valve"), "m", symbol="L_{pipe}", at_least=0, required=True, **plausibility.NOT_ZERO
    )


class GasPipe(Pipe):
    pressure = Quantity(
        _("Absolute pressure"),
        "kPa",
        symbol="P_{2}",
        above=0,
        absolute_pressure=True,
        help=_("The highest in the pipe. By default, the source’s."),
    )


class Fed(Inputs):
    mass_flow = Quantity(_("Mass flow until shut-off"), "kg/s", symbol="G", at_least=0)
    shutoff_time = Quantity(_("Shut-off time"), "s", symbol="T_{off}", at_least=0, help=_("By default, 300 s by hand."))
    shutoff = Choice(
        _("Way of shutting off"),
        {"automatic": _("automatic"), "manual": _("by hand")},
        help=_("Instead of the time: 120 s for automation of unproven reliability, 300 s by hand."),
    )


class Piped(Fed):
    pipes = Items(_("Pipes"), Group(_("Pipe"), Pipe), most=50)
    volume_flow = Quantity(
        _("Volume flow until shut-off"),
        "m³/s",
        symbol="q_{v}",
        at_least=0,
        help=_("For a gas, at atmospheric pressure and the source’s temperature."),
    )


class FireProbabilities(Inputs):
    pool_fire = share(_("Pool or stack fire"), "Q_{k}")
    fireball = share(_("Fireball"), "Q_{k}")
    jet_fire = share(_("Jet fire"), "Q_{k}")
    flash_fire = share(_("Flash fire"), "Q_{k}")


class Combustible(Inputs):
    """What any source that can burn may have."""

    temperature = Quantity(_("Temperature"), "°C", symbol="t", above=COLDEST, help=_("By default, the air’s."))
    participation = participation("participation")
    explosion_frequency = Quantity(
        _("Frequency of explosions"), "1/year", symbol="Q_{j,ex}", at_least=0, **plausibility.NOT_ZERO
    )
    fire_frequency = Quantity(
        _("Frequency of fires"), "1/year", symbol="Q_{j,fire}", at_least=0, **plausibility.NOT_ZERO
    )
    fire_probabilities = Group(
        _("Probability of each kind of fire"), FireProbabilities, help=_("Given that there is a fire; 1 by default.")
    )
    fireball = Flag(
        _("Count a fireball"),
        help=_("By default, only for a liquefied gas or a heated liquid above its boiling point."),
    )
    used_as_fuel = Flag(_("Burnt as fuel"))


class Fluid(Combustible):
    fireball_emissive_power = Quantity(
        _("Emissive power of the fireball"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        at_most=2000,
        **plausibility.EMISSIVE_POWER,
        **tabled("fireball_emissive_power"),
    )
