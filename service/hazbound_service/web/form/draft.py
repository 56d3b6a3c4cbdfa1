"""A draft is a case that is being edited. It is JSON, and can also hold typed text that is not yet part of a case.

Such things go under keys with a NUL, which no case may contain.
"""

import json
from collections.abc import Iterator
from itertools import count
from typing import Any, Final

from hazbound.errors import CaseError, Fault, UnreadableError, dotted
from hazbound.graph.nodes import Path
from hazbound.inputs.document import MAX_DEPTH, read_json, screen
from hazbound.text import _
from hazbound_service.web.form.schema import FieldSchema

ABSENT: Final = object()
"""This stands for a member that the draft does not have, which differs from a null."""
MARK = "\0"
ASIDE = MARK + "aside"
"""This key holds the values typed for other kinds of an item, by kind. They come back when that kind is chosen."""
UNREAD = MARK + "unread"
"""This key holds the text of a JSON box that does not parse."""
TWO_UNITS = MARK + "units"
"""This key marks a quantity whose value was typed in one unit while its unit's cell shows another."""

_MAX_DRAFT_DEPTH = 3 * MAX_DEPTH
"""A draft is deeper than its case, because values that are set aside nest under their kind."""
_MAX_BLANK_DEPTH = 4
"""This depth stops a schema that requires itself."""


def read_document(data: bytes) -> Any:
    """Read JSON from a user. Raise `CaseError` for anything that could not be written back as it came."""
    document = read_json(data)
    if faults := screen(document):
        raise CaseError(faults)
    return document


def json_text(value: object, indent: int | None = None) -> str:
    return json.dumps(value, ensure_ascii=False, indent=indent)


def damaged() -> UnreadableError:
    """Return the error for hidden fields that no page of ours would send."""
    return UnreadableError([Fault("", _("The form arrived damaged. Go back and send it again."))])


def read_draft(text: str) -> dict[str, Any]:
    """Read the draft from the text of the hidden field."""
    try:
        draft = json.loads(text)
        json_text(draft).encode()
    except (ValueError, RecursionError):
        draft = None
    if not isinstance(draft, dict) or _depth(draft) > _MAX_DRAFT_DEPTH:
        raise damaged()
    return draft


def _depth(draft: dict[str, object]) -> int:
    """Count the levels of nesting without recursion, since the draft may be too deep for that."""
    depth = 0
    level: list[object] = [draft]
    while containers := [value for value in level if isinstance(value, dict | list)]:
        depth += 1
        level = []
        for container in containers:
            level += container.values() if isinstance(container, dict) else container
    return depth


def blank(schema: FieldSchema, ancestors: int = 0) -> Any:
    """Return the smallest value that shows a field's own fields: its first kind, and the items that it must have."""
    if schema.kind == "variants":
        name, variant = next(iter(schema.variants.items()))
        return {schema.get("x-key"): name} | _blank_members(variant, ancestors)
    if schema.kind == "group":
        return _blank_members(schema, ancestors)
    if schema.kind == "items" and schema.item.kind in ("group", "variants"):
        items: list[object] = []
        for _slot in range(schema.get("minItems", 0)):
            items.append(numbered(blank(schema.item, ancestors + 1), schema.item, items))
        return items
    return None


def _blank_members(schema: FieldSchema, ancestors: int) -> dict[str, object]:
    if ancestors >= _MAX_BLANK_DEPTH:
        return {}
    values = {name: blank(member, ancestors + 1) for name, member in schema.members.items() if member.required}
    return {name: value for name, value in values.items() if value}


def numbered(item: object, schema: FieldSchema, siblings: list[object]) -> Any:
    """Return the item with an `id` that no sibling has, if its schema has an `id`."""
    members = next(iter(schema.variants.values()), schema).members
    if not isinstance(item, dict) or "id" not in members:
        return item
    taken = [sibling.get("id") for sibling in siblings if isinstance(sibling, dict)]
    stem = f"{item['id']}-" if isinstance(item.get("id"), str) else ""
    first_number = 2 if stem else len(siblings) + 1
    names = (f"{stem}{number}" for number in count(first_number))
    return {"id": ""} | item | {"id": next(name for name in names if name not in taken)}


def case_of(draft: dict[str, object]) -> dict[str, Any]:
    """Return the case that the draft holds. Raise `CaseError` if something typed cannot be part of a case yet."""
    if faults := list(_unfinished(draft, ())):
        raise CaseError(faults)
    return _cleaned_members(draft)


def _cleaned(value: object) -> object:
    if isinstance(value, list):
        return list(map(_cleaned, value))
    return _cleaned_members(value) if isinstance(value, dict) else value


def _cleaned_members(members: dict[str, object]) -> dict[str, object]:
    """Drop the marked keys, and the members that hold nothing but values set aside."""
    kept = {}
    for key, item in members.items():
        is_all_aside = isinstance(item, dict) and set(item) == {ASIDE}
        if MARK not in key and not is_all_aside:
            kept[key] = _cleaned(item)
    return kept


def _unfinished(value: object, path: Path) -> Iterator[Fault]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _unfinished(item, (*path, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if key == UNREAD:
                yield from (Fault(dotted(path), cause) for _path, cause in _faults_in(str(item)))
            elif key == TWO_UNITS:
                cause = _("The value is in one unit, and the unit’s box shows another. Put the unit in that box alone.")
                yield Fault(dotted(path), cause)
            elif MARK not in key:
                yield from _unfinished(item, (*path, key))
            elif key != ASIDE and (item is not None or not key.startswith(MARK)):
                yield Fault(dotted((*path, key)), _("Each row needs a name of its own."))


def _faults_in(text: str) -> list[Fault]:
    try:
        read_document(text.encode())
    except CaseError as error:
        return error.faults
    return damaged().faults
