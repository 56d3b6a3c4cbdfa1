"""These formulas give the size and the harm of jet fires and flash fires, which kill whoever is inside them."""

from hazbound.authoring import Expr, _, formula, where
from hazbound_rules.order533.orders import DATA, ORDER, appendix, cited
from hazbound_rules.order533.probits import exposure, heat_probit, probability
from hazbound_rules.sp12 import gas

JET = DATA.data["jet"]
length = gas.jet_length.cited(ORDER.equation("П3.70"))


@formula("L_{F}", label=_("Length of the jet flame"), unit="m", source=ORDER.equation("П3.71"))
def hydrogen_length(mass_flow: Expr, hole_diameter: Expr) -> Expr:
    """Return the length in m, from the mass flow in kg/s and the diameter of the hole in m."""
    return 54 * (mass_flow * hole_diameter) ** 0.312


@formula("D_{F}", label=_("Width of the jet flame"), unit="m", source=ORDER.equation("П3.72"))
def width(length: Expr, hydrogen: bool = False) -> Expr:
    """Return the width in m, from the length in m.

    >>> round(width(length(12.5, 1.9)), 2)
    2.42
    """
    return (0.17 if hydrogen else 0.15) * length


@formula("Q_{d}", label=_("Probability of death by a horizontal jet"), source=cited("jet"))
def horizontal_death(length: Expr, aim: Expr, distance: Expr) -> Expr:
    """Return the probability, from the flame's length and the distance, both in m.

    `aim` is the probability that the flame's sector covers the person. Beside the sector and beyond it, the heat flux
    has one fixed value.
    """
    edge = JET["side_reach"] * length
    beside = probability(heat_probit(exposure(edge, distance), JET["side_flux"]))
    return where(length > distance, aim + (1 - aim) * beside, where(edge > distance, beside, 0))


@formula("Q_{d}", label=_("Probability of death by the flash fire"), source=appendix(4, "7"))
def flash_death(radius: Expr, aim: Expr, distance: Expr) -> Expr:
    """Return the probability, from the radius of the flash and the distance, both in m.

    `aim` is 1 for a round cloud. For a jet, it is the probability that its sector covers the person.
    """
    return where(radius > distance, aim, 0)
