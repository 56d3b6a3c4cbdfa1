"""The prover proves or refutes a declared direction by dividing the declared ranges into boxes.

The boxes are closed and cover the ranges, so a slope of the right sign in each of them is a proof.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.directions.claim import Claim, middle
from hazbound.directions.listing import NotElementaryError
from hazbound.directions.refutation import across_jumps, probes
from hazbound.graph.formula import Formula
from hazbound.graph.rounding import HUGE

_MOST_BOXES = 20_000
"""This is the budget for each choice of the arguments to divide. It gives the same answer on a slow machine."""
_MOST_ROUNDS = 100
_BOXES_IN_A_ROUND = 64
"""Fewer boxes take as long to bound as this many, so they are divided further first."""


@dataclass(frozen=True)
class Finding:
    """This says whether one declared direction is proved, and gives the reason if it is not."""

    status: Literal["proved", "false", "undecided"]
    reason: str = ""


def assert_provably_monotone(formula: Formula, *, except_for: Collection[str] = ()) -> None:
    """Assert that intervals prove each declared direction in the declared ranges, wherever the formula has a value.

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
    right, wrong = claim.judge(claim.whole)
    if right.all():
        return Finding("proved")
    segments = probes(claim)
    right, wrong = claim.judge(segments)
    if wrong.any():
        return _refuted(claim, segments[..., wrong.argmax()])
    if refuted := _counterexample(claim, across_jumps(claim, segments)):
        return refuted
    if not right.all():
        # No division can settle a box that holds an unsettled point.
        return Finding("undecided", f"the slope's sign is unsettled even at {segments[0, :, right.argmin()].tolist()}")
    if not divide:
        return Finding("undecided", "the ranges were not divided")
    for rows in _arguments_to_divide(claim):
        finding = _divide(claim, rows)
        if finding.status != "undecided":
            break
    return finding


def _arguments_to_divide(claim: Claim) -> list[list[int]]:
    """Return the claim's own argument alone, then with each other argument, and then all arguments.

    Dividing an argument that does not matter only doubles the work, so the smallest choices come first.
    """
    every = list(range(claim.whole.shape[1]))
    pairs = [sorted([claim.argument, other]) for other in every if other != claim.argument]
    choices = [[claim.argument], *pairs]
    return choices if every in choices else [*choices, every]


def _divide(claim: Claim, rows: Sequence[int]) -> Finding:
    """Halve the unsettled boxes along each of the arguments `rows` in turn."""
    boxes = claim.whole
    spent = turn = 0
    for _ in range(_MOST_ROUNDS):
        enough = max(2 * boxes.shape[2], _BOXES_IN_A_ROUND)
        while boxes.shape[2] < enough:
            boxes = _halves(boxes, rows[turn % len(rows)])
            turn += 1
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


def _halves(boxes: FloatArray, row: int) -> FloatArray:
    below, above = boxes.copy(), boxes.copy()
    below[1, row] = above[0, row] = middle(*boxes[:, row])
    return np.concatenate([below, above], axis=2)


def _counterexample(claim: Claim, segments: FloatArray) -> Finding | None:
    wrong = claim.ends_in_wrong_order(segments)
    return _refuted(claim, segments[..., wrong.argmax()]) if wrong.any() else None


def _refuted(claim: Claim, segment: FloatArray) -> Finding:
    start, end = segment.tolist()
    return Finding("false", f"the formula {'falls' if claim.direction > 0 else 'rises'} from {start} to {end}")
