"""These fields choose an input of a case, and a range to vary it over. They are read before its unit is known."""

from collections.abc import Iterable, Mapping

from hazbound.inputs.fields import Choice, Field, Flag, JsonSchema, Words
from hazbound.inputs.structure import Inputs
from hazbound.inputs.typed import Amount, read_amount
from hazbound.text import _


class AmountField(Field):
    """This field holds one number, with or without a unit."""

    def read(self, given: object) -> Amount:
        return read_amount(given)

    def describe(self, definitions: JsonSchema) -> JsonSchema:
        return {"type": ["number", "string"], "x-kind": "text"}


class ChosenInput(Inputs):
    """These fields name one input, and may give a range and an accuracy for it."""

    input = Words(_("Input"), required=True, help=_("A dotted path, such as sources.0.volume."))
    min = AmountField(_("Start of the range"))
    max = AmountField(_("End of the range"))
    delta = AmountField(_("Accuracy"), help=_("By default, the accuracy that the case gives this input."))
    delta_percent = AmountField(_("Accuracy, in per cent of the value"))
    unit = Words(_("Unit"), longest=60)

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterable[tuple[str, str]]:
        if "delta" in given and "delta_percent" in given:
            yield "delta_percent", _("Give delta or delta_percent, not both.")


class AxisInputs(ChosenInput):
    """An axis of a region map needs both ends of its range, and has a scale."""

    min = AmountField(_("Start of the range"), required=True)
    max = AmountField(_("End of the range"), required=True)
    scale = Choice(_("Scale of the axis"), {"linear": _("linear"), "log": _("logarithmic")}, default="linear")
    log = Flag(_("Logarithmic scale"), help=_("true is short for the scale “log”."))

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterable[tuple[str, str]]:
        yield from super().cross_check(given, values)
        if "scale" in values and "log" in values and values["log"] != (values["scale"] == "log"):
            yield "log", _("It contradicts the scale.")


class DesignLimit(ChosenInput):
    """A design limit asks how far one input may go while an outcome stays certain."""

    outcome = Words(_("Outcome to keep certain"), help=_("By default, the outcome at the nominal inputs."))
    find = Choice(_("Value to find"), {"largest": _("largest"), "smallest": _("smallest")})
