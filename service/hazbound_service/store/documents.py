"""An assessment's case, results and reports. JSON is stored gzipped; a digest is of the unpacked bytes."""

from collections.abc import Iterable

from sqlalchemy import Connection, bindparam, select

from hazbound_service.store.packing import StoredDocument, unpacked
from hazbound_service.store.tables import documents

_LOAD = select(documents.c.content).where(
    documents.c.assessment == bindparam("assessment"), documents.c.name == bindparam("name")
)


def save(connection: Connection, assessment: str, new: Iterable[StoredDocument]) -> dict[str, str]:
    """Gives their digests by name, for the audit log."""
    rows = list(new)
    connection.execute(
        documents.insert(), [{"assessment": assessment, "name": d.name, "content": d.stored} for d in rows]
    )
    return {document.name: document.digest for document in rows}


def load(connection: Connection, assessment: str, name: str) -> bytes | None:
    stored = connection.scalar(_LOAD, {"assessment": assessment, "name": name})
    return None if stored is None else unpacked(name, stored)
