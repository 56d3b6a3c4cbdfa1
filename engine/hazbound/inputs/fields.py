"""Each of these fields holds one value. It reads the value from JSON, and describes itself as JSON Schema."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypedDict, Unpack

from marshmallow import ValidationError, fields

from hazbound.errors import quoted, with_suggestion
from hazbound.inputs.defaults import Basis, Open
from hazbound.inputs.estimate import Estimate, Measure
from hazbound.inputs.forms import QUANTITY_SCHEMA
from hazbound.inputs.typed import QuantityError
from hazbound.text import Text, _

_LONGEST_CACHED = 200
"""A quantity whose `repr` has this many characters, or more, is not kept in the cache."""

JsonSchema = dict[str, object]


class FieldOptions(TypedDict, total=False):
    """Every field takes these keyword arguments."""

    required: bool
    default: object
    source: Basis
    help: str


class Field(fields.Field[Any]):
    """This is a marshmallow field with a label. To make a new kind of field, write `read` and `describe`."""

    def __init__(
        self, label: str, *, required: bool = False, default: Any = None, source: Basis = None, help: str = ""
    ) -> None:
        super().__init__(required=required)
        self.label = label
        self.default = default
        self.help = help
        self.source = source
        """This says why the default may be taken."""

    def read(self, given: Any) -> Any:
        """Return the value as rules will see it, or raise marshmallow's `ValidationError` with the cause."""
        raise NotImplementedError

    def describe(self, definitions: JsonSchema) -> dict[str, Any]:
        """Return the field's JSON Schema, without the label. Put any shared parts into `definitions`."""
        raise NotImplementedError

    def shown(self, value: Any) -> str | None:
        """Return the value in words, or None if a reader can understand the JSON value."""
        return None

    def echoed(self, value: Any) -> Any:
        """Return the value as JSON. Override this if `read` gives something else."""
        return value

    def json_schema(self, definitions: JsonSchema) -> JsonSchema:
        """Return the field's whole JSON Schema, with its label, help and default."""
        annotations: JsonSchema = {"title": self.label, "description": self.help or None, "default": self.default}
        if isinstance(self.source, Open):
            # Its default is only a nominal value, which a form must not offer as settled.
            annotations["x-open"] = True
        return _without_none(annotations) | self.describe(definitions)

    def make_error(self, key: str, **kwargs: object) -> ValidationError:
        if key == "required":
            return ValidationError(_("This field is required."))
        return ValidationError(_("null is not a value. Give one, or leave the field out."))

    def _deserialize(self, value: object, attr: str | None, data: object, **kwargs: object) -> Any:
        try:
            return self.read(value)
        except QuantityError as error:
            raise ValidationError(error.args[0]) from None


def _without_none(members: Mapping[str, object]) -> JsonSchema:
    return {key: value for key, value in members.items() if value is not None}


@dataclass(frozen=True)
class _GivenQuantity:
    """This is a key of the cache. A JSON object cannot be hashed, so its `repr` stands for it."""

    measure: Measure
    text: str
    given: object = field(compare=False)


@lru_cache(maxsize=256)
def _read_cached(quantity: _GivenQuantity) -> Estimate:
    """A check reads its case again for each variant and for its advice, with most quantities unchanged."""
    return quantity.measure.read(quantity.given)


