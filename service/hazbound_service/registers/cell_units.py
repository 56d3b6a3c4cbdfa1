"""This module decides the unit of each number in a cell. Both the cell and its header may name one."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TypeAlias

from hazbound.errors import quoted
from hazbound.inputs.typed import Amount, QuantityError, read_amount, split_quantity
from hazbound.inputs.units import Conversion, UnitError, conversion, is_only_mark, is_percent, pressure_mark, unit_text
from hazbound.text import LANGUAGES, Text, _

QuantityValue: TypeAlias = str | float | dict[str, str | float]

_NOT_MEASURED = ("source", "kind", "share", "sigma", "delta_percent")


@lru_cache(maxsize=1024)
def unit_for(typed: str, target: str) -> str:
    """Return the unit as the engine knows it, or raise `UnitError`. In a header of capitals, `M3` is m³."""
    try:
        conversion(typed, target, True)
    except UnitError:
        # Windows-1251 has no ² or ³, and is saved with ? for them. Only one power fits the field.
        if "?" in typed:
            for power in "²³":
                with suppress(UnitError):
                    return unit_for(typed.replace("?", power), target)
        if _caseless(typed) in {_caseless(unit_text(target).say(lang)) for lang in LANGUAGES}:
            return target
        # A capital M before another letter may be mega or milli.
        if not typed.isupper() or re.search(r"[MМ][^\W\d²³]", typed):
            raise
        conversion(typed.lower(), target, True)
        return typed.lower()
    return typed


def header_unit_for(typed: str, target: str) -> str:
    """Return the unit that a header names. One that only says gauge or absolute has the field's own unit."""
    if is_only_mark(typed):
        # Only a pressure can be gauge or absolute.
        conversion(f"kPa {typed}", target, True)
        return f"{target} {typed}"
    return unit_for(typed, target)


def _caseless(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold().removeprefix("°")


def conflicts_with_header(unit: str, column_unit: str, target: str) -> bool:
    """Say whether the header names a unit, and a number in `unit` under it would be another amount."""
    if not column_unit or is_only_mark(column_unit):
        return False
    own = _with_header_mark(unit_for(unit, target), column_unit, [])
    changes = [conversion(each, target, True) for each in (own, header_unit_for(column_unit, target))]
    return len({(change.scale, change.offset) for change in changes}) > 1


def quantity_of(text: str, column_unit: str, target: str, notes: list[Text]) -> QuantityValue:
    """Return a typed quantity as JSON. A unit in the cell overrides the column's, but not its gauge mark."""
    parts = split_quantity(text)
    amounts = {name: read_amount(part) for name, part in parts.items()}
    own = {name: amount.unit for name, amount in amounts.items() if _has_own_unit(name, amount)}
    if not own:
        return _in_column_unit(parts, amounts, column_unit, target)

    units = {name: _with_header_mark(unit_for(unit, target), column_unit, notes) for name, unit in own.items()}
    bare = next((name for name, amount in amounts.items() if not amount.unit), None)
    neighbour_unit = next(iter(own.values()))
    if bare and conflicts_with_header(neighbour_unit, column_unit, target):
        units[bare] = _unit_of_bare(bare, amounts, neighbour_unit, column_unit, target, notes)
    if units == own:
        return text
    members = {name: _replace_unit(parts[name], amounts[name], units.get(name, amounts[name].unit)) for name in parts}
    return (".." if "min" in members else " ± ").join(members.values())


def _has_own_unit(name: str, amount: Amount) -> bool:
    """Say whether the number has a unit. In “± 5 %”, the per cent sign is no unit."""
    return bool(amount.unit) and not (name == "delta" and is_percent(amount.unit))


def _in_column_unit(
    parts: Mapping[str, str], amounts: Mapping[str, Amount], column_unit: str, target: str
) -> QuantityValue:
    members: dict[str, str | float] = {
        name: parts[name].strip() if amount.unit else float(amount.number) for name, amount in amounts.items()
    }
    unit = header_unit_for(column_unit, target)
    if conversion(unit, target, True) != Conversion():
        return members | {"unit": unit}
    return members["value"] if len(members) == 1 else members


def _unit_of_bare(
    bare: str, amounts: Mapping[str, Amount], neighbour_unit: str, column_unit: str, target: str, notes: list[Text]
) -> str:
    """Return the unit of a number that has none, when the other number in its cell has one unlike the header's."""
    from_neighbour = _with_header_mark(unit_for(neighbour_unit, target), column_unit, [])
    from_header = header_unit_for(column_unit, target)
    by_neighbour = conversion(from_neighbour, target, True)
    by_header = conversion(from_header, target, True)
    same_scale = by_neighbour.scale == by_header.scale
    number = amounts[bare].number
    neighbour = next(amount.number for name, amount in amounts.items() if name != bare)
    words = {"number": float(number), "own": quoted(neighbour_unit), "column": quoted(column_unit)}
    if bare == "value":
        # A difference is neither gauge nor absolute, so such a mark can only be meant for the value.
        is_marked = pressure_mark(neighbour_unit)
        if is_marked and same_scale:
            return from_neighbour
        if not same_scale and (is_marked or neighbour * by_neighbour.scale >= abs(number) * by_header.scale):
            message = _("It is not clear whether {number} is in “{own}” or in the header’s “{column}”. Give it a unit.")
            raise QuantityError(message.fill(**words))
        message = _("{number} is read in the header’s “{column}”, and only its accuracy in “{own}”.")
        notes.append(message.fill(**words))
        return from_header
    if bare == "delta":
        is_doubtful = not same_scale
    else:
        # An end of a range is doubtful if the ends would also be in order with the header's unit.
        gap = neighbour * by_neighbour.scale + by_neighbour.offset - (number * by_header.scale + by_header.offset)
        is_doubtful = gap >= 0 if bare == "min" else gap <= 0
    if is_doubtful:
        notes.append(_("{number} is read in “{own}”, like its neighbour, and not in the header’s “{column}”.", **words))
    return from_neighbour


def _replace_unit(part: str, amount: Amount, unit: str) -> str:
    return f"{part.strip().removesuffix(amount.unit).strip()} {unit}".strip()


def _with_header_mark(unit: str, column_unit: str, notes: list[Text]) -> str:
    """Return a cell's unit with the header's gauge mark, unless it has a mark of its own."""
    own, header = pressure_mark(unit), pressure_mark(column_unit)
    if own and header and own != header:
        message = _("The cell’s “{own}” contradicts the header’s “{column}”. The cell’s is taken.")
        notes.append(message.fill(own=quoted(unit), column=quoted(column_unit)))
    if header == "gauge" and not own and not is_percent(unit):
        return f"{unit.removesuffix('.')} (gauge)"
    return unit


def object_of(given: Mapping[str, object], column_unit: str, target: str, notes: list[Text]) -> dict[str, object]:
    """Return a quantity that a cell gives as a JSON object. It is in the column's unit unless it has its own."""
    unit = header_unit_for(column_unit, target)

    def marked(name: str, member: object) -> object:
        if isinstance(member, dict):
            return {key: marked(key, inner) for key, inner in member.items()}
        if isinstance(member, list):
            return [marked(name, inner) for inner in member]
        if not isinstance(member, str) or name in _NOT_MEASURED:
            return member
        if name == "unit":
            return _with_header_mark(member, column_unit, notes) if member.strip() else unit
        with suppress(QuantityError):
            if (amount := read_amount(member)).unit:
                return _replace_unit(
                    " ".join(member.split()), amount, _with_header_mark(amount.unit, column_unit, notes)
                )
        return member

    return {"unit": unit, **{name: marked(name, member) for name, member in given.items()}}
