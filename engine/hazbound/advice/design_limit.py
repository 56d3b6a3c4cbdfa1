"""A design limit is the largest or smallest value of one input that keeps a chosen outcome certain."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from hazbound.advice.step_search import StepSearch
from hazbound.advice.trials import Proof, Trial, Trials
from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.formats.advice import KnownAsJson, LimitSide
from hazbound.notation import round_numbers, rounded
from hazbound.regions.cover import CoverModel, cover_of
from hazbound.study import Study
from hazbound.text import _
from hazbound.varying import (
    Accuracy,
    VariedInput,
    input_named,
    range_and_accuracy,
    with_ranges,
    with_values,
    within_physical_limits,
)

_SPANS = (1000, 30, 5, 2, 1.3, 1.1, 1)
"""An input is tried so many times larger and smaller than its value. The next is taken if the rules refuse one."""
_SIGNED_SPAN = 10
"""This is the largest span for an input that may be negative, such as a temperature."""
_SCANNED = 64
"""So many values are tried in the search for one at which the outcome is certain."""
_MOST_EXACT = 8
"""So many combinations of open options are tried one by one. Envelopes cover any more."""


class SearchEnd(Enum):
    """This is how the search for a design limit ended."""

    LIMIT = auto()
    CERTAIN_THROUGHOUT = auto()
    NO_VALUE = auto()
    NOT_PROVED = auto()


@dataclass(frozen=True)
class FoundLimit:
    """This is what the search found on one side of the input's value."""

    varied: VariedInput
    accuracy: Accuracy
    outcome: str
    end: SearchEnd
    side: LimitSide | None
    stretch: list[float]
    """The outcome is proved between these two values. If it is nowhere proved, they are the ends of the search."""
    known_as: KnownAsJson | None = None
    """This is the limit with its accuracy, if one was found."""
    lost_at: float | None = None
    """The outcome is shown not to be certain at this value, which is the next after the limit."""


