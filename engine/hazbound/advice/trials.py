"""A trial tries to prove one outcome at one step of a search, in every model that covers the case's open values."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hazbound.advice.step_search import StepSearch
from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.regions.box_search import BoxSearch
from hazbound.regions.cover import CoverModel
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget

_MOST_AT_ONCE = 20
"""At most so many steps of one search are tried in one pass."""
_PASSES_PER_TRIAL = 8
_COSTLY = 500
"""In a program that costs more than this, only the trials that tell most are searched."""


class Proof(IntEnum):
    """This is how a trial ended. Over several models, the greatest value stands."""

    PROVED = 0
    SKIPPED = 1
    UNDECIDED = 2
    REFUTED = 3


class Trial(NamedTuple):
    """A trial is one step of one search, given by its index."""

    search: StepSearch
    at: int


class _ModelTrials:
    """This judges trials in one model, within the ranges that the model was built for."""

    def __init__(self, model: CoverModel, outcome: str, budget: Budget, hints: FloatArray | None) -> None:
        self.model = model
        self._decision = model.study.short_decision
        self._budget = budget
        self._is_wanted = np.array([name == outcome for name in self._decision.outcomes])
        self._box_search = BoxSearch(self._decision)
        self.cost = self._decision.truths.cost
        self.searchable = model.study.solver.capabilities.can_search_boxes
        if not self.searchable:
            hints = model.whole.anchor[:, :0]
        elif hints is None:
            hints = model.study.solver.likely_corners(self._decision, model.whole)[:, ~self._is_wanted]
        self.hints = hints
        """Other outcomes are likely at these points, which are (factor, hint)."""

    def seems_kept(self, trials: Sequence[Trial]) -> BoolArray:
        """Tell for each trial whether plain floats give the outcome near every hint."""
        estimates = self._decision.estimate_at(self._near_hints(*self._ends(trials)))
        return np.asarray(self._is_wanted[estimates].reshape(-1, len(trials)).all(axis=0))

    def judge(self, trials: Sequence[Trial], *, sparing: bool) -> IndexArray:
        """Return a `Proof` for each trial."""
        lower, upper = self._ends(trials)
        proofs, truths = self._first_look(lower, upper)
        if sparing and self.searchable and self.cost > _COSTLY:
            _skip_most(proofs, trials)
        (left,) = np.nonzero(proofs == Proof.UNDECIDED)
        if left.size and self.searchable:
            boxes = Boxes(lower, upper, np.clip(self.model.whole.anchor, lower, upper))
            proofs[left] = self._search(boxes[left], truths[:, :, left])
        if not self.model.witnesses:
            proofs[proofs == Proof.REFUTED] = Proof.UNDECIDED
        # Stating an input would replace the range that this model has for it, so the model says nothing of that.
        proofs[[any(map(self.model.differs_at, trial.search.paths)) for trial in trials]] = Proof.UNDECIDED
        return proofs

    def _first_look(self, lower: FloatArray, upper: FloatArray) -> tuple[IndexArray, FloatArray]:
        """Enclose the boxes, and their points nearest to each hint, in one pass.

        Return a `Proof` for each box, and the bounds on the comparisons as (comparison, end, column). The boxes are
        the first columns.
        """
        decision, count = self._decision, lower.shape[1]
        least = self._near_hints(lower, upper)
        most = least.copy()
        if self.model.open_ranges and least.size:
            bottom, top = (np.tile(end, self.hints.shape[1]) for end in (lower, upper))
            self.model.open_ranges.confine((least, most), (bottom, bottom), (top, top))
        self._budget.spend(decision.truths, count + least.shape[1])
        truths = decision.truths.enclose(np.hstack([lower, least]), np.hstack([upper, most]))
        possible = decision.possible_given(truths)
        others_in_box = possible[~self._is_wanted, :count].any(axis=0)
        kept_near_hints = possible[self._is_wanted, count:].any(axis=0).reshape(-1, count).all(axis=0)
        proofs = np.where(others_in_box, Proof.UNDECIDED, Proof.PROVED)
        proofs[~kept_near_hints] = Proof.REFUTED
        return proofs, truths

    def _search(self, boxes: Boxes, truths: FloatArray) -> IndexArray:
        others = ~self._is_wanted
        sought = np.tile(others[:, None], len(boxes))
        enough = 2 if self._is_wanted.any() else 1
        found = self._box_search.ask(boxes, truths, sought, self._budget, enough)
        proofs = np.where(found.possible[others].any(axis=0), Proof.UNDECIDED, Proof.PROVED)
        found.witnessed[self._is_wanted] = False
        proofs[self.model.witnessed(found, boxes).any(axis=0)] = Proof.REFUTED
        return proofs

    def _near_hints(self, lower: FloatArray, upper: FloatArray) -> FloatArray:
        """Return the point of each box that is nearest to each hint, as (factor, hint × box)."""
        points = np.clip(self.hints[:, :, None], lower[:, None], upper[:, None])
        return np.asarray(points.reshape(len(lower), self.hints.shape[1] * lower.shape[1]))

    def _ends(self, trials: Sequence[Trial]) -> tuple[FloatArray, FloatArray]:
        """Return the lower and the upper corners of the trials' boxes, each as (factor, trial)."""
        whole = self.model.whole
        lower, upper = (np.repeat(end, len(trials), axis=1) for end in (whole.lower, whole.upper))
        located = {id(search): self.model.locate(search.paths) for search in _searches_in(trials)}
        for column, (search, at) in enumerate(trials):
            places, rows = located[id(search)]
            ends = np.array(search.ends_at(search.steps[at]))
            lower[rows, column], upper[rows, column] = ends if ends.ndim == 1 else ends[:, places]
        assert ((whole.lower <= lower) & (lower <= upper) & (upper <= whole.upper)).all(), "outside the model's ranges"
        self.model.open_ranges.narrow((lower, upper))
        return lower, upper


