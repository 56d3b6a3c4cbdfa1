"""For a verdict in doubt, this module finds the inputs that cause the doubt and the accuracy that would settle it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.advice.scaling import Scaling, uncertain_entries
from hazbound.advice.sensitivity import MOST_MOVED, shares_of_doubt
from hazbound.advice.step_search import StepSearch
from hazbound.advice.trials import Trials
from hazbound.arrays import FloatArray
from hazbound.errors import CaseError
from hazbound.notation import off_round_numbers, round_numbers
from hazbound.regions.cover import cover_of_verdict
from hazbound.study import Study
from hazbound.varying import Accuracy, VariedInput, input_of_factor, rows_by_path

MOST_LISTED = 8
"""The required accuracy is found for so many causes. The others are only tried with no inaccuracy at all."""
_MOST_HINTS = 4
_MOST_WITHOUT_BOX_SEARCH = 2
_SLICE_SHARES = [0.0, *round_numbers(0.001, 0.99, 2)]
_SMALLEST_SHARE = 1e-4
"""The least Δf that is tried, other than zero, is this share of the stated one."""


@dataclass(frozen=True)
class Cause:
    """A cause is an uncertain input, with the rows of its factors and its share of the doubt."""

    varied: VariedInput
    rows: list[int]
    influence: float

    @property
    def is_sliced(self) -> bool:
        return bool(self.varied.estimate and self.varied.estimate.slices)

    @property
    def centre(self) -> float:
        """Return the nominal value as it is printed."""
        estimate = self.varied.estimate
        assert estimate is not None
        short = off_round_numbers(estimate.nominal, 6)
        return short if estimate.lower <= short <= estimate.upper else estimate.nominal


@dataclass(frozen=True)
class RequiredAccuracy:
    """This is what the searches found about making the nominal outcome certain."""

    by_cause: list[tuple[Cause, StepSearch]]
    """The steps are values of the input's Δf. For an input with slices, they are shares of the slices' widths."""
    together: StepSearch
    """The steps are shares of every Δf."""
    has_every_input: bool
    exact: Study | None
    """This is the case with exact inputs. It is given only if open values are shown to decide even that case."""


def causes_of(study: Study, work: int) -> list[Cause]:
    """Return the uncertain inputs, the most influential first, or none if ranking them would take too much work."""
    groups = list(rows_by_path(study).values())
    shares = shares_of_doubt(study, groups, work)
    if shares is None:
        return []
    ranked = np.argsort(-shares.round(9), kind="stable")[:MOST_MOVED].tolist()
    return [Cause(input_of_factor(study, study.factors[groups[i][0]]), groups[i], float(shares[i])) for i in ranked]


def required_accuracy(study: Study, causes: Sequence[Cause], work: int) -> RequiredAccuracy:
    """Search how far each cause alone, and all the inputs together, must shrink to make the outcome certain."""
    outcome, shares = study.verdict.nominal, study.solver.limits.shrink_steps
    entries, cover = uncertain_entries(study), cover_of_verdict(study)
    together = StepSearch(shares, list(entries), Scaling(list(entries.values())))
    if study.solver.capabilities.can_search_boxes:
        searches = [_search_of(cause, study, in_full=rank < MOST_LISTED) for rank, cause in enumerate(causes)]
        hints = [_hints(study, outcome) if model.study is study else None for model in cover]
        Trials(cover, outcome, work, hints).run([together, *searches])
    else:
        # Every box is a search of its own, so only a few steps of the likeliest inputs are tried.
        searches = [_search_of(cause, study, in_full=True) for cause in causes]
        for search in searches:
            search.steps = [max(step for step in search.steps if step <= share * search.steps[-1]) for share in shares]
        Trials(cover, outcome, work).run([together, *searches[:_MOST_WITHOUT_BOX_SEARCH]])

    is_unsettled = all(search.best is None for search in (together, *searches))
    # A check of the exact inputs may be a long one, so it is made only where it is known to find something.
    exact = _decided_by_open_values(study) if is_unsettled and study.openings and together.is_sharp else None
    has_every_input = len(searches) == len(rows_by_path(study))
    return RequiredAccuracy(list(zip(causes, searches, strict=True)), together, has_every_input, exact)


def _decided_by_open_values(study: Study) -> Study | None:
    """Return the case with every input confirmed exactly, if its verdict depends on open values."""
    nominal = {path: entry.value.nominal for path, entry in uncertain_entries(study).items()}
    exact = study.varied(nominal, warns=False)
    try:
        return exact if exact.doubt.questions else None
    except CaseError:
        return None


def _hints(study: Study, outcome: str) -> FloatArray:
    """Return points of other outcomes, as (factor, hint): the witnesses, and the extremes of the indicators."""
    extremes = (point for found in study.ranges.values() for point in found.points.T)
    points = [*study.assumed_verdict.witnesses.values(), *extremes]
    distinct = list({point.tobytes(): point for point in points}.values())
    hints = np.array(distinct).reshape(len(distinct), len(study.factors)).T
    if hints.size:
        outcomes = np.array(study.decision.outcomes)[study.decision.estimate_at(hints)]
        hints = hints[:, outcomes != outcome]
    return hints[:, :_MOST_HINTS]


def _search_of(cause: Cause, study: Study, *, in_full: bool) -> StepSearch:
    """Return the search over one input's Δf, from zero up. Without `in_full`, zero is its only step."""
    factors = [study.factors[row] for row in cause.rows]
    paths = [factor.path for factor in factors]
    if cause.is_sliced:
        scaling = Scaling([study.model.usage.read[path] for path in paths])
        return StepSearch(_SLICE_SHARES if in_full else [0.0], paths, scaling)
    centre, least, most = cause.centre, factors[0].lower, factors[0].upper
    widest = max(centre - least, most - centre)

    def ends_at(delta: float) -> tuple[float, float]:
        lower, upper = Accuracy(delta, delta).around(centre)
        return max(lower, least), min(upper, most)

    deltas = round_numbers(widest * _SMALLEST_SHARE, widest, 2) if in_full else []
    return StepSearch([0.0, *deltas], paths, ends_at)
