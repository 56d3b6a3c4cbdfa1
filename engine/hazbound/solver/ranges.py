"""These functions bound expressions over the stated inputs, and tighten the bounds to a tolerance."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.arithmetic import ADD
from hazbound.graph.evaluate import span_of
from hazbound.graph.interval import as_written
from hazbound.graph.nodes import Expr, Factor, Node, unnamed, walk
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.extremes import Extremes, Goals, find_extremes

_SENSES = np.array([-1, 1])
"""A range takes two goals in a row: the least value, and then the greatest."""
_ROUNDING_PER_TERM = 3e-16
"""Each addition moves a sum by less than this share of the sum of its terms' sizes."""
_WRITTEN_ROWS = 4
"""`as_written` gives this many rows for a constant."""


@dataclass(frozen=True)
class Tolerance:
    """A bound may be off its true end by `relative` of that end or by `absolute`, whichever is larger."""

    relative: float
    absolute: float
    limit: float = math.nan
    """Near this value, `relative` is taken of the distance to it."""
    allowance: float = math.inf
    """The search may spend this many boxes on each end."""


@dataclass(frozen=True)
class Range:
    """`lower` and `upper` enclose every value. Some value is at most `least_seen`, and some at least `most_seen`."""

    lower: float
    upper: float
    least_seen: float
    most_seen: float
    points: FloatArray
    """These inputs give the values that were seen. They are indexed by factor and point."""

    def meets(self, tolerance: Tolerance) -> bool:
        """Tell whether each bound is within the tolerance of a value that was seen."""
        ends = (self.lower, self.least_seen), (self.upper, self.most_seen)
        return all(
            abs(bound - seen) <= max(tolerance.relative * min(abs(bound), abs(seen)), tolerance.absolute)
            for bound, seen in ends
        )

    def narrowed(self, other: Range) -> Range:
        """Return all that two ranges of the same expression say together."""
        return Range(
            max(self.lower, other.lower),
            min(self.upper, other.upper),
            min(self.least_seen, other.least_seen),
            max(self.most_seen, other.most_seen),
            np.hstack([self.points, other.points]),
        )


@dataclass(frozen=True)
class _Term:
    """One uncertain term of a sum has a program over its own factors only."""

    program: Program
    factors: list[Factor]


def factors_of(roots: Sequence[Node]) -> list[Factor]:
    """Return the uncertain inputs that the roots depend on."""
    nodes = walk(roots, stop=lambda node: not node.varies)
    return [node for node in nodes if isinstance(node, Factor) and node.varies]


def uncertain_terms(expr: Node) -> int:
    """Return how many uncertain terms the expression adds up, or 0 if it is not a sum."""
    core = unnamed(expr)
    return sum(term.varies for term in core.args) if core.operation is ADD else 0


def is_long_sum(expr: Node) -> bool:
    """Tell whether the expression has so many terms that it is first bounded term by term."""
    return uncertain_terms(expr) > 2


def find_ranges(wanted: Mapping[Expr, Tolerance], factors: Sequence[Factor], work: int) -> dict[Expr, Range]:
    """Return the range of each wanted expression. `factors` must hold all that they depend on."""
    ranges: dict[Expr, Range] = {}
    to_search: dict[Expr, Tolerance] = {}
    for expr, tolerance in wanted.items():
        if not expr.varies:
            lower, upper = span_of(expr).ends[:, 0].tolist()
            ranges[expr] = Range(lower, upper, least_seen=upper, most_seen=lower, points=np.empty((len(factors), 0)))
        elif is_long_sum(expr):
            ranges[expr] = _term_by_term(expr, tolerance, factors, Budget(work))
            if not ranges[expr].meets(tolerance):
                to_search[expr] = tolerance
        else:
            to_search[expr] = tolerance
    if to_search:
        (searched,) = find_ranges_in([to_search], factors, Boxes.of(factors), Budget(work))
        for expr, found in searched.items():
            ranges[expr] = found.narrowed(ranges[expr]) if expr in ranges else found
    for expr, tolerance in to_search.items():
        # Two terms are usually quicker to search together, but not where each needs a long search of its own.
        if uncertain_terms(expr) == 2 and not ranges[expr].meets(tolerance):
            ranges[expr] = ranges[expr].narrowed(_term_by_term(expr, tolerance, factors, Budget(work)))
    return ranges


