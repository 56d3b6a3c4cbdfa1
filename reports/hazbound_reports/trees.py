"""This module lays a tree out as an outline, with one branch in each row. That suits any depth and any page break."""

from collections.abc import Iterator
from typing import NamedTuple

from hazbound.formats.blocks import BranchJson, CellJson


class OutlineRow(NamedTuple):
    """An outline row shows one branch of a tree."""

    label: str
    note: CellJson
    continues: tuple[bool, ...]
    """For each level down to this branch's own, this says whether a later branch has the same parent."""
    has_branches: bool

    @property
    def depth(self) -> int:
        return len(self.continues)


def outline(root: BranchJson) -> Iterator[OutlineRow]:
    """Yield the rows of the tree from top to bottom."""
    pending: list[tuple[BranchJson, tuple[bool, ...]]] = [(root, ())]
    while pending:
        branch, continues = pending.pop()
        below = branch.get("branches") or []
        yield OutlineRow(branch["label"], branch.get("note"), continues, bool(below))
        pending += [(child, (*continues, index > 0)) for index, child in enumerate(reversed(below))]


def connectors(node: OutlineRow, middle: float, height: float) -> Iterator[tuple[float, float, float, float]]:
    """Yield the lines in a row as (x1, y1, x2, y2). Here x counts levels, and y runs down from the row's top."""
    for level, continues in enumerate(node.continues):
        own = level == node.depth - 1
        if continues or own:
            yield level, 0, level, height if continues else middle
        if own:
            yield level, middle, node.depth, middle
    if node.has_branches:
        yield node.depth, middle, node.depth, height
