"""The conformity report."""

from collections.abc import Sequence

from hazbound.text import _, say
from hazbound_reports.chapters import ResultDict
from hazbound_reports.chapters.basis import add_basis, add_readings
from hazbound_reports.chapters.calculation import add_criteria, add_steps
from hazbound_reports.chapters.inputs import add_assumptions, add_inputs
from hazbound_reports.chapters.verdict import add_indicators, add_remarks, add_to_state, add_verdict
from hazbound_reports.chapters.witnesses import add_witnesses
from hazbound_reports.markup import protected
from hazbound_reports.numbers import limits_of
from hazbound_reports.pdf.blocks import add_section, add_signatures, add_title
from hazbound_reports.pdf.pages import render
from hazbound_reports.pdf.sheet import Sheet

_TITLE = _("Conformity report")
_PROJECT = {
    "organisation": _("Organisation"),
    "site": _("Site"),
    "address": _("Address"),
    "author": _("Author"),
    "document_number": _("Document number"),
}


def render_report(result: ResultDict, *, facts: Sequence[tuple[str, str]] = (), notice: str = "") -> bytes:
    """The PDF of `Result.to_dict(lang)`, in that language. The same arguments give the same bytes.

    `facts` are further labels and values for the head of page one; `notice` stands above the lines for signatures.
    """
    subjects = {entry["subject"] or "" for entry in result["inputs"].values()}
    result = protected(result, {name for subject in subjects for name in subject.split(" · ")})
    lang, project = result["language"], result["project"]
    given = [(_("Installation"), result["name"]), *((label, project.get(key)) for key, label in _PROJECT.items())]

    def fill(sheet: Sheet) -> None:
        sheet.limits = {limit for entry in result["indicators"].values() for limit in limits_of(entry)}
        add_title(sheet, _TITLE, result["ruleset"]["title"], [fact for fact in [*given, *facts] if fact[1]])
        add_verdict(sheet, result)
        add_indicators(sheet, result)
        add_remarks(sheet, result)
        sheet.end_page_one()
        add_to_state(sheet, result)
        _add_sections(sheet, result, "findings", "opening")
        add_inputs(sheet, result)
        add_assumptions(sheet, result)
        _add_sections(sheet, result, "calculation")
        add_steps(sheet, result)
        add_criteria(sheet, result)
        add_witnesses(sheet, result)
        add_readings(sheet, result)
        _add_sections(sheet, result, "closing")
        add_basis(sheet, result)
        add_signatures(sheet, project.get("author"), notice)

    title = " · ".join(filter(None, [say(_TITLE, lang), project.get("document_number"), result["name"]]))
    ruleset = result["ruleset"]
    foot = f"Hazbound {result['hazbound']} · {ruleset['id']} v{ruleset['version']} · {result['digest'][:23]}…"
    return render(fill, lang, title=title, head=title, foot=foot)


def _add_sections(sheet: Sheet, result: ResultDict, *places: str) -> None:
    for place in places:
        for section in result["sections"]:
            if section["place"] == place:
                add_section(sheet, section)
