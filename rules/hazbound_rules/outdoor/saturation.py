"""A liquid's vapour pressure, and what goes with it, from whatever the case gives."""

from functools import cached_property

from hazbound.authoring import NEVER, Condition, Expr, Value, _, maximum, may_hold, where
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import vapour

_MISFIT = 5


class Saturation:
    """Pressures are in kPa."""

    def __init__(self, source: Source) -> None:
        self._source, self._substance, self._temperature = source, source.substance, source.temperature

    def boils(self) -> Condition:
        if "boiling_point" in self._substance or "antoine" in self._substance:
            return decided(self._temperature > self._substance.boiling_point())
        if "vapour_pressure" in self._source:
            return decided(self.own > vapour.NORMAL_PRESSURE)
        # With no vapour pressure either, the other formulas already span every mass up to that of the liquid.
        if "evaporation_rate" in self._source:
            self._source.assume(_("{source}: the liquid is taken to be below its boiling point."))
        return NEVER

    @cached_property
    def own(self) -> Expr:
        """At the liquid's temperature."""
        if "vapour_pressure" in self._source:
            return self._source.quantity("vapour_pressure")
        return self._by_antoine(self._temperature)

    @cached_property
    def in_air(self) -> Expr:
        """At the design air temperature."""
        source, air = self._source, self._source.air_temperature
        colder = decided(self._temperature < air)
        if colder is NEVER and not may_hold(self._temperature > air):
            return self.own
        if "design_vapour_pressure" in source:
            return source.quantity("design_vapour_pressure")
        if "vapour_pressure" not in source:
            return self._by_antoine(air)
        if "antoine" in self._substance:
            return self.own * (self._by_antoine(air) / self._by_antoine(self._temperature))
        if may_hold(self._temperature > air):
            source.assume(_("{source}: the pool keeps its vapour pressure as it cools, since no other is given."))
        return where(colder, lambda: maximum(self.own, source.quantity("design_vapour_pressure")), self.own)

    def at_boiling_point(self) -> Value:
        """A handbook's boiling point and its Antoine constants may differ a little, and boiling must not lower it."""
        if "antoine" in self._substance and "boiling_point" in self._substance:
            return maximum(self._source.antoine_pressure(self._substance.boiling_point()), vapour.NORMAL_PRESSURE)
        return vapour.NORMAL_PRESSURE

    @cached_property
    def latent_heat(self) -> Expr:
        """At the liquid's temperature, as the rules ask; the table's is at the boiling point, so it comes last."""
        if "latent_heat" in self._substance.record or "antoine" not in self._substance:
            return self._substance.quantity("latent_heat")
        return self._substance.latent_heat_at(self._temperature, self._source.model, self._source.id)

    def _by_antoine(self, temperature: Expr) -> Expr:
        self._check_antoine()
        return self._substance.vapour_pressure(temperature, self._source.model, self._source.id)

    def _check_antoine(self) -> None:
        """At the flash point the vapour is near its lower limit, unless the constants are for other units."""
        if "a" in self._substance.record.group("antoine"):
            saturated = self._source.antoine_pressure(self._substance.quantity("flash_point"))
            ratio = 100 * saturated / vapour.NORMAL_PRESSURE / self._source.lfl
            if not ratio.incomplete and not may_hold((ratio > 1 / _MISFIT) & (ratio < _MISFIT)):
                message = _("{source}: the Antoine constants do not fit the flash point. Are they for kPa and °C?")
                self._source.warn(message)
