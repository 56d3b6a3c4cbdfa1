"""This module verifies that each hash chain is unbroken, and that each record is what the log says it is."""

import ssl
import zlib
from collections.abc import Iterable, Iterator, Mapping

from sqlalchemy import Connection, Table, select

from hazbound_service.formats.audit import AuditEntryJson, IntegrityJson
from hazbound_service.store.log import GENESIS, entry_of, hash_of, rows_about, sha256
from hazbound_service.store.packing import unpacked
from hazbound_service.store.rows import AssessmentRow, AuditRow, KeyRow, OrganisationRow
from hazbound_service.store.tables import assessments, audit, certificates, decisions, documents, keys, organisations

_SET_ON_SUBMISSION = ("ruleset", "name", "reference", "revision", "revises", "language", "digest")
_SET_ON_COMPLETION = ("ruleset_version", "verdict", "outcome")
_COMPARED_COLUMNS = (*_SET_ON_SUBMISSION, *_SET_ON_COMPLETION, "submitted_by", "submitted_at", "completed_at")
_STREAMED = {"yield_per": 500}


def verify(connection: Connection, anchors: Iterable[str] = ()) -> IntegrityJson:
    """Check the whole store against its logs.

    `anchors` are hashes that were noted earlier and kept elsewhere. Only they can expose a wholly rewritten log.
    """
    rows = connection.execute(select(organisations).order_by(organisations.c.id))
    logs = [OrganisationRow(**row._asdict()) for row in rows]
    faults = [fault for log in logs for fault in _chain_faults(connection, log)]
    faults += _anchor_faults(connection, anchors)
    faults += _assessment_faults(connection)
    faults += _key_faults(connection)
    faults += _certificate_faults(connection)
    return {
        "holds": not faults,
        "faults": faults,
        "logs": [{"organisation": log.id, "entries": log.audit_length, "head": log.audit_head} for log in logs],
    }


def _chain_faults(connection: Connection, log: OrganisationRow) -> Iterator[str]:
    own = select(audit).where(audit.c.organisation == log.id).order_by(audit.c.sequence)
    length, head = 0, GENESIS
    for stored in connection.execute(own, execution_options=_STREAMED):
        row = AuditRow(**stored._asdict())
        if (row.sequence, row.previous) != (length + 1, head):
            yield f"log {log.id}: entry {row.sequence} does not follow entry {length}"
        if _intact(row) is None:
            yield f"log {log.id}: entry {row.sequence} was altered"
        length, head = row.sequence, row.hash
    if (length, head) != (log.audit_length, log.audit_head):
        yield f"log {log.id}: it ends at entry {length}, which is not the recorded end, entry {log.audit_length}"


def _anchor_faults(connection: Connection, anchors: Iterable[str]) -> Iterator[str]:
    for anchor in anchors:
        if connection.execute(select(audit.c.sequence).where(audit.c.hash == anchor.strip().lower())).first() is None:
            yield f"no entry has the hash {anchor}"


def _intact(row: AuditRow) -> AuditEntryJson | None:
    """Return the entry, or None if it does not match its own hash."""
    try:
        entry = entry_of(row)
        return entry if hash_of(entry) == row.hash else None
    except (ValueError, TypeError):
        return None


def _intact_entries(connection: Connection, record: AssessmentRow | KeyRow) -> list[AuditEntryJson]:
    rows = rows_about(connection, record.id)
    return [entry for row in rows if row.organisation == record.organisation and (entry := _intact(row))]


def _removed(connection: Connection, table: Table, created_by_action: str) -> Iterator[str]:
    removed = select(audit.c.subject).where(audit.c.action == created_by_action).except_(select(table.c.id))
    for identifier in connection.scalars(removed):
        yield f"{table.name} {identifier}: in the log, but not stored"


def _assessment_faults(connection: Connection) -> Iterator[str]:
    yield from _removed(connection, assessments, "assessment.submitted")
    for stored in connection.execute(select(assessments), execution_options=_STREAMED):
        row = AssessmentRow(**stored._asdict())
        logged: dict[str, object] = {}
        for entry in _intact_entries(connection, row):
            logged |= _stated_by(entry) | entry["data"].get("documents", {})
        yield from _mismatches(f"assessments {row.id}", _stored_values(connection, row), logged)


