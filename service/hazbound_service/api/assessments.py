"""These routes store assessments and let a reviewer decide them."""

from flask import Response, request, url_for
from flask_smorest import Blueprint

from hazbound.results.verdict import STATUS_LABELS
from hazbound_service.application.arguments import refuse, unknown_faults
from hazbound_service.application.listing import LARGEST_PAGE
from hazbound_service.application.records import DECISIONS, STATUSES, UNFINISHED
from hazbound_service.application.review import LONGEST_REASON
from hazbound_service.formats.assessments import AssessmentJson, AssessmentPageJson, ComparisonJson
from hazbound_service.formats.audit import AuditEntryJson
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
from hazbound_service.http.operations import CASE, PDF_TYPE, TEXT, enum_of, header, items_of

blueprint = Blueprint(
    "assessments", __name__, url_prefix="/v1/assessments", description="Stored cases, their review and signed reports."
)

_OPTIONS = ("reference", "revises")
_REFERENCE = {"type": "string", "minLength": 1, "maxLength": 100}
_CASE_WITH_OPTIONS = {
    "type": "object",
    "properties": {"case": CASE, "reference": _REFERENCE, "revises": TEXT},
    "required": ["case"],
    "additionalProperties": False,
}
_DECISION = {
    "type": "object",
    "properties": {"decision": enum_of(DECISIONS), "reason": {"type": "string", "maxLength": LONGEST_REASON}},
    "required": ["decision"],
    "additionalProperties": False,
}


@blueprint.post("")
@requires("engineer")
@documented(
    body={"anyOf": [CASE, _CASE_WITH_OPTIONS]},
    parameters=[
        LANG,
        query("reference", _REFERENCE, "The permit's own reference."),
        query("revises", TEXT, "The id of the assessment that this one corrects."),
        header("Idempotency-Key", TEXT, "Makes it safe to send the same submission again."),
        header("Prefer", TEXT, "`respond-async` queues even a quick case."),
    ],
    responses={
        200: ("This submission was stored earlier.", ref(AssessmentJson)),
        201: ("Stored and checked.", ref(AssessmentJson)),
        202: ("Stored. Follow Location until the record has a result or has failed.", ref(AssessmentJson)),
    },
)
def submit() -> Response:
    """Submit a case

    The body is the case itself, or an object with the case in `case`.
    """
    refuse(unknown_faults(request.args, ("lang", *_OPTIONS)))
    case = json_body()
    options = {name: request.args.get(name) for name in _OPTIONS}
    if isinstance(case, dict) and "case" in case and "ruleset" not in case:
        refuse(unknown_faults(case, ("case", *_OPTIONS)))
        options = {name: case.get(name, value) for name, value in options.items()}
        case = case["case"]
    record, created = current_services().assessments.submit(
        caller(),
        case,
        lang=language(),
        reference=options["reference"],
        revises=options["revises"],
        idempotency_key=request.headers.get("Idempotency-Key"),
        queue=is_large() or "respond-async" in request.headers.get("Prefer", "").lower(),
    )
    if record["status"] in UNFINISHED:
        status = 202
    elif created:
        status = 201
    else:
        status = 200
    response = _record_response(record, status)
    response.location = url_for(".show", id=record["id"])
    return response


@blueprint.get("")
@documented(
    parameters=[
        LANG,
        query("status", enum_of(STATUSES), "Where it stands in the workflow."),
        query("verdict", enum_of(STATUS_LABELS), "The status of its verdict."),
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
    responses={200: ("A page, newest first.", ref(AssessmentPageJson))},
)
def index() -> Response:
    """List assessments"""
    return json_response(current_services().assessments.list(caller(), **request.args.to_dict() | {"lang": language()}))


@blueprint.get("/<id>")
@documented(parameters=[LANG], responses={200: ("The record.", ref(AssessmentJson))})
def show(id: str) -> Response:
    """Get an assessment"""
    return _record_response(current_services().assessments.get(caller(), id, _asked_language()))


@blueprint.get("/<id>/report")
@documented(parameters=[LANG], responses={200: ("The same bytes every time.", {PDF_TYPE: BINARY})})
def report(id: str) -> Response:
    """Download the signed report"""
    pdf = current_services().assessments.report(caller(), id, _asked_language())
    return download(pdf, PDF_TYPE, f"assessment-{id}.pdf")


@blueprint.post("/<id>/decision")
@requires("reviewer")
@documented(body=_DECISION, responses={200: ("The record, with its decision.", ref(AssessmentJson))})
def decide(id: str) -> Response:
    """Approve, reject or return an assessment

    `reason` may be left out only when approving a certain verdict. A second decision gets 409.
    """
    given = json_object("decision", "reason")
    return _record_response(current_services().assessments.decide(caller(), id, given["decision"], given["reason"]))


@blueprint.get("/<id>/comparison")
@documented(
    parameters=[LANG, query("with", TEXT, "The earlier assessment. By default, the one that this revises.")],
    responses={200: ("The inputs and indicators that differ.", ref(ComparisonJson))},
)
def compare(id: str) -> Response:
    """Compare two assessments"""
    other = request.args.get("with")
    return json_response(current_services().assessments.compare(caller(), id, other, _asked_language()))


@blueprint.get("/<id>/history")
@documented(responses={200: ("Oldest first.", items_of(AuditEntryJson))})
def history(id: str) -> Response:
    """Get an assessment's entries in the audit log"""
    return json_response({"items": current_services().assessments.history(caller(), id)})


def _asked_language() -> str | None:
    """Return the language that `?lang=` asks for. Without one, a record is in the language of its submission."""
    return language() if "lang" in request.args else None


def _record_response(record: AssessmentJson, status: int = 200) -> Response:
    response = json_response(record, status)
    if record["status"] in UNFINISHED:
        response.headers["Retry-After"] = "1"
    return response
