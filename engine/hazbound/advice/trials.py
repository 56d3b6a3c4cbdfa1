"""Proving one outcome on the rungs of ladders, in every model that covers the case's open values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hazbound.advice.ladders import Ladder
from hazbound.graph.interval import Array
from hazbound.regions.box_search import BoxSearch
from hazbound.regions.corners import likely_corners
from hazbound.regions.cover import CoverModel
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget

PROVED, _SKIPPED, _OPEN, REFUTED = range(4)
"""The codes of a trial. Over several models, the greatest one stands."""
_MOST_AT_ONCE = 20
_PASSES_A_TRIAL = 8
_DEAR = 500
"""The cost of a program past which only the trials that tell most are searched."""

Trial = tuple[Ladder, float]


class _ModelTrials:
    """Judges boxes in one model, within the ranges that it was built for."""

    def __init__(self, model: CoverModel, outcome: str, meter: Budget, hints: Array | None) -> None:
        self.model, self._decision, self._meter = model, model.study.short_decision, meter
        self._wanted = np.array([name == outcome for name in self._decision.outcomes])
        self.searchable = model.study.model.solver is None
        if not self.searchable:
            hints = model.whole.anchor[:, :0]
        elif hints is None:
            hints = likely_corners(self._decision, model.whole)[:, ~self._wanted]
        self.hints, self._inquiry = hints, BoxSearch(self._decision)
        self.cost = self._decision.truths.cost

    def seems_kept(self, trials: Sequence[Trial]) -> Array:
        """Tell for each trial whether plain floats give the outcome near every hint."""
        lower, upper = self._ends(trials)
        estimates = self._decision.estimate_at(self._near_hints(lower, upper))
        return np.asarray(self._wanted[estimates].reshape(-1, len(trials)).all(axis=0))

    def judge(self, trials: Sequence[Trial], *, sparing: bool) -> Array:
        """Return a code for each trial."""
        decision, model, size = self._decision, self.model, len(trials)
        lower, upper = self._ends(trials)
        # Near each hint, a box may hold another outcome. One pass takes those points along with the boxes.
        least = self._near_hints(lower, upper)
        most = least.copy()
        if model.open_ranges and least.size:
            bottom, top = (np.tile(end, self.hints.shape[1]) for end in (lower, upper))
            model.open_ranges.confine((least, most), (bottom, bottom), (top, top))
        self._meter.spend(decision.truths, size + least.shape[1])
        truths = decision.truths.enclose(np.hstack([lower, least]), np.hstack([upper, most]))
        possible = decision.possible_given(truths)
        verdicts = np.where(possible[~self._wanted, :size].any(axis=0), _OPEN, PROVED)
        verdicts[~possible[self._wanted, size:].any(axis=0).reshape(-1, size).all(axis=0)] = REFUTED
        if sparing and self.searchable and self.cost > _DEAR:
            _skip_most(verdicts, [ladder for ladder, _number in trials])
        (left,) = np.nonzero(verdicts == _OPEN)
        if left.size and self.searchable:
            boxes = Boxes(lower, upper, np.clip(model.whole.anchor, lower, upper))
            verdicts[left] = self._search(boxes[left], truths[:, :, left])
        if not model.witnesses:
            verdicts[verdicts == REFUTED] = _OPEN
        # Stating an input would replace the range that this model has for it, so the model says nothing of that.
        verdicts[[any(map(model.differs_at, ladder.paths)) for ladder, _number in trials]] = _OPEN
        return verdicts

    def _search(self, boxes: Boxes, truths: Array) -> Array:
        others = ~self._wanted
        wanted, enough = np.tile(others[:, None], len(boxes)), 1 + int(self._wanted.any())
        found = self._inquiry.ask(boxes, truths, wanted, self._meter, enough)
        verdicts = np.where(found.possible[others].any(axis=0), _OPEN, PROVED)
        found.witnessed[self._wanted] = False
        verdicts[self.model.witnessed(found, boxes).any(axis=0)] = REFUTED
        return verdicts

    def _near_hints(self, lower: Array, upper: Array) -> Array:
        points = np.clip(self.hints[:, :, None], lower[:, None], upper[:, None])
        return np.asarray(points.reshape(len(lower), self.hints.shape[1] * lower.shape[1]))

    def _ends(self, trials: Sequence[Trial]) -> tuple[Array, Array]:
        whole = self.model.whole
        lower, upper = (np.repeat(end, len(trials), axis=1) for end in (whole.lower, whole.upper))
        located = {id(ladder): ladder for ladder, _number in trials}
        rows_of = {key: self.model.locate(ladder.paths) for key, ladder in located.items()}
        for at, (ladder, number) in enumerate(trials):
            places, rows = rows_of[id(ladder)]
            ends = np.array(ladder.ends_at(number))
            lower[rows, at], upper[rows, at] = ends if ends.ndim == 1 else ends[:, places]
        assert ((whole.lower <= lower) & (lower <= upper) & (upper <= whole.upper)).all(), "outside the model's ranges"
        self.model.open_ranges.narrow((lower, upper))
        return lower, upper


class Trials:
    """Proves one outcome in many boxes at once, for all that the case leaves open."""

    def __init__(
        self, cover: Sequence[CoverModel], outcome: str, work: int, hints: Sequence[Array | None] = ()
    ) -> None:
        """`hints` has, for each model, the points at which other outcomes are likely, if they are known."""
        self._meter = Budget(work)
        models = [
            _ModelTrials(model, outcome, self._meter, hints[index] if hints else None)
            for index, model in enumerate(cover)
        ]
        self._covering = [each for each in models if each.model.rules_out]
        self._witnessing = [each for each in models if not each.model.rules_out and each.searchable]
        self._cost = sum(each.cost for each in self._covering)
        self.affordable = work // (self._cost * (_PASSES_A_TRIAL if models[0].searchable else 1))
        """How many boxes the work will pay for."""

    def climb(self, ladders: Sequence[Ladder]) -> None:
        """Find the last proved rung of each, in a few passes for them all, or as near as the work allows."""
        count = max(1, min(_MOST_AT_ONCE, self.affordable // (2 * len(ladders))))
        trials = self._likely_ends(ladders, count) if any(each.hints.size for each in self._covering) else []
        while room := min(self.affordable, self._meter.left // self._cost):
            trials = (trials or _next_trials(ladders, count))[:room]
            if not trials:
                return
            _record(trials, self.judge([(ladder, ladder.rungs[rung]) for ladder, rung in trials], sparing=True))
            trials = []

    def _likely_ends(self, ladders: Sequence[Ladder], count: int) -> list[tuple[Ladder, int]]:
        """The rungs between which plain floats at the hints lose the outcome. Mostly only they need a proof."""
        guesses = [replace(ladder) for ladder in ladders]
        # Most ladders are settled by their two ends.
        trials = _next_trials(guesses, min(count, 3))
        while trials:
            rungs = [(guess, guess.rungs[rung]) for guess, rung in trials]
            kept = np.all([each.seems_kept(rungs) for each in self._covering if each.hints.size], axis=0)
            _record(trials, np.where(kept, PROVED, REFUTED))
            trials = _next_trials(guesses, count)
        return [
            (ladder, rung)
            for ladder, guess in zip(ladders, guesses, strict=True)
            for rung in (guess.reached, guess.failed)
            if rung is not None and rung > ladder.reached
        ]

    def judge(self, trials: Sequence[Trial], *, sparing: bool = False) -> Array:
        """Return a code for each box. If `sparing`, rungs may be skipped where a higher one is likely to be proved."""
        verdicts = np.full(len(trials), PROVED)
        for each in [*self._covering, *self._witnessing]:
            (left,) = np.nonzero(verdicts != REFUTED if each.model.rules_out else verdicts == _OPEN)
            if left.size:
                own = each.judge([trials[at] for at in left.tolist()], sparing=sparing)
                verdicts[left] = np.maximum(verdicts[left], own)
        return verdicts


def _next_trials(ladders: Sequence[Ladder], count: int) -> list[tuple[Ladder, int]]:
    return [(ladder, rung) for ladder in ladders for rung in ladder.next_trials(count)]


def _record(trials: Sequence[tuple[Ladder, int]], verdicts: Array) -> None:
    for (ladder, rung), verdict in zip(trials, verdicts.tolist(), strict=True):
        if verdict == PROVED:
            ladder.reached = rung
            if ladder.failed is not None and ladder.failed < rung:
                ladder.failed, ladder.refuted = None, False
        elif verdict != _SKIPPED and (ladder.failed is None or rung < ladder.failed):
            ladder.failed, ladder.refuted = rung, verdict == REFUTED


def _skip_most(verdicts: Array, ladders: Sequence[Ladder]) -> None:
    """Keep the highest open rung of each ladder, and the middle one in case that fails."""
    for ladder in {id(ladder): ladder for ladder in ladders}.values():
        own = [at for at, other in enumerate(ladders) if other is ladder and verdicts[at] == _OPEN]
        verdicts[own] = _SKIPPED
        verdicts[own[-1:] + own[len(own) // 2 :][: len(own) > 3]] = _OPEN
