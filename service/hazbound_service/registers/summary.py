"""This module writes the verdicts of a register as a PDF."""

from hazbound.blocks import Block, Cell, Paragraph, Section, Span, Table
from hazbound.text import Text, _
from hazbound_reports.document import render_document
from hazbound_reports.unstated import as_markup
from hazbound_service.formats.batches import BriefIndicatorJson, OverviewJson, OverviewRowJson
from hazbound_service.registers.overview import (
    BY_URGENCY,
    STATES,
    first_sentences,
    indicator_titles,
    questions_of,
    register_facts,
    state_of,
    tally,
)

_MOST_NAMED = 8


def summary_pdf(overview: OverviewJson) -> bytes:
    meaning = _(
        "A certain verdict is proved for every value of the inputs within their stated accuracy, and for the open "
        "values that the register leaves unstated. A questionable one changes within that accuracy or with an open "
        "value. Proved bounds stand in brackets. This summary shows no calculation: check an installation by itself "
        "for its full report."
    )
    opening: list[Block] = [Table("", [_("Verdict"), _("Count")], tally(overview)), Paragraph(meaning)]
    sections = [Section("summary", _("Summary"), [*opening, *map(Paragraph, overview["warnings"])])]
    if errors := [(row["id"], error["text"]) for row in overview["rows"] for error in row.get("errors", ())]:
        sections.append(Section("errors", _("Errors"), [Table("", [_("Installation"), _("Cause")], errors)]))
    sections.append(Section("verdicts", _("Verdicts"), [_verdicts(overview)]))
    if warnings := _warnings(overview):
        sections.append(Section("warnings", _("Warnings"), [Table("", [_("Warning"), _("Installations")], warnings)]))
    sections.append(Section("sourcing", _("How the rules were sourced"), [Paragraph(overview["ruleset"]["sourcing"])]))
    title, lang = _("Summary of a register"), overview["language"]
    return render_document(
        title, register_facts(overview), sections, lang, subtitle=overview["ruleset"]["title"], landscape=True
    )


def _verdicts(overview: OverviewJson) -> Table:
    titles = indicator_titles(overview)
    rows = [
        [
            row["id"] if row["name"] == row["id"] else f"{row['id']} · {row['name']}",
            _verdict(row),
            *(_span(row.get("indicators", {}).get(name)) for name in titles),
        ]
        for row in sorted(overview["rows"], key=lambda row: BY_URGENCY.index(state_of(row)))
    ]
    return Table(_("Those that need attention come first"), [_("Installation"), _("Verdict"), *titles.values()], rows)


def _verdict(row: OverviewRowJson) -> str:
    """Give the headline, and under it what to state."""
    if "verdict" not in row:
        return STATES["refused"]
    questions = [as_markup(question) for question in questions_of(row)]
    return Text.join([row["verdict"]["headline"], *first_sentences(questions)], "\n")


def _span(indicator: BriefIndicatorJson | None) -> Cell:
    if indicator is None:
        return None
    return Span(indicator["value"], indicator["lower"], indicator["upper"], indicator["threshold"])


def _warnings(overview: OverviewJson) -> list[tuple[str, str]]:
    """List each warning once, with the installations that have it."""
    owners: dict[str, list[str]] = {}
    for row in overview["rows"]:
        for warning in row["warnings"]:
            owners.setdefault(warning, []).append(row["id"])
    return [(warning, _first_names(names)) for warning, names in owners.items()]


def _first_names(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED:
        return ", ".join(names)
    return _("{names} and {count} more", names=", ".join(names[:_MOST_NAMED]), count=len(names) - _MOST_NAMED)
