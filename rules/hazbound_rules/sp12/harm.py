"""These formulas of appendix Г give the probability that a person is harmed."""

from functools import reduce

from hazbound.authoring import Expr, Rising, _, formula, log, maximum, may_hold, normal_cdf, where
from hazbound_rules.sp12 import DATA, SP12, blast, fireball
from hazbound_rules.sp12.pool_fire import SAFE_HEAT_FLUX, PoolFire

DETECTION_TIME = DATA.constant("detection_time")
ESCAPE_SPEED = DATA.constant("escape_speed")
JET_HARM = DATA.constant("jet_harm")


@formula("Pr", label=_("Probit of the blast"), source=SP12.equation("Г.1, Г.2"))
def blast_probit(overpressure: Expr, impulse: Expr) -> Expr:
    """The overpressure is in kPa, and the impulse is in Pa·s. The text has the overpressure in Pa, hence the 1000.

    >>> round(blast_probit(16.2, 1000), 2)  # ГОСТ Р 12.3.047-98
    4.83
    """
    return 5 - 0.26 * log((17500 / (1000 * overpressure)) ** 8.4 + (290 / impulse) ** 9.3)


@formula("Pr", label=_("Probit of the heat"), source=SP12.equation("Г.3"))
def heat_probit(exposure: Expr, heat_flux: Expr) -> Expr:
    """The exposure is in s, and the heat flux is in kW/m²."""
    return -12.8 + 2.56 * log(exposure * heat_flux**1.33)


@formula("t", label=_("Exposure to the fire"), unit="s", source=SP12.equation("Г.4"))
def exposure(safe_distance: Expr, distance: Expr) -> Expr:
    """This is the time to notice a fire and run from `distance` to `safe_distance`, both in m from its centre."""
    return DETECTION_TIME + maximum(safe_distance - distance, 0) / ESCAPE_SPEED


@formula("Q_{d}", label=_("Probability of harm"), source=SP12.table("Г.1"))
def probability(probit: Expr) -> Expr:
    """This is the normal distribution that the table lists, with its tails kept.

    >>> round(probability(2.95), 2), round(probability(8.09), 3)  # clause Г.2
    (0.02, 0.999)
    """
    return normal_cdf(probit - 5)


def _heat_harm(probit: Expr, diameter: Expr, distance: Expr) -> Expr:
    """The lengths are in m."""
    return where(diameter / 2 >= distance, 1, normal_cdf(probit - 5))


_HEAT = SP12.clause("Г.3")
_pool_fire_harm = formula("Q_{pool}", label=_("Harm by the fire; 1 within its radius"), source=_HEAT)(_heat_harm)
_fireball_harm = formula("Q_{s}", label=_("Harm by the fireball; 1 within its radius"), source=_HEAT)(_heat_harm)


@formula("Q_{jet}", label=_("Harm by the jet fire; 0 beyond its length"), source=SP12.clause("Г.4"))
def jet_harm(length: Expr, distance: Expr) -> Expr:
    """The lengths are in m."""
    return where(length >= distance, JET_HARM, 0)


@formula("Q_{flash}", label=_("Harm by the flash fire; 0 beyond its radius"), source=SP12.clause("Г.5"))
def flash_fire_harm(radius: Expr, distance: Expr) -> Expr:
    """The lengths are in m."""
    return where(radius >= distance, 1, 0)


def joint(*harms: Expr) -> Expr:
    """Return 1 − Π(1 − Q) of formula (2), joining two probabilities at a time."""
    return reduce(either, harms)


@formula(
    "Q_{d}",
    label=_("Probability of harm by either"),
    source=SP12.equation("2"),
    monotone={"first": Rising(0, 1), "second": Rising(0, 1)},
)
def either(first: Expr, second: Expr) -> Expr:
    """This is 1 − (1 − Q₁)·(1 − Q₂) multiplied out, because that form would lose a small probability in rounding."""
    return first + second * (1 - first)


def by_blast(reduced_mass: Expr, distance: Expr) -> Expr:
    """Return the probability of harm by a blast. The reduced mass is in kg, and the distance is in m."""
    return probability(blast_probit(blast.overpressure(reduced_mass, distance), blast.impulse(reduced_mass, distance)))


def by_pool_fire(fire: PoolFire, distance: Expr) -> Expr:
    """Return the probability of harm to a person who runs outward from `distance`, in m from the fire's centre."""
    flux = fire.heat_flux(distance)
    # The safe distance is the root of an equation, which is costly to bound, so it is sought only if it may be needed.
    safe = fire.safe_distance(distance) if may_hold(flux > SAFE_HEAT_FLUX) else distance
    return _pool_fire_harm(heat_probit(exposure(safe, distance), flux), fire.diameter, distance)


def by_fireball(mass: Expr, emissive_power: Expr, distance: Expr) -> Expr:
    """Return the probability of harm by a fireball. The mass is in kg, the power in kW/m², and the distance in m."""
    diameter = fireball.diameter(mass)
    flux = fireball.heat_flux(emissive_power, diameter, distance)
    return _fireball_harm(heat_probit(fireball.duration(mass), flux), diameter, distance)
