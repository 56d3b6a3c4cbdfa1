"""The unit's cell gives the unit of every bare number beside it. If it is empty, it shows the field's own unit."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hazbound.inputs.estimate import Measure
from hazbound.inputs.typed import QuantityError, read_amount, split_quantity
from hazbound.inputs.units import UnitError, conversion, is_percent, pressure_mark
from hazbound_service.web.form.draft import TWO_UNITS
from hazbound_service.web.form.typed_lines import parts_of

_MEASURED = ("value", "delta", "min", "max")


def unit_of(amount: object) -> str:
    try:
        return read_amount(amount).unit
    except QuantityError:
        return ""


def with_unit_apart(given: object, field_unit: str) -> Mapping[str, Any]:
    """Return the members to show. A unit moves to its own cell only if the engine then reads the same value.

    >>> with_unit_apart("12 ± 0.5 t", "kg")
    {'value': '12', 'delta': '0.5', 'unit': 't'}
    """
    members = _as_members(given)
    unit = members.get("unit") or _first_unit(members)
    bare = {
        name: str(amount).rstrip().removesuffix(unit).strip()
        for name, amount in _measured(members).items()
        if unit and unit_of(amount) == unit
    }
    measure = Measure(field_unit, absolute_pressure=True)
    try:
        meant = measure.read(given)
    except QuantityError:
        return members | ({"unit": ""} if members.get("unit") == field_unit else {})
    with suppress(QuantityError):
        if measure.read(members | bare | {"unit": unit}) == meant:
            return members | bare | {"unit": "" if unit == field_unit else unit}
    return _with_own_units(members, members.get("unit") or field_unit)


def _as_members(given: object) -> dict[str, Any]:
    if isinstance(given, dict):
        return given
    return parts_of(given) if isinstance(given, str) else {"value": given}


def _with_own_units(members: Mapping[str, Any], row_unit: str) -> dict[str, Any]:
    """Leave each unit with its number, and add the row's unit to each bare number."""
    bare = {name: amount for name, amount in _measured(members).items() if not unit_of(amount)}
    if is_percent(row_unit):
        # It would become a share of the value.
        bare.pop("delta", None)
    named = {**members, **{name: f"{amount} {row_unit}".strip() for name, amount in bare.items()}}
    if isinstance(shape := members.get("distribution"), dict):
        # The engine reads a bare parameter in the unit of the range.
        without_delta = {name: amount for name, amount in members.items() if name != "delta"}
        unit = members.get("unit") or _first_unit(without_delta) or row_unit
        unitless = ("kind", "sigma") if "log" in shape["kind"].lower() else ("kind",)
        named["distribution"] = {
            name: amount if name in unitless or unit_of(amount) else f"{amount} {unit}".strip()
            for name, amount in shape.items()
        }
    return named


def has_unit_on_delta_only(text: str) -> bool:
    """Tell whether a line is like `50 ± 20 l`."""
    with suppress(QuantityError):
        parts = split_quantity(text)
        return "delta" in parts and not unit_of(parts["value"]) and bool(_first_unit(parts))
    return False


def unit_members(
    first: Mapping[str, str], others: Mapping[str, str], cell: str, field_unit: str, *, value_is_bare: bool
) -> dict[str, object]:
    """Return the members that make the typed numbers mean what the row shows.

    `first` holds the parts of the value's cell, `others` the other numbers, and `cell` the text of the unit's cell.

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
    is_unambiguous = all(map(unit_of, others.values())) and not drops_gauge and not (cell and value_is_bare)
    if is_same or is_unambiguous:
        # The row shows the field's unit even in an empty cell. Passed on, it makes the check say that it is not used.
        return {"unit": shown if value_is_bare and shown and not is_same else own}
    return {"unit": shown, TWO_UNITS: True} if shown else {TWO_UNITS: True}


def _measured(members: Mapping[str, object]) -> dict[str, object]:
    """Return the members that are in the value's unit. An accuracy in % is not one of them."""
    present = {name: members[name] for name in _MEASURED if name in members}
    return {name: amount for name, amount in present.items() if not (name == "delta" and is_percent(unit_of(amount)))}


def _first_unit(members: Mapping[str, object]) -> str:
    return next(filter(None, map(unit_of, _measured(members).values())), "")
