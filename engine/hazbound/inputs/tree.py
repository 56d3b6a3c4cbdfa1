"""These functions find and change the inputs of a loaded document by their paths."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hazbound.graph.nodes import Path
from hazbound.inputs.fields import Field
from hazbound.inputs.structure import Group, Inputs, Items, Keyed, Loaded
from hazbound.text import Text

_MOST_INDEX_DIGITS = 8


class Entry(NamedTuple):
    """An entry is one value of a case, with its place and the field that read it."""

    path: Path
    field: Field
    value: Any
    within: tuple[str, ...]
    """These are the names of the items and groups around the value, for people."""


def entries(loaded: Loaded, path: Path = (), within: tuple[str, ...] = ()) -> Iterator[Entry]:
    """Yield every single value that the object gives, at any depth, in the order of its schema."""
    for name, field in loaded.schema.declared.items():
        if name in loaded:
            yield from _entries_of(field, loaded[name], (*path, name), within)


def _entries_of(field: Field, value: Any, path: Path, within: tuple[str, ...]) -> Iterator[Entry]:
    if isinstance(value, Loaded):
        yield from entries(value, path, (*within, name_of(field, value, path[-1])))
    elif isinstance(field, Items):
        for index, item in enumerate(value):
            yield from _entries_of(field.item, item, (*path, index), within)
    elif isinstance(field, Keyed):
        for key, item in value.items():
            # An object adds its own name, and a single value is named by its key.
            names = within if isinstance(item, Loaded) else (*within, key)
            yield from _entries_of(field.item, item, (*path, key), names)
    else:
        yield Entry(path, field, value, within)


def name_of(field: Field, value: Mapping[str, object], key: str | int) -> str:
    """Return an object's name for people: its id, or else its field's label with its number in the list."""
    if "id" in value:
        return str(value["id"])
    return Text.join([field.label, key + 1], " ") if isinstance(key, int) else field.label


def locate(loaded: Loaded, typed: str) -> tuple[Path, Field] | None:
    """Return the path and the field that a dotted path names, whether or not the case gives that field."""
    path: list[str | int] = []
    field: Field | None = None
    value: Any = loaded
    for part in typed.split("."):
        key: str | int = part
        if isinstance(field, Items):
            if not _is_index(part, len(value or ())):
                return None
            key = int(part)
            field, value = field.item, value[key]
        elif isinstance(field, Keyed):
            if part not in (value or ()):
                return None
            field, value = field.item, value[part]
        else:
            schema = _schema_of(field, value)
            if schema is None or part not in schema.declared:
                return None
            field, value = schema.declared[part], (value or {}).get(part)
        path.append(key)
    return (tuple(path), field) if field else None


def _is_index(typed: str, length: int) -> bool:
    return typed.isascii() and typed.isdigit() and len(typed) <= _MOST_INDEX_DIGITS and int(typed) < length


def _schema_of(field: Field | None, value: object) -> Inputs | None:
    """Return the schema that read an object. If the case does not give the object, only a `Group` knows its schema."""
    if isinstance(value, Loaded):
        return value.schema
    return field.inputs if isinstance(field, Group) else None


def replaced(loaded: Any, given: Any, changes: Mapping[Path, object]) -> Any:
    """Return a copy of `given`, which was read as `loaded`, with new values at some paths.

    The copy shares its unchanged parts with `given`.
    """
    if () in changes:
        return changes[()]
    if not changes:
        return given
    by_key: dict[str | int, dict[Path, object]] = {}
    for path, value in changes.items():
        by_key.setdefault(path[0], {})[path[1:]] = value
    if isinstance(loaded, list):
        return [replaced(loaded[index], item, by_key.get(index, {})) for index, item in enumerate(given)]
    # `loaded.given` is an object even where the user wrote a group's shorthand.
    original = loaded.given if isinstance(loaded, Loaded) else given or {}
    members: dict[Any, object] = dict(original)
    for key, inner in by_key.items():
        members[key] = replaced((loaded or {}).get(key), members.get(key), inner)
    return members
