"""These formulas follow from the Antoine constants a, b and c, which are for kPa and °C."""

from hazbound.authoring import Expr, Falling, Rising, _, formula, log
from hazbound_rules.sp12 import SP12

NORMAL_PRESSURE = 101.325
"""The normal boiling point is defined at this pressure, in kPa."""


@formula("P_{s}", label=_("Saturated vapour pressure"), unit="kPa")
def pressure(a: Expr, b: Expr, c: Expr, temperature: Expr) -> Expr:
    """This is Antoine's equation. The temperature is in °C.

    >>> round(pressure(5.07818, 1255.73, 199.523, 38), 2)  # worked example 38
    0.62
    """
    return 10 ** (a - b / (c + temperature))


@formula("t_{b}", label=_("Boiling point"), unit="°C")
def boiling_point(a: Expr, b: Expr, c: Expr, pressure: Expr | float = NORMAL_PRESSURE) -> Expr:
    """This is the temperature at which the vapour pressure reaches `pressure`, in kPa."""
    return b / (a - log(pressure) / log(10)) - c


@formula(
    "L",
    label=_("Latent heat"),
    unit="J/kg",
    source=SP12.equation("А.15"),
    monotone={
        "b": Rising(0, 1e5),
        "c": Falling(100, 273.2),
        "temperature": Falling(-90, 1000),
        "molar_mass": Falling(1, 1e4),
    },
)
def latent_heat(b: Expr, c: Expr, temperature: Expr, molar_mass: Expr) -> Expr:
    """The temperature is in °C, and the text adds 273.2 to it for kelvins. The molar mass is in kg/kmol.

    >>> round(latent_heat(2240.001, 167.85, 280, 312.9), -2)  # worked example 40
    209400.0
    """
    return 19173 * b * (temperature + 273.2) ** 2 / ((temperature + c) ** 2 * molar_mass)
