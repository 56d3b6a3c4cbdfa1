"""This module reads an Excel workbook as it looks on the screen."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import IO, Any, Protocol, cast

from openpyxl import load_workbook
from openpyxl.cell.read_only import EmptyCell, ReadOnlyCell

from hazbound.errors import CaseError, quoted
from hazbound.text import LANGUAGES, Text, _
from hazbound_service.registers import grid
from hazbound_service.registers.cells import turned_into_date
from hazbound_service.registers.grid import (
    CellValue,
    SheetContent,
    SheetRow,
    UnusableCell,
    clean_text,
    refusal,
    unreadable,
)
from hazbound_service.registers.number_formats import as_shown
from hazbound_service.registers.words import GUIDE_SHEET
from hazbound_service.registers.xlsx_scan import SheetScan, scan_sheet

_TOP_ROWS = 1000
_RECALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


class _StreamedSheet(Protocol):
    """This is what is used of openpyxl's read-only worksheet, whose own type stubs are incomplete."""

    title: str
    sheet_state: str

    def iter_rows(
        self, min_row: int, max_row: int, min_col: int, max_col: int
    ) -> Iterator[tuple[ReadOnlyCell | EmptyCell, ...]]: ...

    def _get_source(self) -> IO[bytes]: ...


def read_xlsx(data: bytes, header_score: Callable[[Sequence[SheetRow]], int], wanted: str | None) -> SheetContent:
    """Read the sheet named `wanted`, or else the only visible one that has a header."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _require_workbook(archive)
            asks_to_recalculate = bool(_RECALCULATED.search(archive.read("xl/workbook.xml")))
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet, notes = _chosen(cast(list[_StreamedSheet], book.worksheets), header_score, wanted)
            with sheet._get_source() as source:
                scan = scan_sheet(source, asks_to_recalculate)
            lines = grid.limited_lines(_lines(sheet, scan)) if scan.last_row else []
    except CaseError:
        raise
    except Exception as error:  # A damaged workbook fails inside openpyxl in a great many ways.
        message = _("The workbook is damaged ({reason}). Open it in a spreadsheet and save it again.")
        raise unreadable(message.fill(reason=quoted(f"{type(error).__name__}: {error}"))) from None
    _spread_merged(lines, scan)
    if hidden := sorted(scan.hidden_columns & {column for line in lines for column in line.cells}):
        notes.append(_("Hidden columns are read too: {columns}.", columns=", ".join(map(grid.column_letter, hidden))))
    return SheetContent(lines, notes=notes)


def _require_workbook(archive: zipfile.ZipFile) -> None:
    """Refuse an archive that is too large, or that is not a workbook."""
    # zipfile never unpacks more than a member declares.
    if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED_BYTES:
        limit = grid.MAX_UNPACKED_BYTES // grid.MIB
        raise refusal(_("The workbook is larger than {limit} MiB when unpacked. Split it.", limit=limit))
    if "xl/workbook.xml" not in archive.namelist():
        raise unreadable(_("This is an archive or a document of another kind. Save the register as XLSX or CSV."))


def _chosen(
    sheets: list[_StreamedSheet], header_score: Callable[[Sequence[SheetRow]], int], wanted: str | None
) -> tuple[_StreamedSheet, list[Text]]:
    """Return the sheet to read, and a note that names the others."""
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet, []
        raise refusal(
            _("There is no sheet “{name}”. The sheets are {names}.", name=quoted(wanted), names=_titles(sheets))
        )
    top = SheetScan(last_row=_TOP_ROWS, columns=grid.MAX_COLUMNS)
    guides = {GUIDE_SHEET.say(lang) for lang in LANGUAGES}
    tops = {sheet: list(islice(_lines(sheet, top), grid.HEADER_ROWS)) for sheet in sheets}
    filled = [sheet for sheet in sheets if tops[sheet] and sheet.title not in guides] or sheets[:1]
    headed = [sheet for sheet in filled if header_score(tops[sheet]) >= grid.FEWEST_TITLES]
    candidates = [sheet for sheet in headed if sheet.sheet_state == "visible"] or headed or filled[:1]
    if len(candidates) > 1:
        raise refusal(_("Several sheets hold a register: {names}. Name the one to check.", names=_titles(candidates)))
    if others := [sheet for sheet in filled if sheet is not candidates[0]]:
        message = _("Only the sheet {name} is read, and not {others}.")
        return candidates[0], [message.fill(name=_titles(candidates), others=_titles(others))]
    return candidates[0], []


def _titles(sheets: Sequence[_StreamedSheet]) -> str:
    return ", ".join(f"“{quoted(sheet.title)}”" for sheet in sheets)


def _lines(sheet: _StreamedSheet, scan: SheetScan) -> Iterator[SheetRow]:
    """Yield the filled rows. The size comes from `scan`, because the size that a sheet declares is often wrong."""
    uncalculated = UnusableCell(
        _("The formula was saved without its value. Recalculate the workbook in a spreadsheet and save it.")
    )
    by_row: dict[int, dict[int, CellValue]] = {}
    for number, column in scan.uncalculated:
        by_row.setdefault(number, {})[column] = uncalculated
    previous = None
    for number, row in enumerate(sheet.iter_rows(1, scan.last_row, 1, scan.columns), start=1):
        # openpyxl gives the same tuple again for every row of a gap.
        if row is previous:
            continue
        previous = row
        cells = {column: _cell(cell) for column, cell in enumerate(row) if cell.value is not None}
        cells = {column: cell for column, cell in cells.items() if cell != ""} | by_row.get(number, {})
        if cells:
            hidden = (_("Row {row} is hidden, and is read too.", row=number),) if number in scan.hidden_rows else ()
            yield SheetRow(number, cells, notes=hidden)


def _cell(cell: Any) -> CellValue:
    value = cell.value
    if cell.data_type == "e":
        return UnusableCell(_("The cell holds the spreadsheet error {error}.", error=quoted(value)))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        return UnusableCell(turned_into_date(shown), shown)
    if isinstance(value, bool | str):
        return clean_text(value) if isinstance(value, str) else value
    return as_shown(value, cell.number_format)


def _spread_merged(lines: list[SheetRow], scan: SheetScan) -> None:
    """Give a cell that is merged down to each of its rows. A cell that is merged across columns becomes unusable."""
    numbers = [line.number for line in lines]
    spread = 0
    for rows, columns in scan.merged:
        covered = lines[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]
        spread += len(covered)
        grid.check_size(rows=0, columns=0, cells=spread)
        value = covered[0].cells.get(columns.start) if covered and covered[0].number == rows.start else None
        if value is None:
            continue
        if len(columns) > 1:
            cause = _("The cell is merged across several columns, so it is not clear which of them it fills.")
            value = UnusableCell(cause, value if isinstance(value, str) else "")
        for line in covered:
            line.cells[columns.start] = value
