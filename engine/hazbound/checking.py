"""From a case to its result."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from hazbound.advice import advise
from hazbound.blocks import Section, as_json
from hazbound.case import Case
from hazbound.likelihood import likelihood_of
from hazbound.progress import report_progress
from hazbound.results.indicators import figures_of
from hazbound.results.inputs import assumptions_of, input_warnings, inputs_of
from hazbound.results.readings import Readings
from hazbound.results.result import Result
from hazbound.results.trace import trace_of
from hazbound.results.verdict import verdict_of, verdict_warnings
from hazbound.results.witnesses import witnesses_of
from hazbound.study import Study
from hazbound.text import _
from hazbound.version import VERSION


def check(case: Mapping[str, Any], *, advice: bool = True) -> Result:
    """Check a case against the rule set that it names. Raises `CaseError`, which lists every faulty field."""
    return Result(content_of(Study(Case(case)), advice=advice))


def content_of(study: Study, *, advice: bool) -> dict[str, Any]:
    """The JSON result, with its texts not yet put into a language."""
    content = findings_of(study)
    report_progress(_("Preparing the result"), 0.8)
    content["trace"], left_out = trace_of(study)
    if left_out:
        content["warnings"].append(_("For length, the steps of {count} further items are not shown.", count=left_out))
    _add_sections(content, (make(study) for make in study.model.sections))
    content["advice"], sections = advise(study, unasked=advice)
    _add_sections(content, sections)
    if weighed := likelihood_of(study):
        content["likelihood"], sections = weighed
        _add_sections(content, sections)
    return content


def findings_of(study: Study) -> dict[str, Any]:
    """All but the trace and the sections."""
    case, criteria = study.case, study.criteria
    report_progress(_("Bounding the indicators"), 0)
    study.bound_all()
    report_progress(_("Deciding the verdict"), 0.5)
    # The verdict comes first: an absent input is the likelier cause of any refusal.
    study.verdict  # noqa: B018
    witnesses = witnesses_of(study)
    indicators, criteria_entries = figures_of(study, witnesses)
    disputed = Readings(study)
    readings = disputed.entries()
    decisive = next((criteria_entries.get(name) for name, c in criteria.declared.items() if c.decisive), None)
    warnings = [
        *verdict_warnings(study),
        *disputed.warnings(),
        *study.model.warnings,
        *input_warnings(study),
        *_loose(indicators),
    ]
    return {
        "ruleset": case.ruleset.summary(),
        "name": case.typed.get("name"),
        "project": dict(case.typed.get("project", {})),
        "verdict": verdict_of(study, readings, decisive),
        "indicators": indicators,
        "criteria": criteria_entries,
        "witnesses": witnesses,
        "inputs": inputs_of(study),
        "assumptions": assumptions_of(study),
        "warnings": list(dict.fromkeys(warnings)),
        "readings": readings,
        "readings_together": disputed.together(),
        "advice": [],
        "trace": [],
        "sections": [],
        "details": {},
        "digest": case.digest,
        "hazbound": VERSION,
    }


def _loose(indicators: Mapping[str, Any]) -> Iterator[str]:
    for entry in indicators.values():
        if not entry["tight"]:
            yield _(
                "The bounds of “{label}” are valid, but may be wider than its true range.",
                label=entry["label"],
            )


def _add_sections(content: dict[str, Any], sections: Iterable[Section | None]) -> None:
    for section in filter(None, sections):
        entry = as_json(section)
        if data := entry.pop("data"):
            content["details"][section.id] = data
        if section.blocks:
            content["sections"].append(entry)
