"""These functions read numbers and quantities that are typed as text."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hazbound.errors import quoted
from hazbound.text import Text, _

_LARGEST = 10**15
_SMALLEST = Fraction(1, 10**30)
_LONGEST_TEXT = 200

# This matches 10^-6, 10**(-6) and 10⁻⁶. It is formatted with the name of the group that takes the exponent.
_POWER_OF_TEN = r"10(?:(?:\^|\*\*)\(?(?P<{0}>[-+]?\d{{1,3}})\)?|(?P<{0}_raised>⁻?[⁰¹²³⁴-⁹]{{1,3}}))"
# A number is a bare power of ten, or digits with an optional exponent or "times a power of ten".
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\s?(?:{_POWER_OF_TEN.format("bare")}
    | (?P<digits>(?:[1-9]\d{{0,2}}(?:[ '’]\d{{3}})+(?!\d)|\d+)(?:[.,]\d+)?|\.\d+)
      (?:[eEеЕ](?P<exponent>[-+]?\d{{1,3}})|\s?[·⋅*×xх∙]\s?{_POWER_OF_TEN.format("times")})?)""",
    re.VERBOSE | re.ASCII,
)
_EXPONENTS = ("exponent", "bare", "bare_raised", "times", "times_raised")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_PLUS_MINUS = re.compile(r"±|\+\s?/?\s?-")
# A dash makes a range too, unless it is the minus of an exponent, as in 1e–6 or in the unit m–2.
_RANGE = re.compile(r"\.{2,3}|…|÷|(?<=[\w%²³)])\s?[–—]\s?(?=[-+]?\d)(?<!\d[eE]–)(?!(?<=[^\W\d]–)[1-3](?:$|[·*/)]))")
_BRACKETED_PAIR = re.compile(r"\((.*?(?:±|\+ ?/? ?-|\.\.|…|÷|[–—]).*?)\)(.*)")
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class QuantityError(ValueError):
    """A quantity cannot be read. The argument is a `Text` that names the cause."""


class Amount(NamedTuple):
    """An amount is one exact number, with its unit as typed and any warnings on how it was read."""

    number: Fraction
    unit: str = ""
    notes: tuple[Text, ...] = ()


def read_amount(value: object) -> Amount:
    """Read a JSON number, or text such as `2,5 МПа` or `1·10⁻⁶ 1/year`."""
    if isinstance(value, str):
        return _typed_amount(_normal(value))
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise QuantityError(_("A number is needed here."))
    if isinstance(value, int):
        return Amount(_checked_size(Fraction(value)))
    if not math.isfinite(value):
        raise QuantityError(_("NaN and infinity are not numbers that can be checked."))
    # The shortest decimal of a float is what the user wrote: 0.1 means one tenth.
    return Amount(_checked_size(Fraction(repr(float(value)))))


def split_quantity(text: str) -> dict[str, str]:
    """Return the members of the object that says the same as a typed quantity."""
    text = _normal(text)
    # What follows a bracket belongs to both numbers, unless Δ is a percentage.
    tail = ""
    if bracketed := _BRACKETED_PAIR.fullmatch(text):
        text, tail = bracketed.groups()
    if pair := _two_parts(_PLUS_MINUS, text):
        value, delta = pair
        _refuse_shared_power(text, value, delta, is_range=False)
        return {"value": value + tail, "delta": delta if delta.endswith("%") else delta + tail}
    if pair := _two_parts(_RANGE, text):
        lower, upper = pair
        _refuse_shared_power(text, lower, upper, is_range=True)
        return {"min": lower + tail, "max": upper + tail}
    return {"value": text + tail}


def _two_parts(separator: re.Pattern[str], text: str) -> tuple[str, str] | None:
    parts = separator.split(text)
    return (parts[0].strip(), parts[1].strip()) if len(parts) == 2 else None


def _refuse_shared_power(text: str, first: str, second: str, *, is_range: bool) -> None:
    """Refuse text such as `1.2 ± 0.1·10⁻⁶`, in which the power of ten may be meant for both numbers."""
    first_is_mantissa = re.fullmatch(r"\d(?:[.,]\d+)?", first)
    second_number = _NUMBER.match(second)
    if not (first_is_mantissa and second_number and second_number["digits"]):
        return
    if any(second_number[group] for group in _EXPONENTS):
        one, other = _decimal(first), _decimal(second_number["digits"])
        fits_with_one_power = one < other if is_range else one > other
        if one >= 1 and fits_with_one_power:
            message = _("“{text}” is ambiguous. Give each number its own power of ten, or write (1.2 ± 0.1)·10³.")
            raise QuantityError(message.fill(text=quoted(text)))


def _decimal(digits: str) -> Fraction:
    """Read digits that may have separators between the thousands, and a decimal comma."""
    return Fraction(re.sub("[ '’]", "", digits).replace(",", "."))


def _normal(text: str) -> str:
    """Return the text with plain minus signs and single spaces."""
    if len(text) > _LONGEST_TEXT:
        raise QuantityError(_("The text is too long for a quantity."))
    return " ".join(text.replace("−", "-").split())


@lru_cache(maxsize=256)
def _typed_amount(text: str) -> Amount:
    match = _NUMBER.match(text.replace("–", "-", 1) if text.startswith("–") else text)
    unit = text[match.end() :].strip() if match else ""
    if not match or _continues_the_number(unit, text):
        message = _("Cannot read “{text}”. Write a quantity like 12 kg, 2.5 ± 0.1 MPa or 10..14 kg.")
        raise QuantityError(message.fill(text=quoted(text)))
    digits = match["digits"] or "1"
    exponent = next((match[group] for group in _EXPONENTS if match[group]), "0").translate(_DIGITS)
    number = _decimal(match["sign"] + digits) * Fraction(10) ** int(exponent)
    # Beside a Cyrillic unit, a comma can only be a decimal mark.
    may_be_thousands = _MAYBE_THOUSANDS.fullmatch(digits) and exponent == "0" and not re.search("[А-я]", unit)
    return Amount(_checked_size(number), unit, (_comma_note(digits),) if may_be_thousands else ())


def _continues_the_number(unit: str, text: str) -> bool:
    """Tell whether the rest of the text looks like more of the number. A unit such as 1/s must follow a space."""
    if not re.match(r"[-+.,\d]", unit):
        return False
    follows_a_space = text.removesuffix(unit).endswith(" ")
    return not (follows_a_space and unit.startswith("1/"))


def _comma_note(digits: str) -> Text:
    """Warn that a comma is read as a decimal mark. Refuse `1,500 kg`, which more likely has English thousands."""
    readings = {"text": digits, "decimal": digits.replace(",", "."), "whole": digits.replace(",", "")}
    if digits.endswith("0"):
        raise QuantityError(_("“{text}” is ambiguous. Write {decimal} or {whole}.").fill(**readings))
    return _("The comma in “{text}” is read as a decimal mark: {decimal}, not {whole}.").fill(**readings)


def _checked_size(number: Fraction) -> Fraction:
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        raise QuantityError(_("A number must be zero, or from 1e-30 to 1e15 in size."))
    return number
