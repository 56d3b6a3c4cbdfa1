"""For each level of potential risk, this module finds the ground that is certainly above it, and that which may be."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import BoolArray, FloatArray, IndexArray, _, report_progress
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.indexing import CALM, LOWER, UPPER, WINDY
from hazbound_rules.emercom.risk.wind import Rose, wind_average
from hazbound_rules.order533 import FARTHEST

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

LEVELS = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8)
"""The map has a contour for each of these potential risks, per year."""
_NEGLIGIBLE = LEVELS[-1] / 200
"""Bounding the far ground roughly may add this much to the upper bound, for all the sources together."""

_REACHES = 10 * 1.2 ** np.arange(46)
"""The reach of a site is one of these distances, which run from 10 m to about 37 km."""
_RISK_BEYOND_REACH = 0.9 * LEVELS[-1]
"""Beyond the reach, the risk is at most this, so that the lowest contour closes inside the map."""
_LEAST_CORE = 30
"""The part of an axis where the nodes are closest is taken to reach at least this many metres from its centre."""

_RING_SCALE = 15
"""Ring k starts at 15·(e^(growth·k) − 1) m, so the rings grow wider with distance."""
_SMALL_FIELD = 300
"""A field whose `size` is below this is quick to bound, and gets narrower rings."""
_GROWTH_IF_SMALL = 0.006
_GROWTH_IF_LARGE = 0.015
_SPARE_EDGES = 3
"""The rings have this many edges from the start of the farthest node's ring on, so that no node lies beyond them."""

_NODE_RADIUS = 1.15
"""A node's bounds hold within this many diagonals of a cell, so that they survive contouring and simplifying."""
_SIMPLIFYING = 0.15
"""Simplifying may move a contour by this share of the narrowest cell. `_NODE_RADIUS` leaves room for it."""
_SPARE_NODES = 2
"""A window has this many more nodes on each side, because a node's bounds reach past its neighbours."""
_SUMMING_MARGIN = 1e-9
"""The bounds are widened by this share, to cover the rounding errors in the sums of floats."""
_LEAST_DRAWN = 1e-12
"""A lower risk is raised to this before its logarithm is taken."""

_Window = tuple[slice, slice]
"""A window is a rectangle of the grid's nodes: its rows and its columns."""


@dataclass(frozen=True)
class Contour:
    """A contour holds the ground on which the potential risk is above one level."""

    level: float
    certain: BaseGeometry
    """Inside this, the risk is above the level for every input."""
    possible: BaseGeometry
    """This holds `certain`. Outside it, the risk is at most the level for every input."""


def reach_of(field: RiskField) -> float:
    """Return a distance in m such that the risk is below the lowest level farther than that from every source."""
    source_count = len(field.box_counts)
    far = np.full(len(_REACHES), FARTHEST)
    profiles = field.profiles([_REACHES] * source_count, [far] * source_count, _NEGLIGIBLE / field.size)
    highest = np.sum([profile[UPPER].max(axis=(0, 1)) for profile in profiles], axis=0)
    return float(_REACHES[_first_within(highest, _RISK_BEYOND_REACH)])


def graded_axis(ends: FloatArray, core: FloatArray, cells: int) -> FloatArray:
    """Return the nodes of an axis between two `ends`. They are closest together between the two ends of `core`."""
    centre = (core[LOWER] + core[UPPER]) / 2
    scale = max((core[UPPER] - core[LOWER]) / 2, _LEAST_CORE)
    first, last = np.arcsinh((ends - centre) / scale)
    return np.asarray(centre + scale * np.sinh(np.linspace(first, last, cells + 1)))


