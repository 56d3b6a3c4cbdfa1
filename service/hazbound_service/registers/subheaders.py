"""A subheader is a row that describes the columns: it has units, column numbers, or the header again.

If such a row were only refused as a bad row, the rows below it would be read under the wrong field or unit.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hazbound.errors import CaseError
from hazbound.inputs.units import is_only_mark, pressure_mark
from hazbound.text import _
from hazbound_service.registers.cells import is_blank, text_of
from hazbound_service.registers.columns import RegisterColumn, bare_unit, column_of, is_known
from hazbound_service.registers.grid import FEWEST_TITLES, SheetRow, UnusableCell, refusal
from hazbound_service.registers.table import RegisterTable, located

Described = Mapping[int, RegisterColumn | None]
"""This is what a row says that each column holds. None means that it names no field."""

_QUANTITY = re.compile(r"[-+−–({\s]*(?:\.?\d(?!/)|\")")


def take_subheaders(table: RegisterTable, above: Sequence[SheetRow]) -> None:
    """Leave only data in `table.lines`. Raise `CaseError` if some row shows that the header does not fit all rows."""
    _take_from_above(table, above)
    data: list[SheetRow] = []
    for line in table.lines:
        if _numbers_columns(table, line):
            table.notes.append(_("Row {row} only numbers the columns, and is not read.", row=line.number))
        elif not (described := _described(table, line, lenient=not data)):
            data.append(line)
        elif not data:
            _amend(table, line, described)
        elif not all(_repeats(table, index, column) for index, column in described.items()):
            raise _second_header(table, line)
    table.lines = data


def _take_from_above(table: RegisterTable, above: Sequence[SheetRow]) -> None:
    """Look at the rows above the header. The last of them may hold the units, and none may hold data."""
    for line in above:
        titles, is_last = _as_header(table, line), line is above[-1]
        if (len(titles) > 2 and not is_last) or (table.kind_of(line) and table.id_column in line.cells):
            message = _(
                "It belongs to a table, but stands above the header in row {row}. Put all rows under one header."
            )
            raise refusal(located(line.number, None, message.fill(row=table.header.number)))
        if is_last and (titles or table.id_column not in line.cells):
            # Other titles there, and merged ones, name groups of columns.
            quantities = {index for index, column in table.columns.items() if column.is_numeric}
            single = {index for index in quantities if not isinstance(line.cells.get(index), UnusableCell)}
            _amend(table, line, {index: new for index, new in _described(table, line).items() if index in single})


def _own_texts(table: RegisterTable, line: SheetRow) -> dict[int, str]:
    """Return the row's filled cells, except for titles that are merged down from the header."""
    cells = sorted(line.cells.items())
    return {
        index: text_of(cell) for index, cell in cells if not is_blank(cell) and cell != table.header.cells.get(index)
    }


def _numbers_columns(table: RegisterTable, line: SheetRow) -> bool:
    count = len(table.titles)
    if count <= 2 or len(line.cells) != count:
        return False
    return list(_own_texts(table, line).values()) == [str(number) for number in range(1, count + 1)]


def _described(table: RegisterTable, line: SheetRow, *, lenient: bool = False) -> Described:
    """Return what the row says about the columns. That is nothing if it is a row of data.

    If `lenient`, a row with no id and no number is taken as units, even if it misspells them all.
    """
    if table.kind_of(line):
        return {}
    texts = _own_texts(table, line)
    numeric = {index: column for index, column in table.columns.items() if column.is_numeric and index in texts}
    has_number = any(_QUANTITY.match(texts[index]) for index in numeric)
    has_id = table.id_column in texts
    if has_number and has_id:
        return {}
    units = {index: replace(column, unit=bare_unit(texts[index])) for index, column in numeric.items()}
    if any(not column.unit_fault for column in units.values()):
        return units
    if has_number:
        return {}
    return _as_header(table, line) or (units if lenient and not has_id else {})


def _as_header(table: RegisterTable, line: SheetRow) -> Described:
    """Read the row as a header. Return nothing unless most of its cells are titles."""
    texts = {index: text_of(cell) for index, cell in line.cells.items()}
    known = sum(text == table.titles.get(index) or is_known(table.layout, text) for index, text in texts.items())
    if known < FEWEST_TITLES or known <= len(texts) / 2:
        return {}
    return {index: column_of(table.layout, text) for index, text in texts.items()}


def _amend(table: RegisterTable, line: SheetRow, described: Described) -> None:
    """Take the units from a row next to the header: one of units, or the header in another language."""
    before = dict(table.columns)
    for index, new in described.items():
        old = before.get(index)
        if old and new and (unit := _joint_unit(old.unit, new.unit)) is not None and old.has_field_of(new):
            table.columns[index] = replace(old, unit=unit)
            if new.unit and (cause := new.unit_fault):
                raise refusal(located(line.number, old.title, cause))
        elif (new or (old and old.is_numeric)) and not _repeats(table, index, new):
            raise _second_header(table, line)
    if table.columns != before:
        table.notes.append(_("Row {row} is read as the units of the columns.", row=line.number))


def _joint_unit(first: str, second: str) -> str | None:
    """Return the unit that two rows give together, as `gauge` and `MPa` do. Return None if each gives a whole unit."""
    mark, unit = sorted((first, second), key=is_only_mark, reverse=True)
    if first and second:
        return f"{unit.removesuffix('.')} {mark}" if is_only_mark(mark) and not pressure_mark(unit) else None
    return first or second


def _repeats(table: RegisterTable, index: int, new: RegisterColumn | None) -> bool:
    """Say whether the column is described as in the header, with or without the header's row of units."""
    stated = table.columns.get(index), column_of(table.layout, table.titles.get(index, ""))
    return any(old.reads_as(new) if old and new else old is new for old in stated)


def _second_header(table: RegisterTable, line: SheetRow) -> CaseError:
    message = _("It gives other columns or units than the header in row {row}. Put all rows under one header.")
    return refusal(located(line.number, None, message.fill(row=table.header.number)))
