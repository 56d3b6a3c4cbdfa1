"""This module takes a case to its result."""

from collections.abc import Iterable, Mapping
from typing import Any

from hazbound.advice import advise
from hazbound.blocks import Section, as_json, section_json
from hazbound.case import Case
from hazbound.formats.result import ResultContent
from hazbound.likelihood import likelihood_of
from hazbound.progress import report_progress
from hazbound.results.indicators import indicators_and_criteria
from hazbound.results.inputs import assumptions_of, inputs_of
from hazbound.results.readings import ReadingEffects
from hazbound.results.result import Result
from hazbound.results.trace import trace_of
from hazbound.results.verdict import verdict_of
from hazbound.results.warnings import input_warnings, loose_bound_warnings, verdict_warnings
from hazbound.results.witnesses import witnesses_of
from hazbound.study import Study
from hazbound.text import _
from hazbound.version import VERSION


def check(case: Mapping[str, Any], *, advice: bool = True) -> Result:
    """Check a case against the rule set that it names. Bad input raises `CaseError`, which lists every faulty field."""
    return Result(content_of(Study(Case(case)), advice=advice))


def content_of(study: Study, *, advice: bool) -> ResultContent:
    """Return the whole result, with its texts not yet put into a language."""
    content = findings_of(study)
    report_progress(_("Preparing the result"), 0.8)
    content["trace"], left_out = trace_of(study)
    if left_out:
        content["warnings"].append(_("For length, the steps of {count} further items are not shown.", count=left_out))
    _add_sections(content, (make(study) for make in study.model.sections))
    content["advice"], sections = advise(study, unasked=advice)
    _add_sections(content, sections)
    if likelihood := likelihood_of(study):
        entry, sections = likelihood
        content["likelihood"] = entry
        _add_sections(content, sections)
    return content


def findings_of(study: Study) -> ResultContent:
    """Return the result without its trace, sections, advice and likelihood."""
    case = study.case
    declared_criteria = study.criteria.declared
    report_progress(_("Bounding the indicators"), 0)
    study.bound_all()
    report_progress(_("Deciding the verdict"), 0.5)
    # The verdict is computed first, because its refusal names an absent input, which is the likeliest fault.
    study.verdict  # noqa: B018
    witnesses = witnesses_of(study)
    indicators, criteria = indicators_and_criteria(study, witnesses)
    reading_effects = ReadingEffects(study)
    readings = reading_effects.entries()
    decisive = next((criteria.get(name) for name, criterion in declared_criteria.items() if criterion.decisive), None)
    warnings = [
        *verdict_warnings(study),
        *reading_effects.warnings(),
        *study.model.warnings,
        *input_warnings(study),
        *loose_bound_warnings(indicators),
    ]
    return {
        "ruleset": case.ruleset.summary(),
        "name": case.typed.get("name"),
        "project": dict(case.typed.get("project", {})),
        "verdict": verdict_of(study, readings, decisive),
        "indicators": indicators,
        "criteria": criteria,
        "witnesses": witnesses,
        "inputs": inputs_of(study),
        "assumptions": assumptions_of(study),
        "warnings": list(dict.fromkeys(warnings)),
        "readings": readings,
        "readings_together": reading_effects.together(),
        "advice": [],
        "trace": [],
        "sections": [],
        "details": {},
        "digest": case.digest,
        "hazbound": VERSION,
    }


def _add_sections(content: ResultContent, sections: Iterable[Section | None]) -> None:
    for section in filter(None, sections):
        if section.data:
            content["details"][section.id] = as_json(section.data)
        if section.blocks:
            content["sections"].append(section_json(section))
