"""A `Text` is a message for people. It is its English string, and it can also be given in another language."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Self

from hazbound.notation import format_number, off_round_numbers

LANGUAGES = ("en", "uk", "ru")

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_NUMBER_DIGITS = 6
_catalogue_folders = [Path(__file__).parent / "locale"]


class Text(str):
    """A text is a template with `{name}` placeholders. Numbers and texts in the placeholders follow the language."""

    template: str
    values: Mapping[str, object]
    translations: Mapping[str, str]

    def __new__(
        cls,
        template: str,
        values: Mapping[str, object] | None = None,
        translations: Mapping[str, str] | None = None,
    ) -> Self:
        text = super().__new__(cls, _filled(template, values, "en") if values else template)
        text.template = template
        text.values = values or {}
        text.translations = translations or {}
        return text

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self.template, self.values, self.translations)

    @classmethod
    def of(cls, words: str | Mapping[str, str]) -> Text:
        """Return the text for a string, or for `{"en": ..., "uk": ..., "ru": ...}`, as data files give it."""
        return cls(words) if isinstance(words, str) else cls(words["en"], None, dict(words))

    @classmethod
    def join(cls, parts: Iterable[object], separator: str = ", ") -> Text:
        """Return the parts as one text. Each part still follows the language."""
        values = {f"p{index}": part for index, part in enumerate(parts)}
        return cls(separator.join(f"{{{name}}}" for name in values), values)

    def fill(self, **values: object) -> Text:
        """Return a copy with these values in its placeholders."""
        return Text(self.template, {**self.values, **values}, self.translations)

    def say(self, language: str) -> str:
        """Return a plain string in that language, or in English if there is no translation."""
        if language == "en":
            return str.__str__(self)
        template = self.translations.get(language) or _catalogue(language).get(self.template, self.template)
        return _filled(template, self.values, language)


def _(template: str, /, **values: object) -> Text:
    """Mark words for translation."""
    return Text(template, values)


def say(value: object, language: str) -> Any:
    """Return a copy of `value` with every text in it, however deep, as a plain string in that language."""
    if isinstance(value, Text):
        return value.say(language)
    if isinstance(value, dict):
        return {key: say(item, language) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [say(item, language) for item in value]
    return value


def add_catalogues(folder: Path) -> None:
    """Also translate with the gettext files `folder/<language>/*.po`."""
    if folder not in _catalogue_folders:
        _catalogue_folders.append(folder)
        _catalogue.cache_clear()


def _filled(template: str, values: Mapping[str, object], language: str) -> str:
    """Return the template with the values in its placeholders. A placeholder without a value stays as it is."""
    if not values:
        return template
    filled, placeholders = _split(template)
    for name, following in placeholders:
        value = values.get(name, f"{{{name}}}")
        shown = _number(value, language) if isinstance(value, float) else str(say(value, language))
        filled += shown + following
    return filled


@lru_cache(maxsize=2048)
def _split(template: str) -> tuple[str, tuple[tuple[str, str], ...]]:
    """Return the words before the first placeholder, and each placeholder's name with the words that follow it."""
    first, *rest = _PLACEHOLDER.split(template)
    return str.__str__(first), tuple(zip(rest[::2], rest[1::2], strict=True))


@lru_cache(maxsize=1024)
def _number(value: float, language: str) -> str:
    return format_number(off_round_numbers(value, _NUMBER_DIGITS), language, digits=17)


@cache
def _catalogue(language: str) -> dict[str, str]:
    """Return the translations by their English templates. Earlier folders win, so a plug-in cannot change ours."""
    merged: dict[str, str] = {}
    for folder in reversed(_catalogue_folders):
        for path in sorted((folder / language).glob("*.po")):
            merged |= _messages(path)
    return merged


@cache
def _messages(path: Path) -> dict[str, str]:
    from babel.messages.pofile import read_po

    with path.open("rb") as file:
        return {str(message.id): str(message.string) for message in read_po(file) if message.id and message.string}
