"""These formulas give the heat of a fireball, and the blast of a vessel that bursts in a fire.

The centre of the fireball is one diameter above the ground.
"""

from functools import cache

from hazbound.authoring import Expr, Falling, Formula, Rising, _, exp, formula, log, maximum, sqrt, where
from hazbound_rules.order533 import ATMOSPHERE, FARTHEST, KELVIN, NEGLIGIBLE
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.order533.probits import either, heat_probit, probability
from hazbound_rules.sp12 import blast, fireball, vapour

TNT_ENERGY = 4.52e6
"""The energy of TNT is in J/kg."""
_GAS_CONSTANT = 8314
"""The gas constant is in J/(kmol·K) here."""
_HOTTEST = 1000
"""The temperature of a burst is held at this many kelvins, because its formula has a pole at a high pressure."""

duration = fireball.duration.cited(ORDER.equation("П4.8"))
overpressure = blast.overpressure.cited(ORDER.equation("П3.47"))
impulse = blast.impulse.cited(ORDER.equation("П3.48"))
relief_temperature = vapour.boiling_point.cited(ORDER.equation("П3.51"))


@formula("D_{s}", label=_("Diameter of the fireball"), unit="m", source=ORDER.equation("П3.64"))
def diameter(mass: Expr) -> Expr:
    """Return the diameter in m, from the mass in kg."""
    return 6.48 * mass**0.325


@formula("F_{q}", label=_("View factor of the fireball"), source=ORDER.equation("П3.63"))
def view_factor(diameter: Expr, distance: Expr) -> Expr:
    """Return the dimensionless view factor, from the diameter and the distance along the ground, both in m."""
    return diameter**2 / (4 * (diameter**2 + distance**2))


@formula("τ", label=_("Transmissivity of the air"), source=ORDER.equation("П3.65"))
def transmissivity(diameter: Expr, distance: Expr) -> Expr:
    """Return the share of the heat that the air lets through. The diameter and the distance are in m."""
    return exp(-7e-4 * (sqrt(distance**2 + diameter**2) - diameter / 2))


@formula("q", label=_("Heat flux of the fireball"), unit="kW/m²", source=ORDER.equation("П3.52"))
def heat_flux(emissive_power: Expr, diameter: Expr, distance: Expr) -> Expr:
    """Return the flux in kW/m². The emissive power is in kW/m²; the diameter and the ground distance are in m.

    >>> round(heat_flux(350, diameter(254_000), 500), 2)
    22.8
    """
    return emissive_power * view_factor(diameter, distance) * transmissivity(diameter, distance)


@formula(
    "Q_{d}",
    label=_("Probability of death by the fireball"),
    source=ORDER.equation("П4.2"),
    monotone={"mass": Rising(0, 4e7), "emissive_power": Rising(0, 1e4), "distance": Falling(0, FARTHEST)},
)
def death(mass: Expr, emissive_power: Expr, distance: Expr) -> Expr:
    """Return the probability, from the mass in kg, the emissive power in kW/m² and the distance in m.

    A larger ball is farther overhead, but up to 40 000 t its longer life outweighs that.
    """
    m = maximum(mass, NEGLIGIBLE)
    return probability(heat_probit(duration(m), heat_flux(emissive_power, diameter(m), distance)))


@formula("m_{r}", label=_("Reduced mass"), unit="kg", source=ORDER.equation("П3.49, П3.50"))
def reduced_mass(share: Expr, heat_capacity: Expr, mass: Expr, temperature: Expr, boiling_point: Expr) -> Expr:
    """Return the equivalent mass of TNT in kg, if `share` of the liquid's superheat goes into the blast.

    The heat capacity is in J/(kg·K), the mass in kg and the temperatures in °C.
    """
    return share * heat_capacity * mass * maximum(temperature - boiling_point, 0) / TNT_ENERGY


@formula("T", label=_("Temperature of the liquid at the burst"), unit="°C")
def saturation_temperature(boiling_point: Expr, latent_heat: Expr, molar_mass: Expr, pressure: Expr) -> Expr:
    """Return the temperature in °C at which the liquid boils under a pressure in kPa.

    This is the equation of Clausius and Clapeyron, for a substance without Antoine constants. The boiling point is in
    °C, the latent heat in J/kg and the molar mass in kg/kmol.

    >>> round(saturation_temperature(-42.1, 426_000, 44.1, 1800))  # propane
    54
    """
    fall = _GAS_CONSTANT * log(pressure / ATMOSPHERE) / (latent_heat * molar_mass)
    return 1 / maximum(1 / (boiling_point + KELVIN) - fall, 1 / _HOTTEST) - KELVIN


@cache
def bleve_death(probit: Formula) -> Formula:
    """Return the formula of the probability of death by a BLEVE, with this probit for its blast."""

    @formula("Q_{d}", label=_("Probability of death by the fireball or the blast"), source=ORDER.clause("37"))
    def bleve(mass: Expr, emissive_power: Expr, reduced_mass: Expr, distance: Expr) -> Expr:
        """Return the probability. The masses are in kg, the emissive power in kW/m² and the distance in m."""
        m, r = maximum(reduced_mass, NEGLIGIBLE), maximum(distance, NEGLIGIBLE)
        by_blast = where(reduced_mass > 0, probability(probit(overpressure(m, r), impulse(m, r))), 0)
        return either(death(mass, emissive_power, distance), by_blast)

    return bleve
