"""This module turns the JSON Schemas of the installed rule sets into OpenAPI schemas of their cases."""

import json

from hazbound.registry import rulesets
from hazbound_service.http.operations import REF_PREFIX, Schema, ref

_OBJECT_KEYWORDS = ("properties", "required", "additionalProperties", "minProperties", "maxProperties")
_ARRAY_KEYWORDS = ("items", "minItems", "maxItems")


def case_schemas() -> dict[str, Schema]:
    """Return the schema `Case`, one schema `Case.ID` for each rule set, and the schemas of their parts."""
    schemas: dict[str, Schema] = {}
    mapping = {}
    for identifier, ruleset in rulesets().items():
        name = f"Case.{identifier}"
        # Two rule sets may use one name for different definitions, so each rule set gets a prefix.
        text = json.dumps(ruleset.json_schema()).replace('"#/$defs/', f'"{REF_PREFIX}{name}.')
        schema = json.loads(text)
        del schema["$schema"]
        for part, definition in schema.pop("$defs").items():
            _add(schemas, f"{name}.{part}", definition)
        _add(schemas, name, schema)
        mapping[identifier] = REF_PREFIX + name
    choices = [{"$ref": target} for target in mapping.values()]
    return {"Case": {"oneOf": choices, "discriminator": {"propertyName": "ruleset", "mapping": mapping}}} | schemas


def _add(schemas: dict[str, Schema], name: str, schema: Schema) -> None:
    _name_objects(schema, name, schemas)
    schemas[name] = schema


def _name_objects(schema: Schema, name: str, schemas: dict[str, Schema]) -> None:
    """Rewrite each `"type": [..., "object"]` within `schema` as an `anyOf`, and add its object to `schemas`.

    Both forms accept the same values, but client generators can make a class only from the second. `name` is the
    dotted place of `schema`, and the new schemas are named after their places.
    """
    for member, inner in schema.get("properties", {}).items():
        _name_objects(inner, f"{name}.{member}", schemas)
    for keyword in ("items", "additionalProperties"):
        if isinstance(schema.get(keyword), dict):
            _name_objects(schema[keyword], f"{name}.item", schemas)
    for keyword in ("oneOf", "anyOf"):
        for index, inner in enumerate(schema.get(keyword, ())):
            _name_objects(inner, f"{name}.{index}", schemas)

    types = schema.get("type")
    if not isinstance(types, list) or "object" not in types or "anyOf" in schema:
        return
    del schema["type"]
    schemas[f"{name}.object"] = {"type": "object"} | _take(schema, _OBJECT_KEYWORDS)
    choices = {"object": ref(f"{name}.object"), "array": {"type": "array"} | _take(schema, _ARRAY_KEYWORDS)}
    schema["anyOf"] = [choices.get(each, {"type": each}) for each in types]


def _take(schema: Schema, keywords: tuple[str, ...]) -> Schema:
    """Remove these keywords from the schema, and return them with their values."""
    return {keyword: schema.pop(keyword) for keyword in keywords if keyword in schema}
