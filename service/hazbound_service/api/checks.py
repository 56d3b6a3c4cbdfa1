"""This route checks a case and stores nothing."""

from flask import Response
from flask_smorest import Blueprint

from hazbound.formats.result import ResultJson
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
from hazbound_service.http.operations import CASE, JSON_TYPE, PDF_TYPE
from hazbound_service.workers.tasks import check_json, check_pdf

blueprint = Blueprint("checks", __name__, url_prefix="/v1", description="Check a case and store nothing.")


@blueprint.post("/checks")
@documented(
    body=CASE,
    parameters=[LANG, query("advice", {"type": "boolean", "default": True}, "Say what would settle the verdict.")],
    responses={
        200: ("The result, or the report if Accept asks for PDF.", {JSON_TYPE: ref(ResultJson), PDF_TYPE: BINARY})
    },
)
def check() -> Response:
    """Check a case"""
    wanted = wants(JSON_TYPE, PDF_TYPE)
    lang = language()
    advice = flag("advice", default=True)
    if wanted == PDF_TYPE:
        return download(compute(check_pdf, json_body(), lang, advice, heavy=True), PDF_TYPE, "hazbound-report.pdf")
    return json_response(compute(check_json, json_body(), lang, advice, heavy=is_large()))
