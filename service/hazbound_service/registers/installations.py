"""This module turns the rows of a register into one case for each installation."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from hazbound.errors import Fault, dotted, quoted
from hazbound.graph.nodes import Path
from hazbound.inputs.estimate import Measure
from hazbound.inputs.typed import QuantityError
from hazbound.text import Text, _
from hazbound_service.registers.cells import CellError, is_blank, text_of, value_of
from hazbound_service.registers.columns import RegisterColumn
from hazbound_service.registers.decimals import convention_of
from hazbound_service.registers.grid import SheetRow, UnusableCell
from hazbound_service.registers.layout import NUMBERED, NUMERIC, SchemaLeaf
from hazbound_service.registers.table import RegisterTable, located
from hazbound_service.registers.words import as_seen

_LONGEST_NAME = 300


class CellFault(NamedTuple):
    """This is a fault with its place in the register. It has no column if it is about the whole row."""

    row: int
    column: str | None
    path: str
    cause: str


@dataclass
class Installation:
    """An installation is the rows that have one id, read as one case."""

    id: str
    lines: list[int]
    case: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, tuple[int, str | None]] = field(default_factory=dict)
    """This gives the row and the column for each dotted path in the case."""
    faults: list[CellFault] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    def locate(self, fault: Fault) -> CellFault:
        """Find the cell that a fault of the case is about. A field that has no column is named by its path."""
        parts = fault.path.split(".")
        for end in range(len(parts), 0, -1):
            if origin := self.origins.get(".".join(parts[:end])):
                row, column = origin
                return CellFault(row, column or ".".join(parts[end:]) or None, *fault)
        return CellFault(self.lines[0], fault.path or None, *fault)


class _Entry(NamedTuple):
    """This is the value of one cell, with its field and its place."""

    value: object
    leaf: SchemaLeaf
    row: int
    column: str


_Tree: TypeAlias = dict[str | int, "_Tree | _Entry"]


class Register:
    """A register yields its installations in the order of their first rows."""

    def __init__(self, table: RegisterTable, delimiter: str) -> None:
        layout = table.layout
        self._table = table
        self._layout = layout
        self._delimiter = delimiter
        numeric = [index for index, column in table.columns.items() if column.is_numeric]
        cells = {line.cells.get(index) for line in table.lines for index in numeric}
        typed = (cell for cell in cells if isinstance(cell, str) and not cell.startswith("{"))
        self._convention = convention_of(typed, delimiter)
        self._order = {leaf: place for place, leaf in enumerate(layout.leaves.values())}
        self._groups: dict[str | int, list[SheetRow]] = {}
        self._rows_without_id: dict[str | int, int] = {}
        """For each installation, this is the first row without an id that follows one of its rows."""
        previous = None
        for line in table.lines:
            if not line.fault and all(is_blank(cell) or self._is_unread(i) for i, cell in line.cells.items()):
                continue
            key = as_seen(self._id_of(line))
            self._groups.setdefault(key or line.number, []).append(line)
            if not key and previous and layout.list_name:
                self._rows_without_id.setdefault(previous, line.number)
            previous = key or previous

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Installation]:
        for key, lines in self._groups.items():
            installation = self._assembled(lines)
            if key in self._rows_without_id:
                message = _("Row {row} has no id. If it is part of this installation, the verdict leaves it out.")
                installation.notes.append(message.fill(row=self._rows_without_id[key]))
            yield installation

    def _is_unread(self, index: int) -> bool:
        return index in self._table.titles and index not in self._table.columns and index != self._table.id_column

    def _id_of(self, line: SheetRow) -> str:
        cell = line.cells.get(self._table.id_column, "")
        return "" if is_blank(cell) else text_of(cell)

    def _assembled(self, lines: Sequence[SheetRow]) -> Installation:
        layout, name = self._layout, self._id_of(lines[0])
        found = Installation(name, [line.number for line in lines])
        # `whole` has the inputs of the whole installation, and each of `items` has those of one row.
        whole: dict[Path, _Entry] = {}
        items: list[dict[Path, _Entry]] = []
        for line in lines:
            own: dict[Path, _Entry] = {}
            found.notes += line.notes
            faults = list(self._line_faults(line, lines[0], found.notes))
            found.faults += faults
            # The cells of a row that is split wrongly stand in the wrong columns, so their faults would mislead.
            if not any(fault.column is None for fault in faults):
                self._read(line, len(items), whole, own, found)
            items.append(own)

        shared = self._nested(whole, (), lines[0], found)
        found.case = {"ruleset": layout.ruleset.id, "name": name[:_LONGEST_NAME], **shared}
        if found.case["ruleset"] != layout.ruleset.id:
            cause = _("The register is being checked against “{name}”.", name=layout.ruleset.id)
            found.faults.append(found.locate(Fault("ruleset", cause)))
        if layout.list_name:
            found.case[layout.list_name] = []
            for index, (line, own) in enumerate(zip(lines, items, strict=True)):
                # The default id is not the row's number, so that the result does not depend on where the row stands.
                default_id = {"id": str(index + 1)} if layout.items_have_ids else {}
                item = self._nested(own, (layout.list_name, index), line, found)
                found.case[layout.list_name].append({**default_id, **item})
        return found

    def _line_faults(self, line: SheetRow, first: SheetRow, notes: list[Text]) -> Iterator[CellFault]:
        table, id_title = self._table, self._table.titles[self._table.id_column]
        if cause := line.fault or self._miscounted(line, notes):
            yield CellFault(line.number, None, "", cause)
            return
        for index, cell in line.cells.items():
            if index not in table.titles and not is_blank(cell):
                yield CellFault(line.number, table.title_of(index), "", _("This cell's column has no header."))
        if not self._id_of(line):
            cell = line.cells.get(table.id_column, "")
            cause = cell.cause if isinstance(cell, UnusableCell) else _("Every row needs the id of its installation.")
            yield CellFault(line.number, id_title, "", cause)
        elif line is not first and not self._layout.list_name:
            cause = _("Row {row} has the same id, and here each installation takes one row.", row=first.number)
            yield CellFault(line.number, id_title, "", cause)
        elif self._id_of(line) != self._id_of(first):
            message = _("“{name}” is taken for the installation of row {row}.")
            notes.append(located(line.number, id_title, message.fill(name=quoted(self._id_of(line)), row=first.number)))

    def _miscounted(self, line: SheetRow, notes: list[Text]) -> Text | None:
        """Return the fault of a row with too many cells. A row with too few only adds a note."""
        expected = self._table.header.width
        counts = {"count": line.width, "expected": expected}
        if line.width < expected and line.width <= max(self._table.titles):
            message = _("It has {count} cells, and the header {expected}. The last ones are taken as empty.")
            notes.append(located(line.number, None, message.fill(**counts)))
        if line.width <= expected:
            return None
        texts = [text_of(line.cells.get(index, "")) for index in range(max(line.cells) + 1)]
        # An unquoted 2,5 moves the cells after it, even if the one cell too many is empty.
        if self._delimiter == "," and re.search(r"\d\n\d", "\n".join(texts)):
            message = _("It has {count} cells, and the header {expected}. Put a number with a comma in quotes.")
            return message.fill(**counts)
        if len(texts) > expected:
            return _("It has {count} cells, and the header {expected}.").fill(**counts)
        return None

    def _read(
        self, line: SheetRow, item: int, whole: dict[Path, _Entry], own: dict[Path, _Entry], found: Installation
    ) -> None:
        """Put the value of each cell into `own`, or into `whole` if it is an input of the whole installation."""
        key, variant = self._layout.key, self._table.kind_of(line)
        for index, column in self._table.columns.items():
            cell = line.cells.get(index, "")
            # Until its kind is known, a row's other cells have no meaning; the rule set will ask for the kind.
            unknown = key and variant is None and column.leaves[0].per_row and key not in column.leaves
            if unknown or is_blank(cell):
                continue
            notes: list[Text] = []
            try:
                leaf = _leaf_for(column, variant)
                value = value_of(cell, leaf, column.unit, self._convention, notes)
                entry = _Entry(value, leaf, line.number, column.title)
                path = tuple(column.position if part == NUMBERED else part for part in leaf.path)
                entries = own if leaf.per_row else whole
                earlier = entries.setdefault(path, entry)
                if not _agree(earlier, entry):
                    _report_disagreement(earlier, notes)
            except CellError as error:
                within = (self._layout.list_name or "", item) if column.leaves[0].per_row else ()
                where = dotted((*within, column.leaves[0].name))
                found.faults.append(CellFault(line.number, column.title, where, error.args[0]))
            found.notes += [located(line.number, column.title, note) for note in notes]

    def _nested(
        self, entries: dict[Path, _Entry], prefix: Path, line: SheetRow, found: Installation
    ) -> dict[str, object]:
        """Return the entries as one object in the schema's order, and note their origins."""
        found.origins[dotted(prefix)] = line.number, None
        for column in self._table.columns.values():
            for leaf in column.leaves:
                if leaf.per_row == bool(prefix):
                    found.origins[dotted((*prefix, leaf.name))] = line.number, column.title
        tree: _Tree = {}
        for path in sorted(entries, key=lambda path: (self._order[entries[path].leaf], path)):
            _insert(tree, path, entries[path])
        nested = _as_json(tree, prefix, found)
        assert isinstance(nested, dict)
        return nested


