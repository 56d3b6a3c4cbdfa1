"""How fast gas, liquid and liquefied gas leave a hole, in kg/s."""

from hazbound.authoring import PI, Expr, Rising, _, formula, maximum, minimum, sqrt, where
from hazbound_rules.order533 import ATMOSPHERE, GRAVITY, KELVIN
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.sp12 import gas

GAS_CONSTANT = 8.31
density = gas.density.cited(ORDER.equation("П3.29"))


@formula("A", label=_("Area of the hole"), unit="m²")
def hole_area(diameter: Expr) -> Expr:
    """Diameter in m."""
    return PI / 4 * diameter**2


@formula("ρ_{V}", label=_("Density of the gas in the equipment"), unit="kg/m³")
def compressed_density(molar_mass: Expr, temperature: Expr, pressure: Expr) -> Expr:
    """Of an ideal gas."""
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
    """Choked or not, as the pressure decides; the density is that at this pressure.

    >>> round(gas_flow(hole_area(0.053), 0.8, 600, 1 / 0.237, 1.31), 2)
    1.88
    """
    g, ratio = adiabatic_index, minimum(ATMOSPHERE / pressure, 1)
    subsonic = 2 * g / (g - 1) * ratio ** (2 / g) * maximum(1 - ratio ** ((g - 1) / g), 0)
    choked = g * (2 / (g + 1)) ** ((g + 1) / (g - 1))
    critical = (2 / (g + 1)) ** (g / (g - 1))
    return area * discharge * sqrt(1000 * pressure * density * where(ratio >= critical, subsonic, choked))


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
    """At the first moment. The head is the height of the liquid above the hole.

    >>> round(liquid_flow(0.001, 0.6, 101.325, 800, 10), 2)  # 0.6 · 800 · 0.001 · √(2 · 9.81 · 10)
    6.72
    """
    gauge = 1000 * maximum(pressure - ATMOSPHERE, 0)
    return discharge * density * area * sqrt(2 * gauge / density + 2 * GRAVITY * head)


@formula("G_{V}", label=_("Outflow of the vapour of a liquefied gas"), unit="kg/s", source=ORDER.equation("П3.15"))
def vapour_flow(
    area: Expr, discharge: Expr, pressure: Expr, molar_mass: Expr, critical_pressure: Expr, critical_temperature: Expr
) -> Expr:
    """Molar mass in kg/kmol."""
    reduced, pascals = pressure / critical_pressure, 1000 * critical_pressure
    critical_density = pascals * (molar_mass / 1000) / (GAS_CONSTANT * (critical_temperature + KELVIN))
    return discharge * area * sqrt(critical_density * pascals * (0.167 * reduced**5 + 0.534 * reduced**1.95))


@formula("G_{L}", label=_("Outflow of a liquefied gas"), unit="kg/s", source=ORDER.equation("П3.16"))
def liquefied_flow(
    vapour_flow: Expr, liquid_density: Expr, vapour_density: Expr, reduced_pressure: Expr, reduced_temperature: Expr
) -> Expr:
    """From below the liquid's surface. Pressure and temperature are shares of their absolute critical values."""
    return vapour_flow * sqrt(liquid_density / vapour_density * reduced_pressure) / (1.22 * reduced_temperature**1.5)
