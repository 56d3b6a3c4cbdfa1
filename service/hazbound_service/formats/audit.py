"""These types describe the audit log, its verification, and API keys."""

from typing import Any

from typing_extensions import TypedDict


class AuditEntryJson(TypedDict):
    """This is one entry of an organisation's audit log."""

    organisation: str
    sequence: int
    at: str
    """The time is in UTC, as ISO 8601."""
    actor: str
    action: str
    subject: str
    """This is the id of the assessment, key or webhook."""
    data: dict[str, Any]
    """The members depend on the action."""
    previous: str
    """This is the hash of the entry before it."""
    hash: str
    """This is the SHA-256 of the other members as UTF-8 JSON, with sorted keys and no spaces."""


class AuditPageJson(TypedDict):
    """This is one page of the audit log, with the oldest entry first."""

    items: list[AuditEntryJson]
    next_after: int | None
    """Send it as `after` to get the next page. It is null on the last page."""


class LogHeadJson(TypedDict):
    """This says where an organisation's log ends."""

    organisation: str
    entries: int
    head: str
    """This is the hash of the last entry."""


class IntegrityJson(TypedDict):
    """This says whether the store agrees with its audit logs."""

    holds: bool
    faults: list[str]
    logs: list[LogHeadJson]


class KeyJson(TypedDict):
    """This describes an API key. It never holds the key itself."""

    id: str
    organisation: str
    name: str
    roles: list[str]
    created_at: str
    revoked_at: str | None
