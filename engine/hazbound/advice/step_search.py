"""Advice searches among round numbers, so that the figure that is printed is the very one that was proved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from hazbound.graph.nodes import Path


@dataclass
class StepSearch:
    """Each step stands for a box of inputs that holds the box before it. The search is for the last proved step."""

    steps: Sequence[float]
    paths: Sequence[Path]
    """These are the paths of the factors that it moves. The others keep their stated ranges."""
    ends_at: Callable[[float], tuple[ArrayLike, ArrayLike]]
    """This gives the lower and upper ends of those factors at a step: one number for all, or one for each."""
    reached: int = -1
    """This is the index of the last step at which the outcome is proved."""
    failed: int | None = None
    """This is the index of the first step after it at which the proof failed."""
    refuted: bool = False
    """This says whether another outcome has a witness at the failed step."""

    @property
    def best(self) -> float | None:
        """Return the last step at which the outcome is proved, if there is one."""
        return self.steps[self.reached] if self.reached >= 0 else None

    @property
    def is_sharp(self) -> bool:
        """Tell whether the outcome is known to be lost at the very next step."""
        return self.refuted and self.failed == self.reached + 1

    def next_trials(self, count: int) -> list[int]:
        """Return the indices of up to `count` steps, spread evenly over those that are still unknown."""
        first = self.reached + 1
        last = (len(self.steps) if self.failed is None else self.failed) - 1
        if last - first < count:
            return list(range(first, last + 1))
        # The first trials take in both ends; later ones only divide what is left.
        if self.reached < 0 and self.failed is None and count > 2:
            return [first + round((last - first) * part / (count - 1)) for part in range(count)]
        return [first - 1 + round((last - first + 2) * part / (count + 1)) for part in range(1, count + 1)]
