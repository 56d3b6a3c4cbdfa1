"""The fields that hold one value. Each reads itself from JSON and describes itself as JSON Schema."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from marshmallow import ValidationError, fields

from hazbound.errors import quoted, with_suggestion
from hazbound.inputs.defaults import Basis, Open
from hazbound.inputs.estimate import QUANTITY_SCHEMA, Estimate, Measure
from hazbound.inputs.typed import QuantityError
from hazbound.text import Text, _

_LONGEST_KEPT = 200


class Field(fields.Field[Any]):
    """A labelled marshmallow field. For one of your own, write `read` and `describe`."""

    def __init__(
        self, label: str, *, required: bool = False, default: Any = None, source: Basis = None, help: str = ""
    ) -> None:
        super().__init__(required=required)
        self.label, self.default, self.help = label, default, help
        self.source = source
        """Why the default may be taken."""

    def read(self, given: Any) -> Any:
        """The value as rules will see it; raises marshmallow's `ValidationError` with the cause."""
        raise NotImplementedError

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        """Its JSON Schema, without the label. Shared parts go into `definitions`."""
        raise NotImplementedError

    def shown(self, value: Any) -> str | None:
        """The value in words, where the JSON value would not do for a reader."""
        return None

    def echoed(self, value: Any) -> Any:
        """The value as JSON, where `read` gives something else."""
        return value

    def json_schema(self, definitions: dict[str, Any]) -> dict[str, Any]:
        notes = {"title": self.label, "description": self.help or None, "default": self.default}
        if isinstance(self.source, Open):
            # Its default is only a nominal value, which a form must not offer as settled.
            notes["x-open"] = True
        return {key: note for key, note in notes.items() if note is not None} | self.describe(definitions)

    def make_error(self, key: str, **kwargs: Any) -> ValidationError:
        if key == "required":
            return ValidationError(_("This field is required."))
        return ValidationError(_("null is not a value. Give one, or leave the field out."))

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        try:
            return self.read(value)
        except QuantityError as error:
            raise ValidationError(error.args[0]) from None


@dataclass(frozen=True)
class _Typed:
    measure: Measure
    text: str
    given: Any = field(compare=False)


@lru_cache(maxsize=256)
def _read(typed: _Typed) -> Estimate:
    """A check reads its case again for each variant and for its advice, with most quantities unchanged."""
    return typed.measure.read(typed.given)


class Quantity(Field):
    """A number with its accuracy. `at_least` and `at_most` are closed physical limits; `above` and `below` open.

    A nominal value that is not between `usual_above` and `usual_below` is accepted with a warning.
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

    def read(self, given: Any) -> Estimate:
        text = repr(given)
        return _read(_Typed(self.measure, text, given)) if len(text) < _LONGEST_KEPT else self.measure.read(given)

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        definitions["quantity"] = QUANTITY_SCHEMA
        measure = self.measure
        limits = {
            "minimum": measure.at_least,
            "exclusiveMinimum": measure.above,
            "maximum": measure.at_most,
            "exclusiveMaximum": measure.below,
        }
        described = {"$ref": "#/$defs/quantity", "x-kind": "quantity", "x-unit": measure.unit}
        return described | {"x-symbol": self.symbol} | {k: v for k, v in limits.items() if v is not None}


class Number(Quantity):
    """An exact number, which may carry a unit. Rules read it as a float, with `Record.value`."""

    def read(self, given: Any) -> Estimate:
        estimate = self.measure.read(given)
        if estimate.lower < estimate.upper or estimate.slices:
            raise ValidationError(_("An exact number is needed here, not a range."))
        return estimate

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return super().describe(definitions) | {"x-kind": "number"}


class Count(Field):
    """A whole number."""

    def __init__(self, label: str, *, at_least: int = 0, at_most: int, **options: Any) -> None:
        super().__init__(label, **options)
        self.at_least, self.at_most = at_least, at_most

    def read(self, given: Any) -> int:
        number = Measure().read_exact(given)
        if not (number.is_integer() and self.at_least <= number <= self.at_most):
            message = _("A whole number from {least} to {most} is needed here.")
            raise ValidationError(message.fill(least=self.at_least, most=self.at_most))
        return int(number)

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "integer", "x-kind": "count", "minimum": self.at_least, "maximum": self.at_most}


class Flag(Field):
    """True or false."""

    def read(self, given: Any) -> bool:
        if not isinstance(given, bool):
            raise ValidationError(_("true or false is needed here."))
        return given

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "boolean", "x-kind": "flag"}

    def shown(self, value: Any) -> str:
        return _("yes") if value else _("no")


class Choice(Field):
    """One of `options`, which maps identifiers to labels."""

    def __init__(self, label: str, options: Mapping[str, str], **others: Any) -> None:
        super().__init__(label, **others)
        self.options = options

    def read(self, given: Any) -> str:
        if isinstance(given, str) and given in self.options:
            return given
        message = _("“{typed}” is not one of: {options}.", typed=quoted(given), options=", ".join(self.options))
        raise ValidationError(with_suggestion(message, given, self.options))

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"enum": list(self.options), "x-kind": "choice", "x-labels": dict(self.options)}

    def shown(self, value: Any) -> str:
        return self.options[value]


class Words(Field):
    """Free text."""

    def __init__(self, label: str, *, longest: int = 300, **options: Any) -> None:
        super().__init__(label, **options)
        self.longest = longest

    def read(self, given: Any) -> str:
        if not isinstance(given, str) or len(given) > self.longest:
            raise ValidationError(_("Text of at most {limit} characters is needed here.", limit=self.longest))
        return given

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "string", "x-kind": "text", "maxLength": self.longest}


class Identifier(Words):
    """The name by which an item of a list is known."""

    def __init__(self, label: Text | str | None = None, *, required: bool = True, help: str = "") -> None:
        super().__init__(label or _("Identifier"), longest=80, required=required, help=help)

    def read(self, given: Any) -> str:
        if not super().read(given).strip():
            raise ValidationError(_("An identifier cannot be empty."))
        return str(given)

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return super().describe(definitions) | {"minLength": 1}
