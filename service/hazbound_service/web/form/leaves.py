"""These controls have one cell each."""

import re
from collections.abc import Mapping
from decimal import Decimal

from hazbound.errors import CaseError
from hazbound.text import _
from hazbound_service.web.form.control import CellsControl
from hazbound_service.web.form.draft import ABSENT, UNREAD, json_text, read_document
from hazbound_service.web.form.schema import FieldSchema

_JSON_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")


def is_amount(value: object) -> bool:
    """Tell whether the value is a number or one line of text."""
    if isinstance(value, str):
        return bool(value.strip()) and is_line(value)
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_line(value: object) -> bool:
    return isinstance(value, str) and "\n" not in value and "\r" not in value


def shown_amount(value: object) -> str:
    """Return a number or a line of text as a cell shows it.

    >>> shown_amount(2.5e-05), shown_amount(30.0), shown_amount("2 t")
    ('2.5e-5', '30', '2 t')
    """
    return value if isinstance(value, str) else repr(value).replace("e-0", "e-").removesuffix(".0")


def typed_amount(text: str) -> int | float | str:
    """Return a number if JSON can hold exactly what was typed. Other text is left for the engine to read.

    >>> typed_amount(" 12 "), typed_amount("1e-6"), typed_amount("2,5"), typed_amount("0.12345678901234567891")
    (12, 1e-06, '2,5', '0.12345678901234567891')
    """
    text = text.strip()
    match = _JSON_NUMBER.fullmatch(text)
    if not match or Decimal(repr(float(text))) != Decimal(text):
        return text
    return float(text) if any(match.groups()) else int(text)


class TextControl(CellsControl):
    """This control shows text, and offers the schema's suggestions if it has any."""

    widget = "words"

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, str)

    def show(self) -> dict[str, str]:
        return {"text": self.schema.get("x-suggestions", {}).get(self.value, self.value) if self.filled else ""}

    def parse(self, cells: Mapping[str, str]) -> object:
        """A suggestion is shown by its name in the page's language, and kept as its identifier."""
        text = cells["text"].replace("\r\n", "\n").strip()
        return next((name for name, label in self.schema.get("x-suggestions", {}).items() if label == text), text)


class NumberControl(CellsControl):
    """This control shows a number that has no accuracy of its own."""

    widget = "words"

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return is_amount(value)

    def show(self) -> dict[str, str]:
        return {"text": shown_amount(self.value) if self.filled else ""}

    def parse(self, cells: Mapping[str, str]) -> object:
        return typed_amount(cells["text"])


class ChoiceControl(CellsControl):
    """This control shows a list of options."""

    widget = "choice"

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, str) and is_line(value) and bool(value.strip())

    @property
    def options(self) -> dict[str, str]:
        """Return the label of each option. An unknown value is offered too, so that it stays until it is changed."""
        labels = self.schema.get("x-labels", {})
        names = [*self.schema.get("enum", ()), *([self.value] if self.filled else [])]
        return {name: labels.get(name, name) for name in names}

    @property
    def default(self) -> str | None:
        return self.options.get(self.schema.get("default"))

    def show(self) -> dict[str, str]:
        return {"option": self.value if self.filled else ""}

    def parse(self, cells: Mapping[str, str]) -> object:
        return cells["option"]


class FlagControl(ChoiceControl):
    """A flag is shown as a list of three options, because a flag that is left out is not the same as false."""

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, bool)

    @property
    def options(self) -> dict[str, str]:
        return {"true": _("yes"), "false": _("no")}

    @property
    def default(self) -> str | None:
        return self.options.get(json_text(self.schema.get("default")))

    def show(self) -> dict[str, str]:
        return {"option": json_text(self.value) if self.filled else ""}

    def parse(self, cells: Mapping[str, str]) -> object:
        return {"true": True, "false": False}.get(cells["option"], cells["option"])


class JsonBox(CellsControl):
    """A JSON box shows any value as JSON text."""

    widget = "json_box"

    @property
    def filled(self) -> bool:
        return self.value is not ABSENT

    def show(self) -> dict[str, str]:
        if isinstance(self.value, dict) and UNREAD in self.value:
            return {"json": str(self.value[UNREAD])}
        return {"json": json_text(self.value) if self.filled else ""}

    def parse(self, cells: Mapping[str, str]) -> object:
        try:
            return read_document(cells["json"].encode())
        except CaseError:
            return {UNREAD: cells["json"]}
