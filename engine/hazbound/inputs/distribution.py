"""A distribution says how the values of an input are spread within its range. They never lie outside the range."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Protocol

from hazbound.errors import quoted, with_suggestion
from hazbound.formats.inputs import DistributionJson
from hazbound.inputs.typed import QuantityError, read_amount
from hazbound.text import Text, _

DEVIATIONS_IN_RANGE = 6
"""Unless a deviation is given, the range is taken as ±3σ."""

PARAMETERS: dict[str, tuple[Literal["mode", "mean", "sd", "median", "sigma"], ...]] = {
    "uniform": (),
    "triangular": ("mode",),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "sigma"),
}
_KIND_KEYS = ("kind", "type", "name")
_NORMAL_SPELLINGS = {"sigma": "sd", "std": "sd"}


class Convert(Protocol):
    """Such a function converts an amount, as the user typed it, to the field's unit."""

    def __call__(self, given: object, *, is_difference: bool) -> float: ...


@dataclass(frozen=True)
class Distribution:
    """A distribution is truncated to the range as stated, which runs from `low` to `high`.

    If that range was clipped at a physical limit, the distribution is truncated further.
    """

    kind: str
    low: float
    high: float
    centre: float = math.nan
    """This is the mode, the mean or the median."""
    spread: float = math.nan
    """This is the standard deviation of the value, or of its logarithm."""
    assumed: tuple[str, ...] = ()
    """The case did not give these parameters."""

    def as_json(self) -> DistributionJson:
        described: DistributionJson = {"kind": self.kind}
        for name, value in zip(PARAMETERS[self.kind], (self.centre, self.spread), strict=False):
            described[name] = value
        return described

    @property
    def text(self) -> Text:
        words = {
            "uniform": _("uniform"),
            "triangular": _("triangular, mode {centre}"),
            "normal": _("truncated normal, mean {centre}, σ = {spread}"),
            "lognormal": _("truncated lognormal, median {centre}, σ of the logarithm = {spread}"),
        }
        return words[self.kind].fill(centre=self.centre, spread=self.spread)


def read_distribution(given: object, low: float, high: float, value: float | None, convert: Convert) -> Distribution:
    """Read a distribution over a range that is wider than a point. `value` is the nominal value, if it is stated."""
    kind, typed = _kind_and_parameters(given)
    assumed = tuple(name for name in PARAMETERS[kind] if name not in typed)
    if kind == "uniform":
        return Distribution(kind, low, high)
    if kind == "lognormal" and (low < 0 or (low == 0 and "sigma" in assumed)):
        raise QuantityError(_("A lognormal distribution needs a range above zero, or one from zero and its sigma."))

    centre_name = PARAMETERS[kind][0]
    if centre_name in typed:
        centre = convert(typed[centre_name], is_difference=False)
    elif value is not None:
        centre = value
    elif kind == "lognormal" and low > 0:
        centre = math.sqrt(low * high)
    else:
        centre = (low + high) / 2
    if not low <= centre <= high or (kind == "lognormal" and centre <= 0):
        raise QuantityError(_("The distribution's “{name}” lies outside the range.", name=centre_name))
    if kind == "triangular":
        return Distribution(kind, low, high, centre, assumed=assumed)

    if kind == "normal":
        spread = convert(typed["sd"], is_difference=True) if "sd" in typed else (high - low) / DEVIATIONS_IN_RANGE
    else:
        spread = _read_sigma(typed["sigma"]) if "sigma" in typed else math.log(high / low) / DEVIATIONS_IN_RANGE
    if spread <= 0:
        raise QuantityError(_("The distribution's “{name}” must be above zero.", name=PARAMETERS[kind][1]))
    return Distribution(kind, low, high, centre, spread, assumed)


def _kind_and_parameters(given: object) -> tuple[str, dict[str, object]]:
    """Return the kind of a distribution, and its parameters as typed, under their usual names."""
    members = dict(given) if isinstance(given, Mapping) else {"kind": given}
    names = [members.pop(key) for key in _KIND_KEYS if key in members]
    typed = names[0] if len(names) == 1 and isinstance(names[0], str) else ""
    letters = "".join(filter(str.isalpha, typed.lower()))
    kind = letters.removeprefix("truncated")
    if kind not in PARAMETERS:
        message = _("A distribution is one of {kinds}, or an object with one of them as its “kind”.")
        raise QuantityError(with_suggestion(message.fill(kinds=", ".join(PARAMETERS)), typed, PARAMETERS))
    parameters = {}
    for key, value in members.items():
        name = _NORMAL_SPELLINGS.get(key, key) if kind == "normal" else key
        if name not in PARAMETERS[kind] or name in parameters:
            message = _("“{name}” does not belong here. The distribution “{kind}” takes: {names}.")
            raise QuantityError(message.fill(name=quoted(key), kind=kind, names=", ".join(("kind", *PARAMETERS[kind]))))
        parameters[name] = value
    return kind, parameters


def _read_sigma(given: object) -> float:
    amount = read_amount(given)
    if amount.unit:
        raise QuantityError(_("“sigma” is the deviation of the logarithm, and has no unit."))
    return float(amount.number)


DISTRIBUTION_SCHEMA = {
    "description": _("Adds sampling: uniform, triangular, normal or lognormal, truncated to the range."),
    "type": ["string", "object"],
    "x-labels": {
        "uniform": _("uniform"),
        "triangular": _("triangular"),
        "normal": _("truncated normal"),
        "lognormal": _("truncated lognormal"),
    },
    "properties": {
        **{key: {"type": "string"} for key in _KIND_KEYS},
        **{name: {"type": ["number", "string"]} for name in ("mode", "mean", "sd", "std", "median", "sigma")},
    },
    "additionalProperties": False,
}
