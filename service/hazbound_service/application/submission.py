"""This module stores a new assessment only once, however often it is sent."""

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

_LONGEST_SEARCH_TEXT = 450
"""An entry of a PostgreSQL index cannot hold much more."""
_EARLIER = select(assessments.c.id, assessments.c.request_digest).where(
    *(assessments.c[name] == bindparam(name) for name in ("organisation", "submitted_by", "idempotency_key"))
)


@dataclass(frozen=True)
class Submission:
    """A submission is one request to store a case."""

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
        """Return the id of the assessment that an earlier copy of this request made, if there is one."""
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
        return earlier.revision + 1

    def store(self, change: Change, digest: str) -> str:
        """Store the assessment as queued, with its case, and return its id."""
        identifier = str(uuid.uuid4())
        name = self.case.get("name")
        reference = self.reference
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
            "search": f"{reference or ''}\n{name or ''}".casefold()[:_LONGEST_SEARCH_TEXT],
        }
        change.connection.execute(assessments.insert(), facts | bookkeeping | self._sender)
        saved = documents.save(change.connection, identifier, [StoredDocument.of(CASE, as_json(self.case))])
        change.record(self.who.name, "assessment.submitted", identifier, **facts, documents=saved)
        return identifier

    @property
    def _sender(self) -> dict[str, str | None]:
        who = self.who
        return {"organisation": who.organisation, "submitted_by": who.name, "idempotency_key": self.idempotency_key}


def enqueue(change: Change, identifier: str, limit: int) -> None:
    """Add a job for the assessment, unless the organisation has `limit` jobs already."""
    waiting = select(func.count()).select_from(jobs).where(jobs.c.organisation == change.organisation)
    if change.connection.execute(waiting).scalar_one() >= limit:
        detail = _("{limit} assessments of this organisation are waiting already. Try again later.", limit=limit)
        raise Problem(429, detail, headers={"Retry-After": "30"})
    job = {"assessment": identifier, "organisation": change.organisation, "request_id": request_id.get()}
    change.connection.execute(jobs.insert(), job | {"attempts": 0, "due": time.time()})
    change.leaves_work = True
