"""α-cuts of triangular fuzzy inputs, each bounded by the interval engine.

An uncertain input that is not fuzzy keeps its whole range in every cut. So do open values when outcomes are decided;
the cuts of indicators have them at their nominal values.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hazbound.errors import CaseError
from hazbound.graph.interval import Array
from hazbound.graph.program import Program
from hazbound.likelihood.selection import estimates_of, indicators_moved_by, paths_of
from hazbound.model import Indicator
from hazbound.notation import rounded
from hazbound.progress import report_progress
from hazbound.regions.cover import CoverModel, cover_of_verdict
from hazbound.regions.open_values import open_paths
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.extremes import Goals, find_extremes
from hazbound.solver.outcomes import classify
from hazbound.solver.ranges import is_long_sum
from hazbound.study import Study, promised
from hazbound.text import _
from hazbound.varying import as_decimal

LEVELS = np.arange(11) / 10
_STEPS = (100, 10, 1)
"""Possibility is searched for in thousandths of α, by these ever finer steps."""
_WHOLE = 1000
_FEW_LEVELS = (500, 1000)
"""A case that is too large for the search above is checked again at these levels alone."""
_AIM = 0.1
"""Of the tolerance that is promised for an indicator's bounds."""

_Brackets = tuple[dict[str, int], dict[str, int]]
"""For each outcome, the highest level at which it was seen, and the lowest above which it cannot occur."""
_Cuts = dict[str, list[dict[str, Any]]]


def cut(study: Study) -> dict[str, Any]:
    """The result's `likelihood.fuzzy`."""
    estimates = estimates_of(study)
    rows = [row for row, estimate in enumerate(estimates) if estimate.fuzzy]
    indicators, left_out = indicators_moved_by(study, [study.factors[row] for row in rows])
    program = Program([indicator.value for indicator in indicators.values()], study.factors)
    first_pass = 2 * LEVELS.size * (len(indicators) * program.cost + study.decision.truths.cost)
    cover = _cover(study)
    if study.model.solver or first_pass > study.work or not cover:
        brackets, cuts = _check_whole(study, indicators, _FEW_LEVELS)
    else:
        brackets, cuts = _brackets(study, cover), _cuts(study, indicators, program)
        if _has_loose_sum(indicators, cuts):
            others, cuts = _check_whole(study, indicators, range(_STEPS[0], _WHOLE + 1, _STEPS[0]))
            brackets = _narrowest(brackets, others)
    return {
        "fuzzy": paths_of(study, rows),
        "whole_range": paths_of(study, (row for row, estimate in enumerate(estimates) if not estimate.fuzzy)),
        "open": open_paths(study),
        "outcomes": _outcomes(study, *brackets),
        "indicators": cuts,
        "left_out": left_out,
    }


def _cover(study: Study) -> list[CoverModel]:
    """Return the models that cover the open values, or none if only whole checks can speak for them."""
    try:
        return cover_of_verdict(study)
    except CaseError:
        return []


def _has_loose_sum(indicators: Mapping[str, Indicator], cuts: _Cuts) -> bool:
    """Only a whole check bounds a long sum term by term."""
    return any(is_long_sum(i.value) and not all(c["tight"] for c in cuts[name]) for name, i in indicators.items())


def _narrowest(*brackets: _Brackets) -> _Brackets:
    witnessed, excluded = zip(*brackets, strict=True)
    names = witnessed[0]
    return {n: max(each[n] for each in witnessed) for n in names}, {n: min(each[n] for each in excluded) for n in names}


def _boxes_at(study: Study, levels: Array) -> Boxes:
    boxes = Boxes.of(study.factors, levels.size)
    for row, estimate in enumerate(estimates_of(study)):
        if estimate.fuzzy:
            # In decimals, so that an end that falls on a limit, or on zero, is seen to be on it.
            low, peak, high = map(as_decimal, estimate.fuzzy)
            ends = [[float((1 - a) * end + a * peak) for a in map(as_decimal, levels)] for end in (low, high)]
            boxes.lower[row], boxes.upper[row] = np.clip(ends, estimate.lower, estimate.upper)
    return boxes


def _outcomes(study: Study, witnessed: dict[str, int], excluded: dict[str, int]) -> dict[str, dict[str, float]]:
    """Possibility is rounded up and necessity down, so only a certain verdict has a necessity of 1."""
    names = [name for name in study.model.ruleset.outcomes if name in study.verdict.possible]
    return {
        name: {
            "possibility": excluded[name] / _WHOLE,
            "possibility_witnessed": witnessed[name] / _WHOLE,
            "necessity": (_WHOLE - max((excluded[other] for other in names if other != name), default=0)) / _WHOLE,
        }
        for name in names
    }


