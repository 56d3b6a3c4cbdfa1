"""Many small graphs are run as one, so that an operation is called once for all the nodes that apply it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hazbound.authoring import FloatArray, IndexArray
from hazbound.solver.api import Factor, Interval, Leaf, Node, Operation, Written, walk
from hazbound_rules.emercom.risk.indexing import LOWER, run_members, run_starts

_VALUES_AT_ONCE = 8192
"""One call of an operation computes at most this many values, so that its arrays stay in the processor's cache."""

_Instruction = tuple[Operation, list[int]]
"""An instruction is an operation, with the slot of its result followed by the slots of its arguments."""


class _Stage(NamedTuple):
    """A stage holds instructions that apply one operation and do not depend on each other."""

    operation: Operation
    slots: IndexArray
    """The axes are (instruction, slot). The first slot is the result's, and the rest are the arguments'."""


class GraphBatch:
    """A batch evaluates several graphs together.

    Each graph keeps every node in a slot of its own, even a node that other graphs share. So each graph can be run on
    its own boxes, and on any number of them.
    """

    def __init__(self, graphs: Sequence[Sequence[Node]]) -> None:
        """Each graph is given by its roots."""
        self.slots: list[dict[Node, int]] = []
        """For each graph, this gives the slot of each node."""
        self.factors: list[list[Factor]] = []
        """For each graph, this lists its uncertain inputs, in the order of the rows of its boxes."""
        self._slot_graphs: list[int] = []
        self._constants: dict[int, float] = {}
        """This gives the value in each slot that holds an exact number."""
        self._stages = _in_stages([self._add_graph(roots) for roots in graphs])
        self._graph_of_slot = np.array(self._slot_graphs)

    def _add_graph(self, roots: Sequence[Node]) -> list[_Instruction]:
        """Give a slot to each node of the graph, and return its instructions, arguments first."""
        graph = len(self.slots)
        slot_graphs = self._slot_graphs
        slots: dict[Node, int] = {}
        factors = []
        instructions = []
        for node in walk(roots):
            if node.operation is None and node.args:
                # Such a node only gives a name to its argument.
                slots[node] = slots[node.args[0]]
                continue
            slots[node] = len(slot_graphs)
            slot_graphs.append(graph)
            if node.operation is not None:
                instructions.append((node.operation, [slots[node], *[slots[arg] for arg in node.args]]))
            elif isinstance(node, Factor) and node.varies:
                factors.append(node)
            elif isinstance(node, Leaf):
                self._constants[slots[node]] = node.nominal
        self.slots.append(slots)
        self.factors.append(factors)
        return instructions

    @np.errstate(all="ignore")
    def run(self, boxes: Sequence[FloatArray], *, exact: bool = False) -> tuple[FloatArray, IndexArray]:
        """Return the bounds of every node in every box as (end, column), and the first column of each slot.

        Each graph's boxes are (end, factor, box). A slot has one column for each box of its graph.
        With `exact`, the boxes are points, and they are computed in plain floats.
        """
        column_counts = np.array([graph_boxes.shape[2] for graph_boxes in boxes])[self._graph_of_slot]
        first_column = run_starts(column_counts)
        ends = self._leaf_values(boxes, column_counts, first_column)
        if not exact:
            # An input stands for the decimal that was written, which may lie between two floats.
            ends = Written.rows(ends[:1], ends[1:])[0].ends

        for operation, slots in self._stages:
            instruction, box = run_members(column_counts[slots[:, 0]])
            for start in range(0, len(instruction), _VALUES_AT_ONCE):
                part = slice(start, start + _VALUES_AT_ONCE)
                result, *args = first_column[slots[instruction[part]].T] + box[part]
                if exact:
                    ends[:, result] = operation.at(*[ends[LOWER].take(arg) for arg in args])
                else:
                    ends[:, result] = operation.enclose(*[Interval(ends.take(arg, axis=1)) for arg in args]).ends
        return ends, first_column

    def _leaf_values(
        self, boxes: Sequence[FloatArray], column_counts: IndexArray, first_column: IndexArray
    ) -> FloatArray:
        """Return an array (end, column) in which only the columns of the constants and the factors are filled."""
        ends = np.zeros((2, column_counts.sum()))
        constant_slots = np.fromiter(self._constants, int)
        constant_values = np.fromiter(self._constants.values(), float)
        constant, box = run_members(column_counts[constant_slots])
        ends[:, first_column[constant_slots][constant] + box] = constant_values[constant]
        for slots, factors, graph_boxes in zip(self.slots, self.factors, boxes, strict=True):
            factor_columns = first_column[[slots[factor] for factor in factors]]
            ends[:, factor_columns[:, None] + np.arange(graph_boxes.shape[2])] = graph_boxes
        return ends


def _in_stages(graphs: Sequence[Sequence[_Instruction]]) -> list[_Stage]:
    """Group the instructions of all the graphs into stages, in the order in which they must run.

    A node is computed as late as possible: its depth is its longest path to a root. Similar parts of different graphs
    then have the same depth, and fall into the same stage.
    """
    groups: dict[tuple[int, Operation, int], list[list[int]]] = defaultdict(list)
    for instructions in graphs:
        depths: dict[int, int] = defaultdict(int)
        for operation, slots in reversed(instructions):
            depth = depths[slots[0]]
            groups[depth, operation, len(slots)].append(slots)
            for argument in slots[1:]:
                if depths[argument] <= depth:
                    depths[argument] = depth + 1
    deepest_first = sorted(groups, key=lambda key: -key[0])
    return [_Stage(operation, np.array(groups[depth, operation, size])) for depth, operation, size in deepest_first]
