"""Figures carry their grids of codes as run-length text, which this module writes and reads."""

import numpy as np

from hazbound.arrays import IndexArray


def as_runs(grid: IndexArray) -> str:
    """Write a grid as runs of `code:length`. The cells are in order, and the last axis changes fastest.

    >>> as_runs(np.array([[0, 0], [0, 2]]))
    '0:3 2:1'
    """
    flat = grid.ravel()
    starts = np.flatnonzero(np.diff(flat, prepend=flat[0] - 1))
    lengths = np.diff(starts, append=flat.size)
    return " ".join(f"{code}:{length}" for code, length in zip(flat[starts].tolist(), lengths.tolist(), strict=True))


def from_runs(runs: str, axes: int) -> IndexArray:
    """Return the grid that `as_runs` wrote. It has the same number of cells along each of its axes."""
    codes, lengths = np.array(runs.replace(":", " ").split(), dtype=int).reshape(-1, 2).T
    side = round(lengths.sum() ** (1 / axes))
    return np.repeat(codes, lengths).reshape((side,) * axes)
