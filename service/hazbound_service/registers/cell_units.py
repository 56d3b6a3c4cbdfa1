"""The unit of each number in a cell, where both the cell and its header may name one."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from hazbound.errors import quoted
from hazbound.inputs.typed import Amount, QuantityError, read_amount, split_quantity
from hazbound.inputs.units import Conversion, UnitError, conversion, is_only_mark, is_percent, pressure_mark, unit_text
from hazbound.text import LANGUAGES, Text, _

_NOT_MEASURED = ("source", "kind", "share", "sigma", "delta_percent")


@lru_cache(maxsize=1024)
def unit_for(typed: str, target: str) -> str:
    """The unit as the engine will know it: `M3` in a header of capitals is m³. Raises `UnitError`."""
    try:
        conversion(typed, target, True)
    except UnitError:
        # Windows-1251 has no ² or ³, and is saved with ? for them. Only one power fits the field.
        for power in "²³" if "?" in typed else "":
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
    """As `unit_for`, but a header that only says gauge or absolute has the field's own unit."""
    if is_only_mark(typed):
        # Only a pressure can be gauge or absolute.
        conversion(f"kPa {typed}", target, True)
        return f"{target} {typed}"
    return unit_for(typed, target)


def _caseless(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold().removeprefix("°")


def differs(unit: str, column_unit: str, target: str) -> bool:
    """Whether the header names a unit, and a number in `unit` under it would be another amount."""
    if not column_unit or is_only_mark(column_unit):
        return False
    own = _marked(unit_for(unit, target), column_unit, [])
    changes = [conversion(each, target, True) for each in (own, header_unit_for(column_unit, target))]
    return len({(change.scale, change.offset) for change in changes}) > 1


def quantity_of(text: str, column_unit: str, target: str, notes: list[Text]) -> Any:
    """A typed quantity as JSON. A unit in the cell overrides the column's, but not its gauge mark."""
    parts = split_quantity(text)
    amounts = {name: read_amount(part) for name, part in parts.items()}
    own = {name: a.unit for name, a in amounts.items() if a.unit and not (name == "delta" and is_percent(a.unit))}
    if not own:
        members: dict[str, Any] = {n: parts[n].strip() if a.unit else float(a.number) for n, a in amounts.items()}
        unit = header_unit_for(column_unit, target)
        if conversion(unit, target, True) != Conversion():
            return members | {"unit": unit}
        return members["value"] if len(members) == 1 else members

    units = {name: _marked(unit_for(unit, target), column_unit, notes) for name, unit in own.items()}
    bare = next((name for name, amount in amounts.items() if not amount.unit), None)
    if bare and differs(lent := next(iter(own.values())), column_unit, target):
        units[bare] = _unit_of_bare(bare, amounts, lent, column_unit, target, notes)
    if units == own:
        return text
    members = {name: _with_unit(parts[name], amounts[name], units.get(name, amounts[name].unit)) for name in parts}
    return (".." if "min" in members else " ± ").join(members.values())


def _unit_of_bare(
    bare: str, amounts: Mapping[str, Amount], lent: str, column_unit: str, target: str, notes: list[Text]
) -> str:
    """The unit of a number that has none, where its neighbour's unit, `lent`, is not the column's."""
    theirs, column = _marked(unit_for(lent, target), column_unit, []), header_unit_for(column_unit, target)
    near, header = (conversion(unit, target, True) for unit in (theirs, column))
    number = amounts[bare].number
    neighbour = next(amount.number for name, amount in amounts.items() if name != bare)
    words = {"number": float(number), "own": quoted(lent), "column": quoted(column_unit)}
    if bare == "value":
        # A difference is neither gauge nor absolute, so such a mark can only be meant for the value.
        if pressure_mark(lent) and near.scale == header.scale:
            return theirs
        if near.scale != header.scale and (pressure_mark(lent) or neighbour * near.scale >= abs(number) * header.scale):
            message = _("It is not clear whether {number} is in “{own}” or in the header’s “{column}”. Give it a unit.")
            raise QuantityError(message.fill(**words))
        message = _("{number} is read in the header’s “{column}”, and only its accuracy in “{own}”.")
        notes.append(message.fill(**words))
        return column
    if bare == "delta":
        is_doubtful = near.scale != header.scale
    else:
        gap = neighbour * near.scale + near.offset - (number * header.scale + header.offset)
        is_doubtful = gap >= 0 if bare == "min" else gap <= 0
    if is_doubtful:
        notes.append(_("{number} is read in “{own}”, like its neighbour, and not in the header’s “{column}”.", **words))
    return theirs


def _with_unit(part: str, amount: Amount, unit: str) -> str:
    return f"{part.strip().removesuffix(amount.unit).strip()} {unit}".strip()


def _marked(unit: str, column_unit: str, notes: list[Text]) -> str:
    """A cell's unit with the header's gauge mark, unless it has a mark of its own."""
    own, header = pressure_mark(unit), pressure_mark(column_unit)
    if own and header and own != header:
        message = _("The cell’s “{own}” contradicts the header’s “{column}”. The cell’s is taken.")
        notes.append(message.fill(own=quoted(unit), column=quoted(column_unit)))
    if header == "gauge" and not own and not is_percent(unit):
        return f"{unit.removesuffix('.')} (gauge)"
    return unit


def object_of(given: Mapping[str, Any], column_unit: str, target: str, notes: list[Text]) -> dict[str, Any]:
    """A quantity that a cell gives as a JSON object, in the column's unit unless it has its own."""

    def marked(name: str, member: Any) -> Any:
        if isinstance(member, dict):
            return {key: marked(key, inner) for key, inner in member.items()}
        if isinstance(member, list):
            return [marked(name, inner) for inner in member]
        if not isinstance(member, str) or name in _NOT_MEASURED:
            return member
        if name == "unit":
            return _marked(member, column_unit, notes) if member.strip() else unit
        with suppress(QuantityError):
            if (amount := read_amount(member)).unit:
                return _with_unit(" ".join(member.split()), amount, _marked(amount.unit, column_unit, notes))
        return member

    unit = header_unit_for(column_unit, target)
    return {"unit": unit} | {name: marked(name, member) for name, member in given.items()}
