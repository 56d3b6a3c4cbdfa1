"""Open values in words: what each stands for, and what the user must state."""

from collections.abc import Mapping
from typing import Any

from hazbound.errors import dotted
from hazbound.graph.nodes import Path
from hazbound.inputs.fields import Quantity
from hazbound.inputs.record import Opening
from hazbound.inputs.tree import Entry
from hazbound.inputs.units import amount_text
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.questions import Question
from hazbound.unstated.variants import ends_of


def full_label(entry: Entry) -> Text:
    return Text.join([*entry.within, entry.field.label], " · ")


def value_in_words(opening: Opening, value: Any) -> str:
    field = opening.entry.field
    if label := opening.basis.options.get(value):
        return label
    if isinstance(field, Quantity):
        return amount_text(field.measure.unit, value)
    return _("“{words}”", words=field.shown(value) or str(value))


def extent_of(study: Study, opening: Opening) -> tuple[dict[str, Any], Text]:
    """What an open value stands for, as JSON and in words."""
    if opening.options:
        words = Text.join((value_in_words(opening, option) for option in opening.options), " / ")
        return {"options": opening.options}, words
    lower, upper = ends_of(study, opening)
    assert isinstance(opening.entry.field, Quantity)
    ends = {name: end if abs(end) < float("inf") else None for name, end in (("lower", lower), ("upper", upper))}
    return ends, amount_text(opening.entry.field.measure.unit, lower, upper)


def questions_of(study: Study) -> list[dict[str, Any]]:
    """One for all the combinations of an item's slices."""
    found: dict[str, dict[str, Any]] = {}
    for path, question in study.doubt.questions.items():
        typed, opening = dotted(study.case.as_typed(path)), question.opening
        about = {"input": typed, "label": full_label(study.case.entry_as_typed(opening.entry))}
        reason = study.case.ruleset.cite(opening.basis)
        found.setdefault(typed, about | {"text": _sentence(study, question), "reason": reason})
    return list(found.values())


def open_values_of(study: Study, values: Mapping[Path, Any]) -> list[dict[str, Any]]:
    """What a witness states for the open values that the verdict depends on."""
    entries = []
    for path, question in study.doubt.questions.items():
        opening = question.opening
        if (value := values.get(path, opening.nominal)) is None:
            continue
        about = {"input": dotted(path), "label": full_label(opening.entry)}
        if isinstance(opening.entry.field, Quantity) and not opening.options:
            about["unit"] = opening.entry.field.measure.unit
        entries.append(about | {"value": value, "text": value_in_words(opening, value)})
    return entries


def _sentence(study: Study, question: Question) -> Text:
    opening, outcomes = question.opening, study.case.ruleset.outcomes
    entry = study.case.entry_as_typed(opening.entry)
    ask = opening.basis.ask or _("State “{input}”", input=entry.field.label)
    if entry.within:
        ask = Text("{ask} ({subject})", {"ask": ask, "subject": entry.within[0]})
    if question.outcome is None:
        return _("{ask}: the verdict could not be proved for all that it can be.", ask=ask)
    if not question.is_alone:
        sentence = _("{ask}: {usual} gives “{nominal}”, but {other}, with other open values, can give “{outcome}”.")
    elif study.factors:
        sentence = _("{ask}: {usual} gives “{nominal}”, but {other} can give “{outcome}”.")
    else:
        sentence = _("{ask}: {usual} gives “{nominal}”, but {other} gives “{outcome}”.")
    return sentence.fill(
        ask=ask,
        usual=value_in_words(opening, opening.nominal),
        nominal=outcomes[study.verdict.nominal].label,
        other=value_in_words(opening, question.value),
        outcome=outcomes[question.outcome].label,
    )
