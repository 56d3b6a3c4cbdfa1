"""What becomes of a release: flashing, spreading, evaporation and the flammable cloud."""

from hazbound.authoring import PI, Expr, _, exp, formula, maximum, select, sqrt
from hazbound_rules.order533 import TRACE
from hazbound_rules.order533.orders import ORDER, appendix
from hazbound_rules.sp12 import gas, pool_fire

EVAPORATION_TIME = 3600
SMALL_SPILL, SMALL_SPILL_TIME = 20, 900
SPRAY_FROM = 0.35

diameter = pool_fire.diameter.cited(ORDER.equation("П3.58"))
flash_fire_radius = gas.flash_fire_radius.cited(ORDER.equation("П3.66"))


@formula("ξ", label=_("Share that flashes to vapour"), source=ORDER.equation("П3.68"))
def flashed_fraction(heat_capacity: Expr, temperature: Expr, boiling_point: Expr, latent_heat: Expr) -> Expr:
    """Heat capacity in J/(kg·K), latent heat in J/kg. Nothing flashes below the boiling point.

    >>> round(flashed_fraction(2500, 20, -42, 426_000), 3)  # 1 − exp(−0.3638)
    0.305
    """
    return maximum(1 - exp(-(heat_capacity * maximum(temperature - boiling_point, 0) / latent_heat)), 0)


@formula("ξ_{c}", label=_("Share that enters the cloud at once"), source=appendix(3, "40"))
def airborne_fraction(flashed: Expr) -> Expr:
    """From a flashed share of 0.35 on, the rest is carried off as a spray."""
    return select(flashed >= SPRAY_FROM, 1, flashed)


@formula("F", label=_("Area of the spill"), unit="m²", source=ORDER.equation("П3.27"))
def spill_area(spreading: Expr, mass: Expr, liquid_density: Expr) -> Expr:
    """On open ground; the spreading factor is per m."""
    return spreading * mass / liquid_density


@formula("W", label=_("Rate of evaporation"), unit="kg/(m²·s)", source=ORDER.equation("П3.67"))
def evaporation_rate(molar_mass: Expr, vapour_pressure: Expr) -> Expr:
    """Outdoors, where η is 1."""
    return 1e-6 * sqrt(molar_mass) * vapour_pressure


@formula("τ_{E}", label=_("Longest time of evaporation"), unit="s", source=appendix(3, "8"))
def evaporation_time(mass: Expr) -> Expr:
    return select(mass > SMALL_SPILL, EVAPORATION_TIME, SMALL_SPILL_TIME)


@formula("m_{F}", label=_("Mass that boils off a square metre"), unit="kg/m²", source=ORDER.equation("П3.69"))
def boiled_off(
    time: Expr, superheat: Expr, latent_heat: Expr, effusivity: Expr, air_transfer: Expr, diameter: Expr
) -> Expr:
    """The rate summed over `time`, and held at its value at 10 s before then. The effusivity is √(λ·C·ρ)."""
    from_ground = effusivity * (2 * sqrt(time) - sqrt(10)) / sqrt(PI)
    return superheat / latent_heat * (from_ground + air_transfer * time / maximum(diameter, TRACE) ** 0.2)


@formula("α", label=_("Heat transfer from the air"), unit="W/(m^{1.8}·K)", source=ORDER.equation("П3.69"))
def air_transfer(wind_speed: Expr, conductivity: Expr, viscosity: Expr) -> Expr:
    return 0.035 * wind_speed**0.8 * conductivity / viscosity**0.8


@formula("R_{LFL}", label=_("Radius of the flammable zone"), unit="m", source=ORDER.equation("П3.32, П3.34"))
def flammable_radius(mass: Expr, density: Expr, lfl: Expr) -> Expr:
    """The density is that at the design temperature, and the lower flammable limit is in % by volume.

    >>> round(flammable_radius(200, gas.density(100, 63), 1.8), 2)
    24.14
    """
    return 7.8 * (mass / (density * lfl)) ** 0.33


@formula("R_{c}", label=_("Reach of the flammable zone from the centre"), unit="m", source=appendix(3, "15"))
def flammable_reach(radius: Expr, pool_diameter: Expr) -> Expr:
    """A zone that is smaller than the pool starts at the pool's edge."""
    return radius + select(radius < pool_diameter, pool_diameter / 2, 0)
