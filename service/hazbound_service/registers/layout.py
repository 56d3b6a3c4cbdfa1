"""The layout says which columns a register may have. It is worked out from a rule set's JSON Schema."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from hazbound.errors import CaseError, Fault
from hazbound.inputs.common import Requests
from hazbound.inputs.structure import instance_of
from hazbound.ruleset import RuleSet
from hazbound.text import Text, _
from hazbound_service.registers.words import SHORT_HEADERS, SHORT_LABELS, fold, spellings

NUMBERED = "#"
"""In a path, this stands for the position in a nested list. The header gives it: `pipes.2.length`."""
NUMERIC = ("quantity", "number", "count")

Schema = Mapping[str, Any]


class _Level(NamedTuple):
    """A level is one step of the path to a field."""

    name: str
    labels: tuple[str, ...]
    transparent: bool = False
    """The fields inside are known by their own names too."""


@dataclass(eq=False)
class SchemaLeaf:
    """A leaf of the schema is a field that one cell fills."""

    path: tuple[str, ...]
    per_row: bool
    """It belongs to the row's source or scenario, and not to the installation as a whole."""
    schema: Schema
    label: str
    required: bool
    place: int
    """This is its earliest position among the fields of any kind of row."""
    shorthand: bool = False
    """If no other field of its group is given, its text stands for the whole group."""
    variants: set[str] = field(default_factory=set)
    """These kinds of row have it. The set is empty if all rows do."""
    labels: dict[str, str] = field(default_factory=dict)
    """For a choice, this gives the words for each identifier."""
    options: dict[str, str] = field(default_factory=dict)
    """For a choice, this gives the identifier for every spelling."""

    def merge(self, same: SchemaLeaf, variant: str | None) -> None:
        """Add what one more kind of row declares about this field."""
        if variant:
            self.variants.add(variant)
        self.place = min(self.place, same.place)
        if same.label != self.label and len(self.path) == 1:
            self.label = SHORT_LABELS.get(self.name, self.label)
        for option, words in same.schema.get("x-labels", {}).items():
            self.labels[option] = words
            self.options = dict.fromkeys(spellings(words), option) | self.options | {fold(option): option}

    @property
    def kind(self) -> str:
        return str(self.schema.get("x-kind", ""))

    @property
    def unit(self) -> str:
        return str(self.schema.get("x-unit", ""))

    @property
    def name(self) -> str:
        parts = self.path[:-1] if self.shorthand else self.path
        return ".".join("1" if part == NUMBERED else part for part in parts)


class _Fit(NamedTuple):
    """This says how well a header fits a field. The smallest is the best."""

    rank: int
    depth: int
    is_of_whole_case: bool


