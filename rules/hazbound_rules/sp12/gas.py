"""These formulas give how much gas escapes, and how far it stays flammable."""

from hazbound.authoring import PI, Expr, _, formula, maximum, total
from hazbound_rules.sp12 import DATA, SP12

LEAST_ZONE = DATA.constant("least_zone")
AIR_MOLAR_MASS = 28.96  # kg/kmol


@formula("ρ", label=_("Density of the gas or vapour"), unit="kg/m³", source=SP12.equation("А.2"))
def density(molar_mass: Expr, temperature: Expr) -> Expr:
    """The molar mass is in kg/kmol, and the temperature is in °C."""
    return molar_mass / _molar_volume(temperature)


@formula("V_{a}", label=_("Gas from the vessel"), unit="m³", source=SP12.equation("В.3"))
def from_vessel(pressure: Expr, volume: Expr) -> Expr:
    """The pressure is absolute and in kPa, and the volume of the vessel is in m³."""
    return 0.01 * pressure * volume


@formula("V_{p}", label=_("Volume of the pipes"), unit="m³", source=SP12.clause("В.1.3"))
def pipe_volume(*diameters_and_lengths: Expr) -> Expr:
    """The arguments are each pipe's inner diameter and then its length up to the valve, in m."""
    pipes = zip(diameters_and_lengths[::2], diameters_and_lengths[1::2], strict=True)
    return PI * total((diameter / 2) ** 2 * length for diameter, length in pipes)


@formula("V_{2}", label=_("Gas from the pipes after shut-off"), unit="m³", source=SP12.equation("В.6"))
def from_pipes(pressure: Expr, volume: Expr) -> Expr:
    """The pressure is absolute and in kPa, and the volume of the pipes is in m³."""
    return 0.01 * pressure * volume


_ZONE = formula("R_{LFL}", label=_("Flammable zone of the gas"), unit="m", source=SP12.equation("В.12"))


@_ZONE
def gas_zone(constant: Expr, mass: Expr, density: Expr, lfl: Expr) -> Expr:
    """The mass is in kg, the density in kg/m³, and the lower flammable limit in % by volume.

    The constant is 7.8 since amendment 1, and was 14.5632 before it.
    """
    return _zone(constant, mass / (density * lfl))


@_ZONE
def zone_of_volume(constant: Expr, volume: Expr, lfl: Expr) -> Expr:
    """This is `gas_zone` with the volume m/ρ, in m³, in place of the mass and the density."""
    return _zone(constant, volume / lfl)


@formula("ρ_{air}", label=_("Density of the air"), unit="kg/m³", source=SP12.equation("А.2"))
def air_density(temperature: Expr) -> Expr:
    """The temperature is in °C.

    >>> round(air_density(34), 4)  # worked example 46
    1.1488
    """
    return AIR_MOLAR_MASS / _molar_volume(temperature)


@formula("R_{F}", label=_("Radius of the flash fire"), unit="m", source=SP12.equation("В.39"))
def flash_fire_radius(zone: Expr) -> Expr:
    """The flammable zone is in m."""
    return 1.2 * zone


@formula("L_{F}", label=_("Length of the jet flame"), unit="m", source=SP12.equation("В.40"))
def jet_length(constant: Expr, mass_flow: Expr) -> Expr:
    """The flow is in kg/s. The constant is `gas_jet`, `vapour_jet` or `liquid_jet` of the data file."""
    return constant * mass_flow**0.4


def _molar_volume(temperature: Expr) -> Expr:
    """Return the volume of a kilomole, in m³, at atmospheric pressure and a temperature in °C."""
    return 22.413 * (1 + 0.00367 * temperature)


def _zone(constant: Expr, ratio: Expr) -> Expr:
    """Return (В.12) for the ratio m/(ρ·C), but at least the 0.3 m of clause В.2.2."""
    return maximum(constant * ratio**0.333, LEAST_ZONE)
