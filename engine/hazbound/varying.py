"""Regions and advice vary the inputs of a case. This module finds such an input, and rebuilds the study around it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from hazbound.case import Case
from hazbound.errors import CaseError, Fault, dotted, quoted, with_suggestion
from hazbound.graph.nodes import Factor, Path
from hazbound.inputs.common import Requests
from hazbound.inputs.estimate import Estimate, Measure
from hazbound.inputs.fields import Number, Quantity
from hazbound.inputs.structure import instance_of
from hazbound.inputs.tree import locate, replaced
from hazbound.inputs.typed import Amount, QuantityError, read_amount, split_quantity
from hazbound.inputs.units import UnitError, amount_text, conversion, is_percent
from hazbound.study import Study
from hazbound.text import Text, _

_NARROWEST = 1e-9
"""A range must be this wide, relative to its ends. A narrower one has too few floats to measure shares in it."""


def as_decimal(value: float) -> Decimal:
    """Return the shortest decimal that gives this float, which is the number as a person would type it."""
    return Decimal(repr(float(value)))


@dataclass(frozen=True)
class Accuracy:
    """A value f stands for anything from f − below − relative·|f| to f + above + relative·|f|."""

    below: float = 0.0
    above: float = 0.0
    relative: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.below or self.above or self.relative)

    def around(self, value: float) -> tuple[float, float]:
        """Return the ends of the range that a value stands for. They are computed in decimals, as a case is read."""
        centre = as_decimal(value)
        part = abs(centre) * as_decimal(self.relative)
        return float(centre - part - as_decimal(self.below)), float(centre + part + as_decimal(self.above))


@dataclass(frozen=True)
class VariedInput:
    """This is a quantity of a case that can be given other values."""

    path: Path
    """This is its path as the user typed it."""
    field: Quantity
    label: Text
    estimate: Estimate | None
    """This is None if the case has no value and no default for it."""
    accuracy: Accuracy
    """This is the accuracy that the case gives it."""

    @property
    def name(self) -> str:
        return dotted(self.path)

    @property
    def unit(self) -> str:
        return self.field.measure.unit

    def amount(self, *numbers: float, between: str = " … ") -> Text:
        """Write numbers with the input's unit, for people."""
        return amount_text(self.unit, *numbers, between=between)

    def in_words(self, accuracy: Accuracy) -> Text:
        """Write an accuracy of this input, for people."""
        if accuracy.relative:
            return Text("± {size} %", {"size": 100 * accuracy.relative})
        if accuracy.below != accuracy.above:
            return Text("−{below} / +{above}", {"below": accuracy.below, "above": self.amount(accuracy.above)})
        return Text("± {size}", {"size": self.amount(accuracy.above)}) if accuracy else _("exact")

    def value_of(self, amount: Amount, unit: str = "") -> float:
        """Convert an amount to the input's unit. Raise `QuantityError` if it is unfit, or past a physical limit."""
        number = float(amount.number)
        return self.field.measure.read_exact({"value": number, "unit": amount.unit or unit})

    def accuracy_of(self, given: Mapping[str, Any], unit: str = "") -> Accuracy:
        """Read the `delta` or `delta_percent` of a `ChosenInput`, or raise `QuantityError`.

        If it has neither, return the input's own accuracy.
        """
        delta: Amount | None = given.get("delta", given.get("delta_percent"))
        if delta is None:
            return self.accuracy
        if delta.number < 0:
            raise QuantityError(_("An accuracy cannot be negative."))
        if "delta_percent" in given and delta.unit and not is_percent(delta.unit):
            raise QuantityError(_("A number is needed here."))
        if "delta_percent" in given or _is_relative(delta, unit or self.unit):
            if delta.number >= 100:
                raise QuantityError(_("A relative accuracy must be under 100 %."))
            return Accuracy(relative=float(delta.number / 100))
        try:
            change = conversion(delta.unit or unit, self.unit, self.field.measure.absolute_pressure)
        except UnitError as error:
            raise QuantityError(error.args[0]) from None
        size = float(delta.number * change.scale)
        return Accuracy(size, size)


def range_and_accuracy(varied: VariedInput, given: Mapping[str, Any]) -> tuple[dict[str, float], Accuracy]:
    """Read the `min`, `max` and accuracy that a `ChosenInput` gives. Raise `CaseError` about its faulty fields."""
    typed = {name: given[name] for name in ("min", "max") if name in given}
    # A bare number takes the stated unit, or else that of the other end.
    unit = given.get("unit") or next((amount.unit for amount in reversed(typed.values()) if amount.unit), "")
    faults, ends = [], {}
    for name, amount in typed.items():
        try:
            ends[name] = varied.value_of(amount, unit)
        except QuantityError as error:
            faults.append(Fault(name, error.args[0]))
    if len(ends) == 2:
        faults += _faults_of_range(varied, ends["min"], ends["max"])
    try:
        accuracy = varied.accuracy_of(given, unit)
    except QuantityError as error:
        faults.append(Fault("delta" if "delta" in given else "delta_percent", error.args[0]))
    if faults:
        raise CaseError(faults)
    return ends, accuracy


def _faults_of_range(varied: VariedInput, least: float, most: float) -> list[Fault]:
    if most <= least:
        message = _("The range is empty: max, {most}, must be above min, {least}.")
        return [Fault("max", message.fill(most=varied.amount(most), least=varied.amount(least)))]
    if most - least < _NARROWEST * max(abs(least), abs(most)):
        return [Fault("max", _("The range is too narrow to be divided."))]
    return []


