"""These models turn a scenario that a case gives directly into its fires or explosions."""

from collections.abc import Callable
from typing import NamedTuple

from hazbound.authoring import Expr, Inputs, Model, Record, _, step, total
from hazbound_rules.order533 import fireball, inputs, spill, unstated
from hazbound_rules.order533.effects import Effect, Effects, Weather
from hazbound_rules.order533.fuels import Fuel
from hazbound_rules.order533.orders import ORDER, READINGS, Edition, appendix, cited

_ROOM_TEMPERATURE = 20
"""A scenario that stands alone and gives no air temperature has this nominal one, in °C."""
_HEAT_CAPACITY = 2000
"""Formula П3.50 gives a liquid this heat capacity, in J/(kg·K), if nothing else is known."""
_BLAST_SHARE = 0.5
"""This share of a bursting vessel's superheat goes into its blast (appendix 3, clause 28)."""


class Setting:
    """A setting is one scenario, with the site whose weather and surroundings it shares unless it gives its own."""

    def __init__(self, effects: Effects, scenario: Record, site: Record | None = None) -> None:
        self.effects = effects
        self.scenario = scenario
        self._site = site

    def record_with(self, name: str) -> Record:
        """Return the scenario if it gives this field or stands alone, or else the site."""
        return self.scenario if self._site is None or name in self.scenario else self._site

    def fuel(self, *, liquefied: bool = True) -> Fuel:
        return Fuel(self.scenario.group("substance"), self.effects.model, self.effects.edition, liquefied=liquefied)

    def air_temperature(self) -> Expr:
        """Return the air's temperature in °C. On a site it has no default."""
        default = _ROOM_TEMPERATURE if self._site is None else None
        return self.record_with("air_temperature").quantity("air_temperature", default, unstated.AIR_TEMPERATURE)

    def weather(self) -> Weather:
        has_rose = self._site is not None and "wind_rose" in self._site
        record = self.record_with("wind_speed")
        is_unstated = self._site is not None and "wind_speed" not in record
        return Weather(self.air_temperature(), record.quantity("wind_speed"), has_rose, is_unstated)

    def given(self, name: str) -> Expr | None:
        """Return a quantity of the scenario, or None if the scenario does not give it."""
        return self.scenario.quantity(name) if name in self.scenario else None


Alternatives = list[tuple[float, Effect]]
"""Alternatives are effects that exclude each other, each with its probability."""


def burst(effects: Effects, fuel: Fuel, mass: Expr, temperature: Expr, power: Expr | float) -> Effect:
    """Return the BLEVE of a vessel that holds this mass in kg, and bursts in a fire at this temperature in °C."""
    heat_capacity = fuel.quantity("heat_capacity", _HEAT_CAPACITY, ORDER.equation("П3.50"))
    reduced = fireball.reduced_mass(_BLAST_SHARE, heat_capacity, mass, temperature, fuel.boiling_point())
    in_fireball = mass * airborne(fuel, temperature) if effects.is_current else mass
    return effects.bleve(in_fireball, power, reduced)


def flashed(fuel: Fuel, temperature: Expr) -> Expr:
    """Return the share of a liquid at this temperature, in °C, that flashes to vapour."""
    heat_capacity = fuel.quantity("heat_capacity", _HEAT_CAPACITY, unstated.HEAT_CAPACITY)
    return spill.flashed_fraction(heat_capacity, temperature, fuel.boiling_point(), fuel.latent_heat())


def airborne(fuel: Fuel, temperature: Expr) -> Expr:
    """Return the share of a superheated liquid that enters the air at once, as vapour or as spray."""
    return spill.airborne_fraction(flashed(fuel, temperature))


def _ball_power(setting: Setting, fuel: Fuel) -> Expr:
    if fuel.entry is None and "emissive_power" not in setting.scenario:
        text = _("A fireball of a substance that is not named from the table is taken as a hydrocarbon other than LNG.")
        setting.effects.model.assume(text, appendix(3, "34"))
    return setting.scenario.quantity("emissive_power", fuel.fireball_power(), appendix(3, "34"))


def _fireball(setting: Setting) -> Alternatives:
    return [(1, setting.effects.fireball(setting.scenario.quantity("mass"), _ball_power(setting, setting.fuel())))]


def _bleve(setting: Setting) -> Alternatives:
    scenario, fuel = setting.scenario, setting.fuel()
    temperature = setting.given("temperature")
    if temperature is None:
        temperature = fireball.relief_temperature(*fuel.antoine(), scenario.quantity("relief_pressure"))
    return [(1, burst(setting.effects, fuel, scenario.quantity("mass"), temperature, _ball_power(setting, fuel)))]


def _pool_fire(setting: Setting) -> Alternatives:
    power = setting.given("emissive_power")
    rate = setting.given("burning_rate")
    area = setting.scenario.quantity("area")
    return [(1, setting.effects.pool_fire(area, setting.fuel(), setting.weather(), power, rate))]


def _jet_fire(setting: Setting) -> Alternatives:
    scenario, effects, fuel = setting.scenario, setting.effects, setting.fuel()
    phase, direction = scenario.value("phase"), scenario.value("direction")
    length = effects.jet_length(scenario.quantity("mass_flow"), phase, fuel, lambda: scenario.quantity("hole_diameter"))
    flames = effects.jet_fires(length, phase, fuel, setting.air_temperature, setting.given("emissive_power"))
    if direction == "any":
        return list(flames.values())
    _share, flame = flames[direction]
    return [(1, flame)]


def _flash_fire(setting: Setting) -> Alternatives:
    mass = setting.scenario.quantity("mass")
    return [(1, setting.effects.flash_fire(mass, setting.fuel(), setting.air_temperature()))]


def _explosion(setting: Setting) -> Alternatives:
    mass = setting.scenario.quantity("mass")
    share = setting.record_with("participation").quantity("participation")
    congestion = setting.record_with("congestion").value("congestion")
    return [(1, setting.effects.explosion(mass, share, setting.fuel(liquefied=False), congestion))]


class ScenarioModel(NamedTuple):
    """A scenario model has the inputs of one kind of scenario, and the function that gives its effects."""

    label: str
    inputs: type[Inputs]
    alternatives: Callable[[Setting], Alternatives]

    def death(self, scenario: Record, distance: Expr, model: Model) -> Expr:
        """Return the probability of death at a distance in m under Order 533, for a scenario that stands alone.

        The calling rule set must declare `CURRENT_READINGS`.
        """
        alternatives = self.alternatives(Setting(Effects(model, Edition.ORDER_533), scenario))
        if len(alternatives) == 1:
            _share, effect = alternatives[0]
            return effect.harm.at(distance)
        either = total(share * effect.harm.at(distance) for share, effect in alternatives)
        return step("Q_{d}", either, label=_("Probability of death"), source=cited("jet"))


MODELS = {
    "fireball": ScenarioModel(_("Fireball"), inputs.Fireball, _fireball),
    "bleve": ScenarioModel(_("Fireball with a blast (BLEVE)"), inputs.Bleve, _bleve),
    "pool-fire": ScenarioModel(_("Pool fire"), inputs.PoolFire, _pool_fire),
    "jet-fire": ScenarioModel(_("Jet fire"), inputs.JetFire, _jet_fire),
    "flash-fire": ScenarioModel(_("Flash fire"), inputs.FlashFire, _flash_fire),
    "explosion": ScenarioModel(_("Cloud explosion"), inputs.Explosion, _explosion),
}
CURRENT_READINGS = {name: READINGS[name] for name in ("detonation_cubic", "first_regime_row", "flame_speed_mass")}
"""These readings bear on the models under Order 533."""
