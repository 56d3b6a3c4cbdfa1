"""The yearly risk at 30 m, summed over the sources."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Model, _, any_of, may_hold, step, total, where
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import DATA, SP12

RISK_LIMIT = DATA.constant("risk_limit")
Members = Mapping[Source, Condition]
"""The sources that could earn a category, each with the condition on which it could."""


@dataclass(frozen=True)
class Accident:
    name: str
    label: str
    subscript: str

    @property
    def frequency(self) -> str:
        """The field that gives it."""
        return f"{self.name}_frequency"


EXPLOSION = Accident("explosion", _("Explosion risk at 30 m"), "ex")
FIRE = Accident("fire", _("Fire risk at 30 m"), "fire")


class Risk:
    """Declares its indicator. If a source lacks its frequency the sum is unknown, and the result leaves it out."""

    def __init__(self, model: Model, accident: Accident, sources: list[Source], harm: Callable[[Source], Expr]) -> None:
        self._model, self.accident = model, accident
        self.terms: dict[Source, Expr] = {}
        parts = {}
        for number, source in enumerate(sources, 1):
            parts[source.id] = frequency = source.quantity(accident.frequency)
            if accident.frequency in source:
                index = f",{number}" if len(sources) > 1 else ""
                with model.subject(source.id):
                    parts[source.id] = self.terms[source] = self._named(frequency * harm(source), index)
        self.indicator = model.indicator(
            f"{accident.name}_risk",
            self._sum(list(parts.values())),
            parts=parts,
            label=accident.label,
            symbol=f"R_{{{accident.subscript}}}",
            unit="1/year",
            limit=RISK_LIMIT,
        )
        self._is_whole = len(self.terms) == len(sources)

    def lacking(self, members: Members) -> Condition:
        """Holds where one of the members has no frequency."""
        return any_of(counts for source, counts in members.items() if source not in self.terms)

    def known_exceeds(self) -> Condition:
        """Of all the sources that have a frequency."""
        return self.indicator.exceeded if self._is_whole else self._sum(list(self.terms.values())) > RISK_LIMIT

    def exceeds(self, members: Members, category: str) -> Condition:
        """Of the members that have a frequency. Where that is a sum of its own, it is shown as an indicator."""
        counted = {source: counts for source, counts in members.items() if source in self.terms}
        conditions = set(counted.values())
        if not counted:
            return NEVER
        if len(counted) == len(self.terms) and self._is_whole and len(conditions) == 1:
            return conditions.pop() & self.indicator.exceeded
        terms = {source.id: where(counts, self.terms[source], 0) for source, counts in counted.items()}
        label = _("{risk}, of the substances of “{category}”")
        if len(counted) < len(members):
            if self.lacking(members) is ALWAYS and not may_hold(total(terms.values()) > RISK_LIMIT):
                return NEVER
            label = _("{risk}, of the substances of “{category}” that have a frequency")
        return self._model.indicator(
            f"{self.accident.name}_risk_{category.lower()}",
            self._sum(list(terms.values())),
            parts=terms,
            label=label.fill(risk=self.accident.label, category=self._model.ruleset.outcomes[category].label),
            symbol=f"R_{{{category}}}",
            unit="1/year",
            limit=RISK_LIMIT,
        ).exceeded

    def earners(self, members: Members) -> dict[str, Condition]:
        """Those that exceed the limit alone; if none does, those that add a tenth of it, or else anything."""
        counted = {source: counts for source, counts in members.items() if source in self.terms}
        found: dict[str, Condition] = {source.id: NEVER for source in counted}
        for level in (RISK_LIMIT, RISK_LIMIT / 10, 0):
            none_yet = ~any_of(found.values())
            for source, counts in counted.items():
                found[source.id] |= none_yet & counts & (self.terms[source] > level)
        return found

    def _sum(self, terms: list[Expr]) -> Expr:
        return self._named(total(terms)) if len(terms) > 1 else terms[0]

    def _named(self, value: Expr, index: str = "") -> Expr:
        symbol = f"R_{{{self.accident.subscript}{index}}}"
        return step(symbol, value, label=self.accident.label, unit="1/year", source=SP12.equation("1"))