class DesignSearch:
    """This searches for design limits. It raises `CaseError` about the fields of a faulty request."""

    def __init__(self, study: Study, request: Mapping[str, Any]) -> None:
        self._study = study
        self._find: LimitSide | None = request.get("find")
        self._outcome: str = request.get("outcome", study.verdict.nominal)
        outcomes = study.model.ruleset.outcomes
        if self._outcome not in outcomes:
            message = _("“{typed}” is not one of: {options}.", typed=quoted(self._outcome), options=", ".join(outcomes))
            raise CaseError([Fault("outcome", with_suggestion(message, self._outcome, outcomes))])
        self._varied = input_named(study, request["input"])
        self._ends, self._accuracy = range_and_accuracy(self._varied, request)
        if self._varied.estimate is None and len(self._ends) < 2:
            raise CaseError([Fault("input", _("The case gives this input no value, so min and max are needed."))])

    def run(self, work: int) -> list[FoundLimit]:
        try:
            return list(self._search(*self._over(_SPANS[0], _SPANS[0]), work))
        except CaseError:
            below = next((span for span in _SPANS if self._is_accepted(span, 1)), 1)
            above = next((span for span in _SPANS if self._is_accepted(below, span)), 1)
        try:
            return list(self._search(*self._over(below, above), work))
        except CaseError as error:
            if self._study.doubt.questions:
                # The request is sound: it is an open value that cannot be covered, and the verdict names it.
                return [self._found(SearchEnd.NOT_PROVED, self._find, [])]
            raise CaseError(Fault("", cause) for _path, cause in error.faults) from None

    def _over(self, below: float, above: float) -> tuple[list[CoverModel], list[float]]:
        """Return the values to try, after the models that hold them. Raise `CaseError` if the rules refuse them."""
        values = self._candidates(below, above)
        reach = self._window(values[0])[0], self._window(values[-1])[1]
        return cover_of(with_ranges(self._study, [(self._varied, *reach)]), _MOST_EXACT), values

    def _is_accepted(self, below: float, above: float) -> bool:
        try:
            self._over(below, above)
        except CaseError:
            return False
        return True

    def _window(self, value: float) -> tuple[float, float]:
        """Return the range f ± Δf around a value, clipped at closed physical limits as in a case."""
        lower, upper = self._accuracy.around(value)
        floor, ceiling = self._varied.field.measure.ends
        return max(lower, floor), min(upper, ceiling)

    def _range(self, below: float, above: float) -> tuple[float, float, float]:
        """Return the input's own value, and the least and the greatest value to try."""
        measure, estimate = self._varied.field.measure, self._varied.estimate
        own = estimate.nominal if estimate else self._ends["max"]
        own = min(max(own, self._ends.get("min", own)), self._ends.get("max", own))
        if own <= 0 or self._may_be_negative:
            size = self._size(own)
            least = own - (min(below, _SIGNED_SPAN) - 1) * size
            most = own + (min(above, _SIGNED_SPAN) - 1) * size
        else:
            least, most = own / below, own * above
        least, most = within_physical_limits(measure, least, most, own, 1 / _SPANS[0])
        return own, self._ends.get("min", least), self._ends.get("max", most)

    @property
    def _may_be_negative(self) -> bool:
        return self._varied.field.measure.ends[0] < 0

    def _size(self, own: float) -> float:
        """Return the order of size of the input. A temperature near 0 °C is not a small quantity."""
        size = abs(own) or 1.0
        return max(size, _SIGNED_SPAN) if self._may_be_negative else size

    def _candidates(self, below: float, above: float) -> list[float]:
        """Return round values, in order, whose windows stay clear of open physical limits."""
        own, least, most = self._range(below, above)
        top = max(abs(least), abs(most))
        # A narrow range needs more digits.
        digits = min(6, 3 + max(0, int(math.log10(top / (most - least))))) if least < most else 3
        tiny = min(self._size(own), top) / 1000
        values = {rounded(own, 6), 0.0}
        for sign, near, far in ((1, least, most), (-1, -most, -least)):
            if far > 0:
                values |= {sign * value for value in round_numbers(near if near > 0 else min(tiny, far), far, digits)}
        ordered = sorted(value for value in values if least <= value <= most)

        measure = self._varied.field.measure
        start = 0 if measure.above is None else bisect_right(ordered, measure.above, key=lambda v: self._window(v)[0])
        stop = None if measure.below is None else bisect_left(ordered, measure.below, key=lambda v: self._window(v)[1])
        if not ordered[start:stop]:
            raise CaseError([Fault("", _("With this accuracy, no value of the range is within the physical limits."))])
        return ordered[start:stop]

    def _search(self, cover: list[CoverModel], values: list[float], work: int) -> Iterator[FoundLimit]:
        factors = (model.study.factors[row] for model in cover for row in model.rows_of(self._varied.path))
        paths = list(dict.fromkeys(factor.path for factor in factors))
        trials = Trials(cover, self._outcome, work)
        singles = StepSearch(values, paths, self._window)
        start = self._start(singles, trials)
        if start is None:
            yield self._found(SearchEnd.NO_VALUE, None, [values[0], values[-1]])
            return
        # Each search proves a whole stretch from the start, so no value in between can be an exception.
        lower, upper = self._window(values[start])
        down = StepSearch(values[start::-1], paths, lambda value: (self._window(value)[0], upper), reached=0)
        up = StepSearch(values[start:], paths, lambda value: (lower, self._window(value)[1]), reached=0)
        trials.run([down, up])
        for search, direction in ((down, -1), (up, 1)):
            if search.is_sharp:
                # A whole stretch may leave more open than its last value does, so the loss is shown at that value.
                (proof,) = trials.judge([Trial(singles, start + direction * (search.reached + 1))]).tolist()
                search.refuted = proof == Proof.REFUTED
        stretch = [down.steps[down.reached], up.steps[up.reached]]
        sides: dict[LimitSide, StepSearch] = {"largest": up, "smallest": down}
        ended = [side for side, search in sides.items() if search.reached < len(search.steps) - 1]
        asked = [side for side in ended if self._find in (None, side)]
        for side in asked:
            yield self._limit(side, sides[side], stretch)
        if not asked:
            yield self._found(SearchEnd.CERTAIN_THROUGHOUT, self._find, stretch)

    def _start(self, singles: StepSearch, trials: Trials) -> int | None:
        """Return the index of a value with a certain outcome: the farthest to the side asked, or else the nearest."""
        values, estimate = singles.steps, self._varied.estimate
        own = min(bisect_left(values, rounded(estimate.nominal, 6)), len(values) - 1) if estimate else len(values) // 2
        count = min(_SCANNED, trials.affordable // 3)
        places = sorted({own, *np.linspace(0, len(values) - 1, count).astype(int).tolist()})
        proofs = trials.judge([Trial(singles, place) for place in places])
        proved = [place for place, proof in zip(places, proofs, strict=True) if proof == Proof.PROVED]
        aim = {"largest": len(values), "smallest": 0, None: own}[self._find]
        return min(proved, key=lambda place: abs(place - aim), default=None)

    def _limit(self, side: LimitSide, search: StepSearch, stretch: list[float]) -> FoundLimit:
        value = search.steps[search.reached]
        lower, upper = self._window(value)
        known: KnownAsJson = {"value": value, "min": lower, "max": upper}
        if not self._is_confirmed(known):
            return self._found(SearchEnd.NOT_PROVED, side, stretch)
        lost_at = search.steps[search.reached + 1] if search.is_sharp else None
        return replace(self._found(SearchEnd.LIMIT, side, stretch), known_as=known, lost_at=lost_at)

    def _is_confirmed(self, known: KnownAsJson) -> bool:
        """Run the very check that the user will run, since rules may also shape their model by nominal values."""
        try:
            verdict = with_values(self._study, {self._varied.path: known}).verdict
        except CaseError:
            return False
        return (verdict.status, verdict.nominal) == ("certain", self._outcome)

    def _found(self, end: SearchEnd, side: LimitSide | None, stretch: list[float]) -> FoundLimit:
        return FoundLimit(self._varied, self._accuracy, self._outcome, end, side, stretch)
