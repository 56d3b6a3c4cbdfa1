"""These functions decide the verdict over the stated ranges: certain, questionable or unresolved.

An array of `truths` bounds the atoms of a `Decision`, and is indexed by atom, end and box.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.evaluate import span_of
from hazbound.graph.nodes import Expr, Leaf, sides_of, unnamed
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import DEFAULT_WORK, Budget
from hazbound.solver.decision import UNDETERMINED, Decision, sole_outcome
from hazbound.solver.memory import SearchMemory
from hazbound.solver.outcomes import SearchState, search
from hazbound.solver.ranges import Range, Tolerance, find_ranges, uncertain_terms
from hazbound.solver.witnesses import round_witnesses, rounded_points

_HINT_DIGITS = 3
"""Each hint is first tried with this many digits, so that a witness found among them is already short."""
_SUM_TOLERANCES = (4e-3, 1e-4, 1e-6)
"""A sum is bounded to each of these relative tolerances in turn, until its comparison is no longer in doubt."""

Status = Literal["certain", "questionable", "unresolved"]


@dataclass(frozen=True)
class Verdict:
    """A verdict says which outcomes the stated ranges allow.

    It is certain if all outcomes but one are ruled out, questionable if two have witnesses, and otherwise unresolved.
    """

    status: Status
    nominal: str
    """This is the outcome at the nominal inputs."""
    possible: list[str]
    """These outcomes are not ruled out."""
    witnesses: dict[str, FloatArray]
    """A questionable verdict has a point for each outcome that was found, indexed by the decision's factors."""


class UndeterminedError(Exception):
    """An absent input or an undefined formula leaves the outcome undecided at `point`, which is indexed by factor."""

    def __init__(self, point: FloatArray) -> None:
        super().__init__(point)
        self.point = point


def decide(
    decision: Decision,
    ranges: Mapping[Expr, Range] | None = None,
    hints: Sequence[FloatArray] = (),
    work: int = DEFAULT_WORK,
    fewest_terms: int = 3,
    memory: SearchMemory | None = None,
) -> Verdict:
    """Return the verdict over the stated ranges, or raise `UndeterminedError`.

    `ranges` are those already found. Their extreme points and the `hints` are tried as witnesses first. A sum of at
    least `fewest_terms` is bounded term by term. So is a sum of two, if the verdict is otherwise unresolved.
    """
    ranges = dict(ranges or {})
    memory = memory or SearchMemory()
    whole = Boxes.of(decision.factors)
    truths = _known_truths(decision, ranges, memory)
    if decision.possible_given(truths).sum() > 1 and _tighten_sums(decision, ranges, work, fewest_terms):
        truths = _known_truths(decision, ranges, memory)

    no_points = whole.anchor[:, :0]
    extreme_points = [found.points for found in ranges.values()]
    points = _distinct(np.column_stack([no_points, *hints, *extreme_points, *memory.hints(decision.factors)]))
    (verdict,) = decide_each(decision, whole, truths, points[None], Budget(work))
    for atom, (must, may) in zip(decision.atoms, truths[:, :, 0].tolist(), strict=True):
        if must == may:
            memory.truths[atom] = bool(must)
    if isinstance(verdict, UndeterminedError):
        raise verdict
    memory.remember(decision.factors, verdict.witnesses)

    if verdict.status == "unresolved" and fewest_terms > 2 and _compares_a_sum_of_two(decision):
        return decide(decision, ranges, hints, work, fewest_terms=2, memory=memory)
    return verdict


def decide_each(
    decision: Decision, boxes: Boxes, truths: FloatArray, hints: FloatArray, budget: Budget
) -> list[Verdict | UndeterminedError]:
    """Return the verdict of each box. `hints` are the points to try first, indexed by box, factor and point.

    `truths` is tightened in place by what the search proves of a whole box.
    """
    possible = decision.possible_given(truths)
    # Each box starts as certain of its first possible outcome. That is replaced below for every doubtful box.
    first_outcomes = [decision.outcomes[row] for row in possible.argmax(axis=0).tolist()]
    verdicts: list[Verdict | UndeterminedError] = [Verdict("certain", name, [name], {}) for name in first_outcomes]
    (doubtful,) = np.nonzero(possible.sum(axis=0) != 1)
    if not doubtful.size:
        return verdicts

    # The points are the nominal inputs of every doubtful box, then the first hint of every one, and so on.
    boxes = boxes[doubtful]
    count = doubtful.size
    points = np.hstack([boxes.anchor, *hints[doubtful].T])
    box_of_point = np.arange(points.shape[1]) % count
    # Rounded copies go first, because the first witness is kept. Rounding leaves the nominal inputs as they are.
    points = np.hstack([rounded_points(points, boxes[box_of_point], _HINT_DIGITS), points])
    box_of_point = np.tile(box_of_point, 2)

    possible_at_points = decision.possible_at(points)
    state = SearchState(decision, count)
    state.record(possible_at_points, points, box_of_point)
    witnessed_by_hints = state.witnessed.copy()
    nominal = sole_outcome(possible_at_points[:, :count])
    if (nominal != UNDETERMINED).any():
        truths[:, :, doubtful] = search(decision, boxes, truths[:, :, doubtful], state, budget)
    round_witnesses(decision, boxes, state, state.witnessed & ~witnessed_by_hints)

    for box, index in enumerate(doubtful.tolist()):
        blocked = state.blocked[:, box]
        if nominal[box] == UNDETERMINED:
            verdicts[index] = UndeterminedError(boxes.anchor[:, box])
        elif blocked.any():
            verdicts[index] = UndeterminedError(state.points[blocked.argmax(), box])
        else:
            verdicts[index] = _verdict_of_box(decision.outcomes, int(nominal[box]), state, box)
    return verdicts


