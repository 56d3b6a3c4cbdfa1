"""For a verdict in doubt: the inputs that cause it, and the accuracy that would settle it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hazbound.advice.influence import MOST_SWUNG, shares_of_doubt
from hazbound.advice.ladders import Ladder, round_numbers
from hazbound.advice.scaling import Scaling, uncertain_entries
from hazbound.advice.trials import Trials
from hazbound.errors import CaseError, dotted
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Factor
from hazbound.notation import off_round_numbers, rounded
from hazbound.regions.cover import cover_of_verdict
from hazbound.regions.open_values import open_named, open_paths
from hazbound.results.questions import questions_of
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.varying import Accuracy, VariedInput, input_of_factor, rows_by_path

_MOST_NAMED, _MOST_LISTED, _MOST_HINTS = 4, 8, 4
_PARTS = [0.0, *round_numbers(0.001, 0.99, 2)]
_FEW_PARTS = [0.01, 0.03, 0.1, 0.25, 0.5, 0.75]


@dataclass(frozen=True)
class Cause:
    subject: VariedInput
    rows: list[int]
    influence: float


def causes_of(study: Study, work: int) -> list[Cause]:
    """The uncertain inputs, the most influential first; none if ranking them would take too much work."""
    groups = list(rows_by_path(study).values())
    shares = shares_of_doubt(study, groups, work)
    if shares is None:
        return []
    return [
        Cause(input_of_factor(study, study.factors[groups[index][0]]), groups[index], float(shares[index]))
        for index in np.argsort(-shares.round(9), kind="stable")[:MOST_SWUNG].tolist()
    ]


def settle(study: Study, causes: Sequence[Cause], work: int) -> Iterator[dict[str, Any]]:
    outcome = study.verdict.nominal
    label = study.model.ruleset.outcomes[outcome].label
    parts = _PARTS if study.model.solver is None else _FEW_PARTS
    entries, cover = uncertain_entries(study), cover_of_verdict(study)
    together = Ladder(parts, list(entries), Scaling(list(entries.values())))
    if study.model.solver is None:
        ladders = [_ladder(cause, study, rank < _MOST_LISTED) for rank, cause in enumerate(causes)]
        hints = [_hints(study, outcome) if model.study is study else None for model in cover]
        Trials(cover, outcome, work, hints).climb([together, *ladders])
    else:
        # Every box is a search of its own, so only the likeliest few are tried.
        ladders = [_ladder(cause, study, in_full=True) for cause in causes]
        for ladder in ladders:
            ladder.rungs = [max(rung for rung in ladder.rungs if rung <= part * ladder.rungs[-1]) for part in parts]
        Trials(cover, outcome, work).climb([together, *ladders[:2]])

    if causes:
        yield _ranking(causes, ladders)
    settling = [(cause, ladder) for cause, ladder in zip(causes, ladders, strict=True) if ladder.best is not None]
    for cause, ladder in settling[:_MOST_LISTED]:
        yield _accuracy_item(cause, ladder, label) | {"outcome": outcome}
    if not settling:
        proved = len(ladders) == len(rows_by_path(study)) and all(ladder.is_sharp for ladder in ladders)
        text = _("No single input can settle the verdict, even if its nominal value is confirmed exactly.")
        unproved = _("Within the work allowed, no single input was found that would settle the verdict.")
        yield {"kind": "no_single_input", "proved": proved, "text": text if proved else unproved}
    if together.best and sum(cause.influence > 0 for cause in causes) != 1:
        text = _("If every Δf shrinks to {part} % of its size about the same values, “{outcome}” is certain.")
        text = text.fill(part=rounded(100 * together.best, 2), outcome=label)
        yield {"kind": "all_inputs", "outcome": outcome, "factor": together.best, "text": text}
    elif together.best == 0 and together.is_sharp:
        text = _("The nominal inputs lie on a limit, or all but on it. Change the design rather than measure again.")
        yield {"kind": "on_limit", "text": text}
    elif together.best is None and not settling and study.openings:
        # A check of the exact inputs is made only where it is known to find something, since it may be a long one.
        yield (together.is_sharp and _open_values_decide(study)) or _open_values_may_decide(study)


def _open_values_decide(study: Study) -> dict[str, Any] | None:
    """Name the open values on which the verdict would depend if every input were confirmed exactly."""
    exact = study.varied({path: entry.value.nominal for path, entry in uncertain_entries(study).items()})
    try:
        questions = questions_of(exact)
    except CaseError:
        return None
    if not questions:
        return None
    # The exact case counts each combination of slices as an item, and the user does not.
    inputs = list(dict.fromkeys(dotted(study.case.as_typed(path)) for path in exact.doubt.questions))
    text = _("Better accuracy alone cannot settle the verdict: with exact inputs it depends on what is left open.")
    sentences = [question["text"] for question in questions[:_MOST_NAMED]]
    return {"kind": "open_values", "inputs": inputs, "proved": True, "text": Text.join([text, *sentences], " ")}


def _open_values_may_decide(study: Study) -> dict[str, Any]:
    text = _("No accuracy was found that settles the verdict for all that is left open. It may help to state: {names}.")
    return {
        "kind": "open_values",
        "inputs": open_paths(study),
        "proved": False,
        "text": text.fill(names=open_named(study)),
    }


def _hints(study: Study, outcome: str) -> Array:
    """Points of other outcomes. Those that give the indicators' extremes lie deeper in them than witnesses need."""
    witnesses = study.assumed_verdict.witnesses.values()
    points = [*witnesses, *(point for found in study.ranges.values() for point in found.points.T)]
    distinct = list({point.tobytes(): point for point in points}.values())
    hints = np.array(distinct).reshape(len(distinct), len(study.factors)).T
    if hints.size:
        hints = hints[:, np.array(study.decision.outcomes)[study.decision.estimate_at(hints)] != outcome]
    return hints[:, :_MOST_HINTS]


