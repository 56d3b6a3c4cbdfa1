"""A program is an expression graph laid out as a list of instructions, which runs on many boxes at once."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.adjoints import Adjoint
from hazbound.graph.evaluate import nominal_values, span_of
from hazbound.graph.interval import Interval, Written
from hazbound.graph.logic import GREATER
from hazbound.graph.nodes import Leaf, Node, unnamed, walk
from hazbound.graph.stages import Instruction, Stages

_CELLS_AT_ONCE = 4_000_000
"""One run holds about this many intervals at most, which bounds its memory."""
_LEAST_CHUNK = 16
_GREATEST_CHUNK = 8192
"""The arrays of more boxes than this do not fit in the processor's cache."""
_LEAST_STAGED_LENGTH = 300
_MOST_STAGED_BOXES = 800
_LEAST_STAGED_GAIN = 4
"""A program runs in stages only if it then makes this many times fewer calls."""
_COST_OF_A_SEARCH = 20_000
"""An operation that costs more than this runs a search of its own."""


class Program:
    """A program computes `outputs` from `variables`. It computes repeated parts once, and constant parts beforehand.

    Boxes are pairs of arrays with one row for each variable and one column for each box. The variables must
    include every uncertain factor that the outputs depend on, or stand between it and them.

    The registers are numbered in this order: the variables, the constants, and the result of each instruction.
    """

    def __init__(self, outputs: Sequence[Node], variables: Sequence[Node]) -> None:
        self.outputs, self.variables = list(outputs), list(variables)
        register = {variable: index for index, variable in enumerate(variables)}
        nodes = walk(outputs, stop=lambda node: node in register or not node.varies)
        self._constants = [node for node in nodes if not node.varies and node not in register]
        register |= {node: index for index, node in enumerate(self._constants, start=len(variables))}
        self.constants = [span_of(node) for node in self._constants]
        self._first_result = len(variables) + len(self.constants)

        instructions: dict[Instruction, int] = {}
        register_of = register.__getitem__
        for node in nodes:
            if node in register:
                continue
            args = tuple(map(register_of, node.args))
            if node.operation is None:
                register[node] = args[0]
            else:
                fresh = self._first_result + len(instructions)
                register[node] = instructions.setdefault((node.operation, args), fresh)
        self._instructions = list(instructions)
        self._results = [register[output] for output in outputs]
        self._nominal_constants: list[FloatArray] | None = None
        self.cost = 1 + sum(operation.cost for operation, _ in self._instructions)
        """The cost is the number of simple operations for one box."""
        self.length = len(self._instructions)
        self.chunk = max(_LEAST_CHUNK, min(_GREATEST_CHUNK, _CELLS_AT_ONCE // (self.cost + len(variables))))
        """This many boxes should run at once: enough to be quick, and few enough to bound the memory."""
        self.breakpoints = self._find_breakpoints(register)
        """A breakpoint is a pair (variable, c), where a comparison changes between c and the next float above it."""

    @property
    def shape(self) -> Hashable:
        """The shape is equal for programs that differ only in their constants."""
        return len(self.variables), len(self.constants), tuple(self._instructions), tuple(self._results)

    def _find_breakpoints(self, register: dict[Node, int]) -> list[tuple[int, float]]:
        found = set()
        variables = len(self.variables)
        comparisons = [node for node in register if node.operation is GREATER]
        for comparison in comparisons:
            greater, lesser = map(unnamed, comparison.args)
            for side, limit in ((greater, lesser), (lesser, greater)):
                is_variable = register.get(side, variables) < variables
                if is_variable and isinstance(limit, Leaf) and limit.lower == limit.upper:
                    cut = limit.lower if side is greater else math.nextafter(limit.lower, -math.inf)
                    found.add((register[side], float(cut)))
        return sorted(found)

    @cached_property
    def _stages(self) -> Stages:
        return Stages(self._instructions, self._first_result, self._results)

    def _is_staged(self, columns: int) -> bool:
        may_gain = self.length >= _LEAST_STAGED_LENGTH and 0 < columns <= _MOST_STAGED_BOXES
        return may_gain and _LEAST_STAGED_GAIN * len(self._stages) <= self.length

    def _runs_point_by_point(self, columns: int) -> bool:
        """Searches gain nothing from an array of points, but may share what they find out about one point."""
        return columns > 1 and self.cost > _COST_OF_A_SEARCH * max(self.length, 1)

    @np.errstate(all="ignore")
    def at(self, points: FloatArray) -> FloatArray:
        """Return values indexed by output and point. `points` is indexed by variable and point."""
        if self._runs_point_by_point(points.shape[1]):
            return np.hstack([self.at(point[:, None]) for point in points.T])
        if self._nominal_constants is None:
            values = nominal_values(self._constants)
            self._nominal_constants = [np.array([values[node]]) for node in self._constants]
        if self._is_staged(points.shape[1]):
            return self._stages.at(points, np.array(self._nominal_constants).reshape(-1, 1))
        registers: list[FloatArray] = [*points, *self._nominal_constants]
        read = registers.__getitem__
        for operation, args in self._instructions:
            registers.append(operation.at(*map(read, args)))
        outputs = np.empty((len(self._results), points.shape[1]))
        for row, result in enumerate(self._results):
            outputs[row] = registers[result]
        return outputs

    @np.errstate(all="ignore")
    def run(self, lower: FloatArray, upper: FloatArray, constants: Sequence[Interval] | None = None) -> Enclosures:
        """Enclose every instruction over the boxes. Other `constants` run a program of the same shape."""
        registers: list[Interval] = [*Written.rows(lower, upper), *(constants or self.constants)]
        read = registers.__getitem__
        for operation, args in self._instructions:
            registers.append(operation.enclose(*map(read, args)))
        return Enclosures(self, registers, lower.shape[1])

    def enclose(self, lower: FloatArray, upper: FloatArray) -> FloatArray:
        """Return bounds indexed by output, end and box."""
        if self._is_staged(lower.shape[1]):
            with np.errstate(all="ignore"):
                return self._stages.enclose(lower, upper, self.constants)
        return self.run(lower, upper).bounds()


class Enclosures:
    """This holds the interval of every register after one run of a program."""

    def __init__(self, program: Program, registers: list[Interval], columns: int) -> None:
        self._program, self._registers, self._columns = program, registers, columns

    def bounds(self) -> FloatArray:
        """Return the bounds of the outputs, indexed by output, end and box."""
        return self._gather([self._registers[result] for result in self._program._results])

    @np.errstate(all="ignore")
    def slopes(self, output: IndexArray) -> FloatArray:
        """Return bounds on the slopes of output number `output[box]`, indexed by variable, end and box."""
        program, registers = self._program, self._registers
        variables, first_result = len(program.variables), program._first_result
        adjoints: list[Adjoint | None] = [None] * len(registers)
        constants = range(variables, first_result)
        read = registers.__getitem__

        def add(register: int, adjoint: Adjoint) -> None:
            held = adjoints[register]
            adjoints[register] = held.plus(adjoint) if held else adjoint

        for index in np.unique(output).tolist():
            chosen = output == index
            add(program._results[index], Adjoint(None, Interval(np.array([chosen, chosen], dtype=float), 1)))
        for register in range(len(registers) - 1, first_result - 1, -1):
            adjoint = adjoints[register]
            if adjoint is None:
                continue
            adjoints[register] = None  # This frees its arrays.
            operation, args = program._instructions[register - first_result]
            slopes = operation.slopes(registers[register], *map(read, args))
            paths = [(arg, slope) for arg, slope in zip(args, slopes, strict=True) if arg not in constants]
            if len(paths) > 1:
                adjoint = adjoint.forked()
            for arg, slope in paths:
                add(arg, adjoint.times(slope))
        return self._gather([adjoint.whole() if adjoint else None for adjoint in adjoints[:variables]])

    def _gather(self, intervals: Sequence[Interval | None]) -> FloatArray:
        gathered = np.zeros((len(intervals), 2, self._columns))
        for row, interval in enumerate(intervals):
            if interval is not None:
                gathered[row] = interval.ends
        return gathered
