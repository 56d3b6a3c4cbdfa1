"""This module records how a check ended. The record, documents, audit entry and webhooks share one transaction."""

from collections.abc import Iterable, Mapping

from sqlalchemy import bindparam

from hazbound.errors import CaseError, Fault
from hazbound.text import LANGUAGES, say
from hazbound_service.application.webhooks import announce
from hazbound_service.formats.assessments import AssessmentStatus, FailureJson, RecordedVerdictJson
from hazbound_service.problems import faults_json
from hazbound_service.store import documents
from hazbound_service.store.log import Change, canonical, sha256
from hazbound_service.store.tables import assessments
from hazbound_service.workers.assessments import AssessmentOutput

_SERVICE_AS_ACTOR = "hazbound"
_UPDATE = assessments.update().where(assessments.c.id == bindparam("identifier"))


def complete(change: Change, identifier: str, output: AssessmentOutput) -> None:
    """Store the results. The assessment then waits for review."""
    verdict = output.verdicts["en"]
    found = {"ruleset_version": output.ruleset_version, "verdict": verdict["status"], "outcome": verdict["nominal"]}
    saved = documents.save(change.connection, identifier, output.results)
    summary_digest = _store_summary(change, identifier, "submitted", output.verdicts, **found)
    facts = {"hazbound": output.hazbound_version, "summary_digest": summary_digest, "documents": saved}
    change.record(_SERVICE_AS_ACTOR, "assessment.completed", identifier, **found, **facts)
    announce(change, "assessment.completed", identifier)


def fail(change: Change, identifier: str, reason: str, faults: Iterable[Fault] = ()) -> None:
    """Store why the assessment will have no result."""
    distinct = CaseError(faults).faults
    failures: dict[str, FailureJson] = {
        lang: {"reason": say(reason, lang), "errors": faults_json(distinct, lang)} for lang in LANGUAGES
    }
    summary_digest = _store_summary(change, identifier, "failed", failures)
    change.record(_SERVICE_AS_ACTOR, "assessment.failed", identifier, **failures["en"], summary_digest=summary_digest)
    announce(change, "assessment.failed", identifier)


def _store_summary(
    change: Change,
    identifier: str,
    status: AssessmentStatus,
    by_language: Mapping[str, RecordedVerdictJson | FailureJson],
    **columns: str,
) -> str:
    """Update the assessment's row, and return the digest of its summary."""
    summary = canonical(by_language)
    values = {"identifier": identifier, "status": status, "completed_at": change.at, "summary": summary}
    change.connection.execute(_UPDATE, values | columns)
    return sha256(summary.encode())
