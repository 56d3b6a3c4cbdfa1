"""The design limit: the largest or smallest value of one input that keeps a chosen outcome certain."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hazbound.advice.ladders import Ladder, round_numbers
from hazbound.advice.trials import PROVED, REFUTED, Trials
from hazbound.errors import CaseError, Fault, quoted, with_suggestion
from hazbound.notation import rounded
from hazbound.regions.cover import CoverModel, cover_of
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.varying import input_named, range_and_accuracy, with_ranges, with_values, within_physical_limits

_SPANS = (1000, 30, 5, 2, 1.3, 1.1, 1)
"""How many times larger and smaller than its value an input is tried; the next is taken if the rules refuse one."""
_SIGNED_SPAN = 10
"""The most for an input that may be negative, such as a temperature."""
_SCANNED = 64
_MOST_EXACT = 8
"""Combinations of open options that are tried one by one. Envelopes cover any more."""


class DesignSearch:
    """Raises `CaseError` about the fields of a faulty request."""

    def __init__(self, study: Study, request: Mapping[str, Any]) -> None:
        self._study, self._find = study, request.get("find")
        self._outcome, outcomes = request.get("outcome", study.verdict.nominal), study.model.ruleset.outcomes
        if self._outcome not in outcomes:
            message = _("“{typed}” is not one of: {options}.", typed=quoted(self._outcome), options=", ".join(outcomes))
            raise CaseError([Fault("outcome", with_suggestion(message, self._outcome, outcomes))])
        self._subject = input_named(study, request["input"])
        self._ends, self._accuracy = range_and_accuracy(self._subject, request)
        if self._subject.estimate is None and len(self._ends) < 2:
            raise CaseError([Fault("input", _("The case gives this input no value, so min and max are needed."))])

    def items(self, work: int) -> list[dict[str, Any]]:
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
                return [self._item(self._find, None, [], _("{input} ({accuracy}): no limit could be proved."))]
            raise CaseError(Fault("", cause) for _path, cause in error.faults) from None

    def _over(self, below: float, above: float) -> tuple[list[CoverModel], list[float]]:
        """The values to try, and the models that hold their windows. Raises `CaseError` if the rules refuse them."""
        values = self._candidates(below, above)
        reach = self._window(values[0])[0], self._window(values[-1])[1]
        return cover_of(with_ranges(self._study, [(self._subject, *reach)]), _MOST_EXACT), values

    def _is_accepted(self, below: float, above: float) -> bool:
        try:
            self._over(below, above)
        except CaseError:
            return False
        return True

    def _window(self, value: float) -> tuple[float, float]:
        """Clipped at closed physical limits, as a case is."""
        (lower, upper), (floor, ceiling) = self._accuracy.around(value), self._subject.field.measure.ends
        return max(lower, floor), min(upper, ceiling)

    def _candidates(self, below: float, above: float) -> list[float]:
        """Round values, in order, whose windows stay clear of open physical limits."""
        measure, estimate = self._subject.field.measure, self._subject.estimate
        own = estimate.nominal if estimate else self._ends["max"]
        own = min(max(own, self._ends.get("min", own)), self._ends.get("max", own))
        size = abs(own) or 1.0
        usual = own / below, own * above
        if own <= 0 or measure.ends[0] < 0:
            size = max(size, _SIGNED_SPAN) if measure.ends[0] < 0 else size
            usual = own - (min(below, _SIGNED_SPAN) - 1) * size, own + (min(above, _SIGNED_SPAN) - 1) * size
        least, most = within_physical_limits(measure, *usual, own, 1 / _SPANS[0])
        least, most = self._ends.get("min", least), self._ends.get("max", most)
        top = max(abs(least), abs(most))
        digits = min(6, 3 + max(0, int(math.log10(top / (most - least))))) if least < most else 3
        tiny = min(size, top) / 1000
        values = {rounded(own, 6), *([0.0] if least <= 0 <= most else [])}
        for sign, near, far in ((1, least, most), (-1, -most, -least)):
            if far > 0:
                values |= {sign * value for value in round_numbers(near if near > 0 else min(tiny, far), far, digits)}
        ordered = sorted(value for value in values if least <= value <= most)
        start = 0 if measure.above is None else bisect_right(ordered, measure.above, key=lambda v: self._window(v)[0])
        stop = None if measure.below is None else bisect_left(ordered, measure.below, key=lambda v: self._window(v)[1])
        if not ordered[start:stop]:
            raise CaseError([Fault("", _("With this accuracy, no value of the range is within the physical limits."))])
        return ordered[start:stop]

    def _search(self, cover: list[CoverModel], values: list[float], work: int) -> Iterator[dict[str, Any]]:
        factors = (model.study.factors[row] for model in cover for row in model.rows_of(self._subject.path))
        paths, trials = list(dict.fromkeys(factor.path for factor in factors)), Trials(cover, self._outcome, work)
        singles = Ladder(values, paths, self._window)
        start = self._start(singles, trials)
        if start is None:
            text = _("{input} ({accuracy}): no value in {range} was found to make “{outcome}” certain.")
            yield self._item(None, None, [values[0], values[-1]], text)
            return
        # Each ladder proves a whole stretch from the start, so no value in between can be an exception.
        lower, upper = self._window(values[start])
        down = Ladder(values[start::-1], paths, lambda value: (self._window(value)[0], upper), reached=0)
        up = Ladder(values[start:], paths, lambda value: (lower, self._window(value)[1]), reached=0)
        trials.climb([down, up])
        for ladder in (ladder for ladder in (down, up) if ladder.is_sharp):
            # A whole stretch may leave more open than its last value does, so the loss is shown at that value alone.
            ladder.refuted = bool(trials.judge([(singles, ladder.rungs[ladder.reached + 1])])[0] == REFUTED)
        stretch = [down.rungs[down.reached], up.rungs[up.reached]]
        sides = {"largest": up, "smallest": down}
        ended = [side for side, ladder in sides.items() if ladder.reached < len(ladder.rungs) - 1]
        found = [side for side in ended if self._find in (None, side)]
        for side in found:
            yield self._limit(side, sides[side], stretch)
        if not found:
            text = _("{input} ({accuracy}): “{outcome}” is certain over {range}, which is as far as the search went.")
            yield self._item(self._find, None, stretch, text) | {"certain": stretch}

    def _start(self, singles: Ladder, trials: Trials) -> int | None:
        """A value at which the outcome is certain: the farthest in the direction asked, or else the nearest."""
        values, estimate = singles.rungs, self._subject.estimate
        own = min(bisect_left(values, rounded(estimate.nominal, 6)), len(values) - 1) if estimate else len(values) // 2
        count = min(_SCANNED, trials.affordable // 3)
        places = sorted({own, *np.linspace(0, len(values) - 1, count).astype(int).tolist()})
        proved = trials.judge([(singles, values[place]) for place in places]) == PROVED
        good = [place for place, holds in zip(places, proved, strict=True) if holds]
        aim = {"largest": len(values), "smallest": 0, None: own}[self._find]
        return min(good, key=lambda place: abs(place - aim), default=None)

    def _limit(self, side: str, ladder: Ladder, stretch: list[float]) -> dict[str, Any]:
        value = ladder.rungs[ladder.reached]
        lower, upper = self._window(value)
        known = {"value": value, "min": lower, "max": upper}
        if not self._is_confirmed(known):
            return self._item(side, None, stretch, _("{input} ({accuracy}): no limit could be proved."))
        texts = {
            ("largest", True): _("{input} ({accuracy}): the largest value that keeps “{outcome}” certain is {value}."),
            ("smallest", True): _(
                "{input} ({accuracy}): the smallest value that keeps “{outcome}” certain is {value}."
            ),
            ("largest", False): _("{input} ({accuracy}): “{outcome}” is proved up to {value}, and may hold further."),
            ("smallest", False): _(
                "{input} ({accuracy}): “{outcome}” is proved down to {value}, and may hold further."
            ),
        }
        item = self._item(side, value, stretch, texts[side, ladder.is_sharp].fill(value=self._subject.amount(value)))
        whole = _("The proof covers {range}.", range=self._subject.amount(*stretch))
        lost_at = ladder.rungs[ladder.reached + 1] if ladder.is_sharp else None
        return item | {
            "known_as": known,
            "certain": stretch,
            "lost_at": lost_at,
            "text": Text.join([item["text"], whole], " "),
        }

    def _is_confirmed(self, known: dict[str, float]) -> bool:
        """By the very check that the user will run, since rules may also shape their model by nominal values."""
        try:
            verdict = with_values(self._study, {self._subject.path: known}).verdict
        except CaseError:
            return False
        return (verdict.status, verdict.nominal) == ("certain", self._outcome)

    def _item(self, side: str | None, value: float | None, stretch: list[float], text: Text) -> dict[str, Any]:
        subject, label = self._subject, self._study.model.ruleset.outcomes[self._outcome].label
        words = {"input": subject.label, "accuracy": subject.in_words(self._accuracy), "outcome": label}
        about = {"kind": "design_limit", "input": subject.name, "outcome": self._outcome, "find": side}
        return about | {
            "value": value,
            "unit": subject.unit,
            "text": text.fill(range=subject.amount(*stretch), **words),
        }
