"""The nodes of an expression graph are numbers (`Expr`) and truth values (`Condition`)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn, TypeAlias

from hazbound.citations import Citation
from hazbound.graph.arithmetic import ADD, DIVIDE, MAXIMUM, MULTIPLY, NEGATE
from hazbound.graph.elementary import EXP, LOG, Power
from hazbound.graph.interval import Interval
from hazbound.graph.logic import ALL, ANY, GREATER, NOT
from hazbound.graph.operation import Operation
from hazbound.graph.sharing import shared

Path: TypeAlias = tuple[str | int, ...]
"""A path names an input by the keys and list positions that lead to it in the case."""


class Node:
    """A node is an operation on other nodes. Without an operation it is a leaf, or a name for its only argument."""

    __slots__ = ("args", "incomplete", "operation", "span", "varies")

    def __init__(self, operation: Operation | None, args: tuple[Node, ...]) -> None:
        self.operation = operation
        self.args = args
        self.span: Interval | None = None
        """The span is the node's bounds over the stated ranges. It is None until `span_of` is asked for it."""
        varies = incomplete = False
        for arg in args:
            varies |= arg.varies
            incomplete |= arg.incomplete
        self.varies: bool = varies
        """This is true if the node depends on an uncertain input."""
        self.incomplete: bool = incomplete
        """This is true if the node depends on an input that the case lacks."""

    def __bool__(self) -> NoReturn:
        raise TypeError("A formula cannot branch with `if`, `and`, `or`, `min` or `max`: use `where`, & and |")


class Expr(Node):
    """An expression is a number that may depend on inputs. Arithmetic and comparisons build new nodes."""

    __slots__ = ()
    __array_ufunc__ = None

    def __add__(self, other: Value) -> Expr:
        return shared(Expr, ADD, (self, as_expr(other)))

    def __radd__(self, other: float) -> Expr:
        return as_expr(other) + self

    def __neg__(self) -> Expr:
        return shared(Expr, NEGATE, (self,))

    def __sub__(self, other: Value) -> Expr:
        return self + -as_expr(other)

    def __rsub__(self, other: float) -> Expr:
        return as_expr(other) - self

    def __mul__(self, other: Value) -> Expr:
        if other is self:
            return self**2
        return shared(Expr, MULTIPLY, (self, as_expr(other)))

    def __rmul__(self, other: float) -> Expr:
        return as_expr(other) * self

    def __truediv__(self, other: Value) -> Expr:
        return shared(Expr, DIVIDE, (self, as_expr(other)))

    def __rtruediv__(self, other: float) -> Expr:
        return as_expr(other) / self

    def __pow__(self, exponent: Value) -> Expr:
        if isinstance(exponent, Constant):
            exponent = exponent.nominal
        if isinstance(exponent, Expr):
            return shared(Raised, self, exponent)
        if exponent == 0:
            return as_expr(1)
        size = abs(float(exponent))
        power = self if size == 1 else shared(Expr, _power(size), (self,))
        return power if exponent > 0 else 1 / power

    def __rpow__(self, base: float) -> Expr:
        return shared(Raised, as_expr(base), self)

    def __abs__(self) -> Expr:
        return shared(Expr, MAXIMUM, (self, -self))

    def __float__(self) -> NoReturn:
        raise TypeError("An input is a range, not one float: use sqrt, exp, log and the like of hazbound.authoring")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | float):
            raise TypeError("An input is a range: compare it with <, <=, > or >=")
        return self is other

    __hash__ = Node.__hash__

    def __gt__(self, other: Value) -> Condition:
        return NEVER if other is self else shared(Condition, GREATER, (self, as_expr(other)))

    def __lt__(self, other: Value) -> Condition:
        return NEVER if other is self else shared(Condition, GREATER, (as_expr(other), self))

    def __ge__(self, other: Value) -> Condition:
        return ~(self < other)

    def __le__(self, other: Value) -> Condition:
        return ~(self > other)


Value: TypeAlias = Expr | float


class Raised(Expr):
    """This is a positive base raised to a power that is itself computed."""

    __slots__ = ("base", "exponent")

    def __init__(self, base: Expr, exponent: Expr) -> None:
        super().__init__(EXP, (exponent * Expr(LOG, (base,)),))
        self.base, self.exponent = base, exponent


