"""This module finds the header of a register, and the header's faults."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.text import Text, _
from hazbound_service.registers import words
from hazbound_service.registers.cells import text_of
from hazbound_service.registers.columns import LONGEST_TITLE, RegisterColumn, column_of, is_id, is_known
from hazbound_service.registers.grid import (
    FEWEST_TITLES,
    HEADER_ROWS,
    MAX_COLUMNS,
    CellValue,
    SheetContent,
    SheetRow,
    UnusableCell,
    refusal,
)
from hazbound_service.registers.layout import RegisterLayout
from hazbound_service.registers.subheaders import take_subheaders
from hazbound_service.registers.table import RegisterTable, located
from hazbound_service.registers.words import fold

_LIKE_DATA = re.compile(
    r"(?:±|\+/?-)\s*\d|[-+−]?[\d.,\s]*\d(?:\s*[^\W\d]{0,4}\d?$|[eE][-+]?\d|\s*(?:±|\+/?-|\.\.|%|°))"
)


def header_score(layout: RegisterLayout, lines: Sequence[SheetRow]) -> int:
    """Return the most known titles that any one of these rows has."""
    return max((_score(layout, line) for line in lines), default=0)


def table_of(sheet: SheetContent, layout: RegisterLayout) -> RegisterTable:
    """Find the header, and return the table. Raise `CaseError` with every fault of the header."""
    if not sheet.lines:
        raise refusal(_("The file is empty."))
    scores = [_score(layout, line) for line in sheet.lines[:HEADER_ROWS]]
    if max(scores) < FEWEST_TITLES:
        required = [leaf.name for leaf in layout.leaves.values() if leaf.required and leaf.name != "ruleset"]
        needed = ", ".join(["id", *required])
        raise refusal(_("No header was found. One row must name the columns, such as: {names}.", names=needed))
    at = scores.index(max(scores))
    header, below = sheet.lines[at], sheet.lines[at + 1 :]
    titles = {index: text_of(cell) for index, cell in sorted(header.cells.items())}
    id_column = _id_column(titles, header.number)
    others = {index: title for index, title in titles.items() if index != id_column}
    columns = {index: column for index, title in others.items() if (column := column_of(layout, title))}
    table = RegisterTable(layout, id_column, columns, titles, header, below, [*sheet.notes])
    if at:
        table.notes.append(_("The header is in row {row}. What stands above it is not read.", row=header.number))
    take_subheaders(table, sheet.lines[:at])
    if faults := [Fault("", located(header.number, titles[index], cause)) for index, cause in _faults(table)]:
        raise CaseError(faults)
    return table


def _id_column(titles: Mapping[int, str], row: int) -> int:
    """Return the column whose title is `id` itself, or else the first whose title means the same."""
    candidates = [index for index, title in titles.items() if is_id(title)]
    if not candidates:
        raise refusal(_("The header in row {row} has no column “id”, which names each installation.", row=row))
    return next((index for index in candidates if fold(titles[index]) == "id"), candidates[0])


def _score(layout: RegisterLayout, line: SheetRow) -> int:
    titles = {text_of(cell) for cell in list(line.cells.values())[:MAX_COLUMNS]}
    return sum(is_known(layout, title) for title in titles)


def _faults(table: RegisterTable) -> Iterator[tuple[int, Text]]:
    """Yield each faulty column with its cause. A harmless unknown column only adds a note to the table."""
    for index, title in table.titles.items():
        cause = None
        if column := table.columns.get(index):
            cause = _ambiguity(column) or column.unit_fault
        elif index != table.id_column:
            cause = _unread_column_fault(table, index, title)
        if cause:
            yield index, cause


def _ambiguity(column: RegisterColumn) -> Text | None:
    """Say so if the title fits two fields that one kind of row has."""
    pairs = combinations(column.leaves, 2)
    if not any(not first.variants or first.variants & second.variants for first, second in pairs):
        return None
    names = ", ".join(leaf.name for leaf in column.leaves)
    return _("This header fits several fields. Write one of: {names}.", names=names)


def _unread_column_fault(table: RegisterTable, index: int, title: str) -> Text | None:
    cells = [line.cells[index] for line in table.lines if index in line.cells]
    if not cells:
        return None
    if fold(title) == fold(table.titles[table.id_column]):
        return _("Two columns have this header.")
    if cause := _misnamed_input(title, cells, table.layout):
        return cause
    table.notes.append(_("The column “{column}” is not read.", column=quoted(title)))
    return None


def _misnamed_input(title: str, cells: Sequence[CellValue], layout: RegisterLayout) -> Text | None:
    """Refuse a column that may be a misnamed input. If it were ignored, a default would silently take its place."""
    if title.startswith("#") or fold(title) in words.REMARKS | words.ID:
        return None
    message = _("No field has this name. Correct it, or put # before it if the column is not to be read.")
    suggested = with_suggestion(message, fold(title.partition(",")[0]), layout.headers, cutoff=0.75)
    return suggested if suggested is not message or any(map(_looks_like_data, cells)) else None


def _looks_like_data(cell: CellValue) -> bool:
    if isinstance(cell, str):
        return bool(_LIKE_DATA.match(cell[:LONGEST_TITLE])) or fold(cell[:LONGEST_TITLE]) in words.YES | words.NO
    return not isinstance(cell, UnusableCell)
