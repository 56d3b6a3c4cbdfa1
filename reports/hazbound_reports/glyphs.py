"""This module finds the font of reports and figures, and replaces the characters that the font cannot show."""

import unicodedata
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

# Soft hyphens and zero-width marks come with text pasted from a word processor, and mean nothing in print.
_BLANKS = str.maketrans("\r\t", "\n ", "\xad\u200b\u2060\ufeff")


def font_file(bold: bool = False) -> Path:
    """Return the file of DejaVu Sans that matplotlib ships. It is found without the slow import of matplotlib."""
    spec = find_spec("matplotlib")
    assert spec is not None
    assert spec.origin is not None
    return Path(spec.origin).parent / "mpl-data/fonts/ttf" / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


def printable(code_points: Iterable[int]) -> frozenset[str]:
    """Return those characters of a font that would be neither hidden nor set in the wrong direction."""
    return frozenset(
        character
        for character in map(chr, code_points)
        if character <= "\uffff"
        and unicodedata.category(character) not in ("Cc", "Cf", "Co", "Zl", "Zp")
        and unicodedata.bidirectional(character) not in ("R", "AL")
    ) | {"\n"}


def showable(text: str, characters: frozenset[str]) -> str:
    """Return the text with a code point in place of each character that is not among the printable `characters`.

    >>> showable("Ї 罐", printable(range(0x500)))
    'Ї [U+7F50]'
    """
    composed = unicodedata.normalize("NFC", text)
    if characters.issuperset(composed):
        return composed
    composed = composed.replace("\r\n", "\n").translate(_BLANKS)
    return composed.translate({ord(lost): f"[U+{ord(lost):04X}]" for lost in set(composed) - characters})
