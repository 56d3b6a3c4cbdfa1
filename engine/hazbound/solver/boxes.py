"""Shrinking and splitting boxes. Rows are factors and columns are boxes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.graph.interval import Array
from hazbound.graph.nodes import Factor

_NEAR_ZERO = 1e-7
_WIDE_RATIO = 30


@dataclass(frozen=True)
class Boxes:
    lower: Array
    upper: Array
    anchor: Array
    """Where to hold a factor that makes no difference: the nominal inputs."""

    @staticmethod
    def of(factors: Sequence[Factor], copies: int = 1) -> "Boxes":
        """The stated ranges."""
        table = np.array([[factor.lower, factor.upper, factor.nominal] for factor in factors]).reshape(-1, 3)
        return Boxes(*np.repeat(table.T[:, :, None], copies, axis=2))

    def __len__(self) -> int:
        return int(self.lower.shape[1])

    def __getitem__(self, columns: Array | slice) -> "Boxes":
        return Boxes(self.lower[:, columns], self.upper[:, columns], self.anchor[:, columns])

    @property
    def are_points(self) -> Array:
        return np.asarray((self.lower == self.upper).all(axis=0))

    @property
    def are_indivisible(self) -> Array:
        """No float lies strictly inside any of their sides."""
        return np.asarray((np.nextafter(self.lower, np.inf) >= self.upper).all(axis=0))

    def pinned(self, rises: Array, falls: Array) -> "Boxes":
        """The faces on which a function with these monotone directions is greatest."""
        end = np.where(rises, self.upper, self.lower)
        end = np.where(rises & falls, np.minimum(np.maximum(self.anchor, self.lower), self.upper), end)
        monotone = rises | falls
        return Boxes(np.where(monotone, end, self.lower), np.where(monotone, end, self.upper), self.anchor)


class Splitter:
    """Cuts boxes where a comparison changes, or else across the factor that matters most."""

    def __init__(self, whole: Boxes, breakpoints: Sequence[tuple[int, float]], frontier: int) -> None:
        self._breakpoints, self._frontier = breakpoints, frontier
        lower, upper = whole.lower.min(axis=1, keepdims=True), whole.upper.max(axis=1, keepdims=True)
        # An open value that is nominally zero, such as a flow, may matter at any order of magnitude.
        from_zero = (lower == 0) & (upper > 0) & ~whole.anchor.any(axis=1, keepdims=True)
        self._shift = np.where(from_zero, upper * _NEAR_ZERO, 0)
        self._logarithmic = from_zero | ((lower > 0) & (upper > _WIDE_RATIO * lower))
        self._extent = np.maximum(self._size(whole.lower, whole.upper).max(axis=1, keepdims=True), 1e-300)
        self._guess = ((upper - lower) / np.maximum(np.maximum(np.abs(lower), np.abs(upper)), 1e-300)) ** 2
        """With no slopes to go by, a factor that is known only roughly is likely to matter most."""

    @np.errstate(all="ignore")
    def _size(self, lower: Array, upper: Array) -> Array:
        return np.where(self._logarithmic, np.log((upper + self._shift) / (lower + self._shift)), upper - lower)

    @np.errstate(all="ignore")
    def middles(self, lower: Array, upper: Array) -> Array:
        geometric = np.sqrt((lower + self._shift) * (upper + self._shift)) - self._shift
        middle = np.where(self._logarithmic & (upper > self._shift), geometric, (lower + upper) / 2)
        return np.asarray(np.minimum(np.maximum(middle, lower), upper))

    def meets_a_breakpoint(self, boxes: Boxes) -> Array:
        inside = [(boxes.lower[row] <= point) & (point < boxes.upper[row]) for row, point in self._breakpoints]
        return np.asarray(np.any([np.zeros(len(boxes), dtype=bool), *inside], axis=0))

    @np.errstate(all="ignore")
    def split(self, boxes: Boxes, steepness: Array) -> tuple[Boxes, Array]:
        """The pieces, and the box that each came from. A small frontier is cut finer, since that is free."""
        lower, upper, parent = boxes.lower, boxes.upper, np.arange(len(boxes))
        sloped = np.asarray(np.isfinite(np.where(upper > lower, steepness, 0)).all(axis=0))
        for _ in range(6):
            share = self._size(lower, upper) / self._extent
            effect = np.where(upper > lower, (upper - lower) * steepness[:, parent], 0)
            # A pinch of plain size, so that no factor is left whole for ever.
            score = np.where(sloped[parent], effect / (effect.max(axis=0) + 1e-300), share * self._guess) + share / 16
            score = np.where(np.nextafter(lower, np.inf) < upper, score, -1)
            cut = np.clip(self.middles(lower, upper), np.nextafter(lower, np.inf), np.nextafter(upper, -np.inf))
            for row, point in self._breakpoints:
                inside = (lower[row] <= point) & (point < upper[row])
                cut[row, inside], score[row, inside] = point, np.inf
            (columns,) = np.nonzero(score.max(axis=0) >= 0)
            rows = score.argmax(axis=0)[columns]
            above, below = lower[:, columns], upper.copy()
            below[rows, columns] = cut[rows, columns]
            # Pieces share their cut, so that no real number falls between them, unless a comparison changes there.
            at, is_breakpoint = cut[rows, columns], np.isinf(score[rows, columns])
            above[rows, np.arange(columns.size)] = np.where(is_breakpoint, np.nextafter(at, np.inf), at)
            lower, upper = np.hstack([lower, above]), np.hstack([below, upper[:, columns]])
            parent = np.concatenate([parent, parent[columns]])
            if 2 * parent.size > self._frontier:
                break
        return Boxes(lower, upper, boxes.anchor[:, parent]), parent
