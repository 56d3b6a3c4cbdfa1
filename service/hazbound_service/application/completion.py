"""Recording how a check ended: the record, its documents, the audit entry and the webhooks, in one transaction."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import bindparam

from hazbound.errors import CaseError, Fault
from hazbound.text import LANGUAGES, say
from hazbound_service.application.webhooks import announce
from hazbound_service.store import documents
from hazbound_service.store.log import Change, canonical, sha256
from hazbound_service.store.tables import assessments
from hazbound_service.workers.assessments import AssessmentOutput

_SERVICE = "hazbound"
_COMPLETE = assessments.update().where(assessments.c.id == bindparam("identifier"))


def complete(change: Change, identifier: str, output: AssessmentOutput) -> None:
    verdict = output.verdicts["en"]
    found = {"ruleset_version": output.ruleset_version, "verdict": verdict["status"], "outcome": verdict["nominal"]}
    saved = documents.save(change.connection, identifier, output.results)
    summary = _close(change, identifier, "submitted", output.verdicts, **found)
    facts = {"hazbound": output.hazbound_version, "summary_digest": summary, "documents": saved}
    change.record(_SERVICE, "assessment.completed", identifier, **found, **facts)
    announce(change, "assessment.completed", identifier)


def fail(change: Change, identifier: str, reason: str, faults: Iterable[Fault] = ()) -> None:
    errors = CaseError(faults)
    failures = {lang: {"reason": say(reason, lang), "errors": errors.to_list(lang)} for lang in LANGUAGES}
    summary = _close(change, identifier, "failed", failures)
    change.record(_SERVICE, "assessment.failed", identifier, **failures["en"], summary_digest=summary)
    announce(change, "assessment.failed", identifier)


def _close(change: Change, identifier: str, status: str, by_language: dict[str, Any], **found: str) -> str:
    summary = canonical(by_language)
    values = {"identifier": identifier, "status": status, "completed_at": change.at, "summary": summary}
    change.connection.execute(_COMPLETE, values | found)
    return sha256(summary.encode())
