"""Numbers and quantities typed as text."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hazbound.errors import quoted
from hazbound.text import Text, _

LARGEST, SMALLEST = 10**15, Fraction(1, 10**30)

_POWER_OF_TEN = r"10(?:(?:\^|\*\*)\(?(?P<{0}>[-+]?\d{{1,3}})\)?|(?P<{0}_raised>⁻?[⁰¹²³⁴-⁹]{{1,3}}))"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\s?(?:{_POWER_OF_TEN.format("bare")}
    | (?P<digits>(?:[1-9]\d{{0,2}}(?:[ '’]\d{{3}})+(?!\d)|\d+)(?:[.,]\d+)?|\.\d+)
      (?:[eEеЕ](?P<exponent>[-+]?\d{{1,3}})|\s?[·⋅*×xх∙]\s?{_POWER_OF_TEN.format("times")})?)""",
    re.VERBOSE | re.ASCII,
)
_EXPONENTS = ("exponent", "bare", "bare_raised", "times", "times_raised")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_PLUS_MINUS = re.compile(r"±|\+\s?/?\s?-")
_RANGE = re.compile(r"\.{2,3}|…|÷|(?<=[\w%²³)])\s?[–—]\s?(?=[-+]?\d)(?<!\d[eE]–)(?!(?<=[^\W\d]–)[1-3](?:$|[·*/)]))")
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class QuantityError(ValueError):
    """Its argument is a `Text` that names the cause."""


class Amount(NamedTuple):
    number: Fraction
    unit: str = ""
    notes: tuple[Text, ...] = ()


def read_amount(value: object) -> Amount:
    """A JSON number, or text such as `2,5 МПа` or `1·10⁻⁶ 1/year`."""
    if isinstance(value, str):
        return _typed_amount(_normal(value))
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise QuantityError(_("A number is needed here."))
    if isinstance(value, float) and not math.isfinite(value):
        raise QuantityError(_("NaN and infinity are not numbers that can be checked."))
    return Amount(_sized(Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)))


def split_quantity(text: str) -> dict[str, str]:
    """The members of the object that says the same as a typed quantity."""
    text, tail = _normal(text), ""
    if bracketed := re.fullmatch(r"\((.*?(?:±|\+ ?/? ?-|\.\.|…|÷|[–—]).*?)\)(.*)", text):
        text, tail = bracketed.groups()
    for pattern, names in ((_PLUS_MINUS, ("value", "delta")), (_RANGE, ("min", "max"))):
        if len(parts := pattern.split(text)) == 2:
            first, second = (part.strip() for part in parts)
            _refuse_shared_power(text, first, second, is_range=pattern is _RANGE)
            # What follows the bracket belongs to both numbers, unless Δ is a percentage.
            relative = pattern is _PLUS_MINUS and second.endswith("%")
            return dict(zip(names, (first + tail, second if relative else second + tail), strict=True))
    return {"value": text + tail}


def _refuse_shared_power(text: str, first: str, second: str, *, is_range: bool) -> None:
    """In `1.2 ± 0.1·10⁻⁶` the power may well be meant for both numbers."""
    plain, raised = re.fullmatch(r"\d(?:[.,]\d+)?", first), _NUMBER.match(second)
    if plain and raised and raised["digits"] and any(raised[group] for group in _EXPONENTS):
        one, other = (Fraction(re.sub("[ '’]", "", digits).replace(",", ".")) for digits in (first, raised["digits"]))
        if one >= 1 and (one < other if is_range else one > other):
            message = _("“{text}” is ambiguous. Give each number its own power of ten, or write (1.2 ± 0.1)·10³.")
            raise QuantityError(message.fill(text=quoted(text)))


def _normal(text: str) -> str:
    if len(text) > 200:
        raise QuantityError(_("The text is too long for a quantity."))
    return " ".join(text.replace("−", "-").split())


@lru_cache(maxsize=256)
def _typed_amount(text: str) -> Amount:
    match = _NUMBER.match(text.replace("–", "-", 1) if text.startswith("–") else text)
    unit = text[match.end() :].strip() if match else ""
    spaced = bool(match) and text[len(text) - len(unit) - 1] == " "
    if not match or (re.match(r"[-+.,\d]", unit) and not (spaced and unit.startswith("1/"))):
        message = _("Cannot read “{text}”. Write a quantity like 12 kg, 2.5 ± 0.1 MPa or 10..14 kg.")
        raise QuantityError(message.fill(text=quoted(text)))
    digits = match["digits"] or "1"
    exponent = next((match[group] for group in _EXPONENTS if match[group]), "0").translate(_DIGITS)
    number = Fraction(match["sign"] + re.sub("[ '’]", "", digits).replace(",", ".")) * Fraction(10) ** int(exponent)
    doubtful = _MAYBE_THOUSANDS.fullmatch(digits) and exponent == "0" and not re.search("[А-я]", unit)
    return Amount(_sized(number), unit, (_comma_note(digits),) if doubtful else ())


def _comma_note(digits: str) -> Text:
    """A comma is a decimal mark, but `1,500 kg` is more likely English thousands than a needless zero."""
    both = {"text": digits, "decimal": digits.replace(",", "."), "whole": digits.replace(",", "")}
    if digits.endswith("0"):
        raise QuantityError(_("“{text}” is ambiguous. Write {decimal} or {whole}.").fill(**both))
    return _("The comma in “{text}” is read as a decimal mark: {decimal}, not {whole}.").fill(**both)


def _sized(number: Fraction) -> Fraction:
    if number and not SMALLEST <= abs(number) <= LARGEST:
        raise QuantityError(_("A number must be zero, or from 1e-30 to 1e15 in size."))
    return number
