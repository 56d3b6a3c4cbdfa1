"""For a questionable verdict, this chapter lists exact inputs that give each outcome."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from hazbound.formats.inputs import InputJson
from hazbound.formats.result import IndicatorJson, ResultJson
from hazbound.text import _
from hazbound_reports import unstated
from hazbound_reports.chapters.inputs import banded, name_of, with_distinct_labels
from hazbound_reports.numbers import NOTHING, in_full, limits_of, local_unit, shortened
from hazbound_reports.pdf.builder import PdfBuilder, band
from hazbound_reports.pdf.grid import GridRow
from hazbound_reports.pdf.text import CELL, literal, with_scripts
from hazbound_reports.witnesses import path_in_case, subject_in_witness

_MANY_SUBJECTS = 6
_COMBINATION = re.compile(r"(?<= #)\d+$")


def add_witnesses(pdf: PdfBuilder, result: ResultJson) -> None:
    witnesses, lang = result["witnesses"], pdf.lang
    if not witnesses:
        return
    pdf.heading(_("Witnesses"))
    about = _(
        "Under each outcome stand exact inputs that give it, all within what the case allows. "
        "Inputs are printed in full, so that the calculation can be repeated. Those not listed are as given."
    )
    pdf.paragraph(about, keep_with_next=True)
    if unstated.open_assumptions(result):
        pdf.paragraph(_("An open value that is not listed is at its nominal value."), keep_with_next=True)
    if any(witness.get("origins") for witness in witnesses):
        sliced = _("An item marked # is one combination of slices. The JSON result has each witness as a whole case.")
        pdf.paragraph(sliced, keep_with_next=True)

    groups = _inputs_by_subject(result, lang)
    alike = _take_alike(groups)
    rows = _rows(groups)
    if open_values := unstated.witness_open_values(result):
        rows.append(band(pdf.words(unstated.OPEN_VALUES, CELL.strong)))
        rows += [GridRow([with_scripts(label), *map(with_scripts, values)]) for label, values in open_values]
    if result["indicators"]:
        rows.append(band(pdf.words(_("Indicators"), CELL.strong)))
    for name, entry in result["indicators"].items():
        values = [_indicator_text(entry, witness["indicators"].get(name), lang) for witness in witnesses]
        rows.append(_values_row(entry, values, lang).row())
    labels = [result["ruleset"]["outcomes"][witness["outcome"]]["label"] for witness in witnesses]
    pdf.table([_("Input"), *labels], rows)

    for names, subjects in alike.items():
        for index, label in enumerate(labels):
            cells = _merged({subject: [line.values[index] for line in lines] for subject, lines in subjects.items()})
            pdf.caption(label)
            pdf.table(["", *names], [GridRow(list(map(literal, row))) for row in cells])


def _indicator_text(entry: IndicatorJson, value: float | None, lang: str) -> str:
    """Within the range of an uncertain limit, the witness's own limit may be anywhere, so no digit is dropped."""
    if value is None:
        return NOTHING
    limits = limits_of(entry)
    within = len(limits) > 1 and min(limits) <= value <= max(limits)
    return in_full(value if within else shortened(value, 4, limits=limits), lang)


class _ValuesRow(NamedTuple):
    """This row gives the value of one input or indicator in every witness."""

    name: str
    values: list[str]

    def row(self, subject: str | None = None) -> GridRow:
        return GridRow(
            [literal(f"{subject} · " if subject else "") + with_scripts(self.name), *map(literal, self.values)]
        )


def _values_row(entry: InputJson | IndicatorJson, values: list[str], lang: str) -> _ValuesRow:
    unit = local_unit(str(entry.get("unit", "")), lang)
    return _ValuesRow(", ".join(filter(None, [name_of(entry), unit])), values)


def _rows(groups: Mapping[str | None, list[_ValuesRow]]) -> list[GridRow]:
    """Where each subject has one line, a band for it would double the table."""
    if max(map(len, groups.values())) > 1:
        return banded({subject: [line.row() for line in lines] for subject, lines in groups.items()})
    return [line.row(subject) for subject, lines in groups.items() for line in lines]


def _take_alike(groups: dict[str | None, list[_ValuesRow]]) -> dict[tuple[str, ...], dict[str, list[_ValuesRow]]]:
    """Take out of `groups` the subjects that have the same inputs as many others, and return them by those inputs.

    Such subjects, as combinations of slices are, need far less room with one row each.
    """
    by_names: dict[tuple[str, ...], list[str]] = {}
    for subject, lines in groups.items():
        if subject and len(lines) > 2:
            by_names.setdefault(tuple(line.name for line in lines), []).append(subject)
    return {
        names: {subject: groups.pop(subject) for subject in subjects}
        for names, subjects in by_names.items()
        if len(subjects) >= _MANY_SUBJECTS
    }


def _merged(values: Mapping[str, list[str]]) -> Iterator[list[str]]:
    """Successive combinations of one item's slices share a row if their inputs are the same.

    >>> list(_merged({"a #1": ["5"], "a #2": ["5"], "a #3": ["5"], "a #4": ["6"], "b": ["6"]}))
    [['a #1…3', '5'], ['a #4', '6'], ['b', '6']]
    """
    for (_item, row), run in groupby(values, lambda subject: (_COMBINATION.sub("", subject), values[subject])):
        first, *rest = run
        yield [f"{first}…{rest[-1].rpartition('#')[2]}" if rest else first, *row]


def _inputs_by_subject(result: ResultJson, lang: str) -> dict[str | None, list[_ValuesRow]]:
    witnesses = result["witnesses"]
    inputs = with_distinct_labels(result["inputs"])
    groups: dict[str | None, list[_ValuesRow]] = {None: []}
    for path in witnesses[0]["inputs"]:
        values = [in_full(witness["inputs"][path], lang) for witness in witnesses]
        entry = inputs.get(path_in_case(witnesses[0], path))
        if entry is None:
            groups[None].append(_ValuesRow(path, values))
        else:
            subject = subject_in_witness(entry["subject"], witnesses[0], path)
            groups.setdefault(subject, []).append(_values_row(entry, values, lang))
    return groups
