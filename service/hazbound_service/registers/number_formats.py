"""What a spreadsheet's number format adds to a number: a unit, a per cent sign or a scale."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from hazbound_service.registers.grid import Formatted, tidy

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


class _Look(NamedTuple):
    """What one section of a format does."""

    percent: bool
    before: str
    after: str
    thousands: int
    """How many times it divides the number by 1000: once for each comma after the last digit."""
    adds_digits: bool
    """Whether it prints digits or a decimal mark of its own among the number's."""


def as_shown(value: float, number_format: str) -> float | Formatted:
    """The number, with the words that its format prints around it.

    >>> as_shown(0.044, "0.0%"), as_shown(2000, '0.0," t"'), as_shown(7, '"T-"0'), as_shown(5, "#,##0.00_р_.;[Red]-0")
    ('4.400E+0 %', '2 t', 'T-7', 5.0)
    """
    look = _look_of(_section_for(value, number_format))
    if not any(look):
        return float(value)
    number = Decimal(repr(value)) * (100 if look.percent else 1)
    after = "%" if look.percent else look.after
    # A unit is that of the number shown. Without one, the header's unit is that of the number stored.
    if after and not look.adds_digits:
        number /= 1000**look.thousands
    # With an exponent, 1.234 cannot be taken for thousands.
    digits = f"{number:.0f}" if number == number.to_integral_value() else f"{number:E}"
    cell = Formatted(tidy(f"{look.before}{digits} {after}"))
    cell.stored, cell.plain = float(value), tidy(f"{number.normalize():f} {after}")
    cell.is_rescaled = bool(value) and (look.thousands > 0 or look.adds_digits)
    return cell


def _section_for(value: float, number_format: str) -> str:
    """The first section, unless conditions choose: `[>=1000]0.0," t";0" kg"`."""
    if ";" not in number_format:
        return number_format
    sections: list[str] = _SECTION.findall(number_format)
    for section in sections:
        condition = _CONDITION.search(section)
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return ""


@lru_cache(maxsize=256)
def _look_of(section: str) -> _Look:
    percent, thousands, sides = False, 0, [""]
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
    inner, tail = "".join(sides[1:-1]), "".join(sides[1:][-1:])
    adds_digits = bool(re.search(r"[\d.]", inner) or re.match(r"\s?\d+(?![\d/])", tail))
    before, after = (tidy(side) if re.search(r"[^\W\d]|%", side) else "" for side in (sides[0], "".join(sides[1:])))
    return _Look(percent, before, after, thousands, adds_digits)
