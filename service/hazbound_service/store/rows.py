"""These classes are rows of the tables in `tables`, with a type for each column."""

from dataclasses import dataclass

from hazbound_service.formats.assessments import AssessmentStatus


@dataclass(slots=True)
class OrganisationRow:
    """An organisation's row records where its audit log ends. It is also the lock on the organisation's data."""

    id: str
    audit_length: int
    audit_head: str


@dataclass(slots=True)
class AuditRow:
    """This is an entry of the audit log as it is stored. `data` is canonical JSON."""

    organisation: str
    sequence: int
    at: str
    actor: str
    action: str
    subject: str
    data: str
    previous: str
    hash: str


@dataclass(slots=True)
class KeyRow:
    """This is an API key as it is stored. Spaces separate the `roles`, and `digest` is the SHA-256 of the key."""

    id: str
    organisation: str
    name: str
    roles: str
    digest: str
    created_at: str
    revoked_at: str | None


@dataclass(slots=True)
class AssessmentRow:
    """This is an assessment without its documents. The last five columns are filled when the check ends."""

    id: str
    organisation: str
    number: int
    status: AssessmentStatus
    ruleset: str
    language: str
    digest: str
    submitted_by: str
    submitted_at: str
    search: str
    name: str | None
    reference: str | None
    revision: int
    revises: str | None
    idempotency_key: str | None
    request_digest: str
    completed_at: str | None
    ruleset_version: str | None
    verdict: str | None
    outcome: str | None
    summary: str | None


@dataclass(slots=True)
class JobRow:
    """A job is an assessment that has still to be checked. Its times are seconds since the epoch."""

    assessment: str
    organisation: str
    attempts: int
    due: float
    claim: str | None
    """This is the random token of the runner that holds the job."""
    announced: float | None
    """This is when the broker was last told of the job."""
    progress: str | None
    request_id: str | None
