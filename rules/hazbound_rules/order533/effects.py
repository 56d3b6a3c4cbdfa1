"""This module models each fire or explosion as a probability of death that depends on the distance alone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hazbound.authoring import (
    ALWAYS,
    Condition,
    Constant,
    Expr,
    Formula,
    Model,
    Value,
    _,
    as_expr,
    maximum,
    may_hold,
    select,
    step,
    where,
)
from hazbound_rules.order533 import detonation, explosion, fireball, jet_fire, outflow, pool_fire, probits, spill
from hazbound_rules.order533.fuels import Fuel
from hazbound_rules.order533.jet_fire import JET
from hazbound_rules.order533.orders import DATA, ORDER, Edition, appendix, cited
from hazbound_rules.sp12 import gas

CONGESTIONS = {
    "I": _("I: long pipes and cavities"),
    "II": _("II: dense plant, half-closed volumes, forest"),
    "III": _("III: separate units, a tank farm"),
    "IV": _("IV: open space"),
}
_AIM = Constant(JET["sector"] / 360, "p_{30°}")
"""This is the probability that the sector of a horizontal jet covers a given point."""
_SURELY = Constant(1)
_UPRIGHT = Constant(0, "tg θ")
_J_PER_GJ = 1e9


class Harm(NamedTuple):
    """A harm is the function `death(*parameters, distance)`. Harms with the same `death` are computed together."""

    death: Formula
    parameters: tuple[Expr, ...]

    def at(self, distance: Value) -> Expr:
        """Return the probability of death at a distance in m."""
        return self.death(*self.parameters, as_expr(distance))


@dataclass(frozen=True)
class Effect:
    """An effect is one fire or explosion, with its size and the harm that it does."""

    id: str
    label: str
    size: Expr
    """This is a fire's diameter, a jet's length or a flash's radius, in m; or an explosion's energy, in GJ."""
    harm: Harm
    downwind: Harm | None = None
    """This harm replaces `harm` in the sector into which the wind tilts the flame."""
    aimed: Harm | None = None
    """This is the harm when the flame points at the person. It is None if the direction does not matter."""
    dims_as_it_grows: bool = False
    """This is true of a tilted flame of oil, which is brighter and leans farther over a smaller pool."""


@dataclass(frozen=True)
class Weather:
    """The weather has the air's temperature in °C and the wind's speed in m/s."""

    air_temperature: Expr
    wind_speed: Expr
    has_rose: bool = False
    is_wind_unstated: bool = False


class Effects:
    """This class builds effects under one edition. It asks for a disputed reading only where an effect needs it."""

    def __init__(self, model: Model, edition: Edition) -> None:
        self.model = model
        self.edition = edition
        self.is_current = edition is Edition.ORDER_533

    def fireball(self, mass: Expr, emissive_power: Value) -> Effect:
        """Return the fireball of a mass in kg, with an emissive power in kW/m²."""
        harm = Harm(fireball.death, (mass, as_expr(emissive_power)))
        return Effect("fireball", _("Fireball"), fireball.diameter(mass), harm)

    def bleve(self, mass: Expr, emissive_power: Value, reduced_mass: Expr) -> Effect:
        """Return a fireball together with the blast of `reduced_mass` kg of TNT."""
        harm = Harm(fireball.bleve_death(self._blast_probit()), (mass, as_expr(emissive_power), reduced_mass))
        return Effect("bleve", _("Fireball with a blast (BLEVE)"), fireball.diameter(mass), harm)

    def pool_fire(
        self,
        area: Expr,
        fuel: Fuel,
        weather: Weather,
        power: Expr | None = None,
        rate: Expr | None = None,
        *,
        forms: Condition = ALWAYS,
    ) -> Effect:
        """Return the fire of a pool. `power` and `rate` replace the fuel's emissive power and burning rate.

        `area`, in m², is that of the pool where the condition `forms` holds. The two are given apart because a range of
        areas from zero would pair the lean of a vanishing flame with the height of a full one. The bounds of the fire
        would then reach for kilometres.
        """
        burning = fuel.burning_rate(weather.air_temperature) if rate is None else rate
        d = spill.diameter(area)
        air = gas.air_density(weather.air_temperature)
        size = d if forms is ALWAYS else where(forms, d, 0)

        def flame(length: Expr, height: Expr, lean: Expr) -> Harm:
            emissive_power = fuel.emissive_power(d, length, burning) if power is None else power
            return _cylinder(emissive_power, d, height, lean, size)

        still = pool_fire.still_length(d, burning, air)
        upright = flame(still, still, _UPRIGHT)
        if weather.is_wind_unstated:
            self.model.warn(
                _("Without wind_speed, the figures and the map have upright flames, which understates them downwind.")
            )
        if not may_hold(weather.wind_speed > 0):
            return Effect("pool-fire", _("Pool fire"), size, upright)

        wind = pool_fire.relative_wind(weather.wind_speed, burning, d, fuel.vapour_density())
        exponent = -0.21 if self.is_current or self.model.reading("wind_exponent") == "minus" else 0.21
        windy_length = pool_fire.windy_length(exponent)
        length = select(wind >= 1, windy_length(d, burning, air, maximum(wind, 1)), still)
        tilted = flame(length, pool_fire.tilted_height(length, wind), pool_fire.lean(wind))
        worst = Harm(pool_fire.worst_death, upright.parameters + tilted.parameters)
        dims = power is None and fuel.has_oil_flame
        if weather.has_rose:
            return Effect(
                "pool-fire", _("Pool fire"), size, upright, downwind=tilted, aimed=worst, dims_as_it_grows=dims
            )
        self.model.assume(_("With no wind rose, each place takes the worse of the upright and the tilted flame."))
        return Effect("pool-fire", _("Pool fire"), size, worst, dims_as_it_grows=dims)

    def jet_length(self, flow: Expr, phase: str, fuel: Fuel, hole: Callable[[], Value]) -> Expr:
        """Return the flame's length in m. `hole` gives the hole's diameter in m, and is called only for hydrogen."""
        if fuel.is_hydrogen:
            return jet_fire.hydrogen_length(flow, hole())
        return jet_fire.length(Constant(JET["constants"][phase], "K"), flow)

    def jet_fires(
        self, length: Expr, phase: str, fuel: Fuel, air_temperature: Callable[[], Expr], power: Expr | None = None
    ) -> dict[str, tuple[float, Effect]]:
        """Return the horizontal and the vertical flame of a jet of this length in m, each with its probability."""
        self.model.assume(
            _(
                "A horizontal jet points in any direction with equal probability. Outside its sector, the flux is "
                "10 kW/m² out to 1.5 lengths, and people escape from it as from a pool fire."
            ),
            cited("jet"),
        )
        width = jet_fire.width(length, fuel.is_hydrogen)
        if power is None and ("emissive_power" in fuel or not fuel.is_hydrogen):
            power = fuel.tabled_power(width)
        if power is None and phase == "liquid" and fuel.has_flame_formula and not fuel.is_hydrogen:
            power = fuel.emissive_power(width, length, fuel.burning_rate(air_temperature()))
        if power is None:
            power = _default_jet_power(fuel, phase)
        horizontal = _in_sector("horizontal-jet-fire", _("Horizontal jet fire"), jet_fire.horizontal_death, length)
        vertical = Effect(
            "vertical-jet-fire", _("Vertical jet fire"), length, _cylinder(power, width, length, _UPRIGHT)
        )
        return {"horizontal": (JET["horizontal"], horizontal), "vertical": (round(1 - JET["horizontal"], 9), vertical)}

    def jet_flash_fire(self, length: Expr) -> Effect:
        """Return the flash fire of a jet of gas, which fills the sector of the jet's flame."""
        return _in_sector("jet-flash-fire", _("Flash fire of a jet"), jet_fire.flash_death, length)

    def flash_fire(self, mass: Expr, fuel: Fuel, temperature: Expr, pool_diameter: Expr | None = None) -> Effect:
        """Return the flash fire of a cloud of this mass in kg, at a temperature in °C."""
        zone = flammable_zone(mass, fuel, temperature)
        if pool_diameter is not None:
            text = _("A flammable zone whose radius is less than the pool’s diameter starts at the pool’s edge.")
            self.model.assume(text, appendix(3, "15"))
        radius = spill.flash_fire_radius(zone if pool_diameter is None else spill.flammable_reach(zone, pool_diameter))
        return Effect("flash-fire", _("Flash fire"), radius, Harm(jet_fire.flash_death, (radius, _SURELY)))

    def explosion(self, mass: Expr, participation: Expr, fuel: Fuel, congestion: str) -> Effect:
        """Return the explosion of a cloud of this mass in kg, of which the share `participation` takes part."""
        regime = self._regime(fuel.explosion_class(), congestion)
        energy = explosion.energy(mass, participation, fuel.energy_factor())
        speed = self._flame_speed(mass, participation, regime)
        death = explosion.death(self._detonation(), self._blast_probit(), detonates=regime == 1)
        size = step("E", energy / _J_PER_GJ, label=_("Energy of the cloud"), unit="GJ")
        label = _("Cloud explosion, regime {regime}", regime=regime)
        return Effect("explosion", label, size, Harm(death, (energy, speed)))

    def _flame_speed(self, mass: Expr, participation: Expr, regime: int) -> Expr:
        """Return the speed in m/s. It is 0 for a detonation, whose formulas do not use it."""
        if regime == 1:
            return Constant(0)
        speed = explosion.flame_speed(mass, str(regime))
        top = explosion.TOP_SPEEDS.get(str(regime))
        # A cloud too small to pass the regime's own speed has that speed under either reading.
        depends_on_mass = top is None or may_hold(speed > top + 1e-6)
        if depends_on_mass and self.model.reading("flame_speed_mass") != "cloud":
            speed = explosion.flame_speed(mass * participation, str(regime))
        if self.is_current and top is not None:
            text = _(
                "In regimes 2 to 4, the flame’s speed is the top of the regime’s range, or 43·M^(1/6) if that is "
                "higher. The rule is that of Order 404, and is unchecked for Order 533."
            )
            self.model.assume(text)
        return speed

    def _detonation(self) -> detonation.Detonation:
        if not self.is_current:
            return detonation.OF_ORDER_404
        option = self.model.reading("detonation_cubic")
        text = _(
            "The copy of Order 533 that was checked lacks the formulas of detonation. They follow two other "
            "programs, and await a check against an official copy. Both programs have 0.4818 as the cubic "
            "coefficient. The default, 0.0285, is more severe at a distance, and is in no source that was opened."
        )
        self.model.assume(text, ORDER.equation("П3.39–П3.43"))
        return detonation.of_order_533(option)

    def _regime(self, explosion_class: int, congestion: str) -> int:
        """Return the regime of combustion by table П3.3, from 1 for a detonation to 6 for the slowest flame."""
        table = DATA.data["regimes"]
        column = list(CONGESTIONS).index(congestion)
        usual: int = table["rows"][explosion_class - 1][column]
        transcribed: int = table["first_row_as_transcribed"][column]
        is_disputed = self.is_current and explosion_class == 1 and transcribed != usual
        if is_disputed and self.model.reading("first_regime_row") == "1112":
            return transcribed
        return usual

    def _blast_probit(self) -> Formula:
        if self.is_current:
            return probits.blast_probit
        text = _(
            "Order 404 may require a far more severe probit of a blast for people in buildings. That is unchecked, "
            "so the probit of Order 533 is offered as a reading, and then applies to everyone."
        )
        self.model.assume(text)
        return probits.blast_probit if self.model.reading("blast_probit") == "buildings" else probits.lung_probit


