"""A sheet's cells, whichever kind of file they came from, and the limits on that file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from hazbound.errors import CaseError, Fault, UnreadableError
from hazbound.text import Text, _

MAX_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_ROWS = 50_000
MAX_COLUMNS = 200
MAX_CELLS = 1_000_000
HEADER_ROWS = 50
"""The header is looked for in this many filled rows."""

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))


class Spoilt(NamedTuple):
    """A cell whose value cannot be trusted. `text`, if any, will still do in a column of words."""

    cause: Text
    text: str = ""


class Formatted(str):
    """A number with the words or the scale of its format, as text in which no digits can be taken for thousands."""

    stored: float
    plain: str
    """The same text for people."""
    is_rescaled: bool
    """Whether the format shows another number than the stored one."""


Cell: TypeAlias = str | float | bool | Spoilt


@dataclass(slots=True)
class Line:
    number: int
    """As a spreadsheet shows it, from 1."""
    cells: dict[int, Cell]
    """The filled ones, by column from 0."""
    width: int = 0
    """In a text file, how many cells it has, empty ones too."""
    notes: tuple[Text, ...] = ()
    fault: Text | None = None


@dataclass
class Sheet:
    lines: list[Line]
    delimiter: str = ""
    notes: list[Text] = field(default_factory=list)


def tidy(text: str) -> str:
    """Without invisible characters, and with each run of spaces or line breaks as one space."""
    return " ".join(text.translate(_INVISIBLE).split())


def column_letter(column: int) -> str:
    """As a spreadsheet names it.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def within_limits(lines: Iterable[Line]) -> list[Line]:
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
