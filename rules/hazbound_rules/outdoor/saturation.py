"""This module finds the vapour pressure and the latent heat of a liquid from whatever the case gives."""

from functools import cached_property

from hazbound.authoring import NEVER, Condition, Expr, Value, _, maximum, may_hold, where
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import vapour

_LARGEST_MISFIT = 5
"""At the flash point, the saturated vapour should be within this factor of the lower flammable limit."""


class Saturation:
    """This class gives the saturated vapour pressure of a liquid, in kPa, at the temperatures that the rules use."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._substance = source.substance
        self._temperature = source.temperature

    def boils(self) -> Condition:
        """Return the condition that the liquid is above its boiling point."""
        if "boiling_point" in self._substance or "antoine" in self._substance:
            return decided(self._temperature > self._substance.boiling_point())
        if "vapour_pressure" in self._source:
            return decided(self.at_own_temperature > vapour.NORMAL_PRESSURE)
        # With no vapour pressure either, the other formulas already span every mass up to that of the liquid.
        if "evaporation_rate" in self._source:
            self._source.assume(_("{source}: the liquid is taken to be below its boiling point."))
        return NEVER

    @cached_property
    def at_own_temperature(self) -> Expr:
        if "vapour_pressure" in self._source:
            return self._source.quantity("vapour_pressure")
        return self._by_antoine(self._temperature)

    @cached_property
    def at_air_temperature(self) -> Expr:
        source = self._source
        air = source.air_temperature
        colder = decided(self._temperature < air)
        if colder is NEVER and not may_hold(self._temperature > air):
            return self.at_own_temperature
        if "design_vapour_pressure" in source:
            return source.quantity("design_vapour_pressure")
        if "vapour_pressure" not in source:
            return self._by_antoine(air)
        if "antoine" in self._substance:
            return self.at_own_temperature * (self._by_antoine(air) / self._by_antoine(self._temperature))
        if may_hold(self._temperature > air):
            source.assume(_("{source}: the pool keeps its vapour pressure as it cools, since no other is given."))
        own = self.at_own_temperature
        return where(colder, lambda: maximum(own, source.quantity("design_vapour_pressure")), own)

    def at_boiling_point(self) -> Value:
        """Return the normal pressure, or the pressure by the Antoine constants if that is higher.

        A handbook's boiling point and its constants may disagree a little, and boiling must not lower the pressure.
        """
        if "antoine" in self._substance and "boiling_point" in self._substance:
            return maximum(self._source.antoine_pressure(self._substance.boiling_point()), vapour.NORMAL_PRESSURE)
        return vapour.NORMAL_PRESSURE

    @cached_property
    def latent_heat(self) -> Expr:
        """The latent heat is in J/kg, at the liquid's temperature, as the rules ask.

        The table of substances has it at the boiling point, so that figure is taken only if there is no other.
        """
        if "latent_heat" in self._substance.record or "antoine" not in self._substance:
            return self._substance.quantity("latent_heat")
        return self._substance.latent_heat_at(self._temperature, self._source.model, self._source.id)

    def _by_antoine(self, temperature: Expr) -> Expr:
        self._check_antoine()
        return self._substance.vapour_pressure(temperature, self._source.model, self._source.id)

    def _check_antoine(self) -> None:
        """At the flash point the vapour is near its lower limit, unless the constants are for other units."""
        if "a" in self._substance.record.group("antoine"):
            saturated = self._source.antoine_pressure(self._source.flash_point)
            ratio = 100 * saturated / vapour.NORMAL_PRESSURE / self._source.lfl
            if not ratio.incomplete and not may_hold((ratio > 1 / _LARGEST_MISFIT) & (ratio < _LARGEST_MISFIT)):
                message = _("{source}: the Antoine constants do not fit the flash point. Are they for kPa and °C?")
                self._source.warn(message)
