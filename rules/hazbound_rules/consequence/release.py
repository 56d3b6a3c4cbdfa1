"""These formulas give the outflow from a hole, and the time for which a pipeline leaks. Pressures are absolute."""

from hazbound.authoring import PI, Expr, Falling, Rising, _, formula, log, maximum, minimum, sqrt, total
from hazbound_rules.consequence.sources import ZHANG
from hazbound_rules.order533 import ATMOSPHERE, PA_PER_KPA, outflow

# Zhang's formula (1) is the subsonic branch of `gas_flow`. Below the critical pressure ratio the flow is choked.
gas_flow = outflow.gas_flow
liquid_flow = outflow.liquid_flow.cited(ZHANG.equation("3"))

_TWO_STAGES = ZHANG.clause("2.1")
_GAUSS = ((0.339981, 0.652145), (0.861136, 0.347855))
"""These nodes and weights integrate an even function over 0…1. They are half of the four-point Gauss–Legendre rule."""


@formula("F_{v}", label=_("Flash fraction"), source=ZHANG.equation("4"))
def flash_fraction(heat_capacity: Expr, temperature: Expr, boiling_point: Expr, latent_heat: Expr) -> Expr:
    """Return the share of the liquid that flashes.

    The heat capacity is in J/(kg·K), the temperatures in °C and the latent heat in J/kg.

    >>> round(flash_fraction(2450, 298 - 273.15, 231 - 273.15, 429_000), 3)  # propane, clause 1.3.1
    0.383
    """
    return minimum(maximum(heat_capacity * (temperature - boiling_point) / latent_heat, 0), 1)


@formula("ρ_{m}", label=_("Density of the two-phase mixture"), unit="kg/m³", source=ZHANG.clause("1.3"))
def mixture_density(flashed: Expr, vapour_density: Expr, liquid_density: Expr) -> Expr:
    """Return the density in kg/m³, from the share that flashes and the two densities in kg/m³."""
    return 1 / (flashed / vapour_density + (1 - flashed) / liquid_density)


@formula("G", label=_("Two-phase outflow"), unit="kg/s", source=ZHANG.equation("5"))
def two_phase_flow(area: Expr, discharge: Expr, pressure: Expr, density: Expr) -> Expr:
    """Return the flow in kg/s, from the area in m², the pressure in kPa and the mixture's density in kg/m³."""
    return discharge * area * sqrt(2 * density * PA_PER_KPA * (pressure - ATMOSPHERE))


@formula("V", label=_("Volume between the valves"), unit="m³", source=_TWO_STAGES)
def pipe_volume(diameter: Expr, length: Expr) -> Expr:
    """Return the volume in m³, from the diameter and the length in m."""
    return PI / 4 * diameter**2 * length


@formula("τ", label=_("Time scale of the decay"), unit="s", source=_TWO_STAGES)
def decay_scale(volume: Expr, area: Expr, discharge: Expr, pressure: Expr, density: Expr) -> Expr:
    """Return the time scale in s.

    The volume is in m³, the area in m² and the pressure in kPa. The density, in kg/m³, is that at this pressure.
    """
    return volume / (discharge * area) * sqrt(density / (PA_PER_KPA * pressure))


@formula("Ma", label=_("Mach number in the hole"), monotone={"pressure": Rising(102, 1e6), "g": Falling(1.001, 2)})
def mach_number(pressure: Expr, g: Expr) -> Expr:
    """Return the Mach number, which is 1 for a choked flow. The pressure is in kPa; `g` is the adiabatic index."""
    return minimum(sqrt(2 / (g - 1) * maximum((pressure / ATMOSPHERE) ** ((g - 1) / g) - 1, 0)), 1)


@formula("t_{c}", label=_("Decay while the flow is choked"), unit="s", source=_TWO_STAGES)
def choked_decay(scale: Expr, pressure: Expr, g: Expr) -> Expr:
    """Return the time in s, from the time scale in s, the first pressure in kPa and the adiabatic index.

    The paper adds up Δt = Δm / G in steps of 1 %, at a constant temperature. This is the limit of that sum.
    """
    past_critical = maximum(log(pressure / ATMOSPHERE) - g / (g - 1) * log((g + 1) / 2), 0)
    return scale * past_critical / sqrt(g * (2 / (g + 1)) ** ((g + 1) / (g - 1)))


@formula("t_{s}", label=_("Decay from there to the atmosphere"), unit="s", source=_TWO_STAGES)
def subsonic_decay(scale: Expr, mach: Expr, g: Expr) -> Expr:
    """Return the time in s, from the time scale in s, the first Mach number and the adiabatic index.

    This is the rest of the paper's sum: a smooth integral over the Mach number, which two nodes give within 0.01 %.
    """
    power = (3 - g) / (2 * (g - 1))
    mean = total(weight * (1 + (g - 1) / 2 * (node * mach) ** 2) ** power for node, weight in _GAUSS)
    return scale * sqrt(g) * mach * mean


@formula("m", label=_("Mass released"), unit="kg", source=_TWO_STAGES)
def leaked_mass(mass_flow: Expr, shutoff_time: Expr, volume: Expr, density: Expr, pressure: Expr) -> Expr:
    """Return the mass in kg that leaks until the valves shut, and then until the pipe is at the air's pressure.

    The flow is in kg/s, the time in s, the volume in m³, the density in kg/m³ and the pressure in kPa.
    """
    return mass_flow * shutoff_time + volume * density * (1 - ATMOSPHERE / pressure)
