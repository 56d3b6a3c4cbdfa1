"""These functions compare headers and choices, however they are spelt."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from itertools import chain
from pathlib import Path

from hazbound.text import LANGUAGES, Text, _, say

GUIDE_SHEET = _("How to fill in")
"""This is the name of the template's second sheet."""

_SAME = str.maketrans({"ё": "е", "'": None, "’": None, "ʼ": None, "`": None, "*": None})
_ALIKE = str.maketrans("АВЕІКМНОРСТХ‐‑–—−", "ABEIKMHOPCTX-----")
_BREAKS = re.compile(r"[\s_.,:;/·()\[\]–—-]+")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Drop letter case and punctuation, but keep signs such as % and ±, which change the meaning.

    >>> fold("Air_Temperature"), fold("Об’єм *"), fold("LFL, %")
    ('air temperature', 'обєм', 'lfl %')
    """
    return _BREAKS.sub(" ", unicodedata.normalize("NFKC", text).casefold().translate(_SAME)).strip()


def as_seen(text: str) -> str:
    """Return the same text for ids that differ only in letter case, or in letters and dashes that look alike.

    >>> as_seen("t–1") == as_seen("Т-1") != as_seen("T1")
    True
    """
    return unicodedata.normalize("NFC", text).upper().translate(_ALIKE)


def spellings(*labels: str) -> set[str]:
    """Return the labels in every language, folded."""
    return {fold(say(label, lang)) for label in labels for lang in LANGUAGES} - {""}


_DATA = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
ID = spellings(*_DATA["id"])
REMARKS = spellings(*_DATA["remarks"])
YES = spellings(*_DATA["yes"])
NO = spellings(*_DATA["no"])
SHORT_HEADERS = {name: spellings(*chain(*words.values())) for name, words in _DATA["fields"].items()}
SHORT_LABELS = {name: Text.of({lang: own[0] for lang, own in words.items()}) for name, words in _DATA["fields"].items()}
