"""These formulas give the heat from a burning pool, whose flame is a cylinder that the wind tilts."""

from hazbound.authoring import (
    PI,
    Expr,
    Falling,
    Formula,
    Rising,
    _,
    atan,
    exp,
    formula,
    maximum,
    minimum,
    piecewise,
    reach,
    sqrt,
    step,
    where,
)
from hazbound_rules.factories import factory
from hazbound_rules.order533 import FARTHEST, GRAVITY, NEGLIGIBLE
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.order533.probits import exposure, heat_probit, probability
from hazbound_rules.sp12 import pool_fire as upright

_EDGE = 1 + 1e-9
"""A point with a smaller relative distance b is inside the flame. The view factors are singular at b = 1."""
_SMALLEST = 0.05
"""A flame smaller than this, in m, radiates as one of this size, so that a spill may shrink to nothing."""
_KJ_PER_MJ = 1000
_J_PER_MJ = 1e6
_FLAME = {"diameter": Rising(0, 1e4), "burning_rate": Rising(0, 10), "air_density": Falling(0.1, 10)}

tabled_emissive_power = upright.tabled_emissive_power.cited(ORDER.table("П3.4"))
transmissivity = upright.transmissivity.cited(ORDER.equation("П3.62"))


@formula(
    "E_{f}",
    label=_("Emissive power of the flame"),
    unit="kW/m²",
    source=ORDER.equation("П3.53"),
    monotone={"diameter": Falling(0, 1e4)},
)
def oil_emissive_power(diameter: Expr) -> Expr:
    """Return the power in kW/m² of oil, or of an oil product that the table lacks. The diameter is in m."""
    return 140 * exp(-0.12 * diameter) + 20 * (1 - exp(-0.12 * diameter))


@formula("E_{f}", label=_("Emissive power of the flame"), unit="kW/m²", source=ORDER.equation("П3.53.1"))
def pure_emissive_power(burning_rate: Expr, heat_of_combustion: Expr, length: Expr, diameter: Expr) -> Expr:
    """Return the power in kW/m² of a pure liquid.

    The burning rate is in kg/(m²·s), the heat of combustion in MJ/kg, and the flame's length and diameter in m.
    """
    return 0.4 * burning_rate * (_KJ_PER_MJ * heat_of_combustion) / (1 + 4 * length / maximum(diameter, NEGLIGIBLE))


@formula("m′", label=_("Burning rate"), unit="kg/(m²·s)", source=ORDER.equation("П3.53.2"))
def pure_burning_rate(
    heat_of_combustion: Expr, latent_heat: Expr, heat_capacity: Expr, boiling_point: Expr, air_temperature: Expr
) -> Expr:
    """Return the rate in kg/(m²·s) of a pure liquid.

    The heat of combustion is in MJ/kg, the latent heat in J/kg, the heat capacity in J/(kg·K) and the temperatures in
    °C.
    """
    warming = heat_capacity * maximum(boiling_point - air_temperature, 0)
    return 0.001 * (_J_PER_MJ * heat_of_combustion) / (latent_heat + warming)


