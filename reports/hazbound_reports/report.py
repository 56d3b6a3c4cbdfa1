"""This module puts the chapters of the conformity report in order."""

from collections.abc import Sequence

from hazbound.formats.blocks import Place
from hazbound.formats.result import ResultJson
from hazbound.text import _, say
from hazbound_reports.chapters.basis import add_basis, add_readings
from hazbound_reports.chapters.calculation import add_criteria, add_steps
from hazbound_reports.chapters.inputs import add_assumptions, add_inputs
from hazbound_reports.chapters.verdict import add_indicators, add_remarks, add_to_state, add_verdict
from hazbound_reports.chapters.witnesses import add_witnesses
from hazbound_reports.markup import escape_names
from hazbound_reports.numbers import limits_of
from hazbound_reports.pdf.blocks import add_section, add_signatures, add_title
from hazbound_reports.pdf.builder import PdfBuilder
from hazbound_reports.pdf.pages import render

_TITLE = _("Conformity report")
_PROJECT = {
    "organisation": _("Organisation"),
    "site": _("Site"),
    "address": _("Address"),
    "author": _("Author"),
    "document_number": _("Document number"),
}


def render_report(result: ResultJson, *, facts: Sequence[tuple[str, str]] = (), notice: str = "") -> bytes:
    """Return the PDF of `Result.to_dict(lang)`, in that language. The same arguments give the same bytes.

    `facts` are further labels and values for the head of page one; `notice` stands above the lines for signatures.
    """
    subjects = {entry["subject"] or "" for entry in result["inputs"].values()}
    result = escape_names(result, {name for subject in subjects for name in subject.split(" · ")})
    lang, project = result["language"], result["project"]
    given = [(_("Installation"), result["name"]), *((label, project.get(key)) for key, label in _PROJECT.items())]

    def fill(pdf: PdfBuilder) -> None:
        pdf.limits = {limit for entry in result["indicators"].values() for limit in limits_of(entry)}
        add_title(pdf, _TITLE, result["ruleset"]["title"], [(label, text) for label, text in [*given, *facts] if text])
        add_verdict(pdf, result)
        add_indicators(pdf, result)
        add_remarks(pdf, result)
        pdf.end_page_one()
        add_to_state(pdf, result)
        _add_sections(pdf, result, "findings", "opening")
        add_inputs(pdf, result)
        add_assumptions(pdf, result)
        _add_sections(pdf, result, "calculation")
        add_steps(pdf, result)
        add_criteria(pdf, result)
        add_witnesses(pdf, result)
        add_readings(pdf, result)
        _add_sections(pdf, result, "closing")
        add_basis(pdf, result)
        add_signatures(pdf, project.get("author"), notice)

    title = " · ".join(filter(None, [say(_TITLE, lang), project.get("document_number"), result["name"]]))
    ruleset = result["ruleset"]
    foot = f"Hazbound {result['hazbound']} · {ruleset['id']} v{ruleset['version']} · {result['digest'][:23]}…"
    return render(fill, lang, title=title, head=title, foot=foot)


def _add_sections(pdf: PdfBuilder, result: ResultJson, *places: Place) -> None:
    for place in places:
        for section in result["sections"]:
            if section["place"] == place:
                add_section(pdf, section)