def _stored_values(connection: Connection, row: AssessmentRow) -> dict[str, object]:
    """Return what the tables say about an assessment, under the names that `_stated_by` uses."""
    stored: dict[str, object] = {name: getattr(row, name) for name in _COMPARED_COLUMNS}
    # The start of a job is not logged.
    stored["status"] = "queued" if row.status == "running" else row.status
    stored["summary"] = row.summary and sha256(row.summary.encode())
    if decision := connection.execute(select(decisions).where(decisions.c.assessment == row.id)).first():
        stored |= {name: value for name, value in decision._asdict().items() if name != "assessment"}
    for document in connection.execute(select(documents).where(documents.c.assessment == row.id)):
        stored[document.name] = _document_digest(document.name, document.content)
    return stored


def _stated_by(entry: AuditEntryJson) -> dict[str, object]:
    """Return the values that one entry of the log gives to an assessment."""
    data, actor, at = entry["data"], entry["actor"], entry["at"]
    match entry["action"]:
        case "assessment.submitted":
            submitted = {name: data[name] for name in _SET_ON_SUBMISSION}
            return submitted | {"status": "queued", "submitted_by": actor, "submitted_at": at}
        case "assessment.completed" | "assessment.failed" as action:
            status = "failed" if action == "assessment.failed" else "submitted"
            ended = {"status": status, "completed_at": at, "summary": data["summary_digest"]}
            return {name: data.get(name) for name in _SET_ON_COMPLETION} | ended
        case "assessment.decided":
            made = {"decision": data["decision"], "reason": data["reason"], "decided_by": actor, "decided_at": at}
            return made | {"status": data["decision"]}
    return {}


def _key_faults(connection: Connection) -> Iterator[str]:
    yield from _removed(connection, keys, "key.created")
    for row in connection.execute(select(keys), execution_options=_STREAMED):
        key = KeyRow(**row._asdict())
        logged: dict[str, object] = {}
        for entry in _intact_entries(connection, key):
            logged |= entry["data"] if entry["action"] == "key.created" else {"revoked_at": entry["at"]}
        stored = {"name": key.name, "roles": key.roles.split(), "revoked_at": key.revoked_at}
        yield from _mismatches(f"keys {key.id}", stored, logged)


def _certificate_faults(connection: Connection) -> Iterator[str]:
    """Check the table of certificates. One that was added to it in secret would make forged reports pass."""
    issued = connection.execute(select(audit).filter_by(action="report.issued"), execution_options=_STREAMED)
    logged = {entry["data"]["certificate"] for row in issued if (entry := _intact(AuditRow(**row._asdict())))}
    stored = {row.fingerprint: row.pem for row in connection.execute(select(certificates))}
    for fingerprint in sorted(logged | set(stored)):
        if fingerprint not in stored:
            yield f"certificates {fingerprint}: in the log, but not stored"
        elif fingerprint not in logged:
            yield f"certificates {fingerprint}: trusted, but the log has no report signed with it"
        elif _fingerprint(stored[fingerprint]) != fingerprint:
            yield f"certificates {fingerprint}: not the certificate with this fingerprint"


def _fingerprint(pem: str) -> str | None:
    """Return None unless the text is exactly one certificate."""
    try:
        return sha256(ssl.PEM_cert_to_DER_cert(pem)) if pem.count("-----BEGIN") == 1 else None
    except ValueError:
        return None


def _mismatches(record: str, stored: Mapping[str, object], logged: Mapping[str, object]) -> Iterator[str]:
    if differing := [name for name in {**stored, **logged} if stored.get(name) != logged.get(name)]:
        yield f"{record}: differs from the log in {', '.join(differing)}"


def _document_digest(name: str, stored: bytes) -> str:
    try:
        return sha256(unpacked(name, stored))
    except (OSError, EOFError, TypeError, zlib.error):
        return "unreadable"
