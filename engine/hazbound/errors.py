"""Bad input is refused with a `CaseError`, which names each fault."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from hazbound.text import Text, _, say

_LONGEST_QUOTE = 60


class Fault(NamedTuple):
    """A fault says which field of the input is wrong, and why."""

    path: str
    """The path is dotted, such as `sources.0.volume`. It is empty for the document as a whole."""
    cause: str


class CaseError(ValueError):
    """The case cannot be checked; `faults` names every faulty field and its cause."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(f"{path}: {cause}" if path else cause for path, cause in self.faults)

    def to_list(self, lang: str = "en") -> list[dict[str, str]]:
        return [{"path": path, "cause": say(cause, lang)} for path, cause in self.faults]


class UnreadableError(CaseError):
    """The bytes are not a document at all."""


def dotted(path: Iterable[str | int]) -> str:
    return ".".join(map(str, path))


def quoted(value: object) -> str:
    """Return a user's value, cut short and made safe to print in a message."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return "".join(character if character.isprintable() else "\N{REPLACEMENT CHARACTER}" for character in text)


def with_suggestion(message: Text, typed: object, known: Iterable[str], *, cutoff: float = 0.6) -> Text:
    """Add the known names that are nearest to what was typed."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(quoted(typed).casefold(), by_folded, n=3, cutoff=cutoff)
    if not nearest:
        return message
    names = ", ".join(by_folded[folded] for folded in nearest)
    return Text.join([message, _("Did you mean {names}?", names=names)], " ")
