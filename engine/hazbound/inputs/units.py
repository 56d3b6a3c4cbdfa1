"""These functions read units as engineers type them, and convert them in exact fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from hazbound.errors import quoted, with_suggestion
from hazbound.text import Text, _

if TYPE_CHECKING:
    from pint import UnitRegistry

_DEFINITIONS = Path(__file__).with_name("units.txt")
_ATMOSPHERE_KPA = Fraction("101.325")
_LONGEST_UNIT = 60

GAUGE_WORDS = r"gauge|gage|изб|избыт|избыточн\w*|надл|надлишк|надлишков\w*|ман|манометрич\w*"
ABSOLUTE_WORDS = r"abs|absolute|абс|абсолютн\w*"
_GAUGE = re.compile(rf"(?:[\s,]*\(?(?:{GAUGE_WORDS})\.?\)?|\s*\(g\)|(?<=bar|psi|kPa|MPa)\s?g)$", re.I)
_ABSOLUTE = re.compile(rf"(?:[\s,]*\(?(?:{ABSOLUTE_WORDS})\.?\)?|\s*\(a\)|(?<=bar|psi|kPa|MPa)\s?a)$", re.I)
# These replacements, in this order, turn everyday spellings into names and operators.
_PHRASES = [
    (re.compile(pattern, re.I), replacement)
    for pattern, replacement in [
        (r"^ати$", "ат изб"),
        (r"^ата$", "ат"),
        (r"^(?:%\s*\(?(?:об'?|об\.|vol\.?|v/v)\)?|(?:об|vol)\.?\s*%)$", "%"),
        (r"%", "percent"),
        (r"[°º˚]\s*[CС]|℃|^[oо0](?-i:[CС])$|^(?-i:[CС])$|^град\.?\s*[CС]$", "degC"),
        (r"[°º˚]\s*F", "degF"),
        (r"[°º˚]\s*[KК]|(?<=[*])град(?=\))", "K"),
        (r"°", "degree"),
        (r"мм\.?\s*рт\.?\s*ст\.?", "mmHg"),
        (r"куб\.?\s*м\b|\bм\.?\s*куб", "м3"),
        (r"кв\.?\s*м\b|\bм\.?\s*кв\b", "м2"),
        (r"(?:^|\s)(?:per|в|на|за)\s", "/"),
        (r"^/", "1/"),
        (r"\.$", ""),
    ]
]
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–·⋅×∙", "0123456789---****")
# A term is a name with an optional power, such as m, m2 or s^-1.
_TERM = re.compile(r"([^\W\d]+)(?:(?:\^|\*\*)?(-?[1-9]))?")
# With each term replaced by "u", a unit must be a product, divided by any terms or products in brackets.
_SHAPE = re.compile(r"(?:1|u(?:[* ]u)*)(?:/(?:u|\(u(?:[* ]u)*\)))*")
_LOCAL_SYMBOLS = {
    "uk": {"year": "рік", "h": "год", "min": "хв", "d": "доба", "deg": "°", "C": "C"},
    "ru": {"year": "год", "h": "ч", "min": "мин", "d": "сут", "deg": "°", "C": "C"},
}
_registry_lock = Lock()


class UnitError(ValueError):
    """A unit cannot be read or converted. The argument is a `Text` that names the cause."""


@dataclass(frozen=True)
class Conversion:
    """A value becomes `scale × value + offset`; a difference is only scaled."""

    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)
    notes: tuple[Text, ...] = ()

    def of_value(self, number: Fraction) -> Fraction:
        scaled = self.of_difference(number)
        return scaled + self.offset if self.offset else scaled

    def of_difference(self, number: Fraction) -> Fraction:
        # Most numbers are typed in the field's own unit, and arithmetic on fractions is slow.
        return number if self.scale == 1 else number * self.scale


@lru_cache(maxsize=1024)
def conversion(typed: str, target: str, absolute_pressure: bool = False) -> Conversion:
    """Return the conversion from a unit as typed to the unit of a field, or raise `UnitError`."""
    if typed in (target, ""):
        return Conversion()
    plain = _plain(typed)
    gauge = _GAUGE.search(plain) if not plain.endswith("kg") else None
    marked = gauge or _ABSOLUTE.search(plain)
    if marked and not absolute_pressure:
        raise _wrong_dimension(typed, target)
    if marked:
        plain = plain[: marked.start()]
    notes = []
    words = {term[1].lower() for term in _TERM.finditer(plain)}
    if "год" in words:
        is_year = _means_year(words, target)
        plain = re.sub(r"год(?![^\W\d])", "year" if is_year else "hour", plain, flags=re.I)
        notes.append(_("“год” is read as a year.") if is_year else _("“год” is read as an hour."))
    found = _convert(_expression(plain, typed), typed, target)
    if gauge:
        found = replace(found, offset=_ATMOSPHERE_KPA * conversion("kPa", target).scale)
        notes.append(_("A gauge pressure is made absolute by adding 101.325 kPa."))
    return replace(found, notes=tuple(notes))


def _means_year(words: set[str], target: str) -> bool:
    """Tell whether “год”, among these words of a unit, is the Russian year and not the Ukrainian hour."""
    others = {_spellings()[word][0] for word in words & _spellings().keys()}
    if "year" in others:
        return False
    return "year" in target or bool(others & {"hour", "minute", "day"})


def pressure_mark(typed: str) -> str:
    """Return `gauge` or `abs` if the unit says which kind of pressure it measures, or else an empty string.

    >>> pressure_mark("barg"), pressure_mark("ати"), pressure_mark("МПа (абс.)"), pressure_mark("MPa")
    ('gauge', 'gauge', 'abs', '')
    """
    plain = _plain(typed)
    if _GAUGE.search(plain):
        return "gauge"
    return "abs" if _ABSOLUTE.search(plain) or typed.strip().lower() == "ата" else ""


def is_only_mark(typed: str) -> bool:
    """Tell whether the text says gauge or absolute, and names no unit."""
    return bool(re.fullmatch(rf"\(?(?:{GAUGE_WORDS}|{ABSOLUTE_WORDS})\.?\)?", typed, re.I))


def is_percent(typed: str) -> bool:
    return _plain(typed) == "percent"


@lru_cache(maxsize=1024)
def _plain(typed: str) -> str:
    """Return the unit with plain digits and operators, and with the everyday phrases replaced."""
    plain = " ".join(typed.translate(_PLAIN).split())
    for pattern, replacement in _PHRASES:
        plain = pattern.sub(replacement, plain)
    return re.sub(r"\s*([*/^])\s*", r"\1", plain)


def _expression(plain: str, typed: str) -> str:
    """Return the unit for pint's parser, which only ever sees known names, small powers, products and quotients."""

    def term(match: re.Match[str]) -> str:
        return f"{_canonical(match[1])}**{match[2] or 1}"

    if len(plain) > _LONGEST_UNIT or not _SHAPE.fullmatch(_TERM.sub("u", plain)):
        raise UnitError(_("Cannot read the unit “{unit}”. Write it like kg/(m²·s).", unit=quoted(typed)))
    return _TERM.sub(term, plain).replace(" ", "*")


