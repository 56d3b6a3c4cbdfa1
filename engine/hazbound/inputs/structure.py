"""A schema declares the fields of one object. The fields in this module hold other fields."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any, TypeVar, Unpack, cast

from marshmallow import EXCLUDE, Schema, ValidationError

from hazbound.errors import Fault, dotted, quoted, with_suggestion
from hazbound.graph.nodes import Path
from hazbound.inputs.fields import Choice, Field, FieldOptions, JsonSchema
from hazbound.text import _

_Key = TypeVar("_Key", str, int)


class Loaded(dict[str, Any]):
    """This holds the values of one object, with the schema that read them and the object as it was given."""

    def __init__(self, values: Mapping[str, object], schema: Inputs, given: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.schema = schema
        self.given = given


class Inputs(Schema):
    """This is the schema of one object of a case. Declare its fields as class attributes."""

    class Meta:
        unknown = EXCLUDE
        register = False

    def cross_check(self, given: Mapping[str, Any], values: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
        """Yield the faults that involve several fields, as pairs of a field's name and the cause.

        This runs even if some fields are faulty, so that one answer names every fault. `values` holds only the fields
        that were read without a fault, and `given` holds all that were typed.
        """
        return ()

    @property
    def declared(self) -> Mapping[str, Field]:
        return cast(Mapping[str, Field], self.fields)

    @cached_property
    def _required_names(self) -> frozenset[str]:
        return frozenset(name for name, field in self.declared.items() if field.required)

    def read(self, given: object) -> Loaded:
        """Return the object's values, or raise one `ValidationError` with all its faults."""
        if not isinstance(given, Mapping):
            raise ValidationError(_("An object is needed here."))
        errors: dict[str, list[object]] = {}
        try:
            # Most fields are absent. A partial load skips them, which is safe if none of them is required.
            values = self.load(given, partial=given.keys() >= self._required_names)
        except ValidationError as error:
            errors = {name: [messages] for name, messages in error.messages_dict.items()}
            valid = cast(dict[str, object], error.valid_data)
            values = {name: value for name, value in valid.items() if name not in errors}
        for name in given:
            if name not in self.fields:
                errors[quoted(name)] = [with_suggestion(_("Unknown field."), name, self.fields)]
        for name, cause in self.cross_check(given, values):
            errors.setdefault(name, []).append(cause)
        if errors:
            raise ValidationError(errors)
        return Loaded(values, self, given)

    def describe(self, definitions: JsonSchema) -> dict[str, Any]:
        """Return the object's JSON Schema. Shared parts go into `definitions`."""
        return {
            "type": "object",
            "properties": {name: field.json_schema(definitions) for name, field in self.declared.items()},
            "required": [name for name, field in self.declared.items() if field.required],
            "additionalProperties": False,
        }


@cache
def instance_of(schema: type[Inputs]) -> Inputs:
    """Return the one shared instance of a schema, because making one copies all its fields."""
    return schema()


def faults_of(messages: object, path: Path = ()) -> Iterator[Fault]:
    """Yield the messages of a `ValidationError`, each with its path. An empty name stands for the object itself."""
    if isinstance(messages, Mapping):
        for name, inner in messages.items():
            yield from faults_of(inner, path if name == "" else (*path, name))
    elif isinstance(messages, list):
        for inner in messages:
            yield from faults_of(inner, path)
    else:
        # A `Text` must stay one, so that it can still be translated.
        yield Fault(dotted(path), messages if isinstance(messages, str) else str(messages))


class Group(Field):
    """This field holds a nested object. With `shorthand`, a string stands for an object with that one member.

    A schema that holds itself is given as a function: `Group(label, lambda: Branch)`.
    """

    def __init__(
        self,
        label: str,
        inputs: type[Inputs] | Callable[[], type[Inputs]],
        *,
        shorthand: str = "",
        **options: Unpack[FieldOptions],
    ) -> None:
        super().__init__(label, **options)
        self._inputs = inputs
        self.shorthand = shorthand

    @property
    def inputs(self) -> Inputs:
        schema = self._inputs if isinstance(self._inputs, type) else self._inputs()
        return instance_of(schema)

    def read(self, given: object) -> Loaded:
        if not (self.shorthand and isinstance(given, str)):
            return self.inputs.read(given)
        try:
            return self.inputs.read({self.shorthand: given})
        except ValidationError as error:
            raise ValidationError([cause for _path, cause in faults_of(error.messages)]) from None

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        if not isinstance(self._inputs, type):
            name = type(self.inputs).__name__
            if name not in definitions:
                definitions[name] = {}  # This stops the recursion when the schema reaches itself.
                definitions[name] = self.inputs.describe(definitions)
            return {"$ref": f"#/$defs/{name}", "x-kind": "group"}
        described = self.inputs.describe(definitions) | {"x-kind": "group"}
        if self.shorthand:
            described |= {"type": ["object", "string"], "x-shorthand": self.shorthand}
        return described


