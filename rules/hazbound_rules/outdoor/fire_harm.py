"""This module gives the probability that the fires of a source harm a person at 30 m."""

from collections.abc import Mapping

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Record, _, maximum, may_hold, where
from hazbound_rules.outdoor import jets
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import Hazards, Source
from hazbound_rules.sp12 import SP12, gas, harm


def can_harm(source: Source, hazards: Hazards) -> Condition:
    """Return where a fire can harm at 30 m. A gas with no fireball can only if its jet or flash fire reaches there."""
    if hazards.pool_fire or hazards.fireball:
        return ALWAYS
    flash = _reaches(_flash_fire_radius(source, hazards))
    return flash if flash is ALWAYS else flash | _reaches(jets.length(source))


def _reaches(length: Expr | None) -> Condition:
    return NEVER if length is None else decided(length >= DISTANCE)


def probability(source: Source, hazards: Hazards) -> Expr:
    """Return the probability of harm by any kind of fire, given that the source has a fire. It is formula (2)."""
    chances = source.record.group("fire_probabilities")
    harms: dict[str, Expr] = {}
    if hazards.pool_fire:
        harms["pool_fire"] = _weighted(chances, "pool_fire", harm.by_pool_fire(hazards.pool_fire, DISTANCE))
    if ball := hazards.fireball:
        by_fireball = where(ball.occurs, harm.by_fireball(ball.mass, ball.emissive_power, DISTANCE), 0)
        harms["fireball"] = _weighted(chances, "fireball", by_fireball)
    if (radius := _flash_fire_radius(source, hazards)) is not None:
        source.model.show(radius)
        harms["flash_fire"] = _weighted(chances, "flash_fire", harm.flash_fire_harm(radius, DISTANCE))
    needs_jet = "jet_flow" in source or _certain_harm(harms) is None
    if needs_jet and (length := jets.length(source)) is not None:
        source.model.show(length)
        harms["jet_fire"] = _weighted(chances, "jet_fire", harm.jet_harm(length, DISTANCE))

    if len(harms) > 1 and not all(kind in chances for kind in harms):
        message = _("{source}: each kind of fire with no probability of its own is taken to occur in every fire.")
        source.assume(message, SP12.equation("2"))
    # Beside a harm that is certain the others change nothing, and the pool fire's is the costliest to bound.
    certain = _certain_harm(harms)
    return harm.joint(*harms.values()) if certain is None else certain


def _weighted(chances: Record, kind: str, harm_of_kind: Expr) -> Expr:
    """Multiply the harm by the probability of its kind of fire, if the case gives one."""
    return chances.quantity(kind) * harm_of_kind if kind in chances else harm_of_kind


def _certain_harm(harms: Mapping[str, Expr]) -> Expr | None:
    """Return the first harm, other than that of the pool fire, that is 1 over all the stated ranges."""
    for kind, harm_of_kind in harms.items():
        if kind != "pool_fire" and not may_hold(harm_of_kind < 1):
            return harm_of_kind
    return None


def _flash_fire_radius(source: Source, hazards: Hazards) -> Expr | None:
    """Return the radius in m. Formula (В.39) names the zone of a gas, but a vapour's own zone may be larger."""
    if hazards.explosion is None or hazards.explosion.zone is None:
        return None
    zone = hazards.explosion.zone
    zone_as_gas = hazards.explosion.zone_as_gas
    if zone_as_gas is None:
        return gas.flash_fire_radius(zone)
    only_own_zone_reaches = (gas.flash_fire_radius(zone) >= DISTANCE) & (gas.flash_fire_radius(zone_as_gas) < DISTANCE)
    if may_hold(only_own_zone_reaches) and source.reading("flash_fire_zone") == "gas":
        return gas.flash_fire_radius(zone_as_gas)
    message = _("{sources}: the flash fire follows from the larger of the vapour’s own zone and that of a gas.")
    source.note(message, SP12.equation("В.39"))
    return gas.flash_fire_radius(maximum(zone, zone_as_gas))
