"""This module turns pavings into regular grids of labels, which is how pictures carry them.

A grid has one dimension for each axis of its space. At depth d, it has 2^d cells along each.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.regions.cells import Cells
from hazbound.regions.knowledge import UNDECIDED, LabelArray
from hazbound.regions.paving import Paving
from hazbound.regions.space import Space

_LEAST_DEPTH = 3
_PASSES_PER_BORDER_CELL = 30
"""Only the cells along the borders of regions are examined, and each about so many times in all."""
_OVERHEAD_PER_OPERATION = 12_000
_MOST_OVERHEAD = 100_000_000

_FIRST_CUTS_WITH_SEARCH = 8
_MOST_PASSES_WITH_SEARCH = 300
"""The search of one box may cost so many plain enclosures."""
_FIRST_CUTS_WITHOUT_SEARCH = 10
_PASSES_WITHOUT_SEARCH = 2

_NOMINAL_WORK_FACTOR = 4
"""The grid of nominal outcomes may cost so many times the work that it is given."""
_COARSEST_NOMINAL_SIDE = 16
_NOMINAL_PART_OF_EVEN_WORK = 8
"""Beside an even grid, the grid of nominal outcomes is given one part in so many of the work."""


@dataclass(frozen=True)
class Grids:
    """These are the two grids of one picture."""

    labels: LabelArray
    nominal: LabelArray | None
    """This is the unproved outcome at the nominal inputs of each cell, or None if it takes too much work."""


def adaptive_grids(
    space: Space, depth: int, work: int, *, guess_borders: bool = False, paving: Paving | None = None
) -> Grids | None:
    """Pave the space as near to `depth` as the work allows. Return None if no picture is worth drawing.

    With `guess_borders`, an undecided cell takes the label of its centre. A `paving` of the same space is used
    instead of the new one if it leaves fewer cells undecided.
    """
    affordable = _affordable_depth(space, depth, work)
    labels = None if affordable is None else _label_grid(space, affordable, work, guess_borders=guess_borders)
    if paving is not None:
        paved = _painted(paving.decided, depth)
        if labels is None or (paved == UNDECIDED).mean() < (labels == UNDECIDED).mean():
            labels = paved
    return None if labels is None else Grids(labels, _nominal_grid(space, labels, work))


def even_grids(space: Space, wanted_depth: int, work: int) -> Grids:
    """Examine all the cells at once, which suits a solver that shares its work among boxes.

    There are at least eight cells along each axis, whatever they cost.
    """
    depth = wanted_depth
    while depth > _LEAST_DEPTH and _PASSES_WITHOUT_SEARCH * space.grid_cost(2**depth) > work:
        depth -= 1
    depth = max(depth, _LEAST_DEPTH)
    labels = _painted(Paving(space, work, depth * len(space.axes)).decided, depth)
    return Grids(labels, _nominal_grid(space, labels, work // _NOMINAL_PART_OF_EVEN_WORK))


def _affordable_depth(space: Space, wanted: int, work: int) -> int | None:
    """Return how many times each axis can be halved for that much work, or None if that is too few."""
    if _overhead(space) > _MOST_OVERHEAD:
        return None
    border_cells = work / (_PASSES_PER_BORDER_CELL * space.box_cost)
    border_dimensions = max(len(space.axes) - 1, 0.5)
    depth = min(wanted, int(math.log2(max(border_cells, 1)) / border_dimensions))
    return depth if depth >= _LEAST_DEPTH else None


def _overhead(space: Space) -> int:
    """Return the work of starting a picture's passes, however few boxes they hold."""
    return _OVERHEAD_PER_OPERATION * space.nominal.decision.truths.length


def _label_grid(space: Space, depth: int, work: int, *, guess_borders: bool) -> LabelArray:
    paving = Paving(space, work + _overhead(space), _first_cuts(space, depth, work)).refine(depth=depth)
    batches = list(paving.decided)
    border = paving.undecided
    if guess_borders and len(border):
        labels, _unproved = paving.label_points(np.mean(border.cells.positions, axis=0), border.known)
        batches.append((border.cells, labels))
    return _painted(batches, depth)


def _first_cuts(space: Space, depth: int, work: int) -> int:
    """Return how many times to halve the space before the first pass. Where boxes are cheap, that saves a level."""
    if space.searchable:
        cuts, passes = _FIRST_CUTS_WITH_SEARCH, _MOST_PASSES_WITH_SEARCH
    else:
        cuts, passes = _FIRST_CUTS_WITHOUT_SEARCH, _PASSES_WITHOUT_SEARCH
    is_affordable = 2**cuts * passes * space.box_cost < work
    return min(cuts, depth * len(space.axes)) if is_affordable else 0


def _nominal_grid(space: Space, labels: LabelArray, work: int) -> LabelArray | None:
    """Give each cell that is not certain its outcome at the nominal inputs. Return None if that costs too much."""
    side = len(labels)
    uncertain = np.array(np.nonzero(labels < 0))
    cost = uncertain.shape[1] * space.nominal.box_cost
    if space.each_box_is_a_search and labels.size <= space.chunk:
        cost = min(cost, space.nominal.grid_cost(side))
    if cost > _NOMINAL_WORK_FACTOR * work:
        may_coarsen = space.each_box_is_a_search and labels.ndim == 2 and side > _COARSEST_NOMINAL_SIDE
        return _nominal_grid(space, _coarsened(labels), work) if may_coarsen else None
    grid = labels.copy()
    for start in range(0, uncertain.shape[1], space.chunk):
        at = uncertain[:, start : start + space.chunk]
        grid[tuple(at)] = space.nominal.nominal_outcomes(space.values((at + 0.5) / side))
    return grid


def _coarsened(labels: LabelArray) -> LabelArray:
    """Return a grid of two axes with half as many cells each way. A cell keeps a label if its four parts agree."""
    parts = labels.reshape(len(labels) // 2, 2, -1, 2)
    least = parts.min(axis=(1, 3))
    return np.where(least == parts.max(axis=(1, 3)), least, UNDECIDED)


def _painted(batches: Sequence[tuple[Cells, LabelArray]], depth: int) -> LabelArray:
    """Return the grid that labelled boxes fill. A box that is smaller than a cell of the grid is left out.

    Each box adds its label at its corners, with signs such that running sums along each axis fill the box.
    """
    side = 2**depth
    labels = np.concatenate([labels for _cells, labels in batches])
    # The corners are (end, axis, box), in cells of the grid.
    corners = np.array(Cells.joined(cells for cells, _labels in batches).positions) * side
    fills_a_cell = (corners[1] - corners[0] >= 1).all(axis=0)
    corners = corners[:, :, fills_a_cell].astype(int)
    # A cell that no box fills has the sum 0, which must stand for UNDECIDED.
    shifted = labels[fills_a_cell] - UNDECIDED
    axes = corners.shape[1]
    grid = np.zeros((side + 1,) * axes, dtype=np.int32)
    for ends in itertools.product((0, 1), repeat=axes):
        np.add.at(grid, tuple(corners[list(ends), range(axes)]), shifted * (-1) ** sum(ends))
    for axis in range(axes):
        np.cumsum(grid, axis=axis, out=grid)
    return np.asarray(grid[(slice(side),) * axes] + UNDECIDED)
