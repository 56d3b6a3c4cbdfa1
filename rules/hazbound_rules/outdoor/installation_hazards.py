"""The hazards of all the sources are gathered here into the indicators of the installation."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

from hazbound.authoring import ALWAYS, NEVER, Expr, Indicator, Model, Record, _
from hazbound_rules import plausibility
from hazbound_rules.outdoor import fire_harm, fires, gases, liquefied_gases, liquids, solids
from hazbound_rules.outdoor.limits import HEAT_FLUX_LIMIT, LFL_ZONE_LIMIT, OVERPRESSURE_LIMIT
from hazbound_rules.outdoor.risks import EXPLOSION, FIRE, Members, Risk
from hazbound_rules.outdoor.source import Hazards, SharedAssumptions, Source
from hazbound_rules.sp12 import harm
from hazbound_rules.substances.table import STATES


class _CombustibleKind(NamedTuple):
    find_hazards: Callable[[Source], Hazards]
    states: set[str]
    """These states in the table of substances suit the kind."""


_COMBUSTIBLE_KINDS = {
    "gas": _CombustibleKind(gases.hazards, {"gas"}),
    "liquefied_gas": _CombustibleKind(liquefied_gases.hazards, {"gas"}),
    "liquid": _CombustibleKind(liquids.hazards, {"liquid"}),
    "dust": _CombustibleKind(solids.dust_hazards, {"dust", "solid"}),
    "solid": _CombustibleKind(solids.solid_hazards, {"solid"}),
    "reactive": _CombustibleKind(solids.reactive_hazards, {"gas", "liquid", "dust", "solid"}),
}


class InstallationHazards:
    """This class computes what each source can do at 30 m, and declares the indicators. It decides no category."""

    def __init__(self, case: Record, model: Model) -> None:
        self.model = model
        assumptions: SharedAssumptions = {}
        self.sources = [Source(record, case, model, assumptions) for record in case.each("sources")]
        self.hazards: dict[Source, Hazards] = {}
        """Every combustible source is a key."""
        heat_fluxes = {}
        for source in self.sources:
            if source.kind in _COMBUSTIBLE_KINDS:
                with model.subject(source.id):
                    _check_kind(source)
                    self.hazards[source] = _COMBUSTIBLE_KINDS[source.kind].find_hazards(source)
                    heat_fluxes[source.id] = fires.heat_flux(self.hazards[source])
        _warn_of_air_in_kelvins(case, model)
        self.explosions = {source: found.explosion for source, found in self.hazards.items() if found.explosion}

        overpressures = {source.id: explosion.overpressure for source, explosion in self.explosions.items()}
        zones = {source.id: explosion.zone for source, explosion in self.explosions.items()}
        self.indicators: dict[str, Indicator] = {}
        self._declare("overpressure", overpressures, _("Overpressure at 30 m"), "ΔP", "kPa", OVERPRESSURE_LIMIT)
        self._declare("lfl_zone", zones, _("Flammable zone"), "R_{LFL}", "m", LFL_ZONE_LIMIT)
        self._declare("heat_flux", heat_fluxes, _("Heat flux at 30 m"), "q", "kW/m²", HEAT_FLUX_LIMIT)

        self.explosion_risk: Risk | None = None
        """A risk is None if no source has its frequency."""
        self.fire_risk: Risk | None = None
        if any(EXPLOSION.frequency_field in source for source in self.explosions):
            self.explosion_risk = Risk(model, EXPLOSION, list(self.explosions), self._blast_harm)
        if any(FIRE.frequency_field in source for source in self.hazards):
            self.fire_risk = Risk(model, FIRE, list(self.fire_risk_sources), self._fire_harm)

        for (message, citation), source_ids in assumptions.items():
            model.assume(message.fill(sources=", ".join(source_ids)), citation)

    @cached_property
    def fire_risk_sources(self) -> Members:
        """Return the sources that add to the fire risk: they have a frequency, or their fire can harm at 30 m."""
        conditions = {}
        for source, hazards in self.hazards.items():
            with self.model.subject(source.id):
                conditions[source] = ALWAYS if FIRE.frequency_field in source else fire_harm.can_harm(source, hazards)
        return {source: adds for source, adds in conditions.items() if adds is not NEVER}

    def has_heat_flux(self, source: Source) -> bool:
        return "heat_flux" in self.indicators and source.id in self.indicators["heat_flux"].parts

    def _declare(
        self, id: str, by_source: Mapping[str, Expr | None], label: str, symbol: str, unit: str, limit: Expr
    ) -> None:
        """Declare the greatest of the sources' values as an indicator, unless no source has a value."""
        parts = {source_id: value for source_id, value in by_source.items() if value is not None}
        if parts:
            indicator = self.model.indicator(id, parts=parts, label=label, symbol=symbol, unit=unit, limit=limit)
            self.indicators[id] = indicator

    def _blast_harm(self, source: Source) -> Expr:
        explosion = self.explosions[source]
        return harm.probability(harm.blast_probit(explosion.overpressure, explosion.impulse))

    def _fire_harm(self, source: Source) -> Expr:
        return fire_harm.probability(source, self.hazards[source])


def _check_kind(source: Source) -> None:
    """Refuse a substance that does not burn, and warn of inputs that do not suit the kind of the source."""
    entry = source.substance.entry
    if entry and entry.state == "non_combustible":
        raise source.record.refusal(
            "substance", _("{name} does not burn: use the kind non_combustible.", name=entry.name)
        )
    if entry and entry.state not in _COMBUSTIBLE_KINDS[source.kind].states:
        message = _("{source}: the table lists “{name}” as {state}, which does not suit the source’s kind.")
        source.warn(message.fill(name=entry.name, state=STATES[entry.state]))
    if "shutoff" in source and "mass" in source and source.kind in ("gas", "dust"):
        source.warn(_("{source}: a way of shutting off is given, but no flow."))


def _warn_of_air_in_kelvins(case: Record, model: Model) -> None:
    if "air_temperature" in case:
        message = _("The air temperature is read in °C, and is above 100. Is it in kelvins?")
        model.warn(message, case.quantity("air_temperature") > plausibility.HOTTEST_AIR)
