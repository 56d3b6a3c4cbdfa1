"""These are the models of outflow and of the fireball.

Each declares its indicators, and returns the one with the limit.
"""

from dataclasses import dataclass

from hazbound.authoring import Expr, Indicator, Model, Open, Record, _, step
from hazbound_rules.consequence import fireball, release
from hazbound_rules.consequence.sources import ZHANG
from hazbound_rules.order533 import ATMOSPHERE, outflow
from hazbound_rules.substances import Properties

_TWO_STAGES = ZHANG.clause("2.1")
_MM_PER_M = 1000


def _area(hole: Record) -> Expr:
    """Return the area of the hole in m²."""
    if "hole_area" in hole:
        return hole.quantity("hole_area")
    return outflow.hole_area(hole.quantity("hole_diameter") / _MM_PER_M)


def _mass_flow(given: Record, model: Model, value: Expr) -> Indicator:
    return model.indicator(
        "mass_flow", value, label=_("Outflow"), symbol="G", unit="kg/s", limit=given.quantity("limit")
    )


@dataclass(frozen=True)
class _GasJet:
    """These are the arguments of `gas_flow` for one hole, which the formulas of a pipeline's decay also need."""

    area: Expr
    discharge: Expr
    pressure: Expr
    density: Expr
    adiabatic_index: Expr

    def mass_flow(self) -> Expr:
        return release.gas_flow(self.area, self.discharge, self.pressure, self.density, self.adiabatic_index)


def _jet(given: Record) -> _GasJet:
    gas = Properties(given.group("substance"))
    pressure = given.quantity("pressure")
    density = outflow.compressed_density(gas.quantity("molar_mass"), given.quantity("temperature"), pressure)
    return _GasJet(
        _area(given), given.quantity("discharge_coefficient"), pressure, density, gas.quantity("adiabatic_index")
    )


def gas_outflow(given: Record, model: Model) -> Indicator:
    jet = _jet(given)
    result = _mass_flow(given, model, jet.mass_flow())
    mach = release.mach_number(jet.pressure, jet.adiabatic_index)
    model.indicator("mach_number", mach, label=_("Mach number in the hole (1 if choked)"), symbol="Ma")
    return result


def liquid_outflow(given: Record, model: Model) -> Indicator:
    density = Properties(given.group("substance")).quantity("liquid_density")
    discharge, pressure, head = map(given.quantity, ("discharge_coefficient", "pressure", "head"))
    model.assume(_("The liquid does not flash before it leaves the hole."), ZHANG.clause("1.2"))
    return _mass_flow(given, model, release.liquid_flow(_area(given), discharge, pressure, density, head))


def two_phase_outflow(given: Record, model: Model) -> Indicator:
    substance = Properties(given.group("substance"))
    if "flash_fraction" in given:
        flashed = given.quantity("flash_fraction")
    else:
        heat_capacity = substance.quantity("heat_capacity")
        latent_heat = substance.quantity("latent_heat")
        temperature = given.quantity("temperature")
        flashed = release.flash_fraction(heat_capacity, temperature, substance.boiling_point(), latent_heat)
    if "vapour_density" in given:
        vapour = given.quantity("vapour_density")
    else:
        vapour = _vapour_density(given, substance)
        model.assume(_("The vapour is an ideal gas at its normal boiling point."))
    density = release.mixture_density(flashed, vapour, substance.quantity("liquid_density"))
    area = _area(given)
    flow = release.two_phase_flow(area, given.quantity("discharge_coefficient"), given.quantity("pressure"), density)
    result = _mass_flow(given, model, flow)
    model.indicator("flash_fraction", flashed, label=_("Flash fraction"), symbol="F_{v}")
    model.warn(
        _(
            "The model takes the liquid to flash before the hole. Through a thin wall it may leave as a liquid, "
            "and much faster: check liquid-outflow as well."
        )
    )
    return result


