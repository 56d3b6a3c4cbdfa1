"""A quantity is shown as three cells: value, ± and unit. Its range, source, likelihood and slices are folded away."""

from collections.abc import Mapping

from hazbound.inputs.units import is_percent
from hazbound.text import _
from hazbound_service.web.form.control import CellsControl
from hazbound_service.web.form.draft import ABSENT, TWO_UNITS
from hazbound_service.web.form.leaves import is_amount, shown_amount, typed_amount
from hazbound_service.web.form.schema import FieldSchema
from hazbound_service.web.form.typed_lines import one_line, parts_of, slice_line, typed_slice
from hazbound_service.web.form.unit_cell import has_unit_on_delta_only, unit_members, unit_of, with_unit_apart

_AMOUNTS = ("value", "delta", "delta_percent", "min", "max")
_WORDS = ("unit", "source", "distribution")
_FOLDED = ("min", "max", "delta_percent", "source", "distribution", "fuzzy", "slices")
_PARAMETER = "distribution-"
_PARAMETER_LABELS = {
    "std": _("Standard deviation"),
    "mode": _("Mode"),
    "mean": _("Mean"),
    "sd": _("Standard deviation"),
    "median": _("Median"),
    "sigma": "σ",
}


class QuantityControl(CellsControl):
    """This control shows a number with its accuracy and its unit."""

    widget = "quantity"

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        if not isinstance(value, dict):
            return is_amount(value)
        return bool(value) and all(_fits(name, member) for name, member in value.items())

    @property
    def unit(self) -> str:
        return str(self.schema.get("x-unit", ""))

    @property
    def uses_folded_cells(self) -> bool:
        """Tell whether any of the folded cells is in use."""
        return any(self.cells[name] for name in _FOLDED)

    @property
    def limits(self) -> list[tuple[str, float]]:
        """Return the physical limits of the value, each with its sign of comparison."""
        signs = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
        return [
            (sign, self.schema.get(keyword)) for keyword, sign in signs.items() if self.schema.get(keyword) is not None
        ]

    @property
    def distributions(self) -> dict[str, str]:
        described = self.schema.get("properties", {}).get("distribution", {})
        labels = dict(described.get("x-labels", {}))
        chosen = self.cells["distribution"]
        return labels | ({chosen: chosen} if chosen and chosen not in labels else {})

    @property
    def parameters(self) -> dict[str, str]:
        """Return the label of each cell that holds a parameter of the distribution."""
        names = (cell.removeprefix(_PARAMETER) for cell in self.cells if cell.startswith(_PARAMETER))
        return {_PARAMETER + name: _PARAMETER_LABELS.get(name, name) for name in names}

    def show(self) -> dict[str, str]:
        members = with_unit_apart(self.value, self.unit) if self.filled else {}
        cells = dict.fromkeys(("value", "delta", "unit", *_FOLDED), "")
        cells |= {name: shown_amount(members[name]) for name in (*_AMOUNTS, *_WORDS) if name in members}
        if isinstance(shape := members.get("distribution"), dict):
            cells["distribution"] = shape["kind"]
            cells |= {_PARAMETER + name: shown_amount(number) for name, number in shape.items() if name != "kind"}
        cells["fuzzy"] = "; ".join(map(shown_amount, members.get("fuzzy", ())))
        cells["slices"] = "\n".join(map(slice_line, members.get("slices", ())))
        ends = {end: members[end] for end in ("min", "max") if end in members}
        # On one line, a bare end would be read in the unit of the other.
        ends_share_unit = len(set(map(unit_of, ends.values()))) == 1
        if not cells["value"] and ends_share_unit and (text := one_line(ends)):
            cells |= {"value": text, "min": "", "max": ""}
        # Beside a value that is itself in %, a Δ in % would be read as absolute.
        relative = isinstance(members.get("delta_percent"), int | float) and cells["value"] and not cells["delta"]
        if relative and not any(map(is_percent, (self.unit, cells["unit"], unit_of(cells["value"])))):
            cells |= {"delta": f"{cells['delta_percent']} %", "delta_percent": ""}
        return cells

    def parse(self, cells: Mapping[str, str]) -> object:
        typed = {name: text.strip() for name, text in cells.items() if text.strip()}
        if set(typed) == {"unit"}:
            return ABSENT
        is_bare = has_unit_on_delta_only(typed.get("value", ""))
        if set(typed) == {"value"} and not is_bare:
            return typed_amount(typed["value"])

        value_parts = parts_of(typed["value"]) if "value" in typed else {}
        stated_twice = (value_parts.keys() - {"value"}) & typed.keys()
        if stated_twice:
            value_parts = {"value": typed["value"]}
        other_cells = {name: text for name, text in typed.items() if name != "value"}
        other_amounts = {name: text for name, text in other_cells.items() if _takes_the_unit(name)}
        members: dict[str, object] = {
            name: typed_amount(text) if name in _AMOUNTS else text
            for name, text in (value_parts | other_cells).items()
            if not name.startswith(_PARAMETER)
        }
        members |= unit_members(value_parts, other_amounts, typed.get("unit", ""), self.unit, value_is_bare=is_bare)
        return members | _structured_members(typed)


def _takes_the_unit(cell: str) -> bool:
    return cell in ("delta", "min", "max") or cell.startswith(_PARAMETER)


def _structured_members(typed: Mapping[str, str]) -> dict[str, object]:
    """Return the members that are lists or objects in the case, but lines of text in the form."""
    members: dict[str, object] = {}
    parameters = {
        name.removeprefix(_PARAMETER): typed_amount(text) for name, text in typed.items() if name.startswith(_PARAMETER)
    }
    # Choosing no distribution also drops its parameters.
    if parameters and "distribution" in typed:
        members["distribution"] = {"kind": typed["distribution"], **parameters}
    if "fuzzy" in typed:
        members["fuzzy"] = [typed_amount(part) for part in typed["fuzzy"].split(";") if part.strip()]
    if "slices" in typed:
        members["slices"] = [typed_slice(line) for line in typed["slices"].splitlines() if line.strip()]
    return members


def _fits(name: str, member: object) -> bool:
    """Tell whether the cells can show all of this member of a quantity."""
    if name == "slices":
        return isinstance(member, list) and bool(member) and all(map(slice_line, member))
    if name == "fuzzy":
        return isinstance(member, list) and bool(member) and all(is_amount(x) and ";" not in str(x) for x in member)
    if name == "distribution" and isinstance(member, dict):
        named = isinstance(member.get("kind"), str) and all(map(str.isidentifier, member))
        return named and all(map(is_amount, member.values()))
    if name in _WORDS:
        return isinstance(member, str) and is_amount(member)
    return name == TWO_UNITS or (name in _AMOUNTS and is_amount(member))
