"""The yearly risk at 30 m is summed over the sources, by formula (1)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Model, _, any_of, may_hold, step, total, where
from hazbound_rules.outdoor.limits import RISK_LIMIT
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import SP12

Members = Mapping[Source, Condition]
"""The members of a row are the sources that could give its category, each with the condition on which it could."""


@dataclass(frozen=True)
class Accident:
    """An accident is an explosion or a fire. Each kind has a risk of its own."""

    frequency_field: str
    indicator_id: str
    label: str
    subscript: str


EXPLOSION = Accident("explosion_frequency", "explosion_risk", _("Explosion risk at 30 m"), "ex")
FIRE = Accident("fire_frequency", "fire_risk", _("Fire risk at 30 m"), "fire")


@dataclass(frozen=True)
class RowRisk:
    """This is the risk that one row of the table compares with the limit.

    It sums the sources that have a frequency. The others could only add to it.
    """

    value: Expr | None
    """The unit is 1/year. It is None if there is nothing to compare."""
    substances_present: Condition = ALWAYS
    """This is `ALWAYS` where `value` is already zero without the row's substances."""


NO_RISK = RowRisk(None)


class Risk:
    """This is the risk of one kind of accident, which it declares as an indicator.

    If a source lacks its frequency, the sum is unknown, and the result leaves the indicator out.
    """

    def __init__(self, model: Model, accident: Accident, sources: list[Source], harm: Callable[[Source], Expr]) -> None:
        self._model = model
        self.accident = accident
        self.terms: dict[Source, Expr] = {}
        """Each source that has a frequency adds this risk, in 1/year."""
        parts = {}
        for number, source in enumerate(sources, 1):
            frequency = source.quantity(accident.frequency_field)
            if accident.frequency_field in source:
                index = f",{number}" if len(sources) > 1 else ""
                with model.subject(source.id):
                    self.terms[source] = self._named(frequency * harm(source), index)
            # A missing frequency stands for its term, so that the result can say which input the sum lacks.
            parts[source.id] = self.terms.get(source, frequency)
        self.indicator = model.indicator(
            accident.indicator_id,
            self._sum(list(parts.values())),
            parts=parts,
            label=accident.label,
            symbol=f"R_{{{accident.subscript}}}",
            unit="1/year",
            limit=RISK_LIMIT,
        )
        self._has_every_frequency = len(self.terms) == len(sources)

    def frequency_lacking(self, members: Members) -> Condition:
        """Return the condition that one of the members has no frequency."""
        return any_of(is_member for source, is_member in members.items() if source not in self.terms)

    def of_installation(self) -> Expr:
        """Return the risk of all the sources that have a frequency."""
        return self.indicator.value if self._has_every_frequency else self._sum(list(self.terms.values()))

    def of_members(self, members: Members, category: str) -> RowRisk:
        """Return the risk of the members. If that is only a part of the whole sum, declare it as an indicator."""
        counted = self._with_frequency(members)
        if not counted:
            return NO_RISK
        conditions = set(counted.values())
        if len(counted) == len(self.terms) and self._has_every_frequency and len(conditions) == 1:
            return RowRisk(self.indicator.value, substances_present=conditions.pop())
        terms = {source.id: where(is_member, self.terms[source], 0) for source, is_member in counted.items()}
        if self.frequency_lacking(members) is ALWAYS and not may_hold(total(terms.values()) > RISK_LIMIT):
            return NO_RISK
        indicator = self._model.indicator(
            f"{self.accident.indicator_id}_{category.lower()}",
            self._sum(list(terms.values())),
            parts=terms,
            label=self._label_of_part(category, is_complete=len(counted) == len(members)),
            symbol=f"R_{{{category}}}",
            unit="1/year",
            limit=RISK_LIMIT,
        )
        return RowRisk(indicator.value)

    def main_contributors(self, members: Members) -> dict[str, Condition]:
        """Return, for each source's id, the condition on which it is named as a cause of the risk.

        The sources that exceed the limit alone are named. If there are none, those that add a tenth of the limit are
        named. If there are none again, all that add anything are named.
        """
        counted = self._with_frequency(members)
        is_named: dict[str, Condition] = {source.id: NEVER for source in counted}
        for level in (RISK_LIMIT, RISK_LIMIT / 10, 0):
            none_yet = ~any_of(is_named.values())
            for source, is_member in counted.items():
                is_named[source.id] |= none_yet & is_member & (self.terms[source] > level)
        return is_named

    def _with_frequency(self, members: Members) -> Members:
        return {source: is_member for source, is_member in members.items() if source in self.terms}

    def _label_of_part(self, category: str, *, is_complete: bool) -> str:
        if is_complete:
            label = _("{risk}, of the substances of “{category}”")
        else:
            label = _("{risk}, of the substances of “{category}” that have a frequency")
        return label.fill(risk=self.accident.label, category=self._model.ruleset.outcomes[category].label)

    def _sum(self, terms: list[Expr]) -> Expr:
        return self._named(total(terms)) if len(terms) > 1 else terms[0]

    def _named(self, value: Expr, index: str = "") -> Expr:
        symbol = f"R_{{{self.accident.subscript}{index}}}"
        return step(symbol, value, label=self.accident.label, unit="1/year", source=SP12.equation("1"))
