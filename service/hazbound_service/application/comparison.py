"""This module finds what differs between two assessments. Inputs are compared as understood: 0.6 MPa equals 600 kPa."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from hazbound.formats.inputs import InputJson
from hazbound.formats.result import ResultJson
from hazbound_service.formats.assessments import (
    BriefAssessmentJson,
    ComparisonJson,
    IndicatorDifferenceJson,
    InputDifferenceJson,
)

_WORDING = ("label", "subject", "symbol", "text")

_Identity: TypeAlias = tuple[str, ...]


class ComparedAssessment(NamedTuple):
    """This is one side of a comparison."""

    record: BriefAssessmentJson
    case: object
    result: ResultJson


def compare(before: ComparedAssessment, after: ComparedAssessment) -> ComparisonJson:
    return {
        "before": before.record,
        "after": after.record,
        "verdict_changed": _verdict_without_words(before.result) != _verdict_without_words(after.result),
        "inputs": list(_changed_inputs(before, after)),
        "indicators": list(_changed_indicators(before.result, after.result)),
    }


def _verdict_without_words(result: ResultJson) -> tuple[str, str, list[str]]:
    verdict = result["verdict"]
    return verdict["status"], verdict["nominal"], verdict["possible"]


def _changed_inputs(before: ComparedAssessment, after: ComparedAssessment) -> Iterator[InputDifferenceJson]:
    """Yield the inputs that differ. The path and the wording are the later assessment's, if it has the input."""
    old, new = _inputs_by_identity(before), _inputs_by_identity(after)
    for identity, (path, latest) in (old | new).items():
        was = old[identity][1] if identity in old else None
        now = latest if identity in new else None
        if _without_wording(was) != _without_wording(now):
            yield {
                "path": path,
                "subject": latest.get("subject"),
                "label": latest["label"],
                "before": was,
                "after": now,
            }


def _changed_indicators(before: ResultJson, after: ResultJson) -> Iterator[IndicatorDifferenceJson]:
    old, new = before["indicators"], after["indicators"]
    for name, latest in (old | new).items():
        was, now = old.get(name), new.get(name)
        if _without_wording(was) != _without_wording(now):
            yield {"name": name, "label": latest["label"], "before": was, "after": now}


def _inputs_by_identity(assessment: ComparedAssessment) -> dict[_Identity, tuple[str, InputJson]]:
    return {_identity(assessment.case, path): (path, entry) for path, entry in assessment.result["inputs"].items()}


def _identity(case: object, path: str) -> _Identity:
    """Return the path with items named by their ids, which stay the same when another item is added or removed.

    >>> _identity({"sources": [{"id": "T-1", "pipes": [{}]}]}, "sources.0.pipes.0.length")
    ('sources', 'id T-1', 'pipes', '0', 'length')
    """
    steps, inner = [], case
    for step in path.split("."):
        if isinstance(inner, list) and step.isdecimal() and int(step) < len(inner):
            ids = [str(item["id"]) if isinstance(item, dict) and "id" in item else None for item in inner]
            own_id = ids[int(step)]
            is_unique = own_id and ids.count(own_id) == 1
            steps.append(f"id {own_id}" if is_unique else step)
            inner = inner[int(step)]
        else:
            steps.append(step)
            inner = inner.get(step) if isinstance(inner, dict) else None
    return tuple(steps)


def _without_wording(entry: Mapping[str, object] | None) -> dict[str, object] | None:
    return None if entry is None else {name: value for name, value in entry.items() if name not in _WORDING}
