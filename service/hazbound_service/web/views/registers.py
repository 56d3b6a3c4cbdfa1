"""This view checks a register. Nothing is stored: the page carries the file, and sends it with the next request."""

import base64
from pathlib import PurePath

from flask import request
from werkzeug import Response

from hazbound.errors import CaseError, Fault
from hazbound_service.http import Problem, compute, download
from hazbound_service.registers import MAX_BYTES, MAX_ROWS, MEDIA_TYPES, OUTPUTS, supports, template
from hazbound_service.web import register_work as work
from hazbound_service.web.form.draft import damaged
from hazbound_service.web.pages import page, page_language, pages, uploaded
from hazbound_service.web.template_helpers import question_about
from hazbound_service.web.views.cases import form_with, offered_rulesets

MOST_ROWS_SHOWN = 500


@pages.route("/registers", methods=["GET", "POST"])
def registers() -> Response:
    if request.method != "POST":
        return _page()
    verb, _colon, detail = request.form.get("action", "").partition(":")
    ruleset, lang = request.form.get("ruleset", ""), page_language()
    try:
        if verb == "template" and detail in ("xlsx", "csv"):
            content = compute(template, ruleset, lang, detail, heavy=True)
            return download(content, MEDIA_TYPES[detail], f"{ruleset}.{detail}")
        upload = _upload(ruleset)
        if verb == "save" and detail in OUTPUTS:
            content = compute(work.output, upload, lang, detail, heavy=True)
            return download(content, MEDIA_TYPES[detail], f"{PurePath(upload.name).stem}.checked.{detail}")
        if verb == "open":
            index, _colon, path = detail.partition(":")
            case, faults, verdict = compute(work.case, upload, index, lang, heavy=True)
            return form_with(case, faults, asked=question_about(path, verdict))
        overview = compute(work.overview, upload, lang, MOST_ROWS_SHOWN, heavy=True)
    except CaseError as error:
        return _page(422, faults=error.faults)
    except Problem as problem:
        return _page(problem.status, faults=[Fault("", problem.detail)])
    return _page(overview=overview, upload=upload, carried=base64.urlsafe_b64encode(upload.content).decode())


def _upload(ruleset: str) -> work.Upload:
    sheet = request.form.get("sheet", "").strip() or None
    if "carried" not in request.form:
        return work.Upload(*uploaded(), ruleset, sheet)
    try:
        return work.Upload(
            request.form.get("name", ""), base64.urlsafe_b64decode(request.form["carried"]), ruleset, sheet
        )
    except ValueError:
        raise damaged() from None


def _page(status: int = 200, **values: object) -> Response:
    titles = {ruleset.id: ruleset.title for ruleset in offered_rulesets() if supports(ruleset)}
    return page("registers.html", status, titles=titles, most_rows=MAX_ROWS, most_bytes=MAX_BYTES, **values)
