"""Finding the header of a register, and its faults."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.text import Text, _
from hazbound_service.registers import words
from hazbound_service.registers.cells import text_of
from hazbound_service.registers.columns import LONGEST_TITLE, column_of, is_id, is_known
from hazbound_service.registers.grid import HEADER_ROWS, MAX_COLUMNS, Cell, Line, Sheet, Spoilt, refusal
from hazbound_service.registers.layout import Layout
from hazbound_service.registers.subheaders import take_subheaders
from hazbound_service.registers.table import Table, located
from hazbound_service.registers.words import fold

_LIKE_DATA = re.compile(
    r"(?:±|\+/?-)\s*\d|[-+−]?[\d.,\s]*\d(?:\s*[^\W\d]{0,4}\d?$|[eE][-+]?\d|\s*(?:±|\+/?-|\.\.|%|°))"
)


def header_score(layout: Layout, lines: Sequence[Line]) -> int:
    return max((_score(layout, line) for line in lines), default=0)


def table_of(sheet: Sheet, layout: Layout) -> Table:
    """Raises `CaseError` with every fault of the header."""
    if not sheet.lines:
        raise refusal(_("The file is empty."))
    scores = [_score(layout, line) for line in sheet.lines[:HEADER_ROWS]]
    if max(scores) < 2:
        needed = ", ".join(
            ["id", *(leaf.name for leaf in layout.leaves.values() if leaf.required and leaf.name != "ruleset")]
        )
        raise refusal(_("No header was found. One row must name the columns, such as: {names}.", names=needed))
    at = scores.index(max(scores))
    header, below = sheet.lines[at], sheet.lines[at + 1 :]
    titles = {index: text_of(cell) for index, cell in sorted(header.cells.items())}
    ids = sorted((index for index, title in titles.items() if is_id(title)), key=lambda i: fold(titles[i]) != "id")
    if not ids:
        raise refusal(
            _("The header in row {row} has no column “id”, which names each installation.", row=header.number)
        )
    columns = {i: found for i, title in titles.items() if i != ids[0] and (found := column_of(layout, title))}
    table = Table(layout, ids[0], columns, titles, header, below, [*sheet.notes])
    if at:
        table.notes.append(_("The header is in row {row}. What stands above it is not read.", row=header.number))
    take_subheaders(table, sheet.lines[:at])
    if faults := [Fault("", located(header.number, titles[index], cause)) for index, cause in _faults(table)]:
        raise CaseError(faults)
    return table


def _score(layout: Layout, line: Line) -> int:
    titles = {text_of(cell) for cell in list(line.cells.values())[:MAX_COLUMNS]}
    return sum(is_known(layout, title) for title in titles)


def _faults(table: Table) -> Iterator[tuple[int, Text]]:
    for index, title in table.titles.items():
        if column := table.columns.get(index):
            if any(not a.variants or a.variants & b.variants for a, b in combinations(column.leaves, 2)):
                names = ", ".join(leaf.name for leaf in column.leaves)
                yield index, _("This header fits several fields. Write one of: {names}.", names=names)
            elif cause := column.unit_fault:
                yield index, cause
        elif index == table.id_column or not (
            cells := [line.cells[index] for line in table.lines if index in line.cells]
        ):
            continue
        elif fold(title) == fold(table.titles[table.id_column]):
            yield index, _("Two columns have this header.")
        elif cause := _unknown(title, cells, table.layout):
            yield index, cause
        else:
            table.notes.append(_("The column “{column}” is not read.", column=quoted(title)))


def _unknown(title: str, cells: Sequence[Cell], layout: Layout) -> Text | None:
    """A column that may be a misnamed input stops the check: without it, a default would quietly stand in."""
    if title.startswith("#") or fold(title) in words.REMARKS | words.ID:
        return None
    message = _("No field has this name. Correct it, or put # before it if the column is not to be read.")
    suggested = with_suggestion(message, fold(title.partition(",")[0]), layout.headers, cutoff=0.75)
    return suggested if suggested is not message or any(map(_looks_like_data, cells)) else None


def _looks_like_data(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_LIKE_DATA.match(cell[:LONGEST_TITLE])) or fold(cell[:LONGEST_TITLE]) in words.YES | words.NO
    return not isinstance(cell, Spoilt)
