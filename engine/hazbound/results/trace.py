"""This module lists the steps of the calculation at the nominal inputs, with their formulas, numbers and clauses."""

import math
from collections.abc import Iterator

from hazbound.formats.result import StepJson
from hazbound.graph.evaluate import nominal_values
from hazbound.graph.formula import Step
from hazbound.graph.logic import WHERE
from hazbound.graph.nodes import Node
from hazbound.graph.render import in_numbers, in_symbols
from hazbound.study import Study

MAX_STEPS = 400
"""Once the trace has this many steps, further subjects are left out. A subject is never cut in the middle."""


def trace_of(study: Study) -> tuple[list[StepJson], int]:
    """Return the steps, and the number of subjects that were left out to keep the trace short."""
    model = study.model
    roots: list[Node] = [indicator.value for indicator in study.indicators.values()]
    roots += model.shown
    roots += [condition for _outcome, condition in model.rules]
    values = dict(study.values(roots))
    by_subject: dict[str | None, list[Step]] = {}
    for step in _steps_taken(roots, values):
        by_subject.setdefault(step.subject, []).append(step)

    thresholds = _thresholds(study)
    shown_subjects = {node.subject for node in model.shown if isinstance(node, Step)}
    repeated_subjects = study.case.later_combinations() - shown_subjects
    entries: list[StepJson] = []
    left_out = 0
    # Steps without a subject combine the results of the others, so they come last.
    for subject in sorted(by_subject, key=lambda subject: subject is None):
        if subject in repeated_subjects or (len(entries) >= MAX_STEPS and subject is not None):
            left_out += 1
            continue
        distinct: dict[tuple[str, str, str], StepJson] = {}
        for step in _with_inner_steps(by_subject[subject], values):
            entry = _step_entry(study, step, values, thresholds.get(step))
            distinct.setdefault((entry["symbol"], entry["formula"], entry["numbers"]), entry)
        entries += distinct.values()
    return entries, left_out


def _thresholds(study: Study) -> dict[Node, float | None]:
    """Return the threshold of each indicator and of each of its parts."""
    indicators = study.indicators.values()
    own: dict[Node, float | None] = {indicator.value: study.limit_of(indicator) for indicator in indicators}
    return own | {part: own[indicator.value] for indicator in indicators for part in indicator.parts.values()}


def _steps_taken(roots: list[Node], values: dict[Node, float], known: frozenset[Node] = frozenset()) -> Iterator[Step]:
    """Yield the steps in the order of calculation, without the branches that the nominal inputs do not take."""
    seen = set(known)
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        node, has_arguments_done = pending.pop()
        if has_arguments_done:
            if isinstance(node, Step) and math.isfinite(values[node]):
                yield node
        elif node not in seen:
            seen.add(node)
            arguments = node.args
            if node.operation is WHERE:
                condition, if_true, if_false = arguments
                arguments = (condition, if_true if values[condition] else if_false)
            pending.append((node, True))
            pending += [(argument, False) for argument in reversed(arguments)]


def _with_inner_steps(steps: list[Step], values: dict[Node, float]) -> Iterator[Step]:
    """Yield the steps, and those inside any formula that the engine bounds as one operation. This adds to `values`."""
    for step in steps:
        body = step.body()
        if body is not step.args[0]:
            arguments = frozenset(step.args[0].args)
            values |= nominal_values([body], values)
            yield from _with_inner_steps(list(_steps_taken([body], values, arguments)), values)
        yield step


def _step_entry(study: Study, step: Step, values: dict[Node, float], threshold: float | None) -> StepJson:
    return {
        "subject": step.subject,
        "label": step.label,
        "symbol": step.symbol,
        "formula": in_symbols(step.body()),
        "numbers": in_numbers(step.body(), values),
        "result": values[step],
        "unit": step.unit,
        "clause": study.model.ruleset.cite(step.source),
        "threshold": threshold,
    }
