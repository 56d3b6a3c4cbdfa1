"""The highest potential risk anywhere in a shape, by branch and bound over squares of ground."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazbound.solver.api import Array
from hazbound_rules.emercom.risk.field import RiskField, mixed
from hazbound_rules.emercom.risk.wind import Rose

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_FIRST_CUTS, _MOST_LEVELS, _TRIED = 16, 20, 3
_FEW_SQUARES, _MOST_PAIRS = 600, 600_000
"""Few squares are cut finely, and more into four, until squares times the field's breadth pass the second figure."""
_SLACK = 1e-7
"""m, for the rounding of coordinates."""


class Receptor:
    """A zone, a public place or a control point."""

    def __init__(self, shape: BaseGeometry, origins: Sequence[Array]) -> None:
        import shapely

        shapely.prepare(shape)
        self.shape = shape
        self.distances = [shapely.distance(shapely.points(own), shape) for own in origins]
        """From each origin of each source."""
        self.is_points = shape.geom_type in ("Point", "MultiPoint")
        if self.is_points:
            self.seeds = shapely.get_coordinates(shape)
        else:
            closest = sorted(range(len(origins)), key=lambda index: self.distances[index].min())[:3]
            self.seeds = self.nearest(np.array([origins[i][self.distances[i].argmin()] for i in closest]))

    def nearest(self, points: Array) -> Array:
        """The points of the shape that are nearest to these."""
        import shapely

        found, outside = points.copy(), ~shapely.intersects_xy(self.shape, *points.T)
        found[outside] = shapely.get_coordinates(shapely.shortest_line(self.shape, shapely.points(points[outside])))[
            ::2
        ]
        return found

    def touched_by(self, centres: Array, half: float) -> Array:
        import shapely

        reach = half + _SLACK
        return np.asarray(shapely.intersects(self.shape, shapely.box(*(centres - reach).T, *(centres + reach).T)))


@dataclass(frozen=True)
class Peak:
    """For every input in the field's boxes, the highest risk is from `lower` to `upper`."""

    lower: float
    upper: float
    spot: Array
    """Where the field's upper bound was found highest."""
    attained: float
    """That bound at the spot; for exact inputs, the risk there."""


def find_peaks(
    field: RiskField, ground: Receptor, relative: float, absolute: float, hints: Sequence[Array] = ()
) -> list[Peak]:
    """For each variant of the field. `upper` comes within the tolerance of `there`, unless the squares grow many."""
    first = _best_of(field, np.vstack([*hints, ground.seeds[: 1 if hints and not ground.is_points else None]]))
    if ground.is_points:
        return first

    corner, opposite = np.array(ground.shape.bounds).reshape(2, 2)
    centres, half, cuts = (corner + opposite)[None] / 2, (opposite - corner).max() / 2, _FIRST_CUTS
    most_squares = max(_FEW_SQUARES, _MOST_PAIRS // field.breadth // 4)
    squares, reached = _Squares(field, ground), np.array([peak.attained for peak in first])
    spots: dict[int, Array] = {}
    set_aside, unsettled = np.zeros(field.variants), np.full(field.variants, np.inf)
    for _level in range(_MOST_LEVELS):
        centres, half = _cut(centres, half, cuts), half / cuts
        centres = centres[ground.touched_by(centres, half)]
        if not len(centres):
            unsettled[:] = 0
            break
        anchors = ground.nearest(centres)
        bounds, guesses = squares.bound(centres, half, anchors, max(relative * reached.min(), absolute))
        for variant in np.flatnonzero(guesses.max(axis=1) > reached).tolist():
            best = np.argsort(-guesses[variant], kind="stable")[:_TRIED]
            reached[variant], spots[variant] = guesses[variant, best[0]], anchors[best]
        is_open = (bounds > (reached + np.maximum(relative * reached, absolute))[:, None]).any(axis=0)
        set_aside = np.maximum(set_aside, bounds[:, ~is_open].max(axis=1, initial=0))
        unsettled, centres = bounds[:, is_open].max(axis=1, initial=0), centres[is_open]
        if not 0 < len(centres) <= most_squares:
            break
        cuts = 8 if len(centres) <= _FEW_SQUARES // 40 else 4 if len(centres) <= _FEW_SQUARES // 4 else 2
    last = _best_of(field, _commonest(list(spots.values()))) if spots else first
    return list(map(_joined, first, last, np.maximum(set_aside, unsettled).tolist()))


def _best_of(field: RiskField, points: Array) -> list[Peak]:
    ends = zip(*field.total_at(points), strict=True)
    return [Peak(float(low.max()), float(high.max()), points[high.argmax()], float(high.max())) for low, high in ends]


def _commonest(spots: Sequence[Array]) -> Array:
    """Of the variants' best spots. Each is tried under every variant, so only a few are kept."""
    counts = Counter(tuple(spot) for own in spots for spot in own.tolist())
    return np.array([spot for spot, _count in counts.most_common(2 * _TRIED)])


def _joined(first: Peak, last: Peak, upper: float) -> Peak:
    best = last if last.attained > first.attained else first
    return Peak(max(first.lower, last.lower), max(upper, best.attained), best.spot, best.attained)


def _cut(centres: Array, half: float, cuts: int) -> Array:
    steps = (2 * np.arange(cuts) + 1 - cuts) * half / cuts
    return np.asarray((centres[:, None] + np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)).reshape(-1, 2))


