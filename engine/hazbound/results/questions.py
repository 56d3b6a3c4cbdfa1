"""This module puts open values into words: what each one stands for, and what the user must state."""

import math
from collections.abc import Mapping
from typing import Any

from hazbound.errors import dotted
from hazbound.formats.inputs import ExtentJson
from hazbound.formats.result import QuestionJson, WitnessOpenValueJson
from hazbound.graph.nodes import Path
from hazbound.inputs.fields import Quantity
from hazbound.inputs.record import Opening
from hazbound.inputs.tree import Entry
from hazbound.inputs.units import amount_text
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.questions import Question
from hazbound.unstated.variants import ends_of


def full_label(entry: Entry) -> Text:
    """Return an input's label, after the names of the items and groups that hold it."""
    return Text.join([*entry.within, entry.field.label], " · ")


def extent_of(study: StatedStudy, opening: Opening) -> tuple[ExtentJson, Text]:
    """Return what an open value stands for, as JSON and in words."""
    if opening.options:
        words = Text.join((_value_in_words(opening, option) for option in opening.options), " / ")
        return {"options": opening.options}, words
    lower, upper = ends_of(study, opening)
    assert isinstance(opening.entry.field, Quantity)
    extent: ExtentJson = {
        "lower": lower if math.isfinite(lower) else None,
        "upper": upper if math.isfinite(upper) else None,
    }
    return extent, amount_text(opening.entry.field.measure.unit, lower, upper)


def questions_of(study: Study) -> list[QuestionJson]:
    """Return a question for each open value that the verdict depends on. All the slices of an item share one."""
    questions: dict[str, QuestionJson] = {}
    for path, question in study.doubt.questions.items():
        typed_path = dotted(study.case.as_typed(path))
        if typed_path not in questions:
            questions[typed_path] = {
                "input": typed_path,
                "label": full_label(study.case.entry_as_typed(question.opening.entry)),
                "text": _question_in_words(study, question),
                "reason": study.case.ruleset.cite(question.opening.basis),
            }
    return list(questions.values())


def open_values_of(study: Study, values: Mapping[Path, object]) -> list[WitnessOpenValueJson]:
    """Return what a witness with these `values` states for the open values that the verdict depends on."""
    entries: list[WitnessOpenValueJson] = []
    for path, question in study.doubt.questions.items():
        opening = question.opening
        value = values.get(path, opening.nominal)
        if value is None:
            continue
        label = full_label(opening.entry)
        text = _value_in_words(opening, value)
        if isinstance(opening.entry.field, Quantity) and not opening.options:
            unit = opening.entry.field.measure.unit
            entries.append({"input": dotted(path), "label": label, "unit": unit, "value": value, "text": text})
        else:
            entries.append({"input": dotted(path), "label": label, "value": value, "text": text})
    return entries


def _value_in_words(opening: Opening, value: Any) -> str:
    field = opening.entry.field
    if label := opening.basis.options.get(value):
        return label
    if isinstance(field, Quantity):
        return amount_text(field.measure.unit, value)
    return _("“{words}”", words=field.shown(value) or str(value))


def _question_in_words(study: Study, question: Question) -> Text:
    opening = question.opening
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
    outcomes = study.case.ruleset.outcomes
    return sentence.fill(
        ask=ask,
        usual=_value_in_words(opening, opening.nominal),
        nominal=outcomes[study.verdict.nominal].label,
        other=_value_in_words(opening, question.value),
        outcome=outcomes[question.outcome].label,
    )
