"""Storing a new assessment, once however often it is sent."""

import json
import time
import uuid
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from hazbound.errors import CaseError, Fault
from hazbound.text import _
from hazbound_service.application import records
from hazbound_service.application.principal import Principal
from hazbound_service.logs import request_id
from hazbound_service.problems import Problem
from hazbound_service.store import documents
from hazbound_service.store.log import Change, sha256
from hazbound_service.store.packing import CASE, StoredDocument
from hazbound_service.store.tables import assessments, jobs
from hazbound_service.workers.tasks import as_json

_EARLIER = select(assessments.c.id, assessments.c.request_digest).where(
    *(assessments.c[name] == bindparam(name) for name in ("organisation", "submitted_by", "idempotency_key"))
)


@dataclass(frozen=True)
class Submission:
    who: Principal
    case: Any
    lang: str
    reference: str | None
    revises: str | None
    idempotency_key: str | None

    @cached_property
    def request_digest(self) -> str:
        # The case has not been validated yet, so it may hold what JSON cannot.
        return sha256(json.dumps([self.case, self.reference, self.revises], sort_keys=True, default=str).encode())

    def stored_earlier(self, connection: Connection) -> str | None:
        """The id of the assessment that this same request made."""
        if self.idempotency_key is None:
            return None
        row = connection.execute(_EARLIER, self._sender).first()
        if row and row.request_digest != self.request_digest:
            raise CaseError([Fault("Idempotency-Key", _("This key was already used for a different submission."))])
        return row.id if row else None

    def _revision(self, connection: Connection) -> int:
        if self.revises is None:
            return 1
        try:
            earlier = records.find(connection, self.who.organisation, self.revises)
        except Problem as problem:
            raise CaseError([Fault("revises", problem.detail)]) from None
        if earlier.revised_by:
            raise Problem(409, _("A later revision exists already: {id}.", id=earlier.revised_by))
        return int(earlier.revision) + 1

    def store(self, change: Change, digest: str) -> str:
        identifier, name, reference = str(uuid.uuid4()), self.case.get("name"), self.reference
        revision = self._revision(change.connection)
        if reference is None and self.revises:
            reference = records.find(change.connection, self.who.organisation, self.revises).reference
        facts = {
            "ruleset": self.case["ruleset"],
            "name": name,
            "reference": reference,
            "revision": revision,
            "revises": self.revises,
            "language": self.lang,
            "digest": digest,
        }
        bookkeeping = {
            "id": identifier,
            "number": change.sequence + 1,
            "status": "queued",
            "submitted_at": change.at,
            "request_digest": self.request_digest,
            # Cut to what an entry of a PostgreSQL index can hold.
            "search": f"{reference or ''}\n{name or ''}".casefold()[:450],
        }
        change.connection.execute(assessments.insert(), facts | bookkeeping | self._sender)
        saved = documents.save(change.connection, identifier, [StoredDocument.of(CASE, as_json(self.case))])
        change.record(self.who.name, "assessment.submitted", identifier, **facts, documents=saved)
        return identifier

    @property
    def _sender(self) -> dict[str, Any]:
        who = self.who
        return {"organisation": who.organisation, "submitted_by": who.name, "idempotency_key": self.idempotency_key}


def enqueue(change: Change, identifier: str, limit: int) -> None:
    waiting = select(func.count()).select_from(jobs).where(jobs.c.organisation == change.organisation)
    if change.connection.execute(waiting).scalar_one() >= limit:
        detail = _("{limit} assessments of this organisation are waiting already. Try again later.", limit=limit)
        raise Problem(429, detail, headers={"Retry-After": "30"})
    job = {"assessment": identifier, "organisation": change.organisation, "request_id": request_id.get()}
    change.connection.execute(jobs.insert(), job | {"attempts": 0, "due": time.time()})
    change.leaves_work = True
