"""Searching among round numbers, so that the figure that is printed is the very one that was proved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from numpy.typing import ArrayLike

from hazbound.graph.nodes import Path
from hazbound.varying import as_decimal


def round_numbers(least: float, most: float, digits: int) -> list[float]:
    """All that have so many significant digits, between two positive numbers.

    >>> round_numbers(0.975, 1.2, 2)
    [0.98, 0.99, 1.0, 1.1, 1.2]
    """
    first, last = (
        Context(digits, mode).plus(as_decimal(end)) for end, mode in ((least, ROUND_CEILING), (most, ROUND_FLOOR))
    )
    numbers: list[float] = []
    for power in range(first.adjusted() - digits + 1, last.adjusted() - digits + 2):
        start, stop = max(10 ** (digits - 1), int(first.scaleb(-power))), min(10**digits - 1, int(last.scaleb(-power)))
        # Whole numbers divide with correct rounding, which gives the float that the decimal is read as.
        times, by = 10 ** max(power, 0), 10 ** max(-power, 0)
        numbers += [mantissa * times / by for mantissa in range(start, stop + 1)]
    return numbers


@dataclass
class Ladder:
    """Ever wider boxes of inputs, one for each rung."""

    rungs: Sequence[float]
    paths: Sequence[Path]
    """The paths of the factors that it moves. The others keep their stated ranges."""
    ends_at: Callable[[float], tuple[ArrayLike, ArrayLike]]
    reached: int = -1
    """The last rung at which the outcome is proved."""
    failed: int | None = None
    """The first rung after it at which the proof failed."""
    refuted: bool = False
    """Whether another outcome has a witness there."""

    @property
    def best(self) -> float | None:
        return self.rungs[self.reached] if self.reached >= 0 else None

    @property
    def is_sharp(self) -> bool:
        """Whether the outcome is known to be lost at the very next rung."""
        return self.refuted and self.failed == self.reached + 1

    def next_trials(self, count: int) -> list[int]:
        first, last = self.reached + 1, (len(self.rungs) if self.failed is None else self.failed) - 1
        if last - first < count:
            return list(range(first, last + 1))
        # The first look takes in both ends; later ones only divide what is left.
        fresh = self.reached < 0 and self.failed is None and count > 2
        if fresh:
            return [first + round((last - first) * step / (count - 1)) for step in range(count)]
        return [first - 1 + round((last - first + 2) * step / (count + 1)) for step in range(1, count + 1)]
