"""This module finds the hazards of a liquefied gas."""

from hazbound.authoring import NEVER, Expr, Open, Settled, Text, _, maximum, may_hold, minimum, step, total
from hazbound_rules.outdoor import fires
from hazbound_rules.outdoor.shortcuts import capped, decided
from hazbound_rules.outdoor.source import Hazards, Source
from hazbound_rules.outdoor.spill import Spill
from hazbound_rules.sp12 import DATA, SP12, gas, liquid, vapour

_CONCRETE = DATA.data["concrete"]
_CONCRETE_SOURCE = Settled(Text.of(_CONCRETE["source"]))
_MOST_VAPOUR_SPACE = 9
"""The vapour space is taken as at most this many times the volume of the liquid."""
_BARELY_BOILING = 10
"""If the ground is no more than this many kelvins warmer than the pool, evaporation can outweigh boiling."""
_BOILING_POINT_ACCURACY = 1
"""A pool within this many kelvins of its boiling point counts as at it, since handbooks are no more accurate."""


def hazards(source: Source) -> Hazards:
    """Return the hazards of a liquefied gas. Its cloud is what flashes off, what boils off, and the vapour space."""
    substance = source.substance
    spill = Spill(source)
    temperature = source.temperature
    boiling_point = substance.boiling_point()
    molar_mass = substance.quantity("molar_mass")
    if "latent_heat" in substance or "antoine" not in substance:
        latent_heat = substance.quantity("latent_heat")
    else:
        latent_heat = substance.latent_heat_at(temperature, source.model, source.id)
    _warn_of_temperature(source, boiling_point)

    under_pressure = decided(temperature > boiling_point)
    evaporated = _from_pool(source, spill.area, minimum(temperature, boiling_point), latent_heat)
    if under_pressure is not NEVER:
        capacity = substance.quantity("heat_capacity")
        heat_in_vessel = _latent_heat_in_vessel(source, latent_heat)
        evaporated = liquid.flashed(capacity, temperature, boiling_point, heat_in_vessel, spill.mass) + evaporated
    masses = [capped(evaporated, spill.mass)]
    if (space := _vapour_space(source, spill)) is not None:
        masses.append(gas.from_vessel(source.pressure, space) * gas.density(molar_mass, temperature))
    mass = step("m", total(masses), label=_("Mass of vapour"), unit="kg", source=SP12.clause("В.1.9"))
    zone = gas.gas_zone(source.gas_zone_constant, mass, gas.density(molar_mass, source.air_temperature), source.lfl)

    if under_pressure is not NEVER and "fireball" not in source:
        source.assume(_("{source}: above its boiling point the gas is under pressure, so a fireball is counted."))
    return Hazards(
        source.explosion(mass, zone), fires.pool_fire(source, spill.area), source.fireball(spill.mass, under_pressure)
    )


def _warn_of_temperature(source: Source, boiling_point: Expr) -> None:
    if "critical_temperature" in source.substance:
        message = _("{source}: the gas cannot be liquid above its critical temperature. Give its own temperature.")
        source.warn(message, source.temperature > source.substance.quantity("critical_temperature"))
    if not boiling_point.incomplete:
        message = _("{source}: below the boiling point, {formula} gives less vapour the warmer the liquid is.")
        is_subcooled = source.temperature < boiling_point - _BOILING_POINT_ACCURACY
        source.warn(message.fill(formula=SP12.equation("В.11").text), is_subcooled)


def _vapour_space(source: Source, spill: Spill) -> Expr | None:
    """Return its volume in m³, or None. A case that gives a pressure has such a space, since nothing else uses it."""
    if "vapour_volume" in source:
        return source.quantity("vapour_volume")
    if "pressure" not in source:
        source.note(_("{sources}: only the liquid is released, since no vapour space is given."))
        return None
    reason = _("Hazbound’s own range, from a full vessel to one that is a tenth full.")
    held = source.quantity("volume") if "volume" in source else spill.volume
    space = source.record.quantity("vapour_volume", 0, Open.between(0, _MOST_VAPOUR_SPACE * held, reason))
    return space if may_hold(space > 0) else None


def _latent_heat_in_vessel(source: Source, at_boiling_point: Expr) -> Expr:
    """Return the latent heat at the vessel's temperature, in J/kg, as formula (В.9) asks.

    A real latent heat only falls on warming, but (А.15) may rise, so the value at the boiling point caps it.
    """
    substance = source.substance
    if "antoine" not in substance or "latent_heat" not in substance:
        return at_boiling_point
    _a, b, c = substance.antoine()
    if b.incomplete or c.incomplete:
        return at_boiling_point
    warmed = vapour.latent_heat(b, c, source.temperature, substance.quantity("molar_mass"))
    label = _("Latent heat in the vessel, at most that at the boiling point")
    return step("L_{a}", minimum(warmed, at_boiling_point), label=label, unit="J/kg", source=SP12.equation("В.9"))


def _from_pool(source: Source, area: Expr, pool_temperature: Expr, latent_heat: Expr) -> Expr:
    """Return the mass, in kg, that leaves the pool in an hour. The pool is no warmer than its boiling point."""
    ground_temperature = _ground_temperature(source)
    boiled = liquid.boiled_off(ground_temperature, pool_temperature, latent_heat, _heat_into_pool(source, area))
    barely_boils = ground_temperature < pool_temperature + _BARELY_BOILING
    if not pool_temperature.incomplete:
        source.warn(_("{source}: the pool hardly boils on ground this cold. Check it as a liquid too."), barely_boils)
    # Formula (В.11) gives nothing on cold ground, where the pool still evaporates.
    rate = liquid.evaporation_rate(source.substance.quantity("molar_mass"), vapour.NORMAL_PRESSURE)
    evaporated = liquid.evaporated(rate, area)
    in_doubt = may_hold(barely_boils if boiled.incomplete else evaporated > boiled)
    if in_doubt and source.reading("cold_pool") == "evaporates":
        return maximum(boiled, evaporated)
    return boiled


def _ground_temperature(source: Source) -> Expr:
    ground = source.record.group("ground")
    if "temperature" in ground:
        return ground.quantity("temperature")
    warming = ground.quantity("warming")
    return source.air_temperature + warming if may_hold(warming > 0) else source.air_temperature


def _heat_into_pool(source: Source, area: Expr) -> Expr:
    """Return the heat that the ground and the wind give the pool in an hour, in J for each kelvin of difference."""
    heat = liquid.ground_heat(
        area,
        _ground_property(source, "conductivity"),
        _ground_property(source, "heat_capacity"),
        _ground_property(source, "density"),
    )
    wind = source.quantity("wind_speed")
    if may_hold(wind > 0):
        return heat + liquid.air_heat(area, wind, source.quantity("air_conductivity"), source.quantity("air_viscosity"))
    # Calm air needs neither. They are read, so that a case which gives them is not warned of unused inputs.
    for name in ("air_conductivity", "air_viscosity"):
        if name in source:
            source.quantity(name)
    return heat


def _ground_property(source: Source, name: str) -> Expr:
    """Return the property as the case gives it, or else that of concrete if the case names that material."""
    ground = source.record.group("ground")
    default = _CONCRETE[name] if ground.value("material") else None
    return ground.quantity(name, default, _CONCRETE_SOURCE)
