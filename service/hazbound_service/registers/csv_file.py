"""This module reads delimited text, as spreadsheets and people write it."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from hazbound.text import _
from hazbound_service.registers.decoding import decoded
from hazbound_service.registers.grid import HEADER_ROWS, CellValue, SheetContent, SheetRow, clean_text, limited_lines

DELIMITERS = ",;\t|"

_DECLARED = re.compile(r"\"?sep=([,;\t|])\"?[,;\t ]*(?:\r\n?|\n)", re.IGNORECASE)
_PHYSICAL_LINE = re.compile(r"[^\r\n]*(?:\r\r?\n|\r|\n)|[^\r\n]+")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_MOST_LINES_IN_A_ROW = 100


def read_csv(data: bytes, header_score: Callable[[Sequence[SheetRow]], int]) -> SheetContent:
    """Read the file. Its delimiter is the one that gives the best header."""
    text, notes = decoded(data)
    declared = _DECLARED.match(text)
    physical = _PHYSICAL_LINE.findall(text, declared.end() if declared else 0)
    delimiter = max(
        declared[1] if declared else DELIMITERS,
        key=lambda mark: header_score(list(islice(_lines(physical, mark), HEADER_ROWS))),
    )
    return SheetContent(limited_lines(_lines(physical, delimiter)), delimiter, notes)


def _lines(physical: list[str], delimiter: str) -> Iterator[SheetRow]:
    position, number = 0, 0
    while position < len(physical):
        first = physical[position]
        number += 1
        if '"' in first:
            texts, taken, balanced = _split_quoted(physical[position : position + _MOST_LINES_IN_A_ROW], delimiter)
        else:
            texts, taken, balanced = first.split(delimiter), 1, True
        position += taken
        cells: dict[int, CellValue] = {
            column: cell for column, text in enumerate(texts) if text and (cell := _cell(text))
        }
        if cells:
            fault = None if balanced else _("A quotation mark is opened and not closed.")
            yield SheetRow(number, cells, len(texts), fault=fault)


def _split_quoted(physical: list[str], delimiter: str) -> tuple[list[str], int, bool]:
    """Return the cells of the first row, how many lines it takes, and whether its quotes are balanced.

    A stray quote must not make the rows below part of one cell, so a row that does not parse ends at its first line.
    """
    try:
        reader = csv.reader(physical, delimiter=delimiter, skipinitialspace=True, strict=True)
        texts = next(reader)
        holds_other_rows = any("\n" in text and text.count(delimiter) >= max(len(texts) - 1, 3) for text in texts)
        if not holds_other_rows:
            return texts, reader.line_num, True
    except csv.Error:
        pass
    line = physical[0].rstrip("\r\n")
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.replace('"', "").split(delimiter), 1, False
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)), 1, True


def _cell(text: str) -> str:
    text = clean_text(text)
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] if kept else text
