"""These curves give the dimensionless pressure P_x and impulse I_x of a detonation at a dimensionless distance R_x.

The transcription of Order 533 lacks formulas П3.40 and П3.41, and the text of Order 404 was not seen. The curves
follow other programs, and await a check against an official copy.

    Order 533   R_x < 0.2         P_x = 18.6, and I_x = 0.53
                R_x ≥ 0.2         ln P_x = −0.9278 − 1.5415 ln R_x + 0.1953 ln² R_x − a ln³ R_x, and P_x ≤ 18.6
                0.2 ≤ R_x < 0.8   ln I_x = −3.3228 − 1.3689 ln R_x − 0.9057 ln² R_x − 0.4818 ln³ R_x
                R_x ≥ 0.8         ln I_x = −3.2656 − 0.9641 ln R_x − 0.0108 ln² R_x − b ln³ R_x

    Order 404   R_x < 0.2         P_x = 18, and I_x is its value at R_x = 0.14
                R_x ≥ 0.2         ln P_x = −1.124 − 1.66 ln R_x + 0.26 ln² R_x, with R_x ≤ 24.3
                                  ln I_x = −3.4217 − 0.898 ln R_x − 0.0096 ln² R_x

The coefficients a and b are disputed; see `CUBIC_COEFFICIENTS`. The programs have a = 0.4818, with which the pressure
falls far below Order 404's at a distance. The default is a = 0.0285 and b = 0, which reaches farther, but is in no
source that was opened. The programs use Order 533's curves up to R_x = 50. Here they go on beyond it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hazbound.authoring import Expr, Falling, _, exp, formula, log, minimum, piecewise, total
from hazbound_rules.factories import factory
from hazbound_rules.order533.orders import OLD_ORDER, ORDER

NEAR_ZONE_FROM = 0.2
"""Below this R_x lies the core of the blast, where the pressure and the impulse are constant."""
FAR_ZONE_FROM = 0.8
"""From this R_x on, Order 533 has a second curve of the impulse."""

CORE_PRESSURE_533 = 18.6
CORE_IMPULSE_533 = 0.53
CORE_PRESSURE_404 = 18
CORE_DISTANCE_404 = 0.14
"""In the core, Order 404 takes the impulse at this R_x."""
LEAST_PRESSURE_AT_404 = 24.3
"""Order 404's curve of the pressure turns upward at this R_x, so it is held constant from there on."""


class CubicCoefficients(NamedTuple):
    """These are the disputed coefficients of ln³ R_x in Order 533: a and b in the module's table."""

    pressure: float
    far_impulse: float


CUBIC_COEFFICIENTS = {
    "0.0285": CubicCoefficients(pressure=0.0285, far_impulse=0),
    "0.4818": CubicCoefficients(pressure=0.4818, far_impulse=0.4818),
}
"""The keys are the options of the reading `detonation_cubic`."""

_PRESSURE = _("Dimensionless pressure of a detonation")
_IMPULSE = _("Dimensionless impulse of a detonation")


@dataclass(frozen=True)
class Detonation:
    """A detonation has two functions of R_x, which give P_x and I_x over all the zones."""

    pressure: Callable[[Expr], Expr]
    impulse: Callable[[Expr], Expr]
    caps_deflagration: bool
    """If this is true, a deflagration is never taken to be stronger than the detonation (appendix 3, clause 27)."""


def _falling(start: float, end: float = 1e12) -> dict[str, Falling]:
    """Declare that a curve falls with R_x. The range begins a little early, because bounds are rounded outward."""
    return {"scaled_distance": Falling(0.99 * start, end)}


@formula("I_{x2}", label=_IMPULSE, source=ORDER.equation("П3.41"), monotone=_falling(NEAR_ZONE_FROM))
def near_impulse_533(scaled_distance: Expr) -> Expr:
    """Return I_x in the near zone. Both it and R_x are dimensionless."""
    r = scaled_distance
    return exp(total([-3.3228, -(1.3689 * log(r)), -(0.9057 * log(r) ** 2), -(0.4818 * log(r) ** 3)]))


@factory(option=CUBIC_COEFFICIENTS)
def of_order_533(option: str) -> Detonation:
    """Return the detonation of Order 533 under one option of the reading `detonation_cubic`."""
    a, b = CUBIC_COEFFICIENTS[option]

    @formula("P_{x2}", label=_PRESSURE, source=ORDER.equation("П3.40"), monotone=_falling(NEAR_ZONE_FROM))
    def pressure_533(scaled_distance: Expr) -> Expr:
        """Return P_x outside the core. Both it and R_x are dimensionless."""
        r = scaled_distance
        return exp(total([-0.9278, -(1.5415 * log(r)), 0.1953 * log(r) ** 2, -(a * log(r) ** 3)]))

    @formula("I_{x2}", label=_IMPULSE, source=ORDER.equation("П3.41"), monotone=_falling(FAR_ZONE_FROM))
    def far_impulse_533(scaled_distance: Expr) -> Expr:
        """Return I_x in the far zone. Both it and R_x are dimensionless."""
        r = scaled_distance
        cubic_term = [-(b * log(r) ** 3)] if b else []
        return exp(total([-3.2656, -(0.9641 * log(r)), -(0.0108 * log(r) ** 2), *cubic_term]))

    def pressure_outside_core(r: Expr) -> Expr:
        return minimum(pressure_533(r), CORE_PRESSURE_533)

    def impulse_outside_core(r: Expr) -> Expr:
        return piecewise(r, FAR_ZONE_FROM, below=near_impulse_533, from_limit=far_impulse_533)

    def pressure(r: Expr) -> Expr:
        return piecewise(r, NEAR_ZONE_FROM, below=lambda _r: CORE_PRESSURE_533, from_limit=pressure_outside_core)

    def impulse(r: Expr) -> Expr:
        return piecewise(r, NEAR_ZONE_FROM, below=lambda _r: CORE_IMPULSE_533, from_limit=impulse_outside_core)

    return Detonation(pressure, impulse, caps_deflagration=True)


@formula(
    "P_{x2}", label=_PRESSURE, source=OLD_ORDER.whole(), monotone=_falling(NEAR_ZONE_FROM, LEAST_PRESSURE_AT_404 + 0.01)
)
def pressure_404(scaled_distance: Expr) -> Expr:
    """Return P_x outside the core. Both it and R_x are dimensionless."""
    r = scaled_distance
    return exp(total([-1.124, -(1.66 * log(r)), 0.26 * log(r) ** 2]))


@formula("I_{x2}", label=_IMPULSE, source=OLD_ORDER.whole(), monotone=_falling(CORE_DISTANCE_404))
def impulse_404(scaled_distance: Expr) -> Expr:
    """Return I_x. Both it and R_x are dimensionless."""
    r = scaled_distance
    return exp(total([-3.4217, -(0.898 * log(r)), -(0.0096 * log(r) ** 2)]))


def _pressure_in_any_zone_404(r: Expr) -> Expr:
    return piecewise(
        r,
        NEAR_ZONE_FROM,
        below=lambda _r: CORE_PRESSURE_404,
        from_limit=lambda r: pressure_404(minimum(r, LEAST_PRESSURE_AT_404)),
    )


def _impulse_in_any_zone_404(r: Expr) -> Expr:
    return piecewise(r, NEAR_ZONE_FROM, below=lambda _r: impulse_404(CORE_DISTANCE_404), from_limit=impulse_404)


OF_ORDER_404 = Detonation(_pressure_in_any_zone_404, _impulse_in_any_zone_404, caps_deflagration=False)