class Variants(Field):
    """This field holds an object whose member `key` says which schema reads it.

    `variants` maps each value of that member to a label and a schema.
    """

    def __init__(
        self,
        label: str,
        key: str,
        variants: Mapping[str, tuple[str, type[Inputs]]],
        *,
        key_label: str,
        **options: Unpack[FieldOptions],
    ) -> None:
        super().__init__(label, **options)
        self.key = key
        self._choice = Choice(key_label, {name: title for name, (title, _schema) in variants.items()}, required=True)
        self.variants: dict[str, Inputs] = {}
        for name, (title, schema) in variants.items():
            key_schema = Inputs.from_dict({key: Choice(key_label, {name: title}, required=True)})
            schema_with_key = type(schema.__name__, (schema, key_schema), {})
            self.variants[name] = schema_with_key()

    def read(self, given: object) -> Loaded:
        if not isinstance(given, Mapping):
            raise ValidationError(_("An object is needed here."))
        try:
            if self.key not in given:
                raise ValidationError(
                    _("This field is required. It is one of: {options}.", options=", ".join(self.variants))
                )
            chosen = self._choice.deserialize(given[self.key])
        except ValidationError as error:
            raise ValidationError({self.key: error.messages}) from None
        return self.variants[str(chosen)].read(given)

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        titles = self._choice.options
        each = [{"title": titles[name], **schema.describe(definitions)} for name, schema in self.variants.items()]
        return {"oneOf": each, "x-kind": "variants", "x-key": self.key}


def _read_each(
    field: Field, members: Iterable[tuple[_Key, object]], errors: dict[_Key, list[object]]
) -> dict[_Key, object]:
    """Read every member with one field. Raise their faults together with the `errors` that were already found."""
    values: dict[_Key, object] = {}
    for key, member in members:
        try:
            values[key] = field.deserialize(member)
        except ValidationError as error:
            errors.setdefault(key, []).append(error.messages)
    if errors:
        raise ValidationError(errors)
    return values


class Items(Field):
    """This field holds a list. Objects in it may not repeat an `id`.

    With `sliced`, their quantities may be time-share slices: rules then see one item for each combination, with its
    share of time in `share`, a `Number` that the items must declare.
    """

    def __init__(
        self,
        label: str,
        item: Field,
        *,
        most: int,
        least: int = 0,
        sliced: bool = False,
        **options: Unpack[FieldOptions],
    ) -> None:
        super().__init__(label, **options)
        self.item = item
        self.least = least
        self.most = most
        self.sliced = sliced

    def read(self, given: object) -> list[object]:
        if not isinstance(given, list | tuple) or not self.least <= len(given) <= self.most:
            message = _("A list of {least} to {most} items is needed here.")
            raise ValidationError(message.fill(least=self.least, most=self.most))
        errors: dict[int, list[object]] = {}
        first_with_id: dict[str, int] = {}
        for index, item in enumerate(given):
            name = item.get("id") if isinstance(item, Mapping) else None
            if isinstance(name, str) and first_with_id.setdefault(name, index) != index:
                errors[index] = [{"id": _("“{name}” is already the id of another item.", name=quoted(name))}]
        return list(_read_each(self.item, enumerate(given), errors).values())

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        described: JsonSchema = {
            "type": "array",
            "x-kind": "items",
            "items": self.item.json_schema(definitions),
            "minItems": self.least,
            "maxItems": self.most,
        }
        if self.sliced:
            described["x-sliced"] = True
        return described


class Keyed(Field):
    """This field holds an object whose keys the user chooses."""

    def __init__(self, label: str, item: Field, *, most: int, **options: Unpack[FieldOptions]) -> None:
        super().__init__(label, **options)
        self.item = item
        self.most = most

    def read(self, given: object) -> dict[str, object]:
        if not isinstance(given, Mapping) or len(given) > self.most:
            raise ValidationError(_("An object of at most {most} members is needed here.", most=self.most))
        return _read_each(self.item, given.items(), {})

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {
            "type": "object",
            "x-kind": "keyed",
            "additionalProperties": self.item.json_schema(definitions),
            "maxProperties": self.most,
        }