def find_ranges_in(
    wanted: Sequence[Mapping[Expr, Tolerance]], factors: Sequence[Factor], boxes: Boxes, budget: Budget
) -> list[dict[Expr, Range]]:
    """Return the ranges of the same expressions over each box, from one search. `wanted[box]` gives the tolerances."""
    exprs = list(wanted[0])
    if not exprs:
        return [{} for _ in wanted]
    # The goals are ordered by box, then by expression, then by end.
    tolerances = [of_box[expr] for of_box in wanted for expr in exprs]
    box_of_goal = np.arange(len(boxes)).repeat(2 * len(exprs))
    goals = _goals(tolerances, boxes[box_of_goal])
    goals = replace(goals, output=goals.output % len(exprs))
    ranges = iter(_ranges(find_extremes(Program(exprs, factors), goals, budget)))
    return [{expr: next(ranges) for expr in exprs} for _ in wanted]


def _goals(tolerances: Sequence[Tolerance], boxes: Boxes) -> Goals:
    """Return two goals for each tolerance, one for each end of its own output. `boxes` has a box for each goal."""
    rows = [[each.relative, each.absolute, each.limit, each.allowance] for each in tolerances]
    relative, absolute, limit, allowance = np.repeat(rows, 2, axis=0).T
    output = np.arange(len(boxes)) // 2
    sense = np.tile(_SENSES, len(tolerances))
    return Goals(output, sense, boxes, relative, absolute, limit, allowance)


def _ranges(found: Extremes) -> list[Range]:
    """Return one range for each pair of goals that `_goals` made."""
    bounds = (found.at_most.reshape(-1, 2) * _SENSES).tolist()
    seen = (found.reached.reshape(-1, 2) * _SENSES).tolist()
    ranges = []
    for index, ((lower, upper), (least_seen, most_seen)) in enumerate(zip(bounds, seen, strict=True)):
        points = found.point[:, 2 * index : 2 * index + 2]
        ranges.append(Range(lower, upper, least_seen, most_seen, points))
    return ranges


def _term_by_term(expr: Expr, tolerance: Tolerance, factors: Sequence[Factor], budget: Budget) -> Range:
    """Bound each term of a sum alone, which costs the sum of their work and not its product.

    The bound is always valid. It is also tight, unless a shared factor moves the terms in different directions. Then
    the sum at the terms' extreme points, put together, does not come near the bound.
    """
    terms = unnamed(expr).args
    term_tolerance = Tolerance(tolerance.relative / 2, tolerance.absolute / 2 / len(terms))
    by_shape: dict[Hashable, list[_Term]] = defaultdict(list)
    for term in terms:
        if term.varies:
            own_factors = factors_of([term])
            program = Program([term], own_factors)
            by_shape[program.shape, tuple(program.breakpoints)].append(_Term(program, own_factors))
    solved: list[tuple[_Term, Range]] = []
    for group in by_shape.values():
        solved += zip(group, _ranges_of_one_shape(group, term_tolerance, budget), strict=True)

    # The term with the widest range comes last, so it sets the factors that it shares.
    row_of = {factor: row for row, factor in enumerate(factors)}
    points = Boxes.of(factors, 2).anchor
    for solved_term, found in sorted(solved, key=lambda pair: pair[1].upper - pair[1].lower):
        points[[row_of[factor] for factor in solved_term.factors]] = found.points
    seen = Program([expr], factors).enclose(points, points)[0]  # This is indexed by end and point.

    uncertain_ends = np.array([[found.lower, found.upper] for _, found in solved])
    exact_ends = [span_of(term).ends.T for term in terms if not term.varies]
    lower, upper = _outward_sum(np.vstack([uncertain_ends, *exact_ends])).tolist()
    return Range(lower, upper, least_seen=float(seen[1, 0]), most_seen=float(seen[0, 1]), points=points)


@np.errstate(all="ignore")
def _outward_sum(ends: FloatArray) -> FloatArray:
    """Return the two ends of a sum, rounded outward. `ends` is indexed by term and end."""
    rounding = _SENSES * np.abs(ends).sum(axis=0) * len(ends) * _ROUNDING_PER_TERM
    return np.asarray(ends.sum(axis=0) + rounding)


def _ranges_of_one_shape(terms: Sequence[_Term], tolerance: Tolerance, budget: Budget) -> list[Range]:
    """Return the ranges of terms that differ only in their factors and constants, from one search."""
    stated = np.array([[[factor.lower, factor.upper, factor.nominal] for factor in term.factors] for term in terms])
    lower, upper, anchor = np.repeat(stated.T, 2, axis=2)  # Each is indexed by factor and goal.

    written = np.array([[as_written(constant)[:, 0] for constant in term.program.constants] for term in terms])
    by_term = written.reshape(len(terms), -1, _WRITTEN_ROWS)  # The axes are term, constant and row.
    goals = replace(
        _goals([tolerance] * len(terms), Boxes(lower, upper, anchor)),
        output=np.zeros(2 * len(terms), dtype=np.intp),
        constants=np.repeat(by_term.transpose(1, 2, 0), 2, axis=2),
    )
    return _ranges(find_extremes(terms[0].program, goals, budget))
