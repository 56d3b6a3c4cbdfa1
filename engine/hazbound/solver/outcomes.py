"""Branch and bound searches many boxes at once. In each box, it finds a witness for every outcome or rules it out.

An array of `truths` bounds the atoms of a `Decision`, and is indexed by atom, end and box.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.solver.boxes import ALMOST_ZERO, Boxes, Splitter
from hazbound.solver.budget import Budget, free_pieces
from hazbound.solver.decision import UNDETERMINED, Decision, sole_outcome
from hazbound.solver.probe import probe

_TIE_IN_BOXES = 2000
"""Deciding one point beyond float precision costs as much as this many boxes."""


class SearchState:
    """This holds what a search has found so far. Its arrays are indexed by outcome and box."""

    def __init__(self, decision: Decision, boxes: int) -> None:
        shape = len(decision.outcomes), boxes
        self.possible: BoolArray = np.zeros(shape, dtype=bool)
        """Once the search has ended, this is true for each outcome that it did not rule out."""
        self.witnessed: BoolArray = np.zeros(shape, dtype=bool)
        """This is true if a point of the box is proved to give the outcome."""
        self.blocked: BoolArray = np.zeros(shape, dtype=bool)
        """This is true if an absent input or an undefined formula leaves the outcome undecided at a single point."""
        self.points: FloatArray = np.zeros((*shape, len(decision.factors)))
        """These points witnessed or blocked the outcomes. They are indexed by outcome, box and factor."""

    def record(self, possible: BoolArray, points: FloatArray, box: IndexArray) -> None:
        """Keep each point that is the first witness of an outcome in its box.

        `possible` is indexed by outcome and point, `points` by factor and point, and `box` by point.
        """
        outcome = sole_outcome(possible)
        (new,) = np.nonzero((outcome != UNDETERMINED) & ~self.witnessed[outcome, box])
        # The last assignment to a place stays, so the first witness is assigned last.
        new = new[::-1]
        self.points[outcome[new], box[new]] = points[:, new].T
        self.witnessed[outcome[new], box[new]] = True
        self.possible |= self.witnessed


@dataclass(frozen=True)
class _Frontier:
    """Each box here is a part of box number `root[box]`, and is searched for outcome number `outcome[box]` alone."""

    boxes: Boxes
    root: IndexArray
    outcome: IndexArray
    truths: FloatArray

    def __getitem__(self, at: IndexArray | BoolArray | slice) -> _Frontier:
        return _Frontier(self.boxes[at], self.root[at], self.outcome[at], self.truths[:, :, at])

    def __len__(self) -> int:
        return len(self.boxes)

    def is_possible(self, decision: Decision) -> BoolArray:
        """Tell for each box whether its truths leave its own outcome possible."""
        return decision.possible_given(self.truths)[self.outcome, np.arange(len(self))]


def classify(decision: Decision, boxes: Boxes, budget: Budget, *, enough: int | None = None) -> SearchState:
    """Search boxes that lie within the stated ranges. Stop in a box once `enough` outcomes have witnesses there."""
    state = SearchState(decision, len(boxes))
    truths = decision.truths.enclose(boxes.lower, boxes.upper)
    anchors = np.clip(boxes.anchor, boxes.lower, boxes.upper)
    state.record(decision.possible_at(anchors), anchors, np.arange(len(boxes)))
    search(decision, boxes, truths, state, budget, enough)
    return state


def search(
    decision: Decision,
    boxes: Boxes,
    truths: FloatArray,
    state: SearchState,
    budget: Budget,
    enough: int | None = None,
) -> FloatArray:
    """Complete `state`, starting from `truths` that are known to hold throughout each box.

    Return those truths, tightened by the first pass, in which the boxes are still whole. An outcome that the search
    gives up on stays possible.
    """
    outcome, root = np.nonzero(decision.possible_given(truths) & ~state.witnessed)
    if not root.size:
        return truths
    tightened = truths.copy()
    program = decision.margins
    splitter = Splitter(boxes, decision.truths.breakpoints, free_pieces(program) // 2)
    queue = deque([_Frontier(boxes[root], root, outcome, truths[:, :, root])])
    is_first_pass = True
    while queue:
        frontier = queue.popleft()
        if len(frontier) > program.chunk:
            queue.extendleft([frontier[program.chunk :], frontier[: program.chunk]])
            continue
        frontier = _still_wanted(frontier, state, enough)
        if not len(frontier):
            continue
        is_paid_for = budget.spend(program, 2 * len(frontier))
        if not (is_paid_for or is_first_pass):
            state.possible[frontier.outcome, frontier.root] = True
            continue
        frontier, steepness = _tighten(decision, frontier)
        if is_first_pass:
            np.maximum.at(tightened[:, 0].T, frontier.root, frontier.truths[:, 0].T)
            np.minimum.at(tightened[:, 1].T, frontier.root, frontier.truths[:, 1].T)
        is_first_pass = False
        if pieces := _try_and_split(decision, frontier, steepness, state, splitter, budget):
            queue.append(pieces)
    state.blocked &= ~state.witnessed
    state.possible |= state.blocked
    return tightened


def _still_wanted(frontier: _Frontier, state: SearchState, enough: int | None) -> _Frontier:
    """Drop the boxes whose outcome is witnessed or blocked, and give up on those whose root has `enough` witnesses."""
    frontier = frontier[~(state.witnessed | state.blocked)[frontier.outcome, frontier.root]]
    if enough is None:
        return frontier
    has_enough = state.witnessed[:, frontier.root].sum(axis=0) >= enough
    state.possible[frontier.outcome[has_enough], frontier.root[has_enough]] = True
    return frontier[~has_enough]


def _tighten(decision: Decision, frontier: _Frontier) -> tuple[_Frontier, FloatArray]:
    """Tighten the truths by plain intervals and then by slopes. Return what `_shrink` returns."""
    plain = decision.truths.enclose(frontier.boxes.lower, frontier.boxes.upper)
    np.maximum(frontier.truths[:, 0], plain[:, 0], out=frontier.truths[:, 0])
    np.minimum(frontier.truths[:, 1], plain[:, 1], out=frontier.truths[:, 1])
    frontier = frontier[frontier.is_possible(decision)]
    if not len(frontier):
        return frontier, np.empty_like(frontier.boxes.lower)
    return _shrink(decision, frontier)


def _try_and_split(
    decision: Decision,
    frontier: _Frontier,
    steepness: FloatArray,
    state: SearchState,
    splitter: Splitter,
    budget: Budget,
) -> _Frontier | None:
    """Drop the boxes that are ruled out, try the middle of each other box, and return the pieces of what is left."""
    if not len(frontier):
        return None
    (kept,) = np.nonzero(frontier.is_possible(decision))
    frontier, steepness = frontier[kept], steepness[:, kept]
    if not len(frontier):
        return None

    middles = splitter.middles(frontier.boxes.lower, frontier.boxes.upper)
    possible, tied = decision.examine(middles)
    if tied.size:
        budget.spend(decision.margins, _TIE_IN_BOXES * tied.size)
    state.record(possible, middles, frontier.root)

    columns = np.arange(len(frontier))
    unwitnessed = ~state.witnessed[frontier.outcome, frontier.root]
    undecided_at_middle = unwitnessed & possible[frontier.outcome, columns]
    # If even high precision did not decide the middle, no smaller box around it can be decided.
    blocked = undecided_at_middle & np.isin(columns, tied)
    state.blocked[frontier.outcome[blocked], frontier.root[blocked]] = True
    state.points[frontier.outcome[blocked], frontier.root[blocked]] = middles[:, blocked].T

    to_split = unwitnessed & ~blocked & (undecided_at_middle | ~frontier.boxes.are_points)
    too_small = to_split & frontier.boxes.are_indivisible & ~splitter.meets_a_breakpoint(frontier.boxes)
    state.possible[frontier.outcome[too_small], frontier.root[too_small]] = True
    to_split &= ~too_small
    if not to_split.any():
        return None
    frontier = frontier[to_split]
    pieces, parent = splitter.split(frontier.boxes, steepness[:, to_split])
    return _Frontier(pieces, frontier.root[parent], frontier.outcome[parent], frontier.truths[:, :, parent])


@np.errstate(all="ignore")
def _shrink(decision: Decision, frontier: _Frontier) -> tuple[_Frontier, FloatArray]:
    """Decide the atoms that slopes can decide, and shrink each box to the face that favours its outcome most.

    A factor is fixed at one end of its range if that end favours the outcome in every undecided atom. Return the new
    frontier, and the relative steepness of the margins, indexed by factor and box.
    """
    truths, boxes = frontier.truths, frontier.boxes
    # These say how the truth of each box's outcome moves with that of each atom. The axes are atom, end and box.
    logic_slopes = decision.logic.run(truths[:, 0], truths[:, 1]).slopes(frontier.outcome)
    undecided = truths[:, 0] < truths[:, 1]
    helps_by_holding = undecided & (logic_slopes[:, 1] > 0)
    helps_by_failing = undecided & (logic_slopes[:, 0] < 0)
    # There is one probe for each way in which an atom can help in a box. `way` is 0 for holding and 1 for failing.
    way, atom, box = np.nonzero([helps_by_holding, helps_by_failing])

    # These three are indexed by box and factor.
    rises, falls = np.ones((2, len(boxes), len(decision.factors)), dtype=bool)
    steepness = np.zeros(rises.shape)
    if box.size:
        sense = 1 - 2 * way
        probed = probe(decision.margins, atom, sense, boxes[box])
        never_holds = (sense > 0) & (probed.at_most <= 0)
        always_holds = (sense < 0) & (probed.at_most < 0)
        truths[atom[never_holds], 1, box[never_holds]] = 0
        truths[atom[always_holds], 0, box[always_holds]] = 1

        still_undecided = ~(never_holds | always_holds)
        box = box[still_undecided]
        np.logical_and.at(rises, box, probed.rises[:, still_undecided].T)
        np.logical_and.at(falls, box, probed.falls[:, still_undecided].T)
        # Margins have different units, so each is measured against its own variation.
        width = (boxes.upper - boxes.lower)[:, box]
        slope = np.where(width > 0, probed.steepness[:, still_undecided], 0)
        variation = (slope * width).sum(axis=0) + ALMOST_ZERO
        relative_slope = np.nan_to_num(slope / variation, nan=np.inf, posinf=np.inf)
        np.maximum.at(steepness, box, relative_slope.T)
    pinned = _Frontier(boxes.pinned(rises.T, falls.T), frontier.root, frontier.outcome, truths)
    return pinned, steepness.T
