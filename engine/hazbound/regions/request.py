"""A request for regions, read and checked."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError

from hazbound.case import Case
from hazbound.errors import CaseError, Fault
from hazbound.inputs.axes import AxisInputs
from hazbound.inputs.document import screen
from hazbound.inputs.estimate import Measure
from hazbound.inputs.fields import Count, Field
from hazbound.inputs.structure import Group, Inputs, Items, faults_of, instance_of
from hazbound.regions.space import Axis, Space
from hazbound.study import Study
from hazbound.text import _
from hazbound.varying import faults_under, input_named, range_and_accuracy

MOST_AXES = 10
FINEST, COARSEST = 1e-4, 0.5
MOST_BOXES = 10_000_000


class _AnyCase(Field):
    def read(self, given: Any) -> Any:
        return given

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "object"}


class _Resolution(Field):
    def read(self, given: Any) -> float:
        share = Measure().read_exact(given)
        if not FINEST <= share <= COARSEST:
            message = _("The resolution is the share of the space that may stay undecided: from {least} to {most}.")
            raise ValidationError(message.fill(least=FINEST, most=COARSEST))
        return share

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "number", "minimum": FINEST, "maximum": COARSEST}


class RequestInputs(Inputs):
    case = _AnyCase(_("Case whose inputs the axes move"), required=True)
    axes = Items(_("Axes"), Group(_("Axis"), AxisInputs), least=1, most=MOST_AXES, required=True)
    resolution = _Resolution(_("Share of the space that may stay undecided"))
    budget = Count(_("Most boxes to examine"), at_least=1, at_most=MOST_BOXES)
    samples = Count(_("Points of the estimate"), at_least=64, at_most=2**18, default=2**14)
    seed = Count(_("Seed of the estimate"), at_most=2**32 - 1, default=0)
    boxes = Count(_("How many of the largest proved boxes to list"), at_most=20_000, default=0)


class Request:
    """Raises `CaseError`, with paths that start at the request."""

    def __init__(self, document: Any) -> None:
        if not isinstance(document, dict) or ("ruleset" in document and "case" not in document):
            raise CaseError([Fault("", _("A request for regions is a JSON object with “case” and “axes”."))])
        faults, schema = screen(document), instance_of(RequestInputs)
        try:
            self.given = schema.read(document)
        except ValidationError as error:
            screened = {fault.path for fault in faults}
            faults += [fault for fault in faults_of(error.messages) if fault.path not in screened]
        try:
            if document.get("case") is not None:
                self.study = Study(Case(document["case"]))
                if not self.study.is_assessed:
                    faults.append(Fault("case", self.study.case.ruleset.outcomes[self.study.verdict.nominal].meaning))
        except CaseError as error:
            faults += faults_under("case", error)
        if faults:
            raise CaseError(faults)
        self.options = {name: self.given.get(name, field.default) for name, field in schema.declared.items()}
        self.axes: list[Axis] = []
        for index, given in enumerate(self.given["axes"]):
            try:
                self.axes.append(self._axis(given))
            except CaseError as error:
                faults += faults_under(f"axes.{index}", error)
        if faults:
            raise CaseError(faults)

    def space(self) -> tuple[Space, Study]:
        try:
            return Space.over(self.study, self.axes)
        except CaseError as error:
            raise self.refusal(error) from None

    def refusal(self, error: CaseError) -> CaseError:
        """For faults of the case over the axes' ranges."""
        axis_at = {axis.subject.name: f"axes.{index}" for index, axis in enumerate(self.axes)}
        return CaseError(
            Fault(axis_at.get(own.path, whole.path), own.cause)
            for own, whole in zip(error.faults, faults_under("case", error), strict=True)
        )

    def _axis(self, given: Mapping[str, Any]) -> Axis:
        subject = input_named(self.study, given["input"])
        if any(axis.subject.path == subject.path for axis in self.axes):
            raise CaseError([Fault("input", _("This input is already an axis."))])
        logarithmic = given.get("log", given.get("scale") == "log")
        ends, accuracy = range_and_accuracy(subject, given)
        if logarithmic and ends["min"] <= 0:
            raise CaseError([Fault("min", _("A logarithmic axis must start above zero."))])
        return Axis(subject, ends["min"], ends["max"], accuracy, logarithmic)
