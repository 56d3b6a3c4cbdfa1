"""The form reads a rule set's JSON Schema here, one field at a time."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any


class FieldSchema:
    """A field schema describes one field of a case. Its `$ref` has been followed."""

    def __init__(
        self, described: Mapping[str, Any], definitions: Mapping[str, Mapping[str, object]], required: bool = False
    ) -> None:
        reference = described.get("$ref", "").rpartition("/")[2]
        shared = {key: part for key, part in definitions.get(reference, {}).items() if key != "description"}
        self._described = shared | dict(described)
        self._definitions = definitions
        self.required = required
        self.kind: str = self.get("x-kind", "")
        self.label: str = self.get("title", "")
        self.recursive = self.kind == "group" and bool(reference)

    @staticmethod
    def of_case(schema: Mapping[str, Any]) -> FieldSchema:
        """Return the schema of the whole case, as a group of fields."""
        return FieldSchema({**schema, "x-kind": "group"}, schema.get("$defs", {}), required=True)

    def suggesting(self, names: Mapping[str, str]) -> FieldSchema:
        """Return this field with names to pick from. The help on how to spell a name is dropped."""
        return FieldSchema(
            {**self._described, "x-suggestions": names, "description": ""}, self._definitions, self.required
        )

    def get(self, keyword: str, default: object = None) -> Any:
        return self._described.get(keyword, default)

    @cached_property
    def members(self) -> dict[str, FieldSchema]:
        required = self.get("required", ())
        described = self.get("properties", {})
        return {name: FieldSchema(part, self._definitions, name in required) for name, part in described.items()}

    @cached_property
    def item(self) -> FieldSchema:
        """Return the schema of a list's items, or of the values of an object whose keys the user chooses."""
        return FieldSchema(self.get("items") or self.get("additionalProperties"), self._definitions, required=True)

    @cached_property
    def variants(self) -> dict[str, FieldSchema]:
        """Return the schema of each kind that the field can be, by the name of the kind."""
        nodes = [FieldSchema(part, self._definitions) for part in self.get("oneOf", ())]
        return {schema.members[self.get("x-key")].get("enum")[0]: schema for schema in nodes}

    @cached_property
    def selector(self) -> FieldSchema:
        """Return the field that chooses among the variants."""
        labels = {name: variant.label for name, variant in self.variants.items()}
        title = next(iter(self.variants.values())).members[self.get("x-key")].label
        return FieldSchema(
            {"x-kind": "choice", "title": title, "enum": list(labels), "x-labels": labels}, {}, self.required
        )

    def reads_like(self, other: FieldSchema) -> bool:
        """Tell whether a value means the same in both fields."""
        return all(self.get(keyword) == other.get(keyword) for keyword in ("x-kind", "x-unit"))


UNKNOWN = FieldSchema({}, {})
