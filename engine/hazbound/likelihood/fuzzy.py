"""This module takes α-cuts of triangular fuzzy inputs, and bounds each cut with intervals.

An uncertain input that is not fuzzy keeps its whole range in every cut. So do open values when outcomes are decided;
the cuts of indicators have them at their nominal values. A *level* is an α in thousandths.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.errors import CaseError
from hazbound.formats.likelihood import AlphaCutJson, FuzzyJson, PossibilityJson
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
from hazbound.solver.promise import promised
from hazbound.solver.ranges import is_long_sum
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import _
from hazbound.varying import as_decimal

_ALPHAS = np.arange(11) / 10
"""The indicators are bounded at these values of α."""
_PEAK = 1000
"""This is the level of α = 1."""
_LEVEL_STEPS = (100, 10, 1)
"""The possibility is searched for with these steps, each finer than the one before."""
_EVERY_TENTH = range(100, _PEAK + 1, 100)
_FEW_LEVELS = (500, _PEAK)
"""A case that is too large for that search is checked again at these levels only."""
_SHARE_OF_TOLERANCE = 0.1
"""The search for a cut aims at this share of the tolerance that is promised for an indicator's bounds."""
_DIGITS = 10

_Cuts = dict[str, list[AlphaCutJson]]
"""These are the cuts of each indicator, in the order of rising α."""


class _Brackets(NamedTuple):
    """The possibility of each outcome lies between these two levels."""

    witnessed: dict[str, int]
    """This is the highest level at which the outcome was seen."""
    excluded: dict[str, int]
    """This is the lowest level above which the outcome cannot occur."""

    def narrowed(self, other: "_Brackets") -> "_Brackets":
        return _Brackets(
            {name: max(level, other.witnessed[name]) for name, level in self.witnessed.items()},
            {name: min(level, other.excluded[name]) for name, level in self.excluded.items()},
        )


def alpha_cuts(study: Study) -> FuzzyJson:
    """Return the result's `likelihood.fuzzy`."""
    estimates = estimates_of(study)
    fuzzy_rows = [row for row, estimate in enumerate(estimates) if estimate.fuzzy]
    other_rows = [row for row, estimate in enumerate(estimates) if not estimate.fuzzy]
    indicators, left_out = indicators_moved_by(study, [study.factors[row] for row in fuzzy_rows])
    program = Program([indicator.value for indicator in indicators.values()], study.factors)
    first_pass_work = 2 * _ALPHAS.size * (len(indicators) * program.cost + study.decision.truths.cost)
    cover = _cover(study)
    if cover and study.solver.capabilities.can_search_boxes and first_pass_work <= study.work:
        brackets = _search_brackets(study, cover)
        cuts = _search_cuts(study, indicators, program)
        if _has_loose_sum(indicators, cuts):
            checked_brackets, cuts = _check_levels(study, indicators, _EVERY_TENTH)
            brackets = brackets.narrowed(checked_brackets)
    else:
        brackets, cuts = _check_levels(study, indicators, _FEW_LEVELS)
    return {
        "fuzzy": paths_of(study, fuzzy_rows),
        "whole_range": paths_of(study, other_rows),
        "open": open_paths(study),
        "outcomes": _possibilities(study, brackets),
        "indicators": cuts,
        "left_out": left_out,
    }


def _cover(study: Study) -> list[CoverModel]:
    """Return the models that cover the open values, or no models if only whole checks can cover them."""
    try:
        return cover_of_verdict(study)
    except CaseError:
        return []


def _has_loose_sum(indicators: Mapping[str, Indicator], cuts: _Cuts) -> bool:
    """Tell whether a long sum has a cut that is not tight. Only a whole check bounds such a sum term by term."""
    sums = [name for name, indicator in indicators.items() if is_long_sum(indicator.value)]
    return not all(cut["tight"] for name in sums for cut in cuts[name])


def _boxes_at(study: StatedStudy, alphas: FloatArray) -> Boxes:
    """Return the box of the inputs at each α."""
    boxes = Boxes.of(study.factors, alphas.size)
    for row, estimate in enumerate(estimates_of(study)):
        if estimate.fuzzy:
            # The ends are computed in decimals, so that one that falls on a limit, or on zero, is exactly on it.
            low, peak, high = map(as_decimal, estimate.fuzzy)
            decimals = [as_decimal(alpha) for alpha in alphas]
            ends = [[float((1 - alpha) * end + alpha * peak) for alpha in decimals] for end in (low, high)]
            boxes.lower[row], boxes.upper[row] = np.clip(ends, estimate.lower, estimate.upper)
    return boxes


def _possibilities(study: Study, brackets: _Brackets) -> dict[str, PossibilityJson]:
    """Return each outcome's possibility, rounded up, and its necessity, rounded down.

    Only a certain verdict therefore has a necessity of 1.
    """
    names = [name for name in study.model.ruleset.outcomes if name in study.verdict.possible]
    found: dict[str, PossibilityJson] = {}
    for name in names:
        highest_other = max((brackets.excluded[other] for other in names if other != name), default=0)
        found[name] = {
            "possibility": brackets.excluded[name] / _PEAK,
            "possibility_witnessed": brackets.witnessed[name] / _PEAK,
            "necessity": (_PEAK - highest_other) / _PEAK,
        }
    return found


# The usual way: all the cuts are boxes of one search.


