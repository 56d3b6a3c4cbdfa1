"""A compressed gas, and a liquefied one."""

from collections.abc import Iterator

from hazbound.authoring import NEVER, Condition, Expr, Open, Settled, Text, _, maximum, may_hold, minimum, step, total
from hazbound_rules import plausibility
from hazbound_rules.outdoor import feeds, fires
from hazbound_rules.outdoor.shortcuts import capped, decided
from hazbound_rules.outdoor.source import DISTANCE, Hazards, Release, Source, pipe_volume
from hazbound_rules.outdoor.spill import Spill
from hazbound_rules.sp12 import DATA, SP12, gas, harm, liquid, vapour

_CONCRETE = DATA.data["concrete"]
_MOST_VAPOUR_SPACE = 9
"""Times the volume of the liquid."""
_BARELY_BOILING = 10
"""K. On ground no warmer than this above the pool, plain evaporation can outweigh boiling."""
_SUBCOOLED = 1
"""K. A pool this close to its boiling point is at it, within the accuracy of handbooks."""
_FROST = -40
"""°C."""


def compressed(source: Source) -> Hazards:
    molar_mass = source.substance.quantity("molar_mass")
    density, in_zone = (gas.density(molar_mass, t) for t in (source.temperature, source.design_temperature))
    if "temperature" in source:
        message = _("{source}: the temperature of the gas is read in °C. Is it in kelvins?")
        source.warn(message, source.temperature > plausibility.HOTTEST_GAS)
    if "fireball" not in source:
        message = _(
            "{sources}: a gas that is not liquefied is taken to form no fireball, unless the case asks for one."
        )
        source.note(message, SP12.clause("В.5.1"))
    if "mass" in source:
        mass = source.quantity("mass")
        zone = gas.gas_zone(source.gas_zone_constant, mass, in_zone, source.lfl)
        return Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))

    release, cited = feeds.inflow(source), SP12.equation("В.2")
    release.volumes[:0] = _held(source)
    mass = step("m", release.mass(density), label=_("Mass released"), unit="kg", source=cited)
    if in_zone is density:
        volume = step("V_{g}", release.volume(density), label=_("Volume released, m/ρ"), unit="m³", source=cited)
        zone = gas.zone_of_volume(source.gas_zone_constant, volume, source.lfl)
    else:
        zone = gas.gas_zone(source.gas_zone_constant, mass, in_zone, source.lfl)
    hazards = Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))
    if release.volumes:
        _warn_of_frost(source, release, hazards)
    return hazards


def _held(source: Source) -> list[Expr]:
    """The gas in the vessel and in the pipes, in m³ at atmospheric pressure."""
    volumes = [gas.from_vessel(source.pressure, source.quantity("volume"))] if "volume" in source else []
    if alike := [pipe for pipe in source.pipes if "pressure" not in pipe]:
        volumes.append(gas.from_pipes(source.pressure, pipe_volume(alike)))
        if "volume" in source:
            message = _("{sources}: a pipe with no pressure of its own is taken to be at the vessel’s.")
            source.note(message, SP12.equation("В.6"))
    own = [pipe for pipe in source.pipes if "pressure" in pipe]
    return volumes + [gas.from_pipes(source.pressure_in(pipe), pipe_volume([pipe])) for pipe in own]


def _warn_of_frost(source: Source, release: Release, own: Hazards) -> None:
    """The design temperature is the highest, at which a given volume and pressure hold the least gas."""
    molar_mass = source.substance.quantity("molar_mass")
    mass = release.mass(gas.density(molar_mass, minimum(source.temperature, _FROST)))
    zone = gas.gas_zone(source.gas_zone_constant, mass, gas.density(molar_mass, source.air_temperature), source.lfl)
    cold = Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))
    tests = zip(_limits_passed(source, own), _limits_passed(source, cold), strict=True)
    if any(may_hold(in_frost) and not may_hold(as_given) for as_given, in_frost in tests):
        message = _(
            "{source}: at the same pressure a colder gas has more mass ({formula}), and at −40 °C it can "
            "pass a limit. The verdict is for the temperature of the case."
        )
        source.warn(message.fill(formula=SP12.equation("В.2").text))


def _limits_passed(source: Source, hazards: Hazards) -> Iterator[Condition]:
    """By one gas alone."""
    blast = hazards.explosion
    assert blast is not None
    assert blast.zone is not None
    over = blast.overpressure > DATA.constant("overpressure_limit")
    yield over if blast.zone.incomplete else over | (blast.zone > DATA.constant("lfl_zone_limit"))
    if (flux := fires.heat_flux(hazards)) is not None:
        yield flux > DATA.constant("heat_flux_limit")
    if "explosion_frequency" in source:
        probability = harm.probability(harm.blast_probit(blast.overpressure, blast.impulse))
        yield source.quantity("explosion_frequency") * probability > DATA.constant("risk_limit")
    if "fire_frequency" in source:
        yield gas.flash_fire_radius(blast.zone) >= DISTANCE


def liquefied(source: Source) -> Hazards:
    substance, spill, temperature = source.substance, Spill(source), source.temperature
    boiling_point, molar_mass = substance.boiling_point(), substance.quantity("molar_mass")
    if "latent_heat" in substance or "antoine" not in substance:
        latent_heat = substance.quantity("latent_heat")
    else:
        latent_heat = substance.latent_heat_at(temperature, source.model, source.id)
    if "critical_temperature" in substance:
        message = _("{source}: the gas cannot be liquid above its critical temperature. Give its own temperature.")
        source.warn(message, temperature > substance.quantity("critical_temperature"))
    if not boiling_point.incomplete:
        message = _("{source}: below the boiling point, {formula} gives less vapour the warmer the liquid is.")
        source.warn(message.fill(formula=SP12.equation("В.11").text), temperature < boiling_point - _SUBCOOLED)

    under_pressure = decided(temperature > boiling_point)
    evaporated = _from_pool(source, spill.area, minimum(temperature, boiling_point), latent_heat)
    if under_pressure is not NEVER:
        heats = substance.quantity("heat_capacity"), _latent_heat_in_vessel(source, latent_heat)
        evaporated = liquid.flashed(heats[0], temperature, boiling_point, heats[1], spill.mass) + evaporated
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


def _vapour_space(source: Source, spill: Spill) -> Expr | None:
    """A pressure serves only the vapour space, so a case that states one has such a space."""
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
    """Formula (В.9) asks for it at the vessel's temperature. It only falls on warming, though (А.15) may rise."""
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
    """Whatever its temperature in the vessel, the spilt liquid is no warmer than its boiling point."""
    warmth = _ground_temperature(source)
    boiled = liquid.boiled_off(warmth, pool_temperature, latent_heat, _heat(source, area))
    barely_boils = warmth < pool_temperature + _BARELY_BOILING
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


def _heat(source: Source, area: Expr) -> Expr:
    """What the ground and the wind give the pool in an hour, in J/K."""
    ground = source.record.group("ground")
    known, reference = _CONCRETE if ground.value("material") else {}, Settled(Text.of(_CONCRETE["source"]))
    soil = [ground.quantity(name, known.get(name), reference) for name in ("conductivity", "heat_capacity", "density")]
    heat, wind = liquid.ground_heat(area, *soil), source.quantity("wind_speed")
    names = ("air_conductivity", "air_viscosity")
    if may_hold(wind > 0):
        return heat + liquid.air_heat(area, wind, *map(source.quantity, names))
    # A calm needs neither, but it is no slip to give them.
    for name in filter(source.__contains__, names):
        source.quantity(name)
    return heat
