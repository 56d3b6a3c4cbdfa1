"""A paving cuts the space into boxes that are proved certain, proved questionable, or not yet decided."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.regions.cells import DEEPEST, Cells
from hazbound.regions.joint import JointProver
from hazbound.regions.knowledge import QUESTIONABLE, UNDECIDED, JointKnowledge, LabelArray, Selection
from hazbound.regions.space import Space
from hazbound.solver.budget import Budget, cheap_frontier

_PLAIN_PASSES = 4
"""A box that needs no search costs about so many plain enclosures."""
_COSTLY = 6
"""Boxes are costly if searches make them so many times as expensive as that."""
_CUTS_OF_CHEAP_BOXES = 3
_CUTS_OF_COSTLY_BOXES = 2
_MOST_CUTS = 8
_BATCHES_IN_RESERVE = 4
"""A batch is small enough that the work that is left would pay for so many of them."""
_SMALLEST_BATCH = 64
_DOUBT_SAMPLE = 8
"""Where each box is a search, so many boxes are asked which axes cause the doubt."""


@dataclass(frozen=True)
class Frontier:
    """A frontier holds cells that are still to be decided, with what is known of each."""

    cells: Cells
    known: JointKnowledge

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, at: Selection) -> Frontier:
        return Frontier(self.cells[at], self.known[at])

    @staticmethod
    def joined(parts: Sequence[Frontier]) -> Frontier:
        cells = Cells.joined(part.cells for part in parts)
        return Frontier(cells, JointKnowledge.joined([part.known for part in parts]))

    def sample(self, count: int) -> Frontier:
        """Return so many of the cells, evenly spaced in their order."""
        return self[np.linspace(0, len(self) - 1, count).astype(int)]


class Paving:
    """A paving is refined level by level, so the largest undecided boxes are always cut first."""

    def __init__(self, space: Space, work: int, cuts: int = 0) -> None:
        """Start from an even grid, which is made by halving the space `cuts` times."""
        self.space = space
        self.prover = JointProver(space, Budget(work))
        self.chunk = space.chunk
        self.decided: list[tuple[Cells, LabelArray]] = []
        """These are the proved boxes with their labels, in batches."""
        self.examined = 0
        """This is the number of boxes that have been examined."""
        self.undecided_volume = 1.0
        whole = Cells.whole(len(space.axes))
        cells, parent = whole.split(np.ones(whole.midpoints.shape), cuts, DEEPEST)
        self.undecided = self._examine(Frontier(cells, self.prover.unexamined()[parent]))

    def corners(self, cells: Cells) -> tuple[FloatArray, FloatArray]:
        """Return the lower and upper corners as (axis, cell), in the units of the axes."""
        lower, upper = cells.positions
        return self.space.values(lower), self.space.values(upper)

    def refine(
        self,
        resolution: float = 0.0,
        *,
        depth: int = DEEPEST,
        boxes: float = math.inf,
        on_progress: Callable[[float], None] = lambda done: None,
    ) -> Paving:
        """Cut and examine the undecided boxes, until their share of the space is at most `resolution`.

        Stop earlier if every side has been halved `depth` times, so many `boxes` are examined, or the work is spent.
        """
        smallest: list[Frontier] = []
        frontier, level = self.undecided, 0
        while len(frontier):
            divisible = frontier.cells.are_divisible(depth)
            if not divisible.all():
                smallest.append(frontier[~divisible])
                frontier = frontier[divisible]
            cuts = self._cuts_for(frontier, depth)
            pieces, start = [frontier[:0]], 0
            while start < len(frontier):
                spent = max(self.prover.budget.used, self.examined / boxes)
                if self.undecided_volume <= resolution or spent >= 1:
                    self.undecided = Frontier.joined([*smallest, *pieces, frontier[start:]])
                    return self
                # The work grows at least as the inverse of what is left undecided.
                on_progress(max(spent, resolution / self.undecided_volume))
                size, batch_cuts = self._next_batch(cuts, boxes - self.examined)
                pieces.append(self._cut_and_examine(frontier[start : start + size], batch_cuts, depth, level))
                start += size
            frontier = Frontier.joined(pieces)
            level += 1
        self.undecided = Frontier.joined([*smallest, frontier])
        return self

    def label_points(self, positions: FloatArray, known: JointKnowledge) -> tuple[LabelArray, int]:
        """Return the labels of single centres (axis, centre), and how many of the labels are unproved guesses.

        `known` starts as what is known of the box around each centre, and gains what is proved of the centre.
        """
        for start in range(0, positions.shape[1], self.chunk):
            batch = slice(start, start + self.chunk)
            centres = self.space.values(positions[:, batch])
            self.prover.examine(centres, centres, known[batch])
        labels = known.labels
        (unproved,) = np.nonzero(labels == UNDECIDED)
        for start in range(0, unproved.size, self.chunk):
            at = unproved[start : start + self.chunk]
            nominal = self.space.nominal.nominal_outcomes(self.space.values(positions[:, at]))
            others_present = known.present[:, at].sum(axis=0) - known.present[nominal, at]
            labels[at] = np.where(others_present > 0, QUESTIONABLE, nominal)
        return labels, unproved.size

    def _cuts_for(self, frontier: Frontier, depth: int) -> int:
        """Return how many times to halve each box of a level before its pieces are examined."""
        program = self.space.nominal.decision.truths
        plain_work = _PLAIN_PASSES * self.examined * program.cost * len(self.space.layers)
        relative_cost = 1 + self.prover.search_work / plain_work
        are_cheap = relative_cost < _COSTLY and self.space.searchable
        usual = _CUTS_OF_CHEAP_BOXES if are_cheap else _CUTS_OF_COSTLY_BOXES
        # Starting a pass costs as much as many boxes do, so a small frontier is cut finer at no extra cost.
        free_pieces = int(4 * cheap_frontier(program) / (relative_cost * max(len(frontier), 1)))
        cuts = min(max(usual, free_pieces.bit_length()), self.chunk.bit_length() - 1, _MOST_CUTS)
        # A last single halving is not worth a level of its own.
        return cuts + 1 if frontier.cells.halvings_to(depth) == cuts + 1 else cuts

    def _next_batch(self, cuts: int, boxes_left: float) -> tuple[int, int]:
        """Return how many boxes to cut at once, and how many times to halve each.

        They are few enough that the budget does not run out while all of them are half done.
        """
        pieces_per_box = max(1, min(boxes_left, 2**cuts))
        cuts = min(cuts, max(1, int(math.log2(pieces_per_box))))
        work_left = self.prover.budget.left
        plain_cost = _PLAIN_PASSES * self.space.box_cost
        average_cost = plain_cost + self.prover.search_work // self.examined
        affordable = work_left // (_BATCHES_IN_RESERVE * average_cost)
        fewest = min(_SMALLEST_BATCH, work_left // plain_cost)
        pieces = min(self.chunk, max(affordable, fewest))
        return max(1, int(min(pieces >> cuts, boxes_left / 2**cuts))), cuts

    def _cut_and_examine(self, frontier: Frontier, cuts: int, depth: int, level: int) -> Frontier:
        """Halve each box `cuts` times, and return the pieces that stay undecided."""
        lower, upper = self.corners(frontier.cells)
        self.prover.improve_targets(lower, upper, frontier.known)
        has_choice_of_axis = len(lower) > 1 and frontier.cells.halvings_to(depth) > cuts
        if not has_choice_of_axis:
            doubt = np.ones(lower.shape)
        elif self.space.each_box_is_a_search and len(frontier) > _DOUBT_SAMPLE:
            doubt = self._doubt_from_sample(frontier, level)
        else:
            doubt = self.prover.doubt_by_axis(lower, upper, frontier.known, level)
        cells, parent = frontier.cells.split(doubt, cuts, depth)
        return self._examine(Frontier(cells, frontier.known[parent]))

    def _doubt_from_sample(self, frontier: Frontier, level: int) -> FloatArray:
        """Estimate the doubt as (axis, box), from the doubt that a unit of width causes in a few of the boxes."""
        few = frontier.sample(_DOUBT_SAMPLE)
        rates = self.prover.doubt_by_axis(*self.corners(few.cells), few.known, level) / few.cells.half_widths
        rates /= rates.sum(axis=0) + 1e-300
        return np.asarray(rates.mean(axis=1, keepdims=True) * frontier.cells.half_widths)

    def _examine(self, frontier: Frontier) -> Frontier:
        """Move the boxes that can be decided to `decided`, and return the rest."""
        self.prover.examine(*self.corners(frontier.cells), frontier.known)
        labels = frontier.known.labels
        is_decided = labels != UNDECIDED
        cells = frontier.cells[is_decided]
        self.decided.append((cells, labels[is_decided]))
        self.examined += len(frontier)
        self.undecided_volume -= float(cells.volumes.sum())
        return frontier[~is_decided]
