"""The distribution of a hole's diameter, updated first with generic holes and then with the site's own.

ln(d / mm) is normal with unknown mean μ and variance σ². The prior on the two is the conjugate one, so each stage has
a closed form, and the next hole follows Student's t.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hazbound_rules.screening.sources import GENERIC_HOLES


@dataclass(frozen=True)
class Belief:
    """σ² is inverse-gamma(`shape`, `scale`), and μ given σ² is normal(`mean`, σ² / `strength`)."""

    mean: float
    strength: float
    shape: float
    scale: float

    def updated(self, diameters: Sequence[float], weight: float = 1) -> Belief:
        """After seeing holes of these diameters in mm, each of which counts as `weight` of a hole."""
        if not diameters:
            return self
        logs = [math.log(diameter) for diameter in diameters]
        seen, average = weight * len(logs), math.fsum(logs) / len(logs)
        scatter = weight * math.fsum((each - average) ** 2 for each in logs)
        strength = self.strength + seen
        surprise = self.strength * seen / strength * (average - self.mean) ** 2
        mean = (self.strength * self.mean + seen * average) / strength
        return Belief(mean, strength, self.shape + seen / 2, self.scale + (scatter + surprise) / 2)

    def share_above(self, diameter: float) -> float:
        """The probability that the next hole is larger."""
        from scipy.special import stdtr

        return float(stdtr(2 * self.shape, (self.mean - math.log(diameter)) / self._width))

    def quantile(self, share: float) -> float:
        """The diameter that the next hole stays within, with this probability."""
        from scipy.special import stdtrit

        return math.exp(self.mean + self._width * float(stdtrit(2 * self.shape, share)))

    @property
    def _width(self) -> float:
        return math.sqrt(self.scale * (self.strength + 1) / (self.shape * self.strength))


PRIOR_MEDIAN = 10
"""In mm."""
PRIOR = Belief(mean=math.log(PRIOR_MEDIAN), strength=1, shape=2, scale=2)
"""Ours, since the paper gives none: a median of 10 mm that is worth one hole, and σ near 1 that is worth four."""


def stages(site: Sequence[float], generic_weight: float, median: float = PRIOR_MEDIAN) -> tuple[Belief, Belief, Belief]:
    """The prior, the generic posterior and the site's posterior."""
    prior = replace(PRIOR, mean=math.log(median))
    generic = prior.updated(GENERIC_HOLES, generic_weight)
    return prior, generic, generic.updated(site)
