"""A source's fires, and their heat at 30 m."""

from hazbound.authoring import Expr, _, maximum, minimum, step, where
from hazbound_rules.outdoor import flames
from hazbound_rules.outdoor.source import DISTANCE, Hazards, Source
from hazbound_rules.sp12 import DATA, SP12, fireball, gas
from hazbound_rules.sp12.pool_fire import FLAMES, PoolFire, diameter


def pool_fire(source: Source, area: Expr) -> PoolFire:
    """A given emissive power or burning rate overrides the flame table."""
    substance, flame = source.substance, source.substance.flame
    width, air = diameter(area), gas.air_density(source.air_temperature)
    rate = substance.quantity("burning_rate", FLAMES[flame].burning_rate if flame else None, DATA.citation("flames"))
    if rate.incomplete and source.kind == "liquid":
        message = _("{sources}: with no burning rate given, the liquid is taken to burn at up to {most} kg/(m²·s).")
        source.note(message.fill(most=flames.FASTEST_LIQUID))
        rate = minimum(rate, flames.FASTEST_LIQUID)
    power = flame if flame and "emissive_power" not in substance else flames.emissive_power(source, width, rate, air)
    if flame and "flame" not in substance.record:
        message = _("{source}: the flame is that of the row “{row}”.", row=FLAMES[flame].name)
        source.assume(message, DATA.citation("flames"))
    if not width.incomplete:
        message = _("{source}: the fire can reach the point at 30 m, where the heat flux is then the flame’s own.")
        source.warn(message, width >= 2 * DISTANCE)
    plus = source.reading("view_factor_sign") == "plus"
    return PoolFire(width, power, rate, air, plus)


def heat_flux(hazards: Hazards) -> Expr | None:
    fluxes = [hazards.pool_fire.heat_flux(DISTANCE)] if hazards.pool_fire else []
    if ball := hazards.fireball:
        fluxes.append(
            where(ball.occurs, fireball.heat_flux(ball.emissive_power, fireball.diameter(ball.mass), DISTANCE), 0)
        )
    if len(fluxes) < 2:
        return next(iter(fluxes), None)
    return step("q_{max}", maximum(*fluxes), label=_("The larger heat flux"), unit="kW/m²", source=SP12.clause("В.5.1"))
