"""For a questionable verdict, exact inputs that give each outcome."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from hazbound.text import _
from hazbound_reports import unstated
from hazbound_reports.chapters import ResultDict
from hazbound_reports.chapters.inputs import banded, name_of, told_apart
from hazbound_reports.numbers import NOTHING, in_full, limits_of, local_unit, shortened
from hazbound_reports.pdf.grid import Row
from hazbound_reports.pdf.sheet import Sheet, band
from hazbound_reports.pdf.text import CELL, literal, marked
from hazbound_reports.witnesses import path_in_case, subject_in_witness

_MANY = 6
_COMBINATION = re.compile(r"(?<= #)\d+$")


def add_witnesses(sheet: Sheet, result: ResultDict) -> None:
    witnesses, lang = result["witnesses"], sheet.lang
    if not witnesses:
        return
    sheet.heading(_("Witnesses"))
    about = _(
        "Under each outcome stand exact inputs that give it, all within what the case allows. "
        "Inputs are printed in full, so that the calculation can be repeated. Those not listed are as given."
    )
    sheet.paragraph(about, leads=True)
    if unstated.open_assumptions(result):
        sheet.paragraph(_("An open value that is not listed is at its nominal value."), leads=True)
    if any(witness.get("origins") for witness in witnesses):
        sliced = _("An item marked # is one combination of slices. The JSON result has each witness as a whole case.")
        sheet.paragraph(sliced, leads=True)

    groups: dict[str | None, list[_Line]] = {None: []}
    inputs = told_apart(result["inputs"])
    for path in witnesses[0]["inputs"]:
        subject, entry = _origin(inputs, witnesses[0], path)
        values = [in_full(witness["inputs"][path], lang) for witness in witnesses]
        groups.setdefault(subject, []).append(_line(entry, values, lang))
    alike = _take_alike(groups)
    rows = _rows(groups)
    if open_values := unstated.witness_open_values(result):
        rows.append(band(sheet.words(unstated.OPEN_VALUES, CELL.strong)))
        rows += [Row([marked(label), *map(marked, values)]) for label, values in open_values]
    if result["indicators"]:
        rows.append(band(sheet.words(_("Indicators"), CELL.strong)))
    for name, entry in result["indicators"].items():
        values = [_indicator_text(entry, witness["indicators"].get(name), lang) for witness in witnesses]
        rows.append(_line(entry, values, lang).row())
    labels = [result["ruleset"]["outcomes"][witness["outcome"]]["label"] for witness in witnesses]
    sheet.table([_("Input"), *labels], rows)

    for names, subjects in alike.items():
        for index, label in enumerate(labels):
            cells = _merged({subject: [line.values[index] for line in lines] for subject, lines in subjects.items()})
            sheet.caption(label)
            sheet.table(["", *names], [Row(list(map(literal, row))) for row in cells])


def _indicator_text(entry: Mapping[str, Any], value: float | None, lang: str) -> str:
    """Within the range of an uncertain limit, the witness's own limit may be anywhere, so no digit is dropped."""
    if value is None:
        return NOTHING
    limits = limits_of(entry)
    within = len(limits) > 1 and min(limits) <= value <= max(limits)
    return in_full(value if within else shortened(value, 4, limits=limits), lang)


class _Line(NamedTuple):
    name: str
    values: list[str]

    def row(self, subject: str | None = None) -> Row:
        return Row([literal(f"{subject} · " if subject else "") + marked(self.name), *map(literal, self.values)])


def _line(entry: Mapping[str, Any], values: list[str], lang: str) -> _Line:
    return _Line(", ".join(filter(None, [name_of(entry), local_unit(entry.get("unit", ""), lang)])), values)


def _rows(groups: Mapping[str | None, list[_Line]]) -> list[Row]:
    """Where each subject has one line, a band for it would double the table."""
    if max(map(len, groups.values())) > 1:
        return banded({subject: [line.row() for line in lines] for subject, lines in groups.items()})
    return [line.row(subject) for subject, lines in groups.items() for line in lines]


def _take_alike(groups: dict[str | None, list[_Line]]) -> dict[tuple[str, ...], dict[str, list[_Line]]]:
    """Many subjects with the same inputs, such as combinations of slices, fit in far less room one to a row."""
    by_names: dict[tuple[str, ...], list[str]] = {}
    for subject, lines in groups.items():
        if subject and len(lines) > 2:
            by_names.setdefault(tuple(line.name for line in lines), []).append(subject)
    return {
        names: {subject: groups.pop(subject) for subject in subjects}
        for names, subjects in by_names.items()
        if len(subjects) >= _MANY
    }


def _merged(values: Mapping[str, list[str]]) -> Iterator[list[str]]:
    """Successive combinations of one item's slices share a row if their inputs are the same.

    >>> list(_merged({"a #1": ["5"], "a #2": ["5"], "a #3": ["5"], "a #4": ["6"], "b": ["6"]}))
    [['a #1…3', '5'], ['a #4', '6'], ['b', '6']]
    """
    for (_item, row), run in groupby(values, lambda subject: (_COMBINATION.sub("", subject), values[subject])):
        first, *rest = run
        yield [f"{first}…{rest[-1].rpartition('#')[2]}" if rest else first, *row]


def _origin(inputs: Mapping[str, Any], witness: Mapping[str, Any], path: str) -> tuple[str | None, Mapping[str, Any]]:
    """Return the subject and the input that a path in a witness names."""
    entry = inputs.get(path_in_case(witness, path), {"label": path, "subject": None})
    return subject_in_witness(entry["subject"], witness, path), entry