def _insert(tree: _Tree, path: Path, entry: _Entry) -> None:
    for part in path[:-1]:
        branch = tree.setdefault(part, {})
        assert isinstance(branch, dict)
        tree = branch
    tree[path[-1]] = entry


def _as_json(node: _Tree | _Entry, path: Path, found: Installation) -> object:
    """Turn numbered branches into lists, and a group with only its shorthand into that text."""
    if isinstance(node, _Entry):
        found.origins[dotted(path)] = node.row, node.column
        return node.value
    if node and all(isinstance(key, int) for key in node):
        return [_as_json(node[key], (*path, index), found) for index, key in enumerate(sorted(node))]
    if len(node) == 1:
        (only,) = node.values()
        if isinstance(only, _Entry) and only.leaf.shorthand:
            return _as_json(only, path, found)
    return {key: _as_json(inner, (*path, key), found) for key, inner in node.items()}


def _leaf_for(column: RegisterColumn, variant: str | None) -> SchemaLeaf:
    for leaf in column.leaves:
        if variant is None or not leaf.variants or variant in leaf.variants:
            return leaf
    raise CellError(_("A row of the kind “{kind}” has no such field. Leave the cell empty.", kind=variant))


def _report_disagreement(earlier: _Entry, notes: list[Text]) -> None:
    """Refuse two values for one input. Two names or addresses only add a note, since they cannot change the verdict."""
    place = {"row": earlier.row, "column": quoted(earlier.column)}
    if earlier.leaf.per_row or earlier.leaf.path[0] not in ("name", "project"):
        raise CellError(_("It disagrees with row {row}, column “{column}”, which gives the same input.").fill(**place))
    notes.append(_("It differs from row {row}, column “{column}”, which is the one that is kept.").fill(**place))


def _agree(first: _Entry, second: _Entry) -> bool:
    """Say whether two cells give the same value. Quantities may be written differently."""
    if first.value == second.value:
        return True
    if first.leaf.kind not in NUMERIC:
        return False
    measure = Measure(first.leaf.unit, absolute_pressure=True)
    try:
        one, other = measure.read(first.value), measure.read(second.value)
    except QuantityError:
        return False
    return (one.nominal, one.lower, one.upper, one.slices) == (other.nominal, other.lower, other.upper, other.slices)
