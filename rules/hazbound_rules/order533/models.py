"""Scenarios that a case gives directly. Other rule sets use the same models, at a stated distance."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from hazbound.authoring import Choice, Expr, Inputs, Model, Quantity, Record, _, step, total
from hazbound_rules import plausibility
from hazbound_rules.order533 import fireball, spill, unstated
from hazbound_rules.order533.effects import CONGESTIONS, Effect, Effects, Weather
from hazbound_rules.order533.fuels import Fuel, SiteSubstance
from hazbound_rules.order533.orders import DATA, ORDER, READINGS, Edition, appendix, cited
from hazbound_rules.substances import substance_field

PHASES = {
    "gas": _("Compressed gas"),
    "vapour": _("Vapour of a liquefied gas"),
    "liquefied_gas": _("Liquefied gas"),
    "liquid": _("Liquid"),
}
_ROOM_TEMPERATURE = 20


def air_temperature_field() -> Quantity:
    help = _("The Order takes the highest of the climate.")
    return Quantity(_("Air temperature"), "°C", symbol="t_{a}", at_least=-90, at_most=70, help=help)


def wind_speed_field() -> Quantity:
    return Quantity(_("Wind speed"), "m/s", symbol="w_{0}", at_least=0, at_most=60, default=0, source=unstated.WIND)


def congestion_field() -> Choice:
    return Choice(_("Congestion of the surroundings"), CONGESTIONS, default="II", source=unstated.CONGESTION)


def participation_field() -> Quantity:
    return Quantity(
        _("Share of the cloud that explodes"),
        symbol="Z",
        at_least=0,
        at_most=1,
        default=DATA.data["cloud_participation"]["value"],
        source=cited("cloud_participation"),
        **plausibility.PARTICIPATION,
    )


def relief_pressure_field() -> Quantity:
    label = _("Set pressure of the relief valve")
    return Quantity(label, "kPa", symbol="P_{val}", at_least=100, at_most=1e4, absolute_pressure=True)


def _mass_field(label: str, most: float = 1e9) -> Quantity:
    return Quantity(label, "kg", symbol="m", at_least=0, at_most=most, required=True, **plausibility.NOT_ZERO)


def _power_field() -> Quantity:
    return Quantity(
        _("Emissive power of the flame"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        at_most=2000,
        **plausibility.EMISSIVE_POWER,
    )


class Fireball(Inputs):
    mass = _mass_field(_("Mass in the fireball"), 4e7)
    emissive_power = _power_field()
    substance = substance_field(SiteSubstance, required=False)


class Bleve(Fireball):
    mass = _mass_field(_("Mass in the vessel"), 4e7)
    substance = substance_field(SiteSubstance)
    temperature = Quantity(_("Temperature of the liquid at the burst"), "°C", symbol="T", above=-272, at_most=1000)
    relief_pressure = relief_pressure_field()

    def cross_check(self, given: Mapping[str, Any], values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if ("temperature" in given) == ("relief_pressure" in given):
            yield "temperature", _("Give either temperature or relief_pressure.")


class PoolFire(Inputs):
    area = Quantity(
        _("Area of the pool"), "m²", symbol="F", at_least=0, at_most=1e7, required=True, **plausibility.NOT_ZERO
    )
    substance = substance_field(SiteSubstance, required=False)
    emissive_power = _power_field()
    burning_rate = Quantity(
        _("Burning rate"), "kg/(m²·s)", symbol="m′", above=0, at_most=1, **plausibility.BURNING_RATE
    )
    air_temperature = air_temperature_field()
    wind_speed = wind_speed_field()


class JetFire(Inputs):
    mass_flow = Quantity(
        _("Mass flow"), "kg/s", symbol="G", at_least=0, at_most=1e5, required=True, **plausibility.NOT_ZERO
    )
    phase = Choice(_("Phase"), PHASES, default="liquefied_gas", source=unstated.JET_PHASE)
    direction = Choice(
        _("Direction of the jet"),
        {"any": _("Unknown"), "horizontal": _("Horizontal"), "vertical": _("Vertical")},
        default="any",
        source=cited("jet"),
    )
    substance = substance_field(SiteSubstance, required=False)
    emissive_power = _power_field()
    hole_diameter = Quantity(
        _("Diameter of the hole"), "m", symbol="d_{hol}", above=0, at_most=2, help=_("Needed for hydrogen only.")
    )


class FlashFire(Inputs):
    mass = _mass_field(_("Mass in the cloud"))
    substance = substance_field(SiteSubstance)
    air_temperature = air_temperature_field()


class Explosion(Inputs):
    mass = _mass_field(_("Mass in the cloud"))
    substance = substance_field(SiteSubstance)
    congestion = congestion_field()
    participation = participation_field()


class Setting:
    """One scenario, with the site whose weather and surroundings it shares unless it gives its own."""

    def __init__(self, effects: Effects, scenario: Record, site: Record | None = None) -> None:
        self.effects, self.scenario, self._site = effects, scenario, site

    def holder(self, name: str) -> Record:
        return self.scenario if self._site is None or name in self.scenario else self._site

    def fuel(self, *, liquefied: bool = True) -> Fuel:
        return Fuel(self.scenario.group("substance"), self.effects.model, self.effects.edition, liquefied=liquefied)

    def air_temperature(self) -> Expr:
        default = _ROOM_TEMPERATURE if self._site is None else None
        return self.holder("air_temperature").quantity("air_temperature", default, unstated.AIR_TEMPERATURE)

    def weather(self) -> Weather:
        has_rose = self._site is not None and "wind_rose" in self._site
        holder = self.holder("wind_speed")
        is_unstated = self._site is not None and "wind_speed" not in holder
        return Weather(self.air_temperature(), holder.quantity("wind_speed"), has_rose, is_unstated)

    def given(self, name: str) -> Expr | None:
        return self.scenario.quantity(name) if name in self.scenario else None


Outcomes = list[tuple[float, Effect]]
"""Effects that exclude each other, with their probabilities."""


def burst(effects: Effects, fuel: Fuel, mass: Expr, temperature: Expr, power: Expr | float) -> Effect:
    """A vessel of liquid that bursts in a fire at this temperature."""
    heat_capacity = fuel.quantity("heat_capacity", 2000, ORDER.equation("П3.50"))
    reduced = fireball.reduced_mass(0.5, heat_capacity, mass, temperature, fuel.boiling_point())
    return effects.bleve(mass * airborne(fuel, temperature) if effects.is_current else mass, power, reduced)


def flashed(fuel: Fuel, temperature: Expr) -> Expr:
    heat_capacity = fuel.quantity("heat_capacity", 2000, unstated.HEAT_CAPACITY)
    return spill.flashed_fraction(heat_capacity, temperature, fuel.boiling_point(), fuel.latent_heat())


def airborne(fuel: Fuel, temperature: Expr) -> Expr:
    """The share of a superheated liquid that enters the air at once."""
    return spill.airborne_fraction(flashed(fuel, temperature))


def _ball_power(setting: Setting, fuel: Fuel) -> Expr:
    if fuel.entry is None and "emissive_power" not in setting.scenario:
        text = _("A fireball of a substance that is not named from the table is taken as a hydrocarbon other than LNG.")
        setting.effects.model.assume(text, appendix(3, "34"))
    return setting.scenario.quantity("emissive_power", fuel.fireball_power(), appendix(3, "34"))


def _fireball(setting: Setting) -> Outcomes:
    return [(1, setting.effects.fireball(setting.scenario.quantity("mass"), _ball_power(setting, setting.fuel())))]


def _bleve(setting: Setting) -> Outcomes:
    scenario, fuel = setting.scenario, setting.fuel()
    temperature = setting.given("temperature")
    if temperature is None:
        temperature = fireball.relief_temperature(*fuel.antoine(), scenario.quantity("relief_pressure"))
    return [(1, burst(setting.effects, fuel, scenario.quantity("mass"), temperature, _ball_power(setting, fuel)))]


def _pool_fire(setting: Setting) -> Outcomes:
    own = setting.given("emissive_power"), setting.given("burning_rate")
    return [(1, setting.effects.pool_fire(setting.scenario.quantity("area"), setting.fuel(), setting.weather(), *own))]


def _jet_fire(setting: Setting) -> Outcomes:
    scenario, effects, fuel = setting.scenario, setting.effects, setting.fuel()
    phase, direction = scenario.value("phase"), scenario.value("direction")
    length = effects.jet_length(scenario.quantity("mass_flow"), phase, fuel, lambda: scenario.quantity("hole_diameter"))
    flames = effects.jet_fires(length, phase, fuel, setting.air_temperature, setting.given("emissive_power"))
    return list(flames.values()) if direction == "any" else [(1, flames[direction][1])]


def _flash_fire(setting: Setting) -> Outcomes:
    mass = setting.scenario.quantity("mass")
    return [(1, setting.effects.flash_fire(mass, setting.fuel(), setting.air_temperature()))]


def _explosion(setting: Setting) -> Outcomes:
    mass, share = setting.scenario.quantity("mass"), setting.holder("participation").quantity("participation")
    congestion = setting.holder("congestion").value("congestion")
    return [(1, setting.effects.explosion(mass, share, setting.fuel(liquefied=False), congestion))]


class Consequence(NamedTuple):
    label: str
    inputs: type[Inputs]
    outcomes: Callable[[Setting], Outcomes]

    def death(self, scenario: Record, distance: Expr, model: Model) -> Expr:
        """Under Order 533, for a scenario that stands alone. It asks the model for `CURRENT_READINGS`."""
        outcomes = self.outcomes(Setting(Effects(model, Edition.ORDER_533), scenario))
        if len(outcomes) == 1:
            return outcomes[0][1].harm.at(distance)
        either = total(share * effect.harm.at(distance) for share, effect in outcomes)
        return step("Q_{d}", either, label=_("Probability of death"), source=cited("jet"))


MODELS = {
    "fireball": Consequence(_("Fireball"), Fireball, _fireball),
    "bleve": Consequence(_("Fireball with a blast (BLEVE)"), Bleve, _bleve),
    "pool-fire": Consequence(_("Pool fire"), PoolFire, _pool_fire),
    "jet-fire": Consequence(_("Jet fire"), JetFire, _jet_fire),
    "flash-fire": Consequence(_("Flash fire"), FlashFire, _flash_fire),
    "explosion": Consequence(_("Cloud explosion"), Explosion, _explosion),
}
CURRENT_READINGS = {name: READINGS[name] for name in ("detonation_cubic", "first_regime_row", "flame_speed_mass")}
"""Those that bear on these models under Order 533."""
