"""These controls hold other controls."""

from __future__ import annotations

from collections.abc import Mapping

from hazbound.errors import CaseError
from hazbound.inputs.document import MAX_DEPTH
from hazbound_service.web.form.control import Address, Control, PostedForm, Removal
from hazbound_service.web.form.draft import ABSENT, ASIDE, MARK, UNREAD, blank, numbered
from hazbound_service.web.form.leaves import ChoiceControl, FlagControl, JsonBox, NumberControl, TextControl, is_line
from hazbound_service.web.form.places import GeometryControl, PositionControl, layer_of, place_of, with_layer
from hazbound_service.web.form.quantity import QuantityControl
from hazbound_service.web.form.schema import UNKNOWN, FieldSchema

_MAX_OPENED_DEPTH = 8
"""A required group that holds itself is drawn down to this depth without being asked for."""
_DEFAULT_MAX_ITEMS = 1000


def control_for(schema: FieldSchema, value: object, address: Address) -> Control:
    """Return the field's own control, or a box of JSON if that control cannot show the value."""
    kind = _CONTROLS.get(schema.kind, JsonBox)
    if schema.kind == "text" and "number" in schema.get("type", ()):
        kind = NumberControl
    unread = isinstance(value, dict) and UNREAD in value
    fits = value is ABSENT or (not unread and kind.accepts(schema, value))
    if issubclass(kind, JsonBox) or (fits and len(address.path) < MAX_DEPTH):
        return kind(schema, value, address)
    fallback = GeometryControl if kind is PositionControl else JsonBox
    return fallback(schema, value, address)


def _slot_for(schema: FieldSchema, value: object, address: Address) -> Control:
    """In a list, null stands for an item that has not been filled in yet."""
    return control_for(schema, ABSENT if value is None else value, address)


class GroupControl(Control):
    """This control shows an object, with one control for each of its fields."""

    widget = "group"

    def __init__(self, schema: FieldSchema, value: object, address: Address) -> None:
        super().__init__(schema, value, address)
        self.shorthand: str = schema.get("x-shorthand", "")
        self.given: dict[str, object] = {self.shorthand: value} if isinstance(value, str) else {}
        self.given |= value if isinstance(value, dict) else {}
        opens_itself = schema.required and len(address.path) < _MAX_OPENED_DEPTH
        self.unopened = schema.recursive and value is ABSENT and not opens_itself
        """A group that holds itself is drawn only once it is asked for."""
        self.members = {} if self.unopened else self._controls(self._declared())
        self.children = list(self.members.values())

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, dict) or (isinstance(value, str) and bool(schema.get("x-shorthand")))

    @property
    def title(self) -> str:
        """Return the name that the user gave to the object, if it has one."""
        names = (self.given.get(name) for name in ("id", "name", "label"))
        return next((name for name in names if isinstance(name, str)), "")

    def _declared(self) -> Mapping[str, FieldSchema]:
        return self.schema.members

    def _controls(self, declared: Mapping[str, FieldSchema]) -> dict[str, Control]:
        controls = {
            name: control_for(schema, self.given.get(name, ABSENT), self.address.inner(name))
            for name, schema in declared.items()
            if schema.get("const") is None
        }
        unknown_names = [name for name in self.given if name not in declared and MARK not in name]
        for number, name in enumerate(unknown_names):
            controls[name] = JsonBox(UNKNOWN, self.given[name], self.address.inner(name, f"?{number}"))
            controls[name].label = name
        return controls

    def read(self, posted: PostedForm) -> object:
        if posted.asks("add", self):
            posted.focus = self.name
            return blank(self.schema)
        if posted.asks("clear", self):
            return ABSENT
        values = self.given | {name: control.read(posted) for name, control in self.members.items()}
        if all(value is self.given.get(name, ABSENT) for name, value in values.items()):
            return self.value
        kept = {name: value for name, value in values.items() if value is not ABSENT}
        if list(kept) == [self.shorthand] and isinstance(kept[self.shorthand], str):
            return kept[self.shorthand]
        return kept or ABSENT


class VariantsControl(GroupControl):
    """This control shows the fields of the chosen kind. Those of an earlier kind are set aside, not dropped."""

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, dict)

    @property
    def selector(self) -> Control:
        return self.members[self.schema.get("x-key")]

    @property
    def variant(self) -> FieldSchema | None:
        return self._variant(self.given)

    def _variant(self, values: Mapping[str, object]) -> FieldSchema | None:
        chosen = values.get(self.schema.get("x-key"))
        return self.schema.variants.get(chosen) if isinstance(chosen, str) else None

    def _declared(self) -> Mapping[str, FieldSchema]:
        selector = {self.schema.get("x-key"): self.schema.selector}
        return selector | (self.variant.members if self.variant else {}) | selector

    def read(self, posted: PostedForm) -> object:
        values = super().read(posted)
        if not isinstance(values, dict) or self._variant(values) is self.variant:
            return values
        return self._with_kind_changed(values)

    def _with_kind_changed(self, values: dict[str, object]) -> dict[str, object]:
        """Set aside the values that the new kind cannot take, and bring back those that were set aside for it."""
        key = self.schema.get("x-key")
        new_variant = self._variant(values)
        old_members = self.variant.members if self.variant else {}
        new_members = new_variant.members if new_variant else {}
        shared = {name for name in old_members.keys() & new_members if new_members[name].reads_like(old_members[name])}
        leaving_names = old_members.keys() - shared - {key}
        leaving = {name: value for name, value in values.items() if name in leaving_names}
        staying = {name: value for name, value in values.items() if name not in leaving and name != ASIDE}

        stored = values.get(ASIDE)
        aside = dict(stored) if isinstance(stored, dict) else {}
        if leaving:
            aside[self.given[key]] = leaving
        returning = aside.pop(values[key], None) if new_variant else None
        changed = dict(staying)
        if isinstance(returning, dict):
            changed |= {name: value for name, value in returning.items() if name not in staying}
        if aside:
            changed[ASIDE] = aside
        return changed


