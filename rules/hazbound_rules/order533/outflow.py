"""These formulas say how fast a gas, a liquid or a liquefied gas leaves a hole."""

from hazbound.authoring import PI, Expr, Rising, _, formula, maximum, minimum, sqrt, where
from hazbound_rules.order533 import ATMOSPHERE, GRAVITY, KELVIN, PA_PER_KPA
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.sp12 import gas

GAS_CONSTANT = 8.31
"""The gas constant is in J/(mol·K)."""
_MOL_PER_KMOL = 1000

density = gas.density.cited(ORDER.equation("П3.29"))


@formula("A", label=_("Area of the hole"), unit="m²")
def hole_area(diameter: Expr) -> Expr:
    """Return the area in m², from the diameter in m."""
    return PI / 4 * diameter**2


@formula("ρ_{V}", label=_("Density of the gas in the equipment"), unit="kg/m³")
def compressed_density(molar_mass: Expr, temperature: Expr, pressure: Expr) -> Expr:
    """Return the density of an ideal gas in kg/m³.

    The molar mass is in kg/kmol, the temperature in °C and the pressure in kPa.
    """
    return density(molar_mass, temperature) * pressure / ATMOSPHERE


@formula(
    "G",
    label=_("Outflow of gas"),
    unit="kg/s",
    source=ORDER.equation("П3.11–П3.14"),
    monotone={
        "area": Rising(0, 1e3),
        "discharge": Rising(0, 2),
        "pressure": Rising(1, 1e6),
        "density": Rising(0, 1e5),
        "adiabatic_index": Rising(1.001, 2),
    },
)
def gas_flow(area: Expr, discharge: Expr, pressure: Expr, density: Expr, adiabatic_index: Expr) -> Expr:
    """Return the flow in kg/s, which is choked or subsonic as the pressure decides.

    The area is in m² and the pressure in kPa. The density, in kg/m³, is that at this pressure.

    >>> round(gas_flow(hole_area(0.053), 0.8, 600, 1 / 0.237, 1.31), 2)
    1.88
    """
    g = adiabatic_index
    ratio = minimum(ATMOSPHERE / pressure, 1)
    subsonic = 2 * g / (g - 1) * ratio ** (2 / g) * maximum(1 - ratio ** ((g - 1) / g), 0)
    choked = g * (2 / (g + 1)) ** ((g + 1) / (g - 1))
    critical = (2 / (g + 1)) ** (g / (g - 1))
    return area * discharge * sqrt(PA_PER_KPA * pressure * density * where(ratio >= critical, subsonic, choked))


@formula(
    "G",
    label=_("Outflow of liquid"),
    unit="kg/s",
    source=ORDER.equation("П3.10"),
    monotone={
        "area": Rising(0, 1e3),
        "discharge": Rising(0, 2),
        "pressure": Rising(1, 1e6),
        "density": Rising(1, 1e5),
        "head": Rising(0, 1e3),
    },
)
def liquid_flow(area: Expr, discharge: Expr, pressure: Expr, density: Expr, head: Expr) -> Expr:
    """Return the flow at the first moment, in kg/s.

    The area is in m², the pressure in kPa and the density in kg/m³. The head is the height of the liquid above the
    hole, in m.

    >>> round(liquid_flow(0.001, 0.6, 101.325, 800, 10), 2)  # 0.6 · 800 · 0.001 · √(2 · 9.81 · 10)
    6.72
    """
    gauge = PA_PER_KPA * maximum(pressure - ATMOSPHERE, 0)
    return discharge * density * area * sqrt(2 * gauge / density + 2 * GRAVITY * head)


@formula("G_{V}", label=_("Outflow of the vapour of a liquefied gas"), unit="kg/s", source=ORDER.equation("П3.15"))
def vapour_flow(
    area: Expr, discharge: Expr, pressure: Expr, molar_mass: Expr, critical_pressure: Expr, critical_temperature: Expr
) -> Expr:
    """Return the flow in kg/s from above the liquid's surface.

    The area is in m², the pressures in kPa, the molar mass in kg/kmol and the critical temperature in °C.
    """
    reduced = pressure / critical_pressure
    pascals = PA_PER_KPA * critical_pressure
    critical_density = pascals * (molar_mass / _MOL_PER_KMOL) / (GAS_CONSTANT * (critical_temperature + KELVIN))
    return discharge * area * sqrt(critical_density * pascals * (0.167 * reduced**5 + 0.534 * reduced**1.95))


@formula("G_{L}", label=_("Outflow of a liquefied gas"), unit="kg/s", source=ORDER.equation("П3.16"))
def liquefied_flow(
    vapour_flow: Expr, liquid_density: Expr, vapour_density: Expr, reduced_pressure: Expr, reduced_temperature: Expr
) -> Expr:
    """Return the flow in kg/s from below the liquid's surface.

    The flow of vapour is in kg/s and the densities in kg/m³. The reduced pressure and temperature are shares of their
    absolute critical values.
    """
    return vapour_flow * sqrt(liquid_density / vapour_density * reduced_pressure) / (1.22 * reduced_temperature**1.5)
