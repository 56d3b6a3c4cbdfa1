"""A value with its accuracy, read from any of the forms that a case may use."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hazbound.errors import quoted, with_suggestion
from hazbound.inputs.distribution import DISTRIBUTION_SCHEMA, Distribution, read_distribution
from hazbound.inputs.typed import Amount, QuantityError, read_amount, split_quantity
from hazbound.inputs.units import Conversion, UnitError, amount_text, conversion, is_percent, pressure_mark
from hazbound.text import Text, _

MAX_SLICES = 100
MAX_SOURCE_LENGTH = 300
_NUMBERS = ("value", "delta", "delta_percent", "min", "max")
_MEMBERS = (*_NUMBERS, "unit", "source", "slices", "distribution", "fuzzy")


@dataclass(frozen=True)
class Estimate:
    """In the unit of its field."""

    nominal: float
    lower: float
    upper: float
    source: str | None = None
    notes: tuple[Text, ...] = ()
    slices: tuple[tuple[float, Estimate], ...] = ()
    """Shares of time, each with its own range."""
    distribution: Distribution | None = None
    fuzzy: tuple[float, float, float] | None = None
    """The low end, peak and high end of a triangular fuzzy number, as stated: the range may be clipped further."""
    unclipped: tuple[float, float] | None = None
    """The ends as stated, if they pass a physical limit."""

    @property
    def stated_ends(self) -> tuple[float, float]:
        return self.unclipped or (self.lower, self.upper)

    @staticmethod
    def exact(value: float, source: str | None = None) -> Estimate:
        return Estimate(float(value), float(value), float(value), source)

    def as_json(self) -> Any:
        """As a case would give it."""
        if self.lower == self.upper:
            return self.nominal
        if self.fuzzy:
            return {"fuzzy": list(self.fuzzy)}
        if shape := self.distribution:
            return {"min": shape.low, "max": shape.high, "value": self.nominal, "distribution": shape.as_json()}
        lower, upper = self.stated_ends
        return {"min": lower, "max": upper, "value": self.nominal}


@dataclass(frozen=True)
class Measure:
    """A field's unit and its physical limits. A range is clipped at a closed limit, and refused at an open one."""

    unit: str = ""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    absolute_pressure: bool = False
    usual_above: float = -math.inf
    usual_below: float = math.inf

    @property
    def ends(self) -> tuple[float, float]:
        least = next((end for end in (self.at_least, self.above) if end is not None), -math.inf)
        most = next((end for end in (self.at_most, self.below) if end is not None), math.inf)
        return float(least), float(most)

    def read(self, given: Any) -> Estimate:
        """Raises `QuantityError`."""
        if isinstance(given, str):
            given = members_of(given)
        elif not isinstance(given, Mapping):
            given = {"value": given}
        _check_members(given)
        try:
            if "slices" in given:
                estimate = self._sliced(given)
            elif "fuzzy" in given:
                estimate = self._fuzzy(given)
            elif "distribution" in given:
                estimate = self._distributed(given)
            else:
                estimate = self._limited(self._converted(given))
        except UnitError as error:
            raise QuantityError(error.args[0]) from None
        if not self.usual_above < estimate.nominal < self.usual_below and not estimate.slices:
            estimate = replace(estimate, notes=(*estimate.notes, self._doubt(estimate.nominal)))
        return replace(estimate, source=given["source"]) if "source" in given else estimate

    def _doubt(self, value: float) -> Text:
        if value == 0:
            return _("0 is counted as zero. Do not write it for a value that is unknown or does not apply.")
        if value <= self.usual_above:
            return _("{value} is unusually low. Check the number and its unit.", value=self._shown(value))
        return _("{value} is unusually high. Check the number and its unit.", value=self._shown(value))

    def _converted(self, given: Mapping[str, Any]) -> Estimate:
        amounts = {name: read_amount(given[name]) for name in _NUMBERS if name in given}
        notes = [note for amount in amounts.values() for note in amount.notes]
        percent = self._percent(amounts, given.get("unit", ""))
        shared = given.get("unit", "").strip()
        notes += self._unit_notes(amounts, shared)
        converted = {}
        for name, amount in amounts.items():
            change = self._conversion(amount.unit or shared)
            converted[name] = amount.number * change.scale + (0 if name == "delta" else change.offset)
            # No offset is added to a difference, so it gets no note that says so.
            notes += () if name == "delta" and change.offset else change.notes
            if name == "value" and percent is not None:
                converted["delta"] = abs(amount.number) * change.scale * percent / 100
        if (percent or 0) < 0 or converted.get("delta", 0) < 0:
            raise QuantityError(_("An accuracy cannot be negative."))
        value, lower, upper = map(float, self._ends(converted))
        return Estimate(value, lower, upper, notes=tuple(dict.fromkeys(notes)))

    def _conversion(self, unit: str) -> Conversion:
        return conversion(unit, self.unit, self.absolute_pressure)

    def _unit_notes(self, amounts: Mapping[str, Amount], shared: str) -> Iterator[Text]:
        """Where a member's unit may have been meant for another. A shared unit that cannot be read is refused."""
        usual = self._conversion(shared)
        changes = {name: self._conversion(amount.unit) for name, amount in amounts.items() if amount.unit}
        others = [
            name
            for name, change in changes.items()
            if change.scale != usual.scale or (change.offset != usual.offset and name != "delta")
        ]
        if shared and len(others) == len(amounts):
            yield _("Each number has a unit of its own, so “{unit}” is not used.", unit=quoted(shared))
        elif pressure_mark(shared) == "gauge":
            for name in others:
                if name != "delta" and not pressure_mark(own := amounts[name].unit):
                    message = _("“{own}” has no gauge mark, so it is read as absolute, unlike “{unit}”.")
                    yield message.fill(own=quoted(own), unit=quoted(shared))
        elif not shared and others:
            for name in amounts:
                if name not in changes and (name != "delta" or any(changes[o].scale != 1 for o in others)):
                    number, read = float(amounts[name].number), self._shown(amounts[name].number)
                    yield _("{number} has no unit of its own, so it is read as {read}.", number=number, read=read)

    def _percent(self, amounts: dict[str, Amount], unit: str) -> Fraction | None:
        """Take a relative accuracy out of `amounts`. Beside a value that is itself in %, a Δ in % is absolute."""
        if "delta_percent" in amounts:
            amount = amounts.pop("delta_percent")
            if amount.unit and not is_percent(amount.unit):
                raise QuantityError(_("A number is needed here."))
            return amount.number
        if "delta" in amounts and is_percent(amounts["delta"].unit):
            value = amounts["value"]
            if not is_percent(value.unit or unit or self.unit):
                return amounts.pop("delta").number
        return None

    def _ends(self, numbers: Mapping[str, Fraction]) -> tuple[Fraction, Fraction, Fraction]:
        if "min" not in numbers:
            value, delta = numbers["value"], numbers.get("delta", 0)
            return value, value - delta, value + delta
        lower, upper = numbers["min"], numbers["max"]
        if lower > upper:
            message = _("The range is reversed: {lower} is above {upper}.")
            raise QuantityError(message.fill(lower=self._shown(lower), upper=self._shown(upper)))
        value = numbers.get("value", (lower + upper) / 2)
        if not lower <= value <= upper:
            raise QuantityError(_("The value {value} lies outside its own range.", value=self._shown(value)))
        return value, lower, upper

    def _limited(self, estimate: Estimate) -> Estimate:
        least, most = self.ends
        if self.at_least is not None and estimate.nominal < least:
            raise self._impossible(_("Impossible: {value} is below {limit}."), estimate.nominal, least)
        if self.at_most is not None and estimate.nominal > most:
            raise self._impossible(_("Impossible: {value} is above {limit}."), estimate.nominal, most)
        if self.above is not None and estimate.lower <= least:
            raise self._impossible(_("It must stay above {limit}, but reaches {value}."), estimate.lower, least)
        if self.below is not None and estimate.upper >= most:
            raise self._impossible(_("It must stay below {limit}, but reaches {value}."), estimate.upper, most)
        if least <= estimate.lower and estimate.upper <= most:
            return estimate
        lower, upper = max(estimate.lower, least), min(estimate.upper, most)
        note = _("The range passes a physical limit, and is clipped to {lower} … {upper}.")
        notes = (*estimate.notes, note.fill(lower=lower, upper=self._shown(upper)))
        return replace(estimate, lower=lower, upper=upper, notes=notes, unclipped=estimate.stated_ends)

    def _fuzzy(self, given: Mapping[str, Any]) -> Estimate:
        corners = given["fuzzy"]
        if not (isinstance(corners, list | tuple) and len(corners) == 3):
            raise QuantityError(_("A fuzzy number is a list of three: its low end, its peak and its high end."))
        stated = self._converted({"unit": given.get("unit", ""), **dict(zip(_CORNERS, corners, strict=True))})
        estimate = self._limited(stated)
        if estimate.lower == estimate.upper:
            return estimate
        return replace(estimate, fuzzy=(stated.lower, stated.nominal, stated.upper))

    def _distributed(self, given: Mapping[str, Any]) -> Estimate:
        stated = self._converted(given)
        estimate = self._limited(stated)
        if estimate.lower == estimate.upper:
            return estimate
        own = (read_amount(given[name]).unit for name in ("value", "min", "max") if name in given)
        shared = given.get("unit", "").strip() or next(filter(None, own), "")
        notes = list(estimate.notes)

        def convert(typed: Any, is_difference: bool) -> float:
            amount = read_amount(typed)
            if is_difference and is_percent(amount.unit) and not is_percent(shared or self.unit):
                return abs(stated.nominal) * float(amount.number) / 100
            change = self._conversion(amount.unit or shared)
            notes.extend((*amount.notes, *change.notes))
            return float(amount.number * change.scale + (0 if is_difference else change.offset))

        value = stated.nominal if "value" in given else None
        shape = read_distribution(given["distribution"], stated.lower, stated.upper, value, convert)
        if shape.centre < estimate.lower or shape.centre > estimate.upper:
            raise QuantityError(_("The centre of the distribution lies past a physical limit."))
        return replace(estimate, distribution=shape, notes=tuple(dict.fromkeys(notes)))

    def _sliced(self, given: Mapping[str, Any]) -> Estimate:
        parts = given["slices"]
        if not (isinstance(parts, list) and 0 < len(parts) <= MAX_SLICES):
            raise QuantityError(_("Give from 1 to {limit} slices, as a list.", limit=MAX_SLICES))
        slices = []
        for part in parts:
            if not isinstance(part, Mapping) or "share" not in part or "slices" in part:
                raise QuantityError(_("Each slice needs a share, and a value or a range."))
            rest = {"unit": given.get("unit", "")} | {name: part[name] for name in part if name != "share"}
            slices.append((_SHARE.read_exact(part["share"]), self.read(rest)))
        whole = math.fsum(share for share, _part in slices)
        if abs(whole - 1) > 1e-6:
            raise QuantityError(_("The shares sum to {sum}, not to 1.", sum=whole))
        lower, upper = min(part.lower for _s, part in slices), max(part.upper for _s, part in slices)
        mean = min(max(math.fsum(share * part.nominal for share, part in slices), lower), upper)
        notes = tuple(dict.fromkeys(note for _s, part in slices for note in part.notes))
        return Estimate(mean, lower, upper, None, notes, tuple(slices))

    def read_exact(self, given: Any) -> float:
        estimate = self.read(given)
        if estimate.lower < estimate.upper:
            raise QuantityError(_("An exact number is needed here, not a range."))
        return estimate.nominal

    def _shown(self, value: float | Fraction) -> Text:
        return amount_text(self.unit, float(value))

    def _impossible(self, message: Text, value: float, limit: float) -> QuantityError:
        return QuantityError(message.fill(value=self._shown(value), limit=self._shown(limit)))


