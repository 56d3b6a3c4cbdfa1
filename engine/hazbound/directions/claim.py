"""One declared direction, and what intervals can say of it in given boxes.

Boxes are indexed by end, argument and box. A segment is a box that has length along the claim's argument only.
"""

import numpy as np

from hazbound.directions.listing import Listing
from hazbound.directions.polynomial import Expansion
from hazbound.directions.slopes import bounds_along, common
from hazbound.graph.interval import Array
from hazbound.graph.monotone import Monotone
from hazbound.graph.rounding import HUGE


class Claim:
    """That a formula moves in its declared direction along one argument, everywhere in the box `whole`."""

    def __init__(self, formula: Monotone, argument: int) -> None:
        self.listing, self.argument = Listing(formula), argument
        self.direction = formula.ranges[argument].direction
        ranges = np.array([[declared.least, declared.most] for declared in formula.ranges], dtype=float)
        self.whole = ranges.T[..., None]
        self._expansion = Expansion(self.listing)

    @np.errstate(all="ignore")
    def judge(self, boxes: Array) -> tuple[Array, Array]:
        """For each box, whether the direction certainly holds, and whether the opposite strictly does."""
        bounds, factor = bounds_along(self.listing, self.argument, *boxes)
        result = bounds[self.listing.result]
        slope = common(result.slope, self._expansion.slope(bounds)) * factor
        least, most = (slope if self.direction > 0 else -slope).spread(boxes.shape[2])
        has_length = boxes[0, self.argument] < boxes[1, self.argument]
        return (least >= 0) & ~result.broken, (most < 0) & ~result.broken & ~result.infinite & has_length

    def ends_in_wrong_order(self, segments: Array) -> Array:
        """For each segment, whether the values at its two ends certainly contradict the direction."""
        points = np.hstack(list(segments))
        value = bounds_along(self.listing, None, points, points)[0][self.listing.result].value
        start, end = np.hsplit((value if self.direction > 0 else -value).spread(points.shape[1]), 2)
        return np.asarray(end[1] < start[0])


def middle(lower: Array, upper: Array) -> Array:
    """Zero if it is inside, else the middle in orders of magnitude, since ranges span many of them."""
    near, far = np.sort(np.abs([lower, upper]).clip(max=HUGE), axis=0)
    size = np.where(near > 0, np.sqrt(near) * np.sqrt(far), np.minimum(far / 16, 1))
    return np.asarray(np.where((lower < 0) & (upper > 0), 0, np.where(upper > 0, size, -size)).clip(lower, upper))