class RegisterLayout:
    """The layout holds the fields of one rule set, and the headers that name them.

    With `list_name`, a row is an item of that list, such as a source. Without it, a row is a whole case.
    """

    def __init__(self, ruleset: RuleSet) -> None:
        self.ruleset = ruleset
        self.leaves: dict[tuple[bool, tuple[str, ...]], SchemaLeaf] = {}
        """The keys are each leaf's `per_row` and `path`."""
        self._named: dict[str, dict[_Fit, list[SchemaLeaf]]] = {}
        case = ruleset.schema.describe({})
        requests = instance_of(Requests).fields
        case["properties"] = {name: inner for name, inner in case["properties"].items() if name not in requests}
        self.list_name = _list_of_rows(case, ruleset)
        rows = case["properties"].pop(self.list_name, None)
        key = rows and rows["items"].get("x-key")
        self._add_object(case, None, per_row=False)
        if rows:
            self._outer = spellings(self.list_name or "", rows["title"], rows["items"]["title"])
            self._item_label = rows["items"]["title"]
            for variant in rows["items"].get("oneOf", [rows["items"]]):
                self._add_object(variant, key and variant["properties"][key]["enum"][0], per_row=True)
        self.key = self.leaves.get((True, (key or "",)))
        """This field says which kind a row is."""
        self.items_have_ids = (True, ("id",)) in self.leaves

    @property
    def headers(self) -> list[str]:
        return list(self._named)

    def find(self, header: str) -> list[SchemaLeaf]:
        """Return the fields that fit a header best. There may be several, for different kinds of row."""
        ranked = self._named.get(fold(header))
        if not ranked:
            return []
        # One field may have another label, or another shape, in another kind of row.
        names = {(leaf.per_row, leaf.name) for leaf in ranked[min(ranked)]}
        return [leaf for leaf in self.leaves.values() if (leaf.per_row, leaf.name) in names]

    def _add_object(self, schema: Schema, variant: str | None, *, per_row: bool) -> None:
        for place, (name, inner) in enumerate(schema["properties"].items()):
            required = name in schema["required"]
            transparent = name == "project" or (required and "x-shorthand" in inner)
            for levels, described, shorthand in _fields(inner, (_Level(name, (inner["title"],), transparent),)):
                path = tuple(level.name for level in levels)
                known_as = levels[:-1] if shorthand else levels
                is_required = required and len(known_as) == 1
                new = SchemaLeaf(path, per_row, described, _label(known_as), is_required, place, shorthand)
                leaf = self.leaves.setdefault((per_row, path), new)
                leaf.merge(new, variant)
                self._add_headers(leaf, [level for level in known_as if level.name != NUMBERED])

    def _add_headers(self, leaf: SchemaLeaf, levels: list[_Level]) -> None:
        """Record every header that names the field, and how well it fits. A lower rank is a better fit."""
        each = [spellings(level.name, *level.labels) for level in levels]
        full = {" ".join(words) for words in product(*each)}
        own = each[-1] | SHORT_HEADERS.get(levels[-1].name, set())
        outer = {f"{a} {b}" for a, b in product(self._outer, full)} if leaf.per_row else set()
        if leaf.per_row and leaf.path == ("id",):
            # A bare `id` is the installation's.
            leaf.label, leaf.required = self._item_label, False
            ranks = [self._outer | outer | {f"{a} {b}" for a, b in product(full, self._outer)}]
        elif all(level.transparent for level in levels[:-1]):
            ranks = [full | outer, own]
        else:
            # A bare “density” must not be taken for the ground's, but a label of several words is clear.
            ranks = [full | outer, set(), {words for words in own if " " in words}]
        for rank, headers in enumerate(ranks):
            fit = _Fit(rank, len(levels), not leaf.per_row)
            for header in headers:
                found = self._named.setdefault(header, {}).setdefault(fit, [])
                if leaf not in found:
                    found.append(leaf)


@cache
def layout_of(ruleset: RuleSet) -> RegisterLayout:
    """Return the layout. Raise `CaseError` if a case of this rule set does not fit in rows."""
    return RegisterLayout(ruleset)


def supports(ruleset: RuleSet) -> bool:
    """Say whether the rule set's cases fit in the rows of a register."""
    try:
        layout_of(ruleset)
    except CaseError:
        return False
    return True


def _list_of_rows(case: Schema, ruleset: RuleSet) -> str | None:
    """Return the name of the one required list, whose items are the rows. Return None if the case has no list."""
    fields = case["properties"]
    lists = [name for name, inner in fields.items() if {"properties", "oneOf"} & set(inner.get("items", ()))]
    needed = [name for name in lists if name in case["required"]]
    nested = [name for name in case["required"] if name not in lists and _is_tree(fields[name])]
    if nested or len(needed) > 1 or (lists and not needed):
        message = _("A case of “{name}” does not fit in the rows of a register. Check it as JSON.", name=ruleset.id)
        raise CaseError([Fault("ruleset", message)])
    return needed[0] if needed else None


def _is_tree(schema: Schema) -> bool:
    inner = [*schema.get("properties", {}).values(), *([schema["items"]] if "items" in schema else [])]
    return (schema.get("x-kind") == "group" and "$ref" in schema) or any(map(_is_tree, inner))


def _fields(schema: Schema, levels: tuple[_Level, ...]) -> Iterator[tuple[tuple[_Level, ...], Schema, bool]]:
    """Yield each field under `schema` that takes one cell: its levels, its schema, and whether it is a shorthand."""
    kind = schema.get("x-kind")
    *outer, last = levels
    if kind == "items" and all(level.name != NUMBERED for level in levels):
        last = last._replace(labels=(schema["items"]["title"], *last.labels))
        yield from _fields(schema["items"], (*outer, last, _Level(NUMBERED, ())))
    elif kind == "variants" or (kind == "group" and "properties" in schema):
        for variant in schema.get("oneOf", [schema]):
            for name, inner in variant["properties"].items():
                way = (*outer, last, _Level(name, (inner["title"],)))
                if name == schema.get("x-shorthand"):
                    yield way, inner, True
                yield from _fields(inner, way)
    else:
        yield levels, schema, False


def _label(levels: tuple[_Level, ...]) -> str:
    words: list[str] = []
    for level in levels:
        if level.name == NUMBERED:
            words[-1] = Text.join([words[-1], 1], " ")
        else:
            words.append(level.labels[0])
    return Text.join(words, ": ")