def _distinct(points: FloatArray) -> FloatArray:
    """Return the points in their order, each once. They are indexed by factor and point."""
    first: dict[bytes, int] = {}
    for column, point in enumerate(points.T):
        first.setdefault(point.tobytes(), column)
    return points[:, list(first.values())]


def _compares_a_sum_of_two(decision: Decision) -> bool:
    return any(uncertain_terms(side) == 2 for atom in decision.atoms for side in sides_of(atom))


def _verdict_of_box(outcomes: list[str], nominal: int, state: SearchState, box: int) -> Verdict:
    possible = [name for row, name in enumerate(outcomes) if state.possible[row, box]]
    if len(possible) == 1:
        return Verdict("certain", outcomes[nominal], possible, {})
    witnesses = {name: state.points[row, box] for row, name in enumerate(outcomes) if state.witnessed[row, box]}
    if len(witnesses) > 1:
        return Verdict("questionable", outcomes[nominal], possible, witnesses)
    return Verdict("unresolved", outcomes[nominal], possible, {})


def _known_truths(decision: Decision, ranges: Mapping[Expr, Range], memory: SearchMemory) -> FloatArray:
    """Return the truths of the atoms in the one box of the stated ranges, as far as they are known without a search."""
    truths = np.zeros((len(decision.atoms), 2, 1))
    for row, atom in enumerate(decision.atoms):
        if atom in memory.truths:
            truths[row] = memory.truths[atom]
            continue
        left, right = sides_of(atom)  # The atom says that left > right.
        left_lower, left_upper = _known_ends(left, ranges)
        right_lower, right_upper = _known_ends(right, ranges)
        must = left_lower > right_upper
        may = left_upper > right_lower
        if must != may and not any(side in ranges and not isinstance(unnamed(side), Leaf) for side in (left, right)):
            # Two inputs compare as they were written, which their bounds cannot show.
            plain_must, plain_may = span_of(atom).ends[:, 0]
            must, may = bool(plain_must), bool(plain_may)
        truths[row, :, 0] = must, may
    return truths


def _known_ends(side: Expr, ranges: Mapping[Expr, Range]) -> list[float]:
    found = ranges.get(side)
    return [found.lower, found.upper] if found else list(span_of(side).ends[:, 0])


def _tighten_sums(decision: Decision, ranges: dict[Expr, Range], work: int, fewest_terms: int) -> bool:
    """Tighten the range of each long sum term by term while its comparison is in doubt, and tell whether any was.

    Such a sum has too many factors to be searched as a whole.
    """
    tightened = False
    for atom in decision.atoms:
        left, right = sides_of(atom)
        for side, limit in ((left, right), (right, left)):
            if uncertain_terms(side) < fewest_terms or side.incomplete or limit.incomplete:
                continue
            limit_lower, limit_upper = span_of(limit).ends[:, 0].tolist()
            for relative in _SUM_TOLERANCES:
                found = ranges.get(side)
                if found and not _is_in_doubt(found, limit_lower, limit_upper):
                    break
                tolerance = Tolerance(relative, relative * abs(limit_upper) / 10, allowance=1)
                finer = find_ranges({side: tolerance}, decision.factors, work)[side]
                ranges[side] = finer.narrowed(found) if found else finer
                tightened = True
    return tightened


def _is_in_doubt(found: Range, limit_lower: float, limit_upper: float) -> bool:
    """Tell whether the limit may lie between a bound of the range and the nearest value that was seen."""
    at_lower_end = found.lower <= limit_upper and limit_lower < found.least_seen
    at_upper_end = found.most_seen <= limit_upper and limit_lower < found.upper
    return at_lower_end or at_upper_end