class Leaf(Expr):
    """A leaf is a number that is given and not computed: a constant or an input."""

    __slots__ = ("lower", "nominal", "symbol", "upper")

    def __init__(self, nominal: float, lower: float, upper: float, symbol: str | None) -> None:
        super().__init__(None, ())
        self.nominal, self.lower, self.upper, self.symbol = nominal, lower, upper, symbol


class Constant(Leaf):
    """A constant is a number of the rules. If it has a symbol, formulas show the symbol in place of the number."""

    __slots__ = ("source",)

    def __init__(self, value: float, symbol: str | None = None, source: Citation | None = None) -> None:
        super().__init__(float(value), float(value), float(value), symbol)
        self.source = source


class Factor(Leaf):
    """A factor is an input of the case, which may lie anywhere from `lower` to `upper`."""

    __slots__ = ("path",)

    def __init__(self, path: Path, nominal: float, lower: float, upper: float, symbol: str) -> None:
        super().__init__(nominal, lower, upper, symbol)
        self.path = path
        self.varies = lower < upper


class Missing(Leaf):
    """This is an input that the case lacks. It could be anything within its physical limits."""

    __slots__ = ("path",)

    def __init__(self, path: Path, lower: float, upper: float, symbol: str) -> None:
        super().__init__(math.nan, lower, upper, symbol)
        self.path = path
        self.incomplete = True


class Condition(Node):
    """A condition is a statement about inputs. Combine conditions with &, | and ~."""

    __slots__ = ()

    def __and__(self, other: Condition) -> Condition:
        return all_of([self, other])

    def __or__(self, other: Condition) -> Condition:
        return any_of([self, other])

    def __invert__(self) -> Condition:
        if self is ALWAYS or self is NEVER:
            return ALWAYS if self is NEVER else NEVER
        return parts_of(self)[0] if self.operation is NOT else shared(Condition, NOT, (self,))


ALWAYS = Condition(ALL, (Constant(1),))
NEVER = Condition(ANY, (Constant(0),))


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Return a condition that holds where every one of the conditions holds."""
    return _joined(ALL, conditions, ALWAYS, NEVER)


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Return a condition that holds where at least one of the conditions holds."""
    return _joined(ANY, conditions, NEVER, ALWAYS)


def _joined(
    connective: Operation, conditions: Iterable[Condition], neutral: Condition, decisive: Condition
) -> Condition:
    """Return the joined conditions. A `neutral` one changes nothing, and a `decisive` one is the result."""
    parts = {as_condition(condition): None for condition in conditions if condition is not neutral}
    if decisive in parts:
        return decisive
    if len(parts) < 2:
        return next(iter(parts), neutral)
    return shared(Condition, connective, tuple(parts))


def parts_of(condition: Condition) -> list[Condition]:
    """Return the conditions that a connective joins or negates."""
    return [arg for arg in condition.args if isinstance(arg, Condition)]


def sides_of(comparison: Condition) -> list[Expr]:
    """Return the greater side and then the lesser side of a comparison."""
    return [arg for arg in comparison.args if isinstance(arg, Expr)]


def as_expr(value: Value) -> Expr:
    return value if isinstance(value, Expr) else _number(float(value))


def as_condition(value: object) -> Condition:
    if not isinstance(value, Condition):
        raise TypeError(
            f"A comparison, an indicator's .exceeded, ALWAYS or NEVER is needed, not {type(value).__name__}"
        )
    return value


def unnamed(node: Node) -> Node:
    """Return the node that a chain of names stands for."""
    while node.operation is None and node.args:
        node = node.args[0]
    return node


def decimal_of(value: float) -> Fraction:
    """Return the decimal that a float was written as."""
    return Fraction(repr(float(value)))


def walk(roots: Iterable[Node], stop: Callable[[Node], object] | None = None) -> list[Node]:
    """Return every node under `roots` once, arguments first. Do not go under a node for which `stop` is true."""
    order: list[Node] = []
    seen: set[Node] = set()
    # A graph can be deeper than Python's limit on recursion. Each entry is an open node and the siblings after it.
    open_nodes: list[tuple[Node, Iterator[Node]]] = []
    siblings = iter(roots)
    while True:
        for node in siblings:
            if node not in seen:
                seen.add(node)
                args = node.args
                if args and not (stop and stop(node)):
                    open_nodes.append((node, siblings))
                    siblings = iter(args)
                    break
                order.append(node)
        else:
            if not open_nodes:
                return order
            node, siblings = open_nodes.pop()
            order.append(node)


_number = lru_cache(maxsize=4096)(Constant)
_power = lru_cache(maxsize=256)(Power)
