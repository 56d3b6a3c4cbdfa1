"""This module turns a cell into the JSON value of its field."""

import json
import re
from collections.abc import Iterator

from hazbound.errors import CaseError, quoted
from hazbound.inputs.document import read_json, screen
from hazbound.inputs.typed import QuantityError, read_amount
from hazbound.inputs.units import UnitError
from hazbound.text import Text, _
from hazbound_service.registers import words
from hazbound_service.registers.cell_units import conflicts_with_header, object_of, quantity_of
from hazbound_service.registers.decimals import DecimalConvention, with_points
from hazbound_service.registers.grid import CellValue, FormattedNumber, UnusableCell
from hazbound_service.registers.layout import NUMERIC, SchemaLeaf

_TOO_LONG_FOR_A_QUANTITY = 200
_MONTHS = (
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек"
    "|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру"
)
_DATE = re.compile(
    rf"\d\d?[-. ](?:{_MONTHS})\w*\.?(?:[-. ]\d+)?|(?:{_MONTHS})\w*[-. ]+\d+"
    r"|\d\d?([./])\d\d?\1(?:\d\d|\d{4})|\d{4}-\d\d-\d\d",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#(?:[^\W\d][\w/]*[!?]|N/A|Н/Д|#+)")


class CellError(ValueError):
    """A cell cannot be read. The argument is a `Text` that names the cause."""


def is_blank(cell: CellValue) -> bool:
    """Say whether the cell is empty. People also write a dash for that."""
    return cell in ("", "-", "–", "—", "−")


def text_of(cell: CellValue) -> str:
    if isinstance(cell, UnusableCell):
        return cell.text
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def value_of(cell: CellValue, leaf: SchemaLeaf, unit: str, convention: DecimalConvention, notes: list[Text]) -> object:
    """Return the cell's value. `unit` is the column's. Faults that the rule set will find itself are left to it."""
    if isinstance(cell, UnusableCell) and not (cell.text and leaf.kind == "text"):
        raise CellError(cell.cause)
    text = text_of(cell)
    if _ERROR.fullmatch(text):
        raise CellError(_("The cell holds the spreadsheet error {error}.", error=quoted(text)))
    if leaf.kind == "flag":
        return _flag(text)
    if leaf.kind == "choice":
        return leaf.options.get(words.fold(text), text)
    is_json = leaf.kind != "text" and text.startswith(("{", "["))
    if leaf.kind not in NUMERIC:
        return _json(text) if is_json else text
    try:
        if is_json:
            value = _json(text)
            return object_of(value, unit, leaf.unit, notes) if unit and isinstance(value, dict) else value
        if isinstance(cell, FormattedNumber):
            notes += _format_notes(cell, unit, leaf.unit)
        if isinstance(cell, float):
            return quantity_of(text, unit, leaf.unit, notes)
        if _DATE.fullmatch(text):
            raise CellError(turned_into_date(text))
        if len(text) < _TOO_LONG_FOR_A_QUANTITY:
            text = with_points(text, convention, notes)
        return quantity_of(text, unit, leaf.unit, notes)
    except (QuantityError, UnitError) as error:
        raise CellError(error.args[0]) from None


def turned_into_date(shown: str) -> Text:
    message = _("The spreadsheet has turned this cell into the date or time {value}. Format it as text and retype it.")
    return message.fill(value=shown)


def _format_notes(cell: FormattedNumber, column_unit: str, target: str) -> Iterator[Text]:
    """Warn if the number format changes the amount. It is easy to miss, because the formula bar does not show it."""
    values = {"stored": cell.stored, "read": quoted(cell.plain)}
    if cell.is_rescaled:
        yield _("The cell holds {stored}, but its format shows another number. It is read as {read}.", **values)
    elif (unit := read_amount(cell).unit) and conflicts_with_header(unit, column_unit, target):
        message = _(
            "The cell holds {stored}, and its format shows a unit other than the header’s. It is read as {read}."
        )
        yield message.fill(**values)


def _flag(text: str) -> bool:
    if words.fold(text) not in words.YES | words.NO or text.startswith("-"):
        raise CellError(_("“{text}” is neither yes nor no.", text=quoted(text)))
    return words.fold(text) in words.YES


def _json(text: str) -> object:
    try:
        value = read_json(text.encode(errors="replace"))
        if faults := screen(value):
            raise CaseError(faults)
        json.dumps(value, allow_nan=False)
    except CaseError as error:
        raise CellError(error.faults[0].cause) from None
    except ValueError:
        raise CellError(_("NaN and infinity are not numbers that can be checked.")) from None
    return value
