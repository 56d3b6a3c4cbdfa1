"""The inputs with their accuracy, and the assumptions."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain
from typing import Any

from hazbound.text import Text, _
from hazbound_reports import unstated
from hazbound_reports.chapters import ResultDict
from hazbound_reports.numbers import NOTHING, accuracy_text, input_text, local_unit, range_text
from hazbound_reports.pdf.grid import Row
from hazbound_reports.pdf.sheet import Sheet, band
from hazbound_reports.pdf.text import CELL, NOTE, Passage, literal, marked, stacked

_LONGEST_DATA = 240
_LONG_SOURCE = 50
_REMARKS = {"default": _("by default"), "fuzzy": _("fuzzy number"), "distribution": _("with a distribution")}


def add_inputs(sheet: Sheet, result: ResultDict) -> None:
    if not result["inputs"]:
        return
    references = _references(result)
    groups: dict[str | None, list[Row]] = {None: []}
    extents = unstated.open_assumptions(result)
    for path, entry in told_apart(result["inputs"]).items():
        groups.setdefault(entry["subject"], []).extend(_input_rows(sheet, entry, references, extents.get(path)))
    sheet.heading(_("Inputs and their accuracy"))
    header = [_("Input"), _("Nominal value"), _("Accuracy Δf"), _("Range"), _("Source of the value")]
    sheet.table(header, banded(groups))
    sheet.add(sheet.words(unstated.choice_note(result), NOTE))
    sheet.add(stacked(*(literal(f"{number} {source}", NOTE) for source, number in references.items())))


def told_apart(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The members of a list of numbers share one label, so they are numbered."""
    counts = Counter((entry["subject"], entry["label"]) for entry in inputs.values())
    named = dict(inputs)
    for path, entry in inputs.items():
        if counts[entry["subject"], entry["label"]] > 1:
            indices = [str(int(part) + 1) for part in path.split(".") if part.isdecimal()]
            named[path] = entry | {"label": f"{entry['label']} ({indices[-1] if indices else path})"}
    return named


def banded(groups: Mapping[str | None, list[Row]]) -> list[Row]:
    """A subject's parts follow it, though their defaults come last in the result."""
    owners = {name: list(accumulate((name or "").split(" · "), "{} · {}".format)) for name in groups}
    order = {owner: index for index, owner in enumerate(dict.fromkeys(chain(*owners.values())))}
    rows = []
    for name in sorted(groups, key=lambda name: [order[owner] for owner in owners[name]]):
        rows += [band(literal(name, CELL.strong)), *groups[name]] if name else groups[name]
    return rows


def name_of(entry: Mapping[str, Any]) -> str:
    label, symbol = entry["label"], entry.get("symbol")
    return f"{label},\N{NO-BREAK SPACE}{symbol}" if symbol and symbol not in label.split() else str(label)


def _references(result: ResultDict) -> dict[str, str]:
    """A long source that is cited again and again is printed once, under a number."""
    counts = Counter(entry["source"] for entry in [*result["inputs"].values(), *result["assumptions"]])
    cited = dict.fromkeys(entry["source"] or "" for entry in result["inputs"].values())
    repeated = [source for source in cited if len(source) > _LONG_SOURCE and counts[source] > 1]
    return {source: f"[{number}]" for number, source in enumerate(repeated, start=1)}


def _input_rows(
    sheet: Sheet, entry: Mapping[str, Any], references: Mapping[str, str], extent: Mapping[str, Any] | None
) -> Iterator[Row]:
    """`extent` is the range or the options of an open value, which must not be printed as exact."""
    remarks = [sheet.say(words) for key, words in _REMARKS.items() if entry.get(key)]
    origin = [*remarks, references.get(entry["source"], entry["source"])]
    source = literal("; ".join(filter(None, origin)), NOTE)
    amounts = _amounts(sheet, entry, entry["unit"]) if "lower" in entry else [literal(_in_words(entry)), (), ()]
    if extent is not None:
        amounts[1:] = sheet.words(unstated.BASIS_LABELS["open"]), literal(unstated.range_in_words(extent, sheet.lang))
    yield Row([marked(name_of(entry)), *amounts, source])
    for part in entry.get("slices", ()):
        share = _("{share} % of the time", share=100.0 * part["share"])
        yield Row([sheet.words(share), *_amounts(sheet, part, entry["unit"])], indent=12)


def _amounts(sheet: Sheet, ends: Mapping[str, Any], unit: str) -> list[Passage]:
    lang = sheet.lang
    value = marked(f"{input_text(ends['value'], lang)} {local_unit(unit, lang)}".strip())
    if ends["lower"] == ends["upper"]:
        return [value, sheet.words(_("exact"), NOTE._replace(size=CELL.size)), ()]
    bounds = range_text(input_text(ends["lower"], lang, "down"), input_text(ends["upper"], lang, "up"))
    return [value, literal(accuracy_text(ends, lang)), literal(bounds)]


def _in_words(entry: Mapping[str, Any]) -> str:
    """Bulky data, such as a geometry, are cut short: the digest pins them."""
    value = entry["value"] if entry.get("text") is None else entry["text"]
    if isinstance(value, str):
        return value
    data = json.dumps(value, ensure_ascii=False)
    return data if len(data) <= _LONGEST_DATA else data[:_LONGEST_DATA] + " …"


def add_assumptions(sheet: Sheet, result: ResultDict) -> None:
    sheet.heading(_("Assumptions"))
    references = _references(result)
    if not result["assumptions"]:
        sheet.paragraph(_("No default values or further assumptions were used."))
        return
    key = unstated.basis_key(result)
    rows = []
    for item in unstated.open_first(result["assumptions"]):
        kind = sheet.words(unstated.BASIS_LABELS.get(item.get("basis", "")), CELL.strong if "open" in item else CELL)
        source = literal(references.get(item["source"], item["source"] or NOTHING), NOTE)
        rows.append(Row([marked(item["text"]), *([kind] if key else []), source]))
    sheet.table([_("Assumption"), *([_("Kind of default")] if key else []), _("Basis")], rows)
    meanings = (sheet.words(Text.join(pair, ": "), NOTE) for pair in key)
    sheet.add(stacked(*meanings, sheet.words(unstated.idle_note(result), NOTE)))
