"""These are the tables as they are now. Every change needs a migration, and a test checks that the two agree.

Times for people are ISO 8601 text in UTC, which sorts and hashes alike in both databases. Times for scheduling are
seconds since the epoch. Triggers, made by the migrations, refuse changes to whatever has been recorded.
"""

from typing import TypeVar

from sqlalchemy import (
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)
from sqlalchemy.types import TypeEngine

T = TypeVar("T")

metadata = MetaData()

_FILTERS = ("verdict", "outcome", "ruleset", "submitted_by", "submitted_at", "search")


def _required(name: str, kind: type[TypeEngine[T]], *references: ForeignKey) -> Column[T]:
    return Column(name, kind, *references, nullable=False)


def _required_texts(*names: str) -> list[Column[str]]:
    return [_required(name, Text) for name in names]


def _organisation() -> Column[str]:
    return _required("organisation", Text, ForeignKey("organisations.id"))


organisations = Table(
    "organisations",
    metadata,
    Column("id", Text, primary_key=True),
    _required("audit_length", Integer),
    _required("audit_head", Text),
)

audit = Table(
    "audit",
    metadata,
    Column("organisation", Text, ForeignKey("organisations.id"), primary_key=True),
    Column("sequence", Integer, primary_key=True, autoincrement=False),
    *_required_texts("at", "actor", "action", "subject", "data", "previous", "hash"),
    Index("audit_by_subject", "subject"),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    _organisation(),
    *_required_texts("name", "roles", "digest", "created_at"),
    Column("revoked_at", Text),
    UniqueConstraint("digest", name="keys_by_digest"),
)

assessments = Table(
    "assessments",
    metadata,
    Column("id", Text, primary_key=True),
    _organisation(),
    # This is the sequence number of its submission in the organisation's audit log. Listings are sorted by it.
    _required("number", Integer),
    *_required_texts("status", "ruleset", "language", "digest", "submitted_by", "submitted_at", "search"),
    Column("name", Text),
    Column("reference", Text),
    _required("revision", Integer),
    Column("revises", Text, ForeignKey("assessments.id")),
    Column("idempotency_key", Text),
    _required("request_digest", Text),
    Column("completed_at", Text),
    Column("ruleset_version", Text),
    Column("verdict", Text),
    Column("outcome", Text),
    # This is JSON. For each language it holds the brief verdict, or why the check failed.
    Column("summary", Text),
    UniqueConstraint("organisation", "number", name="assessments_in_order"),
    UniqueConstraint("organisation", "submitted_by", "idempotency_key", name="assessments_once"),
    UniqueConstraint("revises", name="assessments_one_revision"),
    Index("assessments_by_reference", "organisation", "reference", "number"),
    # Any mix of the other filters can be answered from one of these alone, without reading the rows.
    Index("assessments_by_status", "organisation", "status", "number", *_FILTERS),
    Index("assessments_filters", "organisation", "number", "status", *_FILTERS),
)

documents = Table(
    "documents",
    metadata,
    Column("assessment", Text, ForeignKey("assessments.id"), primary_key=True),
    Column("name", Text, primary_key=True),
    _required("content", LargeBinary),
)

decisions = Table(
    "decisions",
    metadata,
    Column("assessment", Text, ForeignKey("assessments.id"), primary_key=True),
    *_required_texts("decision", "decided_by", "decided_at", "reason"),
)

certificates = Table(
    "certificates",
    metadata,
    Column("fingerprint", Text, primary_key=True),
    *_required_texts("pem", "first_used_at"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("assessment", Text, ForeignKey("assessments.id"), primary_key=True),
    _organisation(),
    _required("attempts", Integer),
    # The job may be claimed from this time on. While it runs, this is the end of its lease.
    _required("due", Double),
    Column("claim", Text),
    Column("announced", Double),
    Column("progress", Text),
    Column("request_id", Text),
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Text, primary_key=True),
    _organisation(),
    *_required_texts("url", "secret", "created_by", "created_at"),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Text, primary_key=True),
    _required("webhook", Text, ForeignKey("webhooks.id", ondelete="CASCADE")),
    *_required_texts("event", "body", "status", "created_at"),
    _required("attempts", Integer),
    _required("due", Double),
    Column("last_error", Text),
    Index("deliveries_due", "status", "due"),
    Index("deliveries_by_webhook", "webhook", "created_at"),
)
