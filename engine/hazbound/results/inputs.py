"""This module lists the inputs as they were understood, and the assumptions that were made."""

from collections.abc import Iterable

from hazbound.errors import dotted
from hazbound.formats.inputs import AssumptionJson, InputJson, QuantityInputJson
from hazbound.inputs.common import Heading, Requests
from hazbound.inputs.defaults import kind_of
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Quantity
from hazbound.inputs.record import Default
from hazbound.inputs.structure import instance_of
from hazbound.inputs.tree import Entry
from hazbound.inputs.units import amount_text
from hazbound.results.questions import extent_of, full_label
from hazbound.study import Study
from hazbound.text import Text, _


def inputs_of(study: Study) -> dict[str, InputJson]:
    """Return the inputs by dotted path. The stated ones come first, in the order of the schema, then the defaults."""
    inputs = {dotted(entry.path): _input_entry(entry) for entry in stated_entries(study)}
    for path, (entry, basis) in defaults_of(study).items():
        default = _input_entry(entry)
        default["source"] = study.model.ruleset.cite(basis)
        default["default"] = True
        inputs[path] = default
    return inputs


def assumptions_of(study: Study) -> list[AssumptionJson]:
    """Return the rule set's own assumptions, then the defaults and the open values."""
    assumptions: list[AssumptionJson] = [
        {"text": text, "source": study.model.ruleset.cite(source), "input": None}
        for text, source in dict.fromkeys(study.model.assumptions)
    ]
    open_values = [Default(opening.entry, opening.basis) for opening in study.openings.values()]
    defaults = _by_typed_path(study, [*study.model.usage.defaults.values(), *open_values])
    return assumptions + [_default_assumption(study, path, default) for path, default in defaults.items()]


def stated_entries(study: Study) -> list[Entry]:
    """Return what the case states, without the ids of items and the fields that every case has."""
    common = {*instance_of(Heading).fields, *instance_of(Requests).fields}
    return [entry for entry in study.case.entries if entry.path[0] not in common and entry.path[-1] != "id"]


def defaults_of(study: Study) -> dict[str, Default]:
    """Return the defaults that the rules took, by dotted path."""
    return _by_typed_path(study, study.model.usage.defaults.values())


def entry_in_words(entry: Entry) -> str:
    """Return an input's value or range in words, with its unit."""
    field, value = entry.field, entry.value
    if not (isinstance(field, Quantity) and isinstance(value, Estimate)):
        return field.shown(value) or str(value)
    if value.lower < value.upper:
        return amount_text(field.measure.unit, value.lower, value.upper)
    return amount_text(field.measure.unit, value.nominal)


def _by_typed_path(study: Study, defaults: Iterable[Default]) -> dict[str, Default]:
    """Key the defaults by their paths in the case as it was typed. All the slices of an item then share one."""
    found: dict[str, Default] = {}
    for entry, basis in defaults:
        path = dotted(study.case.as_typed(entry.path))
        found.setdefault(path, Default(study.case.entry_as_typed(entry), basis))
    return found


def _default_assumption(study: Study, path: str, default: Default) -> AssumptionJson:
    entry, basis = default
    words = entry_in_words(entry)
    extent = None
    if opening := study.openings.get(entry.path):
        extent, extent_words = extent_of(study, opening)
        words = _("{nominal}; open, and stands for {extent}", nominal=words, extent=extent_words)
    assumption: AssumptionJson = {
        "text": Text.join([full_label(entry), words], ": "),
        "source": study.model.ruleset.cite(basis),
        "input": path,
        "basis": kind_of(basis),
    }
    if extent is not None:
        assumption["open"] = extent
    return assumption


def _input_entry(entry: Entry) -> InputJson:
    field, value = entry.field, entry.value
    subject = Text.join(entry.within, " · ") if entry.within else None
    if isinstance(field, Quantity) and isinstance(value, Estimate):
        return _quantity_entry(field, value, subject)
    return {
        "value": field.echoed(value),
        "text": field.shown(value),
        "label": field.label,
        "subject": subject,
        "source": None,
        "default": False,
    }


def _quantity_entry(field: Quantity, estimate: Estimate, subject: str | None) -> QuantityInputJson:
    entry: QuantityInputJson = {
        "value": estimate.nominal,
        "lower": estimate.lower,
        "upper": estimate.upper,
        "unit": field.measure.unit,
        "label": field.label,
        "subject": subject,
        "symbol": field.symbol,
        "source": estimate.source,
        "default": False,
    }
    if estimate.slices:
        entry["slices"] = [
            {"share": share, "value": part.nominal, "lower": part.lower, "upper": part.upper}
            for share, part in estimate.slices
        ]
    if estimate.distribution:
        entry["distribution"] = estimate.distribution.as_json()
    if estimate.fuzzy:
        entry["fuzzy"] = list(estimate.fuzzy)
    return entry