class _Squares:
    """Distances are rounded to rings, so a harm is bounded once for each ring and not for each square."""

    def __init__(self, field: RiskField, ground: Receptor) -> None:
        self._field, self._ground = field, ground
        self._slopes: Array = np.full(len(field.counts), np.inf)
        """How steeply each source's risk fell over the last squares. A gentle source needs few rings."""

    def bound(self, centres: Array, half: float, anchors: Array, tolerance: float) -> tuple[Array, Array]:
        """By variant: an upper bound on each square's part of the ground, and a low guess at it at the anchor."""
        layout, reach = self._field.layout, half + _SLACK
        widths: Array = np.clip(0.1 * tolerance / len(self._slopes) / self._slopes, half / 2, 8 * half)
        near, far, lookups = [], [], []
        for origins, closest, width in zip(layout.origins, self._ground.distances, widths, strict=True):
            gaps = np.maximum(np.abs(centres.T[:, None] - origins.T[:, :, None]) - reach, 0)
            to_squares = np.maximum(np.hypot(*gaps), np.asarray(closest)[:, None])
            to_anchors = np.hypot(*(anchors.T[:, None] - origins.T[:, :, None]))
            start = max(closest.min() - _SLACK, 0)
            rounded = np.array([np.floor((to_squares - start) / width), np.ceil((to_anchors - start) / width)])
            rings, lookup = np.unique(np.maximum(rounded, 0), return_inverse=True)
            near.append(start + rings * width)
            far.append(np.full(len(rings), max(to_squares.max() + 3 * reach, near[-1][-1])))
            lookups.append(lookup.reshape(rounded.shape))

        profiles = self._field.profiles(near, far, 0.3 * tolerance / layout.rows.sum())
        for index, profile in enumerate(profiles):
            falls = np.abs(np.diff(profile[1], axis=2)).max(axis=(0, 1)) / np.diff(near[index])
            self._slopes[index] = falls.max(initial=1e-300)
        sums = self._field.highest(
            _spread(profile[1], lookup, origins, rose, centres, anchors, reach)
            for profile, lookup, origins, rose in zip(profiles, lookups, layout.origins, layout.roses, strict=True)
        )
        return sums[:, 0], sums[:, 1]


def _spread(
    rings: Array, lookup: Array, origins: Array, rose: Rose | None, centres: Array, anchors: Array, reach: float
) -> Array:
    """One source's upper bounds, from its rings to the ground: indexed by box, square or anchor, and place."""
    if rose is None and len(origins) == 1:
        return np.asarray(rings[0][:, lookup[:, 0]])
    if rose is None:
        return np.array([box[lookup].mean(axis=1) for box in rings[0]])
    least, most = rose.around(centres.T[:, None] - origins.T[:, :, None], 1.415 * reach)
    there = rose.at(*(anchors.T[:, None] - origins.T[:, :, None]))
    shares = np.array([[least, there], [most, there]])
    each = (mixed(calm[lookup], windy[lookup], shares) for calm, windy in zip(*rings, strict=True))
    return np.array([box.max(axis=0).mean(axis=1) for box in each])
