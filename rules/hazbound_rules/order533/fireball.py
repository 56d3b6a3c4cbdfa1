"""A fireball whose centre is one diameter above the ground, and the blast of a vessel that bursts in a fire."""

from functools import cache

from hazbound.authoring import Expr, Falling, Formula, Rising, _, exp, formula, log, maximum, sqrt, where
from hazbound_rules.order533 import ATMOSPHERE, FARTHEST, KELVIN, TRACE
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.order533.probits import either, heat_probit, probability
from hazbound_rules.sp12 import blast, fireball, vapour

duration = fireball.duration.cited(ORDER.equation("П4.8"))
overpressure = blast.overpressure.cited(ORDER.equation("П3.47"))
impulse = blast.impulse.cited(ORDER.equation("П3.48"))
relief_temperature = vapour.boiling_point.cited(ORDER.equation("П3.51"))


@formula("D_{s}", label=_("Diameter of the fireball"), unit="m", source=ORDER.equation("П3.64"))
def diameter(mass: Expr) -> Expr:
    return 6.48 * mass**0.325


@formula("F_{q}", label=_("View factor of the fireball"), source=ORDER.equation("П3.63"))
def view_factor(diameter: Expr, distance: Expr) -> Expr:
    return diameter**2 / (4 * (diameter**2 + distance**2))


@formula("τ", label=_("Transmissivity of the air"), source=ORDER.equation("П3.65"))
def transmissivity(diameter: Expr, distance: Expr) -> Expr:
    return exp(-7e-4 * (sqrt(distance**2 + diameter**2) - diameter / 2))


@formula("q", label=_("Heat flux of the fireball"), unit="kW/m²", source=ORDER.equation("П3.52"))
def heat_flux(emissive_power: Expr, diameter: Expr, distance: Expr) -> Expr:
    """The distance is along the ground.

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
    """A larger ball is farther overhead, but up to 40 000 t its longer life outweighs that."""
    m = maximum(mass, TRACE)
    return probability(heat_probit(duration(m), heat_flux(emissive_power, diameter(m), distance)))


@formula("m_{r}", label=_("Reduced mass"), unit="kg", source=ORDER.equation("П3.49, П3.50"))
def reduced_mass(share: Expr, heat_capacity: Expr, mass: Expr, temperature: Expr, boiling_point: Expr) -> Expr:
    """`share` of the liquid's superheat goes into the blast. Heat capacity in J/(kg·K)."""
    return share * heat_capacity * mass * maximum(temperature - boiling_point, 0) / 4.52e6


@formula("T", label=_("Temperature of the liquid at the burst"), unit="°C")
def saturation_temperature(boiling_point: Expr, latent_heat: Expr, molar_mass: Expr, pressure: Expr) -> Expr:
    """By the equation of Clausius and Clapeyron, for a substance without Antoine constants; latent heat in J/kg.

    >>> round(saturation_temperature(-42.1, 426_000, 44.1, 1800))  # propane
    54
    """
    fall = 8314 * log(pressure / ATMOSPHERE) / (latent_heat * molar_mass)
    return 1 / maximum(1 / (boiling_point + KELVIN) - fall, 1e-3) - KELVIN


@cache
def bleve_death(probit: Formula) -> Formula:
    @formula("Q_{d}", label=_("Probability of death by the fireball or the blast"), source=ORDER.clause("37"))
    def bleve(mass: Expr, emissive_power: Expr, reduced_mass: Expr, distance: Expr) -> Expr:
        m, r = maximum(reduced_mass, TRACE), maximum(distance, TRACE)
        by_blast = where(reduced_mass > 0, probability(probit(overpressure(m, r), impulse(m, r))), 0)
        return either(death(mass, emissive_power, distance), by_blast)

    return bleve
