"""This module finds the hazards of a liquid."""

from dataclasses import replace

from hazbound.authoring import NEVER, _, may_hold
from hazbound_rules.outdoor import fires
from hazbound_rules.outdoor.evaporation import Evaporation
from hazbound_rules.outdoor.limits import FLASH_POINT_LIMIT
from hazbound_rules.outdoor.source import Hazards, Source
from hazbound_rules.outdoor.spill import Spill


def hazards(source: Source) -> Hazards:
    spill = Spill(source)
    explosion = None
    under_pressure = NEVER
    if source.flag("hard_to_burn"):
        _check_hard_to_burn(source)
    else:
        evaporation = Evaporation(source, spill)
        cloud = evaporation.cloud()
        under_pressure = evaporation.under_pressure
        explosion = replace(source.explosion(cloud.mass, cloud.zone), zone_as_gas=cloud.zone_as_gas)
    if under_pressure is not NEVER and "fireball" not in source:
        source.assume(_("{source}: above its boiling point the liquid is under pressure, so a fireball is counted."))
    area = spill.area + source.quantity("open_area") if "open_area" in source else spill.area
    return Hazards(explosion, fires.pool_fire(source, area), source.fireball(spill.mass, under_pressure))


def _check_hard_to_burn(source: Source) -> None:
    """Refuse the flag or warn of it if the liquid has a flash point, because the flag removes the explosion."""
    if "flash_point" in source.substance:
        if may_hold(source.flash_point <= FLASH_POINT_LIMIT):
            raise source.record.refusal(
                "hard_to_burn", _("A liquid that flashes at 28 °C or less is not hard to burn.")
            )
        source.warn(
            _("{source}: the liquid has a flash point, but is marked hard to burn, so no explosion is counted.")
        )
