"""One of a site's risks as a node of the engine's graph, over the case's uncertain inputs."""

from collections.abc import Sequence

import numpy as np

from hazbound.solver.api import WHOLE_LINE, Array, Interval, Operation, Written
from hazbound_rules.emercom.risk.box_batch import BoxBatch
from hazbound_rules.emercom.risk.site import FINE, ROUGH, RiskMetric

_SEARCH_COST = 300_000


class SiteRisk(Operation):
    """Each point is a search over the ground. Boxes share one."""

    def __init__(self, variants: BoxBatch, measure: RiskMetric, symbol: str) -> None:
        self.name, self._site, self._variants, self._measure = symbol, variants.site, variants, measure
        self.cost = _SEARCH_COST + 3000 * len(self._site.layout.scenarios)

    def at(self, *args: Array) -> Array:
        points = np.array(np.broadcast_arrays(*args)).T if args else np.zeros((1, 0))
        return np.array([self._site.view_at(point).settled(self._measure, FINE)[2] for point in points])

    def enclose(self, *args: Interval) -> Interval:
        ends = [arg.floats if isinstance(arg, Written) else arg.ends for arg in args]
        boxes = np.array(np.broadcast_arrays(*ends)).swapaxes(0, 1) if args else np.zeros((2, 0, 1))
        if boxes.shape[2] == 1:
            return Interval(np.array([self._site.view(boxes[:, :, 0]).settled(self._measure, ROUGH)[:2]]).T, 1)
        return Interval(self._variants.settled(self._measure, boxes), 1)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        return [WHOLE_LINE] * len(args)
