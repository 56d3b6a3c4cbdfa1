"""Rows that describe the columns and hold no data: units, column numbers, and the header once more.

Were one of them merely refused as a bad row, the rows below it would be read under the wrong field or unit.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hazbound.errors import CaseError
from hazbound.inputs.units import is_only_mark, pressure_mark
from hazbound.text import _
from hazbound_service.registers.cells import is_blank, text_of
from hazbound_service.registers.columns import Column, bare_unit, column_of, is_known
from hazbound_service.registers.grid import Line, Spoilt, refusal
from hazbound_service.registers.table import Table, located

Described = Mapping[int, Column | None]
"""What a row says that each column holds; None for no field."""

_QUANTITY = re.compile(r"[-+−–({\s]*(?:\.?\d(?!/)|\")")


def take_subheaders(table: Table, above: Sequence[Line]) -> None:
    """Leave only data in `table.lines`. Raises `CaseError` if some row shows that the header does not fit them all."""
    _take_from_above(table, above)
    data: list[Line] = []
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


def _take_from_above(table: Table, above: Sequence[Line]) -> None:
    """A title is not read, but the last row may hold the units, and no row may hold data."""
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
            single = {index for index in quantities if not isinstance(line.cells.get(index), Spoilt)}
            _amend(table, line, {index: new for index, new in _described(table, line).items() if index in single})


def _own_texts(table: Table, line: Line) -> dict[int, str]:
    """Without a title that is merged down from the header."""
    cells = sorted(line.cells.items())
    return {
        index: text_of(cell) for index, cell in cells if not is_blank(cell) and cell != table.header.cells.get(index)
    }


def _numbers_columns(table: Table, line: Line) -> bool:
    count = len(table.titles)
    return len(line.cells) == count > 2 and list(_own_texts(table, line).values()) == [str(n + 1) for n in range(count)]


def _described(table: Table, line: Line, *, lenient: bool = False) -> Described:
    """Nothing for a row of data. If `lenient`, a row with no id or number is of units even if it misspells them all."""
    if table.kind_of(line):
        return {}
    texts = _own_texts(table, line)
    numeric = {index: column for index, column in table.columns.items() if column.is_numeric and index in texts}
    has_number, has_id = any(_QUANTITY.match(texts[index]) for index in numeric), table.id_column in texts
    if has_number and has_id:
        return {}
    units = {index: replace(column, unit=bare_unit(texts[index])) for index, column in numeric.items()}
    if any(not column.unit_fault for column in units.values()):
        return units
    if has_number:
        return {}
    return _as_header(table, line) or (units if lenient and not has_id else {})


def _as_header(table: Table, line: Line) -> Described:
    """Most of its cells must be titles."""
    texts = {index: text_of(cell) for index, cell in line.cells.items()}
    known = sum(text == table.titles.get(index) or is_known(table.layout, text) for index, text in texts.items())
    if known < 2 or known <= len(texts) / 2:
        return {}
    return {index: column_of(table.layout, text) for index, text in texts.items()}


def _amend(table: Table, line: Line, described: Described) -> None:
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
    """The unit that two rows give between them, as `gauge` and `MPa` do; None if each gives a whole one."""
    mark, unit = sorted((first, second), key=is_only_mark, reverse=True)
    if first and second:
        return f"{unit.removesuffix('.')} {mark}" if is_only_mark(mark) and not pressure_mark(unit) else None
    return first or second


def _repeats(table: Table, index: int, new: Column | None) -> bool:
    """It says what the header does, with or without its row of units."""
    stated = table.columns.get(index), column_of(table.layout, table.titles.get(index, ""))
    return any(old.reads_as(new) if old and new else old is new for old in stated)


def _second_header(table: Table, line: Line) -> CaseError:
    message = _("It gives other columns or units than the header in row {row}. Put all rows under one header.")
    return refusal(located(line.number, None, message.fill(row=table.header.number)))