class Quantity(Field):
    """This field holds a number with its accuracy.

    `at_least` and `at_most` are closed physical limits, and `above` and `below` are open ones. A nominal value that is
    not between `usual_above` and `usual_below` is accepted with a warning.
    """

    def __init__(
        self,
        label: str,
        unit: str = "",
        *,
        symbol: str = "",
        at_least: float | None = None,
        above: float | None = None,
        at_most: float | None = None,
        below: float | None = None,
        usual_above: float = -math.inf,
        usual_below: float = math.inf,
        absolute_pressure: bool = False,
        required: bool = False,
        default: float | None = None,
        source: Basis = None,
        help: str = "",
    ) -> None:
        super().__init__(label, required=required, default=default, source=source, help=help)
        self.measure = Measure(unit, at_least, above, at_most, below, absolute_pressure, usual_above, usual_below)
        self.symbol = symbol

    def read(self, given: object) -> Estimate:
        text = repr(given)
        if len(text) >= _LONGEST_CACHED:
            return self.measure.read(given)
        return _read_cached(_GivenQuantity(self.measure, text, given))

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        definitions["quantity"] = QUANTITY_SCHEMA
        measure = self.measure
        limits = {
            "minimum": measure.at_least,
            "exclusiveMinimum": measure.above,
            "maximum": measure.at_most,
            "exclusiveMaximum": measure.below,
        }
        described = {"$ref": "#/$defs/quantity", "x-kind": "quantity", "x-unit": measure.unit, "x-symbol": self.symbol}
        return {**described, **_without_none(limits)}


class Number(Quantity):
    """This field holds an exact number, which may carry a unit. Rules read it as a float, with `Record.value`."""

    def read(self, given: object) -> Estimate:
        estimate = self.measure.read(given)
        if estimate.lower < estimate.upper or estimate.slices:
            raise ValidationError(_("An exact number is needed here, not a range."))
        return estimate

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return super().describe(definitions) | {"x-kind": "number"}


class Count(Field):
    """This field holds a whole number."""

    def __init__(self, label: str, *, at_least: int = 0, at_most: int, **options: Unpack[FieldOptions]) -> None:
        super().__init__(label, **options)
        self.at_least = at_least
        self.at_most = at_most

    def read(self, given: object) -> int:
        number = Measure().read_exact(given)
        if not (number.is_integer() and self.at_least <= number <= self.at_most):
            message = _("A whole number from {least} to {most} is needed here.")
            raise ValidationError(message.fill(least=self.at_least, most=self.at_most))
        return int(number)

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {"type": "integer", "x-kind": "count", "minimum": self.at_least, "maximum": self.at_most}


class Flag(Field):
    """This field holds true or false."""

    def read(self, given: object) -> bool:
        if not isinstance(given, bool):
            raise ValidationError(_("true or false is needed here."))
        return given

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {"type": "boolean", "x-kind": "flag"}

    def shown(self, value: object) -> str:
        return _("yes") if value else _("no")


class Choice(Field):
    """This field holds one key of `options`, which maps identifiers to labels."""

    def __init__(self, label: str, options: Mapping[str, str], **others: Unpack[FieldOptions]) -> None:
        super().__init__(label, **others)
        self.options = options

    def read(self, given: object) -> str:
        if isinstance(given, str) and given in self.options:
            return given
        message = _("“{typed}” is not one of: {options}.", typed=quoted(given), options=", ".join(self.options))
        raise ValidationError(with_suggestion(message, given, self.options))

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {"enum": list(self.options), "x-kind": "choice", "x-labels": dict(self.options)}

    def shown(self, value: str) -> str:
        return self.options[value]


class Words(Field):
    """This field holds free text."""

    def __init__(self, label: str, *, longest: int = 300, **options: Unpack[FieldOptions]) -> None:
        super().__init__(label, **options)
        self.longest = longest

    def read(self, given: object) -> str:
        if not isinstance(given, str) or len(given) > self.longest:
            raise ValidationError(_("Text of at most {limit} characters is needed here.", limit=self.longest))
        return given

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {"type": "string", "x-kind": "text", "maxLength": self.longest}


class Identifier(Words):
    """This field holds the name by which an item of a list is known."""

    def __init__(self, label: Text | str | None = None, *, required: bool = True, help: str = "") -> None:
        super().__init__(label or _("Identifier"), longest=80, required=required, help=help)

    def read(self, given: object) -> str:
        name = super().read(given)
        if not name.strip():
            raise ValidationError(_("An identifier cannot be empty."))
        return str(name)

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return super().describe(definitions) | {"minLength": 1}
