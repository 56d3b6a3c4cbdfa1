"""These functions check what a caller gives beside a case. One answer names all the faults."""

import re
from collections.abc import Collection, Iterable, Iterator

from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.text import _

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_MOST_DIGITS = 11


def refuse(*groups: Iterable[Fault]) -> None:
    """Raise one `CaseError` with the faults of all groups, if there are any."""
    if faults := [fault for group in groups for fault in group]:
        raise CaseError(faults)


def text_faults(path: str, value: object, most: int, *, lines: bool = False) -> Iterator[Fault]:
    """Yield a fault unless the value is absent or printable text. With `lines`, it may have line breaks and tabs."""
    if value is None:
        return
    if not (isinstance(value, str) and value.strip() and len(value) <= most and _is_printable(value, lines)):
        yield Fault(path, _("Use 1 to {most} printable characters.", most=most))


def _is_printable(text: str, lines: bool) -> bool:
    allowed = "\n\r\t" if lines else ""
    return all(character in allowed for character in _CONTROL.findall(text))


def choice_faults(path: str, value: object, options: Collection[str]) -> Iterator[Fault]:
    if not (isinstance(value, str) and value in options):
        yield Fault(path, _("Choose from: {options}.", options=", ".join(options)))


def unknown_faults(given: Iterable[str], known: Collection[str]) -> Iterator[Fault]:
    for name in given:
        if name not in known:
            yield Fault(quoted(name), with_suggestion(_("Unknown field."), name, known))


def whole_number(path: str, value: object, least: int, most: int) -> int:
    text = str(value)
    if not (text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS and least <= int(text) <= most):
        raise CaseError([Fault(path, _("Use a whole number from {least} to {most}.", least=least, most=most))])
    return int(text)
