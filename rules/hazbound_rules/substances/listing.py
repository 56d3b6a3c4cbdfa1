"""This module gives the table of substances as JSON. It is found under the `hazbound.tables` entry point."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict

from hazbound.authoring import Group, Inputs, Quantity, Text
from hazbound_rules.substances import table
from hazbound_rules.substances.inputs import Substance


class ListedFigure(TypedDict):
    """This is the value of a property as one source gives it."""

    value: float
    source: str


class ListedProperty(ListedFigure):
    """A property has its nominal figure, the range of all its figures, and the figures of the other sources."""

    label: str
    unit: str
    min: float
    max: float
    others: list[ListedFigure]


class ListedSubstance(TypedDict):
    """This is one entry of the table, with every spelling of its name."""

    id: str
    name: str
    names: list[str]
    state: str
    state_label: str
    cas: str | None
    taken_as: str | None
    flame: str | None
    properties: dict[str, ListedProperty]


class SubstanceListing(TypedDict):
    """A listing has the substances that were found. If there are none, it suggests similar names."""

    substances: list[ListedSubstance]
    suggestions: list[str]


class _PropertyField(NamedTuple):
    label: str
    unit: str


def listing(words: str = "") -> SubstanceListing:
    """Return the substances whose names contain `words`. The texts in the answer are not yet translated."""
    fields = dict(_property_fields(Substance()))
    found = [_listed_substance(entry, fields) for entry in table.matching(words)]
    return {"substances": found, "suggestions": [] if found else table.nearest(words)}


def _property_fields(inputs: Inputs) -> Iterator[tuple[str, _PropertyField]]:
    """Yield every quantity of the schema, with its dotted name."""
    for name, field in inputs.declared.items():
        if isinstance(field, Group):
            for inner_name, inner in _property_fields(field.inputs):
                yield f"{name}.{inner_name}", _PropertyField(Text.join([field.label, inner.label], " · "), inner.unit)
        elif isinstance(field, Quantity):
            yield name, _PropertyField(field.label, field.measure.unit)


def _listed_substance(entry: table.SubstanceEntry, fields: Mapping[str, _PropertyField]) -> ListedSubstance:
    names: dict[str, str] = {}
    for name in entry.spellings:
        names.setdefault(name.casefold(), str(name))
    properties = {}
    for name, field in fields.items():
        if figures := entry.figures.get(name):
            properties[name] = _listed_property(field, figures)
    return {
        "id": entry.id,
        "name": entry.name,
        "names": list(names.values()),
        "state": entry.state,
        "state_label": table.STATES[entry.state],
        "cas": entry.cas,
        "taken_as": entry.taken_as,
        "flame": entry.flame,
        "properties": properties,
    }


def _listed_property(field: _PropertyField, figures: Sequence[table.SourcedFigure]) -> ListedProperty:
    nominal, *others = figures
    return {
        "label": field.label,
        "unit": field.unit,
        "value": nominal.value,
        "source": nominal.source,
        "min": min(figure.value for figure in figures),
        "max": max(figure.value for figure in figures),
        "others": [{"value": figure.value, "source": figure.source} for figure in others],
    }
