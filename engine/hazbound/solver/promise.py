"""This module states how close to the true range of an indicator its bounds are promised to be."""

import math

from hazbound.solver.ranges import Tolerance


def promised(limit: float | None, share: float = 1) -> Tolerance:
    """Return a share of the promised tolerance: a bound is within 1 % of its true end, or 0.1 % of the limit."""
    return Tolerance(0.01 * share, 0.001 * share * abs(limit or 0), math.nan if limit is None else limit)
