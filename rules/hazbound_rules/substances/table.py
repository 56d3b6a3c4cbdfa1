"""The table of substances has their names in three languages, and each property as every source gives it."""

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


class SourcedFigure(NamedTuple):
    """This is the value of a property as one source gives it, in the unit of the property's field."""

    value: float
    source: Text


class Products(NamedTuple):
    """These are the products that one name, such as diesel, can stand for."""

    ask: Text
    """This sentence asks the user to name the product."""
    names: Mapping[str, Text]
    """It maps the id of each product's entry to the words for that product."""

    def figures(self) -> dict[str, list[SourcedFigure]]:
        """Return the figures of all the products, for the properties that the first product has."""
        each = [entries()[product].figures for product in self.names]
        return {name: [figure for own in each for figure in own.get(name, ())] for name in each[0]}


@dataclass(frozen=True, eq=False)
class SubstanceEntry:
    """This is one substance of the table. Its `state` is a key of `STATES`."""

    id: str
    name: Text
    spellings: Sequence[str]
    state: str
    flame: str | None
    cas: str | None
    taken_as: str | None
    """A mixture takes the properties of the entry with this id."""
    figures: Mapping[str, Sequence[SourcedFigure]]
    """The keys are fields, such as `lfl` or `antoine.a`. The first figure of each is the nominal one."""


@cache
def entries() -> dict[str, SubstanceEntry]:
    """Return all the substances by their ids. The order of `sources.toml` is the order of their figures."""
    figures: dict[str, dict[str, list[SourcedFigure]]] = {}
    for file, words in tomllib.loads((_DATA / "sources.toml").read_text(encoding="utf-8")).items():
        source = Text.of(words)
        for row in _rows(file):
            own = figures.setdefault(row.pop("id"), {})
            for name, value in row.items():
                if value:
                    own.setdefault(name, []).append(SourcedFigure(float(value), source))
    return {row["id"]: _entry(row, figures) for row in _rows("names")}


@cache
def products() -> dict[str, Products]:
    """Return the products of each entry that stands for several, by the id of that entry."""
    data = tomllib.loads((_DATA / "products.toml").read_text(encoding="utf-8"))
    return {
        name: Products(Text.of(own["ask"]), {product: Text.of(words) for product, words in own["products"].items()})
        for name, own in data.items()
    }


def find(name: str) -> SubstanceEntry | None:
    """Return the entry with this name, whatever the letter case, spaces, punctuation and order of words."""
    return _by_spelling().get(_folded(name)) or _by_words().get(tuple(sorted(_words(name))))


def nearest(name: str, most: int = 4) -> list[str]:
    """Return names that resemble this one. Each substance appears once, in its most similar spelling."""
    typed = _folded(name[:100])
    spelt = {_folded(spelling): spelling for entry in entries().values() for spelling in reversed(entry.spellings)}
    alike = get_close_matches(typed, spelt, n=2 * most, cutoff=0.7)
    containing = [key for key in spelt if min(len(key), len(typed)) > 3 and (typed in key or key in typed)]
    found: dict[SubstanceEntry, str] = {}
    for key in alike + containing:
        found.setdefault(_by_spelling()[key], spelt[key])
    return list(found.values())[:most]


def matching(words: str) -> list[SubstanceEntry]:
    """Return the entries with a name that contains these words. An entry with exactly that name comes first."""
    typed = _folded(words)
    exact = find(words)
    found = [entry for entry in entries().values() if any(typed in _folded(name) for name in entry.spellings)]
    return sorted(found, key=lambda entry: entry is not exact)


def _rows(file: str) -> Iterator[dict[str, str]]:
    return csv.DictReader((_DATA / f"{file}.csv").read_text(encoding="utf-8").splitlines())


def _entry(row: Mapping[str, str], by_id: Mapping[str, Mapping[str, Sequence[SourcedFigure]]]) -> SubstanceEntry:
    figures = dict(by_id[row["taken_as"] or row["id"]])
    if row["taken_as"]:
        # A mixture's own figures come after those of the substance that it is taken as.
        for name, own in by_id.get(row["id"], {}).items():
            figures[name] = [*figures[name], *own]
    names = {language: row[language] for language in _LANGUAGES}
    spellings = [*names.values(), *filter(None, row["aliases"].split(";")), row["id"]]
    return SubstanceEntry(
        id=row["id"],
        name=Text.of(names),
        spellings=spellings,
        state=row["state"],
        flame=row["flame"] or None,
        cas=row["cas"] or None,
        taken_as=row["taken_as"] or None,
        figures=figures,
    )


@cache
def _by_spelling() -> dict[str, SubstanceEntry]:
    return {_folded(spelling): entry for entry in entries().values() for spelling in entry.spellings}


@cache
def _by_words() -> dict[tuple[str, ...], SubstanceEntry]:
    return {tuple(sorted(_words(spelling))): entry for entry in entries().values() for spelling in entry.spellings}


def _folded(name: str) -> str:
    """Return the name in the form in which names are compared: in lower case, with only its letters and digits."""
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold().translate(_SAME_LETTERS))