def _scaling(study: Study, factors: Sequence[Factor]) -> Scaling:
    return Scaling([study.model.usage.read[factor.path] for factor in factors])


def _is_sliced(cause: Cause) -> bool:
    return bool(cause.subject.estimate and cause.subject.estimate.slices)


def _centre(cause: Cause) -> float:
    """The nominal value as it is printed."""
    estimate = cause.subject.estimate
    assert estimate is not None
    short = off_round_numbers(estimate.nominal, 6)
    return short if estimate.lower <= short <= estimate.upper else estimate.nominal


def _ladder(cause: Cause, study: Study, in_full: bool) -> Ladder:
    """Of the input's Δf, from zero up; for slices, of the part of their widths that is left."""
    own = [study.factors[row] for row in cause.rows]
    paths = [factor.path for factor in own]
    if _is_sliced(cause):
        return Ladder(_PARTS if in_full else [0.0], paths, _scaling(study, own))
    centre, least, most = _centre(cause), own[0].lower, own[0].upper
    widest = max(centre - least, most - centre)

    def ends_at(delta: float) -> tuple[float, float]:
        lower, upper = Accuracy(delta, delta).around(centre)
        return max(lower, least), min(upper, most)

    return Ladder([0.0, *(round_numbers(widest * 1e-4, widest, 2) if in_full else ())], paths, ends_at)


def _ranking(causes: Sequence[Cause], ladders: Sequence[Ladder]) -> dict[str, Any]:
    """`settles` says whether the input alone can settle the verdict, and is None if that is not known."""
    inputs = [
        {
            "input": cause.subject.name,
            "influence": round(cause.influence, 4),
            "settles": True if ladder.best is not None else False if ladder.is_sharp else None,
        }
        for cause, ladder in zip(causes, ladders, strict=True)
    ]
    named = [cause for cause in causes[:_MOST_NAMED] if cause.influence >= 0.005] or causes[:_MOST_NAMED]
    shares = (Text("{input} ({share} %)", {"input": c.subject.label, "share": round(100 * c.influence)}) for c in named)
    text = _("The doubt comes from: {inputs}.")
    if sum(cause.influence for cause in named) < 0.99:
        text = _("The largest causes of the doubt: {inputs}.")
    return {"kind": "causes", "inputs": inputs, "text": text.fill(inputs=Text.join(shares, "; "))}


def _accuracy_item(cause: Cause, ladder: Ladder, outcome: str) -> dict[str, Any]:
    subject, best = cause.subject, ladder.rungs[ladder.reached]
    item: dict[str, Any] = {"kind": "accuracy", "input": subject.name}
    if _is_sliced(cause):
        item["factor"] = best
        text = _("{input}: narrow each of its slices to {part} % of its width, and “{outcome}” is certain.")
        text = text.fill(part=rounded(100 * best, 2))
    else:
        known, words = _as_known(cause, best, ladder)
        item |= {"known_as": known, "unit": subject.unit}
        text = _("{input}: confirm it as {known}, and “{outcome}” is certain.", known=words)
    return item | {"text": text.fill(input=subject.label, outcome=outcome)}


def _as_known(cause: Cause, delta: float, ladder: Ladder) -> tuple[dict[str, float], Text]:
    """As a case would give it, and in words. It is a range where the stated one ends first on one side."""
    centre, (lower, upper) = _centre(cause), np.array(ladder.ends_at(delta)).tolist()
    if not delta:
        return {"value": centre, "delta": 0.0}, _("exactly {value}", value=cause.subject.amount(centre))
    if (lower, upper) == Accuracy(delta, delta).around(centre):
        return {"value": centre, "delta": delta}, cause.subject.amount(centre, delta, between=" ± ")
    shown = rounded(lower, 6, "up"), rounded(upper, 6, "down")
    return {"value": centre, "min": lower, "max": upper}, cause.subject.amount(*shown)
