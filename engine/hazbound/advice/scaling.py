"""This module grows or shrinks ranges about their nominal values."""

from collections.abc import Sequence

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Path
from hazbound.inputs.estimate import Estimate, Measure
from hazbound.inputs.fields import Quantity
from hazbound.inputs.tree import Entry, entries
from hazbound.stated_study import StatedStudy
from hazbound.varying import as_decimal


def uncertain_entries(study: StatedStudy) -> dict[Path, Entry]:
    """Return the inputs that “every Δf” means, by factor path. Some are read only under other open values."""
    given = {entry.path: entry for entry in entries(study.case.loaded) if _is_range(entry)}
    return given | {factor.path: study.model.usage.read[factor.path] for factor in study.factors}


def _is_range(entry: Entry) -> bool:
    return isinstance(entry.value, Estimate) and entry.value.lower < entry.value.upper and not entry.value.slices


class Scaling:
    """It is the Δf as stated that is scaled, and only then clipped at the physical limits, as in a case.

    The arithmetic is decimal, so that an end that falls on a limit is seen to be on it.
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        # Each combination of slices repeats the same few ranges.
        distinct: dict[tuple[float, float, float, Measure], int] = {}
        self._places = np.array([distinct.setdefault(_stated(entry), len(distinct)) for entry in entries], dtype=int)
        self._ranges = [
            (as_decimal(value), as_decimal(low), as_decimal(high), own.ends) for value, low, high, own in distinct
        ]
        self.room = min((_room(*stated) for stated in distinct), default=np.inf)
        """At this factor, the first of the ranges would reach an open physical limit."""

    def __call__(self, times: float) -> tuple[FloatArray, FloatArray]:
        """Return the lower and the upper ends, with each Δf multiplied by `times`."""
        by = as_decimal(times)
        ends = [
            (max(float(value + by * (low - value)), least), min(float(value + by * (high - value)), most))
            for value, low, high, (least, most) in self._ranges
        ]
        lower, upper = np.array(ends).reshape(-1, 2)[self._places].T
        return lower, upper


def _stated(entry: Entry) -> tuple[float, float, float, Measure]:
    assert isinstance(entry.field, Quantity)
    assert isinstance(entry.value, Estimate)
    return entry.value.nominal, *entry.value.stated_ends, entry.field.measure


def _room(value: float, lower: float, upper: float, measure: Measure) -> float:
    sides = (measure.above, lower), (measure.below, upper)
    factors = [(limit - value) / (end - value) for limit, end in sides if limit is not None and end != value]
    return min(factors, default=np.inf) * (1 - 1e-9)
