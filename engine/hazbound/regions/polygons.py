"""This module turns the boxes of a paving of two axes into shapely polygons."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hazbound.arrays import FloatArray

if TYPE_CHECKING:
    from shapely import MultiPolygon


def union_of(lower: FloatArray, upper: FloatArray) -> MultiPolygon:
    """Return the union of rectangles that do not overlap. Their corners are (axis, rectangle).

    Tracing their outline is many times quicker than a general union.

    >>> union_of(np.array([[0.0, 1.0], [0.0, 0.0]]), np.array([[1.0, 2.0], [2.0, 1.0]])).area
    3.0
    """
    # Shapely is slow to import, and most checks do not need it.
    import shapely

    if not lower.size:
        return shapely.MultiPolygon()
    vertical = _vertical_edges(lower, upper)
    # The horizontal edges are the vertical ones when the two axes are exchanged.
    horizontal = _vertical_edges(lower[::-1], upper[::-1])[:, :, ::-1]
    area = shapely.build_area(shapely.multilinestrings(np.concatenate([vertical, horizontal])))
    parts = shapely.get_parts(shapely.orient_polygons(shapely.simplify(area, 0)))
    return shapely.MultiPolygon(list(parts))


def _vertical_edges(lower: FloatArray, upper: FloatArray) -> FloatArray:
    """Return the parts of the rectangles' vertical sides that no two of them share, as (edge, end, axis)."""
    x = np.concatenate([lower[0], lower[0], upper[0], upper[0]])
    y = np.concatenate([lower[1], upper[1], lower[1], upper[1]])
    # Going up a vertical line, a left side counts 1 and a right side -1, so a part that both share sums to 0.
    steps = np.repeat([1, -1, -1, 1], lower.shape[1])
    order = np.lexsort([y, x])
    x, y, count = x[order], y[order], steps[order].cumsum()
    (at,) = np.nonzero((count[:-1] != 0) & (y[:-1] < y[1:]))
    return np.array([[x[at], y[at]], [x[at], y[at + 1]]]).transpose(2, 0, 1)