def input_named(study: Study, typed: str) -> VariedInput:
    """Return the quantity that a dotted path names. Raise `CaseError` about the field `input` if there is none."""
    case = study.case
    path, field = locate(case.typed, typed.strip()) or ((), None)
    if field is None or path[0] in instance_of(Requests).fields:
        known = [dotted(case.as_typed(path)) for path in study.model.usage.leaves]
        message = _("The case has no input “{name}”.", name=quoted(typed))
        raise CaseError([Fault("input", with_suggestion(message, typed, known, cutoff=0.5))])
    if not isinstance(field, Quantity) or isinstance(field, Number):
        raise CaseError([Fault("input", _("“{name}” is not a quantity that can take a range.", name=quoted(typed)))])
    return _input_at(study, path, field)


def _input_at(study: Study, path: Path, field: Quantity) -> VariedInput:
    case = study.case
    entry = next((entry for entry in case.entries if entry.path == path), None)
    if entry is None:
        # The case does not give it, but the rules may have read a default or a table's value in its place.
        entry = next((read for read in study.model.usage.read.values() if case.as_typed(read.path) == path), None)
    estimate = entry.value if entry else None
    label = Text.join([*(entry.within if entry else ()), field.label], " · ")
    accuracy = _own_accuracy(estimate, _given_at(case.document, path), field.measure)
    return VariedInput(path, field, label, estimate, accuracy)


def input_of_factor(study: Study, factor: Factor) -> VariedInput:
    """Return the input that a factor of the model comes from."""
    field = study.model.usage.read[factor.path].field
    assert isinstance(field, Quantity)
    return _input_at(study, study.case.as_typed(factor.path), field)


def rows_by_path(study: Study) -> dict[Path, list[int]]:
    """Return the rows of each uncertain input's factors. An item with slices has one row for each combination."""
    rows: dict[Path, list[int]] = {}
    for row, factor in enumerate(study.factors):
        rows.setdefault(study.case.as_typed(factor.path), []).append(row)
    return rows


def with_values(study: Study, changes: Mapping[Path, object], *, warns: bool = False) -> Study:
    """Return a study of the case with new JSON values at some paths. The paths are as the user typed them."""
    case = study.case
    document = replaced(case.typed, case.typed.given, changes)
    return Study(Case(document, case.ruleset), study.model.readings, study.work, warns=warns)


def with_ranges(study: Study, ranges: Sequence[tuple[VariedInput, float, float]], *, warns: bool = False) -> Study:
    """Return a study in which some inputs have other ranges. A model is valid only in the ranges it was built for."""
    changes = {}
    for varied, least, most in ranges:
        changes[varied.path] = {"min": least, "max": most}
        if varied.estimate and least <= varied.estimate.nominal <= most:
            changes[varied.path]["value"] = varied.estimate.nominal
    return with_values(study, changes, warns=warns)


def within_physical_limits(
    measure: Measure, least: float, most: float, value: float, share: float = 0.1
) -> tuple[float, float]:
    """Cut a range at the physical limits of its measure.

    A limit that is itself forbidden is not reached: the range stops short by `share` of its distance from `value`.
    """
    floor, ceiling = measure.ends
    if measure.above is not None:
        floor += share * (value - floor)
    if measure.below is not None:
        ceiling -= share * (ceiling - value)
    return max(least, floor), min(most, ceiling)


def faults_under(path: str, error: CaseError) -> list[Fault]:
    """Return the faults of the part of a document that lies at `path`, with paths from the document's root."""
    return [Fault(f"{path}.{fault.path}" if fault.path else path, fault.cause) for fault in error.faults]


def _given_at(document: object, path: Path) -> object:
    """Return the raw JSON value at a path, or None if there is none."""
    for key in path:
        if isinstance(document, Mapping):
            document = document.get(key)
        elif isinstance(document, list | tuple) and isinstance(key, int):
            document = document[key]
        else:
            return None
    return document


def _members_of(quantity: object) -> Mapping[str, object]:
    """Return the members of a quantity that was given as text or as an object. A bare number has none."""
    if isinstance(quantity, str):
        return split_quantity(quantity)
    return quantity if isinstance(quantity, Mapping) else {}


def _is_relative(delta: Amount, unit: str) -> bool:
    return is_percent(delta.unit) and not is_percent(unit)


def _own_accuracy(estimate: Estimate | None, given: object, measure: Measure) -> Accuracy:
    """Return the accuracy that the case gives an input. One that is stated in per cent stays relative."""
    if estimate is None or estimate.slices:
        return Accuracy()
    nominal, least, most = map(as_decimal, (estimate.nominal, *estimate.stated_ends))
    below, above = float(nominal - least), float(most - nominal)
    members = _members_of(given)
    if "delta" not in members and "delta_percent" not in members:
        return Accuracy(below, above)
    size = max(below, above)
    delta = read_amount(members.get("delta", members.get("delta_percent")))
    is_in_per_cent = "delta_percent" in members or _is_relative(delta, measure.unit)
    relative = Accuracy(relative=float(delta.number / 100))
    lower, upper = relative.around(estimate.nominal)
    # A percentage of a value in kelvins, or of a gauge pressure, is another percentage in the field's own unit.
    is_same_in_own_unit = abs(size - (upper - lower) / 2) <= 1e-9 * (upper - lower)
    if is_in_per_cent and is_same_in_own_unit and delta.number < 100:
        return relative
    return Accuracy(size, size)
