"""These formulas describe a fireball whose centre is at the height H = D/2, as clause В.5.9 allows."""

from hazbound.authoring import Expr, Falling, Rising, _, exp, formula, piecewise, sqrt
from hazbound_rules.sp12 import SP12
from hazbound_rules.sp12.pool_fire import NO_FLAME


@formula("D_{s}", label=_("Diameter of the fireball"), unit="m", source=SP12.equation("В.36"))
def diameter(mass: Expr) -> Expr:
    """The mass is in kg."""
    return 5.33 * mass**0.327


@formula("t_{s}", label=_("Life of the fireball"), unit="s", source=SP12.equation("В.37"))
def duration(mass: Expr) -> Expr:
    """The mass is in kg.

    >>> round(duration(254_000))  # ГОСТ Р 12.3.047-98
    40
    """
    return 0.92 * mass**0.303


@formula("F_{q,s}", label=_("View factor of the fireball"), source=SP12.equation("В.35"))
def view_factor(diameter: Expr, distance: Expr) -> Expr:
    """The lengths are in m.

    The printed formula is (H/D + 0.5) / (4·((H/D + 0.5)² + (r/D)²)^1.5), and H/D + 0.5 is 1 here.
    """
    return 1 / (4 * (1 + (distance / diameter) ** 2) ** 1.5)


@formula("τ_{s}", label=_("Transmissivity of the air"), source=SP12.equation("В.38"))
def transmissivity(diameter: Expr, distance: Expr) -> Expr:
    """The lengths are in m."""
    return exp(-7e-4 * (sqrt(distance**2 + (diameter / 2) ** 2) - diameter / 2))


@formula(
    "q_{s}",
    label=_("Heat flux of the fireball"),
    unit="kW/m²",
    source=SP12.clause("В.5.6"),
    monotone={"emissive_power": Rising(0, 1e4), "diameter": Rising(0, 1e5), "distance": Falling(0, 1e5)},
)
def heat_flux(emissive_power: Expr, diameter: Expr, distance: Expr) -> Expr:
    """This is q = E·F·τ. The emissive power is in kW/m², and the lengths are in m, the distance along the ground.

    >>> round(heat_flux(450, diameter(254_000), 500), 1)  # ГОСТ Р 12.3.047-98
    12.9
    """
    return piecewise(
        diameter,
        NO_FLAME,
        lambda _none: 0,
        lambda d: emissive_power * view_factor(d, distance) * transmissivity(d, distance),
    )
