"""A listing writes a monotone formula out in elementary operations, so that its proof trusts no declaration."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.arithmetic import Add, Divide, Extreme, Interpolate, Multiply, Negate
from hazbound.graph.elementary import Function, Power
from hazbound.graph.logic import Connective, Greater, Not, Where
from hazbound.graph.monotone import Monotone
from hazbound.graph.nodes import Constant, Node, walk
from hazbound.graph.operation import Operation

# `Reach` is left out because its bounds rest on a declaration, and so may those of a plug-in's own operation.
_ELEMENTARY = (Add, Negate, Multiply, Divide, Extreme, Interpolate, Power, Function, Greater, Not, Connective, Where)


class NotElementaryError(Exception):
    """The formula holds something other than its arguments, constants and elementary operations."""


class ListingLine(NamedTuple):
    """A line is an operation on earlier lines, or a constant, or else the formula's argument of that number."""

    operation: Operation | None = None
    args: tuple[int, ...] = ()
    constant: float | None = None
    argument: int | None = None


class Listing:
    """This holds the lines of a formula: its arguments first, equal parts once, and nested formulas in full."""

    def __init__(self, formula: Monotone) -> None:
        self._numbers: dict[ListingLine, int] = {}
        arguments = [self._number(ListingLine(argument=index)) for index in range(len(formula.parameters))]
        self.result = self._write_out(formula, arguments)
        self.lines = list(self._numbers)

    @np.errstate(all="ignore")
    def at(self, number: int, points: FloatArray) -> FloatArray:
        """Return one line's values in plain floats. `points` is indexed by argument and point."""
        values = list(points)
        for line in self.lines[len(values) : number + 1]:
            args = [values[arg] for arg in line.args]
            values.append(line.operation.at(*args) if line.operation else np.full(points.shape[1], line.constant))
        return np.asarray(values[number])

    def gates(self, argument: int) -> list[int]:
        """Return the gates: the maxima and minima that lie on every path from the argument to the result."""
        passed: dict[int, set[int]] = {argument: set()}
        for number, line in enumerate(self.lines):
            if paths := [passed[arg] for arg in line.args if arg in passed]:
                passed[number] = set.intersection(*paths)
                if isinstance(line.operation, Extreme):
                    passed[number].add(number)
        return sorted(passed.get(self.result, ()))

    def _number(self, line: ListingLine) -> int:
        """Return the number of the line, and add the line if it is new."""
        return self._numbers.setdefault(line, len(self._numbers))

    def _write_out(self, formula: Monotone, arguments: Sequence[int]) -> int:
        numbers: dict[Node, int] = dict(zip(formula.parameters, arguments, strict=True))
        for node in walk([formula.body]):
            if node not in numbers:
                numbers[node] = self._write(node, tuple(numbers[arg] for arg in node.args))
        return numbers[formula.body]

    def _write(self, node: Node, args: tuple[int, ...]) -> int:
        if isinstance(node, Constant):
            return self._number(ListingLine(constant=node.nominal))
        if node.operation is None and args:
            return args[0]
        if isinstance(node.operation, Monotone):
            return self._write_out(node.operation, args)
        if type(node.operation) in _ELEMENTARY:
            return self._number(ListingLine(node.operation, args))
        raise NotElementaryError(node.operation.name if node.operation else "an input that is not an argument")
