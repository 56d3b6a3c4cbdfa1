"""This module is the permit workflow, from a submission to its decision."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection

from hazbound.errors import CaseError, Fault
from hazbound.text import _
from hazbound_service.application import comparison, listing, records, review
from hazbound_service.application.arguments import choice_faults, refuse, text_faults
from hazbound_service.application.completion import complete
from hazbound_service.application.principal import Principal
from hazbound_service.application.submission import Submission, enqueue
from hazbound_service.formats.assessments import AssessmentJson, AssessmentPageJson, ComparisonJson
from hazbound_service.formats.audit import AuditEntryJson
from hazbound_service.settings import Settings
from hazbound_service.store import documents
from hazbound_service.store.database import Database, insert_if_absent
from hazbound_service.store.log import changing, entry_of, rows_about
from hazbound_service.store.packing import CASE, report_name, result_name
from hazbound_service.store.tables import certificates
from hazbound_service.workers.assessments import AssessmentOutput, assess, issue, validate
from hazbound_service.workers.pool import Pool, TooSlow
from hazbound_service.workers.worker import WorkFailed

_LONGEST_REFERENCE = 100
_LONGEST_IDEMPOTENCY_KEY = 255


class Assessments:
    """These are the operations on assessments. Each checks the caller's role and organisation itself."""

    def __init__(self, settings: Settings, database: Database, pool: Pool, wake: Callable[[], None]) -> None:
        self._settings = settings
        self._database = database
        self._pool = pool
        self._wake = wake

    def submit(
        self,
        who: Principal,
        case: Any,
        *,
        lang: str = "en",
        reference: str | None = None,
        revises: str | None = None,
        idempotency_key: str | None = None,
        queue: bool = False,
    ) -> tuple[AssessmentJson, bool]:
        """Store a case, and return its record and whether it is new. Without `queue`, a quick case is checked now."""
        who.require("engineer")
        refuse(
            text_faults("reference", reference, _LONGEST_REFERENCE),
            text_faults("revises", revises, _LONGEST_REFERENCE),
            text_faults("Idempotency-Key", idempotency_key, _LONGEST_IDEMPOTENCY_KEY),
        )
        submission = Submission(who, case, lang, reference and reference.strip(), revises, idempotency_key)
        with self._database.read() as connection:
            if earlier := submission.stored_earlier(connection):
                return records.whole(connection, records.find(connection, who.organisation, earlier)), False
        output = None if queue else self._try_at_once(case)
        digest = output.case_digest if output else self._pool.run(validate, case)
        with changing(self._database, who.organisation) as change:
            # Look again under the lock, because a repeat of this request may have been stored meanwhile.
            earlier = submission.stored_earlier(change.connection)
            identifier = earlier or submission.store(change, digest)
            if output and not earlier:
                complete(change, identifier, output)
            elif not earlier:
                enqueue(change, identifier, self._settings.queue_limit)
            record = records.whole(change.connection, records.find(change.connection, who.organisation, identifier))
        if change.leaves_work:
            self._wake()
        return record, not earlier

    def get(self, who: Principal, identifier: str, lang: str | None = None) -> AssessmentJson:
        with self._database.read() as connection:
            return records.whole(connection, records.find(connection, who.organisation, identifier), lang)

    def list(self, who: Principal, /, *, lang: str = "en", **filters: object) -> AssessmentPageJson:
        with self._database.read() as connection:
            return listing.page(connection, who.organisation, lang, filters)

    def report(self, who: Principal, identifier: str, lang: str | None = None) -> bytes:
        """Return the signed report. It is issued when it is first needed, and never changes after that."""
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
            records.require_result(row)
            lang = lang or row.language
            name = report_name(lang)
            if stored := documents.load(connection, row.id, name):
                return stored
            case = documents.load(connection, row.id, CASE)
            result = documents.load(connection, row.id, result_name(lang))
        assert case is not None
        assert result is not None
        issued = self._pool.run(issue, self._settings.data.absolute(), case, result, _report_facts(row), heavy=True)
        with changing(self._database, who.organisation) as change:
            if stored := documents.load(change.connection, row.id, name):
                return stored
            saved = documents.save(change.connection, row.id, [issued.report])
            signer = {"fingerprint": issued.fingerprint, "pem": issued.certificate, "first_used_at": change.at}
            insert_if_absent(change.connection, certificates, **signer)
            change.record(who.name, "report.issued", row.id, documents=saved, certificate=issued.fingerprint)
        return issued.report.stored

    def decide(self, who: Principal, identifier: str, decision: str, reason: str | None = None) -> AssessmentJson:
        """Approve, reject or return an assessment, and return its record."""
        who.require("reviewer")
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
        reason = (reason.strip() or None) if isinstance(reason, str) else reason
        refuse(
            choice_faults("decision", decision, records.DECISIONS),
            text_faults("reason", reason, review.LONGEST_REASON, lines=True),
        )
        review.require_decidable(row, who, decision, reason or "")
        # The report is issued first, so that the log shows which signed report the decision was made on.
        self.report(who, identifier)
        with changing(self._database, who.organisation) as change:
            row = records.find(change.connection, who.organisation, identifier)
            review.require_decidable(row, who, decision, reason or "")
            review.record_decision(change, identifier, who, decision, reason or "")
            record = records.whole(change.connection, records.find(change.connection, who.organisation, identifier))
        self._wake()
        return record

    def compare(
        self, who: Principal, identifier: str, other_id: str | None = None, lang: str | None = None
    ) -> ComparisonJson:
        """Return what changed from the other assessment to this one. By default, the other is the one it revises."""
        with self._database.read() as connection:
            after = records.find(connection, who.organisation, identifier)
            other_id = other_id or after.revises
            if not other_id:
                raise CaseError([Fault("with", _("This is a first revision. Name the assessment to compare it with."))])
            before = records.find(connection, who.organisation, other_id)
            records.require_result(before)
            records.require_result(after)
            lang = lang or after.language
            return comparison.compare(_compared(connection, before, lang), _compared(connection, after, lang))

    def history(self, who: Principal, identifier: str) -> Sequence[AuditEntryJson]:
        """Return the assessment's entries in the audit log, with the oldest first."""
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
            return [entry_of(entry) for entry in rows_about(connection, row.id)]

    def _try_at_once(self, case: Any) -> AssessmentOutput | None:
        # A crash is left to the queue, which tries again and records the reason.
        with suppress(TooSlow, WorkFailed):
            return self._pool.run_if_quick(assess, case)
        return None


def _compared(connection: Connection, row: records.RecordRow, lang: str) -> comparison.ComparedAssessment:
    case = documents.load_json(connection, row.id, CASE)
    result = documents.load_json(connection, row.id, result_name(lang))
    return comparison.ComparedAssessment(records.brief(row, lang), case, result)


def _report_facts(row: records.RecordRow) -> Sequence[tuple[str, str]]:
    """Return the labels and values that name the assessment on the first page of its report."""
    to_the_minute = row.submitted_at[: len("2026-01-31T12:00")].replace("T", " ")
    facts = {
        _("Assessment"): row.id,
        _("Permit reference"): row.reference,
        _("Revision"): str(row.revision),
        _("Revises assessment"): row.revises,
        _("Submitted by"): f"{row.submitted_by}, {to_the_minute} UTC",
    }
    return [(label, value) for label, value in facts.items() if value]
