"""The built-in substances: their names in three languages, and each property as every source gives it."""

import csv
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

from hazbound.authoring import Text, _

_DATA = Path(__file__).with_name("data")
_LANGUAGES = ("en", "uk", "ru")
_SAME_LETTERS = str.maketrans("ёґі", "егi", "'’\u02bc")
"""Ukrainian і is often typed as the Latin letter. U+02BC, its apostrophe, counts as a letter in Unicode."""

STATES = {
    "gas": _("gas"),
    "liquid": _("liquid"),
    "dust": _("dust"),
    "solid": _("solid"),
    "non_combustible": _("non-combustible"),
}


class Figure(NamedTuple):
    value: float
    source: Text


class Products(NamedTuple):
    """What a name stands for, if that is several products."""

    ask: Text
    names: Mapping[str, Text]
    """By the id of each product's entry."""

    def figures(self) -> dict[str, list[Figure]]:
        """Those of all the products, for the properties that the first one has."""
        each = [entries()[product].figures for product in self.names]
        return {name: [figure for own in each for figure in own.get(name, ())] for name in each[0]}


@dataclass(frozen=True, eq=False)
class Entry:
    id: str
    name: Text
    spellings: Sequence[str]
    state: str
    flame: str | None
    cas: str | None
    taken_as: str | None
    """The entry whose properties stand in for those of a mixture."""
    figures: Mapping[str, Sequence[Figure]]
    """By field, such as `lfl` or `antoine.a`. The first figure is the one used."""


@cache
def entries() -> dict[str, Entry]:
    figures: dict[str, dict[str, list[Figure]]] = {}
    for file, words in tomllib.loads((_DATA / "sources.toml").read_text(encoding="utf-8")).items():
        source = Text.of(words)
        for row in _rows(file):
            own = figures.setdefault(row.pop("id"), {})
            for name, value in row.items():
                if value:
                    own.setdefault(name, []).append(Figure(float(value), source))
    return {row["id"]: _entry(row, figures) for row in _rows("names")}


@cache
def products() -> dict[str, Products]:
    data = tomllib.loads((_DATA / "products.toml").read_text(encoding="utf-8"))
    return {
        name: Products(Text.of(own["ask"]), {product: Text.of(words) for product, words in own["products"].items()})
        for name, own in data.items()
    }


def find(name: str) -> Entry | None:
    """By any of its names, whatever the letter case, spaces, punctuation and order of words."""
    return _by_spelling().get(_folded(name)) or _by_words().get(tuple(sorted(_words(name))))


def nearest(name: str, most: int = 4) -> list[str]:
    """Names like one that was not found, each as it is spelt in the language that is nearest."""
    typed = _folded(name[:100])
    spelt = {_folded(spelling): spelling for entry in entries().values() for spelling in reversed(entry.spellings)}
    alike = get_close_matches(typed, spelt, n=2 * most, cutoff=0.7)
    containing = [key for key in spelt if min(len(key), len(typed)) > 3 and (typed in key or key in typed)]
    found: dict[Entry, str] = {}
    for key in alike + containing:
        found.setdefault(_by_spelling()[key], spelt[key])
    return list(found.values())[:most]


def matching(words: str) -> list[Entry]:
    """The entries with a name that holds these words; one that is named exactly so comes first."""
    typed, exact = _folded(words), find(words)
    found = [entry for entry in entries().values() if any(typed in _folded(name) for name in entry.spellings)]
    return sorted(found, key=lambda entry: entry is not exact)


def _rows(file: str) -> Iterator[dict[str, str]]:
    return csv.DictReader((_DATA / f"{file}.csv").read_text(encoding="utf-8").splitlines())


def _entry(row: Mapping[str, str], by_id: Mapping[str, Mapping[str, Sequence[Figure]]]) -> Entry:
    figures = dict(by_id[row["taken_as"] or row["id"]])
    for name, own in by_id.get(row["id"], {}).items() if row["taken_as"] else ():
        figures[name] = [*figures[name], *own]
    names = {language: row[language] for language in _LANGUAGES}
    spellings = [*names.values(), *filter(None, row["aliases"].split(";")), row["id"]]
    flame, cas, taken_as = (row[column] or None for column in ("flame", "cas", "taken_as"))
    return Entry(row["id"], Text.of(names), spellings, row["state"], flame, cas, taken_as, figures)


@cache
def _by_spelling() -> dict[str, Entry]:
    return {_folded(spelling): entry for entry in entries().values() for spelling in entry.spellings}


@cache
def _by_words() -> dict[tuple[str, ...], Entry]:
    return {tuple(sorted(_words(spelling))): entry for entry in entries().values() for spelling in entry.spellings}


def _folded(name: str) -> str:
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold().translate(_SAME_LETTERS))
