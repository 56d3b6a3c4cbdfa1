from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from deployments import QUESTIONABLE
from hazbound import CaseError
from hazbound_service.application.principal import Principal
from hazbound_service.application.review import require_decidable


@pytest.mark.parametrize("decision", ["approved", "rejected", "returned"])
def test_a_decision_records_who_when_and_why(org, decision):
    identifier = org.engineer.submit()
    before = org.engineer.record(identifier)
    record = org.reviewer.decide(identifier, decision, "Line one.\nТиск 5\u202fкПа.").json()
    made = record["decision"]
    assert record == org.engineer.record(identifier) == before | {"status": decision, "decision": made}
    assert (made["decision"], made["by"], made["reason"]) == (decision, "first reviewer", "Line one.\nТиск 5\u202fкПа.")
    assert made["at"] > record["completed_at"]
    expected = ["assessment.submitted", "assessment.completed", "report.issued", "assessment.decided"]
    assert org.engineer.actions(identifier) == expected


def test_only_a_certain_verdict_is_approved_without_a_justification(org):
    questionable = org.engineer.submit(QUESTIONABLE)
    for reason in (None, "", "  \n", "-"):
        refused = org.reviewer.decide(questionable, "approved", reason)
        assert (refused.status_code, refused.json()["errors"][0]["path"]) == (422, "reason")
    assert org.reviewer.decide(questionable, "approved", "The scale was recalibrated.").status_code == 200
    assert org.reviewer.decide(org.engineer.submit(), "approved").status_code == 200


def test_a_site_that_was_not_assessed_needs_a_justification():
    found = {"status": "submitted", "verdict": "certain", "outcome": "not_assessed"}
    record = SimpleNamespace(**found, decision=None, revised_by=None, submitted_by="a")
    with pytest.raises(CaseError, match="Nothing was compared"):
        require_decidable(record, Principal("city", "b", frozenset({"reviewer"})), "approved", "")


def test_an_unresolved_verdict_needs_a_justification_too():
    record = SimpleNamespace(status="submitted", verdict="unresolved", decision=None, revised_by=None, submitted_by="a")
    with pytest.raises(CaseError, match="justification"):
        require_decidable(record, Principal("city", "b", frozenset({"reviewer"})), "approved", "")


@pytest.mark.parametrize(
    ("decision", "reason", "path"),
    [
        ("rejected", None, "reason"),
        ("returned", " ", "reason"),
        ("rejected", 5, "reason"),
        (["approved"], "x", "decision"),
    ],
)
def test_a_faulty_decision_changes_nothing(org, decision, reason, path):
    identifier = org.engineer.submit()
    assert [error["path"] for error in org.reviewer.decide(identifier, decision, reason).json()["errors"]] == [path]
    assert org.engineer.record(identifier)["status"] == "submitted"


def test_nobody_approves_their_own_submission_even_with_another_key(org):
    both = org.member("Duty Officer", "engineer", "reviewer")
    identifier = both.submit()
    for client in (both, org.member("duty  officer", "reviewer")):
        assert client.decide(identifier, "approved", "Looks right to me.").status_code == 403
    assert both.decide(identifier, "returned", "I made a mistake.").status_code == 200


def test_of_decisions_made_at_once_exactly_one_wins(org):
    identifier = org.engineer.submit()
    org.engineer.get(f"/v1/assessments/{identifier}/report")
    attempts = [(org.member(f"reviewer {n}", "reviewer"), ("approved", "rejected")[n % 2]) for n in range(8)]
    with ThreadPoolExecutor(8) as threads:
        responses = list(threads.map(lambda attempt: attempt[0].decide(identifier, attempt[1], "Because."), attempts))
    assert sorted(response.status_code for response in responses) == [200] + [409] * 7
    winner = next(response.json() for response in responses if response.ok)
    assert org.engineer.record(identifier)["decision"] == winner["decision"]
    assert org.engineer.actions(identifier).count("assessment.decided") == 1