class ItemsControl(Control):
    """This control shows a list, whose items can be added, copied and removed."""

    widget = "items"

    def __init__(self, schema: FieldSchema, value: object, address: Address) -> None:
        super().__init__(schema, value, address)
        self.given: list[object] = self.value if self.filled else []
        size = schema.get("maxItems")
        self.simple = schema.item.kind not in ("group", "variants")
        self.fixed = self.simple and size == schema.get("minItems") and len(self.given) in (0, size)
        """A fixed list has a set length: all its cells show, and none can be added."""
        slots = self.given or [None] * (size if self.fixed else 0)
        addresses = (address.inner(index, sliced=schema.get("x-sliced", False)) for index in range(len(slots)))
        self.children = [_slot_for(schema.item, slot, inner) for slot, inner in zip(slots, addresses, strict=True)]

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, list) and len(value) <= schema.get("maxItems", len(value))

    @property
    def placed(self) -> bool:
        """Tell whether the items have a place on a site."""
        return not self.simple and place_of(self.schema.item) is not None

    @property
    def layer(self) -> dict[str, object]:
        return layer_of(self.schema.item, self.given)

    @property
    def full(self) -> bool:
        return bool(len(self.children) >= self.schema.get("maxItems", len(self.children) + 1))

    def read(self, posted: PostedForm) -> object:
        values = [child.read(posted) for child in self.children]
        unchanged = all(value is child.value for value, child in zip(values, self.children, strict=True))
        items: list[object] = [self._empty_item() if value is ABSENT else value for value in values]
        acted = self._act(posted, items)
        if unchanged and not acted:
            return self.value
        if not items or (self.fixed and all(item is None for item in items)):
            return ABSENT
        return items

    def _empty_item(self) -> object:
        return None if self.simple else {}

    def _act(self, posted: PostedForm, items: list[object]) -> bool:
        """Change the items in place as the posted action asks, and tell whether it asked anything of this list."""
        item = self.schema.item
        if self.name in posted.files and self.placed:
            try:
                items[:] = with_layer(
                    item, items, posted.files[self.name], self.schema.get("maxItems", _DEFAULT_MAX_ITEMS)
                )
                return True
            except CaseError as error:
                posted.faults += [(self.address.path, cause) for _path, cause in error.faults]
        if posted.asks("add", self):
            return self._insert(posted, items, len(items), numbered(blank(item), item, items))
        if posted.asks("restore", self) and posted.removed:
            position = max(0, min(posted.removed.position, len(items)))
            return self._insert(posted, items, position, posted.removed.item)
        for index, child in enumerate(self.children):
            if posted.asks("copy", child):
                return self._insert(posted, items, index + 1, numbered(items[index], item, items))
            if posted.asks("remove", child):
                posted.removed = Removal(self.name, index, items.pop(index))
                return True
        return False

    def _insert(self, posted: PostedForm, items: list[object], index: int, item: object) -> bool:
        items.insert(index, item)
        posted.focus = self.address.inner(index).name
        return True


class KeyedControl(Control):
    """This control shows rows of a name and a value. An empty or repeated name gets a mark that keeps it apart."""

    widget = "keyed"

    def __init__(self, schema: FieldSchema, value: object, address: Address) -> None:
        super().__init__(schema, value, address)
        rows = list(self.value.items()) if self.filled else []
        self.keys = [key.partition(MARK)[0] for key, _item in rows]
        self.children = [
            _slot_for(schema.item, item, address.inner(key, f"{index}")) for index, (key, item) in enumerate(rows)
        ]

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, dict) and all(key and is_line(key) for key in value)

    def read(self, posted: PostedForm) -> object:
        changed = False
        rows: list[tuple[str, object]] = []
        for key, child in zip(self.keys, self.children, strict=True):
            if posted.asks("remove", child):
                changed = True
                continue
            typed_key = posted.cells.get(f"{child.name}:key", key)
            item = child.read(posted)
            changed |= typed_key != key or item is not child.value
            rows.append((key if typed_key == key else typed_key.strip(), item))
        if posted.asks("add", self):
            posted.focus = f"{self.name}.{len(rows)}"
            rows.append(("", ABSENT))
        elif not changed:
            return self.value
        members: dict[str, object] = {}
        for index, (key, item) in enumerate(rows):
            distinct_key = key if key and key not in members else f"{key}{MARK}{index}"
            members[distinct_key] = None if item is ABSENT else item
        return members or ABSENT


_CONTROLS: dict[str, type[Control]] = {
    "choice": ChoiceControl,
    "count": NumberControl,
    "flag": FlagControl,
    "geometry": GeometryControl,
    "group": GroupControl,
    "items": ItemsControl,
    "keyed": KeyedControl,
    "number": QuantityControl,
    "position": PositionControl,
    "quantity": QuantityControl,
    "text": TextControl,
    "variants": VariantsControl,
}
