"""Several kinds of source share these groups of fields."""

from collections.abc import Iterator, Mapping

from hazbound.authoring import Basis, Choice, Flag, Group, Identifier, Inputs, Items, Quantity, _
from hazbound_rules import plausibility
from hazbound_rules.sp12 import cited_default
from hazbound_rules.substances import substance_field
from hazbound_rules.substances.inputs import COLDEST

Faults = Iterator[tuple[str, str]]


def share(label: str, symbol: str, default: float | None = None, source: Basis = None) -> Quantity:
    """Return a field for a number from 0 to 1."""
    return Quantity(label, symbol=symbol, at_least=0, at_most=1, default=default, source=source)


def participation(default: str, at_least: float = 0) -> Quantity:
    """Return the field for Z. `default` names an entry of `sp12.toml`."""
    return Quantity(
        _("Participation factor"),
        symbol="Z",
        at_least=at_least,
        at_most=1,
        **cited_default(default),
        **plausibility.PARTICIPATION,
    )


def given_among(given: Mapping[str, object], *names: str) -> list[str]:
    """Return those of the fields that the case gives. An empty list counts as not given."""
    return [name for name in names if given.get(name, []) != []]


def not_both(given: Mapping[str, object], name: str, *others: str) -> Faults:
    """Yield a fault if the case gives the field `name` together with any of the others."""
    conflicting = given_among(given, *others)
    if name in given and conflicting:
        yield name, _("Give either {name} or {others}, not both.", name=name, others=", ".join(conflicting))


class Named(Inputs):
    """Every combustible source has an id and a substance."""

    id = Identifier()
    substance = substance_field()


class Pipe(Inputs):
    """A pipe empties into the accident, up to its valve."""

    diameter = Quantity(
        _("Inner diameter"), "m", symbol="d_{pipe}", at_least=0, usual_below=3, required=True, **plausibility.NOT_ZERO
    )
    length = Quantity(
        _("Length up to the valve"), "m", symbol="L_{pipe}", at_least=0, required=True, **plausibility.NOT_ZERO
    )


class GasPipe(Pipe):
    """A pipe of gas may have a pressure of its own."""

    pressure = Quantity(
        _("Absolute pressure"),
        "kPa",
        symbol="P_{2}",
        above=0,
        absolute_pressure=True,
        help=_("The highest in the pipe. By default, the source’s."),
    )


class Fed(Inputs):
    """A source may be fed by a flow until that is shut off."""

    mass_flow = Quantity(_("Mass flow until shut-off"), "kg/s", symbol="G", at_least=0)
    shutoff_time = Quantity(_("Shut-off time"), "s", symbol="T_{off}", at_least=0, help=_("By default, 300 s by hand."))
    shutoff = Choice(
        _("Way of shutting off"),
        {"automatic": _("automatic"), "manual": _("by hand")},
        help=_("Instead of the time: 120 s for automation of unproven reliability, 300 s by hand."),
    )


class Piped(Fed):
    """A source of gas or liquid may also have pipes, and a flow that is given by volume."""

    pipes = Items(_("Pipes"), Group(_("Pipe"), Pipe), most=50)
    volume_flow = Quantity(
        _("Volume flow until shut-off"),
        "m³/s",
        symbol="q_{v}",
        at_least=0,
        help=_("For a gas, at atmospheric pressure and the source’s temperature."),
    )


class FireProbabilities(Inputs):
    """These are the probabilities Q_k of formula (2)."""

    pool_fire = share(_("Pool or stack fire"), "Q_{k}")
    fireball = share(_("Fireball"), "Q_{k}")
    jet_fire = share(_("Jet fire"), "Q_{k}")
    flash_fire = share(_("Flash fire"), "Q_{k}")


class Combustible(Inputs):
    """Any source that can burn may have these fields."""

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
    """A gas or a liquid can also form a fireball."""

    fireball_emissive_power = Quantity(
        _("Emissive power of the fireball"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        at_most=2000,
        **plausibility.EMISSIVE_POWER,
        **cited_default("fireball_emissive_power"),
    )
