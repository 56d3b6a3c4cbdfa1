"""A receptor is a shape on the ground whose highest potential risk is wanted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import BoolArray, FloatArray

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

COORDINATE_SLACK = 1e-7
"""Squares and rings are widened by this many metres, to cover the rounding of coordinates."""
_SEEDED_SOURCES = 3
"""The search in an outline starts from its points that are nearest to this many of the closest sources."""


class Receptor:
    """A receptor is a zone, a public place or a control point."""

    def __init__(self, shape: BaseGeometry, origins: Sequence[FloatArray]) -> None:
        """Each source's origins are (origin, coordinate)."""
        import shapely

        shapely.prepare(shape)
        self.shape = shape
        self.distances: list[FloatArray] = [
            np.asarray(shapely.distance(shapely.points(source_origins), shape)) for source_origins in origins
        ]
        """For each source, these are the distances from its origins to the shape, in m."""
        self.is_points = shape.geom_type in ("Point", "MultiPoint")
        """A shape of single points needs no search: its seeds are all its points."""
        self.seeds = shapely.get_coordinates(shape) if self.is_points else self._nearest_to_sources(origins)
        """These points of the shape are tried first. The axes are (point, coordinate)."""

    def _nearest_to_sources(self, origins: Sequence[FloatArray]) -> FloatArray:
        closest_first = sorted(range(len(origins)), key=lambda source: self.distances[source].min())
        closest = [origins[source][self.distances[source].argmin()] for source in closest_first[:_SEEDED_SOURCES]]
        return self.nearest(np.array(closest))

    def nearest(self, points: FloatArray) -> FloatArray:
        """Return the point of the shape that is nearest to each of these. Both arrays are (point, coordinate)."""
        import shapely

        nearest = points.copy()
        is_outside = ~shapely.intersects_xy(self.shape, *points.T)
        lines = shapely.shortest_line(self.shape, shapely.points(points[is_outside]))
        # Each line has two points, and the first lies on the shape.
        nearest[is_outside] = shapely.get_coordinates(lines)[::2]
        return nearest

    def touched_by(self, centres: FloatArray, half_side: float) -> BoolArray:
        """Return whether each square touches the shape. `centres` is (square, coordinate)."""
        import shapely

        reach = half_side + COORDINATE_SLACK
        squares = shapely.box(*(centres - reach).T, *(centres + reach).T)
        return np.asarray(shapely.intersects(self.shape, squares))
