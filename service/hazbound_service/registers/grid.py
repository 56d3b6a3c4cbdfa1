"""These types hold a sheet's cells, from either kind of file. The limits on a file are here too."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from hazbound.errors import CaseError, Fault, UnreadableError
from hazbound.text import Text, _

MIB = 2**20
MAX_BYTES = 10 * MIB
MAX_UNPACKED_BYTES = 64 * MIB
MAX_ROWS = 50_000
MAX_COLUMNS = 200
MAX_CELLS = 1_000_000
HEADER_ROWS = 50
"""The header is looked for in this many filled rows."""
FEWEST_TITLES = 2
"""A row is a header only if it has so many known titles."""

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))


class UnusableCell(NamedTuple):
    """The value of this cell cannot be trusted. Its `text`, if any, can still be used in a column of words."""

    cause: Text
    text: str = ""


class FormattedNumber(str):
    """This is a number with the words or the scale of its format. No digits in it can be taken for thousands."""

    stored: float
    plain: str
    """This is the number and its unit as a message shows them."""
    is_rescaled: bool
    """This is true if the format shows another number than the stored one."""


CellValue: TypeAlias = str | float | bool | UnusableCell


@dataclass(slots=True)
class SheetRow:
    """This is one row of a sheet that has at least one filled cell."""

    number: int
    """Rows are counted from 1, as a spreadsheet shows them."""
    cells: dict[int, CellValue]
    """Only filled cells are here. The keys are columns, counted from 0."""
    width: int = 0
    """In a text file, this counts the row's cells, including the empty ones."""
    notes: tuple[Text, ...] = ()
    fault: Text | None = None


@dataclass
class SheetContent:
    """This is what was read from a CSV file, or from one sheet of a workbook."""

    lines: list[SheetRow]
    delimiter: str = ""
    notes: list[Text] = field(default_factory=list)


def clean_text(text: str) -> str:
    """Remove invisible characters, and turn each run of spaces or line breaks into one space."""
    return " ".join(text.translate(_INVISIBLE).split())


def column_letter(column: int) -> str:
    """Return the name that a spreadsheet gives the column.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def limited_lines(lines: Iterable[SheetRow]) -> list[SheetRow]:
    """Collect the rows, and refuse the file as soon as it passes a limit."""
    kept, cells = [], 0
    for line in lines:
        kept.append(line)
        cells += len(line.cells)
        check_size(len(kept), max(line.cells, default=0) + 1, cells)
    return kept


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS + HEADER_ROWS:
        raise too_many_rows()
    if columns > MAX_COLUMNS:
        raise refusal(_("The register has more than {limit} columns.", limit=MAX_COLUMNS))
    if cells > MAX_CELLS:
        raise refusal(_("The register has more than {limit} filled cells. Split it.", limit=MAX_CELLS))


def too_many_rows() -> CaseError:
    return refusal(_("The register has more than {limit} rows. Split it.", limit=MAX_ROWS))


def refusal(*causes: Text) -> CaseError:
    return CaseError(Fault("", cause) for cause in causes)


def unreadable(cause: Text) -> UnreadableError:
    return UnreadableError([Fault("", cause)])
