"""For each level of potential risk, the ground that is certainly above it and the ground that may be."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import _
from hazbound.solver.api import Array, report_progress
from hazbound_rules.emercom.risk.field import RiskField, hull, mixed
from hazbound_rules.emercom.risk.wind import Rose
from hazbound_rules.order533 import FARTHEST

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

LEVELS = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8)
_NEGLIGIBLE = LEVELS[-1] / 200
"""What all the sources together may add to the upper bound by being cut short."""
_RING_SCALE = 15
"""The k-th ring starts at 15·(e^(growth·k) − 1) m. A small site can afford narrower rings."""
_MARGIN = 1.15
"""Bounds at a node hold this many diagonals of a cell around it, so they survive contouring and simplifying."""


@dataclass(frozen=True)
class Contour:
    level: float
    certain: BaseGeometry
    possible: BaseGeometry
    """Holds `certain`. Outside it, the risk is certainly at most the level."""


def reach_of(field: RiskField) -> float:
    """A distance from every source beyond which the risk is below the lowest level."""
    distances, sources = 10 * 1.2 ** np.arange(46), len(field.counts)
    far = np.full(len(distances), FARTHEST)
    profiles = field.profiles([distances] * sources, [far] * sources, _NEGLIGIBLE / field.size)
    highest = np.sum([profile[1].max(axis=(0, 1)) for profile in profiles], axis=0)
    return float(distances[min((highest > 0.9 * LEVELS[-1]).sum(), len(distances) - 1)])


def graded_axis(ends: Array, core: Array, cells: int) -> Array:
    """Nodes from end to end, closest together over the core."""
    centre, scale = (core[0] + core[1]) / 2, max((core[1] - core[0]) / 2, 30)
    first, last = np.arcsinh((ends - centre) / scale)
    return np.asarray(centre + scale * np.sinh(np.linspace(first, last, cells + 1)))


class RiskGrid:
    """`bounds`, indexed by end, row and column, hold throughout the four cells around each node."""

    def __init__(self, field: RiskField, xs: Array, ys: Array) -> None:
        self.xs, self.ys = xs, ys
        self._radius = _MARGIN * np.hypot(_widest_step(xs), _widest_step(ys)[:, None])
        self.bounds = np.zeros((2, len(ys), len(xs)))
        layout, sources = field.layout, len(field.counts)
        diagonal = np.hypot(np.ptp(xs), np.ptp(ys)) + self._radius.max()
        self._growth = 0.006 if field.size < 300 else 0.015
        self._edges = _RING_SCALE * np.expm1(self._growth * np.arange(int(self._ring_of(diagonal)) + 3))
        self._negligible = _NEGLIGIBLE / sources
        report_progress(_("Mapping the risk"), 0)
        profiles = field.profiles([self._edges[:-1]] * sources, [self._edges[1:]] * sources, _NEGLIGIBLE / field.size)
        for done, (profile, origins, rose) in enumerate(zip(profiles, layout.origins, layout.roses, strict=True)):
            self._add_source(hull(profile, axis=1), origins, rose)
            report_progress(_("Mapping the risk"), (done + 1) / sources)
        self.bounds *= np.array([1 - 1e-9, 1 + 1e-9])[:, None, None]

    def _add_source(self, rings: Array, origins: Array, rose: Rose | None) -> None:
        """`rings` are indexed by end, calm or windy, and ring."""
        # The least out to each ring and the most from it on, so that one look bounds a span of distances.
        least = np.minimum.accumulate(rings[0], axis=1) / len(origins)
        most = np.maximum.accumulate(rings[1, :, ::-1], axis=1)[:, ::-1] / len(origins)
        negligible = self._negligible / len(origins)
        either_least, either_most = least.min(axis=0), most.max(axis=0)
        floor = min(either_most[min((either_most > negligible).sum(), len(either_most) - 1)], negligible)
        self.bounds[1] += floor * len(origins)
        beyond = np.maximum(either_most - floor, 0)
        tilted = np.maximum(np.ptp(least, axis=0), np.ptp(most, axis=0)) > negligible
        for origin in origins:
            window, near, far = self._around(origin, beyond > 0)
            self.bounds[0][window] += either_least.take(far)
            self.bounds[1][window] += beyond.take(near)
            if rose is not None and tilted.any():
                window, near, far = self._around(origin, tilted)
                offsets = self.xs[window[1]] - origin[0], self.ys[window[0], None] - origin[1]
                shares = np.array(rose.around(offsets, self._radius[window]))
                gain, loss = (least - either_least)[:, far], (either_most - most)[:, near]
                self.bounds[0][window] += mixed(gain[0], gain[1], shares).min(axis=0)
                self.bounds[1][window] -= mixed(loss[0], loss[1], shares).min(axis=0)

    def _around(self, origin: Array, matters: Array) -> tuple[tuple[slice, slice], Array, Array]:
        """The nodes whose cells may reach a ring that matters, with the nearest and farthest ring that each does."""
        reach = self._edges[np.flatnonzero(matters).max(initial=-1) + 1]
        window = _within(self.ys, origin[1], reach), _within(self.xs, origin[0], reach)
        distance = np.sqrt((self.xs[window[1]] - origin[0]) ** 2 + (self.ys[window[0], None] - origin[1]) ** 2)
        radius = self._radius[window]
        return window, self._ring_of(np.maximum(distance - radius, 0)), self._ring_of(distance + radius)

    def _ring_of(self, distance: Array) -> Array:
        return np.asarray(np.log(1 + distance * (1 / _RING_SCALE)) * (1 / self._growth)).astype(np.intp)

    def contours(self) -> list[Contour]:
        return [Contour(level, self._above(0, level), self._above(1, level)) for level in LEVELS]

    def _above(self, end: int, level: float) -> BaseGeometry:
        import shapely
        from contourpy import contour_generator

        heights = np.log10(np.maximum(self.bounds[end], 1e-12))
        generator = contour_generator(self.xs, self.ys, heights, fill_type="OuterOffset")
        points, offsets = generator.filled(float(np.log10(level)), np.inf)[:2]
        outlines = [
            np.split(np.asarray(own), np.asarray(cuts)[1:-1]) for own, cuts in zip(points, offsets, strict=True)
        ]
        area = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in outlines])
        finest = min(np.diff(self.xs).min(), np.diff(self.ys).min())
        return shapely.make_valid(area, method="structure", keep_collapsed=False).simplify(0.15 * finest)


def _widest_step(nodes: Array) -> Array:
    steps = np.diff(nodes)
    return np.asarray(np.maximum(np.append(steps, 0), np.append(0, steps)))


def _within(nodes: Array, centre: float, reach: float) -> slice:
    """With two more nodes on each side, since a node's bounds reach past its neighbours."""
    first, last = np.searchsorted(nodes, [centre - reach, centre + reach])
    return slice(max(first - 2, 0), last + 2)
