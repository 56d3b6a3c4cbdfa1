"""The permit workflow. Each method checks the caller's role and organisation itself."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Row, select

from hazbound.errors import CaseError, Fault
from hazbound.text import _
from hazbound_service.application import comparison, listing, records, review
from hazbound_service.application.arguments import choice_faults, refuse, text_faults
from hazbound_service.application.completion import complete
from hazbound_service.application.principal import Principal
from hazbound_service.application.submission import Submission, enqueue
from hazbound_service.settings import Settings
from hazbound_service.store import documents
from hazbound_service.store.database import Database, insert_if_absent
from hazbound_service.store.log import changing, entry_of
from hazbound_service.store.packing import CASE, report_name, result_name
from hazbound_service.store.tables import audit, certificates
from hazbound_service.workers.assessments import AssessmentOutput, IssuedReport, assess, issue, validate
from hazbound_service.workers.pool import Pool, TooSlow
from hazbound_service.workers.worker import WorkFailed

Record = dict[str, Any]


class Assessments:
    def __init__(self, settings: Settings, database: Database, pool: Pool, wake: Callable[[], None]) -> None:
        self._settings, self._database, self._pool, self._wake = settings, database, pool, wake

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
    ) -> tuple[Record, bool]:
        """The record, and whether it is new. A quick case is checked at once, unless `queue` says otherwise."""
        who.require("engineer")
        refuse(
            text_faults("reference", reference, 100),
            text_faults("revises", revises, 100),
            text_faults("Idempotency-Key", idempotency_key, 255),
        )
        submission = Submission(who, case, lang, reference and reference.strip(), revises, idempotency_key)
        with self._database.read() as connection:
            if earlier := submission.stored_earlier(connection):
                return records.whole(connection, records.find(connection, who.organisation, earlier)), False
        output = None if queue else self._try_at_once(case)
        digest = output.case_digest if output else self._pool.run(validate, case)
        with changing(self._database, who.organisation) as change:
            # Asked again under the lock, since a repeat of this request may have overtaken it.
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

    def get(self, who: Principal, identifier: str, lang: str | None = None) -> Record:
        with self._database.read() as connection:
            return records.whole(connection, records.find(connection, who.organisation, identifier), lang)

    def list(self, who: Principal, /, *, lang: str = "en", **filters: Any) -> dict[str, Any]:
        with self._database.read() as connection:
            return listing.page(connection, who.organisation, lang, filters)

    def report(self, who: Principal, identifier: str, lang: str | None = None) -> bytes:
        """Issued when it is first needed, and the same bytes ever after."""
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
            records.require_result(row)
            name = report_name(lang or row.language)
            if stored := documents.load(connection, row.id, name):
                return stored
            sources = [documents.load(connection, row.id, part) for part in (CASE, result_name(lang or row.language))]
        issued: IssuedReport = self._pool.run(issue, self._settings.data.absolute(), *sources, _facts(row), heavy=True)
        with changing(self._database, who.organisation) as change:
            if stored := documents.load(change.connection, row.id, name):
                return stored
            saved = documents.save(change.connection, row.id, [issued.report])
            signer = {"fingerprint": issued.fingerprint, "pem": issued.certificate, "first_used_at": change.at}
            insert_if_absent(change.connection, certificates, **signer)
            change.record(who.name, "report.issued", row.id, documents=saved, certificate=issued.fingerprint)
        return issued.report.stored

    def decide(self, who: Principal, identifier: str, decision: str, reason: str | None = None) -> Record:
        who.require("reviewer")
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
        reason = (reason.strip() or None) if isinstance(reason, str) else reason
        refuse(
            choice_faults("decision", decision, records.DECISIONS),
            text_faults("reason", reason, review.LONGEST_REASON, lines=True),
        )
        review.require_decidable(row, who, decision, reason or "")
        # So that the log shows which signed report the decision was made on.
        self.report(who, identifier)
        with changing(self._database, who.organisation) as change:
            row = records.find(change.connection, who.organisation, identifier)
            review.require_decidable(row, who, decision, reason or "")
            review.record_decision(change, identifier, who, decision, reason or "")
            record = records.whole(change.connection, records.find(change.connection, who.organisation, identifier))
        self._wake()
        return record

    def compare(self, who: Principal, identifier: str, other_id: str | None = None, lang: str | None = None) -> Record:
        """From the other assessment, by default the one that this revises, to this one."""
        with self._database.read() as connection:
            after = records.find(connection, who.organisation, identifier)
            if not (other_id := other_id or after.revises):
                raise CaseError([Fault("with", _("This is a first revision. Name the assessment to compare it with."))])
            rows = [records.find(connection, who.organisation, other_id), after]
            for row in rows:
                records.require_result(row)
            return comparison.compare(*(records.whole(connection, row, lang or after.language) for row in rows))

    def history(self, who: Principal, identifier: str) -> Sequence[dict[str, Any]]:
        with self._database.read() as connection:
            row = records.find(connection, who.organisation, identifier)
            entries = connection.execute(select(audit).where(audit.c.subject == row.id).order_by(audit.c.sequence))
            return [entry_of(entry) for entry in entries]

    def _try_at_once(self, case: Any) -> AssessmentOutput | None:
        # A crash is left to the queue, which tries again and records the reason.
        with suppress(TooSlow, WorkFailed):
            output: AssessmentOutput = self._pool.run_if_quick(assess, case)
            return output
        return None


def _facts(row: Row[Any]) -> Sequence[tuple[str, str]]:
    facts = {
        _("Assessment"): row.id,
        _("Permit reference"): row.reference,
        _("Revision"): str(row.revision),
        _("Revises assessment"): row.revises,
        _("Submitted by"): f"{row.submitted_by}, {row.submitted_at[:16].replace('T', ' ')} UTC",
    }
    return [(label, value) for label, value in facts.items() if value]
