"""Cutting the space into boxes that are proved certain, proved questionable, or not yet decided."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.regions.joint import JointKnowledge, JointProver
from hazbound.regions.space import Space
from hazbound.regions.windows import UNDECIDED
from hazbound.solver.budget import Budget, cheap_frontier

DEEPEST = 29
"""Halvings of one axis."""
_SIDE = 2 ** (DEEPEST + 1)
_DEAR = 6
"""Times the cost of a box that needs no search."""
_BLAMED = 8


class Cells:
    """Boxes made by halving. Each side is kept as its midpoint on a grid, whose lowest set bit is its half-width."""

    def __init__(self, midpoints: Array) -> None:
        self.midpoints = midpoints

    def __len__(self) -> int:
        return int(self.midpoints.shape[1])

    def __getitem__(self, at: Array | slice) -> Cells:
        return Cells(self.midpoints[:, at])

    @property
    def halves(self) -> Array:
        return np.asarray(self.midpoints & -self.midpoints)

    @property
    def positions(self) -> tuple[Array, Array]:
        """The lower and upper corners, with each axis running from 0 to 1."""
        halves = self.halves
        return (self.midpoints - halves) / _SIDE, (self.midpoints + halves) / _SIDE

    @property
    def volumes(self) -> Array:
        volumes = np.ones(len(self))
        for row in self.midpoints:
            volumes *= (row & -row) * (2 / _SIDE)
        return volumes

    def halvings_to(self, depth: int) -> int:
        """How many more the largest needs, before each of its sides has had `depth` of them."""
        return int((np.log2(self.halves) + depth - DEEPEST).sum(axis=0).max(initial=0))

    def split(self, blame: Array, cuts: int, depth: int) -> tuple[Cells, Array]:
        """Halve `cuts` times, across the axis most to blame; the pieces, and the cell that each came from."""
        midpoints, parent = self.midpoints, np.arange(len(self))
        # A pinch of plain size decides where nothing is to blame.
        score = blame / (blame.max(axis=0) + 1e-300) + self.halves / (8 * _SIDE)
        for _ in range(cuts):
            halves = midpoints & -midpoints
            score = np.where(halves > _SIDE >> (depth + 1), score, -1)
            rows, columns = score.argmax(axis=0), np.arange(parent.size)
            (cut,) = np.nonzero(score[rows, columns] > 0)
            step = np.zeros_like(midpoints)
            step[rows[cut], cut] = halves[rows[cut], cut] >> 1
            score[rows, columns] /= 2
            midpoints = np.hstack([midpoints - step, (midpoints + step)[:, cut]])
            score, parent = np.hstack([score, score[:, cut]]), np.concatenate([parent, parent[cut]])
        return Cells(midpoints), parent


@dataclass(frozen=True)
class Frontier:
    cells: Cells
    known: JointKnowledge

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, at: Array | slice) -> Frontier:
        return Frontier(self.cells[at], self.known[at])

    @staticmethod
    def joined(parts: Sequence[Frontier]) -> Frontier:
        known = JointKnowledge.joined([part.known for part in parts])
        return Frontier(Cells(np.hstack([part.cells.midpoints for part in parts])), known)


class Paving:
    """Made level by level, so the largest undecided boxes are always cut first."""

    def __init__(self, space: Space, work: int, cuts: int = 0) -> None:
        """It starts from an even grid, made by halving the space `cuts` times."""
        self.space, self.prover = space, JointProver(space, Budget(work))
        self.chunk = space.chunk
        self.decided: list[tuple[Cells, Array]] = []
        """Proved boxes with their labels, in batches."""
        self.examined, self.undecided_volume = 0, 1.0
        whole = Cells(np.full((len(space.axes), 1), _SIDE // 2, dtype=np.int32))
        cells, parent = whole.split(np.ones(whole.midpoints.shape), cuts, DEEPEST)
        self.undecided = self._examined(Frontier(cells, self.prover.ignorance()[parent]))

    def corners(self, cells: Cells) -> tuple[Array, Array]:
        """The lower and upper corners, in the units of the axes."""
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
        """Until at most `resolution` is undecided, or no axis may be halved again, or the budget is spent."""
        resting, frontier, turn = [], self.undecided, 0
        while len(frontier):
            divisible = (frontier.cells.halves > _SIDE >> (depth + 1)).any(axis=0)
            if not divisible.all():
                resting.append(frontier[~divisible])
                frontier = frontier[divisible]
            cuts, pieces = self._cuts(len(frontier)), [frontier[:0]]
            cuts += frontier.cells.halvings_to(depth) == cuts + 1
            start = 0
            while start < len(frontier):
                spent = max(self.prover.meter.used, self.examined / boxes)
                if self.undecided_volume <= resolution or spent >= 1:
                    self.undecided = Frontier.joined([*resting, *pieces, frontier[start:]])
                    return self
                # The work grows at least as the inverse of what is left undecided.
                on_progress(max(spent, resolution / self.undecided_volume))
                allowed = min(cuts, max(1, int(math.log2(max(1, min(boxes - self.examined, 2**cuts))))))
                stop = start + max(1, int(min(self._step(allowed), (boxes - self.examined) / 2**allowed)))
                pieces.append(self._advance(frontier[start:stop], allowed, depth, turn))
                start = stop
            frontier, turn = Frontier.joined(pieces), turn + 1
        self.undecided = Frontier.joined([*resting, frontier])
        return self

    def _cuts(self, count: int) -> int:
        """A small frontier is cut finer, since that is free. Where boxes are dear, none is made that may be spared."""
        program, layers = self.space.nominal.decision.truths, len(self.space.layers)
        passes = 1 + self.prover.search_work / (4 * self.examined * program.cost * layers)
        free = int(4 * cheap_frontier(program) / (passes * max(count, 1)))
        return min(
            max(3 if passes < _DEAR and self.space.searchable else 2, free.bit_length()), self.chunk.bit_length() - 1, 8
        )

    def _step(self, cuts: int) -> int:
        """How many boxes to cut at once: few enough that the budget does not run out with all of them half done."""
        left, plain = self.prover.meter.left, 4 * self.space.box_cost
        affordable = left // (4 * (plain + self.prover.search_work // self.examined))
        return max(1, min(self.chunk, max(affordable, min(64, left // plain))) >> cuts)

    def _advance(self, frontier: Frontier, cuts: int, depth: int, turn: int) -> Frontier:
        lower, upper = self.corners(frontier.cells)
        self.prover.aim(lower, upper, frontier.known)
        has_choice = len(lower) > 1 and frontier.cells.halvings_to(depth) > cuts
        blame = self._blame(frontier, lower, upper, turn) if has_choice else np.ones(lower.shape)
        cells, parent = frontier.cells.split(blame, cuts, depth)
        return self._examined(Frontier(cells, frontier.known[parent]))

    def _blame(self, frontier: Frontier, lower: Array, upper: Array, turn: int) -> Array:
        """Where every box is a search, a few boxes tell how much a width along each axis is to blame in all."""
        if self.space.solver is None or len(frontier) <= _BLAMED:
            return self.prover.blame(lower, upper, frontier.known, turn)
        few = frontier[np.linspace(0, len(frontier) - 1, _BLAMED).astype(int)]
        rates = self.prover.blame(*self.corners(few.cells), few.known, turn) / few.cells.halves
        rates /= rates.sum(axis=0) + 1e-300
        return np.asarray(rates.mean(axis=1, keepdims=True) * frontier.cells.halves)

    def _examined(self, frontier: Frontier) -> Frontier:
        """Set aside the boxes that can be decided, and return the rest."""
        self.prover.examine(*self.corners(frontier.cells), frontier.known)
        labels = frontier.known.labels
        decided = labels != UNDECIDED
        self.decided.append((frontier.cells[decided], labels[decided]))
        self.examined += len(frontier)
        self.undecided_volume -= float(self.decided[-1][0].volumes.sum())
        return frontier[~decided]

    def labels_at(self, positions: Array, known: JointKnowledge) -> Array:
        """The labels of single centres, given what is known of the boxes around them, to which it adds."""
        for start in range(0, positions.shape[1], self.chunk):
            at = slice(start, start + self.chunk)
            centres = self.space.values(positions[:, at])
            self.prover.examine(centres, centres, known[at])
        return known.labels
