"""These views lead from the choice of a rule set, through its form, to the result."""

import json
import secrets
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from flask import redirect, request, url_for
from werkzeug import Response

from hazbound.errors import CaseError, Fault, dotted
from hazbound.registry import broken_rulesets, find_ruleset, rulesets
from hazbound.ruleset import RuleSet
from hazbound.text import LANGUAGES, _, say
from hazbound_service.http import Problem, caller, compute, current_services, download
from hazbound_service.web import work
from hazbound_service.web.form.case_form import CaseForm
from hazbound_service.web.form.containers import ItemsControl
from hazbound_service.web.form.control import PostedForm, Removal
from hazbound_service.web.form.draft import UNREAD, blank, case_of, json_text, read_document, read_draft
from hazbound_service.web.form.schema import FieldSchema
from hazbound_service.web.pages import page, page_language, pages, uploaded
from hazbound_service.web.template_helpers import question_about
from hazbound_service.web.views.results import file_stem, result_values
from hazbound_service.workers import tasks

Draft = dict[str, Any]


@pages.get("/")
def start() -> Response:
    return _start_page()


def offered_rulesets() -> list[RuleSet]:
    """List the broadest rule sets first. Whole regulations have more outcomes and readings than single methods."""
    return sorted(rulesets().values(), key=lambda rules: (-len(rules.outcomes), -len(rules.readings)))


def _start_page(faults: Iterable[Fault] = ()) -> Response:
    offered = [ruleset.summary(page_language()) for ruleset in offered_rulesets()]
    return page("start.html", 422 if faults else 200, rulesets=offered, broken=broken_rulesets(), faults=faults)


@pages.post("/")
def open_case() -> Response:
    try:
        _name, content = uploaded()
        case = read_document(content)
        if not (isinstance(case, dict) and isinstance(case.get("ruleset"), str)):
            raise CaseError(compute(work.faults_in, case))
        return form_with(case, compute(work.faults_in, case))
    except CaseError as error:
        return _start_page(error.faults)


@pages.get("/check/<ruleset>")
def new_case(ruleset: str) -> Response:
    rules = _installed(ruleset)
    if revises := request.args.get("revises"):
        record = current_services().assessments.get(caller(), revises, page_language())
        permit = {"revises": record["id"], "reference": record["reference"] or ""}
        result = record.get("result")
        asked = question_about(request.args.get("field", ""), result["verdict"] if result else None)
        return form_with(record["case"], permit=permit, asked=asked)
    if "example" in request.args:
        return form_with(json.loads(json.dumps(rules.example)))
    return form_with({"ruleset": rules.id} | blank(FieldSchema.of_case(_schema(rules, "en"))))


@pages.post("/check/<ruleset>")
def edit_case(ruleset: str) -> Response:
    """Apply the posted changes to the draft, then do what the pressed button asks, or show the form again."""
    rules, posted = _installed(ruleset), _posted()
    # Names in the cells are in the language that the form was result_values in, which this very request may change.
    shown = _case_form(rules, read_draft(request.form.get("draft", "")), request.form.get("shown_in"))
    draft = shown.read(posted) | {"ruleset": rules.id}
    verb, _colon, name = posted.action.partition(":")
    faults = [Fault(dotted(path), cause) for path, cause in posted.faults]
    try:
        if verb == "geojson":
            return _geojson(_case_form(rules, draft), name)
        if verb in _FINAL_ACTIONS and not faults:
            return _FINAL_ACTIONS[verb](draft)
        if "faulty" in request.form:
            faults += compute(work.faults_in, case_of(draft))
    except CaseError as error:
        faults += error.faults
    except Problem as problem:
        faults += problem.errors or [Fault("", problem.detail)]
    # The result's page carries its sentences, so that the case need not be checked again for them.
    asked = (name, request.form.get(f"to-state:{name}", "")) if verb == "state" else None
    return form_with(draft, faults, posted, asked=asked)


