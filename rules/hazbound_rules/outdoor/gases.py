"""This module finds the hazards of a gas that is not liquefied."""

from collections.abc import Iterator

from hazbound.authoring import Condition, Expr, _, may_hold, minimum, step
from hazbound_rules import plausibility
from hazbound_rules.outdoor import feeds, fires
from hazbound_rules.outdoor.limits import DISTANCE, HEAT_FLUX_LIMIT, LFL_ZONE_LIMIT, OVERPRESSURE_LIMIT, RISK_LIMIT
from hazbound_rules.outdoor.source import Hazards, Release, Source, volume_of_pipes
from hazbound_rules.sp12 import SP12, gas, harm

_FROST = -40
"""A gas is also tried at this temperature, in °C, to see whether a warning is needed."""


def hazards(source: Source) -> Hazards:
    molar_mass = source.substance.quantity("molar_mass")
    density = gas.density(molar_mass, source.temperature)
    density_in_zone = gas.density(molar_mass, source.design_temperature)
    _explain_inputs(source)
    if "mass" in source:
        mass = source.quantity("mass")
        zone = gas.gas_zone(source.gas_zone_constant, mass, density_in_zone, source.lfl)
        return Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))

    release = feeds.inflow(source)
    release.volumes = _held(source) + release.volumes
    cited = SP12.equation("В.2")
    mass = step("m", release.mass(density), label=_("Mass released"), unit="kg", source=cited)
    if density_in_zone is density:
        volume = step("V_{g}", release.volume(density), label=_("Volume released, m/ρ"), unit="m³", source=cited)
        zone = gas.zone_of_volume(source.gas_zone_constant, volume, source.lfl)
    else:
        zone = gas.gas_zone(source.gas_zone_constant, mass, density_in_zone, source.lfl)
    found = Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))
    if source.model.warns and release.volumes and _frost_passes_a_limit(source, release, found):
        _warn_of_frost(source)
    return found


def _explain_inputs(source: Source) -> None:
    if "temperature" in source:
        message = _("{source}: the temperature of the gas is read in °C. Is it in kelvins?")
        source.warn(message, source.temperature > plausibility.HOTTEST_GAS)
    if "fireball" not in source:
        message = _(
            "{sources}: a gas that is not liquefied is taken to form no fireball, unless the case asks for one."
        )
        source.note(message, SP12.clause("В.5.1"))


def _held(source: Source) -> list[Expr]:
    """Return the volumes of gas in the vessel and in the pipes, in m³ at atmospheric pressure."""
    volumes = []
    if "volume" in source:
        volumes.append(gas.from_vessel(source.pressure, source.quantity("volume")))
    at_source_pressure = [pipe for pipe in source.pipes if "pressure" not in pipe]
    if at_source_pressure:
        volumes.append(gas.from_pipes(source.pressure, volume_of_pipes(at_source_pressure)))
        if "volume" in source:
            message = _("{sources}: a pipe with no pressure of its own is taken to be at the vessel’s.")
            source.note(message, SP12.equation("В.6"))
    for pipe in source.pipes:
        if "pressure" in pipe:
            volumes.append(gas.from_pipes(source.pressure_in(pipe), volume_of_pipes([pipe])))
    return volumes


def _frost_passes_a_limit(source: Source, release: Release, hazards: Hazards) -> bool:
    """Return whether the gas can pass a limit in frost that it cannot pass at the temperature of the case.

    The design temperature is the highest, at which a given volume and pressure hold the least gas.
    """
    molar_mass = source.substance.quantity("molar_mass")
    mass = release.mass(gas.density(molar_mass, minimum(source.temperature, _FROST)))
    zone = gas.gas_zone(source.gas_zone_constant, mass, gas.density(molar_mass, source.air_temperature), source.lfl)
    cold = Hazards(source.explosion(mass, zone), fireball=source.fireball(mass))
    tests = zip(_limits_passed(source, hazards), _limits_passed(source, cold), strict=True)
    return any(may_hold(in_frost) and not may_hold(as_given) for as_given, in_frost in tests)


def _warn_of_frost(source: Source) -> None:
    message = _(
        "{source}: at the same pressure a colder gas has more mass ({formula}), and at −40 °C it can "
        "pass a limit. The verdict is for the temperature of the case."
    )
    source.warn(message.fill(formula=SP12.equation("В.2").text))


def _limits_passed(source: Source, hazards: Hazards) -> Iterator[Condition]:
    """Yield, for each limit, the condition that this gas alone passes it. It serves a warning, not the category."""
    blast = hazards.explosion
    assert blast is not None
    assert blast.zone is not None
    by_overpressure = blast.overpressure > OVERPRESSURE_LIMIT
    yield by_overpressure if blast.zone.incomplete else by_overpressure | (blast.zone > LFL_ZONE_LIMIT)
    if (flux := fires.heat_flux(hazards)) is not None:
        yield flux > HEAT_FLUX_LIMIT
    if "explosion_frequency" in source:
        probability = harm.probability(harm.blast_probit(blast.overpressure, blast.impulse))
        yield source.quantity("explosion_frequency") * probability > RISK_LIMIT
    if "fire_frequency" in source:
        yield gas.flash_fire_radius(blast.zone) >= DISTANCE
