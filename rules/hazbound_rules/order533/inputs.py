"""These are the inputs of each model of a fire or an explosion, and the fields that a site shares with them."""

from collections.abc import Iterator, Mapping

from hazbound.authoring import Choice, Inputs, Quantity, _
from hazbound_rules import plausibility
from hazbound_rules.order533 import unstated
from hazbound_rules.order533.effects import CONGESTIONS
from hazbound_rules.order533.fuels import SiteSubstance
from hazbound_rules.order533.orders import DATA, cited
from hazbound_rules.substances import substance_field

PHASES = {
    "gas": _("Compressed gas"),
    "vapour": _("Vapour of a liquefied gas"),
    "liquefied_gas": _("Liquefied gas"),
    "liquid": _("Liquid"),
}
_LARGEST_FIREBALL = 4e7
"""Up to this mass, in kg, the harm of a fireball is declared to rise with its mass."""


def air_temperature_field() -> Quantity:
    help = _("The Order takes the highest of the climate.")
    return Quantity(_("Air temperature"), "°C", symbol="t_{a}", at_least=-90, at_most=70, help=help)


def wind_speed_field() -> Quantity:
    return Quantity(_("Wind speed"), "m/s", symbol="w_{0}", at_least=0, at_most=60, default=0, source=unstated.WIND)


def congestion_field() -> Choice:
    return Choice(_("Congestion of the surroundings"), CONGESTIONS, default="II", source=unstated.CONGESTION)


def participation_field() -> Quantity:
    return Quantity(
        _("Share of the cloud that explodes"),
        symbol="Z",
        at_least=0,
        at_most=1,
        default=DATA.data["cloud_participation"]["value"],
        source=cited("cloud_participation"),
        **plausibility.PARTICIPATION,
    )


def relief_pressure_field() -> Quantity:
    label = _("Set pressure of the relief valve")
    return Quantity(label, "kPa", symbol="P_{val}", at_least=100, at_most=1e4, absolute_pressure=True)


def _mass_field(label: str, most: float = 1e9) -> Quantity:
    return Quantity(label, "kg", symbol="m", at_least=0, at_most=most, required=True, **plausibility.NOT_ZERO)


def _power_field() -> Quantity:
    return Quantity(
        _("Emissive power of the flame"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        at_most=2000,
        **plausibility.EMISSIVE_POWER,
    )


class Fireball(Inputs):
    """A fireball is given by the mass that burns in it."""

    mass = _mass_field(_("Mass in the fireball"), _LARGEST_FIREBALL)
    emissive_power = _power_field()
    substance = substance_field(SiteSubstance, required=False)


class Bleve(Fireball):
    """A BLEVE is given by all that the vessel holds, and by the temperature or the pressure at which it bursts."""

    mass = _mass_field(_("Mass in the vessel"), _LARGEST_FIREBALL)
    substance = substance_field(SiteSubstance)
    temperature = Quantity(_("Temperature of the liquid at the burst"), "°C", symbol="T", above=-272, at_most=1000)
    relief_pressure = relief_pressure_field()

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        if ("temperature" in given) == ("relief_pressure" in given):
            yield "temperature", _("Give either temperature or relief_pressure.")


class PoolFire(Inputs):
    """A pool fire is given by its area, and by a substance or the flame's own properties."""

    area = Quantity(
        _("Area of the pool"), "m²", symbol="F", at_least=0, at_most=1e7, required=True, **plausibility.NOT_ZERO
    )
    substance = substance_field(SiteSubstance, required=False)
    emissive_power = _power_field()
    burning_rate = Quantity(
        _("Burning rate"), "kg/(m²·s)", symbol="m′", above=0, at_most=1, **plausibility.BURNING_RATE
    )
    air_temperature = air_temperature_field()
    wind_speed = wind_speed_field()


class JetFire(Inputs):
    """A jet fire is given by its mass flow."""

    mass_flow = Quantity(
        _("Mass flow"), "kg/s", symbol="G", at_least=0, at_most=1e5, required=True, **plausibility.NOT_ZERO
    )
    phase = Choice(_("Phase"), PHASES, default="liquefied_gas", source=unstated.JET_PHASE)
    direction = Choice(
        _("Direction of the jet"),
        {"any": _("Unknown"), "horizontal": _("Horizontal"), "vertical": _("Vertical")},
        default="any",
        source=cited("jet"),
    )
    substance = substance_field(SiteSubstance, required=False)
    emissive_power = _power_field()
    hole_diameter = Quantity(
        _("Diameter of the hole"), "m", symbol="d_{hol}", above=0, at_most=2, help=_("Needed for hydrogen only.")
    )


class FlashFire(Inputs):
    """A flash fire is given by the mass in its cloud."""

    mass = _mass_field(_("Mass in the cloud"))
    substance = substance_field(SiteSubstance)
    air_temperature = air_temperature_field()


class Explosion(Inputs):
    """An explosion is given by the mass in its cloud, and by how congested the surroundings are."""

    mass = _mass_field(_("Mass in the cloud"))
    substance = substance_field(SiteSubstance)
    congestion = congestion_field()
    participation = participation_field()
