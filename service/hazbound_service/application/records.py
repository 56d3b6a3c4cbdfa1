"""This module finds an assessment, and makes its record as JSON."""

import json
import re
from dataclasses import dataclass
from typing import cast

from sqlalchemy import Connection, bindparam, select

from hazbound.text import _
from hazbound_service.formats.assessments import (
    AssessmentJson,
    BriefAssessmentJson,
    Decision,
    DecisionJson,
    ProgressJson,
)
from hazbound_service.problems import Problem
from hazbound_service.store import documents
from hazbound_service.store.packing import CASE, result_name
from hazbound_service.store.rows import AssessmentRow
from hazbound_service.store.tables import assessments, decisions, jobs

UNFINISHED = ("queued", "running")
DECISIONS = ("approved", "rejected", "returned")
STATUSES = (*UNFINISHED, "failed", "submitted", *DECISIONS)

_successors = assessments.alias("successors")
RECORDS = (
    select(
        assessments,
        _successors.c.id.label("revised_by"),
        *decisions.c["decision", "decided_by", "decided_at", "reason"],
        *jobs.c["attempts", "progress"],
    )
    .outerjoin(_successors, _successors.c.revises == assessments.c.id)
    .outerjoin(decisions, decisions.c.assessment == assessments.c.id)
    .outerjoin(jobs, jobs.c.assessment == assessments.c.id)
)
_BY_ID = RECORDS.where(assessments.c.id == bindparam("id"))


@dataclass(slots=True)
class RecordRow(AssessmentRow):
    """This is a row of `RECORDS`: an assessment with its next revision, its decision and its job, if it has them."""

    revised_by: str | None
    decision: Decision | None
    decided_by: str | None
    decided_at: str | None
    reason: str | None
    attempts: int | None
    progress: str | None


def find(connection: Connection, organisation: str, identifier: str) -> RecordRow:
    """Return the assessment's row. Another organisation's record looks exactly like one that does not exist."""
    row = connection.execute(_BY_ID, {"id": identifier}).first() if _is_assessment_id(identifier) else None
    if row is None or row.organisation != organisation:
        raise Problem(404, _("There is no assessment with this id."))
    return RecordRow(**row._asdict())


def _is_assessment_id(text: str) -> bool:
    return re.fullmatch("[0-9a-f-]{36}", text) is not None


def require_result(row: RecordRow) -> None:
    if row.status in UNFINISHED:
        raise Problem(409, _("The assessment has not been checked yet."), headers={"Retry-After": "2"})
    if row.status == "failed":
        raise Problem(409, _("The assessment failed, and has no result."))


def brief(row: RecordRow, lang: str | None = None) -> BriefAssessmentJson:
    """Return the record without its case and result. Without `lang`, it is in the language of the submission."""
    lang = lang or row.language
    summary = json.loads(row.summary)[lang] if row.summary else None
    return {
        "id": row.id,
        "reference": row.reference,
        "name": row.name,
        "status": row.status,
        "ruleset": {"id": row.ruleset, "version": row.ruleset_version},
        "language": row.language,
        "digest": row.digest,
        "submitted_by": row.submitted_by,
        "submitted_at": row.submitted_at,
        "completed_at": row.completed_at,
        "revision": row.revision,
        "revises": row.revises,
        "revised_by": row.revised_by,
        "verdict": summary if row.verdict else None,
        "decision": _decision(row),
        "progress": _progress(row, lang) if row.status in UNFINISHED else None,
        "failure": summary if row.status == "failed" else None,
    }


def whole(connection: Connection, row: RecordRow, lang: str | None = None) -> AssessmentJson:
    """Return the record with its case, and with its result if it has one."""
    record = cast(AssessmentJson, brief(row, lang))
    record["case"] = documents.load_json(connection, row.id, CASE)
    if row.verdict:
        record["result"] = documents.load_json(connection, row.id, result_name(lang or row.language))
    return record


def _decision(row: RecordRow) -> DecisionJson | None:
    if not row.decision:
        return None
    # The table of decisions has no nulls. These columns are null only where the join found no decision.
    return {
        "decision": row.decision,
        "by": row.decided_by or "",
        "at": row.decided_at or "",
        "reason": row.reason or "",
    }


def _progress(row: RecordRow, lang: str) -> ProgressJson:
    attempt = row.attempts or 0
    if not row.progress:
        return {"stage": None, "done": 0.0, "attempt": attempt}
    stored = json.loads(row.progress)
    return {"stage": stored["stage"].get(lang), "done": stored["done"], "attempt": attempt}