def _vapour_density(given: Record, substance: Properties) -> Expr:
    """Return the density in kg/m³ of the vapour in the hole, whose pressure is open unless the case gives it."""
    reason = _(
        "The paper does not say at what pressure to take the vapour. It lies between the atmosphere's and the "
        "vessel's, and a denser vapour flows out faster."
    )
    ask = _("State the density of the vapour, or its pressure in the hole")
    between = Open.between(ATMOSPHERE.nominal, given.quantity("pressure"), reason, ask=ask)
    compression = given.quantity("vapour_pressure", ATMOSPHERE.nominal, between) / ATMOSPHERE
    in_the_open = outflow.density(substance.quantity("molar_mass"), substance.boiling_point())
    return step("ρ_{g}", in_the_open * compression, label=_("Density of the vapour"), unit="kg/m³")


@dataclass(frozen=True)
class Leak:
    """A pipeline leaks in two stages: steadily until its valves shut, and then less and less. Times are in s."""

    mass_flow: Expr
    """This is the flow in kg/s until the valves shut."""
    mass: Expr
    shutoff_time: Expr
    decay_time: Expr
    duration: Expr

    def declare(self, model: Model) -> None:
        """Report the flow and the times as indicators."""
        model.indicator("mass_flow", self.mass_flow, label=_("Outflow"), symbol="G", unit="kg/s")
        model.indicator("leak_time", self.duration, label=_("Duration of the release"), symbol="t_{r}", unit="s")
        model.indicator("shutoff_time", self.shutoff_time, label=_("Until the valves shut"), symbol="t_{1}", unit="s")
        model.indicator("decay_time", self.decay_time, label=_("Decay after the valves shut"), symbol="t_{2}", unit="s")


def leak_of(pipeline: Record, model: Model) -> Leak:
    """Return the leak of a pipeline, by clause 2.1 of the paper."""
    jet = _jet(pipeline)
    diameter = pipeline.quantity("diameter")
    mass_flow = jet.mass_flow()
    volume = release.pipe_volume(diameter, pipeline.quantity("length"))
    scale = release.decay_scale(volume, jet.area, jet.discharge, jet.pressure, jet.density)
    choked = release.choked_decay(scale, jet.pressure, jet.adiabatic_index)
    mach = release.mach_number(jet.pressure, jet.adiabatic_index)
    subsonic = release.subsonic_decay(scale, mach, jet.adiabatic_index)
    until_shut = pipeline.quantity("warning_time") + pipeline.quantity("closing_time")
    first = step("t_{1}", until_shut, label=_("Until the valves shut"), unit="s", source=_TWO_STAGES)
    second = step("t_{2}", choked + subsonic, label=_("Decay after the valves shut"), unit="s", source=_TWO_STAGES)
    whole = step("t_{r}", first + second, label=_("Duration of the release"), unit="s", source=_TWO_STAGES)
    model.assume(
        _("The pressure holds until the valves shut, and then falls at a constant temperature, with no friction."),
        _TWO_STAGES,
    )
    model.warn(_("The hole may be larger than the pipe's bore."), jet.area > 1.001 * outflow.hole_area(diameter))
    mass = release.leaked_mass(mass_flow, first, volume, jet.density, jet.pressure)
    return Leak(mass_flow, mass, shutoff_time=first, decay_time=second, duration=whole)


def pipeline_leak(given: Record, model: Model) -> Indicator:
    leak = leak_of(given, model)
    limit = given.quantity("limit")
    result = model.indicator("released_mass", leak.mass, label=_("Mass released"), symbol="m", unit="kg", limit=limit)
    leak.declare(model)
    return result


def fireball_flux(given: Record, model: Model) -> Indicator:
    mass, distance = given.quantity("mass"), given.quantity("distance")
    heat = Properties(given.group("substance")).quantity("heat_of_combustion")
    radius = fireball.radius(mass)
    duration = fireball.duration(mass)
    power = fireball.power(given.quantity("efficiency"), heat, mass, duration)
    flux = fireball.heat_flux(given.quantity("transmissivity"), power, distance)
    limit = given.quantity("limit")
    result = model.indicator("heat_flux", flux, label=_("Heat flux"), symbol="I", unit="kW/m²", limit=limit)
    model.indicator("power", power, label=_("Radiated power"), symbol="W", unit="MW")
    model.indicator("duration", duration, label=_("Life of the fireball"), symbol="t", unit="s")
    model.indicator("radius", radius, label=_("Radius of the fireball"), symbol="R_{f}", unit="m")
    model.warn(_("The receptor may be inside the fireball, where a point source is no guide."), distance < radius)
    return result
