"""This module gives the vapour of a spilt liquid.

The liquid is unheated (no warmer than the air), heated, or superheated (heated above its boiling point). Masses are in
kg, pressures in kPa, and rates of evaporation in kg/(m²·s).
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Value, _, maximum, may_hold, minimum, step, total, where
from hazbound_rules.outdoor.saturation import Saturation
from hazbound_rules.outdoor.shortcuts import capped, decided
from hazbound_rules.outdoor.source import Source
from hazbound_rules.outdoor.spill import Spill
from hazbound_rules.sp12 import SP12, gas, liquid, vapour


class Cloud(NamedTuple):
    """A cloud of vapour has a mass in kg, a flammable zone in m, and the zone that (В.12) gives to a gas."""

    mass: Expr
    zone: Expr
    zone_as_gas: Expr


class Evaporation:
    """This class chooses the formulas of evaporation by the temperature of the liquid and the disputed readings."""

    def __init__(self, source: Source, spill: Spill) -> None:
        self._source = source
        self._spill = spill
        self._substance = source.substance
        self._flash_point = source.flash_point
        self._temperature = source.temperature
        self._air_temperature = source.air_temperature
        self._molar_mass = self._substance.quantity("molar_mass")
        self._saturation = Saturation(source)
        self._is_heated = decided(self._temperature > self._air_temperature)
        self._boils = self._saturation.boils()
        self.under_pressure = self._is_heated & self._boils

    def cloud(self) -> Cloud:
        return _cloud_where(self._is_heated, self._heated_or_superheated, self._unheated)

    def _heated_or_superheated(self) -> Cloud:
        return _cloud_where(self._boils, self._superheated, self._heated)

    def _unheated(self) -> Cloud:
        rate = self._unheated_rate()
        self._warn_of_default_air()
        mass = self._from_pool(rate)
        if self._boils is not NEVER:
            mass = capped(mass + where(self._boils, self._flashed, 0), self._spill.mass)
        mass = self._with_surfaces(mass, lambda: rate)
        return Cloud(mass, self._vapour_zone(mass, rate), self._gas_zone(mass))

    def _unheated_rate(self) -> Expr:
        source = self._source
        rate = self._rate_at_air_temperature
        if "evaporation_rate" not in source and may_hold(self._temperature < self._air_temperature):
            if source.reading("cold_liquid") == "own":
                return minimum(self._rate_at_own_temperature, rate)
            message = _("{sources}: a liquid that is colder than the air evaporates at the air’s temperature.")
            source.note(message, SP12.clause("В.2.1"))
        return rate

    def _warn_of_default_air(self) -> None:
        if "temperature" in self._source and not self._source.has_air_temperature:
            message = _(
                "{source}: the liquid counts as unheated because the air is taken at 61 °C. Give the air temperature: "
                "by {clause}, a liquid that is warmer than the air can give more vapour."
            )
            self._source.warn(message.fill(clause=SP12.clause("В.1.8").text))

    def _heated(self) -> Cloud:
        """Clause А.2.8 limits (А.14) to a liquid that is heated to a flash point above the air's temperature."""
        reaches_flash_point = decided(self._temperature >= self._flash_point)
        # Such a liquid is out of the range only if it is volatile. Asking that twice would loosen the bounds.
        is_volatile_there = ALWAYS if reaches_flash_point is ALWAYS else self._is_volatile
        mass = where(
            ~self._is_volatile & reaches_flash_point, self._from_hot, lambda: self._from_warm(is_volatile_there)
        )
        return self._as_a_gas(self._with_surfaces(mass, lambda: self._rate_at_own_temperature))

    def _from_hot(self) -> Expr:
        """Return the vapour of a heated liquid within the range of clause А.2.8."""
        cooling = self._on_cooling(self._saturation.at_own_temperature)
        if self._source.reading("hot_liquid") == "sum":
            return self._with_pool(cooling)
        self._warn_of_more_below_flash_point(cooling)
        return cooling

    def _warn_of_more_below_flash_point(self, mass: Expr) -> None:
        message = _(
            "{source}: by {clause} the liquid can give less vapour than it would just below its flash point. "
            "Check it at the lower temperatures that it passes through too."
        )
        self._source.warn(message.fill(clause=SP12.clause("А.2.8").text), self._more_below_flash_point(mass))

    def _more_below_flash_point(self, mass: Expr) -> Condition:
        """Return where the liquid would give more than `mass` if it were just below its flash point."""
        if "antoine" not in self._substance:
            return ALWAYS
        at_flash = self._source.antoine_pressure(self._flash_point)
        at_air = self._source.antoine_pressure(self._air_temperature)
        from_pool = self._from_pool(self._rate_at(at_flash))
        from_cold_pool = self._from_pool(self._rate_at(at_air))
        return maximum(from_pool, self._on_cooling(at_flash) + from_cold_pool) > mass

    def _from_warm(self, is_volatile: Condition) -> Expr:
        """Return the vapour of a heated liquid outside the range of clause А.2.8."""
        option = self._source.reading("warm_liquid")
        if option == "unheated":
            return self._from_pool(self._rate_at_own_temperature)
        cooling = self._on_cooling(self._saturation.at_own_temperature)
        if option == "heated":
            return cooling
        if option == "larger":
            return maximum(cooling, self._from_pool(self._rate_at_own_temperature))
        # Worked example 7 shows the sum. None shows a liquid below its flash point, so that gets the most.
        both = self._with_pool(cooling)
        return where(is_volatile, both, lambda: maximum(both, self._from_pool(self._rate_at_own_temperature)))

    def _superheated(self) -> Cloud:
        option = self._source.reading("superheated_pool")
        pressure = self._saturation.at_boiling_point() if option == "cools" else vapour.NORMAL_PRESSURE
        mass = self._flashed()
        rate = self._rate_at(pressure)
        if option != "ignored":
            pool = liquid.evaporated(rate, self._spill.area)
            if option == "cools":
                cooling = self._on_cooling(pressure)
                pool = maximum(pool, where(self._is_volatile, lambda: self._with_pool(cooling), cooling))
            mass = minimum(mass + pool, self._spill.mass)
        return self._as_a_gas(self._with_surfaces(mass, lambda: rate))

    def _as_a_gas(self, mass: Expr) -> Cloud:
        """Return the cloud of a heated liquid, for which the rules give no flammable zone."""
        message = _(
            "{source}: the rules give no flammable zone for a heated liquid, so that of a gas is used, "
            "or that of an unheated liquid where it is larger."
        )
        self._source.assume(message, SP12.equation("В.12"))
        zone = self._gas_zone(mass)

        def larger() -> Expr:
            value = maximum(zone, self._vapour_zone(mass, self._rate_at_air_temperature))
            return step("R_{LFL}", value, label=_("The larger flammable zone"), unit="m")

        # Below the flash point, the vapour pressure is too low for (В.13) to give the larger.
        return Cloud(mass, where(self._is_volatile, larger, zone), zone)

    def _gas_zone(self, mass: Expr) -> Expr:
        density = gas.density(self._molar_mass, self._source.design_temperature)
        return gas.gas_zone(self._source.gas_zone_constant, mass, density, self._source.lfl)

    def _vapour_zone(self, mass: Expr, rate: Expr) -> Expr:
        """Clause В.2.1 takes the pressure and the density at the design air temperature."""
        source = self._source
        duration = liquid.drying_time(self._spill.depth, self._spill.density, rate)
        if duration.incomplete and not may_hold(duration < liquid.HOUR):
            duration = liquid.HOUR
        if areas := [source.quantity(name) for name in ("open_area", "coated_area") if name in source]:
            duration = where(total(areas) > 0, liquid.HOUR, duration)
        density = gas.density(self._molar_mass, self._air_temperature)
        return liquid.vapour_zone(duration, self._saturation.at_air_temperature, source.lfl, mass, density)

    def _from_pool(self, rate: Expr) -> Expr:
        return capped(liquid.evaporated(rate, self._spill.area), self._spill.mass)

    def _on_cooling(self, pressure: Value) -> Expr:
        """Return the vapour that a heated liquid gives while it cools, by (А.14)."""
        capacity = self._substance.quantity("heat_capacity")
        latent_heat = self._saturation.latent_heat
        return liquid.from_heated(self._molar_mass, pressure, capacity, latent_heat, self._spill.mass)

    def _with_pool(self, cooling: Expr) -> Expr:
        """Once it has cooled, the pool evaporates at the air's temperature."""
        return minimum(cooling + liquid.evaporated(self._rate_at_air_temperature, self._spill.area), self._spill.mass)

    def _flashed(self) -> Expr:
        capacity = self._substance.quantity("heat_capacity")
        boiling_point = self._substance.boiling_point()
        latent_heat = self._saturation.latent_heat
        return liquid.flashed(capacity, self._temperature, boiling_point, latent_heat, self._spill.mass)

    def _with_surfaces(self, from_spill: Expr, rate: Callable[[], Expr]) -> Expr:
        """Add the vapour of open vessels, coatings and sprays, by (В.7). `rate` is built only if it is needed."""
        source = self._source
        masses = [from_spill]
        if "open_area" in source:
            masses.append(rate() * source.quantity("open_area") * liquid.HOUR)
        if "coated_area" in source:
            coated = rate() * source.quantity("coated_area") * liquid.HOUR
            masses.append(minimum(coated, source.quantity("coating_mass")) if "coating_mass" in source else coated)
        if "sprayed_mass" in source:
            masses.append(source.quantity("sprayed_mass"))
        return step("m", total(masses), label=_("Mass of vapour"), unit="kg", source=SP12.equation("В.7"))

    @cached_property
    def _is_volatile(self) -> Condition:
        """A liquid is volatile if its flash point is no higher than the temperature of the air."""
        return decided(self._flash_point <= self._air_temperature)

    @cached_property
    def _rate_at_own_temperature(self) -> Expr:
        return self._rate_at(self._saturation.at_own_temperature)

    @cached_property
    def _rate_at_air_temperature(self) -> Expr:
        return self._rate_at(self._saturation.at_air_temperature)

    def _rate_at(self, pressure: Value) -> Expr:
        if "evaporation_rate" in self._source:
            return self._source.quantity("evaporation_rate")
        return liquid.evaporation_rate(self._molar_mass, pressure)


def _cloud_where(condition: Condition, then: Callable[[], Cloud], otherwise: Callable[[], Cloud]) -> Cloud:
    """Choose between two clouds as `where` does. A cloud that cannot occur is not built."""
    if condition is ALWAYS:
        return then()
    if condition is NEVER:
        return otherwise()
    return Cloud(*(where(condition, one, other) for one, other in zip(then(), otherwise(), strict=True)))
