"""This module bounds the potential risk in squares of ground.

Distances are rounded to rings around each source, so a harm is bounded once for each ring and not for each square.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hazbound.authoring import FloatArray, IndexArray
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.indexing import CALM, UPPER, WINDY, offsets_from
from hazbound_rules.emercom.risk.receptor import COORDINATE_SLACK, Receptor
from hazbound_rules.emercom.risk.wind import wind_average

_RING_ERROR_SHARE = 0.1
"""Rounding the distances to rings may use up this share of the tolerance, for all the sources together."""
_TAIL_ERROR_SHARE = 0.3
"""Bounding the negligible harms roughly may use up this share of the tolerance, for all the harms together."""
_NARROWEST_RING = 0.5
"""A ring is at least this many half-sides of a square wide."""
_WIDEST_RING = 8
"""A ring is at most this many half-sides of a square wide."""
_DIAGONAL = 3
"""This is a square's diagonal in half-sides, 2√2, rounded up."""
_HALF_DIAGONAL = 1.415
"""This is half a square's diagonal in half-sides, √2, rounded up."""
_LEAST_SLOPE = 1e-300
"""A flat profile is given this slope, because a ring's width is found by dividing by the slope."""

# These are the positions along a `target` axis.
_SQUARE = 0
_PROBE = 1


@dataclass(frozen=True)
class Squares:
    """These squares all have one size, and each touches the receptor."""

    centres: FloatArray
    """The axes are (square, coordinate)."""
    half_side: float
    probes: FloatArray
    """A square's probe is the point of the receptor nearest to its centre. The axes are (square, coordinate)."""

    @property
    def reach(self) -> float:
        """This is the half-side, widened to cover the rounding of coordinates."""
        return self.half_side + COORDINATE_SLACK


class _Rings(NamedTuple):
    """These are the rings of one source that some squares need.

    Every ring runs out past the farthest square. So its upper bound holds for any square that is no nearer than the
    ring's inner edge, even where the harm does not fall with distance.
    """

    near: FloatArray
    far: FloatArray
    ring_of: IndexArray
    """This names the ring of each square and of its probe, as (target, origin, square)."""


class SquareBounder:
    """A bounder serves one search of one receptor. It learns from each level how wide the next rings may be."""

    def __init__(self, field: RiskField, receptor: Receptor) -> None:
        self._field = field
        self._receptor = receptor
        self._slopes: FloatArray = np.full(len(field.box_counts), np.inf)
        """This is the steepest slope of each source's risk over the last squares. A gentle slope needs few rings."""

    def bound(self, squares: Squares, tolerance: float) -> tuple[FloatArray, FloatArray]:
        """Return an upper bound on the risk in each square's part of the receptor, and a low estimate of it.

        The estimate is of the upper bound at the square's probe. Both arrays are (combination, square).
        `tolerance` is an absolute error of the risk.
        """
        field = self._field
        sources = range(len(self._slopes))
        error_per_source = _RING_ERROR_SHARE * tolerance / len(sources)
        widths = np.clip(
            error_per_source / self._slopes, _NARROWEST_RING * squares.half_side, _WIDEST_RING * squares.half_side
        )
        rings = [self._rings(source, squares, widths[source]) for source in sources]

        negligible = _TAIL_ERROR_SHARE * tolerance / field.layout.harm_counts.sum()
        profiles = field.profiles([own.near for own in rings], [own.far for own in rings], negligible)
        for source in sources:
            steps = np.abs(np.diff(profiles[source][UPPER], axis=2)).max(axis=(0, 1))
            self._slopes[source] = (steps / np.diff(rings[source].near)).max(initial=_LEAST_SLOPE)

        sums = field.sum_upper_bounds(
            self._on_squares(source, profiles[source][UPPER], rings[source].ring_of, squares) for source in sources
        )
        return sums[:, _SQUARE], sums[:, _PROBE]

    def _rings(self, source: int, squares: Squares, width: float) -> _Rings:
        origins = self._field.layout.origins[source]
        to_receptor = self._receptor.distances[source]
        # These two are (origin, square). No part of the receptor is nearer than `to_receptor`, though a square may be.
        gaps = np.maximum(np.abs(offsets_from(origins, squares.centres)) - squares.reach, 0)
        to_squares = np.maximum(np.hypot(*gaps), to_receptor[:, None])
        to_probes = np.hypot(*offsets_from(origins, squares.probes))

        # A square's distance is rounded down, to give a bound. A probe's is rounded up, to give a low estimate.
        start = max(to_receptor.min() - COORDINATE_SLACK, 0)
        steps = np.array([np.floor((to_squares - start) / width), np.ceil((to_probes - start) / width)])
        distinct_steps, ring_of = np.unique(np.maximum(steps, 0), return_inverse=True)
        near = start + distinct_steps * width
        farthest = max(to_squares.max() + _DIAGONAL * squares.reach, near[-1])
        return _Rings(near, np.full(len(near), farthest), ring_of.reshape(steps.shape))

    def _on_squares(self, source: int, upper: FloatArray, ring_of: IndexArray, squares: Squares) -> FloatArray:
        """Carry one source's upper bounds from its rings, (wind, box, ring), to the ground, (box, target, square).

        The source's risk is the mean over its origins.
        """
        origins = self._field.layout.origins[source]
        rose = self._field.layout.roses[source]
        if rose is None and len(origins) == 1:
            return np.asarray(upper[CALM][:, ring_of[:, 0]])
        if rose is None:
            return np.array([by_ring[ring_of].mean(axis=1) for by_ring in upper[CALM]])

        east, north = offsets_from(origins, squares.centres)
        least_share, most_share = rose.shares_around(east, north, _HALF_DIAGONAL * squares.reach)
        probe_share = rose.share_at(*offsets_from(origins, squares.probes))
        # The axes are (end, target, origin, square). The risk is linear in the share, so one end gives the highest.
        shares = np.array([[least_share, probe_share], [most_share, probe_share]])
        by_box = []
        for calm, windy in zip(upper[CALM], upper[WINDY], strict=True):
            highest = wind_average(calm[ring_of], windy[ring_of], shares).max(axis=0)
            by_box.append(highest.mean(axis=1))
        return np.array(by_box)
