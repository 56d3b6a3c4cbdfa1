"""This module leads from one item of equipment to its initiating events and their scenarios."""

from hazbound.authoring import ALWAYS, PI, Constant, Expr, Record, _, maximum, may_hold, minimum, sqrt, step, where
from hazbound_rules.emercom import reversals
from hazbound_rules.emercom.burst import burst_temperature
from hazbound_rules.emercom.contents import TANKS_AND_VESSELS, Contents
from hazbound_rules.emercom.event_tree import End, Ends, TreeBuilder
from hazbound_rules.emercom.frequencies import HOLES, frequencies_of
from hazbound_rules.emercom.inputs.equipment import PREVENTED
from hazbound_rules.emercom.scenarios import Event
from hazbound_rules.order533 import ATMOSPHERE, ignition, models, spill
from hazbound_rules.order533.effects import Effect, Effects, flammable_zone
from hazbound_rules.order533.jet_fire import JET
from hazbound_rules.order533.orders import DATA, ORDER, appendix

AIR_CONDUCTIVITY = Constant(0.027, "λ_{a}")
"""The thermal conductivity of air near 30 °C is in W/(m·K)."""
AIR_VISCOSITY = Constant(1.6e-5, "ν_{a}")
"""The kinematic viscosity of air near 30 °C is in m²/s."""


_FLAMMABLE_UP_TO = 61
"""A liquid is flammable, and not just combustible, up to this flash point in °C."""


