"""These formulas say what becomes of a release: it flashes, spreads, evaporates and forms a flammable cloud."""

from hazbound.authoring import PI, Expr, _, exp, formula, maximum, select, sqrt
from hazbound_rules.order533 import NEGLIGIBLE
from hazbound_rules.order533.orders import ORDER, appendix
from hazbound_rules.sp12 import gas, pool_fire

EVAPORATION_TIME = 3600
"""A spill evaporates for at most this many seconds."""
SMALL_SPILL = 20
"""A spill of up to this many kg evaporates for at most `SMALL_SPILL_TIME` seconds."""
SMALL_SPILL_TIME = 900
_STEADY_UNTIL = 10
"""For this many seconds, the ground heats a pool at the rate that it has at their end."""
SPRAY_FROM = 0.35
"""If at least this share flashes, the rest of the liquid is carried off as a spray."""

diameter = pool_fire.diameter.cited(ORDER.equation("П3.58"))
flash_fire_radius = gas.flash_fire_radius.cited(ORDER.equation("П3.66"))


@formula("ξ", label=_("Share that flashes to vapour"), source=ORDER.equation("П3.68"))
def flashed_fraction(heat_capacity: Expr, temperature: Expr, boiling_point: Expr, latent_heat: Expr) -> Expr:
    """Return the share that flashes, which is 0 below the boiling point.

    The heat capacity is in J/(kg·K), the temperatures in °C and the latent heat in J/kg.

    >>> round(flashed_fraction(2500, 20, -42, 426_000), 3)  # 1 − exp(−0.3638)
    0.305
    """
    return maximum(1 - exp(-(heat_capacity * maximum(temperature - boiling_point, 0) / latent_heat)), 0)


@formula("ξ_{c}", label=_("Share that enters the cloud at once"), source=appendix(3, "40"))
def airborne_fraction(flashed: Expr) -> Expr:
    """Return the share of the mass that flashes or is carried off as a spray, from the share that flashes."""
    return select(flashed >= SPRAY_FROM, 1, flashed)


@formula("F", label=_("Area of the spill"), unit="m²", source=ORDER.equation("П3.27"))
def spill_area(spreading: Expr, mass: Expr, liquid_density: Expr) -> Expr:
    """Return the area on open ground in m².

    The spreading factor is in 1/m, the mass in kg and the density in kg/m³.
    """
    return spreading * mass / liquid_density


@formula("W", label=_("Rate of evaporation"), unit="kg/(m²·s)", source=ORDER.equation("П3.67"))
def evaporation_rate(molar_mass: Expr, vapour_pressure: Expr) -> Expr:
    """Return the rate in kg/(m²·s) outdoors, where η is 1.

    The molar mass is in kg/kmol and the vapour pressure in kPa.
    """
    return 1e-6 * sqrt(molar_mass) * vapour_pressure


@formula("τ_{E}", label=_("Longest time of evaporation"), unit="s", source=appendix(3, "8"))
def evaporation_time(mass: Expr) -> Expr:
    """Return the time in s, from the spilled mass in kg."""
    return select(mass > SMALL_SPILL, EVAPORATION_TIME, SMALL_SPILL_TIME)


@formula("m_{F}", label=_("Mass that boils off a square metre"), unit="kg/m²", source=ORDER.equation("П3.69"))
def boiled_off(
    time: Expr, superheat: Expr, latent_heat: Expr, effusivity: Expr, air_transfer: Expr, diameter: Expr
) -> Expr:
    """Return the mass in kg/m² that boils off in `time` seconds: the integral of the Order's rate.

    The superheat is in K, the latent heat in J/kg and the pool's diameter in m. The effusivity of the ground is
    √(λ·C·ρ), in W·√s/(m²·K). `air_transfer` is the result of the formula of that name.
    """
    from_ground = effusivity * (2 * sqrt(time) - sqrt(_STEADY_UNTIL)) / sqrt(PI)
    return superheat / latent_heat * (from_ground + air_transfer * time / maximum(diameter, NEGLIGIBLE) ** 0.2)


@formula("α", label=_("Heat transfer from the air"), unit="W/(m^{1.8}·K)", source=ORDER.equation("П3.69"))
def air_transfer(wind_speed: Expr, conductivity: Expr, viscosity: Expr) -> Expr:
    """Return the factor of the heat from the air, in W/(m^1.8·K).

    The wind speed is in m/s, the air's conductivity in W/(m·K) and its kinematic viscosity in m²/s.
    """
    return 0.035 * wind_speed**0.8 * conductivity / viscosity**0.8


@formula("R_{LFL}", label=_("Radius of the flammable zone"), unit="m", source=ORDER.equation("П3.32, П3.34"))
def flammable_radius(mass: Expr, density: Expr, lfl: Expr) -> Expr:
    """Return the radius in m, from the mass in kg.

    The density, in kg/m³, is that at the design temperature. The lower flammable limit is in % by volume.

    >>> round(flammable_radius(200, gas.density(100, 63), 1.8), 2)
    24.14
    """
    return 7.8 * (mass / (density * lfl)) ** 0.33


@formula("R_{c}", label=_("Reach of the flammable zone from the centre"), unit="m", source=appendix(3, "15"))
def flammable_reach(radius: Expr, pool_diameter: Expr) -> Expr:
    """Return the reach in m, from lengths in m. A zone that is smaller than the pool starts at its edge."""
    return radius + select(radius < pool_diameter, pool_diameter / 2, 0)
