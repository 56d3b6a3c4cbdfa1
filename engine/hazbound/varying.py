"""An input of a case as something to move: its value, its accuracy, and the case with it somewhere else."""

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
"""Of a range's own size. In a narrower one floats are too sparse to measure shares by."""


def as_decimal(value: float) -> Decimal:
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
        """In decimal arithmetic, as a case is read."""
        centre = as_decimal(value)
        part = abs(centre) * as_decimal(self.relative)
        return float(centre - part - as_decimal(self.below)), float(centre + part + as_decimal(self.above))


@dataclass(frozen=True)
class VariedInput:
    """A quantity at a path as the user typed it. `estimate` is None if the case has no value or default for it."""

    path: Path
    field: Quantity
    label: Text
    estimate: Estimate | None
    accuracy: Accuracy

    @property
    def name(self) -> str:
        return dotted(self.path)

    @property
    def unit(self) -> str:
        return self.field.measure.unit

    def amount(self, *numbers: float, between: str = " … ") -> Text:
        """Numbers with the unit, for people."""
        return amount_text(self.unit, *numbers, between=between)

    def in_words(self, accuracy: Accuracy) -> Text:
        if accuracy.relative:
            return Text("± {size} %", {"size": 100 * accuracy.relative})
        if accuracy.below != accuracy.above:
            return Text("−{below} / +{above}", {"below": accuracy.below, "above": self.amount(accuracy.above)})
        return Text("± {size}", {"size": self.amount(accuracy.above)}) if accuracy else _("exact")

    def value_of(self, amount: Amount, unit: str = "") -> float:
        """Raises `QuantityError`, also for a value past the physical limits."""
        number = float(amount.number)
        return self.field.measure.read_exact({"value": number, "unit": amount.unit or unit})

    def accuracy_of(self, given: Mapping[str, Any], unit: str = "") -> Accuracy:
        """From the `delta` or `delta_percent` of a `ChosenInput`, else its own. Raises `QuantityError`."""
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


def range_and_accuracy(subject: VariedInput, given: Mapping[str, Any]) -> tuple[dict[str, float], Accuracy]:
    """The `min` and `max` that a `ChosenInput` gives, and its accuracy. Raises `CaseError`, with its fields' names."""
    typed = {name: given[name] for name in ("min", "max") if name in given}
    unit = given.get("unit") or next((amount.unit for amount in reversed(typed.values()) if amount.unit), "")
    faults, ends = [], {}
    for name, amount in typed.items():
        try:
            ends[name] = subject.value_of(amount, unit)
        except QuantityError as error:
            faults.append(Fault(name, error.args[0]))
    if len(ends) == 2 and ends["max"] <= ends["min"]:
        message = _("The range is empty: max, {most}, must be above min, {least}.")
        faults.append(Fault("max", message.fill(most=subject.amount(ends["max"]), least=subject.amount(ends["min"]))))
    elif len(ends) == 2 and ends["max"] - ends["min"] < _NARROWEST * max(map(abs, ends.values())):
        faults.append(Fault("max", _("The range is too narrow to be divided.")))
    try:
        accuracy = subject.accuracy_of(given, unit)
    except QuantityError as error:
        faults.append(Fault("delta" if "delta" in given else "delta_percent", error.args[0]))
    if faults:
        raise CaseError(faults)
    return ends, accuracy


def input_named(study: Study, typed: str) -> VariedInput:
    """The quantity that a dotted path names. Raises `CaseError` about the field `input` if there is none."""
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
    read = (entry for entry in study.model.usage.read.values() if case.as_typed(entry.path) == path)
    entry = next((entry for entry in case.entries if entry.path == path), None) or next(read, None)
    estimate = entry.value if entry else None
    label = Text.join([*(entry.within if entry else ()), field.label], " · ")
    return VariedInput(
        path, field, label, estimate, _own_accuracy(estimate, _given_at(case.document, path), field.measure)
    )


def input_of_factor(study: Study, factor: Factor) -> VariedInput:
    field = study.model.usage.read[factor.path].field
    assert isinstance(field, Quantity)
    return _input_at(study, study.case.as_typed(factor.path), field)


def rows_by_path(study: Study) -> dict[Path, list[int]]:
    """The factors of each uncertain input. An item with slices has one for each combination."""
    rows: dict[Path, list[int]] = {}
    for row, factor in enumerate(study.factors):
        rows.setdefault(study.case.as_typed(factor.path), []).append(row)
    return rows


def with_values(study: Study, changes: Mapping[Path, Any]) -> Study:
    """The study with new JSON values at some paths as the user typed them."""
    case = study.case
    return Study(Case(replaced(case.typed, case.typed.given, changes), case.ruleset), study.model.readings, study.work)


def with_ranges(study: Study, ranges: Sequence[tuple[VariedInput, float, float]]) -> Study:
    """The study with some inputs over other ranges. A model holds only within the ranges that it was built for."""
    changes = {}
    for subject, least, most in ranges:
        changes[subject.path] = {"min": least, "max": most}
        if subject.estimate and least <= subject.estimate.nominal <= most:
            changes[subject.path]["value"] = subject.estimate.nominal
    return with_values(study, changes)


def within_physical_limits(
    measure: Measure, least: float, most: float, value: float, share: float = 0.1
) -> tuple[float, float]:
    """A range cut at closed physical limits. Short of an open one, it leaves `share` of the way from `value`."""
    floor, ceiling = measure.ends
    if measure.above is not None:
        floor += share * (value - floor)
    if measure.below is not None:
        ceiling -= share * (ceiling - value)
    return max(least, floor), min(most, ceiling)


def faults_under(path: str, error: CaseError) -> list[Fault]:
    """The faults of a part of a document, with their paths from its root."""
    return [Fault(f"{path}.{fault.path}" if fault.path else path, fault.cause) for fault in error.faults]


def _given_at(document: Any, path: Path) -> Any:
    for key in path:
        if isinstance(document, Mapping):
            document = document.get(key)
        else:
            document = document[key] if isinstance(document, list | tuple) and isinstance(key, int) else None
    return document


def _is_relative(delta: Amount, unit: str) -> bool:
    return is_percent(delta.unit) and not is_percent(unit)


def _own_accuracy(estimate: Estimate | None, given: Any, measure: Measure) -> Accuracy:
    """An accuracy that the case states in per cent stays relative as the value moves."""
    if estimate is None or estimate.slices:
        return Accuracy()
    nominal, least, most = map(as_decimal, (estimate.nominal, *estimate.stated_ends))
    absolute = Accuracy(float(nominal - least), float(most - nominal))
    members = split_quantity(given) if isinstance(given, str) else given if isinstance(given, Mapping) else {}
    if "delta" not in members and "delta_percent" not in members:
        return absolute
    delta = read_amount(members.get("delta", members.get("delta_percent")))
    relative = Accuracy(relative=float(delta.number / 100))
    lower, upper = relative.around(estimate.nominal)
    # A percentage of a value in kelvins or of a gauge pressure is no percentage in the field's own unit.
    agrees = abs(max(absolute.below, absolute.above) - (upper - lower) / 2) <= 1e-9 * (upper - lower)
    if ("delta_percent" in members or _is_relative(delta, measure.unit)) and agrees and delta.number < 100:
        return relative
    size = max(absolute.below, absolute.above)
    return Accuracy(size, size)
