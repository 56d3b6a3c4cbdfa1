"""Branch and bound for the greatest or least values of several functions, in one frontier."""

from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes, Splitter
from hazbound.solver.budget import Budget, free_pieces
from hazbound.solver.probe import probe


@dataclass(frozen=True)
class Goals:
    """One entry for each wanted extreme: that of `sense × output` over its own box."""

    output: Array
    sense: Array
    boxes: Boxes
    relative: Array
    absolute: Array
    limit: Array
    """The relative tolerance shrinks near this value; NaN for none."""
    allowance: Array
    """Boxes that each may use."""
    constants: Array | None = None
    """Indexed by constant, row of `as_written` and goal, for goals that share only the program's shape."""


@dataclass(frozen=True)
class Extremes:
    """The true extreme of `sense × output` lies from `reached`, which `point` gives, to `at_most`."""

    at_most: Array
    reached: Array
    point: Array


@np.errstate(all="ignore")
def find_extremes(program: Program, goals: Goals, budget: Budget) -> Extremes:
    count = len(goals.boxes)
    at_most, reached = np.full(count, -np.inf), np.full(count, -np.inf)
    best_point, used = goals.boxes.anchor.copy(), np.zeros(count)
    boxes, goal, inherited = goals.boxes, np.arange(count), np.full(count, np.inf)
    splitter = None
    while True:
        constants = None if goals.constants is None else goals.constants[:, :, goal]
        seen = probe(program, goals.output[goal], goals.sense[goal], boxes, constants)
        bound = np.minimum(seen.at_most, inherited)
        np.maximum.at(reached, goal, seen.reached)
        better = seen.reached == reached[goal]
        best_point[:, goal[better]] = seen.point[:, better]
        used += np.bincount(goal, minlength=count)
        used[goal[seen.unbounded & np.isposinf(bound)]] = np.inf

        scale = np.fmin(np.abs(reached), np.abs(reached - goals.sense * goals.limit))
        enough = reached + np.maximum(goals.relative * scale, goals.absolute + 1e-10 * np.abs(reached))
        boxes = boxes.pinned(seen.rises, seen.falls)
        open_ = ~(bound <= enough[goal]) & ~boxes.are_indivisible & (used < goals.allowance)[goal]
        if not (open_.any() and budget.spend(program, 2 * int(open_.sum()))):
            np.maximum.at(at_most, goal, bound)
            return Extremes(at_most, reached, best_point)

        np.maximum.at(at_most, goal[~open_], bound[~open_])
        splitter = splitter or Splitter(goals.boxes, program.breakpoints, free_pieces(program))
        boxes, parent = splitter.split(boxes[open_], seen.steepness[:, open_])
        goal, inherited = goal[open_][parent], bound[open_][parent]
