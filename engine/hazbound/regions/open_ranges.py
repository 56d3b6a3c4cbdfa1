"""The ends of some open ranges are computed from other inputs. This module follows them in many boxes at once.

A model is built for the widest inputs, so it has the widest open ranges. A check of a smaller box has narrower ones.
An outcome must be ruled out over at least the ranges of that check, and witnessed within them.
"""

from collections.abc import Sequence

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Expr, Factor
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.solver.ranges import factors_of
from hazbound.unstated.variants import END_DIGITS, Variant

Ends = tuple[FloatArray, FloatArray]
"""These are the lower and the upper corners of boxes. Each is (factor, box)."""

_LOWER = -1
_UPPER = 1
_ROUNDING_MARGIN = 1e-11
"""This relative margin covers the float errors of rounding to a few digits."""


class _ComputedEnd:
    """This is one end of one open range, as a function of the factors that it is computed from."""

    def __init__(self, expr: Expr, side: int, factors: Sequence[Factor]) -> None:
        own = factors_of([expr])
        self._side = side
        self._rows = [factors.index(factor) for factor in own]
        self._program = Program([expr], own)
        # Column i of these points has factor i at one end of its range, and the others at their nominal values.
        whole, is_moved = Boxes.of(own), np.eye(len(own), dtype=bool)
        at_lower = self._program.at(np.where(is_moved, whole.lower, whole.anchor))
        at_upper = self._program.at(np.where(is_moved, whole.upper, whole.anchor))
        self._widens = (side * at_upper > side * at_lower).T
        """This tells for each of its factors whether a greater value seems to widen the range."""

    def outermost(self, boxes: Ends) -> FloatArray:
        """Return a value for each box that the end does not pass in a check of any part of the box."""
        least, most = boxes
        lower, upper = self._program.enclose(least[self._rows], most[self._rows])[0]
        bound = upper if self._side == _UPPER else -lower
        return np.asarray(self._side * np.nan_to_num(_rounded_up(bound, _ROUNDING_MARGIN), nan=np.inf))

    def innermost(self, bottom: Ends, top: Ends) -> FloatArray:
        """Return a value for each box that the end reaches in a check of each of the box's windows."""
        rows = self._rows
        # This encloses the corner of each window at which the range seems to be widest.
        least = np.where(self._widens, top[0][rows], bottom[0][rows])
        most = np.where(self._widens, top[1][rows], bottom[1][rows])
        lower, upper = self._program.enclose(least, most)[0]
        bound = lower if self._side == _UPPER else -upper
        return np.asarray(self._side * np.nan_to_num(_rounded_up(bound, -_ROUNDING_MARGIN), nan=-np.inf))


class OpenRanges:
    """These are the open ranges of one variant that change with its other factors. It is false if there are none."""

    def __init__(self, variant: Variant) -> None:
        factors = variant.study.factors
        self._factors = factors
        self._ends: dict[int, dict[int, _ComputedEnd]] = {}
        """The keys are the row of the open quantity, and then the side."""
        self._untracked: list[int] = []
        """The ends of these rows follow other open values, or inputs that the variant no longer reads."""
        stated = {factor for factor in factors if factor.path not in variant.openings}
        for row, factor in enumerate(factors):
            opening = variant.openings.get(factor.path)
            if not opening or not opening.basis.ends:
                continue
            sides = zip((_LOWER, _UPPER), opening.basis.ends, strict=True)
            computed = {side: end for side, end in sides if isinstance(end, Expr) and end.varies}
            if not stated.issuperset(factors_of(list(computed.values()))):
                self._untracked.append(row)
            elif computed:
                self._ends[row] = {side: _ComputedEnd(end, side, factors) for side, end in computed.items()}

    def __bool__(self) -> bool:
        return bool(self._ends or self._untracked)

    def narrow(self, boxes: Ends) -> None:
        """Shrink the open ranges of the boxes in place, so that they still hold those of any check within a box."""
        least, most = boxes
        for row, ends in self._ends.items():
            factor = self._factors[row]
            if _LOWER in ends:
                least[row] = np.clip(ends[_LOWER].outermost(boxes), factor.lower, factor.nominal)
            if _UPPER in ends:
                most[row] = np.clip(ends[_UPPER].outermost(boxes), factor.nominal, factor.upper)

    def confine(self, points: Ends, bottom: Ends, top: Ends) -> None:
        """Move the open values of `points` in place, until each box holds a value that each of its windows allows.

        `bottom` and `top` enclose the lower and the upper corners of those windows.
        """
        least, most = points
        for row in self._untracked:
            least[row] = most[row] = self._factors[row].nominal
        for row, ends in self._ends.items():
            factor = self._factors[row]
            start = ends[_LOWER].innermost(bottom, top) if _LOWER in ends else factor.lower
            stop = ends[_UPPER].innermost(bottom, top) if _UPPER in ends else factor.upper
            # Where the windows share no value, start is above stop, and each window has some value between the two.
            low = np.minimum(np.maximum(least[row], start), stop)
            high = np.maximum(np.minimum(most[row], stop), start)
            least[row], most[row] = np.clip([low, high], factor.lower, factor.upper)


@np.errstate(all="ignore")
def _rounded_up(values: FloatArray, error: float) -> FloatArray:
    """Round up as a check does. The result is never below the check's if `error` is positive, else never above."""
    step = 10 ** (np.floor(np.log10(np.abs(values))) + 1 - END_DIGITS)
    result = np.ceil((values + error * np.abs(values)) / step) * step
    return np.where(np.isfinite(result), result + error * np.abs(result), values)
