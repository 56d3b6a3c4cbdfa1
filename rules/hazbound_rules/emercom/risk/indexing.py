"""These are the names of positions along the solver's axes, and helpers for lists of unequal lengths."""

import numpy as np

from hazbound.authoring import FloatArray, IndexArray

LOWER = 0
"""This is the position of the lower end along an `end` axis."""
UPPER = 1
"""This is the position of the upper end along an `end` axis."""

CALM = 0
"""This is the position along a `wind` axis of the harm to a point outside the downwind sector."""
WINDY = 1
"""This is the position along a `wind` axis of the harm to a point inside the downwind sector."""


def run_starts(lengths: IndexArray) -> IndexArray:
    """Return where each run starts, when runs of these lengths are laid end to end.

    >>> run_starts(np.array([2, 0, 3])).tolist()
    [0, 2, 2]
    """
    return np.cumsum(lengths) - lengths


def run_members(lengths: IndexArray) -> tuple[IndexArray, IndexArray]:
    """Return the run that each element is in, and its position there, when the runs are laid end to end.

    >>> [part.tolist() for part in run_members(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - run_starts(lengths)[run]


def point_box(point: FloatArray) -> FloatArray:
    """Return the box that holds only this point. It has a new first axis, `end`."""
    return np.array([point, point])


def offsets_from(origins: FloatArray, points: FloatArray) -> FloatArray:
    """Return how far each point lies to the east and the north of each origin, as (coordinate, origin, point).

    `origins` is (origin, coordinate), and `points` is (point, coordinate).
    """
    return points.T[:, None] - origins.T[:, :, None]
