"""This module reads a request for regions, and checks it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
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
FINEST = 1e-4
COARSEST = 0.5
"""The resolution of a request lies between these two shares."""
MOST_BOXES = 10_000_000


class _UncheckedCase(Field):
    """This field takes the case as it is. `Request` checks it against its own rule set."""

    def read(self, given: object) -> object:
        return given

    def describe(self, definitions: dict[str, Any]) -> dict[str, object]:
        return {"type": "object"}


class _Resolution(Field):
    def read(self, given: object) -> float:
        share = Measure().read_exact(given)
        if not FINEST <= share <= COARSEST:
            message = _("The resolution is the share of the space that may stay undecided: from {least} to {most}.")
            raise ValidationError(message.fill(least=FINEST, most=COARSEST))
        return share

    def describe(self, definitions: dict[str, Any]) -> dict[str, object]:
        return {"type": "number", "minimum": FINEST, "maximum": COARSEST}


class RequestInputs(Inputs):
    """These are the fields of a request for regions."""

    case = _UncheckedCase(_("Case whose inputs the axes move"), required=True)
    axes = Items(_("Axes"), Group(_("Axis"), AxisInputs), least=1, most=MOST_AXES, required=True)
    resolution = _Resolution(_("Share of the space that may stay undecided"))
    budget = Count(_("Most boxes to examine"), at_least=1, at_most=MOST_BOXES)
    samples = Count(_("Points of the estimate"), at_least=64, at_most=2**18, default=2**14)
    seed = Count(_("Seed of the estimate"), at_most=2**32 - 1, default=0)
    boxes = Count(_("How many of the largest proved boxes to list"), at_most=20_000, default=0)


@dataclass(frozen=True)
class RequestOptions:
    """These are the settings of a request, with their defaults filled in. `RequestInputs` says what each means."""

    resolution: float | None
    budget: int | None
    samples: int
    seed: int
    boxes: int


class Request:
    """A request holds the study of its case, its axes and its options.

    Reading one raises `CaseError`, with paths that start at the root of the request.
    """

    def __init__(self, document: object) -> None:
        if not isinstance(document, dict) or ("ruleset" in document and "case" not in document):
            raise CaseError([Fault("", _("A request for regions is a JSON object with “case” and “axes”."))])
        faults, schema = screen(document), instance_of(RequestInputs)
        try:
            given = schema.read(document)
        except ValidationError as error:
            screened = {fault.path for fault in faults}
            faults += [fault for fault in faults_of(error.messages) if fault.path not in screened]
        try:
            if document.get("case") is not None:
                self.study = Study(Case(document["case"]))
                faults += _faults_if_not_assessed(self.study)
        except CaseError as error:
            faults += faults_under("case", error)
        if faults:
            raise CaseError(faults)
        names = [option.name for option in fields(RequestOptions)]
        self.options = RequestOptions(**{name: given.get(name, schema.declared[name].default) for name in names})
        self.axes: list[Axis] = []
        for index, axis in enumerate(given["axes"]):
            try:
                self.axes.append(self._read_axis(axis))
            except CaseError as error:
                faults += faults_under(f"axes.{index}", error)
        if faults:
            raise CaseError(faults)

    def space(self) -> tuple[Space, Study]:
        """Return the space of the axes, and the study that was built for their whole ranges."""
        try:
            return Space.over(self.study, self.axes)
        except CaseError as error:
            raise self.refusal(error) from None

    def refusal(self, error: CaseError) -> CaseError:
        """Turn faults of the case into faults of the request. A fault of an input that is an axis goes to that axis."""
        axis_paths = {axis.varied.name: f"axes.{index}" for index, axis in enumerate(self.axes)}
        return CaseError(
            Fault(axis_paths.get(in_case.path, in_request.path), in_case.cause)
            for in_case, in_request in zip(error.faults, faults_under("case", error), strict=True)
        )

    def _read_axis(self, given: Mapping[str, Any]) -> Axis:
        varied = input_named(self.study, given["input"])
        if any(axis.varied.path == varied.path for axis in self.axes):
            raise CaseError([Fault("input", _("This input is already an axis."))])
        logarithmic = given.get("log", given.get("scale") == "log")
        ends, accuracy = range_and_accuracy(varied, given)
        if logarithmic and ends["min"] <= 0:
            raise CaseError([Fault("min", _("A logarithmic axis must start above zero."))])
        return Axis(varied, ends["min"], ends["max"], accuracy, logarithmic)


def _faults_if_not_assessed(study: Study) -> list[Fault]:
    if study.is_assessed:
        return []
    return [Fault("case", study.case.ruleset.outcomes[study.verdict.nominal].meaning)]
