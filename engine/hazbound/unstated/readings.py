"""This module finds the verdict under every combination of the disputed readings that bear on a case."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from hazbound.errors import CaseError
from hazbound.ruleset import RuleSet
from hazbound.solver.verdict import Verdict
from hazbound.stated_study import StatedStudy
from hazbound.unstated.coverage import Coverage, coverage_of, examined_again

Departures = frozenset[tuple[str, str]]
"""These are the readings that take another option than the case's own, each with that option."""


@dataclass(frozen=True)
class ReadingVerdicts:
    """These are the verdicts that a case has under other options of its readings."""

    chosen: Mapping[str, str]
    """This is the case's own option of each reading that was asked for, under any of the combinations."""
    verdicts: Mapping[Departures, Verdict | CaseError]
    """The combinations with the fewest departures come first."""
    is_whole: bool
    """This is False if there were too many combinations to try them all."""


class Reread(NamedTuple):
    """This is the verdict under other readings, with the readings that may then change it further."""

    verdict: Verdict
    live_readings: Mapping[str, str]


def readings_asked(study: StatedStudy, coverage: Coverage) -> dict[str, str]:
    """Return the readings that bear on the case or on any of its variants, each with the option taken."""
    models = [study.model, *(variant.study.model for variant in coverage.variants)]
    return {name: option for model in models for name, option in model.readings.items()}


def verdicts_by_readings(study: StatedStudy, coverage: Coverage) -> ReadingVerdicts:
    verdicts: dict[Departures, Verdict | CaseError] = {}
    chosen = readings_asked(study, coverage)

    def try_combination(departures: Departures) -> Mapping[str, str]:
        try:
            verdicts[departures], live = verdict_with(study, coverage, dict(sorted(departures)))
        except CaseError as error:
            verdicts[departures] = error
            return {}
        for name, option in live.items():
            chosen.setdefault(name, option)
        return live

    live = study.model.live_readings | _live_in(coverage)
    is_whole = walk_readings(study.case.ruleset, live, try_combination, study.solver.limits.readings_together)
    return ReadingVerdicts(chosen, verdicts, is_whole)


def verdict_with(study: StatedStudy, known: Coverage, readings: Mapping[str, str]) -> Reread:
    """Return the verdict with other options for some readings. `known` is the coverage under the case's own."""
    if not study.openings:
        return _from_scratch(study.under(readings))
    if _envelopes_may_settle(study, known):
        enveloped = examined_again(study, known, readings)
        if enveloped.status == "certain":
            (outcome,) = enveloped.possible
            return Reread(Verdict("certain", outcome, [outcome], {}), _live_in(enveloped))
    is_exact = known.is_whole and not any(variant.is_envelope or variant.refusal for variant in known.variants)
    other = None if is_exact else study.under(readings)
    coverage = coverage_of(other) if other else examined_again(study, known, readings)
    first = coverage.variants[0]
    if coverage.refusals or first.is_envelope:
        other = other or study.under(readings)
        return Reread(coverage.verdict(other.assumed_verdict), other.model.live_readings | _live_in(coverage))
    # The first variant has the nominal options, so it has the nominal outcome too.
    return Reread(coverage.verdict(replace(first.study.assumed_verdict, witnesses={})), _live_in(coverage))


def _from_scratch(study: StatedStudy) -> Reread:
    if not study.openings:
        return Reread(study.assumed_verdict, study.model.live_readings)
    coverage = coverage_of(study)
    return Reread(coverage.verdict(study.assumed_verdict), study.model.live_readings | _live_in(coverage))


def _envelopes_may_settle(study: StatedStudy, known: Coverage) -> bool:
    """Where models are costly, the envelopes that settled the case are tried first, since they mostly do so again."""
    settled_by_envelopes = known.status == "certain" and known.is_whole and known.has_envelopes
    return settled_by_envelopes and not study.solver.capabilities.can_rebuild_cheaply


def _live_in(coverage: Coverage) -> dict[str, str]:
    return {name: option for variant in coverage.variants for name, option in variant.study.model.live_readings.items()}


def walk_readings(
    ruleset: RuleSet, asked: Mapping[str, str], visit: Callable[[Departures], Mapping[str, str]], most: int
) -> bool:
    """Call `visit` for each combination. It answers with the readings that its model asked for.

    Every single departure is tried, and up to `most` larger combinations. Return False if some were left.
    """
    level = list(_one_more(ruleset, frozenset(), asked))
    while level:
        found = [larger for departures in level for larger in _one_more(ruleset, departures, visit(departures))]
        level = list(dict.fromkeys(found))
        if len(level) > most:
            for departures in level[:most]:
                visit(departures)
            return False
        most -= len(level)
    return True


def _one_more(ruleset: RuleSet, departures: Departures, asked: Mapping[str, str]) -> Iterator[Departures]:
    """Yield each combination that departs in one more of the readings that were asked for."""
    taken = dict(departures)
    for name, own in asked.items():
        if name not in taken:
            yield from (departures | {(name, option)} for option in ruleset.readings[name].options if option != own)
