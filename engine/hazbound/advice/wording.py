"""This module puts what the advice has found into the result's items and sentences."""

from collections.abc import Iterator

import numpy as np

from hazbound.advice.design_limit import FoundLimit, SearchEnd
from hazbound.advice.margin import Margin
from hazbound.advice.required_accuracy import MOST_LISTED, Cause, RequiredAccuracy
from hazbound.advice.step_search import StepSearch
from hazbound.blocks import Figure, Paragraph, Section
from hazbound.errors import dotted
from hazbound.formats.advice import (
    AccuracyAdviceJson,
    AdviceJson,
    CauseJson,
    CausesAdviceJson,
    DesignLimitAdviceJson,
    KnownAsJson,
    MarginAdviceJson,
    NoteAdviceJson,
    OpenValuesAdviceJson,
)
from hazbound.notation import rounded
from hazbound.regions.open_values import open_named, open_paths
from hazbound.results.questions import questions_of
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.varying import Accuracy

_MOST_NAMED = 4
_LEAST_INFLUENCE_NAMED = 0.005


def omitted() -> NoteAdviceJson:
    return {"kind": "omitted", "text": _("No advice: the rules fail outside the stated ranges.")}


def map_section(study: Study, figure: Figure) -> Section:
    note = _(
        "Each point is this case with other nominal values of the inputs shown, at the same accuracy. The other "
        "inputs keep their stated ranges."
    )
    if study.openings:
        note = Text.join([note, _("The map covers what the case leaves open.")], " ")
    return Section("advice_map", _("The verdict around this case"), [figure, Paragraph(note)])


def margin(study: Study, found: Margin | None) -> MarginAdviceJson:
    outcome = study.verdict.nominal
    if found is None:
        found = Margin(None, None)
        text = _("The Δf cannot grow: an input would leave the range that the rules accept.")
    else:
        text = _margin_sentence(*found).fill(outcome=_label(study, outcome))
    return {"kind": "margin", "outcome": outcome, "factor": found.factor or 1.0, "lost_at": found.lost_at, "text": text}


def _margin_sentence(factor: float | None, lost_at: float | None) -> Text:
    if factor is None:
        lost = _("There is no margin to speak of: if every Δf grows by a factor of {lost}, “{outcome}” is not certain.")
        return lost.fill(lost=lost_at) if lost_at else _("Within the work allowed, no margin could be proved.")
    if lost_at:
        text = _("“{outcome}” stays certain if every Δf grows by a factor of up to {factor}, but not by {lost}.")
        return text.fill(factor=factor, lost=lost_at)
    return _("“{outcome}” stays certain even if every Δf grows by a factor of {factor}.", factor=factor)


def required_accuracy(study: Study, found: RequiredAccuracy) -> list[AdviceJson]:
    items: list[AdviceJson] = [_ranking(found)] if found.by_cause else []
    settling = [(cause, search) for cause, search in found.by_cause if search.best is not None]
    items += [_accuracy(study, cause, search) for cause, search in settling[:MOST_LISTED]]
    if not settling:
        proved = found.has_every_input and all(search.is_sharp for _cause, search in found.by_cause)
        text = _("No single input can settle the verdict, even if its nominal value is confirmed exactly.")
        unproved = _("Within the work allowed, no single input was found that would settle the verdict.")
        items.append({"kind": "no_single_input", "proved": proved, "text": text if proved else unproved})
    return [*items, *_all_inputs(study, found, is_settled=bool(settling))]


def _all_inputs(study: Study, found: RequiredAccuracy, *, is_settled: bool) -> Iterator[AdviceJson]:
    outcome, together = study.verdict.nominal, found.together
    has_one_cause = sum(cause.influence > 0 for cause, _search in found.by_cause) == 1
    if together.best and not has_one_cause:
        text = _("If every Δf shrinks to {part} % of its size about the same values, “{outcome}” is certain.")
        text = text.fill(part=rounded(100 * together.best, 2), outcome=_label(study, outcome))
        yield {"kind": "all_inputs", "outcome": outcome, "factor": together.best, "text": text}
    elif together.best == 0 and together.is_sharp:
        text = _("The nominal inputs lie on a limit, or very near it. Change the design rather than measure again.")
        yield {"kind": "on_limit", "text": text}
    elif together.best is None and not is_settled and study.openings:
        yield _open_values_decide(study, found.exact) if found.exact else _open_values_may_decide(study)


def _open_values_decide(study: Study, exact: Study) -> OpenValuesAdviceJson:
    # The exact case counts each combination of slices as an item, and the user does not.
    inputs = list(dict.fromkeys(dotted(study.case.as_typed(path)) for path in exact.doubt.questions))
    text = _("Better accuracy alone cannot settle the verdict: with exact inputs it depends on what is left open.")
    sentences = [question["text"] for question in questions_of(exact)[:_MOST_NAMED]]
    return {"kind": "open_values", "inputs": inputs, "proved": True, "text": Text.join([text, *sentences], " ")}


