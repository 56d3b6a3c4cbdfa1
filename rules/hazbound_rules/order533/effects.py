"""Each fire or explosion as a probability of death that depends on the distance alone."""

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
from hazbound_rules.order533 import explosion, fireball, jet_fire, outflow, pool_fire, probits, spill
from hazbound_rules.order533.fuels import Fuel
from hazbound_rules.order533.orders import DATA, ORDER, Edition, appendix, cited
from hazbound_rules.sp12 import gas

CONGESTIONS = {
    "I": _("I: long pipes and cavities"),
    "II": _("II: dense plant, half-closed volumes, forest"),
    "III": _("III: separate units, a tank farm"),
    "IV": _("IV: open space"),
}
JET = DATA.data["jet"]
_AIM = Constant(JET["sector"] / 360, "p_{30°}")
_SURELY, _UPRIGHT = Constant(1), Constant(0, "tg θ")


class Harm(NamedTuple):
    """`death(*parameters, distance)`. Harms with the same `death` are computed together."""

    death: Formula
    parameters: tuple[Expr, ...]

    def at(self, distance: Value) -> Expr:
        return self.death(*self.parameters, as_expr(distance))


@dataclass(frozen=True)
class Effect:
    id: str
    label: str
    size: Expr
    """In m: the diameter of a fire, the length of a jet or the radius of a flash. Of an explosion, the energy in GJ."""
    harm: Harm
    downwind: Harm | None = None
    """Takes the place of `harm` in the sector that the wind tilts the flame into."""
    aimed: Harm | None = None
    """With the flame pointing at the person, where its direction matters."""
    dims_as_it_grows: bool = False
    """A tilted flame of oil, which a smaller pool would make brighter and lean farther."""


@dataclass(frozen=True)
class Weather:
    air_temperature: Expr
    wind_speed: Expr
    has_rose: bool = False
    is_wind_unstated: bool = False


