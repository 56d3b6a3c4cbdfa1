"""An adjoint is a slope that is carried back from a program's outputs to its variables.

Where paths part, the slope so far is set aside, and multiplied in only after they have met again. For intervals,
a·(b + c) is never wider than a·b + a·c, and it keeps its sign where a is a wide positive factor, such as Φ′.
"""

from __future__ import annotations

from dataclasses import dataclass

from hazbound.graph.interval import ONE, Interval


@dataclass(slots=True, eq=False)
class PathFork:
    """A fork is a place where paths part. It holds the slope from the fork before it, or from the output."""

    parent: PathFork | None
    slope: Interval
    depth: int


@dataclass(slots=True, eq=False)
class Adjoint:
    """This is the slope from a fork to one register. Without a fork, it is the slope from the output."""

    fork: PathFork | None
    slope: Interval

    @property
    def depth(self) -> int:
        return self.fork.depth if self.fork else 0

    def forked(self) -> Adjoint:
        """Return the same slope, set aside in a new fork."""
        return self if self.slope is ONE else Adjoint(PathFork(self.fork, self.slope, self.depth + 1), ONE)

    def times(self, slope: Interval) -> Adjoint:
        return self if slope is ONE else Adjoint(self.fork, self.slope * slope)

    def plus(self, other: Adjoint) -> Adjoint:
        """Return the sum of two paths, as a slope from the last fork that they share."""
        deeper, shallower = self, other
        while deeper.fork is not shallower.fork:
            if deeper.depth < shallower.depth:
                deeper, shallower = shallower, deeper
            deeper = deeper._from_earlier_fork()
        return Adjoint(deeper.fork, deeper.slope + shallower.slope)

    def whole(self) -> Interval:
        """Return the slope from the output."""
        adjoint = self
        while adjoint.fork:
            adjoint = adjoint._from_earlier_fork()
        return adjoint.slope

    def _from_earlier_fork(self) -> Adjoint:
        assert self.fork
        return Adjoint(self.fork.parent, self.slope * self.fork.slope)
