"""The verdict over the stated ranges: certain, questionable or unresolved."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazbound.graph.evaluate import span_of
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Expr, Leaf, sides_of, unnamed
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import DEFAULT_WORK, Budget
from hazbound.solver.decision import UNDETERMINED, Decision, sole_outcome
from hazbound.solver.memory import SearchMemory
from hazbound.solver.outcomes import Findings, search
from hazbound.solver.ranges import Range, Tolerance, find_ranges, uncertain_terms

_SMALLEST = 1e-30

Status = Literal["certain", "questionable", "unresolved"]


@dataclass(frozen=True)
class Verdict:
    status: Status
    nominal: str
    possible: list[str]
    witnesses: dict[str, Array]
    """Values of the decision's factors that give each outcome."""


class UndeterminedError(Exception):
    """At `point`, an absent input or an undefined formula leaves the outcome open."""

    def __init__(self, point: Array) -> None:
        super().__init__(point)
        self.point = point


def decide(
    decision: Decision,
    ranges: Mapping[Expr, Range] | None = None,
    hints: Sequence[Array] = (),
    work: int = DEFAULT_WORK,
    fewest_terms: int = 3,
    memory: SearchMemory | None = None,
) -> Verdict:
    """Use `ranges` already found, and try their extreme points and the `hints` as witnesses first.

    A sum of `fewest_terms` is bounded term by term, and so is one of two if that is the only hope left.
    """
    ranges, whole = dict(ranges or {}), Boxes.of(decision.factors)
    memory = memory or SearchMemory()
    truths = _truths(decision, ranges, memory)
    if decision.possible_given(truths).sum() > 1 and _tighten_sums(decision, ranges, work, fewest_terms):
        truths = _truths(decision, ranges, memory)
    extremes = (found.points for found in ranges.values())
    points = _distinct(np.column_stack([whole.anchor[:, :0], *hints, *extremes, *memory.hints(decision.factors)]))
    (verdict,) = decide_each(decision, whole, truths, points[None], Budget(work))
    for atom, (must, may) in zip(decision.atoms, truths[:, :, 0].tolist(), strict=True):
        if must == may:
            memory.truths[atom] = bool(must)
    if isinstance(verdict, UndeterminedError):
        raise verdict
    memory.remember(decision.factors, verdict.witnesses)
    is_pair = any(uncertain_terms(side) == 2 for atom in decision.atoms for side in sides_of(atom))
    if verdict.status == "unresolved" and fewest_terms > 2 and is_pair:
        return decide(decision, ranges, hints, work, 2, memory)
    return verdict


def decide_each(
    decision: Decision, boxes: Boxes, truths: Array, hints: Array, budget: Budget
) -> list[Verdict | UndeterminedError]:
    """For each box, from bounds on the atoms in it, and from points to try first, indexed by box, factor and point.

    `truths` is tightened in place by what the search proves of a whole box.
    """
    possible = decision.possible_given(truths)
    firsts = [decision.outcomes[row] for row in possible.argmax(axis=0).tolist()]
    verdicts: list[Verdict | UndeterminedError] = [Verdict("certain", name, [name], {}) for name in firsts]
    (doubtful,) = np.nonzero(possible.sum(axis=0) != 1)
    if not doubtful.size:
        return verdicts

    boxes, count = boxes[doubtful], doubtful.size
    points = np.hstack([boxes.anchor, *hints[doubtful].T])
    box = np.arange(points.shape[1]) % count
    points, box = np.hstack([_tidied(points, boxes[box], 3), points]), np.tile(box, 2)
    possible_at = decision.possible_at(points)
    findings = Findings(decision, count)
    findings.record(possible_at, points, box)
    at_hand = findings.witnessed.copy()
    nominal = sole_outcome(possible_at[:, :count])
    if (nominal != UNDETERMINED).any():
        truths[:, :, doubtful] = search(decision, boxes, truths[:, :, doubtful], findings, budget)
    _tidy_witnesses(decision, boxes, findings, findings.witnessed & ~at_hand)
    for at, index in enumerate(doubtful.tolist()):
        if nominal[at] == UNDETERMINED:
            verdicts[index] = UndeterminedError(boxes.anchor[:, at])
        elif findings.blocked[:, at].any():
            verdicts[index] = UndeterminedError(findings.points[findings.blocked[:, at].argmax(), at])
        else:
            verdicts[index] = _verdict(decision.outcomes, int(nominal[at]), findings, at)
    return verdicts


