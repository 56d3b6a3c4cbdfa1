"""An Excel workbook, read as it looks on the screen."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from openpyxl import load_workbook

from hazbound.errors import CaseError, quoted
from hazbound.text import LANGUAGES, Text, _
from hazbound_service.registers import grid
from hazbound_service.registers.cells import turned_into_date
from hazbound_service.registers.grid import Cell, Line, Sheet, Spoilt, refusal, tidy, unreadable
from hazbound_service.registers.number_formats import as_shown
from hazbound_service.registers.words import GUIDE_SHEET
from hazbound_service.registers.xlsx_marks import Marks, marks_of

_TOP_ROWS = 1000
_RECALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


def read_xlsx(data: bytes, header_score: Callable[[Sequence[Line]], int], wanted: str | None) -> Sheet:
    """The sheet named `wanted`, or else the only visible one that has a header."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            placeholders = _inspect(archive)
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet, notes = _chosen(list(book.worksheets), header_score, wanted)
            with sheet._get_source() as source:
                marks = marks_of(source, placeholders)
            lines = grid.within_limits(_lines(sheet, marks)) if marks.last_row else []
    except CaseError:
        raise
    except Exception as error:  # A damaged workbook fails inside openpyxl in a great many ways.
        message = _("The workbook is damaged ({reason}). Open it in a spreadsheet and save it again.")
        raise unreadable(message.fill(reason=quoted(f"{type(error).__name__}: {error}"))) from None
    _spread_merged(lines, marks)
    if hidden := sorted(marks.hidden_columns & {column for line in lines for column in line.cells}):
        notes.append(_("Hidden columns are read too: {columns}.", columns=", ".join(map(grid.column_letter, hidden))))
    return Sheet(lines, notes=notes)


def _inspect(archive: zipfile.ZipFile) -> bool:
    """Refuse what is too large or no workbook, and say whether it asks to be recalculated on opening."""
    # zipfile never unpacks more than a member declares.
    if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED_BYTES:
        limit = grid.MAX_UNPACKED_BYTES // 2**20
        raise refusal(_("The workbook is larger than {limit} MiB when unpacked. Split it.", limit=limit))
    if "xl/workbook.xml" not in archive.namelist():
        raise unreadable(_("This is an archive or a document of another kind. Save the register as XLSX or CSV."))
    return bool(_RECALCULATED.search(archive.read("xl/workbook.xml")))


def _chosen(
    sheets: list[Any], header_score: Callable[[Sequence[Line]], int], wanted: str | None
) -> tuple[Any, list[Text]]:
    def names(some: Sequence[Any]) -> str:
        return ", ".join(f"“{quoted(sheet.title)}”" for sheet in some)

    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet, []
        raise refusal(
            _("There is no sheet “{name}”. The sheets are {names}.", name=quoted(wanted), names=names(sheets))
        )
    top = Marks(last_row=_TOP_ROWS, columns=grid.MAX_COLUMNS)
    guides = {GUIDE_SHEET.say(lang) for lang in LANGUAGES}
    tops = {sheet: list(islice(_lines(sheet, top), grid.HEADER_ROWS)) for sheet in sheets}
    filled = [sheet for sheet in sheets if tops[sheet] and sheet.title not in guides] or sheets[:1]
    headed = [sheet for sheet in filled if header_score(tops[sheet]) >= 2]
    candidates = [sheet for sheet in headed if sheet.sheet_state == "visible"] or headed or filled[:1]
    if len(candidates) > 1:
        raise refusal(_("Several sheets hold a register: {names}. Name the one to check.", names=names(candidates)))
    if others := [sheet for sheet in filled if sheet is not candidates[0]]:
        message = _("Only the sheet {name} is read, and not {others}.")
        return candidates[0], [message.fill(name=names(candidates), others=names(others))]
    return candidates[0], []


def _lines(sheet: Any, marks: Marks) -> Iterator[Line]:
    """The size is taken from `marks`, because the one that a sheet declares is often wrong."""
    unsolved = Spoilt(
        _("The formula was saved without its value. Recalculate the workbook in a spreadsheet and save it.")
    )
    by_row: dict[int, dict[int, Cell]] = {}
    for number, column in marks.unsolved:
        by_row.setdefault(number, {})[column] = unsolved
    previous = None
    for number, row in enumerate(sheet.iter_rows(1, marks.last_row, 1, marks.columns), start=1):
        # Every row of a gap is one and the same tuple.
        if row is previous:
            continue
        previous = row
        cells = {column: _cell(cell) for column, cell in enumerate(row) if cell.value is not None}
        cells = {column: cell for column, cell in cells.items() if cell != ""} | by_row.get(number, {})
        if cells:
            hidden = (_("Row {row} is hidden, and is read too.", row=number),) if number in marks.hidden_rows else ()
            yield Line(number, cells, notes=hidden)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Spoilt(_("The cell holds the spreadsheet error {error}.", error=quoted(value)))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        return Spoilt(turned_into_date(shown), shown)
    if isinstance(value, bool | str):
        return tidy(value) if isinstance(value, str) else value
    return as_shown(value, cell.number_format)


def _spread_merged(lines: list[Line], marks: Marks) -> None:
    """A cell merged down the rows holds for each of them. One merged across the columns holds for none."""
    numbers, spread = [line.number for line in lines], 0
    for rows, columns in marks.merged:
        covered = lines[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]
        spread += len(covered)
        grid.check_size(0, 0, spread)
        value = covered[0].cells.get(columns.start) if covered and covered[0].number == rows.start else None
        if value is None:
            continue
        if len(columns) > 1:
            cause = _("The cell is merged across several columns, so it is not clear which of them it fills.")
            value = Spoilt(cause, value if isinstance(value, str) else "")
        for line in covered:
            line.cells[columns.start] = value
