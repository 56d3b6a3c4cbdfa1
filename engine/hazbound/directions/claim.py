"""A claim is one declared direction. Intervals can confirm it or contradict it in given boxes.

Boxes are indexed by end, argument and box. A segment is a box that has length along the claim's argument only.
"""

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.directions.listing import Listing
from hazbound.directions.polynomial import Expansion
from hazbound.directions.slopes import bounds_along, intersection
from hazbound.graph.monotone import Monotone
from hazbound.graph.rounding import HUGE


class Claim:
    """The claim is that a formula moves in its declared direction along one argument, throughout the box `whole`."""

    def __init__(self, formula: Monotone, argument: int) -> None:
        self.listing, self.argument = Listing(formula), argument
        self.direction = formula.ranges[argument].direction
        ranges = np.array([[declared.least, declared.most] for declared in formula.ranges], dtype=float)
        self.whole = ranges.T[..., None]
        self._expansion = Expansion(self.listing)

    @np.errstate(all="ignore")
    def judge(self, boxes: FloatArray) -> tuple[BoolArray, BoolArray]:
        """Return for each box whether the direction certainly holds, and whether the opposite one strictly holds."""
        bounds, factor = bounds_along(self.listing, self.argument, *boxes)
        result = bounds[self.listing.result]
        slope = intersection(result.slope, self._expansion.slope(bounds)) * factor
        least, most = (slope if self.direction > 0 else -slope).spread(boxes.shape[2])
        has_length = boxes[0, self.argument] < boxes[1, self.argument]
        right = (least >= 0) & ~result.broken
        wrong = (most < 0) & ~result.broken & ~result.infinite & has_length
        return right, wrong

    def ends_in_wrong_order(self, segments: FloatArray) -> BoolArray:
        """Return for each segment whether the values at its two ends certainly contradict the direction."""
        points = np.hstack(list(segments))
        bounds, _factor = bounds_along(self.listing, None, points, points)
        value = bounds[self.listing.result].value
        start, end = np.hsplit((value if self.direction > 0 else -value).spread(points.shape[1]), 2)
        return np.asarray(end[1] < start[0])


def middle(lower: FloatArray, upper: FloatArray) -> FloatArray:
    """Return zero if the range contains it, and otherwise the geometric mean, since ranges span many powers of ten."""
    near, far = np.sort(np.abs([lower, upper]).clip(max=HUGE), axis=0)
    size = np.where(near > 0, np.sqrt(near) * np.sqrt(far), np.minimum(far / 16, 1))
    signed = np.where(upper > 0, size, -size)
    contains_zero = (lower < 0) & (upper > 0)
    return np.asarray(np.where(contains_zero, 0, signed).clip(lower, upper))
