"""These formulas describe a vented vertical tank that drains through a hole in its wall."""

from hazbound.authoring import PI, Expr, Rising, _, formula, minimum, sqrt
from hazbound_rules.order533 import GRAVITY
from hazbound_rules.screening.sources import ARGIROV


@formula("G", label=_("Outflow of liquid"), unit="kg/s", source=ARGIROV.equation("2"))
def initial_rate(area: Expr, discharge: Expr, density: Expr, head: Expr) -> Expr:
    """Return the flow in kg/s, from the area in m², the density in kg/m³ and the head in m."""
    return discharge * density * area * sqrt(2 * GRAVITY * head)


@formula("u", label=_("Speed in the hole"), unit="m/s")
def speed(head: Expr) -> Expr:
    """Return the speed in m/s by Torricelli's law, from the head in m."""
    return sqrt(2 * GRAVITY * head)


@formula("u", label=_("Speed in the hole, as printed"), unit="m/s", source=ARGIROV.equation("3"))
def printed_speed(head: Expr) -> Expr:
    """Return the speed in m/s as the paper prints it, without the 2 under the root. The head is in m.

    >>> round(printed_speed(3), 2)
    5.42
    """
    return sqrt(GRAVITY * head)


@formula("A", label=_("Area that gives the printed outflow by Torricelli's law"), unit="m²", source=ARGIROV.whole())
def printed_area(diameter: Expr) -> Expr:
    """Return the area in m² that gives the paper's outflow, from the diameter in m.

    The paper takes the diameter for the radius, and its speed is √2 times too low.
    """
    return PI * diameter**2 / sqrt(2)


@formula(
    "M",
    label=_("Mass released"),
    unit="kg",
    source=ARGIROV.equation("2"),
    monotone={
        "area": Rising(0, 1e3),
        "discharge": Rising(0, 2),
        "density": Rising(0, 1e5),
        "head": Rising(0, 1e3),
        "section": Rising(1e-6, 1e6),
        "time": Rising(0, 1e9),
    },
)
def released_mass(area: Expr, discharge: Expr, density: Expr, head: Expr, section: Expr, time: Expr) -> Expr:
    """Return the mass in kg. The areas are in m², the density in kg/m³, the head in m and the time in s.

    This is the closed form of the paper's time steps: the root of the head falls steadily, until the level is at the
    hole.

    >>> round(released_mass(0.01, 1, 800, 3, 2, 1e6))  # all that is above the hole
    4800
    """
    fall = minimum(discharge * area * sqrt(GRAVITY / 2) * time / section, sqrt(head))
    return density * section * fall * (2 * sqrt(head) - fall)
