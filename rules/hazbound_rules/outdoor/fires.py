"""This module describes the fires of a source, and gives their heat flux at 30 m."""

from hazbound.authoring import Expr, _, maximum, minimum, step, where
from hazbound_rules.outdoor import flames
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.outdoor.source import Hazards, Source
from hazbound_rules.sp12 import DATA, SP12, fireball, gas
from hazbound_rules.sp12.pool_fire import FLAMES, PoolFire, diameter


def pool_fire(source: Source, area: Expr) -> PoolFire:
    """Return the fire of this area, in m². A given emissive power or burning rate overrides the flame table."""
    row = source.substance.flame
    width = diameter(area)
    air_density = gas.air_density(source.air_temperature)
    burning_rate = _burning_rate(source, row)
    power: Expr | str
    if row and "emissive_power" not in source.substance:
        power = row
    else:
        power = flames.emissive_power(source, width, burning_rate, air_density)
    _explain_flame(source, row, width)
    return PoolFire(width, power, burning_rate, air_density, plus=source.reading("view_factor_sign") == "plus")


def heat_flux(hazards: Hazards) -> Expr | None:
    """Return the larger heat flux of the pool fire and the fireball at 30 m, in kW/m², or None with neither."""
    fluxes = []
    if hazards.pool_fire:
        fluxes.append(hazards.pool_fire.heat_flux(DISTANCE))
    if ball := hazards.fireball:
        of_fireball = fireball.heat_flux(ball.emissive_power, fireball.diameter(ball.mass), DISTANCE)
        fluxes.append(where(ball.occurs, of_fireball, 0))
    if not fluxes:
        return None
    if len(fluxes) == 1:
        return fluxes[0]
    return step("q_{max}", maximum(*fluxes), label=_("The larger heat flux"), unit="kW/m²", source=SP12.clause("В.5.1"))


def _burning_rate(source: Source, row: str | None) -> Expr:
    tabled = FLAMES[row].burning_rate if row else None
    rate = source.substance.quantity("burning_rate", tabled, DATA.citation("flames"))
    if rate.incomplete and source.kind == "liquid":
        message = _("{sources}: with no burning rate given, the liquid is taken to burn at up to {most} kg/(m²·s).")
        source.note(message.fill(most=flames.FASTEST_BURNING_RATE))
        return minimum(rate, flames.FASTEST_BURNING_RATE)
    return rate


def _explain_flame(source: Source, row: str | None, width: Expr) -> None:
    if row and "flame" not in source.substance.record:
        message = _("{source}: the flame is that of the row “{row}”.", row=FLAMES[row].name)
        source.assume(message, DATA.citation("flames"))
    if not width.incomplete:
        message = _("{source}: the fire can reach the point at 30 m, where the heat flux is then the flame’s own.")
        source.warn(message, width >= 2 * DISTANCE)
