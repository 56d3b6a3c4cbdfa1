"""The hazards of a liquid."""

from dataclasses import replace

from hazbound.authoring import NEVER, _, may_hold
from hazbound_rules.outdoor import fires
from hazbound_rules.outdoor.evaporation import Evaporation
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import Hazards, Source
from hazbound_rules.outdoor.spill import Spill
from hazbound_rules.sp12 import DATA

FLASH_POINT_LIMIT = DATA.constant("flash_point_limit")


def hazards(source: Source) -> Hazards:
    spill, explosion, under_pressure = Spill(source), None, NEVER
    if source.flag("hard_to_burn"):
        _check_hard_to_burn(source)
    else:
        highly_flammable = decided(source.substance.quantity("flash_point") <= FLASH_POINT_LIMIT)
        evaporation = Evaporation(source, spill)
        cloud, under_pressure = evaporation.cloud(), evaporation.under_pressure
        explosion = replace(source.explosion(cloud.mass, cloud.zone, highly_flammable), zone_as_gas=cloud.zone_as_gas)
    if under_pressure is not NEVER and "fireball" not in source:
        source.assume(_("{source}: above its boiling point the liquid is under pressure, so a fireball is counted."))
    area = spill.area + source.quantity("open_area") if "open_area" in source else spill.area
    return Hazards(explosion, fires.pool_fire(source, area), source.fireball(spill.mass, under_pressure))


def _check_hard_to_burn(source: Source) -> None:
    """The flag drops the explosion, so it must not pass unremarked on a liquid whose vapour ignites."""
    if "flash_point" in source.substance:
        if may_hold(source.substance.quantity("flash_point") <= FLASH_POINT_LIMIT):
            raise source.record.refusal(
                "hard_to_burn", _("A liquid that flashes at 28 °C or less is not hard to burn.")
            )
        source.warn(
            _("{source}: the liquid has a flash point, but is marked hard to burn, so no explosion is counted.")
        )
