"""The memory that lets one search start from what the earlier searches of the same case have found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Condition, Factor, Path

_POINTS_KEPT = 2
"""So many of the latest witnesses are kept for each outcome."""


@dataclass
class SearchMemory:
    """A case is searched once for each variant and reading, and these searches share most of their comparisons."""

    truths: dict[Condition, bool] = field(default_factory=dict)
    """These comparisons are proved to go one way over the whole ranges of their own factors."""
    _witnesses: dict[str, list[dict[Path, float]]] = field(default_factory=dict)

    def remember(self, factors: Sequence[Factor], witnesses: Mapping[str, FloatArray]) -> None:
        for outcome, point in witnesses.items():
            values = dict(zip((factor.path for factor in factors), point.tolist(), strict=True))
            kept = self._witnesses.setdefault(outcome, [])
            if values not in kept:
                kept[:] = [values, *kept][:_POINTS_KEPT]

    def hints(self, factors: Sequence[Factor]) -> list[FloatArray]:
        """Return the earlier witnesses as points within these factors' ranges. They are only worth a try."""
        return [
            np.array([min(max(values.get(f.path, f.nominal), f.lower), f.upper) for f in factors])
            for kept in self._witnesses.values()
            for values in kept
        ]
