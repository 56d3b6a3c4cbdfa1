"""The probability that a source's fires harm a person at 30 m."""

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, _, maximum, may_hold, where
from hazbound_rules.outdoor import jets
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import DISTANCE, Hazards, Source
from hazbound_rules.sp12 import SP12, gas, harm


def can_harm(source: Source, hazards: Hazards) -> Condition:
    """A gas with no fireball harms no one at 30 m unless its jet or flash fire gets that far."""
    if hazards.pool_fire or hazards.fireball:
        return ALWAYS
    flash = _reaches(_flash_fire_radius(source, hazards))
    return flash if flash is ALWAYS else flash | _reaches(jets.length(source))


def _reaches(length: Expr | None) -> Condition:
    return NEVER if length is None else decided(length >= DISTANCE)


def probability(source: Source, hazards: Hazards) -> Expr:
    chances = source.record.group("fire_probabilities")
    harms: dict[str, Expr] = {}

    def add(name: str, one: Expr) -> None:
        harms[name] = chances.quantity(name) * one if name in chances else one

    def certain() -> list[Expr]:
        return [one for name, one in harms.items() if name != "pool_fire" and not may_hold(one < 1)]

    if hazards.pool_fire:
        add("pool_fire", harm.by_pool_fire(hazards.pool_fire, DISTANCE))
    if ball := hazards.fireball:
        add("fireball", where(ball.occurs, harm.by_fireball(ball.mass, ball.emissive_power, DISTANCE), 0))
    if (radius := _flash_fire_radius(source, hazards)) is not None:
        source.model.show(radius)
        add("flash_fire", harm.flash_fire_harm(radius, DISTANCE))
    if ("jet_flow" in source or not certain()) and (length := jets.length(source)) is not None:
        source.model.show(length)
        add("jet_fire", harm.jet_harm(length, DISTANCE))

    if len(harms) > 1 and not all(name in chances for name in harms):
        message = _("{source}: each kind of fire with no probability of its own is taken to occur in every fire.")
        source.assume(message, SP12.equation("2"))
    # Beside a harm that is certain the others change nothing, and the pool fire's is the costliest to bound.
    return harm.joint(*(certain()[:1] or harms.values()))


def _flash_fire_radius(source: Source, hazards: Hazards) -> Expr | None:
    """Formula (В.39) names the zone of a gas, though a vapour has a zone of its own, which may be the larger."""
    if not hazards.explosion or (zone := hazards.explosion.zone) is None:
        return None
    if (as_gas := hazards.explosion.zone_as_gas) is None:
        return gas.flash_fire_radius(zone)
    own_alone = (gas.flash_fire_radius(zone) >= DISTANCE) & (gas.flash_fire_radius(as_gas) < DISTANCE)
    if may_hold(own_alone) and source.reading("flash_fire_zone") == "gas":
        return gas.flash_fire_radius(as_gas)
    message = _("{sources}: the flash fire follows from the larger of the vapour’s own zone and that of a gas.")
    source.note(message, SP12.equation("В.39"))
    return gas.flash_fire_radius(maximum(zone, as_gas))
