"""This module bounds a compared sum term by term in many boxes.

The work is then the sum of the terms' work. A search of all the terms together would take the product.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.interval import as_written
from hazbound.graph.nodes import Condition, Expr, Factor, Node, sides_of, unnamed
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.extremes import Goals, find_extremes
from hazbound.solver.ranges import factors_of, uncertain_terms

_GOALS_AT_ONCE = 2048
_BOXES_PER_GOAL = 3000
_ERROR_PER_ADDITION = 3e-16


def sum_side(atom: Condition) -> Expr | None:
    """Return the side of a comparison that adds up several uncertain terms, if it has one and lacks no input."""
    if atom.incomplete:
        return None
    return next((side for side in sides_of(atom) if uncertain_terms(side) > 1), None)


@dataclass(frozen=True)
class _AlikeTerms:
    """These terms differ only in their factors and constants, so one program bounds them all."""

    program: Program
    rows: IndexArray
    """These are the rows of the terms' factors in a box, as (term, variable of the program)."""
    constants: FloatArray
    """These are (term, constant, row of `as_written`)."""


class SumComparison:
    """This is a comparison that has a sum of uncertain terms on one `side`, and a limit on the other."""

    def __init__(self, atom: Condition, side: Expr, factors: Sequence[Factor]) -> None:
        greater, lesser = sides_of(atom)
        self._sign = 1 if side is greater else -1
        """This is the sign of the sum in the comparison's margin."""
        limit = lesser if side is greater else greater
        terms = unnamed(side).args
        self._term_count = len(terms)
        self._limit_and_exact_terms = Program([limit, *(term for term in terms if not term.varies)], factors)
        self._groups = _grouped((term for term in terms if term.varies), factors)

    @np.errstate(all="ignore")
    def upper_bound(
        self, boxes: Boxes, sense: IndexArray, tolerance: float, slack: FloatArray, budget: Budget
    ) -> tuple[FloatArray, FloatArray]:
        """Return an upper bound on `sense` times the margin in each box, and points (factor, box) that come near it.

        `sense` and `slack` have one entry for each box. A bound may be too high by the share `tolerance` of what is
        compared, or by the box's slack.
        """
        toward = sense * self._sign
        # These bounds are (part, end, box). Part 0 is the limit, which is subtracted from the sum.
        plain = self._limit_and_exact_terms.enclose(boxes.lower, boxes.upper)
        plain[0] = -plain[0, ::-1]
        parts = [np.where(toward > 0, plain[:, 1], -plain[:, 0])]
        slack_per_term = np.fmax(tolerance * np.abs(plain[0]).min(axis=0), slack) / self._term_count
        points = boxes.anchor.copy()
        for group in self._groups:
            # There is one goal for each pair of a term and a box.
            terms, columns = np.indices((len(group.rows), len(boxes))).reshape(2, -1)
            bounds = np.empty(terms.size)
            for start in range(0, terms.size, _GOALS_AT_ONCE):
                at = slice(start, start + _GOALS_AT_ONCE)
                term, box = terms[at], columns[at]
                entries = group.rows[term].T, box
                goals = Goals(
                    output=np.zeros(box.size, dtype=int),
                    sense=toward[box],
                    boxes=Boxes(boxes.lower[entries], boxes.upper[entries], boxes.anchor[entries]),
                    relative=np.full(box.size, tolerance),
                    absolute=slack_per_term[box],
                    limit=np.full(box.size, np.nan),
                    allowance=np.full(box.size, _BOXES_PER_GOAL),
                    constants=group.constants[term].transpose(1, 2, 0),
                )
                found = find_extremes(group.program, goals, budget)
                bounds[at], points[entries] = found.at_most, found.point
            parts.append(bounds.reshape(len(group.rows), -1))
        table = np.vstack(parts)
        rounding_error = np.abs(table).sum(axis=0) * len(table) * _ERROR_PER_ADDITION
        return table.sum(axis=0) + rounding_error, points


def _grouped(terms: Iterable[Node], factors: Sequence[Factor]) -> list[_AlikeTerms]:
    row_of = {factor: row for row, factor in enumerate(factors)}
    by_shape: dict[Hashable, list[tuple[Program, list[int]]]] = defaultdict(list)
    for term in terms:
        own = factors_of([term])
        program = Program([term], own)
        by_shape[program.shape, tuple(program.breakpoints)].append((program, [row_of[factor] for factor in own]))
    groups = []
    for alike in by_shape.values():
        programs, rows = zip(*alike, strict=True)
        groups.append(_AlikeTerms(programs[0], np.array(rows), np.array([_constants(each) for each in programs])))
    return groups


def _constants(program: Program) -> FloatArray:
    return np.array([as_written(span)[:, 0] for span in program.constants]).reshape(-1, 4)
