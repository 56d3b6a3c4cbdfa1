"""The inputs as they were understood, the defaults that were taken, and what was noticed about them."""

from collections.abc import Iterable, Iterator
from typing import Any

from hazbound.errors import dotted
from hazbound.graph.nodes import Missing, walk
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


def inputs_of(study: Study) -> dict[str, Any]:
    """By dotted path, in the order of the schema, with the defaults after what was given."""
    echoed = {dotted(entry.path): _echo(entry) for entry in _own_entries(study)}
    for path, (entry, source) in _defaults(study).items():
        echoed[path] = _echo(entry) | {"source": study.model.ruleset.cite(source), "default": True}
    return echoed


def assumptions_of(study: Study) -> list[dict[str, Any]]:
    cite = study.model.ruleset.cite
    stand_ins = [Default(each.entry, each.basis) for each in study.openings.values()]
    taken = _as_typed(study, [*study.model.usage.defaults.values(), *stand_ins])
    return [
        *(
            {"text": text, "source": cite(source), "input": None}
            for text, source in dict.fromkeys(study.model.assumptions)
        ),
        *(_assumption(study, path, default) for path, default in taken.items()),
    ]


def _assumption(study: Study, path: str, default: Default) -> dict[str, Any]:
    entry, basis = default
    words = _in_words(entry)
    about: dict[str, Any] = {"source": study.model.ruleset.cite(basis), "input": path, "basis": kind_of(basis)}
    if opening := study.openings.get(entry.path):
        about["open"], extent = extent_of(study, opening)
        words = _("{nominal}; open, and stands for {extent}", nominal=words, extent=extent)
    return {"text": Text.join([full_label(entry), words], ": "), **about}


def input_warnings(study: Study) -> Iterator[str]:
    for entry in [*study.case.entries, *(default.entry for default in study.model.usage.defaults.values())]:
        for note in entry.value.notes if isinstance(entry.value, Estimate) else ():
            yield Text.join([full_label(entry), note], ": ")
    for entry, basis in _defaults(study).values():
        if kind_of(basis) == "undeclared":
            message = _("{input}: the rule set does not say why {value} may be taken. The verdict holds only for that.")
            yield message.fill(input=full_label(entry), value=_in_words(entry))
    # An input may serve only once an open value has left its nominal one.
    studies = [study, *(variant.study for variant in study.coverage.variants)] if study.openings else [study]
    read = {study.case.as_typed(path) for each in studies for path in each.model.usage.read}
    for entry in _own_entries(study):
        if isinstance(entry.value, Estimate) and not any(
            entry.path[:end] in read for end in range(len(entry.path) + 1)
        ):
            yield _("{input}: given, but the rules do not use it in this case.", input=full_label(entry))
    for name, indicator in study.model.indicators.items():
        if name not in study.indicators:
            lacking = [node for node in walk([indicator.value]) if isinstance(node, Missing)]
            paths = ", ".join(dict.fromkeys(dotted(study.case.as_typed(node.path)) for node in lacking))
            left_out = _("“{label}” is left out, because the case lacks {paths}.", label=indicator.label, paths=paths)
            stands = [_("The verdict stands without it.")] if _stands(study, lacking) else []
            yield Text.join([left_out, *stands], " ")


def _stands(study: Study, lacking: list[Missing]) -> bool:
    """Whether the verdict is proved for every value of the absent inputs.

    Rules that took another route for want of them have not been tried with them.
    """
    judged = set(walk(condition for _outcome, condition in study.model.rules))
    return study.verdict.status == "certain" and judged.issuperset(lacking)


def _own_entries(study: Study) -> list[Entry]:
    common = {*instance_of(Heading).fields, *instance_of(Requests).fields}
    return [entry for entry in study.case.entries if entry.path[0] not in common and entry.path[-1] != "id"]


def _defaults(study: Study) -> dict[str, Default]:
    return _as_typed(study, study.model.usage.defaults.values())


def _as_typed(study: Study, defaults: Iterable[Default]) -> dict[str, Default]:
    """By dotted path, with one for all the combinations of an item's slices."""
    found: dict[str, Default] = {}
    for entry, basis in defaults:
        found.setdefault(dotted(study.case.as_typed(entry.path)), Default(study.case.entry_as_typed(entry), basis))
    return found


def _echo(entry: Entry) -> dict[str, Any]:
    field, value = entry.field, entry.value
    about = {"label": field.label, "subject": Text.join(entry.within, " · ") if entry.within else None}
    if not (isinstance(field, Quantity) and isinstance(value, Estimate)):
        return {
            "value": field.echoed(value),
            "text": field.shown(value),
            **about,
            "source": None,
            "default": False,
        }
    about |= {"symbol": field.symbol, "source": value.source}
    echoed = {**_ends(value), "unit": field.measure.unit, **about, "default": False}
    if value.slices:
        echoed["slices"] = [{"share": share, **_ends(part)} for share, part in value.slices]
    if value.distribution:
        echoed["distribution"] = value.distribution.as_json()
    if value.fuzzy:
        echoed["fuzzy"] = list(value.fuzzy)
    return echoed


def _ends(estimate: Estimate) -> dict[str, Any]:
    return {"value": estimate.nominal, "lower": estimate.lower, "upper": estimate.upper}


def _in_words(entry: Entry) -> str:
    field, value = entry.field, entry.value
    if not (isinstance(field, Quantity) and isinstance(value, Estimate)):
        return field.shown(value) or str(value)
    ends = (value.lower, value.upper) if value.lower < value.upper else (value.nominal,)
    return amount_text(field.measure.unit, *ends)
