"""Advice says what to do about a verdict. Each figure is proved as it is printed, and none changes the verdict."""

from hazbound.advice import wording
from hazbound.advice.design_limit import DesignSearch
from hazbound.advice.local_map import map_around
from hazbound.advice.margin import margin_of
from hazbound.advice.required_accuracy import causes_of, required_accuracy
from hazbound.blocks import Section
from hazbound.errors import CaseError, Fault
from hazbound.formats.advice import AdviceJson
from hazbound.study import Study
from hazbound.varying import faults_under

_DESIGN_LIMIT_WORK = 8.0
"""A design limit may take this multiple of the verdict's work. An ordinary case needs a small part of it."""


def advise(study: Study, *, unasked: bool = True) -> tuple[list[AdviceJson], list[Section]]:
    """Return the items of advice, and the sections that go with them. Without `unasked`, give only a design limit.

    `CaseError` is raised only for a faulty `design_limit`.
    """
    limits = _design_limits(study)
    is_wanted = unasked and study.case.typed.get("advice", True)
    if not (is_wanted and study.is_assessed and study.factors) or study.doubt.questions:
        return limits, []
    try:
        items, sections = _unasked(study)
    except (ArithmeticError, ValueError):
        # Advice builds the rules' model over ranges that nobody stated, and a failure there must not cost the verdict.
        items, sections = [wording.omitted()], []
    return [*items, *limits], sections


def _design_limits(study: Study) -> list[AdviceJson]:
    request = study.case.typed.get("design_limit")
    if request is None:
        return []
    if not study.is_assessed:
        raise CaseError([Fault("design_limit", study.case.ruleset.outcomes[study.verdict.nominal].meaning)])
    try:
        limits = DesignSearch(study, request).run(int(_DESIGN_LIMIT_WORK * study.work))
    except CaseError as error:
        raise CaseError(faults_under("design_limit", error)) from None
    return [wording.design_limit(study, limit) for limit in limits]


def _unasked(study: Study) -> tuple[list[AdviceJson], list[Section]]:
    work = int(study.solver.limits.advice * study.work)
    if study.verdict.status == "certain":
        return [wording.margin(study, margin_of(study, work))], []
    causes = causes_of(study, work)
    sections = []
    if study.verdict.status == "questionable":
        figure = map_around(study, causes, int(study.solver.limits.advice_map * study.work))
        sections = [wording.map_section(study, figure)] if figure else []
    return wording.required_accuracy(study, required_accuracy(study, causes, work)), sections
