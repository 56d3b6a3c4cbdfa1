"""This module finds what a spreadsheet's number format adds to a number: a unit, a per cent sign or a scale."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from hazbound_service.registers.grid import FormattedNumber, clean_text

_SECTION = re.compile(r'((?:"[^"]*"|[\\_*].|\[[^\]]*\]|[^;])*)(?:;|$)')
_PART = re.compile(r'"([^"]*)"|\\(.)|\[(?:\$([^\]-]*))?[^\]]*\]|[_*].|(%)|([0#?]|General)|(,)')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _SectionEffect(NamedTuple):
    """This says what one section of a format does to a number."""

    percent: bool
    before: str
    after: str
    thousands: int
    """It divides the number by 1000 so many times: once for each comma after the last digit."""
    adds_digits: bool
    """This is true if it prints digits or a decimal mark of its own among the number's."""


def as_shown(value: float, number_format: str) -> float | FormattedNumber:
    """Return the number, with the words that its format prints around it.

    >>> as_shown(0.044, "0.0%"), as_shown(2000, '0.0," t"'), as_shown(7, '"T-"0'), as_shown(5, "#,##0.00_р_.;[Red]-0")
    ('4.400E+0 %', '2 t', 'T-7', 5.0)
    """
    effect = _effect_of(_section_for(value, number_format))
    if not any(effect):
        return float(value)
    number = Decimal(repr(value)) * (100 if effect.percent else 1)
    after = "%" if effect.percent else effect.after
    # A unit is that of the number shown. Without one, the header's unit is that of the number stored.
    if after and not effect.adds_digits:
        number /= 1000**effect.thousands
    # With an exponent, 1.234 cannot be taken for thousands.
    digits = f"{number:.0f}" if number == number.to_integral_value() else f"{number:E}"
    cell = FormattedNumber(clean_text(f"{effect.before}{digits} {after}"))
    cell.stored, cell.plain = float(value), clean_text(f"{number.normalize():f} {after}")
    cell.is_rescaled = bool(value) and (effect.thousands > 0 or effect.adds_digits)
    return cell


def _section_for(value: float, number_format: str) -> str:
    """Return the first section whose condition holds, if it has one: `[>=1000]0.0," t";0" kg"`."""
    if ";" not in number_format:
        return number_format
    sections: list[str] = _SECTION.findall(number_format)
    for section in sections:
        condition = _CONDITION.search(section)
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return ""


@lru_cache(maxsize=256)
def _effect_of(section: str) -> _SectionEffect:
    percent = False
    thousands = 0
    # These are the texts that the format prints before its first digit, between its digits, and after the last.
    sides = [""]
    for text, escaped, bracketed, sign, digit, comma in _PART.findall(section):
        percent |= bool(sign)
        sides[-1] += text + escaped + bracketed
        if digit:
            sides.append("")
            thousands = 0
        elif comma and len(sides) > 1:
            thousands += 1
    # Commas just before the decimal point scale the number too.
    if whole := re.search(r"[0#?](,+)\.[0#?]", re.sub(r'"[^"]*"|\\.', "", section)):
        thousands += len(whole[1])
    inner = "".join(sides[1:-1])
    tail = sides[-1] if len(sides) > 1 else ""
    adds_digits = bool(re.search(r"[\d.]", inner) or re.match(r"\s?\d+(?![\d/])", tail))
    return _SectionEffect(percent, _if_words(sides[0]), _if_words("".join(sides[1:])), thousands, adds_digits)


def _if_words(text: str) -> str:
    """Return the text if it has a letter or a per cent sign, and else nothing."""
    return clean_text(text) if re.search(r"[^\W\d]|%", text) else ""
