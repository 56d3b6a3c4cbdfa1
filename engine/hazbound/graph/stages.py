"""A long program of similar parts, such as a sum over slices, runs here with one call for all parts at each step.

On few boxes, starting a NumPy operation costs far more than running it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.interval import Interval, Written
from hazbound.graph.operation import Operation

Instruction = tuple[Operation, tuple[int, ...]]
"""An instruction is an operation and the registers of its arguments."""


class _Kind(NamedTuple):
    """Instructions of the same kind run in one call."""

    height: int
    """The height is the number of instructions on the longest path to a result."""
    operation: Operation
    arity: int
    alone: int
    """This is the register of an instruction that must run by itself, and 0 for all others."""


class Stages:
    """This holds the instructions of a program in groups, each of which runs in one call."""

    def __init__(self, instructions: Sequence[Instruction], given: int, results: Sequence[int]) -> None:
        """The first `given` registers are the variables and the constants."""
        self._size, self._results = given + len(instructions), list(results)
        height = [0] * self._size
        stages: dict[_Kind, list[tuple[int, ...]]] = defaultdict(list)
        for register in range(self._size - 1, given - 1, -1):
            operation, args = instructions[register - given]
            # A comparison of two inputs reads them as they were written, so it gets a stage of its own.
            alone = register if operation.reads_as_written and max(args) < given else 0
            stages[_Kind(height[register], operation, len(args), alone)].append((register, *args))
            for arg in args:
                height[arg] = max(height[arg], height[register] + 1)
        order = sorted(stages, key=lambda kind: -kind.height)
        self._stages = [(kind.operation, np.array(stages[kind]).T, bool(kind.alone)) for kind in order]

    def __len__(self) -> int:
        return len(self._stages)

    def at(self, points: FloatArray, constants: FloatArray) -> FloatArray:
        """Return values indexed by output and point. `points` and `constants` have a row for each register."""
        variables, columns = points.shape
        table = np.empty((self._size, columns))
        table[:variables] = points
        table[variables : variables + len(constants)] = constants
        for operation, (results, *args), _alone in self._stages:
            table[results] = operation.at(*[table[arg].ravel() for arg in args]).reshape(-1, columns)
        return table[self._results]

    def enclose(self, lower: FloatArray, upper: FloatArray, constants: Sequence[Interval]) -> FloatArray:
        """Return bounds indexed by output, end and box."""
        given = [*Written.rows(lower, upper), *constants]
        columns = lower.shape[1]
        table = np.empty((2, self._size, columns))
        for register, interval in enumerate(given):
            table[:, register] = interval.ends
        for operation, (results, *args), alone in self._stages:
            if alone:
                table[:, results[0]] = operation.enclose(*[given[arg[0]] for arg in args]).ends
            else:
                found = operation.enclose(*[Interval(table.take(arg, axis=1).reshape(2, -1)) for arg in args])
                table[:, results] = found.ends.reshape(2, -1, columns)
        return table[:, self._results].transpose(1, 0, 2)
