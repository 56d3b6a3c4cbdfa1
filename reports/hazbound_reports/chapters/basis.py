"""What the verdict rests on: readings of the rules, their sources, and the versions that computed it."""

from collections.abc import Mapping
from typing import Any

from hazbound.text import _
from hazbound_reports.chapters import ResultDict
from hazbound_reports.pdf.grid import Row
from hazbound_reports.pdf.sheet import Sheet, band
from hazbound_reports.pdf.text import CELL, NOTE, Passage, literal, marked, stacked
from hazbound_reports.readings import TOGETHER, combinations, headline_parts
from hazbound_reports.unstated import open_assumptions


def add_readings(sheet: Sheet, result: ResultDict) -> None:
    readings = result["readings"]
    if not readings:
        return
    sheet.heading(_("Disputed readings"))
    if any(reading["changes_verdict"] for reading in readings):
        finding = _("The verdict depends on the readings marked below. Agree them with the supervising authority.")
    else:
        finding = _("None of them changes the verdict.")
    about = _("On these points the rules can be read in more than one way. Each was varied on its own.")
    sentences = [about, finding]
    if "readings_together" in result and len(readings) > 1:
        sentences.insert(1, _("A combination of them is listed where it was found to give what its parts do not."))
    sheet.paragraph(" ".join(map(sheet.say, sentences)), leads=True)
    headline, _remark = headline_parts(result)
    rows = []
    for reading in readings:
        applied = [marked(reading["label"]), marked(headline), sheet.words(_("applied here"))]
        rows += [band(marked(reading["title"], CELL.strong)), Row(applied)]
        rows += [_other_row(sheet, marked(other["label"]), other) for other in reading["others"]]
    if together := combinations(result):
        rows.append(band(sheet.words(TOGETHER, CELL.strong)))
    for entry in together:
        choices = stacked(*(marked(f"{title}: {label}") for title, label in entry["choices"]))
        rows.append(_other_row(sheet, choices, entry))
    sheet.table([_("Reading"), _("Verdict"), ""], rows)


def _other_row(sheet: Sheet, name: Passage, other: Mapping[str, Any]) -> Row:
    changes = other["changes_verdict"]
    effect = sheet.words(_("changes the verdict"), CELL.strong) if changes else sheet.words(_("same verdict"))
    return Row([name, _verdict_under(sheet, other), effect])


def _verdict_under(sheet: Sheet, other: Mapping[str, Any]) -> Passage:
    if other["verdict"]:
        return marked(other["verdict"]["headline"], CELL.strong if other["changes_verdict"] else CELL)
    causes = [literal(": ".join(filter(None, [f["path"], f["cause"]])), NOTE) for f in other.get("errors", ())]
    return stacked(sheet.words(_("The case cannot be checked under this reading."), CELL.strong), *causes)


def add_basis(sheet: Sheet, result: ResultDict) -> None:
    ruleset = result["ruleset"]
    sheet.heading(_("Rules, sources and versions"))
    sources = [(source["name"], source["title"]) for source in ruleset["sources"]]
    sheet.bullets([literal(name, CELL.strong) + literal(title and f". {title}") for name, title in sources])
    sheet.facts(
        [
            (_("Rule set"), _("{id}, version {version}", id=ruleset["id"], version=ruleset["version"])),
            (_("Program"), f"Hazbound {result['hazbound']}"),
            (_("Digest of the case"), result["digest"]),
        ],
        size=CELL.size - 0.5,
        leads=True,  # The signatures that follow never stand on a page without the digest.
    )
    scope = _(
        "Bounds are computed in interval arithmetic and rounded outward. The proof covers the stated ranges of the "
        "inputs under the formulas of the rules. It does not cover wrong inputs or the inaccuracy of those formulas."
    )
    sentences = [scope]
    if open_assumptions(result):
        sentences.append(_("An open value is covered only within the range or the options listed for it."))
    sheet.paragraph(" ".join(map(sheet.say, sentences)), NOTE, leads=True)
