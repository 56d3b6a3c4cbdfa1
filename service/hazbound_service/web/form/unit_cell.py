"""The unit's cell says what every bare number beside it is in; left empty, it shows the field's own unit."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hazbound.inputs.estimate import Measure
from hazbound.inputs.typed import QuantityError, read_amount, split_quantity
from hazbound.inputs.units import UnitError, conversion, is_percent, pressure_mark
from hazbound_service.web.form.draft import TWO_UNITS
from hazbound_service.web.form.typed_lines import parts_of

_MEASURED = ("value", "delta", "min", "max")


def unit_of(amount: Any) -> str:
    try:
        return read_amount(amount).unit
    except QuantityError:
        return ""


def with_unit_apart(given: Any, field_unit: str) -> Mapping[str, Any]:
    """The members to show. A unit leaves its number only if the engine then reads the same.

    >>> with_unit_apart("12 ± 0.5 t", "kg")
    {'value': '12', 'delta': '0.5', 'unit': 't'}
    """
    members = given if isinstance(given, dict) else parts_of(given) if isinstance(given, str) else {"value": given}
    unit = members.get("unit") or _first_unit(members)
    bare = {n: m.rstrip().removesuffix(unit).strip() for n, m in _measured(members).items() if unit_of(m) == unit != ""}
    measure = Measure(field_unit, absolute_pressure=True)
    try:
        meant = measure.read(given)
    except QuantityError:
        return members | ({"unit": ""} if members.get("unit") == field_unit else {})
    with suppress(QuantityError):
        if measure.read(members | bare | {"unit": unit}) == meant:
            return members | bare | {"unit": "" if unit == field_unit else unit}
    return _with_own_units(members, members.get("unit") or field_unit)


def _with_own_units(members: Mapping[str, Any], row_unit: str) -> dict[str, Any]:
    """The units stay with their numbers, and a bare one among them is given its own."""
    bare = {name: amount for name, amount in _measured(members).items() if not unit_of(amount)}
    if is_percent(row_unit):
        # It would become a share of the value.
        bare.pop("delta", None)
    named = {**members, **{name: f"{amount} {row_unit}".strip() for name, amount in bare.items()}}
    if isinstance(shape := members.get("distribution"), dict):
        # The engine reads a bare parameter in the unit of the range.
        unit = members.get("unit") or _first_unit({n: m for n, m in members.items() if n != "delta"}) or row_unit
        plain = ("kind", "sigma") if "log" in shape["kind"].lower() else ("kind",)
        named["distribution"] = {n: m if n in plain or unit_of(m) else f"{m} {unit}".strip() for n, m in shape.items()}
    return named


def has_unit_on_delta_only(text: str) -> bool:
    """Whether a line is like `50 ± 20 l`."""
    with suppress(QuantityError):
        parts = split_quantity(text)
        return "delta" in parts and not unit_of(parts["value"]) and bool(_first_unit(parts))
    return False


def unit_members(
    first: Mapping[str, str], others: Mapping[str, str], cell: str, field_unit: str, *, value_is_bare: bool
) -> dict[str, Any]:
    """What to add to the parts of the value's cell, `first`, and to the `others`, so that they mean what they show.

    With `value_is_bare`, the value has only borrowed its unit from its Δ.
    """
    own, shown = _first_unit(first), cell or field_unit
    if not own:
        is_mixed = _first_unit(others) and not all(map(unit_of, [*first.values(), *others.values()]))
        return {"unit": shown or "1"} if cell or is_mixed else {}
    try:
        changes = [conversion(unit, field_unit, True) for unit in (own, shown)]
    except UnitError:
        # The check refuses the unit itself, in better words.
        return {}
    is_same = len({(change.scale, change.offset) for change in changes}) == 1
    drops_gauge = pressure_mark(cell) == "gauge" != pressure_mark(own)
    if is_same or (all(map(unit_of, others.values())) and not drops_gauge and not (cell and value_is_bare)):
        # The row shows the field's unit even in an empty cell. Passed on, it makes the check say that it is not used.
        return {"unit": shown if value_is_bare and shown and not is_same else own}
    return ({"unit": shown} if shown else {}) | {TWO_UNITS: True}


def _measured(members: Mapping[str, Any]) -> dict[str, Any]:
    """An accuracy in % is not in the value's unit."""
    present = {name: members[name] for name in _MEASURED if name in members}
    return {name: amount for name, amount in present.items() if not (name == "delta" and is_percent(unit_of(amount)))}


def _first_unit(members: Mapping[str, Any]) -> str:
    return next(filter(None, map(unit_of, _measured(members).values())), "")
