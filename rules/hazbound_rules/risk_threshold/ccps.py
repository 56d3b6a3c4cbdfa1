"""These formulas give the fireball of the CCPS guidelines, as Kolesnikov prints it."""

from hazbound.authoring import (
    Estimate,
    Expr,
    Inputs,
    Model,
    Quantity,
    Record,
    Settled,
    _,
    exp,
    formula,
    log,
    may_hold,
    minimum,
    normal_cdf,
    piecewise,
    sqrt,
    where,
)
from hazbound_rules import plausibility
from hazbound_rules.risk_threshold.harm import DATA, PAPER, HarmModel

LARGE_FIREBALL = DATA.constant("large_fireball")
_POWER = DATA.data["emissive_power"]
_VAPOUR_PATH = DATA.data["vapour_path"]
TYPICAL_POWER = Estimate((_POWER["min"] + _POWER["max"]) / 2, float(_POWER["min"]), float(_POWER["max"]))
_WHOLE_RANGE = Settled(_("The whole typical range ({source}), all of which the verdict covers.", source=PAPER.name))


@formula("D", label=_("Diameter of the fireball"), unit="m", source=PAPER.whole())
def diameter(mass: Expr) -> Expr:
    """Return the diameter in m, from the mass in kg.

    >>> round(diameter(27_000), 6)
    174.0
    """
    return 5.8 * mass ** (1 / 3)


@formula("H", label=_("Height of the fireball's centre"), unit="m", source=PAPER.whole())
def height(diameter: Expr) -> Expr:
    """Return the height of the centre in m, from the diameter in m."""
    return 0.75 * diameter


@formula("t", label=_("Life of the fireball"), unit="s", source=PAPER.equation("3"))
def short_life(mass: Expr) -> Expr:
    """Return the life in s of a fireball smaller than `LARGE_FIREBALL`, from its mass in kg."""
    return 0.45 * mass**0.33


@formula("t", label=_("Life of the fireball"), unit="s", source=PAPER.equation("4"))
def long_life(mass: Expr) -> Expr:
    """Return the life in s of a fireball of at least `LARGE_FIREBALL`, from its mass in kg."""
    return 2.6 * mass**0.166


@formula(
    "P_{w}", label=_("Partial pressure of water vapour, from the humidity in %"), unit="Pa", source=PAPER.equation("7")
)
def vapour_pressure(relative_humidity: Expr, temperature: Expr) -> Expr:
    """Return the pressure in Pa, from the humidity in % and the temperature in °C."""
    return 1013.25 * relative_humidity * exp(14.4114 - 5328 / (temperature + 273.15))


@formula("L", label=_("Path of the beam from the fireball's surface"), unit="m", source=PAPER.equation("5"))
def beam_path(distance: Expr, height: Expr, diameter: Expr) -> Expr:
    """Return the path in m, from the distance along the ground, the height and the diameter, all in m."""
    return sqrt(distance**2 + height**2) - diameter / 2


@formula("τ", label=_("Transmissivity of the air"), source=PAPER.equation("6"))
def transmissivity(vapour_pressure: Expr, path: Expr) -> Expr:
    """Return the share of the heat that the air lets through, from the pressure in Pa and the path in m.

    The correlation would pass 1 in very dry air, so it is held at 1.
    """
    return minimum(2.02 / (vapour_pressure * path) ** 0.09, 1)


@formula("F_{q}", label=_("View factor of a standing person"), source=PAPER.equation("8"))
def view_factor(distance: Expr, height: Expr, diameter: Expr) -> Expr:
    """Return the dimensionless view factor, from lengths in m.

    It peaks at a distance of height / √2, and falls to zero straight below the fireball.
    """
    return distance * (diameter / 2) ** 2 / (distance**2 + height**2) ** 1.5


@formula("I", label=_("Heat flux"), unit="kW/m²", source=PAPER.equation("5"))
def heat_flux(emissive_power: Expr, transmissivity: Expr, view_factor: Expr) -> Expr:
    """Return the flux in kW/m², from the emissive power in kW/m² and two dimensionless factors."""
    return emissive_power * transmissivity * view_factor


@formula("Pr", label=_("Probit of death by heat"), source=PAPER.equation("12"))
def probit(exposure: Expr, flux: Expr) -> Expr:
    """Return the probit, from the exposure in s and the flux in kW/m²."""
    return -14.9 + 2.56 * log(exposure * flux ** (4 / 3))


@formula("P_{d}", label=_("Probability of death"), source=PAPER.equation("10"))
def probability(probit: Expr) -> Expr:
    """Return the probability that belongs to a probit. Both are dimensionless."""
    return normal_cdf(probit - 5)


class Fireball(Inputs):
    """This fireball also needs the weather, because water vapour absorbs its heat."""

    mass = Quantity(_("Mass in the vessel"), "kg", symbol="m", at_least=0, required=True, **plausibility.NOT_ZERO)
    emissive_power = Quantity(
        _("Emissive power of the flame"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        help=_("If it is not given, the whole typical range of 200 to 350 kW/m² is taken."),
        **plausibility.EMISSIVE_POWER,
    )
    air_temperature = Quantity(_("Air temperature"), "°C", symbol="t_{air}", above=-272, **plausibility.AIR_TEMPERATURE)
    relative_humidity = Quantity(_("Relative humidity"), "%", symbol="R_{H}", at_least=0, at_most=100)


def death(scenario: Record, distance: Expr, model: Model) -> Expr:
    """Return the probability of death at a distance in m, and warn where the formulas may not apply."""
    mass = scenario.quantity("mass")
    size = diameter(mass)
    centre = height(size)
    vapour = vapour_pressure(scenario.quantity("relative_humidity"), scenario.quantity("air_temperature"))
    path = beam_path(distance, centre, size)
    power = scenario.quantity("emissive_power", TYPICAL_POWER, _WHOLE_RANGE)
    flux = heat_flux(power, transmissivity(vapour, path), view_factor(distance, centre, size))
    by_heat = probability(probit(piecewise(mass, LARGE_FIREBALL, short_life, long_life), flux))

    absorbing = vapour * path
    model.warn(
        _(
            "CCPS fireball: the transmissivity of the air is stated for a vapour pressure times path of 10⁴ to "
            "10⁵ N/m, and the inputs may lie outside that range."
        ),
        (absorbing <= _VAPOUR_PATH["min"]) | (absorbing >= _VAPOUR_PATH["max"]),
    )
    below = distance < size / 2
    if not may_hold(below):
        return by_heat
    if model.reading("under_fireball") == "fatal":
        return where(below, 1, by_heat)
    model.warn(
        _(
            "CCPS fireball: a person may be closer than its radius. The view factor is not stated for that "
            "distance and falls to zero below the centre, so it may understate the risk."
        )
    )
    return by_heat


FIREBALL = HarmModel(_("Fireball (CCPS)"), Fireball, death)
