"""An estimate is a value with its accuracy. A measure reads one from any of the forms that a case may use."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from hazbound.errors import quoted
from hazbound.inputs.distribution import Distribution, read_distribution
from hazbound.inputs.forms import MAX_SLICES, NUMBER_MEMBERS, check_members, members_of
from hazbound.inputs.typed import Amount, QuantityError, read_amount
from hazbound.inputs.units import Conversion, UnitError, amount_text, conversion, is_percent, pressure_mark
from hazbound.text import Text, _

_SHARE_TOLERANCE = 1e-6
"""The shares of the slices may differ from a sum of 1 by this much."""


@dataclass(frozen=True)
class Estimate:
    """An estimate is a nominal value and the range in which the true value lies, in the unit of its field."""

    nominal: float
    lower: float
    upper: float
    source: str | None = None
    notes: tuple[Text, ...] = ()
    """These warnings say how the typed value was understood."""
    slices: tuple[tuple[float, Estimate], ...] = ()
    """Each slice is a share of the time, with its own range."""
    distribution: Distribution | None = None
    fuzzy: tuple[float, float, float] | None = None
    """These are the low end, peak and high end of a triangular fuzzy number, as stated and before any clipping."""
    unclipped: tuple[float, float] | None = None
    """These are the ends as stated, if they pass a physical limit."""

    @property
    def stated_ends(self) -> tuple[float, float]:
        return self.unclipped or (self.lower, self.upper)

    @staticmethod
    def exact(value: float, source: str | None = None) -> Estimate:
        return Estimate(float(value), float(value), float(value), source)

    def as_json(self) -> float | dict[str, object]:
        """Return the estimate as a case would give it."""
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
    """A measure is a field's unit and physical limits.

    A range is clipped at a closed limit (`at_least`, `at_most`), and refused at an open one (`above`, `below`).
    """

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
        """Return the two physical limits, whether they are open or closed. An absent limit is infinite."""
        least = self.above if self.at_least is None else self.at_least
        most = self.below if self.at_most is None else self.at_most
        return -math.inf if least is None else float(least), math.inf if most is None else float(most)

    def read(self, given: object) -> Estimate:
        """Return the estimate that a JSON value gives, or raise `QuantityError`."""
        members: Mapping[str, object]
        if isinstance(given, str):
            members = members_of(given)
        elif isinstance(given, Mapping):
            members = given
        else:
            members = {"value": given}
        check_members(members)
        try:
            estimate = self._read_form(members)
        except UnitError as error:
            raise QuantityError(error.args[0]) from None
        is_usual = self.usual_above < estimate.nominal < self.usual_below
        if not is_usual and not estimate.slices:
            estimate = replace(estimate, notes=(*estimate.notes, self._unusual_note(estimate.nominal)))
        source = members.get("source")
        return replace(estimate, source=source) if isinstance(source, str) else estimate

    def read_exact(self, given: object) -> float:
        """Return the number that a JSON value gives. A range is refused."""
        estimate = self.read(given)
        if estimate.lower < estimate.upper:
            raise QuantityError(_("An exact number is needed here, not a range."))
        return estimate.nominal

    def _read_form(self, members: Mapping[str, object]) -> Estimate:
        unit = str(members.get("unit", ""))
        if "slices" in members:
            return self._read_slices(members["slices"], unit)
        if "fuzzy" in members:
            return self._read_fuzzy(members["fuzzy"], unit)
        if "distribution" in members:
            return self._read_distributed(members, unit)
        return self._within_limits(self._read_range(members, unit))

    def _read_range(self, members: Mapping[str, object], unit: str) -> Estimate:
        """Return the range as stated, in the field's unit. `unit` is for the numbers that have none of their own."""
        amounts = {name: read_amount(members[name]) for name in NUMBER_MEMBERS if name in members}
        notes = [note for amount in amounts.values() for note in amount.notes]
        percent = self._pop_relative_accuracy(amounts, unit)
        shared_unit = unit.strip()
        notes += self._unit_notes(amounts, shared_unit)
        numbers = {}
        for name, amount in amounts.items():
            change = self._conversion(amount.unit or shared_unit)
            is_difference = name == "delta"
            numbers[name] = change.of_difference(amount.number) if is_difference else change.of_value(amount.number)
            # No offset is added to a difference, so it gets no note that says so.
            if not (is_difference and change.offset):
                notes += change.notes
            if name == "value" and percent is not None:
                numbers["delta"] = change.of_difference(abs(amount.number)) * percent / 100
        if (percent or 0) < 0 or numbers.get("delta", 0) < 0:
            raise QuantityError(_("An accuracy cannot be negative."))
        value, lower, upper = map(float, self._value_and_ends(numbers))
        return Estimate(value, lower, upper, notes=tuple(dict.fromkeys(notes)))

    def _conversion(self, unit: str) -> Conversion:
        return conversion(unit, self.unit, self.absolute_pressure)

    def _unit_notes(self, amounts: Mapping[str, Amount], shared_unit: str) -> Iterator[Text]:
        """Warn where one member's unit may have been meant for another. An unreadable shared unit is refused."""
        shared = self._conversion(shared_unit)
        own = {name: self._conversion(amount.unit) for name, amount in amounts.items() if amount.unit}
        differing = [
            name
            for name, change in own.items()
            if change.scale != shared.scale or (change.offset != shared.offset and name != "delta")
        ]
        if shared_unit and len(differing) == len(amounts):
            yield _("Each number has a unit of its own, so “{unit}” is not used.", unit=quoted(shared_unit))
        elif pressure_mark(shared_unit) == "gauge":
            for name in differing:
                own_unit = amounts[name].unit
                if name != "delta" and not pressure_mark(own_unit):
                    message = _("“{own}” has no gauge mark, so it is read as absolute, unlike “{unit}”.")
                    yield message.fill(own=quoted(own_unit), unit=quoted(shared_unit))
        elif not shared_unit and differing:
            scales_differ = any(own[name].scale != 1 for name in differing)
            for name, amount in amounts.items():
                if name not in own and (name != "delta" or scales_differ):
                    message = _("{number} has no unit of its own, so it is read as {read}.")
                    yield message.fill(number=float(amount.number), read=self._shown(amount.number))

    def _pop_relative_accuracy(self, amounts: dict[str, Amount], unit: str) -> Fraction | None:
        """Take a relative accuracy out of `amounts`, in per cent. Beside a value in %, a Δ in % is absolute."""
        if "delta_percent" in amounts:
            amount = amounts.pop("delta_percent")
            if amount.unit and not is_percent(amount.unit):
                raise QuantityError(_("A number is needed here."))
            return amount.number
        if "delta" in amounts and is_percent(amounts["delta"].unit):
            unit_of_value = amounts["value"].unit or unit or self.unit
            if not is_percent(unit_of_value):
                return amounts.pop("delta").number
        return None

    def _value_and_ends(self, numbers: Mapping[str, Fraction]) -> tuple[Fraction, Fraction, Fraction]:
        if "min" not in numbers:
            value = numbers["value"]
            if "delta" not in numbers:
                return value, value, value
            return value, value - numbers["delta"], value + numbers["delta"]
        lower, upper = numbers["min"], numbers["max"]
        if lower > upper:
            message = _("The range is reversed: {lower} is above {upper}.")
            raise QuantityError(message.fill(lower=self._shown(lower), upper=self._shown(upper)))
        value = numbers.get("value", (lower + upper) / 2)
        if not lower <= value <= upper:
            raise QuantityError(_("The value {value} lies outside its own range.", value=self._shown(value)))
        return value, lower, upper

    def _within_limits(self, estimate: Estimate) -> Estimate:
        """Return the estimate clipped to the physical limits, or refuse it."""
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

    def _read_fuzzy(self, corners: object, unit: str) -> Estimate:
        if not (isinstance(corners, list | tuple) and len(corners) == 3):
            raise QuantityError(_("A fuzzy number is a list of three: its low end, its peak and its high end."))
        low, peak, high = corners
        stated = self._read_range({"min": low, "value": peak, "max": high}, unit)
        estimate = self._within_limits(stated)
        if estimate.lower == estimate.upper:
            return estimate
        return replace(estimate, fuzzy=(stated.lower, stated.nominal, stated.upper))

    def _read_distributed(self, members: Mapping[str, object], unit: str) -> Estimate:
        stated = self._read_range(members, unit)
        estimate = self._within_limits(stated)
        if estimate.lower == estimate.upper:
            return estimate
        own_units = (read_amount(members[name]).unit for name in ("value", "min", "max") if name in members)
        shared_unit = unit.strip() or next(filter(None, own_units), "")
        notes = list(estimate.notes)

        def convert(given: object, *, is_difference: bool) -> float:
            amount = read_amount(given)
            if is_difference and is_percent(amount.unit) and not is_percent(shared_unit or self.unit):
                return abs(stated.nominal) * float(amount.number) / 100
            change = self._conversion(amount.unit or shared_unit)
            notes.extend((*amount.notes, *change.notes))
            return float(change.of_difference(amount.number) if is_difference else change.of_value(amount.number))

        value = stated.nominal if "value" in members else None
        shape = read_distribution(members["distribution"], stated.lower, stated.upper, value, convert)
        if shape.centre < estimate.lower or shape.centre > estimate.upper:
            raise QuantityError(_("The centre of the distribution lies past a physical limit."))
        return replace(estimate, distribution=shape, notes=tuple(dict.fromkeys(notes)))

    def _read_slices(self, given: object, unit: str) -> Estimate:
        """Return an estimate whose range covers all the slices, and whose nominal value is their mean over time."""
        if not (isinstance(given, list) and 0 < len(given) <= MAX_SLICES):
            raise QuantityError(_("Give from 1 to {limit} slices, as a list.", limit=MAX_SLICES))
        slices = tuple(self._read_slice(each, unit) for each in given)
        whole = math.fsum(share for share, _part in slices)
        if abs(whole - 1) > _SHARE_TOLERANCE:
            raise QuantityError(_("The shares sum to {sum}, not to 1.", sum=whole))
        parts = [part for _share, part in slices]
        lower = min(part.lower for part in parts)
        upper = max(part.upper for part in parts)
        mean = math.fsum(share * part.nominal for share, part in slices)
        notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
        return Estimate(min(max(mean, lower), upper), lower, upper, notes=notes, slices=slices)

    def _read_slice(self, given: object, unit: str) -> tuple[float, Estimate]:
        if not isinstance(given, Mapping) or "share" not in given or "slices" in given:
            raise QuantityError(_("Each slice needs a share, and a value or a range."))
        members = {"unit": unit, **given}
        share = _SHARE.read_exact(members.pop("share"))
        return share, self.read(members)

    def _unusual_note(self, value: float) -> Text:
        if value == 0:
            return _("0 is counted as zero. Do not write it for a value that is unknown or does not apply.")
        if value <= self.usual_above:
            return _("{value} is unusually low. Check the number and its unit.", value=self._shown(value))
        return _("{value} is unusually high. Check the number and its unit.", value=self._shown(value))

    def _shown(self, value: float | Fraction) -> Text:
        return amount_text(self.unit, float(value))

    def _impossible(self, message: Text, value: float, limit: float) -> QuantityError:
        return QuantityError(message.fill(value=self._shown(value), limit=self._shown(limit)))


_SHARE = Measure(at_least=0, at_most=1)
