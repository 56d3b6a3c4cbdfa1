"""The audit log is one hash chain for each organisation. An entry is written in the transaction that it records."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime

from sqlalchemy import Connection, bindparam, select

from hazbound_service.formats.audit import AuditEntryJson
from hazbound_service.store.database import Database, insert_if_absent
from hazbound_service.store.rows import AuditRow
from hazbound_service.store.tables import audit, organisations

GENESIS = "0" * 64
"""The first entry of a log has this in place of the previous entry's hash."""

_LOCK = select(organisations).where(organisations.c.id == bindparam("organisation")).with_for_update(key_share=True)
_ADVANCE = organisations.update().where(organisations.c.id == bindparam("organisation"))


def timestamp(moment: datetime | None = None) -> str:
    """Return the moment, or else the present, as ISO 8601 in UTC. Such texts sort in the order of time."""
    in_utc = (moment or datetime.now(UTC)).astimezone(UTC)
    return in_utc.isoformat(timespec="microseconds").replace("+00:00", "Z")


def canonical(value: object) -> str:
    """Return JSON with sorted keys and no spaces, so that equal values have equal hashes."""
    return json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":"))


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def hash_of(entry: Mapping[str, object]) -> str:
    """Return the hash that an entry should have. It covers every member except `hash` itself."""
    return sha256(canonical({name: value for name, value in entry.items() if name != "hash"}).encode())


def entry_of(row: AuditRow) -> AuditEntryJson:
    return {
        "organisation": row.organisation,
        "sequence": row.sequence,
        "at": row.at,
        "actor": row.actor,
        "action": row.action,
        "subject": row.subject,
        "data": json.loads(row.data),
        "previous": row.previous,
        "hash": row.hash,
    }


def rows_about(connection: Connection, subject: str) -> list[AuditRow]:
    """Return the entries about one assessment, key or webhook, with the oldest first."""
    rows = connection.execute(select(audit).where(audit.c.subject == subject).order_by(audit.c.sequence))
    return [AuditRow(**row._asdict()) for row in rows]


class Change:
    """A change is a transaction that holds its organisation's lock. So an organisation's changes never overlap."""

    def __init__(self, connection: Connection, organisation: str) -> None:
        self.connection = connection
        self.organisation = organisation
        row = connection.execute(_LOCK, {"organisation": organisation}).first()
        if row is None:
            insert_if_absent(connection, organisations, id=organisation, audit_length=0, audit_head=GENESIS)
            row = connection.execute(_LOCK, {"organisation": organisation}).one()
        self.sequence: int = row.audit_length
        self._head: str = row.audit_head
        self.at = timestamp()
        self.leaves_work = False
        """This is true if the change adds a job or a delivery. The background threads should then be woken."""

    def record(self, actor: str, action: str, subject: str, **data: object) -> None:
        """Add an entry to the organisation's audit log."""
        self.sequence += 1
        entry = {
            "organisation": self.organisation,
            "sequence": self.sequence,
            "at": self.at,
            "actor": actor,
            "action": action,
            "subject": subject,
            "data": data,
            "previous": self._head,
        }
        self._head = hash_of(entry)
        self.connection.execute(audit.insert(), entry | {"data": canonical(data), "hash": self._head})
        head = {"organisation": self.organisation, "audit_length": self.sequence, "audit_head": self._head}
        self.connection.execute(_ADVANCE, head)


@contextmanager
def changing(database: Database, organisation: str) -> Iterator[Change]:
    with database.write() as connection:
        yield Change(connection, organisation)