def _brackets(study: Study, cover: Sequence[CoverModel]) -> _Brackets:
    names = study.verdict.possible
    witnessed = {name: _WHOLE if name == study.verdict.nominal else 0 for name in names}
    excluded = dict.fromkeys(names, _WHOLE)
    coarser = _WHOLE
    for step in _STEPS:
        report_progress(_("α-cuts"), _STEPS.index(step) / len(_STEPS))
        open_ = [name for name in names if witnessed[name] < excluded[name]]
        tried = sorted({level for name in open_ for level in range(excluded[name], excluded[name] - coarser, -step)})
        if not tried:
            break
        levels, coarser = np.array(tried), step
        possible = {name: np.zeros(levels.size, dtype=bool) for name in open_}
        for model in cover:
            decision, boxes = model.study.decision, _boxes_at(model.study, levels / _WHOLE)
            model.open_ranges.narrow((boxes.lower, boxes.upper))
            found = classify(decision, boxes, Budget(study.work // (len(_STEPS) * len(cover))))
            for name, may, seen in zip(decision.outcomes, found.possible, model.witnessed(found, boxes), strict=True):
                if name in open_:
                    witnessed[name] = int(levels[seen].max(initial=witnessed[name]))
                    possible[name] |= may & model.rules_out
        for name in open_:
            excluded[name] = int(levels[~possible[name]].min(initial=excluded[name]))
    return witnessed, excluded


def _cuts(study: Study, indicators: Mapping[str, Indicator], program: Program) -> _Cuts:
    if not indicators:
        return {}
    shape = len(indicators), 2, LEVELS.size
    output, side, level = np.indices(shape).reshape(3, -1)
    tolerances = [promised(study.limit_of(indicator), _AIM) for indicator in indicators.values()]
    table = np.array([[t.relative, t.absolute, t.limit, t.allowance] for t in tolerances])[output].T
    goals = Goals(output, 2 * side - 1, _boxes_at(study, LEVELS[level]), *table)
    found = find_extremes(program, goals, Budget(study.work))
    at_most, reached = found.at_most.reshape(shape), found.reached.reshape(shape)
    return {
        name: _nested(study, indicator, at_most[index], reached[index])
        for index, (name, indicator) in enumerate(indicators.items())
    }


def _nested(study: Study, indicator: Indicator, at_most: Array, reached: Array) -> list[dict[str, Any]]:
    """Each cut lies inside the one below it, so it may take that one's bounds."""
    limit = study.limit_of(indicator)
    whole, tolerance = study.span(indicator.value, limit), promised(limit)
    bounds = np.minimum.accumulate(np.fmin(at_most, [[-whole.lower], [whole.upper]]), axis=1)
    slack = np.maximum(tolerance.relative * np.abs(bounds), tolerance.absolute)
    tight = np.asarray((bounds - reached <= slack).all(axis=0))
    return [
        {
            "alpha": alpha,
            "lower": rounded(-below, 10, "down", limit),
            "upper": rounded(above, 10, "up", limit),
            "tight": is_tight,
        }
        for alpha, below, above, is_tight in zip(LEVELS.tolist(), *bounds.tolist(), tight.tolist(), strict=True)
    ]


def _check_whole(study: Study, names: Iterable[str], levels: Iterable[int]) -> tuple[_Brackets, _Cuts]:
    studies = {0: study} | {level: _study_at(study, level / _WHOLE) for level in levels}
    return _brackets_of(studies), {name: _cuts_of(studies, name) for name in names}


def _study_at(study: Study, level: float) -> Study:
    box = _boxes_at(study, np.array([level]))
    ends = zip(study.factors, estimates_of(study), box.lower[:, 0].tolist(), box.upper[:, 0].tolist(), strict=True)
    varied = study.varied(
        {f.path: {"min": low, "max": high, "value": f.nominal} for f, e, low, high in ends if e.fuzzy}
    )
    varied.tighten(varied.indicator_tolerances())
    return varied


def _brackets_of(studies: Mapping[int, Study]) -> _Brackets:
    witnessed, excluded = {}, {}
    verdicts = {level: study.verdict for level, study in studies.items()}
    for name in verdicts[0].possible:
        seen = [level for level, study in studies.items() if name in _witnessed(study)]
        witnessed[name] = max(seen, default=0)
        excluded[name] = min((level for level, v in verdicts.items() if name not in v.possible), default=_WHOLE)
    return witnessed, excluded


def _witnessed(study: Study) -> set[str]:
    return {study.verdict.nominal, *study.verdict.witnesses, *(study.coverage.witnessed if study.openings else ())}


def _cuts_of(studies: Mapping[int, Study], name: str) -> list[dict[str, Any]]:
    cuts: list[dict[str, Any]] = []
    for level, study in studies.items():
        if name not in study.indicators:
            # The rules have no use for it in so narrow a range. The cut below still holds it.
            cuts.append(cuts[-1] | {"alpha": level / _WHOLE, "tight": False})
            continue
        value, limit = study.indicators[name].value, study.limit_of(study.indicators[name])
        (span,) = study.spans([value], limit)
        tight = study.is_tight(value, limit)
        cuts.append({"alpha": level / _WHOLE, "lower": span.lower, "upper": span.upper, "tight": tight})
    return cuts
