"""A route uses these helpers to describe itself for the OpenAPI document."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, cast

from flask_smorest import Blueprint

from hazbound.text import LANGUAGES
from hazbound_service.http.access import View

Schema: TypeAlias = dict[str, Any]
"""This is a JSON Schema, or another object of the OpenAPI document. Their specifications leave the members open."""

REF_PREFIX = "#/components/schemas/"
JSON_TYPE = "application/json"
PDF_TYPE = "application/pdf"

BINARY: Schema = {"type": "string", "format": "binary"}
TEXT: Schema = {"type": "string"}


def schema_name(typed_dict: type) -> str:
    """Return the name of the schema that is generated from a TypedDict: `ResultJson` gives `Result`."""
    return typed_dict.__name__.removesuffix("Json")


def ref(target: type | str) -> Schema:
    """Return a reference to the schema of a TypedDict, or to the schema of this name."""
    return {"$ref": REF_PREFIX + (target if isinstance(target, str) else schema_name(target))}


def items_of(typed_dict: type) -> Schema:
    """Return the schema of an object whose only member, `items`, is a list of this type."""
    items = {"type": "array", "items": ref(typed_dict)}
    return {"type": "object", "properties": {"items": items}, "required": ["items"]}


def enum_of(options: Iterable[str]) -> Schema:
    """Return the schema of a string that must be one of these."""
    return {"type": "string", "enum": list(options)}


def query(name: str, schema: Schema, description: str, *, required: bool = False) -> Schema:
    """Describe a parameter in the query string."""
    return {"in": "query", "name": name, "schema": dict(schema), "description": description, "required": required}


def header(name: str, schema: Schema, description: str, *, required: bool = False) -> Schema:
    """Describe a header of the request."""
    return query(name, schema, description, required=required) | {"in": "header"}


CASE = ref("Case")
LANG = query("lang", enum_of(LANGUAGES), "The language of labels, messages and reports.")


def documented(
    *,
    responses: Mapping[int, tuple[str, Schema | None]],
    body: Schema | None = None,
    parameters: Iterable[Schema] = (),
) -> Callable[[View], View]:
    """Describe a route. `responses` maps each status to its description and its body.

    A body is one JSON Schema, or a mapping from media types to schemas. Errors and security are added to every route
    later.
    """
    operation: Schema = {
        "parameters": list(parameters),
        "responses": {str(status): _response(words, schema) for status, (words, schema) in responses.items()},
    }
    if body is not None:
        operation["requestBody"] = {"required": True, "content": _content(body)}
    return cast(Callable[[View], View], Blueprint.doc(**operation))


def _response(description: str, body: Schema | None) -> Schema:
    if body is None:
        return {"description": description}
    return {"description": description, "content": _content(body)}


def _content(body: Schema) -> Schema:
    has_media_types = bool(body) and all("/" in key for key in body)
    by_media_type = body if has_media_types else {JSON_TYPE: body}
    return {media_type: {"schema": dict(schema)} for media_type, schema in by_media_type.items()}
