"""These functions evaluate single nodes: over the stated ranges, at the nominal inputs, and beyond float precision."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import attrgetter

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.interval import Interval, Written
from hazbound.graph.logic import GREATER, WHERE
from hazbound.graph.nodes import Condition, Factor, Leaf, Node, Value, as_condition, as_expr, decimal_of, walk
from hazbound.graph.operation import Operation, UnknownValueError
from hazbound.graph.recording import current_recording, note_peek, recording

_TIE_TOLERANCE = 1e-11
"""Floats that are relatively this close are compared again beyond float precision."""


def span_of(node: Node) -> Interval:
    """Return bounds over the stated ranges. They are always valid, but not always tight."""
    if node.varies:
        note_peek()
    if node.span is None:
        with np.errstate(all="ignore"):
            for part in walk([node], stop=_known_span):
                if part.span is None:
                    part.span = _enclose(part)
    assert node.span is not None
    return node.span


_known_span = attrgetter("span")


def _enclose(node: Node) -> Interval:
    """Return the bounds of a node whose arguments already have theirs."""
    if isinstance(node, Leaf):
        return Written.of(node.lower, node.upper)
    args = [arg.span for arg in node.args if arg.span is not None]
    if node.operation is None:
        return args[0]
    span = node.operation.enclose(*args)
    if node.operation is GREATER and not (node.varies or node.incomplete) and span.lower < span.upper:
        # Rounding hides how two exact values compare, so fractions decide it.
        holds = float(precise_value(node, {}))
        return span if math.isnan(holds) else Interval(np.full((2, 1), holds), 1)
    return span


def settled(condition: Condition) -> bool | None:
    """Return the condition's truth throughout the stated ranges, or None if plain intervals cannot tell."""
    active = current_recording()
    if active is not None:
        with recording(None):
            return active.answers.setdefault(condition, settled(condition))
    (must,), (may,) = span_of(as_condition(condition)).ends.tolist()
    return bool(must) if must == may else None


def may_hold(condition: Condition) -> bool:
    """Return False only if the condition fails throughout the stated ranges."""
    return settled(condition) is not False


def nominal(value: Value) -> float:
    """Return the value at the nominal inputs."""
    node = as_expr(value)
    return nominal_values([node])[node]


@np.errstate(all="ignore")
def nominal_values(roots: Iterable[Node], known: Mapping[Node, float] | None = None) -> dict[Node, float]:
    """Return the nominal values of `roots` and of all nodes under them, down to those that are already `known`."""
    values: dict[Node, FloatArray] = {}
    known = known or {}
    for node in walk(roots, stop=known.__contains__ if known else None):
        if node in known:
            values[node] = np.array([known[node]])
        elif isinstance(node, Leaf):
            values[node] = np.array([node.nominal])
        elif node.operation is None:
            values[node] = values[node.args[0]]
        elif node.operation is GREATER and _is_tie(values[node.args[0]], values[node.args[1]]):
            values[node] = np.array([float(precise_value(node, {}) == 1)])
        else:
            values[node] = node.operation.at(*[values[arg] for arg in node.args])
    return {node: value.item() for node, value in values.items()}


def _is_tie(left: FloatArray, right: FloatArray) -> bool:
    return math.isclose(left.item(), right.item(), rel_tol=_TIE_TOLERANCE)


def precise_value(root: Node, point: Mapping[Factor, float | Fraction]) -> Fraction | float:
    """Return the value with every input read as the decimal that was written. Inputs not in `point` are nominal.

    Rational arithmetic is exact, and the rest is good to 60 digits. Where that gives no answer, floats are used.
    """
    values: dict[Node, Fraction | float] = {}
    for node in walk([root]):
        args = [values[arg] for arg in node.args]
        if isinstance(node, Leaf):
            value = point.get(node, node.nominal) if isinstance(node, Factor) else node.nominal
            values[node] = value if isinstance(value, Fraction) or not math.isfinite(value) else decimal_of(value)
        elif node.operation is WHERE:
            holds, then, otherwise = args
            taken = then if holds else otherwise
            values[node] = holds if is_nan(holds) else taken
        elif node.operation is None:
            values[node] = args[0]
        else:
            values[node] = _apply_precisely(node.operation, args)
    return values[root]


def is_nan(value: Fraction | float) -> bool:
    """Return whether a precise value is unknown. `math.isnan` alone would overflow on a very large fraction."""
    return isinstance(value, float) and math.isnan(value)


@np.errstate(all="ignore")
def _apply_precisely(operation: Operation, args: list[Fraction | float]) -> Fraction | float:
    if any(map(is_nan, args)):
        return math.nan
    fractions = [arg for arg in args if isinstance(arg, Fraction)]
    try:
        if len(fractions) == len(args):
            return operation.precisely(*fractions)
    except UnknownValueError:
        return math.nan
    except (ArithmeticError, ValueError):
        pass
    value: float = operation.at(*(np.array([_to_float(arg)]) for arg in args)).item()
    return Fraction(value) if math.isfinite(value) else value


def _to_float(value: Fraction | float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
