"""Checks that store nothing."""

from flask import Response
from flask_smorest import Blueprint

from hazbound_service.http import (
    BINARY,
    LANG,
    compute,
    documented,
    download,
    flag,
    json_body,
    json_response,
    language,
    query,
    ref,
    wants,
)
from hazbound_service.http.exchange import is_large
from hazbound_service.workers.tasks import check_json, check_pdf

blueprint = Blueprint("checks", __name__, url_prefix="/v1", description="Check a case and store nothing.")

_JSON, _PDF = "application/json", "application/pdf"


@blueprint.post("/checks")
@documented(
    body=ref("Case"),
    parameters=[LANG, query("advice", {"type": "boolean", "default": True}, "Say what would settle the verdict.")],
    responses={200: ("The result, or the report if Accept asks for PDF.", {_JSON: ref("Result"), _PDF: BINARY})},
)
def check() -> Response:
    """Check a case"""
    wanted, options = wants(_JSON, _PDF), (language(), flag("advice", default=True))
    if wanted == _PDF:
        return download(compute(check_pdf, json_body(), *options, heavy=True), _PDF, "hazbound-report.pdf")
    return json_response(compute(check_json, json_body(), *options, heavy=is_large()))