class Effects:
    """Builds effects under one edition, and asks for a disputed reading only where an effect depends on it."""

    def __init__(self, model: Model, edition: Edition) -> None:
        self.model, self.edition = model, edition
        self.is_current = edition is Edition.ORDER_533

    def fireball(self, mass: Expr, emissive_power: Value) -> Effect:
        return Effect(
            "fireball", _("Fireball"), fireball.diameter(mass), Harm(fireball.death, (mass, as_expr(emissive_power)))
        )

    def bleve(self, mass: Expr, emissive_power: Value, reduced_mass: Expr) -> Effect:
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
        """`power` and `rate` take the place of the fuel's emissive power and burning rate.

        `area` is that of the pool where one `forms`. A range of areas from zero would pair the lean of a
        vanishing flame with the height of a full one, and bound the fire at kilometres.
        """
        burning = fuel.burning_rate(weather.air_temperature) if rate is None else rate
        d, air = spill.diameter(area), gas.air_density(weather.air_temperature)
        size = d if forms is ALWAYS else where(forms, d, 0)

        def flame(length: Expr, height: Expr, lean: Expr) -> Harm:
            own = fuel.emissive_power(d, length, burning) if power is None else power
            return _cylinder(own, d, height, lean, size)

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
        length = select(wind >= 1, pool_fire.windy_length(exponent)(d, burning, air, maximum(wind, 1)), still)
        tilted = flame(length, pool_fire.tilted_height(length, wind), pool_fire.lean(wind))
        worst = Harm(pool_fire.worst_death, upright.parameters + tilted.parameters)
        dims = power is None and fuel.has_oil_flame
        if weather.has_rose:
            return Effect("pool-fire", _("Pool fire"), size, upright, tilted, worst, dims)
        self.model.assume(_("With no wind rose, each place takes the worse of the upright and the tilted flame."))
        return Effect("pool-fire", _("Pool fire"), size, worst, dims_as_it_grows=dims)

    def jet_length(self, flow: Expr, phase: str, fuel: Fuel, hole: Callable[[], Value]) -> Expr:
        if fuel.is_hydrogen:
            return jet_fire.hydrogen_length(flow, hole())
        return jet_fire.length(Constant(JET["constants"][phase], "K"), flow)

    def jet_fires(
        self, length: Expr, phase: str, fuel: Fuel, air_temperature: Callable[[], Expr], power: Expr | None = None
    ) -> dict[str, tuple[float, Effect]]:
        """The horizontal and the vertical flame, each with its probability."""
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
            kind = "other" if not fuel.is_hydrogen else "liquid_hydrogen" if phase == "liquefied_gas" else "hydrogen"
            power = Constant(JET["power"][kind], "E_{f}")
        horizontal = _in_sector("horizontal-jet-fire", _("Horizontal jet fire"), jet_fire.horizontal_death, length)
        vertical = Effect(
            "vertical-jet-fire", _("Vertical jet fire"), length, _cylinder(power, width, length, _UPRIGHT)
        )
        return {"horizontal": (JET["horizontal"], horizontal), "vertical": (round(1 - JET["horizontal"], 9), vertical)}

    def jet_flash_fire(self, length: Expr) -> Effect:
        return _in_sector("jet-flash-fire", _("Flash fire of a jet"), jet_fire.flash_death, length)

    def flash_fire(self, mass: Expr, fuel: Fuel, temperature: Expr, pool_diameter: Expr | None = None) -> Effect:
        zone = flammable_zone(mass, fuel, temperature)
        if pool_diameter is not None:
            text = _("A flammable zone whose radius is less than the pool’s diameter starts at the pool’s edge.")
            self.model.assume(text, appendix(3, "15"))
        radius = spill.flash_fire_radius(zone if pool_diameter is None else spill.flammable_reach(zone, pool_diameter))
        return Effect("flash-fire", _("Flash fire"), radius, Harm(jet_fire.flash_death, (radius, _SURELY)))

    def explosion(self, mass: Expr, participation: Expr, fuel: Fuel, congestion: str) -> Effect:
        regime = self._regime(fuel.explosion_class(), list(CONGESTIONS).index(congestion))
        energy = explosion.energy(mass, participation, fuel.energy_factor())
        speed: Expr = Constant(0)
        if regime > 1:
            speed = explosion.flame_speed(mass, str(regime))
            top = DATA.data["regimes"]["top_speeds"].get(str(regime))
            # A cloud too small to pass the regime's own speed has that speed under either reading.
            if (top is None or may_hold(speed > top + 1e-6)) and self.model.reading("flame_speed_mass") != "cloud":
                speed = explosion.flame_speed(mass * participation, str(regime))
        if self.is_current and str(regime) in DATA.data["regimes"]["top_speeds"]:
            text = _(
                "In regimes 2 to 4, the flame’s speed is the top of the regime’s range, or 43·M^(1/6) if that is "
                "higher. The rule is that of Order 404, and is unchecked for Order 533."
            )
            self.model.assume(text)
        if self.is_current:
            curve = explosion.detonation_533(float(self.model.reading("detonation_cubic")))
            text = _(
                "The copy of Order 533 that was checked lacks the formulas of detonation. They follow two other "
                "programs, and await a check against an official copy. Both programs have 0.4818 as the cubic "
                "coefficient. The default, 0.0285, is more severe at a distance, and is in no source that was opened."
            )
            self.model.assume(text, ORDER.equation("П3.39–П3.43"))
        else:
            curve = explosion.detonation_404()
        harm = Harm(explosion.death(curve, self._blast_probit(), detonates=regime == 1), (energy, speed))
        shown = step("E", energy / 1e9, label=_("Energy of the cloud"), unit="GJ")
        return Effect("explosion", _("Cloud explosion, regime {regime}", regime=regime), shown, harm)

    def _regime(self, sensitivity: int, congestion: int) -> int:
        table = DATA.data["regimes"]
        usual = table["rows"][sensitivity - 1][congestion]
        other = table["first_row_as_transcribed"][congestion] if self.is_current and sensitivity == 1 else usual
        return int(other if other != usual and self.model.reading("first_regime_row") == "1112" else usual)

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
    """The radius, in m, of the flammable zone of a cloud of this mass."""
    density = outflow.density(fuel.quantity("molar_mass"), temperature)
    return spill.flammable_radius(mass, density, fuel.quantity("lfl"))


def _cylinder(power: Expr, diameter: Expr, height: Expr, lean: Expr, size: Expr | None = None) -> Harm:
    """`size` is the diameter again, but zero where there is no flame."""
    safe_distance = pool_fire.safe_distance(power, diameter, height, lean)
    return Harm(pool_fire.death, (power, diameter if size is None else size, height, lean, safe_distance))


def _in_sector(id: str, label: str, death: Formula, length: Expr) -> Effect:
    return Effect(id, label, length, Harm(death, (length, _AIM)), aimed=Harm(death, (length, _SURELY)))
