"""This module reads decimal marks. `1,500` is read by how the rest of the register writes its numbers."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hazbound.inputs.typed import QuantityError
from hazbound.text import Text, _

_NUMBER = re.compile(r"(?<!\d)(?P<digits>\d++(?:[.,]\d++)++)(?P<exponent>[eEеЕ][-+]?\d)?")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"),
}
_GROUP_BEFORE = re.compile(r"\d[ '’]$")


class DecimalConvention(NamedTuple):
    """The convention says how a register writes its numbers."""

    marks: frozenset[str]
    """These decimal marks occur in numbers that can be read in only one way."""
    delimiter: str


def convention_of(texts: Iterable[str], delimiter: str) -> DecimalConvention:
    marks = {_sure_mark(match) for text in texts for match in _NUMBER.finditer(text) if not match["exponent"]}
    return DecimalConvention(frozenset(filter(None, marks)), delimiter)


def with_points(text: str, convention: DecimalConvention, notes: list[Text]) -> str:
    """Return the text with decimal points and no commas in its numbers. Raise `QuantityError` if one is ambiguous."""

    def rewritten(match: re.Match[str]) -> str:
        digits = match["digits"]
        mark = _sure_mark(match)
        if mark is None and _DOUBTFUL.fullmatch(digits):
            mark = _likely_mark(digits, text, convention, notes)
        if mark is None:
            return match[0]
        thousands_separator = "," if mark == "." else "."
        return match[0].replace(digits, digits.replace(thousands_separator, "").replace(",", "."))

    return _NUMBER.sub(rewritten, text)


def _sure_mark(match: re.Match[str]) -> str | None:
    """Return the decimal mark, if the number can be read in only one way."""
    digits = match["digits"]
    separators = re.findall("[.,]", digits)
    if len(separators) > 1:
        return next((mark for mark, grouped in _GROUPED.items() if grouped.fullmatch(digits)), None)
    spaced = _GROUP_BEFORE.search(match.string, 0, match.start("digits"))
    return separators[0] if spaced or match["exponent"] or not _DOUBTFUL.fullmatch(digits) else None


def _likely_mark(digits: str, text: str, convention: DecimalConvention, notes: list[Text]) -> str:
    """Return the decimal mark of a number such as 1,500 or 16.043, or raise if it may separate thousands."""
    mark = digits[-4]
    marks = convention.marks
    # A decimal needs no last zero, so one suggests thousands.
    is_round = digits.endswith("0")
    # Spreadsheets write semicolons between cells where the decimal mark is a comma.
    has_semicolons = convention.delimiter == ";"
    both = {
        "text": digits,
        "decimal": digits.replace(",", ".").rstrip("0").rstrip("."),
        "whole": digits.replace(mark, ""),
    }
    if mark == ".":
        is_decimal = "." in marks or not (marks or (has_semicolons and is_round))
    else:
        has_cyrillic_unit = bool(re.search("[А-я]", text))
        is_decimal = marks == {","} or (not marks and not is_round and has_semicolons) or has_cyrillic_unit
    if not is_decimal:
        raise QuantityError(_("“{text}” is ambiguous. Write {decimal} or {whole}.").fill(**both))
    if mark == "," and (is_round or not marks):
        notes.append(_("The comma in “{text}” is read as a decimal mark: {decimal}, not {whole}.").fill(**both))
    return mark
