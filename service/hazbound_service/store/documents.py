"""This module saves and loads an assessment's case, results and reports."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, select

from hazbound_service.store.packing import StoredDocument, unpacked
from hazbound_service.store.tables import documents

_LOAD = select(documents.c.content).where(
    documents.c.assessment == bindparam("assessment"), documents.c.name == bindparam("name")
)


def save(connection: Connection, assessment: str, new: Sequence[StoredDocument]) -> dict[str, str]:
    """Store the documents, and return their digests by name for the audit log."""
    rows = [{"assessment": assessment, "name": document.name, "content": document.stored} for document in new]
    connection.execute(documents.insert(), rows)
    return {document.name: document.digest for document in new}


def load(connection: Connection, assessment: str, name: str) -> bytes | None:
    """Return the unpacked bytes of a document, or None if there is no such document."""
    stored = connection.scalar(_LOAD, {"assessment": assessment, "name": name})
    return None if stored is None else unpacked(name, stored)


def load_json(connection: Connection, assessment: str, name: str) -> Any:
    """Return a case or a result, or None if there is no such document."""
    return json.loads(load(connection, assessment, name) or b"null")
