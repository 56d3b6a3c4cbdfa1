"""This package checks many cases at once. Those that differ only in their quantities share one model."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping

from hazbound.bulk.family import Family, shape_of
from hazbound.bulk.member import AloneError, PendingError, SolvedCase
from hazbound.case import Case
from hazbound.checking import findings_of
from hazbound.errors import CaseError
from hazbound.results.result import Result
from hazbound.study import Study

_SMALLEST_FAMILY = 3
_MOST_ROUNDS = 12
"""Each round solves one more variant of every case."""
_QUANTITY = re.compile(r"\s*[-+−(]?\s*[\d.]")


def check_many(documents: Iterable[object]) -> list[Result | CaseError]:
    """Return a result or a refusal for each document, in order. Results have no trace, sections or advice."""
    answers: dict[int, Result | CaseError] = {}
    cases: dict[int, Case] = {}
    for index, document in enumerate(documents):
        try:
            cases[index] = Case(document)
        except CaseError as error:
            answers[index] = error
    for alike in _by_shape(cases):
        studies = _covered(dict(_members(alike)))
        for index, case in alike.items():
            answers[index] = _if_tight(studies.get(index)) or _alone(case)
    return [answers[index] for index in range(len(answers))]


def likeness(document: object) -> str:
    """Return a quick guess at a case's shape. Sort a long list by it before cutting it, so that like cases meet."""
    if isinstance(document, dict):
        if document.keys() & {"value", "min", "fuzzy"}:
            return ""
        return ",".join(f"{key}:{likeness(document[key])}" for key in sorted(document.keys() - {"name", "project"}))
    if isinstance(document, list):
        return f"{len(document)}[{';'.join(map(likeness, document))}]"
    return str(document) if isinstance(document, bool | str) and not _QUANTITY.match(str(document)) else ""


def _by_shape(cases: Mapping[int, Case]) -> Iterable[dict[int, Case]]:
    alike: dict[Hashable, dict[int, Case]] = defaultdict(dict)
    for index, case in cases.items():
        alike[shape_of(case) or index][index] = case
    return alike.values()


def _families(cases: Mapping[int, Case]) -> Iterator[tuple[Family, dict[int, Case]]]:
    """Yield each family among cases of one shape, with its cases. Some cases may be in no family."""
    left = dict(cases)
    while len(left) >= _SMALLEST_FAMILY:
        first = next(iter(left))
        family = Family.of(left[first])
        admitted = {index: left.pop(index) for index in family.admitted(left)} if family else {}
        left.pop(first, None)
        if family and len(admitted) >= _SMALLEST_FAMILY:
            yield family, admitted


def _members(cases: Mapping[int, Case]) -> Iterator[tuple[int, Study]]:
    for family, admitted in _families(cases):
        solved = zip(admitted, family.solve(list(admitted.values())), strict=True)
        yield from ((index, study) for index, study in solved if study)


def _covered(members: Mapping[int, Study]) -> dict[int, Study]:
    """Return those that their families can answer. Each is asked again until it waits for no more variants."""
    covered, waiting = {}, list(members)
    for _round in range(_MOST_ROUNDS):
        pending: dict[int, PendingError] = {}
        for index in waiting:
            try:
                members[index].doubt  # noqa: B018
                members[index].reading_verdicts  # noqa: B018
                covered[index] = members[index]
            except PendingError as request:
                pending[index] = request
            except (AloneError, CaseError):
                continue
        for index, solved in _variants({index: request.variant for index, request in pending.items()}).items():
            pending[index].solved.variants[pending[index].key] = solved
        waiting = list(pending)
    return covered


def _variants(cases: Mapping[int, Case]) -> dict[int, SolvedCase | Study | CaseError]:
    solved: dict[int, SolvedCase | Study | CaseError] = {}
    for alike in _by_shape(cases):
        for family, admitted in _families(alike):
            solved |= zip(admitted, family.decide(list(admitted.values())), strict=True)
    for index in cases.keys() - solved.keys():
        try:
            solved[index] = Study(cases[index])
        except CaseError as error:
            solved[index] = error
    return solved


def _if_tight(study: Study | None) -> Result | None:
    """Return a member's result, unless a check of its own might give tighter bounds or a refusal."""
    if study is None:
        return None
    try:
        findings = findings_of(study)
    except CaseError:
        return None
    return Result(findings) if all(entry["tight"] for entry in findings["indicators"].values()) else None


def _alone(case: Case) -> Result | CaseError:
    try:
        return Result(findings_of(Study(case)))
    except CaseError as error:
        return error
