"""This module estimates the distribution of a hole's diameter, from generic holes and then from the site's own.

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
    """In a belief, σ² is inverse-gamma(`shape`, `scale`), and μ given σ² is normal(`mean`, σ² / `strength`)."""

    mean: float
    strength: float
    shape: float
    scale: float

    def updated(self, diameters: Sequence[float], weight: float = 1) -> Belief:
        """Return the belief after seeing holes of these diameters in mm. Each counts as `weight` of a hole."""
        if not diameters:
            return self
        logs = [math.log(diameter) for diameter in diameters]
        seen = weight * len(logs)
        average = math.fsum(logs) / len(logs)
        scatter = weight * math.fsum((each - average) ** 2 for each in logs)
        strength = self.strength + seen
        surprise = self.strength * seen / strength * (average - self.mean) ** 2
        mean = (self.strength * self.mean + seen * average) / strength
        return Belief(mean, strength, self.shape + seen / 2, self.scale + (scatter + surprise) / 2)

    def share_above(self, diameter: float) -> float:
        """Return the probability that the next hole is larger than this diameter in mm."""
        from scipy.special import stdtr

        return float(stdtr(2 * self.shape, (self.mean - math.log(diameter)) / self._width))

    def quantile(self, share: float) -> float:
        """Return the diameter in mm that the next hole stays within, with this probability."""
        from scipy.special import stdtrit

        return math.exp(self.mean + self._width * float(stdtrit(2 * self.shape, share)))

    @property
    def _width(self) -> float:
        """Return the scale of Student's t that the logarithm of the next hole follows."""
        return math.sqrt(self.scale * (self.strength + 1) / (self.shape * self.strength))


PRIOR_MEDIAN = 10
"""The median of the prior is in mm."""
PRIOR = Belief(mean=math.log(PRIOR_MEDIAN), strength=1, shape=2, scale=2)
"""The paper gives no prior. This one has a median that is worth one hole, and σ near 1 that is worth four."""


def stages(site: Sequence[float], generic_weight: float, median: float = PRIOR_MEDIAN) -> tuple[Belief, Belief, Belief]:
    """Return the prior, the posterior after the generic holes, and the posterior after the site's holes."""
    prior = replace(PRIOR, mean=math.log(median))
    generic = prior.updated(GENERIC_HOLES, generic_weight)
    return prior, generic, generic.updated(site)