def flammable_zone(mass: Expr, fuel: Fuel, temperature: Expr) -> Expr:
    """Return the radius in m of the flammable zone of a cloud of this mass in kg, at a temperature in °C."""
    density = outflow.density(fuel.quantity("molar_mass"), temperature)
    return spill.flammable_radius(mass, density, fuel.quantity("lfl"))


def _default_jet_power(fuel: Fuel, phase: str) -> Expr:
    """Return the emissive power in kW/m² that the Order gives a jet if nothing else is known."""
    kind = "other"
    if fuel.is_hydrogen:
        kind = "liquid_hydrogen" if phase == "liquefied_gas" else "hydrogen"
    return Constant(JET["power"][kind], "E_{f}")


def _cylinder(power: Expr, diameter: Expr, height: Expr, lean: Expr, size: Expr | None = None) -> Harm:
    """Return the harm of a cylindrical flame. `size` is the diameter again, but zero where there is no flame."""
    safe_distance = pool_fire.safe_distance(power, diameter, height, lean)
    return Harm(pool_fire.death, (power, diameter if size is None else size, height, lean, safe_distance))


def _in_sector(id: str, label: str, death: Formula, length: Expr) -> Effect:
    return Effect(id, label, length, Harm(death, (length, _AIM)), aimed=Harm(death, (length, _SURELY)))