_SHARE = Measure(at_least=0, at_most=1)
_CORNERS = ("min", "value", "max")
_RANGES = [{"value", "delta"}, {"value", "delta_percent"}, {"min", "max"}, {"min", "max", "value"}]
_FORMS = [{"value"}, *_RANGES, {"slices"}, {"fuzzy"}]


def members_of(text: str) -> dict[str, str]:
    """The object that says the same as one line of text, where a bare number takes its neighbour's unit.

    >>> members_of("2 ± 0.5 t"), members_of("2 ± 5 %")
    ({'value': '2 t', 'delta': '0.5 t'}, {'value': '2', 'delta': '5 %'})
    """
    parts = split_quantity(text)
    units = {name: read_amount(part).unit for name, part in parts.items()}
    shared = next((unit for name, unit in units.items() if unit and not (name == "delta" and is_percent(unit))), "")
    return {name: part if units[name] else f"{part} {shared}".strip() for name, part in parts.items()}


def _check_members(given: Mapping[str, Any]) -> None:
    for name in given:
        if name not in _MEMBERS:
            raise QuantityError(with_suggestion(_("Unknown member “{name}”.", name=quoted(name)), name, _MEMBERS))
    for name in ("unit", "source"):
        if not isinstance(given.get(name, ""), str) or len(given.get(name, "")) > MAX_SOURCE_LENGTH:
            raise QuantityError(
                _("“{name}” must be text of at most {limit} characters.", name=name, limit=MAX_SOURCE_LENGTH)
            )
    form = set(given) - {"unit", "source", "distribution"}
    if "distribution" in given and form not in _RANGES:
        raise QuantityError(_("A distribution needs a range: min and max, or value with delta or delta_percent."))
    if form not in _FORMS:
        raise QuantityError(_("Give value; or value with delta or delta_percent; or min and max; or slices; or fuzzy."))


_AMOUNT = {"type": ["number", "string"]}
QUANTITY_SCHEMA = {
    "description": _('A number, text such as "2.5 ± 0.1 MPa" or "10..14 kg", or an object.'),
    "type": ["number", "string", "object"],
    "properties": {
        **dict.fromkeys(_NUMBERS, _AMOUNT),
        "unit": {"type": "string"},
        "source": {"type": "string", "maxLength": MAX_SOURCE_LENGTH},
        "slices": {
            "type": "array",
            "items": {"type": "object", "required": ["share"]},
            "maxItems": MAX_SLICES,
        },
        "distribution": DISTRIBUTION_SCHEMA,
        "fuzzy": {
            "description": _("Adds α-cuts: the low end, peak and high end of a triangular fuzzy number."),
            "type": "array",
            "items": _AMOUNT,
            "minItems": 3,
            "maxItems": 3,
        },
    },
    "additionalProperties": False,
}