def _open_values_may_decide(study: Study) -> OpenValuesAdviceJson:
    text = _("No accuracy was found that settles the verdict for all that is left open. It may help to state: {names}.")
    text = text.fill(names=open_named(study))
    return {"kind": "open_values", "inputs": open_paths(study), "proved": False, "text": text}


def _ranking(found: RequiredAccuracy) -> CausesAdviceJson:
    inputs: list[CauseJson] = [
        {"input": cause.varied.name, "influence": round(cause.influence, 4), "settles": _settles(search)}
        for cause, search in found.by_cause
    ]
    leading = [cause for cause, _search in found.by_cause[:_MOST_NAMED]]
    named = [cause for cause in leading if cause.influence >= _LEAST_INFLUENCE_NAMED] or leading
    shares = (Text("{input} ({share} %)", {"input": c.varied.label, "share": round(100 * c.influence)}) for c in named)
    text = _("The doubt comes from: {inputs}.")
    if sum(cause.influence for cause in named) < 0.99:
        text = _("The largest causes of the doubt: {inputs}.")
    return {"kind": "causes", "inputs": inputs, "text": text.fill(inputs=Text.join(shares, "; "))}


def _settles(search: StepSearch) -> bool | None:
    """Tell whether the input alone can settle the verdict. Return None if that is not known."""
    if search.best is not None:
        return True
    return False if search.is_sharp else None


def _accuracy(study: Study, cause: Cause, search: StepSearch) -> AccuracyAdviceJson:
    varied, best, outcome = cause.varied, search.steps[search.reached], study.verdict.nominal
    names = {"input": varied.label, "outcome": _label(study, outcome)}
    if cause.is_sliced:
        text = _("{input}: narrow each of its slices to {part} % of its width, and “{outcome}” is certain.")
        text = text.fill(part=rounded(100 * best, 2), **names)
        return {"kind": "accuracy", "input": varied.name, "factor": best, "text": text, "outcome": outcome}
    known, words = _known_as(cause, best, search)
    return {
        "kind": "accuracy",
        "input": varied.name,
        "known_as": known,
        "unit": varied.unit,
        "text": _("{input}: confirm it as {known}, and “{outcome}” is certain.").fill(known=words, **names),
        "outcome": outcome,
    }


def _known_as(cause: Cause, delta: float, search: StepSearch) -> tuple[KnownAsJson, Text]:
    """Return the accuracy as a case would give it, and in words. It is a range where the stated range ends first."""
    centre, varied = cause.centre, cause.varied
    lower, upper = np.array(search.ends_at(delta)).tolist()
    if not delta:
        return {"value": centre, "delta": 0.0}, _("exactly {value}", value=varied.amount(centre))
    if (lower, upper) == Accuracy(delta, delta).around(centre):
        return {"value": centre, "delta": delta}, varied.amount(centre, delta, between=" ± ")
    words = varied.amount(rounded(lower, 6, "up"), rounded(upper, 6, "down"))
    return {"value": centre, "min": lower, "max": upper}, words


def design_limit(study: Study, limit: FoundLimit) -> DesignLimitAdviceJson:
    varied = limit.varied
    text = _limit_sentence(limit).fill(
        input=varied.label,
        accuracy=varied.in_words(limit.accuracy),
        outcome=_label(study, limit.outcome),
        range=varied.amount(*limit.stretch),
    )
    item: DesignLimitAdviceJson = {
        "kind": "design_limit",
        "input": varied.name,
        "outcome": limit.outcome,
        "find": limit.side,
        "value": limit.known_as["value"] if limit.known_as else None,
        "unit": varied.unit,
        "text": text,
    }
    if limit.known_as:
        covers = _("The proof covers {range}.", range=varied.amount(*limit.stretch))
        item["text"] = Text.join([text.fill(value=varied.amount(limit.known_as["value"])), covers], " ")
        item["known_as"] = limit.known_as
        item["certain"] = limit.stretch
        item["lost_at"] = limit.lost_at
    elif limit.end is SearchEnd.CERTAIN_THROUGHOUT:
        item["certain"] = limit.stretch
    return item


def _limit_sentence(limit: FoundLimit) -> Text:
    if limit.end is SearchEnd.NOT_PROVED:
        return _("{input} ({accuracy}): no limit could be proved.")
    if limit.end is SearchEnd.NO_VALUE:
        return _("{input} ({accuracy}): no value in {range} was found to make “{outcome}” certain.")
    if limit.end is SearchEnd.CERTAIN_THROUGHOUT:
        return _("{input} ({accuracy}): “{outcome}” is certain over {range}, which is as far as the search went.")
    if limit.lost_at is None:
        if limit.side == "largest":
            return _("{input} ({accuracy}): “{outcome}” is proved up to {value}, and may hold further.")
        return _("{input} ({accuracy}): “{outcome}” is proved down to {value}, and may hold further.")
    if limit.side == "largest":
        return _("{input} ({accuracy}): the largest value that keeps “{outcome}” certain is {value}.")
    return _("{input} ({accuracy}): the smallest value that keeps “{outcome}” certain is {value}.")


def _label(study: Study, outcome: str) -> str:
    return study.case.ruleset.outcomes[outcome].label
