"""Proves or refutes a declared direction by dividing the declared ranges into boxes.

The boxes are closed and cover the ranges, so a slope of the right sign in each of them is a proof.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazbound.directions.claim import Claim, middle
from hazbound.directions.listing import NotElementaryError
from hazbound.directions.refutation import across_jumps, probes
from hazbound.graph.formula import Formula
from hazbound.graph.interval import Array
from hazbound.graph.rounding import HUGE

_MOST_BOXES = 20_000
"""For each choice of the arguments to divide. A budget in boxes gives the same answer on a slow machine."""
_MOST_ROUNDS = 100
_BOXES_IN_A_ROUND = 64
"""Fewer boxes take as long to bound as this many, so they are divided further first."""


@dataclass(frozen=True)
class Finding:
    """What became of one declared direction, and for one that is not proved, why."""

    status: Literal["proved", "false", "undecided"]
    reason: str = ""


def assert_provably_monotone(formula: Formula, *, except_for: Collection[str] = ()) -> None:
    """Interval slopes prove each declared direction throughout the declared ranges, wherever the formula has a value.

    The arguments named in `except_for` need no proof, but a counterexample to one of them still fails.
    """
    name = formula.operation.name
    declared = [argument for argument, between in (formula.monotone or {}).items() if between.direction]
    if unknown := sorted(set(except_for) - set(declared)):
        raise ValueError(f"{name} declares no direction for {', '.join(unknown)}")
    faults = []
    for argument in declared:
        needs_proof = argument not in except_for
        finding = examine(formula, argument, divide=needs_proof)
        if finding.status == "false" or (finding.status == "undecided" and needs_proof):
            faults.append(f"the direction of {name} in {argument} is {finding.status}: {finding.reason}")
    if faults:
        raise AssertionError("; ".join(faults))


def examine(formula: Formula, argument: str, *, divide: bool = True) -> Finding:
    """Prove or refute the direction declared for one argument. Without `divide`, only the quick tests are made."""
    try:
        claim = Claim(formula.operation, list(formula.monotone or {}).index(argument))
    except NotElementaryError as error:
        return Finding("undecided", f"the prover cannot see into {error}")
    if claim.judge(claim.whole)[0].all():
        return Finding("proved")
    segments = probes(claim)
    right, wrong = claim.judge(segments)
    if wrong.any():
        return _refuted(claim, segments[..., wrong.argmax()])
    if finding := _counterexample(claim, across_jumps(claim, segments)):
        return finding
    if not right.all():
        # No division can settle a box that holds an unsettled point.
        return Finding("undecided", f"the slope's sign is unsettled even at {segments[0, :, right.argmin()].tolist()}")

    # Dividing an argument that does not matter only doubles the work, so the smallest choices come first.
    every = range(claim.whole.shape[1])
    choices = dict.fromkeys(frozenset({claim.argument, *others}) for others in [(), *zip(every), every])
    finding = Finding("undecided", "the ranges were not divided")
    for rows in choices if divide else ():
        finding = _divide(claim, sorted(rows))
        if finding.status != "undecided":
            break
    return finding


def _divide(claim: Claim, rows: Sequence[int]) -> Finding:
    """Halve the unsettled boxes along each of the arguments `rows` in turn."""
    boxes, spent, turn = claim.whole, 0, 0
    for _ in range(_MOST_ROUNDS):
        enough = max(2 * boxes.shape[2], _BOXES_IN_A_ROUND)
        while boxes.shape[2] < enough:
            boxes, turn = _halves(boxes, rows[turn % len(rows)]), turn + 1
        spent += boxes.shape[2]
        right, wrong = claim.judge(boxes)
        if right.all():
            return Finding("proved")
        segments = np.array([middle(*boxes)] * 2)
        segments[:, claim.argument] = boxes[:, claim.argument].clip(-HUGE, HUGE)
        if wrong.any():
            return _refuted(claim, segments[..., wrong.argmax()])
        if finding := _counterexample(claim, segments[..., ~right]):
            return finding
        boxes = boxes[..., ~right]
        if spent + 2 * boxes.shape[2] > _MOST_BOXES:
            break
    lower, upper = boxes[..., 0].tolist()
    return Finding("undecided", f"the slope's sign is unsettled between {lower} and {upper}")


def _halves(boxes: Array, row: int) -> Array:
    below, above = boxes.copy(), boxes.copy()
    below[1, row] = above[0, row] = middle(*boxes[:, row])
    return np.concatenate([below, above], axis=2)


def _counterexample(claim: Claim, segments: Array) -> Finding | None:
    wrong = claim.ends_in_wrong_order(segments)
    return _refuted(claim, segments[..., wrong.argmax()]) if wrong.any() else None


def _refuted(claim: Claim, segment: Array) -> Finding:
    start, end = segment.tolist()
    return Finding("false", f"the formula {'falls' if claim.direction > 0 else 'rises'} from {start} to {end}")
