"""These formulas give the blast of a vapour cloud, in six regimes from detonation to slow deflagration."""

from functools import cache

from hazbound.authoring import (
    Constant,
    Expr,
    Falling,
    Formula,
    Rising,
    _,
    formula,
    maximum,
    minimum,
    where,
)
from hazbound_rules.order533 import ATMOSPHERE, NEGLIGIBLE, PA_PER_KPA
from hazbound_rules.order533.detonation import Detonation
from hazbound_rules.order533.orders import DATA, ORDER
from hazbound_rules.order533.probits import probability

SOUND = Constant(340, "C_{0}")
"""The speed of sound is in m/s."""
EXPANSION = Constant(7, "σ")
"""A mixture of gas and air expands this many times as it burns."""
TYPICAL_HEAT = 44e6
"""The heat of combustion of a typical hydrocarbon is in J/kg (appendix 3, clause 21)."""
TOP_SPEEDS: dict[str, int] = DATA.data["regimes"]["top_speeds"]
"""Regimes 2 to 4 each have a range of flame speeds. These are the tops of the ranges, in m/s."""
_CRITICAL_DISTANCE = 0.34
"""A smaller R_x is replaced by this one in the formulas of a deflagration (appendix 3, clause 27)."""
_W_OF_GREATEST_IMPULSE = 1.25


@formula("E", label=_("Energy of the cloud"), unit="J", source=ORDER.equation("П3.36"))
def energy(mass: Expr, participation: Expr, energy_factor: Expr) -> Expr:
    """Return the energy in J, from the mass in kg and the dimensionless factors Z and β.

    It is doubled, because the cloud lies on the ground. The mixture is taken as no richer than stoichiometric.
    """
    return 2 * mass * participation * energy_factor * TYPICAL_HEAT


@formula("u", label=_("Speed of the flame"), unit="m/s", source=ORDER.equation("П3.37, П3.38"))
def flame_speed(mass: Expr, regime: str) -> Expr:
    """Return the speed in m/s in one of the regimes 2 to 6, from the mass in kg.

    In regimes 2 to 4 it is at least the top of the regime's range.
    """
    k = 26 if regime == "6" else 43
    speed = k * mass ** (1 / 6)
    top = TOP_SPEEDS.get(regime)
    return speed if top is None else maximum(speed, top)


@formula("R_{x}", label=_("Dimensionless distance"), source=ORDER.equation("П3.39"))
def scaled_distance(energy: Expr, distance: Expr) -> Expr:
    """Return the dimensionless R_x, from the energy in J and the distance in m."""
    return distance / (energy / (PA_PER_KPA * ATMOSPHERE)) ** (1 / 3)


@formula("ΔP", label=_("Overpressure"), unit="kPa", source=ORDER.equation("П3.42"))
def overpressure(scaled_pressure: Expr) -> Expr:
    """Return the overpressure in kPa, from the dimensionless P_x."""
    return scaled_pressure * ATMOSPHERE


@formula("I", label=_("Impulse"), unit="Pa·s", source=ORDER.equation("П3.43"))
def impulse(scaled_impulse: Expr, energy: Expr) -> Expr:
    """Return the impulse in Pa·s, from the dimensionless I_x and the energy in J."""
    return scaled_impulse * (PA_PER_KPA * ATMOSPHERE) ** (2 / 3) * energy ** (1 / 3) / SOUND


_DEFLAGRATION = {"speed": Rising(0, 1e4), "scaled_distance": Falling(0, 1e12)}


@formula(
    "P_{x1}",
    label=_("Dimensionless pressure of a deflagration"),
    source=ORDER.equation("П3.44"),
    monotone=_DEFLAGRATION,
)
def deflagration_pressure(speed: Expr, scaled_distance: Expr) -> Expr:
    """Return the dimensionless P_x, from the flame's speed in m/s and the dimensionless R_x.

    >>> round(overpressure(deflagration_pressure(200, scaled_distance(408e9, 100))), 1)
    29.0
    """
    r = maximum(scaled_distance, _CRITICAL_DISTANCE)
    return (speed / SOUND) ** 2 * ((EXPANSION - 1) / EXPANSION) * (0.83 / r - 0.14 / r**2)


@formula(
    "I_{x1}", label=_("Dimensionless impulse of a deflagration"), source=ORDER.equation("П3.45"), monotone=_DEFLAGRATION
)
def deflagration_impulse(speed: Expr, scaled_distance: Expr) -> Expr:
    """Return the dimensionless I_x, from the flame's speed in m/s and the dimensionless R_x.

    The parabola in W is held at its top, near 500 m/s. Past it, a faster flame would seem to do less harm.
    """
    r = maximum(scaled_distance, _CRITICAL_DISTANCE)
    w = minimum(speed / SOUND * ((EXPANSION - 1) / EXPANSION), _W_OF_GREATEST_IMPULSE)
    return w * (1 - 0.4 * w) * (0.06 / r + 0.01 / r**2 - 0.0025 / r**3)


@cache
def death(detonation: Detonation, probit: Formula, *, detonates: bool) -> Formula:
    """Return the formula of the probability of death by a detonation, or else by a deflagration."""

    @formula("Q_{d}", label=_("Probability of death by the explosion"), source=ORDER.equation("П4.2"))
    def explosion(energy: Expr, speed: Expr, distance: Expr) -> Expr:
        """Return the probability, from the energy in J, the flame's speed in m/s and the distance in m."""
        e = maximum(energy, NEGLIGIBLE)
        r = scaled_distance(e, distance)
        if detonates:
            px, ix = detonation.pressure(r), detonation.impulse(r)
        else:
            px, ix = deflagration_pressure(speed, r), deflagration_impulse(speed, r)
            if detonation.caps_deflagration:
                px, ix = minimum(px, detonation.pressure(r)), minimum(ix, detonation.impulse(r))
        return where(energy > 0, probability(probit(overpressure(px), impulse(ix, e))), 0)

    return explosion
