"""These chapters say what the verdict rests on: readings of the rules, their sources, and the program's version."""

from hazbound.formats.result import ReadingEffectJson, ResultJson
from hazbound.text import _
from hazbound_reports.pdf.builder import PdfBuilder, band
from hazbound_reports.pdf.grid import GridRow
from hazbound_reports.pdf.text import CELL, NOTE, Passage, literal, stacked, with_scripts
from hazbound_reports.readings import TOGETHER, combinations, headline_parts
from hazbound_reports.unstated import open_assumptions


def add_readings(pdf: PdfBuilder, result: ResultJson) -> None:
    readings = result["readings"]
    if not readings:
        return
    pdf.heading(_("Disputed readings"))
    if any(reading["changes_verdict"] for reading in readings):
        finding = _("The verdict depends on the readings marked below. Agree them with the supervising authority.")
    else:
        finding = _("None of them changes the verdict.")
    about = _("On these points the rules can be read in more than one way. Each was varied on its own.")
    sentences = [about, finding]
    if "readings_together" in result and len(readings) > 1:
        sentences.insert(1, _("A combination of them is listed where it was found to give what its parts do not."))
    pdf.paragraph(" ".join(map(pdf.say, sentences)), keep_with_next=True)
    headline, _remark = headline_parts(result)
    rows = []
    for reading in readings:
        applied = [with_scripts(reading["label"]), with_scripts(headline), pdf.words(_("applied here"))]
        rows += [band(with_scripts(reading["title"], CELL.strong)), GridRow(applied)]
        rows += [_other_row(pdf, with_scripts(other["label"]), other) for other in reading["others"]]
    if together := combinations(result):
        rows.append(band(pdf.words(TOGETHER, CELL.strong)))
    for entry in together:
        choices = stacked(*(with_scripts(f"{title}: {label}") for title, label in entry["choices"]))
        rows.append(_other_row(pdf, choices, entry))
    pdf.table([_("Reading"), _("Verdict"), ""], rows)


def _other_row(pdf: PdfBuilder, name: Passage, other: ReadingEffectJson) -> GridRow:
    changes = other["changes_verdict"]
    effect = pdf.words(_("changes the verdict"), CELL.strong) if changes else pdf.words(_("same verdict"))
    return GridRow([name, _verdict_under(pdf, other), effect])


def _verdict_under(pdf: PdfBuilder, other: ReadingEffectJson) -> Passage:
    if other["verdict"]:
        return with_scripts(other["verdict"]["headline"], CELL.strong if other["changes_verdict"] else CELL)
    faults = other.get("errors", [])
    causes = [literal(": ".join(filter(None, [fault["path"], fault["cause"]])), NOTE) for fault in faults]
    return stacked(pdf.words(_("The case cannot be checked under this reading."), CELL.strong), *causes)


def add_basis(pdf: PdfBuilder, result: ResultJson) -> None:
    ruleset = result["ruleset"]
    pdf.heading(_("Rules, sources and versions"))
    sources = [(source["name"], source["title"]) for source in ruleset["sources"]]
    pdf.bullets([literal(name, CELL.strong) + literal(title and f". {title}") for name, title in sources])
    pdf.facts(
        [
            (_("Rule set"), _("{id}, version {version}", id=ruleset["id"], version=ruleset["version"])),
            (_("Program"), f"Hazbound {result['hazbound']}"),
            (_("Digest of the case"), result["digest"]),
        ],
        size=CELL.size - 0.5,
        keep_with_next=True,  # The signatures that follow never stand on a page without the digest.
    )
    scope = _(
        "Bounds are computed in interval arithmetic and rounded outward. The proof covers the stated ranges of the "
        "inputs under the formulas of the rules. It does not cover wrong inputs or the inaccuracy of those formulas."
    )
    sentences = [scope]
    if open_assumptions(result):
        sentences.append(_("An open value is covered only within the range or the options listed for it."))
    pdf.paragraph(" ".join(map(pdf.say, sentences)), NOTE, keep_with_next=True)
