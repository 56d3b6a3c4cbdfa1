"""The space is spanned by the axes. Each of its points stands for a box of inputs.

A point f of the space is a *centre*. Its *window* is f ± Δf, taken with the case's other uncertain inputs and its open
values. A *position* is a centre on a scale that runs from 0 to 1 along each axis.

Arrays of centres and positions are (axis, box), and their corners are called `lower` and `upper`. Arrays of inputs are
(factor, box), and their corners are called `least` and `most`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.program import Program
from hazbound.graph.rounding import ULP
from hazbound.regions.cover import CoverModel, cover_of
from hazbound.regions.open_ranges import Ends
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision
from hazbound.solver.interface import Solver
from hazbound.study import Study
from hazbound.varying import Accuracy, VariedInput, with_ranges

_MOST_EXACT = 32
"""Up to so many combinations of open options are paved one by one. If there are more, envelopes cover them."""
_WITNESSES = 8
"""Beside envelopes, so many combinations are kept to witness outcomes."""
_DOWN = -1
_UP = 1


@dataclass(frozen=True)
class Axis:
    """An axis moves one input from `least` to `most`. Each of its values has the given accuracy."""

    varied: VariedInput
    least: float
    most: float
    accuracy: Accuracy
    logarithmic: bool = False
    reach: tuple[float, float] | None = None
    """If this is given, windows are clipped here and not at the ends of the axis."""

    @property
    def limits(self) -> tuple[float, float]:
        """Return the values at which windows are clipped."""
        return self.reach or (self.least, self.most)

    @property
    def own_value(self) -> float | None:
        """Return the case's value of the input, if it has one that lies on the axis."""
        estimate = self.varied.estimate
        return estimate.nominal if estimate and self.least <= estimate.nominal <= self.most else None

    @property
    def held_at(self) -> float:
        """Return the value for a picture of other axes: the nearest to the case's value, or else the middle."""
        if self.varied.estimate is None:
            return float(self.at(np.array(0.5)))
        return min(max(self.varied.estimate.nominal, self.least), self.most)

    def at(self, positions: FloatArray) -> FloatArray:
        """Return the values at positions from 0 to 1."""
        if self.logarithmic:
            values = self.least * np.exp(positions * np.log(self.most / self.least))
        else:
            values = self.least + positions * (self.most - self.least)
        return np.where(positions < 1, np.minimum(values, self.most), self.most)

    def window_end(self, centres: FloatArray, side: int, rounding: int) -> FloatArray:
        """Return the lower (`side` -1) or upper (+1) ends of the centres' windows, rounded down (-1) or up (+1)."""
        if not self.accuracy:
            return centres
        size = np.abs(centres)
        offset = (self.accuracy.above if side == _UP else self.accuracy.below) + self.accuracy.relative * size
        ends = centres + side * offset + rounding * 8 * ULP * (size + offset)
        floor, ceiling = self.limits
        return np.asarray(np.minimum(np.maximum(ends, floor), ceiling))


