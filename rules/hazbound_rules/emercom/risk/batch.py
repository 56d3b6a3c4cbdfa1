"""Many small graphs run as one, so that an operation is called once for all the nodes that apply it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hazbound.solver.api import Array, Factor, Interval, Leaf, Node, Operation, Written, walk

_AT_ONCE = 8192


def runs(counts: Array) -> tuple[Array, Array]:
    """For runs of these lengths laid end to end: the run that each element is in, and its place there."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - starts(counts)[owner]


def starts(counts: Array) -> Array:
    return np.asarray(np.cumsum(counts) - counts)


class GraphBatch:
    """Each graph has its own copy of every node, so each can be run on its own boxes, and on any number of them."""

    def __init__(self, graphs: Sequence[Sequence[Node]]) -> None:
        self.slots: list[dict[Node, int]] = []
        """For each graph, where its nodes are kept."""
        self.factors: list[list[Factor]] = []
        """For each graph, its uncertain inputs: the rows of its boxes."""
        self._owners: list[int] = []
        self._constants: dict[int, float] = {}
        stages: dict[tuple[int, Operation, int], list[list[int]]] = defaultdict(list)
        for roots in graphs:
            depth: dict[int, int] = defaultdict(int)
            # Nodes wait until they are needed, so like parts of unlike graphs fall into the same stage.
            for operation, slots in reversed(self._lay_out(roots)):
                own = depth[slots[0]]
                stages[own, operation, len(slots)].append(slots)
                for slot in slots[1:]:
                    if depth[slot] <= own:
                        depth[slot] = own + 1
        self._stages = [(key[1], np.array(stages[key])) for key in sorted(stages, key=lambda key: -key[0])]
        self._owner = np.array(self._owners)

    def _lay_out(self, roots: Sequence[Node]) -> list[tuple[Operation, list[int]]]:
        graph, owners = len(self.slots), self._owners
        slots: dict[Node, int] = {}
        factors, instructions = [], []
        for node in walk(roots):
            if node.operation is None and node.args:
                slots[node] = slots[node.args[0]]
                continue
            slots[node] = len(owners)
            owners.append(graph)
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
    def run(self, boxes: Sequence[Array], *, exact: bool = False) -> tuple[Array, Array]:
        """The ends of every node in every box, and the column at which each slot's boxes start.

        Each graph's boxes are indexed by end, factor and box. `exact` boxes are points, computed in plain floats.
        """
        counts = np.array([own.shape[2] for own in boxes])[self._owner]
        first, ends = starts(counts), np.zeros((2, counts.sum()))
        constants = np.fromiter(self._constants, int)
        owner, place = runs(counts[constants])
        ends[:, first[constants][owner] + place] = np.fromiter(self._constants.values(), float)[owner]
        for slots, factors, own in zip(self.slots, self.factors, boxes, strict=True):
            columns = first[[slots[factor] for factor in factors]]
            ends[:, columns[:, None] + np.arange(own.shape[2])] = own
        if not exact:
            ends = Written.rows(ends[:1], ends[1:])[0].ends

        for operation, slots_used in self._stages:
            owner, place = runs(counts[slots_used[:, 0]])
            for start in range(0, len(owner), _AT_ONCE):
                part = slice(start, start + _AT_ONCE)
                result, *args = first[slots_used[owner[part]].T] + place[part]
                if exact:
                    ends[:, result] = operation.at(*[ends[0].take(arg) for arg in args])
                else:
                    ends[:, result] = operation.enclose(*[Interval(ends.take(arg, axis=1)) for arg in args]).ends
        return ends, first
