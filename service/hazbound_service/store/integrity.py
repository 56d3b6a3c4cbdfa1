"""Verifying the store: each chain is unbroken, and each record is what the log says that it is."""

import ssl
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Connection, Row, Table, select

from hazbound_service.store.log import GENESIS, entry_of, hash_of, sha256
from hazbound_service.store.packing import unpacked
from hazbound_service.store.tables import assessments, audit, certificates, decisions, documents, keys, organisations

_SUBMITTED = ("ruleset", "name", "reference", "revision", "revises", "language", "digest")
_FOUND = ("ruleset_version", "verdict", "outcome")


def verify(connection: Connection, anchors: Iterable[str] = ()) -> dict[str, Any]:
    """`anchors` are hashes noted earlier and kept elsewhere. Only they can expose a log rewritten as a whole."""
    logs = connection.execute(select(organisations).order_by(organisations.c.id)).all()
    faults = [fault for log in logs for fault in _chain_faults(connection, log)]
    for anchor in anchors:
        if connection.execute(select(audit.c.sequence).where(audit.c.hash == anchor.strip().lower())).first() is None:
            faults.append(f"no entry has the hash {anchor}")
    for table, action, compare in (
        (assessments, "assessment.submitted", _assessment_faults),
        (keys, "key.created", _key_faults),
    ):
        removed = select(audit.c.subject).where(audit.c.action == action).except_(select(table.c.id))
        faults += [
            f"{table.name} {identifier}: in the log, but not stored" for identifier in connection.scalars(removed)
        ]
        for row in _streamed(connection, table):
            faults += [
                f"{table.name} {row.id}: {fault}" for fault in compare(connection, row, _events(connection, row))
            ]
    faults += _certificate_faults(connection)
    heads = [{"organisation": log.id, "entries": log.audit_length, "head": log.audit_head} for log in logs]
    return {"holds": not faults, "faults": faults, "logs": heads}


def _streamed(connection: Connection, table: Table) -> Iterable[Row[Any]]:
    return connection.execute(select(table), execution_options={"yield_per": 500})


def _chain_faults(connection: Connection, log: Row[Any]) -> Iterator[str]:
    own = select(audit).where(audit.c.organisation == log.id).order_by(audit.c.sequence)
    length, head = 0, GENESIS
    for row in connection.execute(own, execution_options={"yield_per": 500}):
        if (row.sequence, row.previous) != (length + 1, head):
            yield f"log {log.id}: entry {row.sequence} does not follow entry {length}"
        if _intact(row) is None:
            yield f"log {log.id}: entry {row.sequence} was altered"
        length, head = row.sequence, row.hash
    if (length, head) != (log.audit_length, log.audit_head):
        yield f"log {log.id}: it ends at entry {length}, which is not the recorded end, entry {log.audit_length}"


def _intact(row: Row[Any]) -> dict[str, Any] | None:
    try:
        entry = entry_of(row)
        return entry if hash_of(entry) == row.hash else None
    except (ValueError, TypeError):
        return None


def _events(connection: Connection, record: Row[Any]) -> list[dict[str, Any]]:
    rows = connection.execute(select(audit).where(audit.c.subject == record.id).order_by(audit.c.sequence))
    return [entry for row in rows if row.organisation == record.organisation and (entry := _intact(row))]


def _assessment_faults(connection: Connection, row: Row[Any], events: list[dict[str, Any]]) -> Iterator[str]:
    stored = {
        name: row._mapping[name] for name in (*_SUBMITTED, *_FOUND, "submitted_by", "submitted_at", "completed_at")
    }
    stored["status"] = "queued" if row.status == "running" else row.status
    stored["summary"] = row.summary and sha256(row.summary.encode())
    if decision := connection.execute(select(decisions).where(decisions.c.assessment == row.id)).first():
        stored |= {name: value for name, value in decision._asdict().items() if name != "assessment"}
    for document in connection.execute(select(documents).where(documents.c.assessment == row.id)):
        stored[document.name] = _digest(document)
    logged: dict[str, Any] = {}
    for event in events:
        logged |= _stated_by(event) | event["data"].get("documents", {})
    return _differences(stored, logged)


def _stated_by(event: dict[str, Any]) -> dict[str, Any]:
    data, actor, at = event["data"], event["actor"], event["at"]
    match event["action"]:
        case "assessment.submitted":
            return {name: data[name] for name in _SUBMITTED} | {
                "status": "queued",
                "submitted_by": actor,
                "submitted_at": at,
            }
        case "assessment.completed" | "assessment.failed" as action:
            status = "failed" if action == "assessment.failed" else "submitted"
            ended = {"status": status, "completed_at": at, "summary": data["summary_digest"]}
            return {name: data.get(name) for name in _FOUND} | ended
        case "assessment.decided":
            made = {"decision": data["decision"], "reason": data["reason"], "decided_by": actor, "decided_at": at}
            return made | {"status": data["decision"]}
    return {}


def _key_faults(connection: Connection, row: Row[Any], events: list[dict[str, Any]]) -> Iterator[str]:
    logged: dict[str, Any] = {}
    for event in events:
        logged |= event["data"] if event["action"] == "key.created" else {"revoked_at": event["at"]}
    return _differences({"name": row.name, "roles": row.roles.split(), "revoked_at": row.revoked_at}, logged)


def _certificate_faults(connection: Connection) -> Iterator[str]:
    """Verification trusts whatever is in this table, so one added to it would pass forged reports."""
    issued = connection.execute(select(audit).filter_by(action="report.issued"), execution_options={"yield_per": 500})
    logged = {entry["data"]["certificate"] for row in issued if (entry := _intact(row))}
    stored = {row.fingerprint: row.pem for row in connection.execute(select(certificates))}
    for fingerprint in sorted(logged | set(stored)):
        if fingerprint not in stored:
            yield f"certificates {fingerprint}: in the log, but not stored"
        elif fingerprint not in logged:
            yield f"certificates {fingerprint}: trusted, but the log has no report signed with it"
        elif _fingerprint(stored[fingerprint]) != fingerprint:
            yield f"certificates {fingerprint}: not the certificate with this fingerprint"


def _fingerprint(pem: str) -> str | None:
    try:
        return sha256(ssl.PEM_cert_to_DER_cert(pem)) if pem.count("-----BEGIN") == 1 else None
    except ValueError:
        return None


def _differences(stored: dict[str, Any], logged: dict[str, Any]) -> Iterator[str]:
    if differing := [name for name in stored | logged if stored.get(name) != logged.get(name)]:
        yield f"differs from the log in {', '.join(differing)}"


def _digest(document: Row[Any]) -> str:
    try:
        return sha256(unpacked(document.name, document.content))
    except (OSError, EOFError, TypeError, zlib.error):
        return "unreadable"
