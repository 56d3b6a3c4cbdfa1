"""Checks on what a caller gives beside a case. Faults are gathered, so that one answer names them all."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.text import _

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def refuse(*groups: Iterable[Fault]) -> None:
    if faults := [fault for group in groups for fault in group]:
        raise CaseError(faults)


def text_faults(path: str, value: Any, most: int, *, lines: bool = False) -> Iterator[Fault]:
    """An absent value is no fault."""
    if value is None:
        return
    plain = isinstance(value, str) and all(lines and found in "\n\r\t" for found in _CONTROL.findall(value))
    if not (plain and value.strip() and len(value) <= most):
        yield Fault(path, _("Use 1 to {most} printable characters.", most=most))


def choice_faults(path: str, value: Any, options: Collection[str]) -> Iterator[Fault]:
    if not (isinstance(value, str) and value in options):
        yield Fault(path, _("Choose from: {options}.", options=", ".join(options)))


def unknown_faults(given: Iterable[str], known: Collection[str]) -> Iterator[Fault]:
    for name in given:
        if name not in known:
            yield Fault(quoted(name), with_suggestion(_("Unknown field."), name, known))


def whole_number(path: str, value: Any, least: int, most: int) -> int:
    text = str(value)
    if not (text.isascii() and text.isdigit() and len(text) < 12 and least <= int(text) <= most):
        raise CaseError([Fault(path, _("Use a whole number from {least} to {most}.", least=least, most=most))])
    return int(text)
