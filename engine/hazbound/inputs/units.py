"""Units as engineers type them, converted in exact fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from threading import Lock
from typing import Any

from hazbound.errors import quoted, with_suggestion
from hazbound.text import Text, _

_DEFINITIONS = Path(__file__).with_name("units.txt")
_ATMOSPHERE_KPA = Fraction("101.325")

GAUGE_WORDS = r"gauge|gage|изб|избыт|избыточн\w*|надл|надлишк|надлишков\w*|ман|манометрич\w*"
ABSOLUTE_WORDS = r"abs|absolute|абс|абсолютн\w*"
_GAUGE = re.compile(rf"(?:[\s,]*\(?(?:{GAUGE_WORDS})\.?\)?|\s*\(g\)|(?<=bar|psi|kPa|MPa)\s?g)$", re.I)
_ABSOLUTE = re.compile(rf"(?:[\s,]*\(?(?:{ABSOLUTE_WORDS})\.?\)?|\s*\(a\)|(?<=bar|psi|kPa|MPa)\s?a)$", re.I)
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
_TERM = re.compile(r"([^\W\d]+)(?:(?:\^|\*\*)?(-?[1-9]))?")
_SHAPE = re.compile(r"(?:1|u(?:[* ]u)*)(?:/(?:u|\(u(?:[* ]u)*\)))*")
_LOCAL_SYMBOLS = {
    "uk": {"year": "рік", "h": "год", "min": "хв", "d": "доба", "deg": "°", "C": "C"},
    "ru": {"year": "год", "h": "ч", "min": "мин", "d": "сут", "deg": "°", "C": "C"},
}
_registry_lock = Lock()


class UnitError(ValueError):
    """Its argument is a `Text` that names the cause."""


@dataclass(frozen=True)
class Conversion:
    """A value becomes `scale × value + offset`; a difference is only scaled."""

    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)
    notes: tuple[Text, ...] = ()


@lru_cache(maxsize=1024)
def conversion(typed: str, target: str, absolute_pressure: bool = False) -> Conversion:
    """From a unit as typed to the unit of a field."""
    if typed in (target, ""):
        return Conversion()
    plain = _plain(typed)
    gauge = _GAUGE.search(plain) if not plain.endswith("kg") else None
    marked = gauge or _ABSOLUTE.search(plain)
    if marked and not absolute_pressure:
        raise _wrong_dimension(typed, target)
    plain, notes = plain[: marked.start()] if marked else plain, []
    words = {term[1].lower() for term in _TERM.finditer(plain)}
    if "год" in words:
        others = {_spellings()[word][0] for word in words & _spellings().keys()}
        yearly = "year" not in others and ("year" in target or bool(others & {"hour", "minute", "day"}))
        plain = re.sub(r"год(?![^\W\d])", "year" if yearly else "hour", plain, flags=re.I)
        notes.append(_("“год” is read as a year.") if yearly else _("“год” is read as an hour."))
    found = _convert(_expression(plain, typed), typed, target)
    if gauge:
        found = replace(found, offset=_ATMOSPHERE_KPA * conversion("kPa", target).scale)
        notes.append(_("A gauge pressure is made absolute by adding 101.325 kPa."))
    return replace(found, notes=tuple(notes))


def pressure_mark(typed: str) -> str:
    """`gauge` or `abs` if the unit says which kind of pressure it measures, else nothing.

    >>> pressure_mark("barg"), pressure_mark("ати"), pressure_mark("МПа (абс.)"), pressure_mark("MPa")
    ('gauge', 'gauge', 'abs', '')
    """
    plain = _plain(typed)
    if _GAUGE.search(plain):
        return "gauge"
    return "abs" if _ABSOLUTE.search(plain) or typed.strip().lower() == "ата" else ""


def is_only_mark(typed: str) -> bool:
    """Whether it says gauge or absolute, and names no unit."""
    return bool(re.fullmatch(rf"\(?(?:{GAUGE_WORDS}|{ABSOLUTE_WORDS})\.?\)?", typed, re.I))


def is_percent(typed: str) -> bool:
    return _plain(typed) == "percent"


def _plain(typed: str) -> str:
    plain = " ".join(typed.translate(_PLAIN).split())
    for pattern, replacement in _PHRASES:
        plain = pattern.sub(replacement, plain)
    return re.sub(r"\s*([*/^])\s*", r"\1", plain)


def _expression(plain: str, typed: str) -> str:
    """Only known names, small powers, products and quotients ever reach pint's parser."""

    def term(match: re.Match[str]) -> str:
        return f"{_canonical(match[1])}**{match[2] or 1}"

    if len(plain) > 60 or not _SHAPE.fullmatch(_TERM.sub("u", plain)):
        raise UnitError(_("Cannot read the unit “{unit}”. Write it like kg/(m²·s).", unit=quoted(typed)))
    return _TERM.sub(term, plain).replace(" ", "*")


def _canonical(word: str) -> str:
    spellings = _spellings()
    if word in spellings:
        return spellings[word][0]
    # Letter case is forgiven only where it cannot turn milli into mega, or a tonne into something else.
    same = {names[0] for spelling, names in spellings.items() if spelling.casefold() == word.casefold()}
    doubtful = len(word) == 1 and word.isascii()
    doubtful |= word[0] in "mм" and word[1:] in ("Pa", "Па", "W", "Вт", "J", "Дж")
    doubtful |= word[0] in "MМ" and word[1:] in ("g", "г", "m", "м", "l", "L", "л")
    if len(same) == 1 and not doubtful:
        return same.pop()
    raise UnitError(with_suggestion(_("Unknown unit “{unit}”.", unit=quoted(word)), word, spellings))


def _convert(expression: str, typed: str, target: str) -> Conversion:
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
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry(str(_DEFINITIONS), non_int_type=Fraction)


@cache
def _spellings() -> dict[str, list[str]]:
    """For each spelling, all the spellings of its unit, the canonical one first."""
    lines = [line for line in _DEFINITIONS.read_text(encoding="utf-8").splitlines() if line[:1].isalpha()]
    units = [[name, *others] for name, _definition, *others in (line.split(" = ") for line in lines)]
    return {spelling: names for names in units for spelling in names}


def amount_text(unit: str, *numbers: float, between: str = " … ") -> Text:
    """Numbers with their unit, for people."""
    figures = Text.join(map(float, numbers), between)
    return Text.join([figures, unit_text(unit)], " ") if unit else figures


@lru_cache(maxsize=256)
def unit_text(unit: str) -> Text:
    """A field's unit, to be said in any language.

    >>> unit_text("kW/m²").say("uk"), unit_text("1/year").say("ru")
    ('кВт/м²', '1/год')
    """

    def local(word: str, language: str) -> str:
        cyrillic = (name for name in _spellings().get(word, []) if re.match("[А-я]", name))
        return _LOCAL_SYMBOLS[language].get(word) or next(cyrillic, word)

    def said(language: str) -> str:
        return re.sub("[A-Za-zµ]+", lambda match: local(match[0], language), unit)

    return Text(unit, None, {language: said(language) for language in _LOCAL_SYMBOLS})
