"""A vented vertical tank that drains through a hole in its wall."""

from hazbound.authoring import PI, Expr, Rising, _, formula, minimum, sqrt
from hazbound_rules.order533 import GRAVITY
from hazbound_rules.screening.sources import ARGIROV


@formula("G", label=_("Outflow of liquid"), unit="kg/s", source=ARGIROV.equation("2"))
def initial_rate(area: Expr, discharge: Expr, density: Expr, head: Expr) -> Expr:
    """Area in m², the head in m."""
    return discharge * density * area * sqrt(2 * GRAVITY * head)


@formula("u", label=_("Speed in the hole"), unit="m/s")
def speed(head: Expr) -> Expr:
    """Torricelli's law; the head is in m."""
    return sqrt(2 * GRAVITY * head)


@formula("u", label=_("Speed in the hole, as printed"), unit="m/s", source=ARGIROV.equation("3"))
def printed_speed(head: Expr) -> Expr:
    """It lacks the 2.

    >>> round(printed_speed(3), 2)
    5.42
    """
    return sqrt(GRAVITY * head)


@formula("A", label=_("Area that gives the printed outflow by Torricelli's law"), unit="m²", source=ARGIROV.whole())
def printed_area(diameter: Expr) -> Expr:
    """The paper takes the diameter, in m, for the radius, and its speed is √2 too low."""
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
    """The paper's time steps in closed form: the root of the head falls steadily, until the level is at the hole.

    Areas in m², the head in m, the time in s.

    >>> round(released_mass(0.01, 1, 800, 3, 2, 1e6))  # all that is above the hole
    4800
    """
    fall = minimum(discharge * area * sqrt(GRAVITY / 2) * time / section, sqrt(head))
    return density * section * fall * (2 * sqrt(head) - fall)
