"""These functions read JSON as people save it, within stated limits."""

import json
import re
from typing import Any

from hazbound.errors import CaseError, Fault, UnreadableError, dotted, quoted
from hazbound.graph.nodes import Path
from hazbound.text import Text, _

MAX_BYTES = 2 * 1024 * 1024
MAX_DEPTH = 64
MAX_VALUES = 200_000

_QUOTED_CHARACTERS = 20
"""A message about a syntax error quotes this many characters of the document."""
_LONG_INTEGER_DIGITS = 100
"""An integer of this many digits is read as a float, because Python refuses to read a very long integer."""
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


class _Repeated:
    """This stands in place of the value of a key that an object gives twice."""


def read_json(data: bytes) -> Any:
    """Parse UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. `screen` then reports any repeated keys."""
    if len(data) > MAX_BYTES:
        raise UnreadableError([Fault("", _("The document is larger than {limit} bytes.", limit=MAX_BYTES))])
    try:
        text = data.decode(json.detect_encoding(data))
        return json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except UnicodeDecodeError as error:
        cause = _("Byte {position} is not UTF-8 or UTF-16 text. Save the file as UTF-8.", position=error.start)
    except json.JSONDecodeError as error:
        cause = _syntax_cause(error)
    except RecursionError:
        cause = _too_deep()
    raise UnreadableError([Fault("", cause)])


def _syntax_cause(error: json.JSONDecodeError) -> Text:
    if not error.doc.strip():
        return _("The document is empty.")
    following = error.doc[error.pos : error.pos + _QUOTED_CHARACTERS]
    return _(
        "Not valid JSON at line {line}, column {column}, near “{near}” ({reason}).",
        line=error.lineno,
        column=error.colno,
        near=quoted(following.partition("\n")[0]),
        reason=error.msg,
    )


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        members[key] = _Repeated() if key in members else value
    return members


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < _LONG_INTEGER_DIGITS else float(digits)


def _too_deep() -> Text:
    return _("The document is nested more than {limit} levels deep.", limit=MAX_DEPTH)


def screen(document: object) -> list[Fault]:
    """Return the faults that no schema would see. A document that passes a limit is refused at once."""
    faults = []
    # The loop visits the values level by level, because it appends to this list as it goes.
    pending: list[tuple[Path, object]] = [((), document)]
    for count, (path, value) in enumerate(pending):
        if len(path) > MAX_DEPTH:
            raise CaseError([Fault("", _too_deep())])
        if count >= MAX_VALUES or len(pending) > MAX_VALUES:
            raise CaseError([Fault("", _("The document holds more than {limit} values.", limit=MAX_VALUES))])
        if isinstance(value, dict):
            if not all(isinstance(key, str) and not _UNPRINTABLE.search(key) for key in value):
                raise CaseError([Fault(dotted(path), _("A key is not printable text."))])
            pending += [((*path, key), item) for key, item in value.items()]
        elif isinstance(value, list | tuple):
            pending += [((*path, index), item) for index, item in enumerate(value)]
        elif isinstance(value, _Repeated):
            faults.append(Fault(dotted(path), _("This key is given twice.")))
        elif isinstance(value, str) and _UNPRINTABLE.search(value):
            faults.append(Fault(dotted(path), _("The text holds a control character.")))
        elif not (value is None or isinstance(value, str | int | float)):
            faults.append(Fault(dotted(path), _("JSON has no value of type {type}.", type=type(value).__name__)))
    return faults
