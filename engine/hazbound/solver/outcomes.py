"""Branch and bound for outcomes: in each of many boxes, witness every outcome or rule it out."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.solver.boxes import Boxes, Splitter
from hazbound.solver.budget import Budget, free_pieces
from hazbound.solver.decision import UNDETERMINED, Decision, sole_outcome
from hazbound.solver.probe import probe

_TIE_IN_BOXES = 2000
"""What settling one point beyond float precision costs."""


class Findings:
    """For each outcome (row) and box (column)."""

    def __init__(self, decision: Decision, boxes: int) -> None:
        shape = len(decision.outcomes), boxes
        self.possible = np.zeros(shape, dtype=bool)
        """Not ruled out."""
        self.witnessed = np.zeros(shape, dtype=bool)
        self.blocked = np.zeros(shape, dtype=bool)
        """Left open at a single point, by an absent input or an undefined formula."""
        self.points = np.zeros((*shape, len(decision.factors)))
        """The point that witnessed or blocked it."""

    def record(self, possible: Array, points: Array, box: Array) -> None:
        """Take in what is possible at some points of those boxes. The first witness is kept."""
        outcome = sole_outcome(possible)
        (fresh,) = np.nonzero((outcome != UNDETERMINED) & ~self.witnessed[outcome, box])
        fresh = fresh[::-1]
        self.points[outcome[fresh], box[fresh]] = points[:, fresh].T
        self.witnessed[outcome[fresh], box[fresh]] = True
        self.possible |= self.witnessed


@dataclass(frozen=True)
class _Frontier:
    """Each box is a part of box number `root`, searched for the one outcome number `outcome`."""

    boxes: Boxes
    root: Array
    outcome: Array
    truths: Array

    def __getitem__(self, at: Array | slice) -> "_Frontier":
        return _Frontier(self.boxes[at], self.root[at], self.outcome[at], self.truths[:, :, at])

    def __len__(self) -> int:
        return len(self.boxes)

    def open_in(self, decision: Decision) -> "_Frontier":
        return self[decision.possible_given(self.truths)[self.outcome, np.arange(len(self))]]


def classify(decision: Decision, boxes: Boxes, budget: Budget, *, enough: int | None = None) -> Findings:
    """Settle many boxes within the stated ranges; stop in a box once `enough` outcomes have witnesses."""
    findings = Findings(decision, len(boxes))
    truths = decision.truths.enclose(boxes.lower, boxes.upper)
    anchors = np.clip(boxes.anchor, boxes.lower, boxes.upper)
    findings.record(decision.possible_at(anchors), anchors, np.arange(len(boxes)))
    search(decision, boxes, truths, findings, budget, enough)
    return findings


def search(
    decision: Decision,
    boxes: Boxes,
    truths: Array,
    findings: Findings,
    budget: Budget,
    enough: int | None = None,
) -> Array:
    """Complete `findings`, from bounds on the atoms that are known to hold throughout each box.

    Return those bounds, tightened by the first pass, in which the boxes are still whole.
    """
    outcome, root = np.nonzero(decision.possible_given(truths) & ~findings.witnessed)
    if not root.size:
        return truths
    tightened = truths.copy()
    program = decision.margins
    splitter = Splitter(boxes, decision.truths.breakpoints, free_pieces(program) // 2)
    queue = deque([_Frontier(boxes[root], root, outcome, truths[:, :, root])])
    first = True
    while queue:
        frontier = queue.popleft()
        if len(frontier) > program.chunk:
            queue.extendleft([frontier[program.chunk :], frontier[: program.chunk]])
            continue
        frontier = frontier[~(findings.witnessed | findings.blocked)[frontier.outcome, frontier.root]]
        if enough is not None:
            done = findings.witnessed[:, frontier.root].sum(axis=0) >= enough
            findings.possible[frontier.outcome[done], frontier.root[done]] = True
            frontier = frontier[~done]
        if not len(frontier):
            continue
        if not (budget.spend(program, 2 * len(frontier)) or first):
            findings.possible[frontier.outcome, frontier.root] = True
            continue
        frontier, steepness = _looked_at(decision, frontier)
        if first:
            np.maximum.at(tightened[:, 0].T, frontier.root, frontier.truths[:, 0].T)
            np.minimum.at(tightened[:, 1].T, frontier.root, frontier.truths[:, 1].T)
        first = False
        if pieces := _advance(decision, frontier, steepness, findings, splitter, budget):
            queue.append(pieces)
    findings.blocked &= ~findings.witnessed
    findings.possible |= findings.blocked
    return tightened


def _looked_at(decision: Decision, frontier: _Frontier) -> tuple[_Frontier, Array]:
    """Tighten the bounds on the atoms by plain intervals and then by slopes, and shrink the boxes."""
    plain = decision.truths.enclose(frontier.boxes.lower, frontier.boxes.upper)
    np.maximum(frontier.truths[:, 0], plain[:, 0], out=frontier.truths[:, 0])
    np.minimum(frontier.truths[:, 1], plain[:, 1], out=frontier.truths[:, 1])
    frontier = frontier.open_in(decision)
    return _shrink(decision, frontier) if len(frontier) else (frontier, frontier.boxes.lower)


def _advance(
    decision: Decision, frontier: _Frontier, steepness: Array, findings: Findings, splitter: Splitter, budget: Budget
) -> _Frontier | None:
    """Rule out, try a point, and return the pieces of what is left."""
    if not len(frontier):
        return None
    (kept,) = np.nonzero(decision.possible_given(frontier.truths)[frontier.outcome, np.arange(len(frontier))])
    frontier, steepness = frontier[kept], steepness[:, kept]
    if not len(frontier):
        return None

    points = splitter.middles(frontier.boxes.lower, frontier.boxes.upper)
    possible, tied = decision.examine(points)
    if tied.size:
        budget.spend(decision.margins, _TIE_IN_BOXES * tied.size)
    findings.record(possible, points, frontier.root)
    unwitnessed = ~findings.witnessed[frontier.outcome, frontier.root]
    open_there = unwitnessed & possible[frontier.outcome, np.arange(len(frontier))]
    stuck = open_there & np.isin(np.arange(len(frontier)), tied)
    findings.blocked[frontier.outcome[stuck], frontier.root[stuck]] = True
    findings.points[frontier.outcome[stuck], frontier.root[stuck]] = points[:, stuck].T

    left = unwitnessed & ~stuck & (open_there | ~frontier.boxes.are_points)
    too_small = left & frontier.boxes.are_indivisible & ~splitter.meets_a_breakpoint(frontier.boxes)
    findings.possible[frontier.outcome[too_small], frontier.root[too_small]] = True
    left &= ~too_small
    if not left.any():
        return None
    frontier = frontier[left]
    pieces, parent = splitter.split(frontier.boxes, steepness[:, left])
    return _Frontier(pieces, frontier.root[parent], frontier.outcome[parent], frontier.truths[:, :, parent])


@np.errstate(all="ignore")
def _shrink(decision: Decision, frontier: _Frontier) -> tuple[_Frontier, Array]:
    """Decide the atoms that slopes can decide, and pin each factor that helps all the others in one direction."""
    truths, boxes = frontier.truths, frontier.boxes
    pull = decision.logic.run(truths[:, 0], truths[:, 1]).slopes(frontier.outcome)
    undecided = truths[:, 0] < truths[:, 1]
    to_fail, atom, box = np.nonzero([undecided & (pull[:, 1] > 0), undecided & (pull[:, 0] < 0)])
    rises, falls = np.ones((2, len(boxes), len(decision.factors)), dtype=bool)
    steepness = np.zeros(rises.shape)
    if box.size:
        seen = probe(decision.margins, atom, 1 - 2 * to_fail, boxes[box])
        never, always = (to_fail == 0) & (seen.at_most <= 0), (to_fail == 1) & (seen.at_most < 0)
        truths[atom[never], 1, box[never]] = 0
        truths[atom[always], 0, box[always]] = 1
        matters = ~(never | always)
        box, width = box[matters], (boxes.upper - boxes.lower)[:, box[matters]]
        np.logical_and.at(rises, box, seen.rises[:, matters].T)
        np.logical_and.at(falls, box, seen.falls[:, matters].T)
        # Margins have different units, so each is measured against its own variation.
        slope = np.where(width > 0, seen.steepness[:, matters], 0)
        share = np.nan_to_num(slope / ((slope * width).sum(axis=0) + 1e-300), nan=np.inf, posinf=np.inf)
        np.maximum.at(steepness, box, share.T)
    pinned = _Frontier(boxes.pinned(rises.T, falls.T), frontier.root, frontier.outcome, truths)
    return pinned, steepness.T