class Trials:
    """This proves one outcome in many boxes at once, for all that the case leaves open."""

    def __init__(
        self, cover: Sequence[CoverModel], outcome: str, work: int, hints: Sequence[FloatArray | None] = ()
    ) -> None:
        """`hints` has, for each model, the points at which other outcomes are likely, if they are known."""
        self._budget = Budget(work)
        models = [
            _ModelTrials(model, outcome, self._budget, hints[index] if hints else None)
            for index, model in enumerate(cover)
        ]
        self._covering = [each for each in models if each.model.rules_out]
        self._witnessing = [each for each in models if not each.model.rules_out and each.searchable]
        self._cost = sum(each.cost for each in self._covering)
        self.affordable = work // (self._cost * (_PASSES_PER_TRIAL if models[0].searchable else 1))
        """The work will pay for so many boxes."""

    def run(self, searches: Sequence[StepSearch]) -> None:
        """Find the last proved step of each search, in a few passes for them all, or as near as the work allows."""
        count = max(1, min(_MOST_AT_ONCE, self.affordable // (2 * len(searches))))
        has_hints = any(each.hints.size for each in self._covering)
        trials = self._likely_ends(searches, count) if has_hints else []
        while room := min(self.affordable, self._budget.left // self._cost):
            trials = (trials or _next_trials(searches, count))[:room]
            if not trials:
                return
            _record(trials, self.judge(trials, sparing=True))
            trials = []

    def _likely_ends(self, searches: Sequence[StepSearch], count: int) -> list[Trial]:
        """Return the steps between which plain floats at the hints lose the outcome. Mostly only they need a proof."""
        guesses = [replace(search) for search in searches]
        # Most searches are settled by their two ends.
        trials = _next_trials(guesses, min(count, 3))
        while trials:
            kept = np.all([each.seems_kept(trials) for each in self._covering if each.hints.size], axis=0)
            _record(trials, np.where(kept, Proof.PROVED, Proof.REFUTED))
            trials = _next_trials(guesses, count)
        return [
            Trial(search, at)
            for search, guess in zip(searches, guesses, strict=True)
            for at in (guess.reached, guess.failed)
            if at is not None and at > search.reached
        ]

    def judge(self, trials: Sequence[Trial], *, sparing: bool = False) -> IndexArray:
        """Return a `Proof` for each trial. If `sparing`, a step may be skipped where a later one is likely to hold."""
        proofs = np.full(len(trials), Proof.PROVED)
        for each in [*self._covering, *self._witnessing]:
            (left,) = np.nonzero(proofs != Proof.REFUTED if each.model.rules_out else proofs == Proof.UNDECIDED)
            if left.size:
                own = each.judge([trials[at] for at in left.tolist()], sparing=sparing)
                proofs[left] = np.maximum(proofs[left], own)
        return proofs


def _searches_in(trials: Sequence[Trial]) -> list[StepSearch]:
    return list({id(trial.search): trial.search for trial in trials}.values())


def _next_trials(searches: Sequence[StepSearch], count: int) -> list[Trial]:
    return [Trial(search, at) for search in searches for at in search.next_trials(count)]


def _record(trials: Sequence[Trial], proofs: IndexArray) -> None:
    for (search, at), proof in zip(trials, proofs.tolist(), strict=True):
        if proof == Proof.PROVED:
            search.reached = at
            if search.failed is not None and search.failed < at:
                search.failed = None
                search.refuted = False
        elif proof != Proof.SKIPPED and (search.failed is None or at < search.failed):
            search.failed = at
            search.refuted = proof == Proof.REFUTED


def _skip_most(proofs: IndexArray, trials: Sequence[Trial]) -> None:
    """Of the undecided steps of each search, keep the last, and the middle one in case the last fails."""
    for search in _searches_in(trials):
        own = [at for at, trial in enumerate(trials) if trial.search is search and proofs[at] == Proof.UNDECIDED]
        kept = own[-1:]
        if len(own) > 3:
            kept.append(own[len(own) // 2])
        proofs[own] = Proof.SKIPPED
        proofs[kept] = Proof.UNDECIDED