class Releases:
    """This class derives the events and the scenarios of one item.

    `bund_area` is None for an item that has no bund, and `length` is None for one that is not a pipe.
    """

    def __init__(
        self, item: Record, site: Record, effects: Effects, bund_area: Expr | None, length: Expr | None
    ) -> None:
        self._item = item
        self._site = site
        self._effects = effects
        self._model = effects.model
        self._bund_area = bund_area
        self._setting = models.Setting(effects, item, site)
        self.contents = Contents(item, site, effects.model, effects.edition, length)
        self._fuel = self.contents.fuel
        self._trees = TreeBuilder(item, effects.model)
        self.reversals: list[reversals.Reversal] = []
        frequencies = frequencies_of(item, effects.edition, length, effects.model)
        self.events = [event for name, rate in frequencies.items() if (event := self._event(name, rate))]
        self.scenarios = self._trees.scenarios
        for prevented in self._trees.idle_protection:
            text = _("{source}: a protection system changes nothing, since there is no scenario of its kind ({kind}).")
            self._model.warn(text.fill(source=self.contents.id, kind=PREVENTED[prevented]))

    def _event(self, name: str, frequency: Expr) -> Event | None:
        """Return the event of this name with its tree, or None if it cannot happen to the item."""
        contents = self.contents
        if name == "external_fire":
            end = self._burst() if may_hold(frequency > 0) else None
            return Event(self._trees.fire(name, frequency, end), mass=contents.inventory) if end else None
        if name.endswith("_fire"):
            return Event(self._trees.fire(name, frequency, self._roof_fire()))
        hole = self._hole(name)
        flow = None if hole is None else contents.flow(hole)
        mass = contents.released(flow, is_rupture=name == "full")
        ends = self._of_gas(mass, flow, hole) if contents.is_gaseous else self._of_liquid(mass, flow, hole, frequency)
        # A full rupture has its own row in the table of ignition, whatever its flow is.
        flow_of_leak = None if name == "full" else flow
        tree = self._trees.release(name, frequency, flow_of_leak, contents.ignites_like_gas, ends)
        return Event(tree, flow, mass)

    def _hole(self, name: str) -> Expr | None:
        """Return the diameter of the event's hole in m, or None if a tank or vessel falls apart."""
        if self.contents.kind in TANKS_AND_VESSELS:
            return Constant(HOLES[name]) if name in HOLES else None
        bore = self._item.quantity("diameter")
        return where(bore < HOLES[name], bore, HOLES[name]) if name in HOLES else bore

    def _of_gas(self, mass: Expr, flow: Expr | None, hole: Expr | None) -> Ends:
        """Return the ends for a gas or a vapour. The flow and the hole are None if the item falls apart."""
        if flow is None or hole is None:
            ball = self._effects.fireball(mass, self._fuel.fireball_power())
            flash = self._effects.flash_fire(mass, self._fuel, self._setting.air_temperature())
            return Ends([End(ball)], [self._explosion(mass)], [End(flash, "cloud")])
        length = self._jet_length(flow, hole)
        text = _("All the gas that leaves a hole forms the cloud, which is more than the Order’s steady jet holds.")
        self._model.assume(text, appendix(3, "17"))
        return Ends(self._jets(length), [self._explosion(mass)], [End(self._effects.jet_flash_fire(length), "cloud")])

    def _of_liquid(self, mass: Expr, flow: Expr | None, hole: Expr | None, frequency: Expr) -> Ends:
        """Return the ends for a liquid or a liquefied gas. The flow and the hole are None if the item falls apart."""
        contents, fuel = self.contents, self._fuel
        is_sudden = flow is None
        is_liquefied = contents.phase == "liquefied_gas"
        airborne = models.airborne(fuel, contents.spill_temperature) if is_liquefied else None
        in_bund = self._bund_area is not None and (is_sudden or contents.kind == "atmospheric_tank")
        area, cloud = self._pool_and_cloud(mass, airborne, is_sudden=is_sudden)
        pool = None if area is None else spill.diameter(area)
        flash = self._effects.flash_fire(cloud, fuel, self._setting.air_temperature(), pool)

        zone = flammable_zone(cloud, fuel, self._setting.air_temperature())
        ignited = frequency * ignition.LIKELIEST_IGNITION
        if pool is not None:
            self.reversals.append(reversals.at_the_edge(zone, pool, ignited, in_bund=in_bund))
        else:
            cooler_pool = spill.diameter(self._area(mass * (1 - spill.SPRAY_FROM), is_sudden=is_sudden))
            burns = hole is None or may_hold(hole > JET["largest_hole_without_pool"])
            self.reversals.append(reversals.below_spray(zone, cooler_pool, ignited, burns=burns, in_bund=in_bund))

        fires = []
        if flow is not None and hole is not None:
            fires = self._liquid_jets(flow, hole)
        elif airborne is not None:
            in_fireball = mass * airborne if self._effects.is_current else mass
            fires = [End(self._effects.fireball(in_fireball, fuel.fireball_power()))]
        if area is not None and (pool_fire := self._pool_fire(mass, area, airborne, hole)):
            fires.append(End(pool_fire, "pool_fire", in_bund=in_bund))
        if fires[0].prevented_by != fires[-1].prevented_by:
            self._model.assume(_("Where a jet or a fireball burns together with a pool, their risks are added."))
        explosion = self._explosion(cloud)._replace(in_bund=in_bund)
        return Ends(fires, [explosion], [End(flash, "cloud", in_bund=in_bund)])

    def _pool_and_cloud(self, mass: Expr, airborne: Expr | None, *, is_sudden: bool) -> tuple[Expr | None, Expr]:
        """Return the pool's area in m², or None if all turns to spray, and the mass in the cloud in kg.

        `airborne` is the share of a liquefied gas that enters the air at once. It is None for a liquid.
        """
        area = None
        cloud = mass
        if airborne is None or may_hold(airborne < 1):
            spilled = mass if airborne is None else mass * maximum(1 - airborne, 0)
            area = self._area(spilled, is_sudden=is_sudden)
            at_once = 0 if airborne is None else mass * airborne
            cloud = minimum(mass, self._evaporated(spilled, area) + at_once)
        return area, step(
            "m_{c}", cloud, label=_("Mass in the cloud"), unit="kg", source=ORDER.equation("П3.30, П3.31")
        )

    def _pool_fire(self, mass: Expr, area: Expr, airborne: Expr | None, hole: Expr | None) -> Effect | None:
        """Return the fire of the pool, if any. A liquefied gas leaves none from a small hole, or if all is spray."""
        forms = ALWAYS
        if airborne is not None and hole is not None:
            forms = hole > JET["largest_hole_without_pool"]
        if not may_hold(forms):
            return None
        if airborne is not None and may_hold(airborne >= 1):
            flashed = models.flashed(self._fuel, self.contents.spill_temperature)
            forms &= airborne < 1
            area = self._area(mass * (1 - minimum(flashed, spill.SPRAY_FROM)), is_sudden=hole is None)
        return self._effects.pool_fire(area, self._fuel, self._setting.weather(), forms=forms)

    def _liquid_jets(self, flow: Expr, hole: Expr) -> list[End]:
        """Return the jet fires of a liquid. There is none without pressure, or from a large hole in a pipe."""
        if self.contents.pressure is ATMOSPHERE:
            return []
        length = self._jet_length(flow, hole)
        if self._effects.is_current and self.contents.phase == "liquid" and self.contents.kind == "pipe":
            share = (hole / self._item.quantity("diameter")) ** 2
            length = where(share > JET["largest_share_of_pipe"], 0, length)
        return [] if isinstance(length, Constant) else self._jets(length)

    def _jet_length(self, flow: Expr, hole: Expr) -> Expr:
        return self._effects.jet_length(flow, self.contents.phase, self._fuel, lambda: hole)

    def _jets(self, length: Expr) -> list[End]:
        flames = self._effects.jet_fires(length, self.contents.phase, self._fuel, self._setting.air_temperature)
        return [End(effect, "jet_fire", share) for share, effect in flames.values()]

    def _explosion(self, mass: Expr) -> End:
        congestion = self._setting.record_with("congestion").value("congestion")
        return End(self._effects.explosion(mass, self._site.quantity("participation"), self._fuel, congestion), "cloud")

    def _area(self, mass: Expr, *, is_sudden: bool) -> Expr:
        """Return the area in m² over which this mass in kg spreads. Only a sudden release washes over a bund."""
        ground = self._setting.record_with("ground").value("ground")
        spreading = Constant(DATA.data["spreading"]["per_metre"][ground], "f")
        area = spill.spill_area(spreading, mass, self.contents.density)
        if self._bund_area is None:
            return area
        if is_sudden and may_hold((overflow := self._item.quantity("overflow")) > 0):
            held = minimum(area, self._bund_area + overflow * area)
        else:
            held = minimum(area, self._bund_area)
        return step("F", held, label=_("Area of the spill, held by the bund"), unit="m²")

    def _evaporated(self, spilled: Expr, area: Expr) -> Expr:
        """Return the mass in kg that evaporates or boils off a pool of this mass in kg and this area in m²."""
        contents, fuel = self.contents, self._fuel
        time = spill.evaporation_time(spilled)
        molar_mass = fuel.quantity("molar_mass")
        if contents.phase == "liquid":
            vapour_pressure = fuel.vapour_pressure(contents.spill_temperature, self._model, contents.id)
            return spill.evaporation_rate(molar_mass, vapour_pressure) * time * area
        soil = self._site.group("soil")
        weather = self._setting.weather()
        effusivity = sqrt(soil.quantity("conductivity") * soil.quantity("heat_capacity") * soil.quantity("density"))
        from_air = spill.air_transfer(weather.wind_speed, AIR_CONDUCTIVITY, AIR_VISCOSITY)
        self._model.assume(
            _("A liquefied gas boils on ground as warm as the air, whose properties are those at 30 °C.")
        )
        superheat = maximum(weather.air_temperature - fuel.boiling_point(), 0)
        heat = fuel.latent_heat()
        boiled = spill.boiled_off(time, superheat, heat, effusivity, from_air, spill.diameter(area))
        # On ground too cold to boil it, the pool still evaporates.
        return maximum(boiled, spill.evaporation_rate(molar_mass, ATMOSPHERE) * time) * area

    def _roof_fire(self) -> End:
        self._model.assume(_("Every fire on a tank’s roof is taken as a pool fire of its diameter, at ground level."))
        area = PI / 4 * self._item.quantity("diameter") ** 2
        return End(self._effects.pool_fire(area, self._fuel, self._setting.weather()), "pool_fire")

    def _burst(self) -> End | None:
        """Return the end of a burst in an outside fire.

        A vessel of gas has one only if the case gives its frequency.
        """
        item, contents, fuel = self._item, self.contents, self._fuel
        mass = contents.inventory
        if contents.is_gaseous:
            if "external_fire" not in item.group("frequencies"):
                return None
            return End(self._effects.fireball(mass, fuel.fireball_power()), "burst")
        if contents.phase == "liquid" and "external_fire" not in item.group("frequencies"):
            text = _(
                "{source}: the Order gives the frequency of a burst in an outside fire only for liquefied gases and "
                "flammable liquids. Taking it for a liquid with a flash point above 61 °C is Hazbound’s own cautious "
                "extension; frequencies.external_fire replaces it."
            )
            self._model.warn(text.fill(source=contents.id), fuel.quantity("flash_point") > _FLAMMABLE_UP_TO)
        temperature = burst_temperature(item, contents, self._model)
        self._model.assume(_("Half of the superheat of a bursting vessel goes into its blast."), appendix(3, "28"))
        return End(models.burst(self._effects, fuel, mass, temperature, fuel.fireball_power()), "burst")
