"""These rules say who may decide on an assessment, and when the decision needs a reason."""

from hazbound.errors import CaseError, Fault
from hazbound.text import _
from hazbound_service.application import records
from hazbound_service.application.principal import Principal
from hazbound_service.application.webhooks import announce
from hazbound_service.problems import Problem
from hazbound_service.store.log import Change
from hazbound_service.store.tables import assessments, decisions

LONGEST_REASON = 10_000


def require_decidable(row: records.RecordRow, who: Principal, decision: str, reason: str) -> None:
    """Raise unless this reviewer may make this decision now, with this reason."""
    records.require_result(row)
    if row.decision:
        raise Problem(409, _("{name} has already decided on this assessment.", name=row.decided_by))
    if row.revised_by:
        raise Problem(409, _("A later revision exists already: {id}.", id=row.revised_by))
    if decision == "approved" and who.is_named(row.submitted_by):
        raise Problem(403, _("Nobody may approve their own submission."))
    if not any(character.isalnum() for character in reason):
        _require_no_reason_needed(row, decision)


def _require_no_reason_needed(row: records.RecordRow, decision: str) -> None:
    if decision != "approved":
        raise CaseError([Fault("reason", _("Say why the assessment is rejected or returned."))])
    if row.verdict != "certain":
        cause = _("The verdict is not certain, so approving it needs a written justification.")
        raise CaseError([Fault("reason", cause)])
    if row.outcome == "not_assessed":
        cause = _("Nothing was compared with a limit, so approving it needs a written justification.")
        raise CaseError([Fault("reason", cause)])


def record_decision(change: Change, identifier: str, who: Principal, decision: str, reason: str) -> None:
    made = {"decision": decision, "reason": reason}
    signed = {"assessment": identifier, "decided_by": who.name, "decided_at": change.at}
    change.connection.execute(decisions.insert(), made | signed)
    change.connection.execute(assessments.update().where(assessments.c.id == identifier).values(status=decision))
    change.record(who.name, "assessment.decided", identifier, **made)
    announce(change, "assessment.decided", identifier)