@formula("L", label=_("Length of the flame"), unit="m", source=ORDER.equation("П3.59.1"), monotone=_FLAME)
def still_length(diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """Return the length in m in still air.

    The diameter is in m, the burning rate in kg/(m²·s) and the density in kg/m³.
    """
    return 42 * diameter * _burning_number(diameter, burning_rate, air_density) ** 0.61


@factory(exponent=(-0.21, 0.21))
def windy_length(exponent: float) -> Formula:
    """Return the formula of a flame's length in the wind, with this exponent of the wind.

    Order 533 prints the exponent as −0.21. Programs written to Order 404 mostly have +0.21.
    """
    wind = Rising(1, 1e6) if exponent > 0 else Falling(1, 1e6)

    @formula(
        "L", label=_("Length of the flame"), unit="m", source=ORDER.equation("П3.59"), monotone=_FLAME | {"wind": wind}
    )
    def length(diameter: Expr, burning_rate: Expr, air_density: Expr, wind: Expr) -> Expr:
        """Return the length in m. The units are those of `still_length`, and `wind` is the dimensionless u*."""
        return 55 * diameter * _burning_number(diameter, burning_rate, air_density) ** 0.67 * wind**exponent

    return length


def _burning_number(diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    return burning_rate / (air_density * sqrt(GRAVITY * maximum(diameter, NEGLIGIBLE)))


@formula("u_{*}", label=_("Dimensionless wind speed"), source=ORDER.equation("П3.60"))
def relative_wind(wind_speed: Expr, burning_rate: Expr, diameter: Expr, vapour_density: Expr) -> Expr:
    """Return the dimensionless u*.

    The wind speed is in m/s, the burning rate in kg/(m²·s) and the diameter in m. The vapour's density, in kg/m³, is
    that at its boiling point.
    """
    return wind_speed / (burning_rate * GRAVITY * maximum(diameter, NEGLIGIBLE) / vapour_density) ** (1 / 3)


@formula("tg θ", label=_("Tilt of the flame"), source=ORDER.equation("П3.61"))
def lean(relative_wind: Expr) -> Expr:
    """Return tg θ from the dimensionless u*. The Order has cos θ = u*^−0.5, and an upright flame below u* = 1."""
    return sqrt(maximum(relative_wind - 1, 0))


@formula("H", label=_("Height of the flame"), unit="m", source=ORDER.equation("П3.61"))
def tilted_height(length: Expr, relative_wind: Expr) -> Expr:
    """Return the height L·cos θ in m, from the length in m and the dimensionless u*."""
    return length / sqrt(maximum(relative_wind, 1))


def view_factors(a: Expr, b: Expr, sin: Expr, cos: Expr) -> tuple[Expr, Expr]:
    """Return the view factors of a vertical and of a horizontal surface downwind.

    All are dimensionless: a = 2L/d, b = 2X/d is above 1, and `sin` and `cos` are those of the tilt θ.
    """

    def named(symbol: str, value: Expr, number: str) -> Expr:
        return step(symbol, value, label=_("Auxiliary quantity"), source=ORDER.equation(number))

    # The radicands of A and B are written as sums of squares, which rounding cannot make negative.
    big_a = named("A", sqrt((b + 1 - a * sin) ** 2 + (a * cos) ** 2), "П3.57.2")
    big_b = named("B", sqrt((b - 1 - a * sin) ** 2 + (a * cos) ** 2), "П3.57.3")
    f = named("F", sqrt((b - 1) * (b + 1)), "П3.57.7")
    c = named("C", sqrt(1 + (f * cos) ** 2), "П3.57.4")
    d = named("D", sqrt((b - 1) / (b + 1)), "П3.57.5")
    e = named("E", a * cos / (b - a * sin), "П3.57.6")
    g = named("G", (atan((a * b - f**2 * sin) / (f * c)) + atan(f * sin / c)) / c, "П3.55")
    t = named("T", atan(big_a * d / big_b) / (big_a * big_b), "П3.55")
    vertical = (e * (t * (a**2 + (b + 1) ** 2 - 2 * b * (1 + a * sin)) - atan(d)) + g * cos) / PI
    horizontal = (atan(1 / d) + g * sin - t * (a**2 + (b + 1) ** 2 - 2 * (b + 1 + a * b * sin))) / PI
    return (
        step("F_{V}", vertical, label=_("View factor of a vertical surface"), source=ORDER.equation("П3.55")),
        step("F_{H}", horizontal, label=_("View factor of a horizontal surface"), source=ORDER.equation("П3.56")),
    )


@formula("F_{q}", label=_("View factor"), source=ORDER.equation("П3.54"))
def view_factor(a: Expr, b: Expr, lean: Expr) -> Expr:
    """Return the view factor, from the dimensionless a = 2L/d and b = 2X/d. `lean` is tg θ.

    >>> round(view_factor(2 * 31.5 / 33.85, 60 / 33.85, 0), 3)  # worked example 39 to SP 12.13130.2009
    0.313
    """
    cos = step("cos θ", 1 / sqrt(1 + lean**2), label=_("Tilt of the flame"))
    vertical, horizontal = view_factors(a, b, step("sin θ", lean * cos, label=_("Tilt of the flame")), cos)
    return minimum(sqrt(vertical**2 + horizontal**2), 1)


@formula(
    "q",
    label=_("Heat flux of the fire"),
    unit="kW/m²",
    source=ORDER.equation("П3.52"),
    monotone={
        "emissive_power": Rising(0, 1e4),
        "diameter": Rising(0, 1e4),
        "height": Rising(0, 2e3),
        "lean": Rising(0, 300),
        "distance": Falling(0, FARTHEST),
    },
)
def heat_flux(emissive_power: Expr, diameter: Expr, height: Expr, lean: Expr, distance: Expr) -> Expr:
    """Return the flux in kW/m², from the emissive power in kW/m² and lengths in m.

    The flame is given by its height and its lean tg θ, because the flux is monotone in those. It is not monotone in the
    flame's length and angle.
    """
    d = maximum(diameter, _SMALLEST)
    length = maximum(height, _SMALLEST) * sqrt(1 + lean**2)
    a = step("a", 2 * length / d, label=_("Relative length of the flame"), source=ORDER.equation("П3.57"))
    b = step("b", 2 * distance / d, label=_("Relative distance"), source=ORDER.equation("П3.57.1"))
    return piecewise(
        b,
        _EDGE,
        lambda _inside: emissive_power,
        lambda b: emissive_power * view_factor(a, b, lean) * transmissivity(d, distance),
    )


def safe_distance(emissive_power: Expr, diameter: Expr, height: Expr, lean: Expr) -> Expr:
    """Return the distance in m to which a person must escape. The arguments are those of `heat_flux`."""
    radius = reach(heat_flux, upright.SAFE_HEAT_FLUX, emissive_power, diameter, height, lean)
    label = _("Distance at which the heat flux falls to 4 kW/m²")
    return step("r_{4}", radius, label=label, unit="m", source=ORDER.equation("П4.9"))


@formula("Q_{d}", label=_("Probability of death by the fire"), source=ORDER.equation("П4.2"))
def death(emissive_power: Expr, diameter: Expr, height: Expr, lean: Expr, safe: Expr, distance: Expr) -> Expr:
    """Return the probability, which is 1 inside the flame.

    `safe` is the safe distance in m. The other arguments are those of `heat_flux`.
    """
    flux = heat_flux(emissive_power, diameter, height, lean, distance)
    outside = probability(heat_probit(exposure(safe, distance), flux))
    return where(diameter > 0, where(diameter / 2 > distance, 1, outside), 0)


@formula("Q_{d}", label=_("Probability of death in the worst direction of the wind"))
def worst_death(*flames_and_distance: Expr) -> Expr:
    """Return the greater of the probabilities of death by an upright and by a tilted flame.

    The arguments are those of `death` for the upright flame, then those for the tilted one, then the distance in m.
    """
    *flames, distance = flames_and_distance
    half = len(flames) // 2
    return maximum(death(*flames[:half], distance), death(*flames[half:], distance))