def _distinct(points: Array) -> Array:
    """Return the points (columns) in their order, each once."""
    first: dict[bytes, int] = {}
    for column, point in enumerate(points.T):
        first.setdefault(point.tobytes(), column)
    return points[:, list(first.values())]


def _verdict(outcomes: list[str], nominal: int, findings: Findings, box: int) -> Verdict:
    witnesses = {name: findings.points[row, box] for row, name in enumerate(outcomes) if findings.witnessed[row, box]}
    names = [name for name, is_open in zip(outcomes, findings.possible[:, box], strict=True) if is_open]
    status: Status = "certain" if len(names) == 1 else "questionable" if len(witnesses) > 1 else "unresolved"
    return Verdict(status, outcomes[nominal], names, witnesses if status == "questionable" else {})


def _truths(decision: Decision, ranges: Mapping[Expr, Range], memory: SearchMemory) -> Array:
    """Bounds on the atoms over the stated ranges, indexed by atom, end and box."""

    def ends(side: Expr) -> list[float]:
        found = ranges.get(side)
        return [found.lower, found.upper] if found else list(span_of(side).ends[:, 0])

    truths = np.zeros((len(decision.atoms), 2, 1))
    for row, atom in enumerate(decision.atoms):
        if atom in memory.truths:
            truths[row] = memory.truths[atom]
            continue
        greater, lesser = map(ends, sides_of(atom))
        must, may = greater[0] > lesser[1], greater[1] > lesser[0]
        if must != may and not any(side in ranges and not isinstance(unnamed(side), Leaf) for side in sides_of(atom)):
            # Two inputs compare as they were written, which their bounds cannot show.
            plain_must, plain_may = span_of(atom).ends[:, 0]
            must, may = bool(plain_must), bool(plain_may)
        truths[row, :, 0] = must, may
    return truths


def _tighten_sums(decision: Decision, ranges: dict[Expr, Range], work: int, fewest_terms: int) -> bool:
    """A long sum has too many factors to search as one, so tighten it term by term while a limit is in doubt."""
    tightened = False
    for atom in decision.atoms:
        for side, other in (sides_of(atom), sides_of(atom)[::-1]):
            if uncertain_terms(side) < fewest_terms or side.incomplete or other.incomplete:
                continue
            least, most = span_of(other).ends[:, 0].tolist()
            for relative in (4e-3, 1e-4, 1e-6):
                found = ranges.get(side)
                if found and not (
                    (found.lower <= most and least < found.least_seen)
                    or (found.most_seen <= most and least < found.upper)
                ):
                    break
                tolerance = Tolerance(relative, relative * abs(most) / 10, allowance=1)
                finer = find_ranges({side: tolerance}, decision.factors, work)[side]
                ranges[side] = finer.narrowed(found) if found else finer
                tightened = True
    return tightened


def _tidied(points: Array, whole: Boxes, digits: int) -> Array:
    """The points with short decimals, keeping nominal values and the ends of ranges."""
    tidy = points.copy()
    stated = (points == whole.lower) | (points == whole.upper) | (points == whole.anchor)
    for row, column in zip(*np.nonzero(~stated), strict=True):
        value = float(points[row, column])
        scale = min(abs(value) or math.inf, float(whole.upper[row, column] - whole.lower[row, column]))
        tidy[row, column] = round(value, digits - 1 - math.floor(math.log10(scale)))
    return np.asarray(np.clip(tidy, whole.lower, whole.upper))


def _tidy_witnesses(decision: Decision, boxes: Boxes, findings: Findings, untidy: Array) -> None:
    """Give them the shortest decimals that keep their outcome."""
    outcome, box = np.nonzero(untidy)
    if box.size:
        points = findings.points[outcome, box].T
        # A case cannot hold a number smaller than this.
        least = np.copysign(_SMALLEST, points)
        points = np.where((points != 0) & (np.abs(points) < _SMALLEST), least, points)
        tries = np.array([*(_tidied(points, boxes[box], digits) for digits in (2, 4, 7)), points])
        keeps = decision.outcome_at(np.hstack(list(tries))).reshape(len(tries), -1) == outcome
        keeps[-1] |= (points == findings.points[outcome, box].T).all(axis=0)
        findings.points[outcome, box] = tries[keeps.argmax(axis=0), :, np.arange(box.size)]
        findings.witnessed[outcome, box] = keeps.any(axis=0)
