"""Branch and bound finds the greatest or least values of several functions, which share one frontier of boxes."""

from dataclasses import dataclass

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes, Splitter
from hazbound.solver.budget import Budget, free_pieces
from hazbound.solver.probe import probe

_FINEST_RELATIVE = 1e-10
"""This share of a value is added to the absolute tolerance, because rounding keeps a bound from meeting the value."""


@dataclass(frozen=True)
class Goals:
    """Each goal asks for the greatest value of `sense × output` over its own box. The arrays are indexed by goal."""

    output: IndexArray
    """This is the index of the function among the program's outputs."""
    sense: IndexArray
    """This is +1 for the greatest value of the output and -1 for its least."""
    boxes: Boxes
    relative: FloatArray
    """The bound may be off by this share of the value."""
    absolute: FloatArray
    """The bound may be off by this much, if that is more."""
    limit: FloatArray
    """The relative tolerance shrinks near this value. It is NaN if there is no limit."""
    allowance: FloatArray
    """The goal may use this many boxes."""
    constants: FloatArray | None = None
    """Goals that share only the program's shape have their own, indexed by constant, row of `as_written` and goal."""


@dataclass(frozen=True)
class Extremes:
    """The true greatest value of `sense × output` lies from `reached` to `at_most`, which are indexed by goal."""

    at_most: FloatArray
    reached: FloatArray
    point: FloatArray
    """These inputs give `reached`. They are indexed by factor and goal."""


@np.errstate(all="ignore")
def find_extremes(program: Program, goals: Goals, budget: Budget) -> Extremes:
    """Split boxes until each goal meets its tolerance. If the work runs out first, the bounds are wider but valid."""
    # These are indexed by goal.
    count = len(goals.boxes)
    at_most = np.full(count, -np.inf)
    reached = np.full(count, -np.inf)
    boxes_used = np.zeros(count)
    best_point = goals.boxes.anchor.copy()
    # These are indexed by box of the frontier.
    boxes = goals.boxes
    goal = np.arange(count)
    parent_bound = np.full(count, np.inf)

    splitter = None
    while True:
        constants = None if goals.constants is None else goals.constants[:, :, goal]
        probed = probe(program, goals.output[goal], goals.sense[goal], boxes, constants)
        bound = np.minimum(probed.at_most, parent_bound)
        np.maximum.at(reached, goal, probed.reached)
        is_best = probed.reached == reached[goal]
        best_point[:, goal[is_best]] = probed.point[:, is_best]
        boxes_used += np.bincount(goal, minlength=count)
        # No splitting can bound these goals, so they get no more boxes.
        boxes_used[goal[probed.unbounded & np.isposinf(bound)]] = np.inf

        boxes = boxes.pinned(probed.rises, probed.falls)
        is_tight = bound <= _acceptable_bounds(goals, reached)[goal]
        has_allowance = (boxes_used < goals.allowance)[goal]
        to_split = ~is_tight & ~boxes.are_indivisible & has_allowance
        if not (to_split.any() and budget.spend(program, 2 * int(to_split.sum()))):
            np.maximum.at(at_most, goal, bound)
            return Extremes(at_most, reached, best_point)

        np.maximum.at(at_most, goal[~to_split], bound[~to_split])
        splitter = splitter or Splitter(goals.boxes, program.breakpoints, free_pieces(program))
        boxes, parent = splitter.split(boxes[to_split], probed.steepness[:, to_split])
        goal = goal[to_split][parent]
        parent_bound = bound[to_split][parent]


def _acceptable_bounds(goals: Goals, reached: FloatArray) -> FloatArray:
    """Return for each goal the greatest bound that is within its tolerance of the value reached."""
    scale = np.fmin(np.abs(reached), np.abs(reached - goals.sense * goals.limit))
    tolerance: FloatArray = np.maximum(goals.relative * scale, goals.absolute + _FINEST_RELATIVE * np.abs(reached))
    return reached + tolerance
