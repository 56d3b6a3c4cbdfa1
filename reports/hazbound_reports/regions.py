"""This module makes the PDF of a map of regions."""

from hazbound.blocks import Block, Paragraph, Section, Table
from hazbound.formats.blocks import SectionJson
from hazbound.formats.inputs import InputJson
from hazbound.formats.regions import RegionsJson
from hazbound.text import _
from hazbound_reports.document import render_document
from hazbound_reports.numbers import accuracy_text, input_text, with_unit


def render_regions(result: RegionsJson) -> bytes:
    """Return the PDF of `Regions.to_dict(lang)`, in that language."""
    ruleset, project, lang = result["ruleset"], result["project"], result["language"]
    facts = [
        (_("Organisation"), project.get("organisation")),
        (_("Site"), project.get("site")),
        (_("Document number"), project.get("document_number")),
        (_("Rule set"), f"{ruleset['title']} ({ruleset['id']}, {ruleset['version']})"),
    ]
    measures, *pictures = result["sections"]
    warnings = Section("warnings", _("Warnings"), [Paragraph(text) for text in result["warnings"]])
    rows = [_input_row(entry, lang) for entry in result["inputs"].values()]
    basis: list[Block] = [Table(_("The other inputs"), [_("Input"), _("Value"), _("Accuracy")], rows)] if rows else []
    basis += [Paragraph(entry["text"]) for entry in result["assumptions"] if not entry["input"]]
    closing = Section("basis", _("Basis of the calculation"), [*basis, Paragraph(ruleset["sourcing"])])
    sections: list[Section | SectionJson] = [measures]
    if warnings.blocks:
        sections.append(warnings)
    sections += [*pictures, closing]
    return render_document(_("Region of questionable decisions"), facts, sections, lang, subtitle=result["name"] or "")


def _input_row(entry: InputJson, lang: str) -> list[str]:
    label: str = " · ".join(filter(None, [entry["subject"], entry["label"]]))
    if entry["default"]:
        label = _("{input} (by default)", input=label)
    if "unit" not in entry:
        return [label, entry["text"] or str(entry["value"]), ""]
    return [
        label,
        with_unit(input_text(entry["value"], lang), entry["unit"], lang),
        accuracy_text(entry, lang) or _("exact"),
    ]
