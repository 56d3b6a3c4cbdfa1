"""Shares are weights, probabilities or parts of the time. Together they must make a whole."""

import math
from collections.abc import Iterable

from hazbound.authoring import Inputs, Number, _

_TOLERANCE = 1e-6


class Timed(Inputs):
    """An item of a list that accepts time shares must have this field."""

    share = Number(
        _("Share of time"),
        symbol="w",
        at_least=0,
        at_most=1,
        help=_("For a scenario that applies only part of the time. Slices fill it in by themselves."),
    )


def wrong_sum(shares: Iterable[float]) -> float | None:
    """Return the sum of the shares, or None if it is 1.

    >>> wrong_sum([0.1] * 10), wrong_sum([0.5, 0.4])
    (None, 0.9)
    """
    whole = math.fsum(shares)
    return whole if abs(whole - 1) > _TOLERANCE else None
