"""These chapters list the inputs with their accuracy, and the assumptions."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain

from hazbound.formats.inputs import ExtentJson, InputJson, PlainInputJson
from hazbound.formats.result import IndicatorJson, ResultJson
from hazbound.text import Text, _
from hazbound_reports import unstated
from hazbound_reports.numbers import NOTHING, NominalRange, accuracy_text, input_text, local_unit, range_text
from hazbound_reports.pdf.builder import PdfBuilder, band
from hazbound_reports.pdf.grid import GridRow
from hazbound_reports.pdf.text import CELL, NOTE, Passage, literal, stacked, with_scripts

_LONGEST_DATA = 240
_LONG_SOURCE = 50
_REMARKS = {"default": _("by default"), "fuzzy": _("fuzzy number"), "distribution": _("with a distribution")}


def add_inputs(pdf: PdfBuilder, result: ResultJson) -> None:
    if not result["inputs"]:
        return
    references = _references(result)
    groups: dict[str | None, list[GridRow]] = {None: []}
    extents = unstated.open_assumptions(result)
    for path, entry in with_distinct_labels(result["inputs"]).items():
        groups.setdefault(entry["subject"], []).extend(_input_rows(pdf, entry, references, extents.get(path)))
    pdf.heading(_("Inputs and their accuracy"))
    header = [_("Input"), _("Nominal value"), _("Accuracy Δf"), _("Range"), _("Source of the value")]
    pdf.table(header, banded(groups))
    pdf.add(pdf.words(unstated.choice_note(result), NOTE))
    pdf.add(stacked(*(literal(f"{number} {source}", NOTE) for source, number in references.items())))


def with_distinct_labels(inputs: Mapping[str, InputJson]) -> dict[str, InputJson]:
    """Number the inputs that share a label, as the members of a list of numbers do."""
    counts = Counter((entry["subject"], entry["label"]) for entry in inputs.values())
    named = dict(inputs)
    for path, entry in inputs.items():
        if counts[entry["subject"], entry["label"]] > 1:
            numbers = [str(int(part) + 1) for part in path.split(".") if part.isdecimal()]
            numbered = entry.copy()
            numbered["label"] += f" ({numbers[-1] if numbers else path})"
            named[path] = numbered
    return named


def banded(groups: Mapping[str | None, list[GridRow]]) -> list[GridRow]:
    """Join the groups of rows, each under a band that names its subject.

    The parts of a subject follow it, although their defaults come last in the result.
    """
    owners = {name: list(accumulate((name or "").split(" · "), "{} · {}".format)) for name in groups}
    order = {owner: index for index, owner in enumerate(dict.fromkeys(chain(*owners.values())))}
    rows = []
    for name in sorted(groups, key=lambda name: [order[owner] for owner in owners[name]]):
        rows += [band(literal(name, CELL.strong)), *groups[name]] if name else groups[name]
    return rows


def name_of(entry: InputJson | IndicatorJson) -> str:
    """Return the label, followed by the symbol unless the label already has it."""
    label, symbol = entry["label"], entry.get("symbol")
    return f"{label},\N{NO-BREAK SPACE}{symbol}" if symbol and symbol not in label.split() else label


def _references(result: ResultJson) -> dict[str, str]:
    """Give a number to each long source that is cited several times, so that it is printed only once."""
    counts = Counter(entry["source"] for entry in [*result["inputs"].values(), *result["assumptions"]])
    cited = dict.fromkeys(entry["source"] or "" for entry in result["inputs"].values())
    repeated = [source for source in cited if len(source) > _LONG_SOURCE and counts[source] > 1]
    return {source: f"[{number}]" for number, source in enumerate(repeated, start=1)}


def _input_rows(
    pdf: PdfBuilder, entry: InputJson, references: Mapping[str, str], extent: ExtentJson | None
) -> Iterator[GridRow]:
    """Yield the input's row, and a row for each slice. An open value has an `extent`, and is never shown as exact."""
    remarks = [pdf.say(words) for key, words in _REMARKS.items() if entry.get(key)]
    source = entry["source"] or ""
    origin = literal("; ".join(filter(None, [*remarks, references.get(source, source)])), NOTE)
    if "unit" in entry:
        value, accuracy, bounds = _amounts(pdf, entry, entry["unit"])
    else:
        value, accuracy, bounds = literal(_in_words(entry)), (), ()
    if extent is not None:
        accuracy = pdf.words(unstated.BASIS_LABELS["open"])
        bounds = literal(unstated.range_in_words(extent, pdf.lang))
    yield GridRow([with_scripts(name_of(entry)), value, accuracy, bounds, origin])
    if "slices" in entry:
        for part in entry["slices"]:
            share = _("{share} % of the time", share=100.0 * part["share"])
            yield GridRow([pdf.words(share), *_amounts(pdf, part, entry["unit"])], indent=12)


def _amounts(pdf: PdfBuilder, ends: NominalRange, unit: str) -> list[Passage]:
    """Return the three cells of a quantity: its value, its accuracy and its range."""
    lang = pdf.lang
    value = with_scripts(f"{input_text(ends['value'], lang)} {local_unit(unit, lang)}".strip())
    if ends["lower"] == ends["upper"]:
        return [value, pdf.words(_("exact"), NOTE._replace(size=CELL.size)), ()]
    bounds = range_text(input_text(ends["lower"], lang, "down"), input_text(ends["upper"], lang, "up"))
    return [value, literal(accuracy_text(ends, lang)), literal(bounds)]


def _in_words(entry: PlainInputJson) -> str:
    """Return the value as text. Bulky data, such as a geometry, are cut short; the digest covers all of them."""
    value = entry["value"] if entry.get("text") is None else entry["text"]
    if isinstance(value, str):
        return value
    data = json.dumps(value, ensure_ascii=False)
    return data if len(data) <= _LONGEST_DATA else data[:_LONGEST_DATA] + " …"


def add_assumptions(pdf: PdfBuilder, result: ResultJson) -> None:
    pdf.heading(_("Assumptions"))
    references = _references(result)
    if not result["assumptions"]:
        pdf.paragraph(_("No default values or further assumptions were used."))
        return
    key = unstated.basis_key(result)
    rows = []
    for item in unstated.open_first(result["assumptions"]):
        kind_label = unstated.BASIS_LABELS[item["basis"]] if "basis" in item else ""
        kind = pdf.words(kind_label, CELL.strong if "open" in item else CELL)
        cited = item["source"] or NOTHING
        source = literal(references.get(cited, cited), NOTE)
        rows.append(GridRow([with_scripts(item["text"]), *([kind] if key else []), source]))
    pdf.table([_("Assumption"), *([_("Kind of default")] if key else []), _("Basis")], rows)
    meanings = (pdf.words(Text.join(pair, ": "), NOTE) for pair in key)
    pdf.add(stacked(*meanings, pdf.words(unstated.nominal_values_note(result), NOTE)))
