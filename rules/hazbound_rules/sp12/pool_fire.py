"""The heat from a burning pool or stack, whose flame is an upright cylinder."""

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
SAFE_HEAT_FLUX: float = DATA.data["safe_heat_flux"]["value"]
NO_FLAME = 1e-6
"""A fire of a smaller diameter, in m, radiates nothing; the formulas have no value at zero."""
_NO_BURNING = 1e-9
_EDGE = 1 + 1e-9
"""Of S. The view factors are singular at the flame's edge, S = 1, which counts as inside."""
_FARTHEST = 1e5
_SLOWEST_WITH_PLUS = 0.008
_NEAREST_TABLED, _FASTEST_TABLED, _THINNEST_AIR = 30, 0.2, 0.8


@dataclass(frozen=True)
class Flame:
    """A row of table В.1."""

    name: Text
    emissive_powers: Sequence[float]
    burning_rate: float


FLAMES = {
    key: Flame(Text.of(row["name"]), tuple(row["emissive_powers"]), row["burning_rate"])
    for key, row in DATA.data["flames"]["rows"].items()
}


@formula("d", label=_("Effective diameter of the fire"), unit="m", source=SP12.equation("В.25"))
def diameter(area: Expr) -> Expr:
    """Area in m²."""
    return sqrt(4 * area / PI)


@formula("E_{f}", label=_("Emissive power of the flame"), unit="kW/m²", source=DATA.citation("flames"))
def tabled_emissive_power(diameter: Expr, flame: str) -> Expr:
    """Linear between the columns of the table, and held outside them.

    >>> tabled_emissive_power(25, "petrol"), tabled_emissive_power(80, "petrol")
    (41.0, 25.0)
    """
    return interpolate(diameter, DATA.data["flames"]["diameters"], FLAMES[flame].emissive_powers)


