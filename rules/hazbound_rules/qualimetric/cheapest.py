"""This module finds the cheapest safety measures that together gain a wanted amount."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_MOST_NODES = 20_000
"""The search is bounded by nodes, not seconds, so that results repeat."""
_SCALE = 1e4
"""The solver's tolerances are absolute, so gains and costs are put on a scale where those do not show."""
SHARE_STEPS = 10_000
"""A plan rounds the share of a measure up to a multiple of 1 / `SHARE_STEPS`."""


class SafetyMeasure(NamedTuple):
    """A share of a measure gives that share of its gain and cost. An indivisible one is taken whole or not at all."""

    gain: float
    cost: float
    indivisible: bool


def cheapest(measures: Sequence[SafetyMeasure], wanted: float) -> tuple[list[float], bool]:
    """Return the share of each measure to take, and whether the search proved that no choice is cheaper.

    All the measures together must gain at least `wanted`.

    >>> cheapest([SafetyMeasure(0.2, 10, False), SafetyMeasure(0.1, 1, True)], 0.15)
    ([0.25, 1.0], True)
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    # Each array has one element for each measure.
    gains = np.array([measure.gain for measure in measures], dtype=float)
    costs = np.array([measure.cost for measure in measures], dtype=float)
    indivisible = np.array([measure.indivisible for measure in measures], dtype=bool)
    # Beside a prohibitive cost the others would all look alike to the solver, so such a measure is set aside.
    by_cost = np.argsort(costs, kind="stable")
    count_needed = np.searchsorted(gains[by_cost].cumsum(), wanted) + 1
    sufficient_cost = costs[by_cost[:count_needed]].sum()
    affordable = costs <= sufficient_cost * np.where(indivisible, 1, SHARE_STEPS)
    found = milp(
        costs * affordable * _SCALE / (sufficient_cost or 1),
        constraints=LinearConstraint(gains[None] * _SCALE, lb=wanted * _SCALE),
        integrality=indivisible.astype(int),
        bounds=Bounds(0, affordable.astype(float)),
        options={"mip_rel_gap": 0, "node_limit": _MOST_NODES, "presolve": False},
    )
    if found.x is None:
        return [1.0] * len(measures), False
    shares = np.where(indivisible, found.x.round(), found.x.clip(0, 1).round(9))
    is_optimal = found.status == 0
    # Adding zero turns −0.0 into 0.0.
    return (shares + 0.0).tolist(), is_optimal
