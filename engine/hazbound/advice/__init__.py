"""What to do about a verdict. Every figure in the advice is proved as it is printed, and none changes the verdict."""

from typing import Any

from hazbound.advice.limit import DesignSearch
from hazbound.advice.margin import margin_of
from hazbound.advice.settling import causes_of, settle
from hazbound.advice.surroundings import map_around
from hazbound.blocks import Section
from hazbound.errors import CaseError, Fault
from hazbound.study import Study
from hazbound.text import _
from hazbound.varying import faults_under

_TRIALS, _TRIALS_OF_A_SITE, _MAP, _MAP_OF_A_SITE, _DESIGN_LIMIT = 2.0, 0.5, 0.1, 4.0, 8.0
"""Work, as multiples of the verdict's own budget. An ordinary case needs a small part of it."""


def advise(study: Study, *, unasked: bool = True) -> tuple[list[dict[str, Any]], list[Section]]:
    """The items of advice, and the sections that go with them. Without `unasked`, only the case's design limit.

    Raises `CaseError` only for a faulty `design_limit`.
    """
    if not study.is_assessed:
        if "design_limit" in study.case.typed:
            raise CaseError([Fault("design_limit", study.case.ruleset.outcomes[study.verdict.nominal].meaning)])
        return [], []
    limits = []
    if (request := study.case.typed.get("design_limit")) is not None:
        try:
            limits = DesignSearch(study, request).items(int(_DESIGN_LIMIT * study.work))
        except CaseError as error:
            raise CaseError(faults_under("design_limit", error)) from None
    if not (unasked and study.case.typed.get("advice", True) and study.factors) or study.doubt.questions:
        return limits, []
    try:
        items, sections = _unasked(study)
    except (ArithmeticError, ValueError):
        # Advice builds the rules' model over ranges that nobody stated, and a failure there must not cost the verdict.
        items, sections = [{"kind": "omitted", "text": _("No advice: the rules fail outside the stated ranges.")}], []
    return [*items, *limits], sections


def _unasked(study: Study) -> tuple[list[dict[str, Any]], list[Section]]:
    shares = (_TRIALS, _MAP) if study.model.solver is None else (_TRIALS_OF_A_SITE, _MAP_OF_A_SITE)
    work, work_of_map = (int(share * study.work) for share in shares)
    if study.verdict.status == "certain":
        return [margin_of(study, work)], []
    causes = causes_of(study, work)
    section = map_around(study, causes, work_of_map) if study.verdict.status == "questionable" else None
    return list(settle(study, causes, work)), [section] if section else []