@dataclass(frozen=True)
class Layer:
    """A layer is the space under one of the models that cover the case's open values."""

    model: CoverModel
    axes: Sequence[Axis]
    rows: Sequence[list[int]]
    """These are the rows of the factors that each axis moves. An axis that the rules do not read has none."""
    rest: Boxes
    """This one box gives the ranges of the factors that no axis moves."""
    searchable: bool = True
    """This is false for a model that is too large for the general search. Only its plain enclosures are then used."""
    corners: FloatArray | None = None
    """These are the inputs at which each outcome is likeliest, as (factor, outcome), if they are already known."""

    @staticmethod
    def of(model: CoverModel, axes: Sequence[Axis]) -> Layer:
        rows = [model.rows_of(axis.varied.path) for axis in axes]
        return Layer(model, axes, rows, model.whole, searchable=model.study.solver.capabilities.can_search_boxes)

    @property
    def decision(self) -> Decision:
        return self.model.study.short_decision

    @property
    def is_exact(self) -> bool:
        """Tell whether each window is a single point, so that no centre can be questionable."""
        uncertain = self.rest.lower[:, 0] < self.rest.upper[:, 0]
        for axis, rows in zip(self.axes, self.rows, strict=True):
            uncertain[rows] = bool(axis.accuracy)
        return not uncertain.any()

    # From centres to inputs

    def values(self, positions: FloatArray) -> FloatArray:
        """Return the centres at positions from 0 to 1."""
        return np.array([axis.at(row) for axis, row in zip(self.axes, positions, strict=True)])

    def points(self, centres: FloatArray) -> FloatArray:
        """Return the nominal inputs at some centres."""
        points = np.repeat(self.rest.anchor, centres.shape[1], axis=1)
        for rows, values in zip(self.rows, centres, strict=True):
            points[rows] = values
        return points

    def widened(self, lower: FloatArray, upper: FloatArray) -> Ends:
        """Return for each box of centres a box of inputs that holds all its windows."""
        boxes = self._widened_on_axes(lower, upper)
        self.model.open_ranges.narrow(boxes)
        return boxes

    def _widened_on_axes(self, lower: FloatArray, upper: FloatArray) -> Ends:
        least = np.repeat(self.rest.lower, lower.shape[1], axis=1)
        most = np.repeat(self.rest.upper, lower.shape[1], axis=1)
        for axis, rows, low, high in zip(self.axes, self.rows, lower, upper, strict=True):
            least[rows] = axis.window_end(low, _DOWN, _DOWN)
            most[rows] = axis.window_end(high, _UP, _UP)
        return least, most

    def nearest(self, lower: FloatArray, upper: FloatArray, targets: FloatArray) -> Ends:
        """Return for each box of centres a box of inputs that holds each window's nearest point to the box's target."""
        boxes = self._nearest_on_axes(lower, upper, targets)
        if self.model.open_ranges:
            bottom = self._nearest_on_axes(lower, upper, np.broadcast_to(self.rest.lower, targets.shape))
            top = self._nearest_on_axes(lower, upper, np.broadcast_to(self.rest.upper, targets.shape))
            self.model.open_ranges.confine(boxes, bottom, top)
        return boxes

    def _nearest_on_axes(self, lower: FloatArray, upper: FloatArray, targets: FloatArray) -> Ends:
        least, most = targets.copy(), targets.copy()
        for axis, rows, low, high in zip(self.axes, self.rows, lower, upper, strict=True):
            for corner, centres, rounding in ((least, low, _DOWN), (most, high, _UP)):
                start = axis.window_end(centres, _DOWN, rounding)
                end = axis.window_end(centres, _UP, rounding)
                corner[rows] = np.minimum(np.maximum(targets[rows], start), end)
        return least, most

    def cross_section(self, kept: Sequence[int]) -> Layer:
        """Return the layer of the `kept` axes. Each of the others is held at one centre, with its accuracy."""
        held = np.array([[axis.held_at] for axis in self.axes])
        least, most = self._widened_on_axes(held, held)
        for index in kept:
            rows = self.rows[index]
            least[rows], most[rows] = self.rest.lower[rows], self.rest.upper[rows]
        return replace(
            self,
            axes=[self.axes[index] for index in kept],
            rows=[self.rows[index] for index in kept],
            rest=Boxes(least, most, self.points(held)),
        )

    # What depends on the solver

    @property
    def solver(self) -> Solver:
        return self.model.study.solver

    @property
    def each_box_is_a_search(self) -> bool:
        """Tell whether even a plain enclosure is a search. Boxes that are much alike then share its work."""
        return not self.solver.capabilities.can_search_boxes

    @property
    def chunk(self) -> int:
        """Return how many boxes to enclose at once."""
        return self.solver.limits.box_chunk or self.decision.truths.chunk

    @cached_property
    def box_cost(self) -> int:
        """Return the work of enclosing one box, when many boxes from all over the space are enclosed together."""
        if not self.each_box_is_a_search:
            return self.decision.truths.cost
        diagonal = np.tile(np.linspace(0, 1, self.chunk), (len(self.axes), 1))
        return self._cost_of(self.values(diagonal)) // self.chunk

    def grid_cost(self, side: int) -> int:
        """Return the work of enclosing an even grid that has so many cells along each axis."""
        cells = np.indices((side,) * len(self.axes)).reshape(len(self.axes), -1)
        return self._cost_of(self.values((cells + 0.5) / side))

    def _cost_of(self, centres: FloatArray) -> int:
        """Estimate the work of enclosing the windows of these centres together."""
        boxes = self.solver.effort(*self.widened(centres, centres)) if self.each_box_is_a_search else centres.shape[1]
        return self.decision.truths.cost * math.ceil(boxes)

    def enclose(self, program: Program, least: FloatArray, most: FloatArray, budget: Budget) -> FloatArray:
        """Return the bounds of a program as (output, end, box), and pay for them."""
        return self.solver.enclose(program, least, most, budget)

    def first_targets(self) -> FloatArray:
        """Return the inputs near which to start looking for each outcome, as (factor, outcome)."""
        if self.corners is not None:
            return self.corners
        if self.is_exact:
            return np.repeat(self.rest.anchor, len(self.decision.outcomes), axis=1)
        return self.solver.likely_corners(self.decision, self.rest)

    def nominal_outcomes(self, centres: FloatArray) -> IndexArray:
        """Return the index of the outcome at the nominal inputs of each centre. It is quick, but not a proof."""
        decision, points = self.decision, self.points(centres)
        if self.solver.capabilities.has_exact_points and not any(atom.incomplete for atom in decision.atoms):
            return decision.estimate_at(points)
        # Floats have no value for an absent input, and a searching solver shares its work only among boxes.
        return np.asarray(decision.possible_in(points, points).argmax(axis=0))


