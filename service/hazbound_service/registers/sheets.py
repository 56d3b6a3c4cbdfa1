"""This module writes workbooks in which a text is never taken for a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from hazbound.text import say
from hazbound_service.registers.grid import column_letter

WrittenValue: TypeAlias = str | float | Cell | None

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767
_BOLD = Font(bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_HEADER_FILL = PatternFill("solid", fgColor="E8ECF0")


class Book:
    """A book is a workbook that is being written. Rows are streamed, so a long sheet takes little memory."""

    def __init__(self, lang: str) -> None:
        self._book = Workbook(write_only=True)
        self._lang = lang

    def sheet(self, title: str, columns: Sequence[tuple[str, int]], *, number_format: str = "General") -> Worksheet:
        """Add a sheet with its header. `columns` gives each column's title and width."""
        sheet: Worksheet = self._book.create_sheet(say(title, self._lang))
        for index, (_title, width) in enumerate(columns):
            dimension = sheet.column_dimensions[column_letter(index)]
            dimension.width, dimension.number_format = width, number_format
        sheet.freeze_panes = "B2"
        header = [self.cell(sheet, words, wrapped=True) for words, _width in columns]
        for cell in header:
            cell.font, cell.fill = _BOLD, _HEADER_FILL
        sheet.append(header)
        return sheet

    def cell(self, sheet: Worksheet, value: str | float | None, *, wrapped: bool = False) -> Cell:
        cell = WriteOnlyCell(sheet)
        if isinstance(value, str):
            text = _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", say(value, self._lang))[:_LONGEST_TEXT]
            # openpyxl takes =… for a formula; the quote prefix keeps it text even after it is edited.
            cell.value, cell.data_type = text, "s"
            if text.startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True
        else:
            cell.value = value
        if wrapped:
            cell.alignment = _WRAPPED
        return cell

    def add(self, sheet: Worksheet, values: Iterable[WrittenValue], *, wrapped: bool = False) -> None:
        """Add a row. A cell that is already made keeps its own style."""
        row: list[WrittenValue] = []
        for value in values:
            if not isinstance(value, Cell) and (wrapped or isinstance(value, str)):
                row.append(self.cell(sheet, value, wrapped=wrapped))
            else:
                row.append(value)
        sheet.append(row)

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        self._book.save(file)
        return file.getvalue()
