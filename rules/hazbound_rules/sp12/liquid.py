"""These formulas give how much of a spilt liquid or liquefied gas turns into vapour."""

import math

from hazbound.authoring import PI, Expr, Falling, Rising, _, formula, maximum, minimum, sqrt
from hazbound_rules.sp12 import DATA, SP12
from hazbound_rules.sp12.gas import LEAST_ZONE

HOUR = DATA.constant("longest_evaporation")
MOST_FLASHED = DATA.constant("most_flashed")


@formula("W", label=_("Rate of evaporation"), unit="kg/(m²·s)", source=SP12.equation("В.10"))
def evaporation_rate(molar_mass: Expr, vapour_pressure: Expr) -> Expr:
    """The molar mass is in kg/kmol, and the pressure is in kPa.

    >>> round(evaporation_rate(58.08, 50.03), 8)  # worked example 37
    0.00038128
    """
    return 1e-6 * sqrt(molar_mass) * vapour_pressure


@formula("m_{1h}", label=_("Mass that can evaporate in an hour"), unit="kg", source=SP12.equation("В.8"))
def evaporated(rate: Expr, area: Expr) -> Expr:
    """The rate is in kg/(m²·s), and the area is in m²."""
    return rate * area * HOUR


@formula("T", label=_("Duration of evaporation"), unit="s", source=SP12.clause("В.1.3"))
def drying_time(depth: Expr, liquid_density: Expr, rate: Expr) -> Expr:
    """A pool evaporates until it is dry, for at most an hour.

    The depth is in m, the density in kg/m³, and the rate in kg/(m²·s).
    """
    return minimum(depth * liquid_density / rate, HOUR)


@formula("m_{h}", label=_("Vapour from the heated liquid"), unit="kg", source=SP12.equation("А.14"))
def from_heated(molar_mass: Expr, vapour_pressure: Expr, heat_capacity: Expr, latent_heat: Expr, mass: Expr) -> Expr:
    """The result is never more than the mass of the liquid, in kg.

    The molar mass is in kg/kmol, the pressure in kPa, the heat capacity in J/(kg·K), and the latent heat in J/kg.

    >>> round(from_heated(312.9, 13.26, 2480, 209427, 27790), 1)  # worked example 40
    1543.8
    """
    return minimum(0.02 * sqrt(molar_mass) * vapour_pressure * heat_capacity / latent_heat, 1) * mass


@formula("m_{f}", label=_("Vapour that flashes off"), unit="kg", source=SP12.equation("В.9"))
def flashed(heat_capacity: Expr, temperature: Expr, boiling_point: Expr, latent_heat: Expr, mass: Expr) -> Expr:
    """The heat capacity is in J/(kg·K), the temperatures in °C, the latent heat in J/kg, and the mass in kg."""
    return minimum(MOST_FLASHED, 2 * heat_capacity * maximum(temperature - boiling_point, 0) / latent_heat) * mass


@formula("E_{gr}", label=_("Heat from the ground, for each kelvin"), unit="J/K", source=SP12.equation("В.11"))
def ground_heat(area: Expr, conductivity: Expr, heat_capacity: Expr, density: Expr) -> Expr:
    """This is the first term in the brackets of (В.11), 2λ·√(t/πα) with α = λ/cρ and t = 1 hour, times the area.

    The area is in m², λ in W/(m·K), c in J/(kg·K), and ρ in kg/m³.
    """
    return 2 * area * sqrt(conductivity * heat_capacity * density * HOUR / PI)


@formula("E_{air}", label=_("Heat from the air, for each kelvin"), unit="J/K", source=SP12.equation("В.11"))
def air_heat(area: Expr, wind_speed: Expr, conductivity: Expr, viscosity: Expr) -> Expr:
    """This is the second term in the brackets of (В.11), 5.1·√Re·λt/d, times the area F.

    Here Re = Ud/ν, d = √(4F/π) and t = 1 hour. F is in m², U in m/s, λ in W/(m·K), and ν in m²/s.
    """
    return 5.1 * sqrt(wind_speed / viscosity) * conductivity * HOUR * (PI / 4) ** 0.25 * area**0.75


@formula("m_{1h}", label=_("Mass that can boil off in an hour"), unit="kg", source=SP12.equation("В.11"))
def boiled_off(ground_temperature: Expr, pool_temperature: Expr, latent_heat: Expr, heat: Expr) -> Expr:
    """The temperatures are in °C and the latent heat is in J/kg. `heat` is `ground_heat` + `air_heat`, in J/K."""
    return maximum(ground_temperature - pool_temperature, 0) / latent_heat * heat


@formula(
    "R_{LFL}",
    label=_("Flammable zone of the vapour"),
    unit="m",
    source=SP12.equation("В.13"),
    monotone={
        "duration": Rising(0, 1e4),
        "vapour_pressure": Rising(1e-100, 1e30),
        "lfl": Falling(1e-9, math.inf),
        "mass": Rising(0, math.inf),
        "density": Falling(1e-9, math.inf),
    },
)
def vapour_zone(duration: Expr, vapour_pressure: Expr, lfl: Expr, mass: Expr, density: Expr) -> Expr:
    """The duration is in s, the pressure in kPa, the limit in % by volume, the mass in kg, and the density in kg/m³.

    >>> round(vapour_zone(3600, 0.62, 0.61, 26.374, 6.7466), 1)  # worked example 38
    5.9
    """
    p = vapour_pressure
    return maximum(3.1501 * sqrt(duration / HOUR) * (p / lfl) ** 0.813 * (mass / (density * p)) ** 0.333, LEAST_ZONE)
