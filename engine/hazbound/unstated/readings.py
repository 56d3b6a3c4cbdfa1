"""The verdict under every combination of the disputed readings that bear on a case."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hazbound.errors import CaseError
from hazbound.ruleset import RuleSet
from hazbound.solver.verdict import Verdict

if TYPE_CHECKING:
    from hazbound.study import Study

Departures = frozenset[tuple[str, str]]
"""Readings with another option than the case's own."""

MOST_TOGETHER, _MOST_TOGETHER_AT_A_SITE = 250, 12


@dataclass(frozen=True)
class Trials:
    chosen: Mapping[str, str]
    """The case's own option of each reading that was asked for, under any of the combinations."""
    verdicts: Mapping[Departures, Verdict | CaseError]
    """The fewest departures first."""
    is_whole: bool


def trials_of(study: Study) -> Trials:
    verdicts: dict[Departures, Verdict | CaseError] = {}
    chosen = dict(study.readings_asked)

    def ask(departures: Departures) -> Mapping[str, str]:
        try:
            verdicts[departures], asked = study.verdict_with(dict(sorted(departures)))
        except CaseError as error:
            verdicts[departures], asked = error, {}
        chosen.update({name: option for name, option in asked.items() if name not in chosen})
        return asked

    most = MOST_TOGETHER if study.model.solver is None else _MOST_TOGETHER_AT_A_SITE
    is_whole = walk_readings(study.case.ruleset, study.live_readings, ask, most)
    return Trials(chosen, verdicts, is_whole)


def walk_readings(
    ruleset: RuleSet, asked: Mapping[str, str], ask: Callable[[Departures], Mapping[str, str]], most: int
) -> bool:
    """Call `ask` for each combination; it answers with the readings that its model asked for.

    Every single departure is tried, and up to `most` larger combinations. False if some were left.
    """
    level = list(_further(ruleset, frozenset(), asked))
    while level:
        found = [further for departures in level for further in _further(ruleset, departures, ask(departures))]
        level = list(dict.fromkeys(found))
        if len(level) > most:
            for departures in level[:most]:
                ask(departures)
            return False
        most -= len(level)
    return True


def _further(ruleset: RuleSet, departures: Departures, asked: Mapping[str, str]) -> Iterator[Departures]:
    taken = dict(departures)
    for name, own in asked.items():
        if name not in taken:
            yield from (departures | {(name, option)} for option in ruleset.readings[name].options if option != own)
