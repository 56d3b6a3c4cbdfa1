"""These classes are the terms in which `category_table` is written, and they apply a row to the sources."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from hazbound.authoring import NEVER, Condition, Expr, any_of, maximum
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.risks import EXPLOSION, Accident, Members
from hazbound_rules.outdoor.shortcuts import decided
from hazbound_rules.outdoor.source import Source


@dataclass(frozen=True)
class CategoryTest:
    """A test says where a row of the table holds, and which sources are named as the cause."""

    holds: Condition
    by_source: Mapping[str, Condition]
    """It maps the id of a source to the condition on which that source governs the category."""


class EffectsAt30m:
    """These are the greatest effects of some sources. An effect that none of them has is None."""

    def __init__(self, installation: InstallationHazards, source_ids: Sequence[str]) -> None:
        self._indicators = installation.indicators
        self._source_ids = source_ids

    @property
    def overpressure(self) -> Expr | None:
        return self._greatest("overpressure")

    @property
    def lfl_zone(self) -> Expr | None:
        return self._greatest("lfl_zone")

    @property
    def heat_flux(self) -> Expr | None:
        return self._greatest("heat_flux")

    def _greatest(self, name: str) -> Expr | None:
        indicator = self._indicators.get(name)
        if indicator is None:
            return None
        values = [indicator.parts[id] for id in self._source_ids if id in indicator.parts]
        if len(values) == len(indicator.parts):
            return indicator.value
        return maximum(*values) if values else None


@dataclass(frozen=True)
class CategoryRow:
    """A row of the table gives a category to some substances, if their accident is dangerous enough."""

    category: str
    takes_substance: Callable[[Source], Condition]
    accident: Accident
    criterion: Callable[[EffectsAt30m], Condition]
    """This is the test of the limits at 30 m."""

    def members(self, installation: InstallationHazards) -> Members:
        """Return the sources that can have the row's accident, and whose substance the row may take."""
        candidates = installation.explosions if self.accident is EXPLOSION else installation.hazards
        conditions = {source: decided(self.takes_substance(source)) for source in candidates}
        return {source: is_member for source, is_member in conditions.items() if is_member is not NEVER}

    def test_limits(self, installation: InstallationHazards, members: Members) -> CategoryTest:
        """Test whether the accident of any member meets the row's criterion."""
        # Sources that are members on the same condition are tested together, by their greatest effects.
        groups: dict[Condition, list[str]] = {}
        by_source = {}
        for source, is_member in members.items():
            groups.setdefault(is_member, []).append(source.id)
            by_source[source.id] = is_member & self.criterion(EffectsAt30m(installation, [source.id]))
        holds = any_of(is_member & self.criterion(EffectsAt30m(installation, ids)) for is_member, ids in groups.items())
        return CategoryTest(holds, by_source)


def none_holds(tests: Mapping[str, CategoryTest]) -> Condition:
    """Return the condition that none of these rows holds, so that the next row is reached."""
    return ~any_of(test.holds for test in tests.values())
