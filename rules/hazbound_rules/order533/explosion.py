"""The blast of a vapour cloud, in six regimes from detonation to slow deflagration."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from hazbound.authoring import (
    Citation,
    Constant,
    Expr,
    Falling,
    Formula,
    Rising,
    _,
    exp,
    formula,
    log,
    maximum,
    minimum,
    piecewise,
    total,
    where,
)
from hazbound_rules.factories import factory
from hazbound_rules.order533 import ATMOSPHERE, TRACE
from hazbound_rules.order533.orders import DATA, OLD_ORDER, ORDER
from hazbound_rules.order533.probits import probability

SOUND = Constant(340, "C_{0}")
EXPANSION = Constant(7, "σ")
_NEAREST = 0.34
_LEAST_PRESSURE_AT = 24.3
"""Of R_x. Order 404's parabola turns upward here, so it is held."""


@formula("E", label=_("Energy of the cloud"), unit="J", source=ORDER.equation("П3.36"))
def energy(mass: Expr, participation: Expr, energy_factor: Expr) -> Expr:
    """Doubled, for a cloud on the ground. The mixture is taken as no richer than stoichiometric."""
    return 2 * mass * participation * energy_factor * 44e6


@formula("u", label=_("Speed of the flame"), unit="m/s", source=ORDER.equation("П3.37, П3.38"))
def flame_speed(mass: Expr, regime: str) -> Expr:
    """For regimes 2 to 6. In 2 to 4 it is at least the top of the regime's range."""
    speed = (26 if regime == "6" else 43) * mass ** (1 / 6)
    top = DATA.data["regimes"]["top_speeds"].get(regime)
    return speed if top is None else maximum(speed, top)


@formula("R_{x}", label=_("Dimensionless distance"), source=ORDER.equation("П3.39"))
def scaled_distance(energy: Expr, distance: Expr) -> Expr:
    return distance / (energy / (1000 * ATMOSPHERE)) ** (1 / 3)


@formula("ΔP", label=_("Overpressure"), unit="kPa", source=ORDER.equation("П3.42"))
def overpressure(scaled_pressure: Expr) -> Expr:
    return scaled_pressure * ATMOSPHERE


@formula("I", label=_("Impulse"), unit="Pa·s", source=ORDER.equation("П3.43"))
def impulse(scaled_impulse: Expr, energy: Expr) -> Expr:
    return scaled_impulse * (1000 * ATMOSPHERE) ** (2 / 3) * energy ** (1 / 3) / SOUND


_DEFLAGRATION = {"speed": Rising(0, 1e4), "scaled_distance": Falling(0, 1e12)}


@formula(
    "P_{x1}",
    label=_("Dimensionless pressure of a deflagration"),
    source=ORDER.equation("П3.44"),
    monotone=_DEFLAGRATION,
)
def deflagration_pressure(speed: Expr, scaled_distance: Expr) -> Expr:
    """
    >>> round(overpressure(deflagration_pressure(200, scaled_distance(408e9, 100))), 1)
    29.0
    """
    r = maximum(scaled_distance, _NEAREST)
    return (speed / SOUND) ** 2 * ((EXPANSION - 1) / EXPANSION) * (0.83 / r - 0.14 / r**2)


@formula(
    "I_{x1}", label=_("Dimensionless impulse of a deflagration"), source=ORDER.equation("П3.45"), monotone=_DEFLAGRATION
)
def deflagration_impulse(speed: Expr, scaled_distance: Expr) -> Expr:
    """The parabola in W is held at its top, near 500 m/s: past it, a faster flame would seem to do less harm."""
    r, w = maximum(scaled_distance, _NEAREST), minimum(speed / SOUND * ((EXPANSION - 1) / EXPANSION), 1.25)
    return w * (1 - 0.4 * w) * (0.06 / r + 0.01 / r**2 - 0.0025 / r**3)


def _fit(symbol: str, source: Citation, least: float, *coefficients: float) -> Formula:
    """A curve whose logarithm is a polynomial in ln R_x, and which falls from R_x = `least` on."""
    is_pressure = symbol.startswith("P")
    label = _("Dimensionless pressure of a detonation") if is_pressure else _("Dimensionless impulse of a detonation")
    most = _LEAST_PRESSURE_AT + 0.01 if coefficients[-1] > 0 else 1e12

    @formula(symbol, label=label, source=source, monotone={"scaled_distance": Falling(0.99 * least, most)})
    def curve(scaled_distance: Expr) -> Expr:
        constant, *others = coefficients
        terms = ((c, abs(c) * log(scaled_distance) ** power) for power, c in enumerate(others, start=1) if c)
        return exp(total([constant, *(term if c > 0 else -term for c, term in terms)]))

    return curve


@dataclass(frozen=True)
class Detonation:
    """P_x and I_x against R_x."""

    pressure: Callable[[Expr], Expr]
    impulse: Callable[[Expr], Expr]
    caps_deflagration: bool


@factory(cubic=(0.0285, 0.4818))
def detonation_533(cubic: float) -> Detonation:
    """The transcription lacks these formulas; `cubic` is the disputed coefficient."""
    of_pressure, of_impulse = ORDER.equation("П3.40"), ORDER.equation("П3.41")
    pressure = _fit("P_{x2}", of_pressure, 0.2, -0.9278, -1.5415, 0.1953, -cubic)
    near = _fit("I_{x2}", of_impulse, 0.2, -3.3228, -1.3689, -0.9057, -0.4818)
    far = _fit("I_{x2}", of_impulse, 0.8, -3.2656, -0.9641, -0.0108, -cubic if cubic == 0.4818 else 0)
    return Detonation(
        lambda r: piecewise(r, 0.2, lambda _r: 18.6, lambda r: minimum(pressure(r), 18.6)),
        lambda r: piecewise(r, 0.2, lambda _r: 0.53, lambda r: piecewise(r, 0.8, near, far)),
        caps_deflagration=True,
    )


@factory()
def detonation_404() -> Detonation:
    pressure = _fit("P_{x2}", OLD_ORDER.whole(), 0.2, -1.124, -1.66, 0.26)
    impulse = _fit("I_{x2}", OLD_ORDER.whole(), 0.14, -3.4217, -0.898, -0.0096)
    return Detonation(
        lambda r: piecewise(r, 0.2, lambda _r: 18, lambda r: pressure(minimum(r, _LEAST_PRESSURE_AT))),
        lambda r: piecewise(r, 0.2, lambda _r: impulse(0.14), impulse),
        caps_deflagration=False,
    )


@cache
def death(detonation: Detonation, probit: Formula, *, detonates: bool) -> Formula:
    @formula("Q_{d}", label=_("Probability of death by the explosion"), source=ORDER.equation("П4.2"))
    def explosion(energy: Expr, speed: Expr, distance: Expr) -> Expr:
        e = maximum(energy, TRACE)
        r = scaled_distance(e, distance)
        if detonates:
            px, ix = detonation.pressure(r), detonation.impulse(r)
        else:
            px, ix = deflagration_pressure(speed, r), deflagration_impulse(speed, r)
            if detonation.caps_deflagration:
                px, ix = minimum(px, detonation.pressure(r)), minimum(ix, detonation.impulse(r))
        return where(energy > 0, probability(probit(overpressure(px), impulse(ix, e))), 0)

    return explosion
