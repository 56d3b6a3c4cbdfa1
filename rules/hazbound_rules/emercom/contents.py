"""This module finds what one item of equipment holds, and how much of it comes out."""

from functools import cached_property

from hazbound.authoring import (
    ALWAYS,
    PI,
    Condition,
    Constant,
    Expr,
    Model,
    Record,
    _,
    maximum,
    may_hold,
    minimum,
    nominal,
    step,
    total,
    where,
)
from hazbound_rules.emercom import unstated
from hazbound_rules.order533 import ATMOSPHERE, KELVIN, ignition, outflow
from hazbound_rules.order533.fuels import Fuel
from hazbound_rules.order533.orders import DATA, ORDER, Edition, appendix, cited
from hazbound_rules.substances import Properties

TANKS_AND_VESSELS = ("pressure_vessel", "atmospheric_tank")
_SHORTEST_JET = 5
"""A jet matters if it lasts this many seconds, in which a person notices a fire (formula П4.9)."""
_HOUR = 3600
_GAS_DISCHARGE = 0.8
"""This is the Order's discharge coefficient for gases and liquefied gases (appendix 3, clause 4)."""
_REFRIGERATED_WITHIN = 10
"""A liquefied gas is refrigerated if it is at most this many °C above its boiling point."""


class Contents:
    """The contents of an item read each input when it is first needed, so a case is asked only for what is used."""

    def __init__(self, item: Record, site: Record, model: Model, edition: Edition, length: Expr | None) -> None:
        self._item = item
        self._site = site
        self._model = model
        self._length = length
        self.id: str = item.value("id")
        self.kind: str = item.value("kind")
        self.temperature = item.quantity("temperature") if "temperature" in item else site.quantity("air_temperature")
        if "temperature" not in item:
            model.assume(_("Contents with no temperature of their own are at that of the air."), appendix(3, "8"))
        self.phase = self._phase()
        liquefied = self.phase in ("liquefied_gas", "vapour")
        self.fuel = Fuel(
            item.group("substance"), model, edition, liquefied=liquefied, may_be_oil=self.phase == "liquid"
        )
        self._check_phase()

    def _phase(self) -> str:
        item = self._item
        if self.kind == "atmospheric_tank":
            return "liquid"
        if "phase" in item:
            return str(item.value("phase"))
        substance = Properties(item.group("substance"))
        is_only_gas = "critical_temperature" in substance and not may_hold(
            self.temperature < substance.quantity("critical_temperature")
        )
        return str(item.value("phase", "gas", unstated.ABOVE_CRITICAL if is_only_gas else unstated.COMPRESSED_PHASE))

    def _check_phase(self) -> None:
        """Refuse a substance that cannot be in the stated phase at the stated temperature."""
        fuel, entry = self.fuel, self.fuel.entry
        if entry and entry.state not in ("gas", "liquid"):
            raise self._item.refusal("substance", _("Only flammable gases and liquids are covered."))
        if self.temperature.incomplete:
            return
        if self.phase == "liquid" and ("boiling_point" in fuel or "antoine" in fuel):
            boiling = fuel.boiling_point()
            if not boiling.incomplete and may_hold(self.temperature > boiling):
                cause = _("It would boil at this temperature. Enter it as a liquefied gas under pressure.")
                raise self._item.refusal("phase" if "phase" in self._item else "substance", cause)
        is_condensed = self.phase in ("liquefied_gas", "vapour") and "critical_temperature" in fuel
        if is_condensed and may_hold(self.temperature >= fuel.quantity("critical_temperature")):
            cause = _("The gas cannot be liquid above its critical temperature. Give the temperature of the contents.")
            raise self._item.refusal("temperature", cause)

    @cached_property
    def spill_temperature(self) -> Expr:
        """Return the temperature of a spill in °C.

        Clause 8 of appendix 3 takes that of the air, while formula П3.67 speaks of the liquid's own.
        """
        air = self._site.quantity("air_temperature")
        if "temperature" not in self._item or not may_hold(self.temperature < air):
            return self.temperature
        warms = ALWAYS
        if self.phase == "liquefied_gas":
            warms = self.temperature > self.fuel.boiling_point() + _REFRIGERATED_WITHIN
            if "critical_temperature" in self.fuel:
                warms &= air < self.fuel.quantity("critical_temperature")
            if may_hold(~warms):
                text = _(
                    "A liquefied gas keeps its own temperature if it is refrigerated: within 10 °C of its boiling "
                    "point, or unable to be liquid at the air’s temperature. That rule is Hazbound’s own choice."
                )
                self._model.assume(text)
        if not may_hold(warms) or self._model.reading("spill_temperature") == "contents":
            return self.temperature
        warmed = where(warms, maximum(self.temperature, air), self.temperature)
        return step("t_{s}", warmed, label=_("Temperature of the spill"), unit="°C", source=appendix(3, "8"))

    @cached_property
    def _leak_temperature(self) -> Expr:
        """Return the temperature in °C at which the contents leak.

        A stored liquefied gas gains pressure as it warms. But at a stated pressure, the colder it is, the more leaks.
        """
        is_stored = self.phase == "liquefied_gas" and self.kind in TANKS_AND_VESSELS and "pressure" not in self._item
        return self.spill_temperature if is_stored else self.temperature

    @property
    def is_gaseous(self) -> bool:
        return self.phase in ("gas", "vapour")

    @cached_property
    def ignites_like_gas(self) -> Condition:
        """Return the condition under which table П2.1 applies its columns for a gas or a two-phase release."""
        if self.phase != "liquid":
            return ALWAYS
        return self.fuel.quantity("flash_point") < ignition.VOLATILE_BELOW

    @cached_property
    def pressure(self) -> Expr:
        """Return the pressure in kPa. If it is unstated and no nominal value suits, the case is asked for it."""
        item = self._item
        if self.kind == "atmospheric_tank":
            return ATMOSPHERE
        if "pressure" in item or self.phase == "gas":
            return item.quantity("pressure")
        if self.phase != "liquid":
            return self._pressure_of_liquefied()
        if self.kind not in TANKS_AND_VESSELS and "liquid_height" not in item:
            return item.quantity("pressure")
        is_relieved = self.kind in TANKS_AND_VESSELS and "relief_pressure" in item
        most = item.quantity("relief_pressure") if is_relieved else unstated.HIGHEST_PRESSURE
        return item.quantity("pressure", ATMOSPHERE.nominal, unstated.liquid_pressure(ATMOSPHERE.nominal, most))

    def _pressure_of_liquefied(self) -> Expr:
        saturated = self.fuel.vapour_pressure(self._leak_temperature, self._model, self.id)
        if self.phase == "vapour":
            self._model.assume(_("A vapour with no stated pressure is saturated, which is the most that it can be."))
            return saturated
        if self.kind in TANKS_AND_VESSELS:
            text = _(
                "A vessel of liquefied gas with no stated pressure stores it at its vapour pressure. State the "
                "pressure of one that a pump or another gas keeps higher."
            )
            self._model.assume(text)
            return saturated
        if saturated.incomplete:
            return self._item.quantity("pressure")
        least = maximum(saturated, ATMOSPHERE)
        most = maximum(2 * saturated, unstated.HIGHEST_PRESSURE)
        return self._item.quantity("pressure", nominal(least), unstated.line_pressure(least, most))

    @cached_property
    def density(self) -> Expr:
        """Return the density in kg/m³ of the gas at its pressure, or of the liquid."""
        return self._vapour_density if self.is_gaseous else self.fuel.quantity("liquid_density")

    @cached_property
    def _vapour_density(self) -> Expr:
        return outflow.compressed_density(self.fuel.quantity("molar_mass"), self._leak_temperature, self.pressure)

    @cached_property
    def inventory(self) -> Expr:
        """Return the mass in kg that the item holds, or that lies between its shut-off valves."""
        item = self._item
        masses = [item.quantity("mass")] if "mass" in item else []
        if self.kind in TANKS_AND_VESSELS and not masses:
            volume = item.quantity("volume")
            masses.append(self.density * (volume if self.is_gaseous else volume * item.quantity("fill")))
        if self._length is not None:
            masses.append(self._in_bore(self._length))
            self._model.assume(_("A pipe has a shut-off valve at each end, and all that lies between them comes out."))
        elif not masses:
            in_connections = self._in_bore(unstated.LONGEST_CONNECTION)
            masses.append(item.quantity("mass", 0, unstated.connected_mass(in_connections)))
        return step("m_{0}", total(masses), label=_("Mass of the contents"), unit="kg")

    def _in_bore(self, length: Expr | float) -> Expr:
        """Return the mass in kg that fills this many metres of the item's pipe."""
        return self.density * outflow.hole_area(self._item.quantity("diameter")) * length

    @cached_property
    def _head(self) -> Expr:
        """Return the height in m of the liquid above the hole."""
        item = self._item
        if "liquid_height" in item:
            return item.quantity("liquid_height")
        if self.kind not in TANKS_AND_VESSELS:
            self._model.assume(_("Without liquid_height, the pressure of a pump or pipe is that at its lowest point."))
            return Constant(0, "h")
        volume = self.inventory / self.density if "mass" in item else item.quantity("volume") * item.quantity("fill")
        self._model.assume(_("A hole in a tank or vessel is at its bottom, and leaks throughout at its first rate."))
        if self.kind == "atmospheric_tank":
            height = volume / (PI / 4 * item.quantity("diameter") ** 2)
        else:
            height = (6 * volume / PI) ** (1 / 3)  # The diameter of a sphere.
            if not height.incomplete:
                return item.quantity("liquid_height", nominal(height), unstated.liquid_height(height))
        return step("h", height, label=_("Height of the liquid above the hole"), unit="m")

    def flow(self, hole: Expr) -> Expr:
        """Return the flow in kg/s through a hole of this diameter in m."""
        flow = self._free_flow(outflow.hole_area(hole))
        if "max_flow" not in self._item:
            return flow
        if may_hold(self.inventory > 0):
            text = _(
                "max_flow limits only the supply. The item’s own contents add to a leak as much as they can keep up "
                "for 5 s, a time that is Hazbound’s own choice."
            )
            self._model.assume(text)
        most = self._item.quantity("max_flow") + self.inventory / _SHORTEST_JET
        return step("G", minimum(flow, most), label=_("Mass flow"), unit="kg/s")

    def _free_flow(self, area: Expr) -> Expr:
        """Return the flow in kg/s through a hole of this area in m², if the supply does not limit it."""
        fuel, pressure = self.fuel, self.pressure
        is_liquid = self.phase == "liquid"
        if not is_liquid and "pressure" in self._item:
            text = _(
                "At the same pressure, a colder gas has more mass, and a colder gas or liquefied gas leaks faster. "
                "The risks are those at the stated temperature."
            )
            self._model.assume(text, ORDER.equation("П3.14, П3.16, П3.29"))
        source = unstated.LIQUID_DISCHARGE if is_liquid else appendix(3, "4")
        discharge = self._item.quantity("discharge_coefficient", 1 if is_liquid else _GAS_DISCHARGE, source)
        if self.phase in ("vapour", "liquefied_gas") and "critical_pressure" in fuel:
            critical_pressure = fuel.quantity("critical_pressure")
            critical_temperature = fuel.quantity("critical_temperature")
            molar_mass = fuel.quantity("molar_mass")
            vapour = outflow.vapour_flow(area, discharge, pressure, molar_mass, critical_pressure, critical_temperature)
            if self.phase == "vapour":
                return vapour
            reduced_pressure = pressure / critical_pressure
            reduced_temperature = (self._leak_temperature + KELVIN) / (critical_temperature + KELVIN)
            return outflow.liquefied_flow(
                vapour, self.density, self._vapour_density, reduced_pressure, reduced_temperature
            )
        if self.is_gaseous:
            return outflow.gas_flow(area, discharge, pressure, self.density, fuel.quantity("adiabatic_index"))
        return outflow.liquid_flow(area, discharge, pressure, self.density, self._head)

    @cached_property
    def _shutoff_time(self) -> Expr:
        if "shutoff_time" in self._item:
            return self._item.quantity("shutoff_time")
        seconds = DATA.data["shutoff"]["seconds"][self._item.value("shutoff")]
        return step("τ", seconds, label=_("Shut-off time"), unit="s", source=cited("shutoff"))

    def released(self, flow: Expr | None, *, is_rupture: bool) -> Expr:
        """Return the mass in kg that comes out at this flow or, if the flow is None, all at once.

        A rupture releases everything, however long that takes.
        """
        mass = self.inventory + self._supplied(flow)
        if flow is not None and not is_rupture:
            mass = self._leaked(mass, flow)
        return step("m", mass, label=_("Mass released"), unit="kg", source=ORDER.equation("П3.23, П3.24"))

    def _supplied(self, flow: Expr | None) -> Expr | float:
        """Return the mass in kg that flows into the item until the shut-off."""
        item = self._item
        if self.kind not in TANKS_AND_VESSELS and flow is not None:
            text = _("A pump, compressor or pipe is always shut off in time; no tank empties through it.")
            self._model.assume(text, cited("shutoff"))
            supply = minimum(flow, item.quantity("max_flow")) if "max_flow" in item else flow
            return supply * self._shutoff_time
        if "feed_flow" in item:
            return item.quantity("feed_flow") * self._shutoff_time
        if "shutoff" in item or "shutoff_time" in item:
            through_widest_feed = self._free_flow(outflow.hole_area(Constant(unstated.WIDEST_FEED)))
            most = maximum(through_widest_feed, self.inventory / _HOUR)
            return item.quantity("feed_flow", 0, unstated.feed_flow(most)) * self._shutoff_time
        text = _("A tank or vessel with no shut-off and no feed_flow is isolated: nothing flows in while it leaks.")
        self._model.assume(text)
        return 0

    def _leaked(self, mass: Expr, flow: Expr) -> Expr:
        """Return the part of `mass` that leaves a hole in the time for which it leaks."""
        item = self._item
        if "release_time" in item:
            return minimum(mass, flow * item.quantity("release_time"))
        if self.kind == "atmospheric_tank" or not may_hold(mass > flow * _HOUR):
            return mass
        return minimum(mass, flow * item.quantity("release_time", _HOUR, unstated.RELEASE_TIME))
