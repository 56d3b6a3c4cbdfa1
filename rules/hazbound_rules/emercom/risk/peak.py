"""This module finds the highest potential risk anywhere in a receptor, by branch and bound over squares of ground."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.authoring import FloatArray
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.receptor import Receptor
from hazbound_rules.emercom.risk.squares import SquareBounder, Squares

_FIRST_CUTS = 16
"""The square around the whole receptor is first cut into this many parts along each side."""
_MOST_LEVELS = 20
"""A square is cut at most this many times."""
_LATER_CUTS = ((15, 8), (150, 4))
"""Each pair is a number of open squares, and the parts along each side if no more squares than that are open."""
_FEWEST_CUTS = 2
"""When more squares are open, each is cut into this many parts along each side."""
_MOST_VALUES = 600_000
"""The search stops before a level needs more values than this: squares times `RiskField.values_per_square`."""
_SQUARES_ALWAYS_ALLOWED = 600
"""The search goes on with this many open squares, however many values they need."""
_SPOTS_PER_COMBINATION = 3
"""Each combination proposes this many of its best probes for the last, exact look."""
_SPOTS_TRIED = 6
"""Only this many of the proposed probes are tried, because each one is tried under every combination."""


@dataclass(frozen=True)
class Peak:
    """For every input in the field's boxes, the highest risk in the receptor is from `lower` to `upper`."""

    lower: float
    upper: float
    spot: FloatArray
    """This is the point (x, y) of the receptor at which the field's upper bound was found highest."""
    attained: float
    """This is the field's upper bound at the spot. For exact inputs, it is the risk there."""


def find_peaks(
    field: RiskField, receptor: Receptor, relative: float, absolute: float, hints: Sequence[FloatArray] = ()
) -> list[Peak]:
    """Return the peak for each combination of the field.

    `upper` comes within the larger of the two tolerances of `attained`, unless too many squares stay open.
    `hints` are points (x, y) to try first. They must lie in the receptor, because they give lower bounds.
    """
    seeds = receptor.seeds
    if hints and not receptor.is_points:
        seeds = seeds[:1]
    at_seeds = _peaks_among(field, np.vstack([*hints, seeds]))
    if receptor.is_points:
        return at_seeds

    attained = np.array([peak.attained for peak in at_seeds])
    upper, best_probes = _search_squares(field, receptor, attained, relative, absolute)
    at_probes = _peaks_among(field, _commonest(best_probes.values())) if best_probes else at_seeds
    return [_joined(*found) for found in zip(at_seeds, at_probes, upper.tolist(), strict=True)]


def _search_squares(
    field: RiskField, receptor: Receptor, attained: FloatArray, relative: float, absolute: float
) -> tuple[FloatArray, dict[int, FloatArray]]:
    """Return an upper bound on the risk for each combination, and the best probes of those that beat `attained`.

    `attained` is the best value known for each combination. The probes are (point, coordinate).
    A square stays open while its bound is beyond the tolerance of the best value, under any combination.
    """
    corner, opposite = np.array(receptor.shape.bounds).reshape(2, 2)
    centres = (corner + opposite)[None] / 2
    half_side = (opposite - corner).max() / 2
    cuts = _FIRST_CUTS
    most_open = max(_SQUARES_ALWAYS_ALLOWED, _MOST_VALUES // field.values_per_square // _FEWEST_CUTS**2)

    bounder = SquareBounder(field, receptor)
    best = attained.copy()
    best_probes: dict[int, FloatArray] = {}
    upper_of_closed = np.zeros(field.combination_count)
    upper_of_open = np.full(field.combination_count, np.inf)
    for _level in range(_MOST_LEVELS):
        centres = _centres_of_parts(centres, half_side, cuts)
        half_side = half_side / cuts
        centres = centres[receptor.touched_by(centres, half_side)]
        if not len(centres):
            upper_of_open[:] = 0
            break

        squares = Squares(centres, half_side, receptor.nearest(centres))
        bounds, estimates = bounder.bound(squares, max(relative * best.min(), absolute))
        for combination in np.flatnonzero(estimates.max(axis=1) > best).tolist():
            leaders = np.argsort(-estimates[combination], kind="stable")[:_SPOTS_PER_COMBINATION]
            best[combination] = estimates[combination, leaders[0]]
            best_probes[combination] = squares.probes[leaders]

        acceptable = best + np.maximum(relative * best, absolute)
        is_open = (bounds > acceptable[:, None]).any(axis=0)
        upper_of_closed = np.maximum(upper_of_closed, bounds[:, ~is_open].max(axis=1, initial=0))
        upper_of_open = bounds[:, is_open].max(axis=1, initial=0)
        centres = centres[is_open]
        if not 0 < len(centres) <= most_open:
            break
        cuts = _cuts_for(len(centres))
    return np.maximum(upper_of_closed, upper_of_open), best_probes


def _cuts_for(open_count: int) -> int:
    """Return the parts along each side. A few squares are cut finely, because each level has a fixed cost."""
    for most_open, cuts in _LATER_CUTS:
        if open_count <= most_open:
            return cuts
    return _FEWEST_CUTS


def _centres_of_parts(centres: FloatArray, half_side: float, cuts: int) -> FloatArray:
    """Cut each square into `cuts` parts along each side, and return their centres, as (square, coordinate)."""
    steps = (2 * np.arange(cuts) + 1 - cuts) * half_side / cuts
    shifts = np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)
    return np.asarray((centres[:, None] + shifts).reshape(-1, 2))


def _peaks_among(field: RiskField, points: FloatArray) -> list[Peak]:
    """Return for each combination the peak over these points alone. `points` is (point, coordinate)."""
    peaks = []
    for lower, upper in zip(*field.total_at(points), strict=True):
        highest = float(upper.max())
        peaks.append(Peak(float(lower.max()), highest, points[upper.argmax()], highest))
    return peaks


def _commonest(proposals: Iterable[FloatArray]) -> FloatArray:
    """Return the points that the most combinations propose. All the arrays are (point, coordinate)."""
    counts = Counter(tuple(point) for points in proposals for point in points.tolist())
    return np.array([point for point, _count in counts.most_common(_SPOTS_TRIED)])


def _joined(at_seeds: Peak, at_probes: Peak, upper: float) -> Peak:
    """Return the peak of the whole receptor, from those at some of its points and the upper bound of its squares."""
    best = at_probes if at_probes.attained > at_seeds.attained else at_seeds
    return Peak(max(at_seeds.lower, at_probes.lower), max(upper, best.attained), best.spot, best.attained)
