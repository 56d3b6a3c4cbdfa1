"""This scan finds what openpyxl's streaming reader hides: merged and hidden cells, and formulas with no value."""

from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from hazbound_service.registers.grid import MAX_COLUMNS, check_size

_LAST_ROW = 2**20


@dataclass
class SheetScan:
    """This is what the scan of one sheet found. Rows count from 1, and columns from 0."""

    last_row: int = 0
    columns: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[range, range]] = field(default_factory=list)
    """These are the rows and the columns of each merged range."""
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    """These cells have a formula that was saved without its value."""


def scan_sheet(source: IO[bytes], asks_to_recalculate: bool) -> SheetScan:
    """Scan a sheet's XML. If the workbook asks to be recalculated, a formula's 0 may be only a placeholder."""
    scanner = _Scanner(asks_to_recalculate)
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = scanner.start
    parser.EndElementHandler = scanner.end
    parser.CharacterDataHandler = scanner.text
    parser.StartDoctypeDeclHandler = _no_doctype
    parser.ParseFile(source)
    return scanner.scan


def _no_doctype(*_declared: object) -> None:
    raise ValueError("a sheet has no document type")


class _Scanner:
    """These are the XML handlers. In a sheet, `c` is a cell, `f` its formula, and `v` or `t` its value."""

    def __init__(self, asks_to_recalculate: bool) -> None:
        self.scan = SheetScan()
        self._asks_to_recalculate = asks_to_recalculate
        self._filled_rows = 0
        self._filled_cells = 0
        self._inside = ""
        # The rest describe the cell that is being read. Its column counts from 1.
        self._row = 0
        self._column = 0
        self._value = ""
        self._type = ""
        self._formula = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._inside = tag = name.rpartition(" ")[2]
        hidden = attributes.get("hidden") in ("1", "true")
        if tag == "c":
            self._column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._value, self._type, self._formula = "", attributes.get("t", ""), False
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            row = int(attributes.get("r", self._row + 1))
            # openpyxl would silently skip a row that is out of order.
            if not self._row < row <= _LAST_ROW:
                raise ValueError(f"row {row} is out of order")
            self._row, self._column = row, 0
            if hidden:
                self.scan.hidden_rows.add(row)
        elif tag == "col" and hidden:
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), MAX_COLUMNS)
            self.scan.hidden_columns.update(range(first - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            rows = range(top or 1, (bottom or _LAST_ROW) + 1)
            self.scan.merged.append((rows, range((left or 1) - 1, min(right or MAX_COLUMNS, MAX_COLUMNS))))

    def text(self, text: str) -> None:
        if self._inside in ("v", "t"):
            self._value = self._value or text

    def end(self, name: str) -> None:
        self._inside = ""
        if name.rpartition(" ")[2] != "c" or not (self._value or self._formula):
            return
        scan = self.scan
        is_blank = not self._value and self._type != "str"
        is_placeholder = self._asks_to_recalculate and self._value == "0" and self._type in ("", "n")
        if self._formula and (is_blank or is_placeholder):
            scan.uncalculated.add((self._row, self._column - 1))
        elif not self._value:
            return
        if self._row != scan.last_row:
            self._filled_rows += 1
        self._filled_cells += 1
        scan.last_row = self._row
        scan.columns = max(scan.columns, self._column)
        check_size(self._filled_rows, scan.columns, self._filled_cells)