class RiskGrid:
    """A grid bounds the potential risk around each of its nodes. Its rows follow `ys`, and its columns follow `xs`."""

    def __init__(self, field: RiskField, xs: FloatArray, ys: FloatArray) -> None:
        self.xs = xs
        self.ys = ys
        self.bounds = np.zeros((2, len(ys), len(xs)))
        """The axes are (end, row, column). The bounds of a node hold throughout the four cells around it."""
        self._radii = _NODE_RADIUS * np.hypot(_widest_steps(xs), _widest_steps(ys)[:, None])
        """The bounds of each node hold within this many metres of it. The axes are (row, column)."""

        self._growth = _GROWTH_IF_SMALL if field.size < _SMALL_FIELD else _GROWTH_IF_LARGE
        farthest = np.hypot(np.ptp(xs), np.ptp(ys)) + self._radii.max()
        edge_count = int(self._ring_of(farthest)) + _SPARE_EDGES
        self._edges = _RING_SCALE * np.expm1(self._growth * np.arange(edge_count))
        self._add_sources(field)
        self.bounds[LOWER] *= 1 - _SUMMING_MARGIN
        self.bounds[UPPER] *= 1 + _SUMMING_MARGIN

    def _add_sources(self, field: RiskField) -> None:
        layout = field.layout
        source_count = len(field.box_counts)
        report_progress(_("Mapping the risk"), 0)
        near, far = self._edges[:-1], self._edges[1:]
        profiles = field.profiles([near] * source_count, [far] * source_count, _NEGLIGIBLE / field.size)
        for source, (lower, upper) in enumerate(profiles):
            # The widest bounds over the source's boxes hold for all its inputs.
            self._add_source(
                lower.min(axis=1),
                upper.max(axis=1),
                layout.origins[source],
                layout.roses[source],
                _NEGLIGIBLE / source_count,
            )
            report_progress(_("Mapping the risk"), (source + 1) / source_count)

    def _add_source(
        self, lower: FloatArray, upper: FloatArray, origins: FloatArray, rose: Rose | None, negligible: float
    ) -> None:
        """Add one source's risk to `bounds`. `lower` and `upper` are (wind, ring).

        The bounds that hold in any wind are added first. Where the wind matters, the rose then narrows them.
        """
        # With the least risk out to each ring and the most from it on, one look bounds a whole span of distances.
        # Both are the share of one origin.
        least = np.minimum.accumulate(lower, axis=1) / len(origins)
        most = np.maximum.accumulate(upper[:, ::-1], axis=1)[:, ::-1] / len(origins)
        negligible = negligible / len(origins)
        least_in_any_wind = least.min(axis=0)
        most_in_any_wind = most.max(axis=0)

        # The negligible risk far away is added to every node at once, so that only the nearer nodes need a look.
        background = min(most_in_any_wind[_first_within(most_in_any_wind, negligible)], negligible)
        self.bounds[UPPER] += background * len(origins)
        above_background = np.maximum(most_in_any_wind - background, 0)
        wind_matters = np.maximum(np.ptp(least, axis=0), np.ptp(most, axis=0)) > negligible

        for origin in origins:
            window, near, far = self._nodes_around(origin, above_background > 0)
            self.bounds[LOWER][window] += least_in_any_wind.take(far)
            self.bounds[UPPER][window] += above_background.take(near)
            if rose is not None and wind_matters.any():
                window, near, far = self._nodes_around(origin, wind_matters)
                shares = np.array(rose.shares_around(*self._offsets(origin, window), self._radii[window]))
                rise = (least - least_in_any_wind)[:, far]
                fall = (most_in_any_wind - most)[:, near]
                self.bounds[LOWER][window] += wind_average(rise[CALM], rise[WINDY], shares).min(axis=0)
                self.bounds[UPPER][window] -= wind_average(fall[CALM], fall[WINDY], shares).min(axis=0)

    def _nodes_around(self, origin: FloatArray, ring_matters: BoolArray) -> tuple[_Window, IndexArray, IndexArray]:
        """Return the nodes whose cells may reach a ring that matters, and the nearest and farthest ring of each.

        The rings are (row, column) within the window.
        """
        x, y = origin
        last_ring = np.flatnonzero(ring_matters).max(initial=-1)
        reach = self._edges[last_ring + 1]
        window = _nodes_within(self.ys, y, reach), _nodes_within(self.xs, x, reach)
        east, north = self._offsets(origin, window)
        distances = np.sqrt(east**2 + north**2)
        radii = self._radii[window]
        return window, self._ring_of(np.maximum(distances - radii, 0)), self._ring_of(distances + radii)

    def _offsets(self, origin: FloatArray, window: _Window) -> tuple[FloatArray, FloatArray]:
        """Return how far the nodes lie to the east and the north of the origin. They broadcast to (row, column)."""
        x, y = origin
        rows, columns = window
        return self.xs[columns] - x, self.ys[rows, None] - y

    def _ring_of(self, distances: FloatArray) -> IndexArray:
        return np.asarray(np.log(1 + distances * (1 / _RING_SCALE)) * (1 / self._growth)).astype(np.intp)

    def contours(self) -> list[Contour]:
        """Return the contour of each of the `LEVELS`."""
        return [Contour(level, self._area_above(LOWER, level), self._area_above(UPPER, level)) for level in LEVELS]

    def _area_above(self, end: int, level: float) -> BaseGeometry:
        """Return the ground on which this end of the bounds is above the level."""
        import shapely
        from contourpy import contour_generator

        heights = np.log10(np.maximum(self.bounds[end], _LEAST_DRAWN))
        generator = contour_generator(self.xs, self.ys, heights, fill_type="OuterOffset")
        all_points, all_starts = generator.filled(float(np.log10(level)), np.inf)[:2]
        polygons = []
        for points, starts in zip(all_points, all_starts, strict=True):
            outer, *holes = np.split(np.asarray(points), np.asarray(starts)[1:-1])
            polygons.append((outer, holes))
        area = shapely.make_valid(shapely.MultiPolygon(polygons), method="structure", keep_collapsed=False)
        narrowest_cell = min(np.diff(self.xs).min(), np.diff(self.ys).min())
        return area.simplify(_SIMPLIFYING * narrowest_cell)


def _first_within(falling: FloatArray, limit: float) -> int:
    """Return the position of the first of some falling values that is at most the limit, or else the last position."""
    return min(int((falling > limit).sum()), len(falling) - 1)


def _widest_steps(nodes: FloatArray) -> FloatArray:
    """Return for each node of an axis the distance to the farther of its neighbours."""
    steps = np.diff(nodes)
    return np.asarray(np.maximum(np.append(steps, 0), np.append(0, steps)))


def _nodes_within(nodes: FloatArray, centre: float, reach: float) -> slice:
    """Return the nodes of an axis whose bounds may cover ground within `reach` of the centre."""
    first, last = np.searchsorted(nodes, [centre - reach, centre + reach])
    return slice(max(first - _SPARE_NODES, 0), last + _SPARE_NODES)
