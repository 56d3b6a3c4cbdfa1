"""Every source's hazards, gathered into the indicators and into the tests of categories A, B and V."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Indicator, Model, Record, _, any_of, maximum
from hazbound_rules import plausibility
from hazbound_rules.outdoor import fire_harm, fires, gases, liquids, solids
from hazbound_rules.outdoor.risks import EXPLOSION, FIRE, Members, Risk
from hazbound_rules.outdoor.source import Explosion, Hazards, Notes, Source
from hazbound_rules.sp12 import DATA, harm
from hazbound_rules.substances.table import STATES

_KINDS: dict[str, tuple[Callable[[Source], Hazards], set[str]]] = {
    "gas": (gases.compressed, {"gas"}),
    "liquefied_gas": (gases.liquefied, {"gas"}),
    "liquid": (liquids.hazards, {"liquid"}),
    "dust": (solids.powder, {"dust", "solid"}),
    "solid": (solids.solid, {"solid"}),
    "reactive": (solids.reactive, {"gas", "liquid", "dust", "solid"}),
}
"""For each combustible kind: its rules, and the states in the table of substances that suit it."""

_INDICATORS = {
    "overpressure": (_("Overpressure at 30 m"), "ΔP", "kPa"),
    "lfl_zone": (_("Flammable zone"), "R_{LFL}", "m"),
    "heat_flux": (_("Heat flux at 30 m"), "q", "kW/m²"),
}


@dataclass(frozen=True)
class Test:
    """Whether a category is earned, and by which sources."""

    holds: Condition
    earners: Mapping[str, Condition]


class Survey:
    def __init__(self, case: Record, model: Model) -> None:
        self.model = model
        notes: Notes = {}
        self.sources = [Source(record, case, model, notes) for record in case.each("sources")]
        self.hazards: dict[Source, Hazards] = {}
        parts: dict[str, dict[str, Expr]] = {name: {} for name in _INDICATORS}
        for source in self.sources:
            if source.kind in _KINDS:
                with model.subject(source.id):
                    self.hazards[source] = found = _hazards(source)
                    wave = (found.explosion.overpressure, found.explosion.zone) if found.explosion else (None, None)
                    for name, value in zip(_INDICATORS, (*wave, fires.heat_flux(found)), strict=True):
                        if value is not None:
                            parts[name][source.id] = value
        if "air_temperature" in case:
            message = _("The air temperature is read in °C, and is above 100. Is it in kelvins?")
            model.warn(message, case.quantity("air_temperature") > plausibility.HOTTEST_AIR)
        self.explosions = {source: found.explosion for source, found in self.hazards.items() if found.explosion}
        self.indicators = {name: self._indicator(name, found) for name, found in parts.items() if found}
        self.explosion_risk = self.fire_risk = None
        if any(EXPLOSION.frequency in source for source in self.explosions):
            self.explosion_risk = Risk(model, EXPLOSION, list(self.explosions), self._blast_harm)
        if any(FIRE.frequency in source for source in self.hazards):
            self.fire_risk = Risk(model, FIRE, list(self.burning), self._fire_harm)
        for (message, citation), ids in notes.items():
            model.assume(message.fill(sources=", ".join(ids)), citation)

    def explosive(self, category: str) -> Members:
        """The sources whose substance is of category A, or of B."""
        found = {s: e.of_category_a if category == "A" else ~e.of_category_a for s, e in self.explosions.items()}
        return {source: counts for source, counts in found.items() if counts is not NEVER}

    @cached_property
    def burning(self) -> Members:
        """The sources that add to the fire risk."""
        found = {}
        for source, hazards in self.hazards.items():
            with self.model.subject(source.id):
                found[source] = ALWAYS if FIRE.frequency in source else fire_harm.can_harm(source, hazards)
        return {source: counts for source, counts in found.items() if counts is not NEVER}

    def by_limits(self, members: Members, *names: str) -> Test:
        """Whether any of the members takes any of these indicators over its limit."""
        earners, clauses = dict.fromkeys((source.id for source in members), NEVER), []
        alike: dict[Condition, list[str]] = {}
        for source, counts in members.items():
            alike.setdefault(counts, []).append(source.id)
        indicators = [self.indicators[name] for name in names if name in self.indicators]
        for counts, ids in alike.items():
            clauses.append(counts & any_of(_exceeded(indicator, ids) for indicator in indicators))
            earners |= {id: counts & any_of(_exceeded(indicator, [id]) for indicator in indicators) for id in ids}
        return Test(any_of(clauses), earners)

    def _indicator(self, name: str, parts: Mapping[str, Expr]) -> Indicator:
        label, symbol, unit = _INDICATORS[name]
        limit = DATA.constant(f"{name}_limit")
        return self.model.indicator(name, parts=parts, label=label, symbol=symbol, unit=unit, limit=limit)

    def _blast_harm(self, source: Source) -> Expr:
        explosion: Explosion = self.explosions[source]
        return harm.probability(harm.blast_probit(explosion.overpressure, explosion.impulse))

    def _fire_harm(self, source: Source) -> Expr:
        return fire_harm.probability(source, self.hazards[source])


def _exceeded(indicator: Indicator, ids: list[str]) -> Condition:
    parts = [indicator.parts[id] for id in ids if id in indicator.parts]
    if len(parts) == len(indicator.parts):
        return indicator.exceeded
    assert indicator.limit is not None
    return maximum(*parts) > indicator.limit if parts else NEVER


def _hazards(source: Source) -> Hazards:
    rules, states = _KINDS[source.kind]
    entry = source.substance.entry
    if entry and entry.state == "non_combustible":
        raise source.record.refusal(
            "substance", _("{name} does not burn: use the kind non_combustible.", name=entry.name)
        )
    if entry and entry.state not in states:
        message = _("{source}: the table lists “{name}” as {state}, which does not suit the source’s kind.")
        source.warn(message.fill(name=entry.name, state=STATES[entry.state]))
    if "shutoff" in source and "mass" in source and source.kind in ("gas", "dust"):
        source.warn(_("{source}: a way of shutting off is given, but no flow."))
    return rules(source)