@formula("H", label=_("Height of the flame"), unit="m", source=SP12.equation("В.26"))
def flame_height(diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """Diameter in m, burning rate in kg/(m²·s), density in kg/m³.

    >>> round(flame_height(35.7, 0.04, 1.1488), 1)  # worked example 46
    32.4
    """
    return 42 * diameter * (burning_rate / (air_density * sqrt(GRAVITY * diameter))) ** 0.61


@formula("F_{q}", label=_("View factor"), source=SP12.equation("В.27"))
def view_factor(s: Expr, h: Expr, plus: bool = False) -> Expr:
    """S = 2r/d is above 1, and h = 2H/d. With `plus`, F_V takes the sign that older texts are said to print.

    The term of (В.29) in B is written as what it reduces to, arctg √((S + 1)/(S − 1)).

    >>> round(view_factor(7.5, 2.85), 3)  # worked example 48
    0.033
    """
    auxiliary = _("Auxiliary quantity")
    a = step("A", (h**2 + s**2 + 1) / (2 * s), label=auxiliary, source=SP12.equation("В.30"))
    k = step("k", (s - 1) / (s + 1), label=auxiliary, source=SP12.equation("В.28"))
    # A ± 1 are written out, because A − 1 cancels near the edge of a low flame.
    far, near = h**2 + (s + 1) ** 2, h**2 + (s - 1) ** 2
    g = step(
        "g_{A}", 2 * s * atan(sqrt(k * far / near)) / sqrt(far * near), label=auxiliary, source=SP12.equation("В.28")
    )
    facing, bracket = atan(h / sqrt((s - 1) * (s + 1))) / s, h / s * (atan(sqrt(k)) - a * g)
    vertical = step(
        "F_{V}",
        (facing + bracket if plus else facing - bracket) / PI,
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
    """Lengths in m."""
    return exp(-7e-4 * (distance - 0.5 * diameter))


def _radiated(power: Expr, diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr, plus: bool) -> Expr:
    def burning(d: Expr) -> Expr:
        def outside(s: Expr) -> Expr:
            return piecewise(burning_rate, _NO_BURNING, lambda _none: 0, lambda rate: seen(s, rate))

        def seen(s: Expr, rate: Expr) -> Expr:
            height = flame_height(d, rate, air_density)
            h = step("h", 2 * height / d, label=_("Relative height"), source=SP12.equation("В.33"))
            return power * view_factor(s, h, plus) * transmissivity(d, distance)

        s = step("S", 2 * distance / d, label=_("Relative distance"), source=SP12.equation("В.32"))
        return piecewise(s, _EDGE, lambda _inside: power, outside)

    return piecewise(diameter, NO_FLAME, lambda _none: 0, burning)


def _ranges(tabled: bool, plus: bool) -> dict[str, Between]:
    """Where the heat flux is monotone.

    A wider or taller cylinder fills more of the view. From 30 m on, the view also grows with the diameter faster than
    the table's emissive power falls. With the other sign in F_V, that holds only for flames that are not very low.
    """
    return {
        "diameter": Rising(0, 400 if plus else _FARTHEST),
        "burning_rate": Rising(_SLOWEST_WITH_PLUS if plus else 0, _FASTEST_TABLED if tabled else 10),
        "air_density": Falling(_THINNEST_AIR if tabled else 0.1, 1.7 if plus else 10),
        "distance": Falling(_NEAREST_TABLED if tabled else 0, _FARTHEST),
    }


_FLUX = partial(formula, "q", label=_("Heat flux of the fire"), unit="kW/m²", source=SP12.equation("В.24"))


@factory(plus=(False, True))
def flux_formula(plus: bool = False) -> Formula:
    """(В.24) for a given emissive power."""

    @_FLUX(monotone={"emissive_power": Rising(0, 1e4)} | _ranges(False, plus))
    def heat_flux(emissive_power: Expr, diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr) -> Expr:
        return _radiated(emissive_power, diameter, burning_rate, air_density, distance, plus)

    return heat_flux


@factory(flame=FLAMES, plus=(False, True))
def tabled_flux_formula(flame: str, plus: bool = False) -> Formula:
    """(В.24) with a row of the table, bounded as one formula because the diameter pulls its factors apart."""

    @_FLUX(monotone=_ranges(True, plus))
    def heat_flux(diameter: Expr, burning_rate: Expr, air_density: Expr, distance: Expr) -> Expr:
        power = tabled_emissive_power(diameter, flame)
        return _radiated(power, diameter, burning_rate, air_density, distance, plus)

    return heat_flux


@dataclass(frozen=True)
class PoolFire:
    """In the units of the formulas above. Distances are from the centre, in m."""

    diameter: Expr
    emissive_power: Expr | str
    """In kW/m², or a key of `FLAMES`."""
    burning_rate: Expr
    air_density: Expr
    plus: bool = False

    def heat_flux(self, distance: Expr) -> Expr:
        """In kW/m². Inside the flame it is the emissive power."""
        flux, args = self._seen_from(distance)
        if self.plus and may_hold(self.burning_rate < _SLOWEST_WITH_PLUS):
            # That sign can only lower the flux, which bounds it also where it is not monotone.
            return minimum(flux(*args, distance), replace(self, plus=False).heat_flux(distance))
        return flux(*args, distance)

    def safe_distance(self, distance: Expr) -> Expr:
        """Where someone who runs outward from `distance` gets no more than 4 kW/m², if that is farther out."""
        flux, args = self._seen_from(distance)
        label = _("Distance at which the heat flux is down to 4 kW/m²")
        return step("r_{4}", reach(flux, SAFE_HEAT_FLUX, *args), label=label, unit="m", source=SP12.equation("Г.4"))

    def _seen_from(self, distance: Expr) -> tuple[Formula, tuple[Expr, ...]]:
        power, args = self.emissive_power, (self.diameter, self.burning_rate, self.air_density)
        if not isinstance(power, str):
            return flux_formula(self.plus), (power, *args)
        unusual = (self.burning_rate > _FASTEST_TABLED) | (self.air_density < _THINNEST_AIR)
        if may_hold((distance < _NEAREST_TABLED) | unusual):
            return flux_formula(self.plus), (tabled_emissive_power(self.diameter, power), *args)
        return tabled_flux_formula(power, self.plus), args