def form_with(
    draft: Draft,
    faults: Iterable[Fault] = (),
    posted: PostedForm | None = None,
    permit: dict[str, str] | None = None,
    asked: tuple[str, str] | None = None,
) -> Response:
    """Show the form of the rule set that the draft names.

    `asked` is the path of a field to go to, and a sentence to show beside that field.
    """
    rules, posted = find_ruleset(draft["ruleset"]), posted or PostedForm({})
    form = _case_form(rules, draft)
    form.mark(faults)
    if asked:
        form.seek(*asked)
    form.opened = {*request.form.getlist("opened"), posted.focus, posted.action.removeprefix("open:")}
    removed = posted.removed if posted.action.startswith("remove:") else None
    shown = {"form": form, "focus": posted.focus, "removed": removed, "permit": permit or _permit()}
    return page("form.html", 422 if form.faults else 200, ruleset=rules.summary(page_language()), **shown)


def _installed(name: str) -> RuleSet:
    try:
        return find_ruleset(name)
    except CaseError as error:
        raise Problem(404, error.faults[0].cause) from None


@cache
def _schema(rules: RuleSet, lang: str) -> Mapping[str, object]:
    return rules.json_schema(lang)


def _case_form(rules: RuleSet, draft: Draft, shown_in: str | None = None) -> CaseForm:
    lang = shown_in if shown_in in LANGUAGES else page_language()
    form = CaseForm(_schema(rules, lang), draft, rules.example)
    form.name_design_choices({name: say(outcome.label, lang) for name, outcome in rules.outcomes.items()})
    return form


def _posted() -> PostedForm:
    files = {name: file.read() for name, file in request.files.items() if file.filename}
    posted = PostedForm(request.form, request.form.get("action", ""), files)
    if posted.action.startswith("restore:"):
        match read_draft(request.form.get("removed", "")).get("removed"):
            case [list_name, int(position), item]:
                posted.removed = Removal(str(list_name), position, item)
    return posted


def _permit() -> dict[str, str]:
    return {name: request.form.get(name, "") for name in ("revises", "reference")}


def _geojson(form: CaseForm, name: str) -> Response:
    control = form.control(name)
    shape = control.layer if isinstance(control, ItemsControl) else control and control.value
    if not isinstance(shape, dict) or UNREAD in shape or shape.get("features") == []:
        raise CaseError(
            [Fault(dotted(control.address.path) if control else "", _("There is no geometry to save here."))]
        )
    file = f"{file_stem(form.draft)}.{name.removeprefix('case.')}.geojson"
    return download(json_text(shape).encode(), "application/geo+json", file)


def _result(draft: Draft) -> Response:
    result = compute(tasks.check_result, case_of(draft), page_language())
    return page("checked.html", draft=draft, permit=_permit(), once=secrets.token_urlsafe(18), **result_values(result))


def _report(draft: Draft) -> Response:
    report = compute(tasks.check_pdf, case_of(draft), page_language(), heavy=True)
    return download(report, "application/pdf", f"{file_stem(draft)}.pdf")


def _result_file(draft: Draft) -> Response:
    content = compute(tasks.check_json, case_of(draft), page_language())
    return download(content, "application/json", f"{file_stem(draft)}.result.json")


def _case_file(draft: Draft) -> Response:
    return download(f"{json_text(case_of(draft), 2)}\n".encode(), "application/json", f"{file_stem(draft)}.json")


def _submission(draft: Draft) -> Response:
    permit = {name: text.strip() or None for name, text in _permit().items()}
    record, _created = current_services().assessments.submit(
        caller(),
        case_of(draft),
        lang=page_language(),
        reference=permit["reference"],
        revises=permit["revises"],
        idempotency_key=request.form.get("once") or None,
    )
    return redirect(url_for(".assessment", id=record["id"]), 303)


_FINAL_ACTIONS: dict[str, Callable[[Draft], Response]] = {
    "check": _result,
    "pdf": _report,
    "result": _result_file,
    "save": _case_file,
    "submit": _submission,
}
