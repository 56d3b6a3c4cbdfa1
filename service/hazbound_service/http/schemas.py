"""This module generates the OpenAPI schemas of the answers from the TypedDicts in the two `formats` packages."""

import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from types import GenericAlias
from typing import Any

from pydantic import ConfigDict, TypeAdapter
from pydantic.json_schema import DefsRef, GenerateJsonSchema
from typing_extensions import is_typeddict

import hazbound.formats
import hazbound_service.formats
from hazbound_service.http.operations import REF_PREFIX, Schema, schema_name


class _Generator(GenerateJsonSchema):
    """This generator names a schema as `ref` does, and gives its members no titles."""

    def normalize_name(self, name: str) -> DefsRef:
        return DefsRef(super().normalize_name(name).removesuffix("Json"))

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def format_schemas() -> dict[str, Schema]:
    """Return a schema for each of the TypedDicts, by name. Their docstrings become the descriptions."""
    types = list(format_types())
    # A TypedDict takes its configuration from the type that holds it, so one tuple type holds them all.
    holder: Any = GenericAlias(tuple, tuple(types))
    adapter = TypeAdapter[object](holder, config=ConfigDict(use_attribute_docstrings=True))
    whole = adapter.json_schema(ref_template=REF_PREFIX + "{model}", schema_generator=_Generator)
    schemas: dict[str, Schema] = whole["$defs"]
    for each in types:
        schema = schemas[schema_name(each)]
        schema["title"] = schema_name(each)
        # pydantic reads only a class's own source, so it misses the docstrings of inherited members.
        for base in _bases_of(each):
            for member, inherited in schemas[schema_name(base)]["properties"].items():
                if "description" in inherited:
                    schema["properties"][member].setdefault("description", inherited["description"])
    return schemas


def format_types() -> Iterator[type]:
    """Yield every TypedDict that the two `formats` packages declare."""
    for package in (hazbound.formats, hazbound_service.formats):
        for found in pkgutil.iter_modules(package.__path__):
            module = import_module(f"{package.__name__}.{found.name}")
            for _name, member in inspect.getmembers(module, is_typeddict):
                if member.__module__ == module.__name__:
                    yield member


def _bases_of(typed_dict: type) -> Iterator[type]:
    for base in getattr(typed_dict, "__orig_bases__", ()):
        if is_typeddict(base):
            yield base
            yield from _bases_of(base)
