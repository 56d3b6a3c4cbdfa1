"""Work is counted in boxes, not in seconds, so that a result is the same on every run."""

from __future__ import annotations

from hazbound.graph.program import Program

DEFAULT_WORK = 40_000_000
"""Work is the number of boxes times the operations in each. This much takes a second or two."""

_PASS_OVERHEAD = 400
"""Starting a NumPy operation costs about as much as running it on this many boxes."""


class Budget:
    """A budget holds the work that a calculation may still do.

    If it has a `parent`, each box that it pays for is also charged to the parent, as `parent_rate` boxes.
    """

    def __init__(self, work: int = DEFAULT_WORK, *, parent: Budget | None = None, parent_rate: int = 1) -> None:
        self._granted = max(work, 1)
        self._left = work
        self._parent = parent
        self._parent_rate = parent_rate

    @property
    def left(self) -> int:
        """Return the work that is left, which is never negative."""
        return max(self._left, 0)

    @property
    def used(self) -> float:
        """Return the share of the work that is spent. It is above 1 if the last pass cost more than was left."""
        return 1 - self._left / self._granted

    def spend(self, program: Program, boxes: int) -> bool:
        """Pay for one pass of the program over so many boxes, and tell whether enough work was left for it."""
        if self._parent is not None:
            self._parent.spend(program, self._parent_rate * boxes)
        self._left -= boxes * program.cost + _PASS_OVERHEAD * program.length
        return self._left >= 0


def cheap_frontier(program: Program) -> int:
    """Return how many boxes a pass can take before they cost more than starting the pass."""
    return _PASS_OVERHEAD * program.length // program.cost


def free_pieces(program: Program) -> int:
    """Return how many pieces a search may cut its boxes into before the next pass gets dearer.

    A monotone formula counts as one instruction, but starts a pass over its whole body, at a third of its cost.
    """
    return max(cheap_frontier(program), min(_PASS_OVERHEAD // 3, program.chunk))
