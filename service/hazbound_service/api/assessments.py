"""Stored assessments and their review."""

from typing import Any

from flask import Response, request, url_for
from flask_smorest import Blueprint

from hazbound.results.verdict import STATUS_LABELS
from hazbound_service.application.arguments import refuse, unknown_faults
from hazbound_service.application.listing import LARGEST_PAGE
from hazbound_service.application.records import DECISIONS, STATUSES, UNFINISHED
from hazbound_service.application.review import LONGEST_REASON
from hazbound_service.http import (
    BINARY,
    LANG,
    caller,
    current_services,
    documented,
    download,
    json_body,
    json_response,
    language,
    query,
    ref,
    requires,
)
from hazbound_service.http.exchange import is_large, json_object
from hazbound_service.http.operations import TEXT, items_of

blueprint = Blueprint(
    "assessments", __name__, url_prefix="/v1/assessments", description="Stored cases, their review and signed reports."
)

_BESIDE_THE_CASE = ("reference", "revises")
_REFERENCE = {"type": "string", "minLength": 1, "maxLength": 100}
_ENVELOPE = {
    "type": "object",
    "properties": {"case": ref("Case"), "reference": _REFERENCE, "revises": TEXT},
    "required": ["case"],
    "additionalProperties": False,
}
_DECISION = {
    "type": "object",
    "properties": {"decision": {"enum": list(DECISIONS)}, "reason": {"type": "string", "maxLength": LONGEST_REASON}},
    "required": ["decision"],
    "additionalProperties": False,
}


@blueprint.post("")
@requires("engineer")
@documented(
    body={"anyOf": [ref("Case"), _ENVELOPE]},
    parameters=[
        LANG,
        query("reference", _REFERENCE, "The permit's own reference."),
        query("revises", TEXT, "The id of the assessment that this one corrects."),
        query("Idempotency-Key", TEXT, "Makes it safe to send the same submission again.") | {"in": "header"},
        query("Prefer", TEXT, "`respond-async` queues even a quick case.") | {"in": "header"},
    ],
    responses={
        200: ("This submission was stored earlier.", ref("Assessment")),
        201: ("Stored and checked.", ref("Assessment")),
        202: ("Stored. Follow Location until the record has a result or has failed.", ref("Assessment")),
    },
)
def submit() -> Response:
    """Submit a case

    The body is the case itself, or an object with the case in `case`.
    """
    refuse(unknown_faults(request.args, ("lang", *_BESIDE_THE_CASE)))
    case, beside = json_body(), {name: request.args.get(name) for name in _BESIDE_THE_CASE}
    if isinstance(case, dict) and "case" in case and "ruleset" not in case:
        refuse(unknown_faults(case, ("case", *_BESIDE_THE_CASE)))
        case, beside = case["case"], {name: case.get(name, value) for name, value in beside.items()}
    record, created = current_services().assessments.submit(
        caller(),
        case,
        lang=language(),
        reference=beside["reference"],
        revises=beside["revises"],
        idempotency_key=request.headers.get("Idempotency-Key"),
        queue=is_large() or "respond-async" in request.headers.get("Prefer", "").lower(),
    )
    response = _answer(record, 202 if record["status"] in UNFINISHED else 201 if created else 200)
    response.location = url_for(".show", id=record["id"])
    return response


@blueprint.get("")
@documented(
    parameters=[
        LANG,
        query("status", {"type": "string", "enum": list(STATUSES)}, "Where it stands in the workflow."),
        query("verdict", {"type": "string", "enum": list(STATUS_LABELS)}, "The status of its verdict."),
        query("outcome", TEXT, "Its outcome at the nominal inputs."),
        query("ruleset", TEXT, "The id of its rule set."),
        query("reference", TEXT, "The permit's reference, exactly."),
        query("submitted_by", TEXT, "The name on the key that submitted it."),
        query("since", TEXT, "Submitted on or after this date or time (ISO 8601; UTC unless it says otherwise)."),
        query("until", TEXT, "Submitted on or before this date or time."),
        query("search", TEXT, "Part of the reference or of the installation's name, in any letter case."),
        query("limit", {"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE, "default": 50}, "The page size."),
        query("cursor", TEXT, "The `next_cursor` of the page before."),
    ],
    responses={200: ("A page, newest first.", items_of("Assessment", next_cursor={"type": ["string", "null"]}))},
)
def index() -> Response:
    """List assessments"""
    return json_response(current_services().assessments.list(caller(), **request.args.to_dict() | {"lang": language()}))


@blueprint.get("/<id>")
@documented(parameters=[LANG], responses={200: ("The record.", ref("Assessment"))})
def show(id: str) -> Response:
    """Get an assessment"""
    return _answer(current_services().assessments.get(caller(), id, _asked_language()))


@blueprint.get("/<id>/report")
@documented(parameters=[LANG], responses={200: ("The same bytes every time.", {"application/pdf": BINARY})})
def report(id: str) -> Response:
    """Download the signed report"""
    pdf = current_services().assessments.report(caller(), id, _asked_language())
    return download(pdf, "application/pdf", f"assessment-{id}.pdf")


@blueprint.post("/<id>/decision")
@requires("reviewer")
@documented(body=_DECISION, responses={200: ("The record, with its decision.", ref("Assessment"))})
def decide(id: str) -> Response:
    """Approve, reject or return an assessment

    `reason` may be left out only when approving a certain verdict. A second decision gets 409.
    """
    given = json_object("decision", "reason")
    return _answer(current_services().assessments.decide(caller(), id, given["decision"], given["reason"]))


@blueprint.get("/<id>/comparison")
@documented(
    parameters=[LANG, query("with", TEXT, "The earlier assessment. By default, the one that this revises.")],
    responses={200: ("The inputs and indicators that differ.", ref("Comparison"))},
)
def compare(id: str) -> Response:
    """Compare two assessments"""
    other = request.args.get("with")
    return json_response(current_services().assessments.compare(caller(), id, other, _asked_language()))


@blueprint.get("/<id>/history")
@documented(responses={200: ("Oldest first.", items_of("AuditEntry"))})
def history(id: str) -> Response:
    """Get an assessment's entries in the audit log"""
    return json_response({"items": current_services().assessments.history(caller(), id)})


def _asked_language() -> str | None:
    """A record is in the language of its submission, unless the address itself asks for another."""
    return language() if "lang" in request.args else None


def _answer(record: dict[str, Any], status: int = 200) -> Response:
    response = json_response(record, status)
    if record["status"] in UNFINISHED:
        response.headers["Retry-After"] = "1"
    return response
