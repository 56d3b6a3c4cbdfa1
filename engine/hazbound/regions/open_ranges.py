"""Open ranges whose ends are computed from other inputs, for many boxes of those inputs at once.

A model is built for the widest inputs, so it has the widest open ranges. A check of a smaller box has narrower ones.
An outcome must be ruled out over at least the ranges of that check, and witnessed within them.
"""

from collections.abc import Sequence

import numpy as np

from hazbound.graph.interval import Array
from hazbound.graph.nodes import Expr, Factor
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.solver.ranges import factors_of
from hazbound.unstated.variants import END_DIGITS, Variant

Ends = tuple[Array, Array]
"""The lower and the upper corners of boxes, with one row for each factor and one column for each box."""

_LOWER, _UPPER = -1, 1
_NOISE = 1e-11
"""A relative margin that covers the float errors of rounding to a few digits."""


class _ComputedEnd:
    """One end of one open range, as a function of the factors that it is computed from."""

    def __init__(self, expr: Expr, side: int, factors: Sequence[Factor]) -> None:
        own = factors_of([expr])
        self._side = side
        self._rows = [factors.index(factor) for factor in own]
        self._program = Program([expr], own)
        whole, moved = Boxes.of(own), np.eye(len(own), dtype=bool)
        at_lower, at_upper = (
            self._program.at(np.where(moved, end, whole.anchor)) for end in (whole.lower, whole.upper)
        )
        self._widens = (side * at_upper > side * at_lower).T
        """For each of its factors, whether a greater value seems to widen the range."""

    def outermost(self, boxes: Ends) -> Array:
        """Return a value for each box that the end does not pass in a check of any part of the box."""
        lower, upper = self._program.enclose(boxes[0][self._rows], boxes[1][self._rows])[0]
        bound = upper if self._side == _UPPER else -lower
        return np.asarray(self._side * np.nan_to_num(_rounded_up(bound, _NOISE), nan=np.inf))

    def innermost(self, bottom: Ends, top: Ends) -> Array:
        """Return a value for each box that the end reaches in a check of each of the box's windows."""
        corner = (
            np.where(self._widens, high[self._rows], low[self._rows]) for low, high in zip(bottom, top, strict=True)
        )
        lower, upper = self._program.enclose(*corner)[0]
        bound = lower if self._side == _UPPER else -upper
        return np.asarray(self._side * np.nan_to_num(_rounded_up(bound, -_NOISE), nan=-np.inf))


class OpenRanges:
    """The open ranges of one variant that change with its other factors. The rest are the same in every box."""

    def __init__(self, variant: Variant) -> None:
        self._factors = factors = variant.study.factors
        self._ends: dict[int, dict[int, _ComputedEnd]] = {}
        """By the row of the open quantity, and then by side."""
        self._untracked: list[int] = []
        """The rows of those whose ends follow other open values, or inputs that the variant no longer reads."""
        stated = {factor for factor in factors if factor.path not in variant.openings}
        for row, factor in enumerate(factors):
            opening = variant.openings.get(factor.path)
            sides = zip((_LOWER, _UPPER), opening.basis.ends or (), strict=False) if opening else ()
            computed = {side: end for side, end in sides if isinstance(end, Expr) and end.varies}
            if not stated.issuperset(factors_of(list(computed.values()))):
                self._untracked.append(row)
            elif computed:
                self._ends[row] = {side: _ComputedEnd(end, side, factors) for side, end in computed.items()}

    def __bool__(self) -> bool:
        return bool(self._ends or self._untracked)

    def narrow(self, boxes: Ends) -> None:
        """Shrink the open ranges of the boxes in place, so that they still hold those of any check within a box."""
        for row, ends in self._ends.items():
            factor = self._factors[row]
            if _LOWER in ends:
                boxes[0][row] = np.clip(ends[_LOWER].outermost(boxes), factor.lower, factor.nominal)
            if _UPPER in ends:
                boxes[1][row] = np.clip(ends[_UPPER].outermost(boxes), factor.nominal, factor.upper)

    def confine(self, points: Ends, bottom: Ends, top: Ends) -> None:
        """Move the open values of `points` in place, until each box holds a value that each of its windows allows.

        `bottom` and `top` enclose the lower and the upper corners of those windows.
        """
        for row in self._untracked:
            points[0][row] = points[1][row] = self._factors[row].nominal
        for row, ends in self._ends.items():
            factor = self._factors[row]
            start = ends[_LOWER].innermost(bottom, top) if _LOWER in ends else factor.lower
            stop = ends[_UPPER].innermost(bottom, top) if _UPPER in ends else factor.upper
            # Where the windows share no value, start is above stop, and each window has some value between the two.
            least = np.minimum(np.maximum(points[0][row], start), stop)
            most = np.maximum(np.minimum(points[1][row], stop), start)
            points[0][row], points[1][row] = np.clip([least, most], factor.lower, factor.upper)


@np.errstate(all="ignore")
def _rounded_up(values: Array, error: float) -> Array:
    """Round up as a check does. The result is never below the check's if `error` is positive, else never above."""
    step = 10 ** (np.floor(np.log10(np.abs(values))) + 1 - END_DIGITS)
    result = np.ceil((values + error * np.abs(values)) / step) * step
    return np.where(np.isfinite(result), result + error * np.abs(result), values)
