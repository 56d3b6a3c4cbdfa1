"""Cells are the boxes that come from halving a space again and again. Integers describe them exactly."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.regions.knowledge import Selection

DEEPEST = 29
"""One axis can be halved at most so many times."""
_AXIS_LENGTH = 2 ** (DEEPEST + 1)
"""Each axis runs from 0 to this integer."""


class Cells:
    """This holds many cells, as the midpoints of their sides: (axis, cell).

    The lowest set bit of a midpoint is half the width of that side, so no other number is needed.
    """

    def __init__(self, midpoints: NDArray[np.int32]) -> None:
        self.midpoints = midpoints

    @staticmethod
    def whole(axes: int) -> Cells:
        """Return the one cell that fills a space of so many axes."""
        return Cells(np.full((axes, 1), _AXIS_LENGTH // 2, dtype=np.int32))

    @staticmethod
    def joined(batches: Iterable[Cells]) -> Cells:
        return Cells(np.hstack([batch.midpoints for batch in batches]))

    def __len__(self) -> int:
        return int(self.midpoints.shape[1])

    def __getitem__(self, at: Selection) -> Cells:
        return Cells(self.midpoints[:, at])

    @property
    def half_widths(self) -> NDArray[np.int32]:
        return _lowest_bit(self.midpoints)

    @property
    def positions(self) -> tuple[FloatArray, FloatArray]:
        """Return the lower and upper corners as (axis, cell), with each axis running from 0 to 1."""
        half_widths = self.half_widths
        return (self.midpoints - half_widths) / _AXIS_LENGTH, (self.midpoints + half_widths) / _AXIS_LENGTH

    @property
    def volumes(self) -> FloatArray:
        """Return the share of the space that each cell takes."""
        volumes = np.ones(len(self))
        for row in self.midpoints:
            volumes *= _lowest_bit(row) * (2 / _AXIS_LENGTH)
        return volumes

    def are_divisible(self, depth: int) -> BoolArray:
        """Tell for each cell whether it has a side that has been halved fewer than `depth` times."""
        return np.asarray((self.half_widths > _half_width_at(depth)).any(axis=0))

    def halvings_to(self, depth: int) -> int:
        """Return how many more halvings the largest cell needs, until each side has been halved `depth` times."""
        return int((np.log2(self.half_widths) + depth - DEEPEST).sum(axis=0).max(initial=0))

    def split(self, doubt: FloatArray, cuts: int, depth: int) -> tuple[Cells, IndexArray]:
        """Halve each cell `cuts` times, and return the pieces and the cell that each came from.

        Each cut goes across the axis that causes the most `doubt` (axis, cell). No side is halved past `depth`.
        """
        midpoints, parent = self.midpoints, np.arange(len(self))
        # The width adds a little to the score, so that the widest side is cut where no axis causes doubt.
        score = doubt / (doubt.max(axis=0) + 1e-300) + self.half_widths / (8 * _AXIS_LENGTH)
        for _ in range(cuts):
            half_widths = _lowest_bit(midpoints)
            score = np.where(half_widths > _half_width_at(depth), score, -1)
            best_axis, columns = score.argmax(axis=0), np.arange(parent.size)
            (halved,) = np.nonzero(score[best_axis, columns] > 0)
            shift = np.zeros_like(midpoints)
            shift[best_axis[halved], halved] = half_widths[best_axis[halved], halved] >> 1
            score[best_axis, columns] /= 2
            # A lower half takes the place of its cell, and the upper halves go to the end.
            midpoints = np.hstack([midpoints - shift, (midpoints + shift)[:, halved]])
            score = np.hstack([score, score[:, halved]])
            parent = np.concatenate([parent, parent[halved]])
        return Cells(midpoints), parent


def _lowest_bit(numbers: NDArray[np.int32]) -> NDArray[np.int32]:
    return np.asarray(numbers & -numbers)


def _half_width_at(depth: int) -> int:
    return int(_AXIS_LENGTH >> (depth + 1))
