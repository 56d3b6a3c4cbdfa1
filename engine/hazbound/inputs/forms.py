"""A case may give a quantity as a number, a line of text or an object. This module says which forms there are."""

from collections.abc import Mapping

from hazbound.errors import quoted, with_suggestion
from hazbound.inputs.distribution import DISTRIBUTION_SCHEMA
from hazbound.inputs.typed import QuantityError, read_amount, split_quantity
from hazbound.inputs.units import is_percent
from hazbound.text import _

MAX_SLICES = 100
MAX_SOURCE_LENGTH = 300

NUMBER_MEMBERS = ("value", "delta", "delta_percent", "min", "max")
_MEMBERS = (*NUMBER_MEMBERS, "unit", "source", "slices", "distribution", "fuzzy")
_RANGE_FORMS = [{"value", "delta"}, {"value", "delta_percent"}, {"min", "max"}, {"min", "max", "value"}]
_FORMS = [{"value"}, *_RANGE_FORMS, {"slices"}, {"fuzzy"}]


def members_of(text: str) -> dict[str, str]:
    """Return the object that says the same as one line of text, in which a bare number takes its neighbour's unit.

    >>> members_of("2 ± 0.5 t"), members_of("2 ± 5 %")
    ({'value': '2 t', 'delta': '0.5 t'}, {'value': '2', 'delta': '5 %'})
    """
    parts = split_quantity(text)
    units = {name: read_amount(part).unit for name, part in parts.items()}
    shared = ""
    for name, unit in units.items():
        is_relative_accuracy = name == "delta" and is_percent(unit)
        if unit and not is_relative_accuracy:
            shared = unit
            break
    return {name: part if units[name] else f"{part} {shared}".strip() for name, part in parts.items()}


def check_members(given: Mapping[str, object]) -> None:
    """Raise `QuantityError` unless the members of the object make up one of the forms."""
    for name in given:
        if name not in _MEMBERS:
            raise QuantityError(with_suggestion(_("Unknown member “{name}”.", name=quoted(name)), name, _MEMBERS))
    for name in ("unit", "source"):
        text = given.get(name, "")
        if not isinstance(text, str) or len(text) > MAX_SOURCE_LENGTH:
            raise QuantityError(
                _("“{name}” must be text of at most {limit} characters.", name=name, limit=MAX_SOURCE_LENGTH)
            )
    form = set(given) - {"unit", "source", "distribution"}
    if "distribution" in given and form not in _RANGE_FORMS:
        raise QuantityError(_("A distribution needs a range: min and max, or value with delta or delta_percent."))
    if form not in _FORMS:
        raise QuantityError(_("Give value; or value with delta or delta_percent; or min and max; or slices; or fuzzy."))


_AMOUNT = {"type": ["number", "string"]}
QUANTITY_SCHEMA = {
    "description": _('A number, text such as "2.5 ± 0.1 MPa" or "10..14 kg", or an object.'),
    "type": ["number", "string", "object"],
    "properties": {
        **dict.fromkeys(NUMBER_MEMBERS, _AMOUNT),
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
