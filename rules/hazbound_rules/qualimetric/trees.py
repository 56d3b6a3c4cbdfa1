"""This module reads a weighted tree from a case."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from hazbound.authoring import Expr, Record, maximum, step, total
from hazbound_rules.qualimetric.source import ZHYLTSOV


@dataclass(frozen=True, eq=False)
class TreeNode:
    """A node is the root, a branch or a leaf of a tree."""

    name: str
    symbol: str
    weight: float
    """This is its weight among its siblings."""
    influence: float
    """This is the product of the weights from the root down to it."""
    value: Expr
    record: Record
    children: tuple[TreeNode, ...] = ()

    def all_nodes(self) -> Iterator[TreeNode]:
        yield self
        for node in self.children:
            yield from node.all_nodes()

    def leaves(self) -> list[TreeNode]:
        return [node for node in self.all_nodes() if not node.children]

    @property
    def title(self) -> str:
        return f"{self.symbol} {self.name}"

    @property
    def path(self) -> str:
        return ".".join(map(str, self.record.path))

    @property
    def least_score(self) -> float | None:
        least: float | None = self.record.value("least_score")
        return least

    def reserves(self) -> dict[TreeNode, Expr]:
        """Return the reserve of each leaf under this node that has one."""
        by_leaf = {leaf: leaf.reserve() for leaf in self.leaves()}
        return {leaf: reserve for leaf, reserve in by_leaf.items() if reserve is not None}

    def reserve(self) -> Expr | None:
        """Return how far the root would fall if this leaf had its least score, or None if it has no least score."""
        return None if self.least_score is None else self.influence * maximum(self.value - self.least_score, 0)


def read_tree(case: Record, field: str, name: str, letter: str) -> TreeNode:
    """Return the root of the tree in this field of the case. `letter` is the symbol of the root, A or B."""
    children, mean = _read_branches(case.each(field), letter, numbers=(), influence=1)
    value = step(letter, mean, label=name, source=ZHYLTSOV.whole())
    return TreeNode(name, letter, weight=1, influence=1, value=value, record=case, children=children)


def _read_node(record: Record, letter: str, numbers: tuple[int, ...], weight: float, influence: float) -> TreeNode:
    """Read a branch or a leaf. `numbers` is its place in the tree, such as (2, 1) for A_{2.1}."""
    name = record.value("id")
    symbol = f"{letter}_{{{'.'.join(map(str, numbers))}}}"
    if "branches" not in record:
        return TreeNode(name, symbol, weight, influence, record.quantity("score"), record)
    children, mean = _read_branches(record.each("branches"), letter, numbers, influence)
    value = step(symbol, mean, label=name, source=ZHYLTSOV.whole())
    return TreeNode(name, symbol, weight, influence, value, record, children)


def _read_branches(
    branches: list[Record], letter: str, numbers: tuple[int, ...], influence: float
) -> tuple[tuple[TreeNode, ...], Expr]:
    """Return the children of the node with these `numbers` and this `influence`, and their weighted mean."""
    weights = [branch.value("weight") for branch in branches]
    exact_sum = sum(Fraction(repr(weight)) for weight in weights)
    children = tuple(
        _read_node(branch, letter, (*numbers, number), weight, influence * weight / float(exact_sum))
        for number, (branch, weight) in enumerate(zip(branches, weights, strict=True), start=1)
    )
    mean = total(child.weight * _named(child) for child in children)
    # Thirds written as 0.3333333 must not bring a sum of exactly 1 under the limit.
    return children, mean if exact_sum == 1 else mean / total(weights)


def _named(node: TreeNode) -> Expr:
    """Return the value as a step of the trace. Only the score of a leaf is not one already."""
    return node.value if node.children else step(node.symbol, node.value, label=node.name)
