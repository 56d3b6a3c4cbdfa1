"""Zhang's fireball is a point source that burns for a time. Its constants differ from those of СП 12.13130."""

from hazbound.authoring import PI, Expr, _, formula
from hazbound_rules.consequence.sources import ZHANG

_KW_PER_MW = 1000


@formula("R_{f}", label=_("Radius of the fireball"), unit="m", source=ZHANG.equation("6"))
def radius(mass: Expr) -> Expr:
    """Return the radius in m, from the mass in kg."""
    return 2.665 * mass**0.323


@formula("t", label=_("Life of the fireball"), unit="s", source=ZHANG.equation("8"))
def duration(mass: Expr) -> Expr:
    """Return the life in s, from the mass in kg.

    >>> round(duration(360_000), 2)  # table 1
    71.44
    """
    return 1.089 * mass**0.327


@formula("W", label=_("Radiated power"), unit="MW", source=ZHANG.equation("7"))
def power(efficiency: Expr, heat_of_combustion: Expr, mass: Expr, duration: Expr) -> Expr:
    """Return the power in MW, from the heat of combustion in MJ/kg, the mass in kg and the duration in s."""
    return efficiency * heat_of_combustion * mass / duration


@formula("I", label=_("Heat flux of the fireball"), unit="kW/m²", source=ZHANG.equation("9"))
def heat_flux(transmissivity: Expr, power: Expr, distance: Expr) -> Expr:
    """Return the flux in kW/m², from the power in MW and the distance in m from the fireball's centre."""
    return _KW_PER_MW * transmissivity * power / (4 * PI * distance**2)
