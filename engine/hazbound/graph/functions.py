"""Formulas are written with these functions."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from hazbound.graph.arithmetic import ADD, MAXIMUM, MINIMUM, Interpolate
from hazbound.graph.elementary import ATAN, COS, EXP, LOG, NORMAL_CDF, SIN
from hazbound.graph.evaluate import settled
from hazbound.graph.logic import WHERE
from hazbound.graph.nodes import Condition, Constant, Expr, Value, as_expr
from hazbound.graph.operation import Operation
from hazbound.graph.sharing import shared

Branch: TypeAlias = Value | Callable[[], Value]

PI = Constant(math.pi, "π")


def apply(operation: Operation, *args: Value) -> Expr:
    """Return a node that applies the operation to the arguments."""
    return shared(Expr, operation, tuple(map(as_expr, args)))


def sqrt(x: Value) -> Expr:
    return as_expr(x) ** 0.5


def exp(x: Value) -> Expr:
    return apply(EXP, x)


def log(x: Value) -> Expr:
    """Return the natural logarithm."""
    return apply(LOG, x)


def atan(x: Value) -> Expr:
    return apply(ATAN, x)


def sin(x: Value) -> Expr:
    return apply(SIN, x)


def cos(x: Value) -> Expr:
    return apply(COS, x)


def normal_cdf(x: Value) -> Expr:
    """Return Φ(x), the standard normal distribution function. It stays accurate far into the tails."""
    return apply(NORMAL_CDF, x)


def maximum(*values: Value) -> Expr:
    return apply(MAXIMUM, *values) if len(values) > 1 else as_expr(values[0])


def minimum(*values: Value) -> Expr:
    return apply(MINIMUM, *values) if len(values) > 1 else as_expr(values[0])


def total(terms: Iterable[Value]) -> Expr:
    """Return the sum. Prefer this to `sum`, because the engine then bounds the terms one by one."""
    terms = list(terms)
    if len(terms) > 1:
        return apply(ADD, *terms)
    return as_expr(terms[0] if terms else 0)


def interpolate(x: Value, xs: Sequence[float], ys: Sequence[float]) -> Expr:
    """Read a table linearly between its rows. Outside the table, return its first or last value."""
    if len(xs) != len(ys) or len(xs) < 2 or any(a >= b for a, b in pairwise(xs)):
        raise ValueError("A table needs at least two rows, in rising order of x")
    return apply(Interpolate(tuple(map(float, xs)), tuple(map(float, ys))), x)


def where(condition: Condition, then: Branch, otherwise: Branch) -> Expr:
    """Return one of two values. A branch given as a function is built only if the stated ranges can reach it."""
    holds = settled(condition)
    if holds is not None:
        return _built(then if holds else otherwise)
    return shared(Expr, WHERE, (condition, _built(then), _built(otherwise)))


def _built(branch: Branch) -> Expr:
    return as_expr(branch() if callable(branch) else branch)


class Confined(Expr):
    """This is a value that is kept on one side of a limit, inside the branch that applies on that side."""

    __slots__ = ()


def piecewise(x: Value, limit: Value, below: Callable[[Expr], Value], from_limit: Callable[[Expr], Value]) -> Expr:
    """Return `below(x)` for x < limit, else `from_limit(x)`. Each is bounded on its own side of the limit only."""
    x, limit = as_expr(x), as_expr(limit)
    holds = settled(x < limit)
    if holds is not None:
        return as_expr(below(x) if holds else from_limit(x))
    under = shared(Confined, MINIMUM, (x, limit))
    over = shared(Confined, MAXIMUM, (x, limit))
    return where(x < limit, below(under), from_limit(over))
