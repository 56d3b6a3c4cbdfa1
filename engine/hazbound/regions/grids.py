"""Pavings as regular grids of labels, which is how pictures carry them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from hazbound.graph.interval import Array
from hazbound.regions.paving import Cells, Paving
from hazbound.regions.shares import likeliest
from hazbound.regions.space import Space
from hazbound.regions.windows import UNDECIDED

_LEAST_DEPTH = 3
_DEAREST_BOX = 300
"""Plain enclosures that the search of one box may come to."""
_PASSES_A_GRID, _COARSEST_BOUNDARY = 2, 16
_MOST_OVERHEAD = 100_000_000


def affordable_depth(space: Space, wanted: int, work: int) -> int | None:
    """How often each axis can be halved for that much work, or None if no picture is worth drawing."""
    axes = len(space.axes)
    if _overhead(space) > _MOST_OVERHEAD:
        return None
    # Only the cells along the borders are ever examined, some thirty times over in all.
    cells = work / (30 * space.box_cost)
    depth = min(wanted, int(math.log2(max(cells, 1)) / max(axes - 1, 0.5)))
    return depth if depth >= _LEAST_DEPTH else None


def label_grid(space: Space, depth: int, work: int, *, proved: bool = True) -> Array:
    """2^depth cells along each axis. Unless `proved`, a cell on a border takes the label of its centre."""
    # Where boxes are cheap, a first even grid spares a level.
    cuts, passes = (8, _DEAREST_BOX) if space.searchable else (10, 2)
    cuts = min(cuts, depth * len(space.axes)) if 2**cuts * passes * space.box_cost < work else 0
    paving = Paving(space, work + _overhead(space), cuts).refine(depth=depth)
    batches = list(paving.decided)
    if not proved and len(rest := paving.undecided):
        batches.append((rest.cells, likeliest(paving, np.mean(rest.cells.positions, axis=0), rest.known)[0]))
    return painted(batches, depth)


def even_grid(space: Space, wanted: int, work: int) -> Array:
    """All the cells at once, which suits a model's own solver. It has eight along each axis, whatever they cost."""
    depths = range(wanted, _LEAST_DEPTH, -1)
    depth = next((each for each in depths if _PASSES_A_GRID * space.grid_cost(2**each) <= work), _LEAST_DEPTH)
    return painted(Paving(space, work, depth * len(space.axes)).decided, depth)


def nominal_grid(space: Space, labels: Array, work: int) -> Array | None:
    """The outcome at the nominal inputs in each cell, unproved; None if that would take too much work."""
    grid = labels.copy()
    open_ = np.array(np.nonzero(labels < 0))
    cost = open_.shape[1] * space.nominal.box_cost
    if space.solver is not None and labels.size <= space.chunk:
        cost = min(cost, space.nominal.grid_cost(len(labels)))
    if cost > 4 * work:
        may_coarsen = space.solver is not None and labels.ndim == 2 and len(labels) > _COARSEST_BOUNDARY
        return nominal_grid(space, _coarsened(labels), work) if may_coarsen else None
    for start in range(0, open_.shape[1], space.chunk):
        at = open_[:, start : start + space.chunk]
        grid[tuple(at)] = space.nominal.nominal_outcomes(space.values((at + 0.5) / len(labels)))
    return grid


def _overhead(space: Space) -> int:
    """The work of starting a picture's passes, however few boxes they hold."""
    return 12_000 * space.nominal.decision.truths.length


def _coarsened(labels: Array) -> Array:
    """Half as many cells each way. One keeps a label only if its four parts agree."""
    parts = labels.reshape(len(labels) // 2, 2, -1, 2)
    least = parts.min(axis=(1, 3))
    return np.where(least == parts.max(axis=(1, 3)), least, UNDECIDED)


def painted(batches: Sequence[tuple[Cells, Array]], depth: int) -> Array:
    """Each box adds its label at its corners, with signs such that running sums fill it. Smaller boxes are left out."""
    side, labels = 2**depth, np.concatenate([labels for _cells, labels in batches])
    corners = np.array(Cells(np.hstack([cells.midpoints for cells, _labels in batches])).positions) * side
    whole = (corners[1] - corners[0] >= 1).all(axis=0)
    corners, labels = corners[:, :, whole].astype(int), labels[whole]
    axes = corners.shape[1]
    grid = np.zeros((side + 1,) * axes, dtype=np.int32)
    for ends in itertools.product((0, 1), repeat=axes):
        np.add.at(grid, tuple(corners[list(ends), range(axes)]), (labels - UNDECIDED) * (-1) ** sum(ends))
    for axis in range(axes):
        np.cumsum(grid, axis=axis, out=grid)
    return np.asarray(grid[(slice(side),) * axes] + UNDECIDED)
