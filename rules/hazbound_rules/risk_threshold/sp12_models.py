"""These models apply the fires and the blast of SP 12.13130.2009 at any distance.

Each function returns the probability of death at a distance in m.
"""

from hazbound.authoring import Choice, Expr, Inputs, Model, Quantity, Record, _
from hazbound_rules import plausibility
from hazbound_rules.risk_threshold.harm import HarmModel
from hazbound_rules.sp12 import DATA, SP12, blast, cited_default, gas, harm, pool_fire
from hazbound_rules.substances import Properties, substance_field

_JETS = {"gas": _("Compressed gas"), "vapour": _("Vapour of a liquefied gas"), "liquid": _("Liquefied gas, as liquid")}


def _mass() -> Quantity:
    return Quantity(_("Mass released"), "kg", symbol="m", at_least=0, required=True, **plausibility.NOT_ZERO)


def _air_temperature() -> Quantity:
    return Quantity(
        _("Air temperature"),
        "°C",
        symbol="t_{air}",
        above=-272,
        **cited_default("design_temperature"),
        **plausibility.AIR_TEMPERATURE,
    )


class Blast(Inputs):
    """A blast is given by the mass released and the share of it that explodes."""

    substance = substance_field()
    mass = _mass()
    participation = Quantity(
        _("Participation factor"),
        symbol="Z",
        at_least=0,
        at_most=1,
        **cited_default("participation"),
        **plausibility.PARTICIPATION,
    )


def by_blast(scenario: Record, distance: Expr, model: Model) -> Expr:
    heat = Properties(scenario.group("substance")).quantity("heat_of_combustion")
    reduced = blast.reduced_mass(scenario.quantity("mass"), heat, scenario.quantity("participation"))
    return harm.by_blast(reduced, distance)


class Fireball(Inputs):
    """A fireball is given by the mass that burns in it."""

    mass = _mass()
    emissive_power = Quantity(
        _("Emissive power of the flame"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        **cited_default("fireball_emissive_power"),
        **plausibility.EMISSIVE_POWER,
    )


def by_fireball(scenario: Record, distance: Expr, model: Model) -> Expr:
    return harm.by_fireball(scenario.quantity("mass"), scenario.quantity("emissive_power"), distance)


class PoolFire(Inputs):
    """A pool fire is given by its area. Its flame stands upright in any wind."""

    substance = substance_field()
    burning_area = Quantity(_("Burning area"), "m²", symbol="F", at_least=0, required=True, **plausibility.NOT_ZERO)
    air_temperature = _air_temperature()


def by_pool_fire(scenario: Record, distance: Expr, model: Model) -> Expr:
    substance = Properties(scenario.group("substance"))
    flame = substance.flame
    tabled_rate = pool_fire.FLAMES[flame].burning_rate if flame else None
    fire = pool_fire.PoolFire(
        pool_fire.diameter(scenario.quantity("burning_area")),
        flame if flame and "emissive_power" not in substance else substance.quantity("emissive_power"),
        substance.quantity("burning_rate", tabled_rate, DATA.citation("flames")),
        gas.air_density(scenario.quantity("air_temperature")),
    )
    upright = _("The flame of SP 12 stands upright in any wind. The model pool-fire lets the wind lean it over.")
    model.assume(upright, SP12.clause("В.5.5"))
    return harm.by_pool_fire(fire, distance)


class FlashFire(Inputs):
    """A flash fire is given by the mass of gas in its cloud."""

    substance = substance_field()
    mass = _mass()
    air_temperature = _air_temperature()


def by_flash_fire(scenario: Record, distance: Expr, model: Model) -> Expr:
    substance = Properties(scenario.group("substance"))
    constant = DATA.constant("gas_zone_constant")
    density = gas.density(substance.quantity("molar_mass"), scenario.quantity("air_temperature"))
    zone = gas.gas_zone(constant, scenario.quantity("mass"), density, substance.quantity("lfl"))
    return harm.flash_fire_harm(gas.flash_fire_radius(zone), distance)


class JetFire(Inputs):
    """A jet fire is given by its mass flow and its phase."""

    mass_flow = Quantity(_("Mass flow"), "kg/s", symbol="G", at_least=0, required=True, **plausibility.NOT_ZERO)
    phase = Choice(_("What flows out"), _JETS, required=True)


def by_jet_fire(scenario: Record, distance: Expr, model: Model) -> Expr:
    constant = DATA.constant(f"{scenario.value('phase')}_jet")
    return harm.jet_harm(gas.jet_length(constant, scenario.quantity("mass_flow")), distance)


MODELS = {
    "blast-sp12": HarmModel(_("Blast of a cloud (SP 12)"), Blast, by_blast),
    "fireball-sp12": HarmModel(_("Fireball (SP 12)"), Fireball, by_fireball),
    "pool-fire-sp12": HarmModel(_("Pool fire (SP 12)"), PoolFire, by_pool_fire),
    "flash-fire-sp12": HarmModel(_("Flash fire of a gas (SP 12)"), FlashFire, by_flash_fire),
    "jet-fire-sp12": HarmModel(_("Jet fire (SP 12)"), JetFire, by_jet_fire),
}
