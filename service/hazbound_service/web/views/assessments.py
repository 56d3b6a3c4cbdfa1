"""These views show stored assessments: their list, the reviewer's queue, and one assessment with its history."""

from flask import redirect, request, url_for
from werkzeug import Response

from hazbound.errors import CaseError
from hazbound.registry import rulesets
from hazbound_service.formats.assessments import AssessmentPageJson, ComparisonJson
from hazbound_service.http import Problem, caller, current_services, download, requires
from hazbound_service.http.errors import problem_of
from hazbound_service.web.form.draft import json_text
from hazbound_service.web.pages import page, page_language, pages
from hazbound_service.web.views.results import file_stem, result_values

_FILTERS = ("search", "status", "verdict", "ruleset", "cursor")


@pages.get("/assessments")
def assessments() -> Response:
    return _listing(_listed(), queue=False)


@pages.get("/review")
@requires("reviewer")
def review() -> Response:
    """Show the queue. An assessment that has been revised can no longer be decided, so it is left out."""
    listed = _listed(status="submitted")
    while True:
        waiting = [item for item in listed["items"] if not item["revised_by"]]
        if waiting or not listed["next_cursor"]:
            return _listing({"items": waiting, "next_cursor": listed["next_cursor"]}, queue=True)
        listed = _listed(status="submitted", cursor=listed["next_cursor"])


def _filters() -> dict[str, str]:
    return {name: request.args[name].strip() for name in _FILTERS if request.args.get(name, "").strip()}


def _listed(**fixed: str) -> AssessmentPageJson:
    return current_services().assessments.list(caller(), lang=page_language(), **(_filters() | fixed))


def _listing(listed: AssessmentPageJson, queue: bool) -> Response:
    titles = {name: ruleset.title for name, ruleset in rulesets().items()}
    return page("assessments.html", listed=listed, filters=_filters(), titles=titles, queue=queue)


@pages.get("/assessments/<id>")
def assessment(id: str) -> Response:
    return _record_page(id)


def _record_page(id: str, problem: Problem | None = None) -> Response:
    stored, who, lang = current_services().assessments, caller(), page_language()
    record = stored.get(who, id, lang)
    shown = result_values(record["result"]) if record.get("result") else {}
    if shown and record["revises"]:
        shown["changes"] = _changes(id)
    status = problem.status if problem else 200
    return page("assessment.html", status, record=record, history=stored.history(who, id), problem=problem, **shown)


def _changes(id: str) -> ComparisonJson | None:
    try:
        return current_services().assessments.compare(caller(), id, lang=page_language())
    except Problem:
        # The earlier revision has no result to compare with.
        return None


@pages.post("/assessments/<id>")
@requires("reviewer")
def decide(id: str) -> Response:
    """Without a decision, this only changes the language and keeps the reason typed so far."""
    if "decision" not in request.form:
        return _record_page(id)
    reason = request.form.get("reason", "").replace("\r\n", "\n").strip()
    try:
        current_services().assessments.decide(caller(), id, request.form["decision"], reason)
    except (CaseError, Problem) as error:
        return _record_page(id, problem_of(error))
    return redirect(url_for(".assessment", id=id), 303)


@pages.get("/history")
def audit() -> Response:
    return page("audit.html", log=current_services().audit.entries(caller(), request.args.get("after", "0")))


@pages.get("/assessments/<id>/report.pdf")
def signed_report(id: str) -> Response:
    stored, who = current_services().assessments, caller()
    name = file_stem(stored.get(who, id)["case"])
    return download(stored.report(who, id, page_language()), "application/pdf", f"{name}.pdf")


@pages.get("/assessments/<id>/case.json")
def stored_case(id: str) -> Response:
    case = current_services().assessments.get(caller(), id)["case"]
    return download(f"{json_text(case, 2)}\n".encode(), "application/json", f"{file_stem(case)}.json")
