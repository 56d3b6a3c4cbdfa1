"""This module makes each of a site's risks a node of the engine's graph, so that regions and advice can evaluate it."""

from collections.abc import Sequence

import numpy as np

from hazbound.authoring import FloatArray
from hazbound.solver.api import WHOLE_LINE, Interval, Operation, Written
from hazbound_rules.emercom.risk.box_batch import BoxBatch
from hazbound_rules.emercom.risk.site import FINE, ROUGH, RiskMetric

_COST_OF_A_SEARCH = 300_000
"""One evaluation is a search over the ground, which takes about this many simple operations on the smallest site."""
_COST_OF_A_SCENARIO = 3000
"""Each scenario adds about this many simple operations to a search."""


class SiteRisk(Operation):
    """This operation computes one metric. Its arguments are all the site's factors, in their order."""

    def __init__(self, batch: BoxBatch, metric: RiskMetric, symbol: str) -> None:
        self.name = symbol
        self.cost = _COST_OF_A_SEARCH + _COST_OF_A_SCENARIO * len(batch.site.layout.scenarios)
        self._site = batch.site
        self._batch = batch
        self._metric = metric

    def at(self, *args: FloatArray) -> FloatArray:
        """Return the metric at each point of the inputs. Each point has a search of its own."""
        points = np.array(np.broadcast_arrays(*args)).T if args else np.zeros((1, 0))
        return np.array([self._site.view_at(point).settling_bounds(self._metric, FINE).attained for point in points])

    def enclose(self, *args: Interval) -> Interval:
        """Return bounds on the metric in each box of the inputs. The boxes share one search."""
        # The site rounds the written decimals outward by itself, so it takes them as they were given.
        ends = [arg.floats if isinstance(arg, Written) else arg.ends for arg in args]
        boxes = np.array(np.broadcast_arrays(*ends)).swapaxes(0, 1) if args else np.zeros((2, 0, 1))
        if boxes.shape[2] == 1:
            bounds = self._site.view(boxes[:, :, 0]).settling_bounds(self._metric, ROUGH)
            return Interval(np.array([[bounds.lower], [bounds.upper]]), sign=1)
        return Interval(self._batch.settling_bounds(self._metric, boxes), sign=1)

    def slopes(self, value: Interval, *args: Interval) -> Sequence[Interval]:
        """Return the whole real line for every factor, because nothing is known of the slopes."""
        return [WHOLE_LINE] * len(args)
