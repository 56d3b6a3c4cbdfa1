"""These formulas give the heat from a burning pool or stack, whose flame is an upright cylinder.

The heat flux itself, formula (В.24), is `flux_outside_flame`. Rules use it through `PoolFire`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from hazbound.authoring import (
    PI,
    Between,
    Expr,
    Falling,
    Formula,
    Rising,
    Text,
    _,
    atan,
    exp,
    formula,
    interpolate,
    may_hold,
    minimum,
    piecewise,
    reach,
    sqrt,
    step,
)
from hazbound_rules.factories import factory
from hazbound_rules.sp12 import DATA, SP12

GRAVITY = DATA.constant("gravity")
SAFE_HEAT_FLUX: float = DATA.data["safe_heat_flux"]["value"]  # kW/m²
NO_FLAME = 1e-6
"""A fire of a smaller diameter, in m, radiates nothing; the formulas have no value at zero."""
_NO_BURNING = 1e-9
"""A fire with a lower burning rate, in kg/(m²·s), has no flame."""
_FLAME_EDGE = 1 + 1e-9
"""A point with a smaller S is inside the flame. The view factors have no value at the edge itself, S = 1."""

# These bound the ranges in which the heat flux is declared monotone. See `_monotone_ranges`.
_FARTHEST = 1e5  # m
_WIDEST_WITH_PLUS = 400  # m
_SLOWEST_WITH_PLUS = 0.008  # kg/(m²·s)
_DENSEST_AIR_WITH_PLUS = 1.7  # kg/m³
_NEAREST_TABLED = 30  # m
_FASTEST_TABLED = 0.2  # kg/(m²·s)
_THINNEST_AIR_TABLED = 0.8  # kg/m³


@dataclass(frozen=True)
class Flame:
    """This is a row of table В.1. Emissive powers are in kW/m², and the burning rate is in kg/(m²·s)."""

    name: Text
    emissive_powers: Sequence[float]
    burning_rate: float


FLAMES = {
    key: Flame(Text.of(row["name"]), tuple(row["emissive_powers"]), row["burning_rate"])
    for key, row in DATA.data["flames"]["rows"].items()
}


@formula("d", label=_("Effective diameter of the fire"), unit="m", source=SP12.equation("В.25"))
def diameter(area: Expr) -> Expr:
    """The area is in m²."""
    return sqrt(4 * area / PI)


@formula("E_{f}", label=_("Emissive power of the flame"), unit="kW/m²", source=DATA.citation("flames"))
def tabled_emissive_power(diameter: Expr, flame: str) -> Expr:
    """The diameter is in m. The power is linear between the columns of the table, and constant outside them.

    >>> tabled_emissive_power(25, "petrol"), tabled_emissive_power(80, "petrol")
    (41.0, 25.0)
    """
    return interpolate(diameter, DATA.data["flames"]["diameters"], FLAMES[flame].emissive_powers)


@formula("H", label=_("Height of the flame"), unit="m", source=SP12.equation("В.26"))
def flame_height(diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """The diameter is in m, the burning rate in kg/(m²·s), and the density in kg/m³.

    >>> round(flame_height(35.7, 0.04, 1.1488), 1)  # worked example 46
    32.4
    """
    return 42 * diameter * (burning_rate / (air_density * sqrt(GRAVITY * diameter))) ** 0.61


@formula("F_{q}", label=_("View factor"), source=SP12.equation("В.27"))
def view_factor(s: Expr, h: Expr, plus: bool = False) -> Expr:
    """S = 2r/d must be above 1, and h = 2H/d. They and the result are dimensionless.

    The text prints, with A = (h² + S² + 1)/2S and B = (1 + S²)/2S:

        (В.28)  π·F_V = 1/S · arctg(h/√(S² − 1))
                        − h/S · {arctg √((S − 1)/(S + 1)) − A/√(A² − 1) · arctg √((A + 1)(S − 1)/((A − 1)(S + 1)))}

        (В.29)  π·F_H = (B − 1/S)/√(B² − 1) · arctg √((B + 1)(S − 1)/((B − 1)(S + 1)))
                        − (A − 1/S)/√(A² − 1) · arctg √((A + 1)(S − 1)/((A − 1)(S + 1)))

    The code has the same formulas, rearranged because A − 1 and B − 1 lose their digits near the edge of the flame.
    With k = (S − 1)/(S + 1) and g = arctg √(k·(A + 1)/(A − 1)) / √(A² − 1):

                π·F_V = 1/S · arctg(h/√(S² − 1)) − h/S · {arctg √k − A·g}
                π·F_H = arctg(1/√k) − (A − 1/S)·g

    The term in B reduces to arctg(1/√k), because (B + 1)/(B − 1) = 1/k² and B − 1/S = √(B² − 1).
    With `plus`, the sign before h/S is +, as older texts are said to print it.

    >>> round(view_factor(7.5, 2.85), 3)  # worked example 48
    0.033
    """
    auxiliary = _("Auxiliary quantity")
    a = step("A", (h**2 + s**2 + 1) / (2 * s), label=auxiliary, source=SP12.equation("В.30"))
    k = step("k", (s - 1) / (s + 1), label=auxiliary, source=SP12.equation("В.28"))
    far = h**2 + (s + 1) ** 2  # 2S·(A + 1)
    near = h**2 + (s - 1) ** 2  # 2S·(A − 1)
    g = step(
        "g_{A}", 2 * s * atan(sqrt(k * far / near)) / sqrt(far * near), label=auxiliary, source=SP12.equation("В.28")
    )
    first_term = atan(h / sqrt((s - 1) * (s + 1))) / s
    second_term = h / s * (atan(sqrt(k)) - a * g)
    vertical = step(
        "F_{V}",
        (first_term + second_term if plus else first_term - second_term) / PI,
        label=_("View factor of a vertical surface"),
        source=SP12.equation("В.28"),
    )
    horizontal = step(
        "F_{H}",
        (atan(1 / sqrt(k)) - (a - 1 / s) * g) / PI,
        label=_("View factor of a horizontal surface"),
        source=SP12.equation("В.29"),
    )
    return sqrt(vertical**2 + horizontal**2)


@formula("τ", label=_("Transmissivity of the air"), source=SP12.equation("В.34"))
def transmissivity(diameter: Expr, distance: Expr) -> Expr:
    """The lengths are in m."""
    return exp(-7e-4 * (distance - 0.5 * diameter))


def flux_outside_flame(
    emissive_power: Expr, diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr, s: Expr, plus: bool
) -> Expr:
    """Return q = E_f · F_q · τ of formula (В.24), in kW/m².

    The emissive power E_f is in kW/m², the burning rate in kg/(m²·s), and the density in kg/m³. The diameter, and the
    distance from the centre of the fire, are in m. `s` and `plus` are as in `view_factor`.
    """
    height = flame_height(diameter, burning_rate, air_density)
    h = step("h", 2 * height / diameter, label=_("Relative height"), source=SP12.equation("В.33"))
    return emissive_power * view_factor(s, h, plus) * transmissivity(diameter, distance)


def _flux_anywhere(
    emissive_power: Expr, diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr, plus: bool
) -> Expr:
    """Extend (В.24) to where it has no value. The flux is E_f inside the flame, and 0 if there is no flame."""

    def outside_flame(d: Expr, s: Expr) -> Expr:
        return piecewise(
            burning_rate,
            _NO_BURNING,
            below=lambda _rate: 0,
            from_limit=lambda rate: flux_outside_flame(emissive_power, d, rate, air_density, distance, s, plus),
        )

    def with_diameter(d: Expr) -> Expr:
        s = step("S", 2 * distance / d, label=_("Relative distance"), source=SP12.equation("В.32"))
        return piecewise(s, _FLAME_EDGE, below=lambda _s: emissive_power, from_limit=partial(outside_flame, d))

    return piecewise(diameter, NO_FLAME, below=lambda _d: 0, from_limit=with_diameter)


def _monotone_ranges(*, tabled: bool, plus: bool) -> dict[str, Between]:
    """Return the range of each argument in which the heat flux is monotone.

    A wider or taller cylinder fills more of the view. From 30 m on, the view also grows with the diameter faster than
    the table's emissive power falls. With the other sign in F_V, that holds only for flames that are not very low.
    """
    return {
        "diameter": Rising(0, _WIDEST_WITH_PLUS if plus else _FARTHEST),
        "burning_rate": Rising(_SLOWEST_WITH_PLUS if plus else 0, _FASTEST_TABLED if tabled else 10),
        "air_density": Falling(_THINNEST_AIR_TABLED if tabled else 0.1, _DENSEST_AIR_WITH_PLUS if plus else 10),
        "distance": Falling(_NEAREST_TABLED if tabled else 0, _FARTHEST),
    }


_FLUX = partial(formula, "q", label=_("Heat flux of the fire"), unit="kW/m²", source=SP12.equation("В.24"))


@factory(plus=(False, True))
def flux_formula(plus: bool = False) -> Formula:
    """Return formula (В.24) for a given emissive power. The units are those of `flux_outside_flame`."""

    @_FLUX(monotone={"emissive_power": Rising(0, 1e4)} | _monotone_ranges(tabled=False, plus=plus))
    def heat_flux(emissive_power: Expr, diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr) -> Expr:
        return _flux_anywhere(emissive_power, diameter, burning_rate, air_density, distance, plus)

    return heat_flux


@factory(flame=FLAMES, plus=(False, True))
def tabled_flux_formula(flame: str, plus: bool = False) -> Formula:
    """Return formula (В.24) with the emissive power from a row of table В.1.

    It is bounded as one formula, because a larger diameter lowers E_f and raises F_q.
    """

    @_FLUX(monotone=_monotone_ranges(tabled=True, plus=plus))
    def heat_flux(diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr) -> Expr:
        power = tabled_emissive_power(diameter, flame)
        return _flux_anywhere(power, diameter, burning_rate, air_density, distance, plus)

    return heat_flux


@dataclass(frozen=True)
class PoolFire:
    """This is one fire, in the units of `flux_outside_flame`. Distances are from its centre, in m."""

    diameter: Expr
    emissive_power: Expr | str
    """It is a number in kW/m², or a key of `FLAMES`."""
    burning_rate: Expr
    air_density: Expr
    plus: bool = False
    """It chooses the other sign in `view_factor`."""

    def heat_flux(self, distance: Expr) -> Expr:
        """Return the heat flux in kW/m². Inside the flame it is the emissive power."""
        flux, args = self._formula_at(distance)
        if self.plus and may_hold(self.burning_rate < _SLOWEST_WITH_PLUS):
            # That sign can only lower the flux, which bounds it also where it is not monotone.
            return minimum(flux(*args, distance), replace(self, plus=False).heat_flux(distance))
        return flux(*args, distance)

    def safe_distance(self, distance: Expr) -> Expr:
        """Return the distance at which the flux is down to 4 kW/m². It is valid only if it is beyond `distance`."""
        flux, args = self._formula_at(distance)
        label = _("Distance at which the heat flux is down to 4 kW/m²")
        return step("r_{4}", reach(flux, SAFE_HEAT_FLUX, *args), label=label, unit="m", source=SP12.equation("Г.4"))

    def _formula_at(self, distance: Expr) -> tuple[Formula, tuple[Expr, ...]]:
        """Return the formula of the flux that is monotone at this distance, and its arguments before the distance."""
        power = self.emissive_power
        args = (self.diameter, self.burning_rate, self.air_density)
        if not isinstance(power, str):
            return flux_formula(self.plus), (power, *args)
        unusual = (self.burning_rate > _FASTEST_TABLED) | (self.air_density < _THINNEST_AIR_TABLED)
        if may_hold((distance < _NEAREST_TABLED) | unusual):
            return flux_formula(self.plus), (tabled_emissive_power(self.diameter, power), *args)
        return tabled_flux_formula(power, self.plus), args
