"""These formulas give the pressure wave of a cloud that burns in the open."""

from hazbound.authoring import Expr, _, formula
from hazbound_rules.sp12 import DATA, SP12

ATMOSPHERE = DATA.constant("atmosphere")
REFERENCE_HEAT = DATA.constant("reference_heat")

Exponents = tuple[float, float]
"""These are the two powers of the mass. The text prints 0.33 and 0.66, and a disputed reading takes 1/3 and 2/3."""
PRINTED: Exponents = (0.33, 0.66)
THIRDS: Exponents = (1 / 3, 2 / 3)


@formula("m_{r}", label=_("Reduced mass"), unit="kg", source=SP12.equation("В.15"))
def reduced_mass(mass: Expr, heat_of_combustion: Expr, participation: Expr) -> Expr:
    """The mass is in kg, the heat of combustion is in MJ/kg, and the participation factor Z is a share."""
    return heat_of_combustion / REFERENCE_HEAT * mass * participation


@formula("ΔP", label=_("Overpressure"), unit="kPa", source=SP12.equation("В.14"))
def overpressure(reduced_mass: Expr, distance: Expr, exponents: Exponents = PRINTED) -> Expr:
    """The mass is in kg, and the distance is in m. Formula (В.22), for dust, is the same.

    >>> round(overpressure(6677, 30))  # worked example 33
    287
    """
    m, r = reduced_mass, distance
    third, two_thirds = exponents
    return ATMOSPHERE * (0.8 * m**third / r + 3 * m**two_thirds / r**2 + 5 * m / r**3)


@formula("i", label=_("Impulse"), unit="Pa·s", source=SP12.equation("В.16"))
def impulse(reduced_mass: Expr, distance: Expr, exponents: Exponents = PRINTED) -> Expr:
    """The mass is in kg, and the distance is in m. Formula (В.23), for dust, is the same.

    >>> round(impulse(4.9, 30), 1)  # worked example 43
    11.7
    """
    _third, two_thirds = exponents
    return 123 * reduced_mass**two_thirds / distance