def _canonical(word: str) -> str:
    spellings = _spellings()
    if word in spellings:
        return spellings[word][0]
    in_any_case = {names[0] for spelling, names in spellings.items() if spelling.casefold() == word.casefold()}
    if len(in_any_case) == 1 and not _case_matters(word):
        return in_any_case.pop()
    raise UnitError(with_suggestion(_("Unknown unit “{unit}”.", unit=quoted(word)), word, spellings))


def _case_matters(word: str) -> bool:
    """Tell whether another letter case could turn milli into mega, or a tonne into something else."""
    prefix, rest = word[0], word[1:]
    is_one_latin_letter = len(word) == 1 and word.isascii()
    may_mean_milli = prefix in "mм" and rest in ("Pa", "Па", "W", "Вт", "J", "Дж")
    may_mean_mega = prefix in "MМ" and rest in ("g", "г", "m", "м", "l", "L", "л")
    return is_one_latin_letter or may_mean_milli or may_mean_mega


def _convert(expression: str, typed: str, target: str) -> Conversion:
    """Find the scale and the offset from what 0 and 1 convert to."""
    from pint import DimensionalityError

    try:
        wanted = _expression(_plain(target), target) if target else "dimensionless"
    except UnitError:
        raise _wrong_dimension(typed, target) from None
    with _registry_lock:
        try:
            zero, one = (_registry().Quantity(Fraction(x), expression).to(wanted).magnitude for x in (0, 1))
        except DimensionalityError:
            raise _wrong_dimension(typed, target) from None
    return Conversion(Fraction(one - zero), Fraction(zero))


def _wrong_dimension(typed: str, target: str) -> UnitError:
    if not target:
        return UnitError(_("Wrong dimension: this is a plain number, not “{typed}”.", typed=quoted(typed)))
    message = _("Wrong dimension: “{typed}” cannot be converted to {unit}.")
    return UnitError(message.fill(typed=quoted(typed), unit=unit_text(target)))


@cache
def _registry() -> UnitRegistry[Fraction]:
    # pint is slow to import, and a case in its fields' own units does not need it.
    from pint import UnitRegistry

    return UnitRegistry(str(_DEFINITIONS), non_int_type=Fraction)


@cache
def _spellings() -> dict[str, list[str]]:
    """Return for each spelling all the spellings of its unit, with the canonical one first."""
    lines = [line for line in _DEFINITIONS.read_text(encoding="utf-8").splitlines() if line[:1].isalpha()]
    units = [[name, *others] for name, _definition, *others in (line.split(" = ") for line in lines)]
    return {spelling: names for names in units for spelling in names}


def amount_text(unit: str, *numbers: float, between: str = " … ") -> Text:
    """Return numbers with their unit, for people."""
    figures = Text.join(map(float, numbers), between)
    return Text.join([figures, unit_text(unit)], " ") if unit else figures


@lru_cache(maxsize=256)
def unit_text(unit: str) -> Text:
    """Return a field's unit as a text that can be said in any language.

    >>> unit_text("kW/m²").say("uk"), unit_text("1/year").say("ru")
    ('кВт/м²', '1/год')
    """
    return Text(unit, None, {language: _local_unit(unit, language) for language in _LOCAL_SYMBOLS})


def _local_unit(unit: str, language: str) -> str:
    return re.sub("[A-Za-zµ]+", lambda match: _local_symbol(match[0], language), unit)


def _local_symbol(symbol: str, language: str) -> str:
    """Return the language's own symbol, or else the first Cyrillic spelling, or else the symbol as it is."""
    cyrillic = (name for name in _spellings().get(symbol, []) if re.match("[А-я]", name))
    return _LOCAL_SYMBOLS[language].get(symbol) or next(cyrillic, symbol)
