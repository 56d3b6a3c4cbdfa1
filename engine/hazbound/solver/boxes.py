"""A box gives each factor a range. This module shrinks boxes and splits them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.graph.nodes import Factor

ALMOST_ZERO = 1e-300
"""This keeps a divisor above zero."""

_SHIFT_FROM_ZERO = 1e-7
"""A range that starts at zero is moved up by this share of its upper end, so that it has a logarithm."""
_WIDE_RATIO = 30
"""A positive range is cut on a logarithmic scale if the ratio of its ends is above this."""
_MOST_CUTS = 6
"""One split halves a box at most this many times."""
_WEIGHT_OF_SIZE = 1 / 16
"""The size of a side adds a little to its score, so that every factor is cut in the end."""


@dataclass(frozen=True)
class Boxes:
    """This holds many boxes over the same factors. Each array is indexed by factor and box."""

    lower: FloatArray
    upper: FloatArray
    anchor: FloatArray
    """A factor that makes no difference is held at this value, which is the nominal input."""

    @staticmethod
    def of(factors: Sequence[Factor], copies: int = 1) -> Boxes:
        """Return copies of the box of the stated ranges."""
        table = np.array([[factor.lower, factor.upper, factor.nominal] for factor in factors]).reshape(-1, 3)
        lower, upper, anchor = np.repeat(table.T[:, :, None], copies, axis=2)
        return Boxes(lower, upper, anchor)

    def __len__(self) -> int:
        return int(self.lower.shape[1])

    def __getitem__(self, columns: IndexArray | BoolArray | slice) -> Boxes:
        return Boxes(self.lower[:, columns], self.upper[:, columns], self.anchor[:, columns])

    @property
    def are_points(self) -> BoolArray:
        """Tell for each box whether it is a single point."""
        return np.asarray((self.lower == self.upper).all(axis=0))

    @property
    def are_indivisible(self) -> BoolArray:
        """Tell for each box whether no float lies strictly inside any of its sides."""
        return np.asarray((np.nextafter(self.lower, np.inf) >= self.upper).all(axis=0))

    def pinned(self, rises: BoolArray, falls: BoolArray) -> Boxes:
        """Return the faces of the boxes on which a function with these monotone directions is greatest.

        `rises` and `falls` are indexed by factor and box. Where both are true, the factor makes no difference.
        """
        nearest_to_anchor = np.minimum(np.maximum(self.anchor, self.lower), self.upper)
        end = np.where(rises, self.upper, self.lower)
        end = np.where(rises & falls, nearest_to_anchor, end)
        monotone = rises | falls
        return Boxes(np.where(monotone, end, self.lower), np.where(monotone, end, self.upper), self.anchor)


class Splitter:
    """A splitter cuts boxes at a breakpoint, or else across the factor that matters most.

    A breakpoint is the row of a factor and a value of it, just above which a comparison changes. `whole` holds the
    boxes that the search starts from, and `frontier` is the number of pieces that one pass can take at no extra cost.
    """

    def __init__(self, whole: Boxes, breakpoints: Sequence[tuple[int, float]], frontier: int) -> None:
        self._breakpoints = breakpoints
        self._frontier = frontier
        # Each array here is a column with one row for each factor.
        lower = whole.lower.min(axis=1, keepdims=True)
        upper = whole.upper.max(axis=1, keepdims=True)
        # An open value that is nominally zero, such as a flow, may matter at any order of magnitude.
        from_zero = (lower == 0) & (upper > 0) & ~whole.anchor.any(axis=1, keepdims=True)
        self._shift = np.where(from_zero, upper * _SHIFT_FROM_ZERO, 0)
        self._logarithmic = from_zero | ((lower > 0) & (upper > _WIDE_RATIO * lower))
        self._whole_size = np.maximum(self._size(whole.lower, whole.upper).max(axis=1, keepdims=True), ALMOST_ZERO)
        magnitude = np.maximum(np.maximum(np.abs(lower), np.abs(upper)), ALMOST_ZERO)
        self._guessed_effect = ((upper - lower) / magnitude) ** 2
        """Where no slopes are known, a factor that is known only roughly is likely to matter most."""

    @np.errstate(all="ignore")
    def _size(self, lower: FloatArray, upper: FloatArray) -> FloatArray:
        """Return the length of each side on its factor's own scale, indexed by factor and box."""
        return np.where(self._logarithmic, np.log((upper + self._shift) / (lower + self._shift)), upper - lower)

    @np.errstate(all="ignore")
    def middles(self, lower: FloatArray, upper: FloatArray) -> FloatArray:
        """Return the middle of each side on its factor's own scale, indexed by factor and box."""
        geometric = np.sqrt((lower + self._shift) * (upper + self._shift)) - self._shift
        middle = np.where(self._logarithmic & (upper > self._shift), geometric, (lower + upper) / 2)
        return np.asarray(np.minimum(np.maximum(middle, lower), upper))

    def meets_a_breakpoint(self, boxes: Boxes) -> BoolArray:
        """Tell for each box whether it reaches both sides of a breakpoint."""
        meets = np.zeros(len(boxes), dtype=bool)
        for row, point in self._breakpoints:
            meets |= (boxes.lower[row] <= point) & (point < boxes.upper[row])
        return meets

    @np.errstate(all="ignore")
    def split(self, boxes: Boxes, steepness: FloatArray) -> tuple[Boxes, IndexArray]:
        """Return the pieces, and for each piece the index of the box that it came from.

        `steepness` bounds the size of each slope, and is indexed by factor and box. A few boxes are cut several
        times, because a pass over more pieces then costs no more.
        """
        lower, upper = boxes.lower, boxes.upper
        parent = np.arange(len(boxes))
        has_slopes = np.asarray(np.isfinite(np.where(upper > lower, steepness, 0)).all(axis=0))
        for _ in range(_MOST_CUTS):
            score = self._scores(lower, upper, steepness[:, parent], has_slopes[parent])
            lower, upper, were_cut = self._cut_once(lower, upper, score)
            parent = np.concatenate([parent, parent[were_cut]])
            if 2 * parent.size > self._frontier:
                break
        return Boxes(lower, upper, boxes.anchor[:, parent]), parent

    def _scores(self, lower: FloatArray, upper: FloatArray, steepness: FloatArray, has_slopes: BoolArray) -> FloatArray:
        """Return how useful a cut across each side is, indexed by factor and box. It is -1 where none is possible."""
        share = self._size(lower, upper) / self._whole_size
        effect = np.where(upper > lower, (upper - lower) * steepness, 0)
        relative_effect = effect / (effect.max(axis=0) + ALMOST_ZERO)
        score = np.where(has_slopes, relative_effect, share * self._guessed_effect) + share * _WEIGHT_OF_SIZE
        return np.where(np.nextafter(lower, np.inf) < upper, score, -1)

    def _cut_once(
        self, lower: FloatArray, upper: FloatArray, score: FloatArray
    ) -> tuple[FloatArray, FloatArray, IndexArray]:
        """Cut each box at a breakpoint, or else across the side with the best score. This overwrites `score`.

        Return the lower and upper ends of the pieces, and the indices of the boxes that were cut. The piece below a
        cut keeps the place of its box, and the pieces above the cuts come last.
        """
        cut = np.clip(self.middles(lower, upper), np.nextafter(lower, np.inf), np.nextafter(upper, -np.inf))
        for row, point in self._breakpoints:
            inside = (lower[row] <= point) & (point < upper[row])
            cut[row, inside] = point
            score[row, inside] = np.inf
        (columns,) = np.nonzero(score.max(axis=0) >= 0)
        rows = score.argmax(axis=0)[columns]
        chosen_cut = cut[rows, columns]
        is_breakpoint = np.isinf(score[rows, columns])

        upper_of_below = upper.copy()
        upper_of_below[rows, columns] = chosen_cut
        # Pieces share their cut, so that no real number falls between them, unless a comparison changes there.
        start_of_above = np.where(is_breakpoint, np.nextafter(chosen_cut, np.inf), chosen_cut)
        lower_of_above = lower[:, columns]
        lower_of_above[rows, np.arange(columns.size)] = start_of_above
        return np.hstack([lower, lower_of_above]), np.hstack([upper_of_below, upper[:, columns]]), columns