def _search_brackets(study: Study, cover: Sequence[CoverModel]) -> _Brackets:
    names = study.verdict.possible
    witnessed = {name: _PEAK if name == study.verdict.nominal else 0 for name in names}
    excluded = dict.fromkeys(names, _PEAK)
    work_per_search = study.work // (len(_LEVEL_STEPS) * len(cover))
    previous_step = _PEAK
    for index, step in enumerate(_LEVEL_STEPS):
        report_progress(_("α-cuts"), index / len(_LEVEL_STEPS))
        in_doubt = [name for name in names if witnessed[name] < excluded[name]]
        if not in_doubt:
            break
        tried = {level for name in in_doubt for level in range(excluded[name], excluded[name] - previous_step, -step)}
        levels = np.array(sorted(tried))
        possible = {name: np.zeros(levels.size, dtype=bool) for name in in_doubt}
        for model in cover:
            decision, boxes = model.study.decision, _boxes_at(model.study, levels / _PEAK)
            model.open_ranges.narrow((boxes.lower, boxes.upper))
            found = classify(decision, boxes, Budget(work_per_search))
            by_outcome = zip(decision.outcomes, found.possible, model.witnessed(found, boxes), strict=True)
            for name, is_possible, is_witnessed in by_outcome:
                if name in in_doubt:
                    witnessed[name] = int(levels[is_witnessed].max(initial=witnessed[name]))
                    possible[name] |= is_possible & model.rules_out
        for name in in_doubt:
            excluded[name] = int(levels[~possible[name]].min(initial=excluded[name]))
        previous_step = step
    return _Brackets(witnessed, excluded)


def _search_cuts(study: Study, indicators: Mapping[str, Indicator], program: Program) -> _Cuts:
    if not indicators:
        return {}
    # There is one goal for each (indicator, end, α).
    shape = len(indicators), 2, _ALPHAS.size
    output, end, cut = np.indices(shape).reshape(3, -1)
    tolerances = [promised(study.limit_of(indicator), _SHARE_OF_TOLERANCE) for indicator in indicators.values()]
    table = np.array([[each.relative, each.absolute, each.limit, each.allowance] for each in tolerances])
    relative, absolute, limit, allowance = table[output].T
    sense = np.where(end == 0, -1, 1)
    goals = Goals(output, sense, _boxes_at(study, _ALPHAS[cut]), relative, absolute, limit, allowance)
    found = find_extremes(program, goals, Budget(study.work))
    at_most, reached = found.at_most.reshape(shape), found.reached.reshape(shape)
    return {
        name: _nested_cuts(study, indicator, at_most[index], reached[index])
        for index, (name, indicator) in enumerate(indicators.items())
    }


def _nested_cuts(study: Study, indicator: Indicator, at_most: FloatArray, reached: FloatArray) -> list[AlphaCutJson]:
    """Return an indicator's cuts from its extremes. Those are (end, α), and the lower end has its sign changed."""
    limit = study.limit_of(indicator)
    whole, tolerance = study.span(indicator.value, limit), promised(limit)
    # Each cut lies inside the one below it, so it may take that one's bounds where they are narrower.
    bounds = np.minimum.accumulate(np.fmin(at_most, [[-whole.lower], [whole.upper]]), axis=1)
    slack = np.maximum(tolerance.relative * np.abs(bounds), tolerance.absolute)
    tight = np.asarray((bounds - reached <= slack).all(axis=0))
    rows = zip(_ALPHAS.tolist(), (-bounds[0]).tolist(), bounds[1].tolist(), tight.tolist(), strict=True)
    return [
        {
            "alpha": alpha,
            "lower": rounded(lower, _DIGITS, "down", limit),
            "upper": rounded(upper, _DIGITS, "up", limit),
            "tight": is_tight,
        }
        for alpha, lower, upper, is_tight in rows
    ]


# The other way: each cut is a whole check of its own.


def _check_levels(study: Study, indicator_names: Iterable[str], levels: Iterable[int]) -> tuple[_Brackets, _Cuts]:
    studies = {0: study} | {level: _study_at(study, level / _PEAK) for level in levels}
    return _brackets_of(studies), {name: _cuts_of(studies, name) for name in indicator_names}


def _study_at(study: Study, alpha: float) -> Study:
    box = _boxes_at(study, np.array([alpha]))
    rows = zip(study.factors, estimates_of(study), box.lower[:, 0].tolist(), box.upper[:, 0].tolist(), strict=True)
    changes = {
        factor.path: {"min": lower, "max": upper, "value": factor.nominal}
        for factor, estimate, lower, upper in rows
        if estimate.fuzzy
    }
    varied = study.varied(changes)
    varied.tighten(varied.indicator_tolerances())
    return varied


def _brackets_of(studies: Mapping[int, Study]) -> _Brackets:
    """Return the brackets that the verdicts of the studies give. The keys are their levels."""
    witnessed, excluded = {}, {}
    verdicts = {level: study.verdict for level, study in studies.items()}
    for name in verdicts[0].possible:
        seen = [level for level, study in studies.items() if name in _witnessed(study)]
        ruled_out = [level for level, verdict in verdicts.items() if name not in verdict.possible]
        witnessed[name] = max(seen, default=0)
        excluded[name] = min(ruled_out, default=_PEAK)
    return _Brackets(witnessed, excluded)


def _witnessed(study: Study) -> set[str]:
    outcomes = {study.verdict.nominal, *study.verdict.witnesses}
    if study.openings:
        outcomes.update(study.coverage.witnessed)
    return outcomes


def _cuts_of(studies: Mapping[int, Study], name: str) -> list[AlphaCutJson]:
    cuts: list[AlphaCutJson] = []
    for level, study in studies.items():
        if name not in study.indicators:
            # The rules do not use the indicator in so narrow a range. The cut below still contains it.
            cuts.append({**cuts[-1], "alpha": level / _PEAK, "tight": False})
            continue
        value, limit = study.indicators[name].value, study.limit_of(study.indicators[name])
        (span,) = study.spans([value], limit)
        tight = study.is_tight(value, limit)
        cuts.append({"alpha": level / _PEAK, "lower": span.lower, "upper": span.upper, "tight": tight})
    return cuts