@dataclass(frozen=True)
class Space:
    """A space has one layer for each model that covers the case's open values. The first has the nominal options."""

    layers: Sequence[Layer]

    @staticmethod
    def over(
        study: Study,
        axes: Sequence[Axis],
        *,
        most_exact: int = _MOST_EXACT,
        witnesses: int = _WITNESSES,
        warns: bool = True,
    ) -> tuple[Space, Study]:
        """Return the space, and the study that was built for the whole ranges of its axes.

        Raise `CaseError` if the rules refuse those ranges. `most_exact` and `witnesses` are passed to `cover_of`.
        """
        wide = with_ranges(study, [(axis.varied, *axis.limits) for axis in axes], warns=warns)
        cover = cover_of(wide, most_exact, witnesses=witnesses)
        return Space([Layer.of(model, axes) for model in cover]), wide

    @property
    def nominal(self) -> Layer:
        return self.layers[0]

    @property
    def axes(self) -> Sequence[Axis]:
        return self.nominal.axes

    @property
    def searchable(self) -> bool:
        return self.nominal.searchable

    @property
    def each_box_is_a_search(self) -> bool:
        return self.nominal.each_box_is_a_search

    @cached_property
    def outcomes(self) -> list[str]:
        """Return the outcomes in the order of their labels. Those of the nominal layer come first, in its order."""
        return list(dict.fromkeys(outcome for layer in self.layers for outcome in layer.decision.outcomes))

    @property
    def is_exact(self) -> bool:
        """Tell whether each window is a single point of a single model, so that no centre can be questionable."""
        return len(self.layers) == 1 and self.nominal.is_exact

    @property
    def chunk(self) -> int:
        """Return how many boxes to enclose at once."""
        return min(layer.chunk for layer in self.layers)

    @property
    def box_cost(self) -> int:
        """Return the work of enclosing one of many boxes in every layer."""
        return sum(layer.box_cost for layer in self.layers)

    def grid_cost(self, side: int) -> int:
        """Return the work of enclosing an even grid that has so many cells along each axis."""
        return sum(layer.grid_cost(side) for layer in self.layers if layer.model.rules_out)

    def values(self, positions: FloatArray) -> FloatArray:
        """Return the centres at positions from 0 to 1."""
        return self.nominal.values(positions)

    def cross_section(self, kept: Sequence[int]) -> Space:
        """Return the space of the `kept` axes. Each of the others is held at one centre, with its accuracy."""
        return Space([layer.cross_section(kept) for layer in self.layers])
