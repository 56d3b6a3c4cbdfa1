"""Finding an assessment, and showing it as JSON."""

import json
import re
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select

from hazbound.text import _
from hazbound_service.problems import Problem
from hazbound_service.store import documents
from hazbound_service.store.packing import CASE, result_name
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


def find(connection: Connection, organisation: str, identifier: str) -> Row[Any]:
    """Another organisation's record looks exactly like one that does not exist."""
    row = connection.execute(_BY_ID, {"id": identifier}).first() if is_id(identifier) else None
    if row is None or row.organisation != organisation:
        raise Problem(404, _("There is no assessment with this id."))
    return row


def is_id(text: str) -> bool:
    return re.fullmatch("[0-9a-f-]{36}", text) is not None


def require_result(row: Row[Any]) -> None:
    if row.status in UNFINISHED:
        raise Problem(409, _("The assessment has not been checked yet."), headers={"Retry-After": "2"})
    if row.status == "failed":
        raise Problem(409, _("The assessment failed, and has no result."))


def brief(row: Row[Any], lang: str | None = None) -> dict[str, Any]:
    lang = lang or row.language
    summary = json.loads(row.summary)[lang] if row.summary else None
    decision = {"decision": row.decision, "by": row.decided_by, "at": row.decided_at, "reason": row.reason}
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
        "decision": decision if row.decision else None,
        "progress": _progress(row, lang) if row.status in UNFINISHED else None,
        "failure": summary if row.status == "failed" else None,
    }


def whole(connection: Connection, row: Row[Any], lang: str | None = None) -> dict[str, Any]:
    names = {"case": CASE} | ({"result": result_name(lang or row.language)} if row.verdict else {})
    stored = {part: json.loads(documents.load(connection, row.id, name) or b"null") for part, name in names.items()}
    return brief(row, lang) | stored


def _progress(row: Row[Any], lang: str) -> dict[str, Any]:
    told: dict[str, Any] = json.loads(row.progress) if row.progress else {"stage": {}, "done": 0.0}
    return {"stage": told["stage"].get(lang), "done": told["done"], "attempt": row.attempts or 0}
