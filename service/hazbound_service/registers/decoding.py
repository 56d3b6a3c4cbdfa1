"""This module decodes a text file, in whichever encoding a spreadsheet saved it."""

import codecs
import re

from hazbound.text import Text, _
from hazbound_service.registers.grid import unreadable

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
]
_CODE_PAGES = ("Windows-1251", "Windows-1252", "CP866")
"""Excel uses these for “CSV” in Ukraine and Russia, in western Europe, and for MS-DOS. The first wins a tie."""
_SAMPLE_BYTES = 100_000
_WORD = re.compile(r"[^\s\d,;\"'’«»()\[\]/%°±·№…–—.:_*+=-]+")
_CYRILLIC = re.compile(r"[А-яЁёІіЇїЄєҐґ]+")
_ACCENTED = re.compile(r"[A-Za-z]*(?:[À-ÿµ²³]{1,2}[A-Za-z]+)*(?:(?<=[A-Za-z])[À-ÿ²³])?")


def decoded(data: bytes) -> tuple[str, list[Text]]:
    """Return the text, and a note if its encoding had to be inferred."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_unicode(data)
    notes = []
    if encoding is None:
        encoding = max(_CODE_PAGES, key=lambda name: _plausibility(data[:_SAMPLE_BYTES].decode(name, "replace")))
        notes.append(_("The file does not state its encoding, and is read as {encoding}.", encoding=encoding))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = _("Row {row} is not {encoding} text, as the rest is. Save the file as CSV UTF-8.")
        raise unreadable(message.fill(row=row, encoding=encoding)) from None
    # DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if text.count("\x00") > 1:
        raise unreadable(_("This is neither a CSV nor an XLSX file."))
    return text, notes


def _unmarked_unicode(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-8 that has no byte order mark."""
    # In UTF-16, every ASCII character has a zero byte, always on the same side.
    even, odd = data[:_SAMPLE_BYTES:2].count(0), data[1:_SAMPLE_BYTES:2].count(0)
    if max(even, odd) > min(len(data), _SAMPLE_BYTES) / 50 and min(even, odd) < max(even, odd) / 10:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    text = data.decode("utf-8", "replace")
    broken = text.count("\N{REPLACEMENT CHARACTER}")
    whole = len(text) - len(text.encode("ascii", "ignore")) - broken
    # Text that is mostly valid UTF-8 is taken as damaged UTF-8. A code page would turn all of it into nonsense.
    return "UTF-8" if whole >= broken else None


def _plausibility(text: str) -> int:
    """Count the letters in words that are wholly Cyrillic, or Latin with a few accents."""
    words = (word for word in _WORD.findall(text) if len(word) < 40 and not word.isascii())
    plausible = "".join(word for word in words if _CYRILLIC.fullmatch(word) or _ACCENTED.fullmatch(word))
    return sum(not letter.isascii() for letter in plausible) + text.count("±") + text.count("°")
