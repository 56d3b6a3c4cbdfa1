"""The space of the axes, and the boxes of inputs that its points stand for.

A point f of the space is a centre. Its window is f ± Δf, taken with the case's other uncertain inputs and
its open values. Arrays of centres have one row for each axis; arrays of inputs have one for each factor of a model.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hazbound.graph.interval import ULP, Array
from hazbound.model import OwnSolver
from hazbound.regions.cover import CoverModel, cover_of
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import Decision
from hazbound.study import Study
from hazbound.varying import Accuracy, VariedInput, with_ranges

_SHARED_CHUNK = 1024
_MOST_EXACT = 16
"""Combinations of open options that are paved one by one. Envelopes cover any more."""
_WITNESSES = 8
"""Combinations that are then kept to witness outcomes."""


@dataclass(frozen=True)
class Axis:
    subject: VariedInput
    least: float
    most: float
    accuracy: Accuracy
    logarithmic: bool = False
    reach: tuple[float, float] | None = None
    """Where windows are clipped, if not at the axis's own ends."""

    @property
    def limits(self) -> tuple[float, float]:
        return self.reach or (self.least, self.most)

    @property
    def own_value(self) -> float | None:
        """The case's value, if it has one on the axis."""
        estimate = self.subject.estimate
        return estimate.nominal if estimate and self.least <= estimate.nominal <= self.most else None

    @property
    def held_at(self) -> float:
        """Its place in a picture of other axes: the nearest to the case's value, or else the middle."""
        if self.subject.estimate is None:
            return float(self.at(np.array(0.5)))
        return min(max(self.subject.estimate.nominal, self.least), self.most)

    def at(self, position: Array) -> Array:
        """The values at positions from 0 to 1."""
        if self.logarithmic:
            values = self.least * np.exp(position * np.log(self.most / self.least))
        else:
            values = self.least + position * (self.most - self.least)
        return np.where(position < 1, np.minimum(values, self.most), self.most)

    def window_end(self, centres: Array, side: int, outward: int) -> Array:
        """The lower (-1) or upper (+1) ends of the centres' windows, rounded down (-1) or up (+1)."""
        if not self.accuracy:
            return centres
        size = np.abs(centres)
        offset = (self.accuracy.above if side > 0 else self.accuracy.below) + self.accuracy.relative * size
        ends = centres + side * offset + outward * 8 * ULP * (size + offset)
        return np.asarray(np.minimum(np.maximum(ends, self.limits[0]), self.limits[1]))


@dataclass(frozen=True)
class Layer:
    """The space under one of the models that cover the case's open values."""

    model: CoverModel
    axes: Sequence[Axis]
    rows: Sequence[list[int]]
    """The factors that each axis moves: none if the rules do not read it."""
    rest: Boxes
    """One box, which holds the factors that no axis moves."""
    searchable: bool = True
    """False for a model that is too large for the general search, which leaves only its plain enclosures."""
    corners: Array | None = None
    """For each outcome (column), the inputs at which it is likeliest, if they are known already."""

    @staticmethod
    def of(model: CoverModel, axes: Sequence[Axis]) -> Layer:
        rows = [model.rows_of(axis.subject.path) for axis in axes]
        return Layer(model, axes, rows, model.whole, model.study.model.solver is None)

    @property
    def decision(self) -> Decision:
        return self.model.study.short_decision

    @property
    def solver(self) -> OwnSolver | None:
        """A model's own, whose every box is a search, but which shares that work among boxes that are much alike."""
        return self.model.study.model.solver

    def grid_cost(self, side: int) -> int:
        """The work of enclosing an even grid with so many cells along each axis."""
        centres = self.values((np.indices((side,) * len(self.axes)).reshape(len(self.axes), -1) + 0.5) / side)
        return self._cost_of(centres)

    @cached_property
    def box_cost(self) -> int:
        """The work of enclosing one of many boxes that lie anywhere."""
        if self.solver is None:
            return self.decision.truths.cost
        centres = self.values(np.tile(np.linspace(0, 1, _SHARED_CHUNK), (len(self.axes), 1)))
        return self._cost_of(centres) // _SHARED_CHUNK

    def _cost_of(self, centres: Array) -> int:
        boxes = centres.shape[1] if self.solver is None else self.solver.effort(*self.widened(centres, centres))
        return self.decision.truths.cost * math.ceil(boxes)

    @property
    def chunk(self) -> int:
        """How many boxes to enclose at once."""
        return self.decision.truths.chunk if self.solver is None else _SHARED_CHUNK

    @property
    def is_exact(self) -> bool:
        """Whether each window is a single point, so that none can be questionable."""
        uncertain = self.rest.lower[:, 0] < self.rest.upper[:, 0]
        for axis, rows in zip(self.axes, self.rows, strict=True):
            uncertain[rows] = bool(axis.accuracy)
        return not uncertain.any()

    def values(self, positions: Array) -> Array:
        """The centres at positions from 0 to 1."""
        return np.array([axis.at(row) for axis, row in zip(self.axes, positions, strict=True)])

    def points(self, centres: Array) -> Array:
        """The nominal inputs at some centres."""
        points = np.repeat(self.rest.anchor, centres.shape[1], axis=1)
        for rows, values in zip(self.rows, centres, strict=True):
            points[rows] = values
        return points

    def nominal_outcomes(self, centres: Array) -> Array:
        """The outcome's index at the nominal inputs of some centres: quick, and unproved at a limit."""
        decision, points = self.decision, self.points(centres)
        if self.solver is None and not any(atom.incomplete for atom in decision.atoms):
            return decision.estimate_at(points)
        # Floats have no value for an absent input, and a model's own solver shares its work only among boxes.
        return np.asarray(decision.possible_in(points, points).argmax(axis=0))

    def widened(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        """For boxes of centres, the boxes of inputs that hold all their windows."""
        boxes = self._widened_axes(lower, upper)
        self.model.open_ranges.narrow(boxes)
        return boxes

    def _widened_axes(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        least, most = (np.repeat(end, lower.shape[1], axis=1) for end in (self.rest.lower, self.rest.upper))
        for axis, rows, low, high in zip(self.axes, self.rows, lower, upper, strict=True):
            least[rows], most[rows] = axis.window_end(low, -1, -1), axis.window_end(high, 1, 1)
        return least, most

    def nearest(self, lower: Array, upper: Array, targets: Array) -> tuple[Array, Array]:
        """For boxes of centres, boxes of inputs that hold the point of each window that is nearest to the target."""
        boxes = self._nearest_on_axes(lower, upper, targets)
        if self.model.open_ranges:
            corners = (np.broadcast_to(end, targets.shape) for end in (self.rest.lower, self.rest.upper))
            self.model.open_ranges.confine(boxes, *(self._nearest_on_axes(lower, upper, end) for end in corners))
        return boxes

    def _nearest_on_axes(self, lower: Array, upper: Array, targets: Array) -> tuple[Array, Array]:
        least, most = targets.copy(), targets.copy()
        for axis, rows, low, high in zip(self.axes, self.rows, lower, upper, strict=True):
            for ends, centres, outward in ((least, low, -1), (most, high, 1)):
                start, end = (axis.window_end(centres, side, outward) for side in (-1, 1))
                ends[rows] = np.minimum(np.maximum(targets[rows], start), end)
        return least, most

    def section(self, kept: Sequence[int]) -> Layer:
        """The space of some of the axes. Each of the others is held at one centre, with its accuracy."""
        held = np.array([[axis.held_at] for axis in self.axes])
        (lower, upper), anchor = self._widened_axes(held, held), self.points(held)
        for index in kept:
            rows = self.rows[index]
            lower[rows], upper[rows] = self.rest.lower[rows], self.rest.upper[rows]
        axes, moved = [self.axes[index] for index in kept], [self.rows[index] for index in kept]
        return replace(self, axes=axes, rows=moved, rest=Boxes(lower, upper, anchor))


@dataclass(frozen=True)
class Space:
    """The space under all the models that cover the case's open values. The first has the nominal options."""

    layers: Sequence[Layer]

    @staticmethod
    def over(
        study: Study, axes: Sequence[Axis], *, most_exact: int = _MOST_EXACT, witnesses: int = _WITNESSES
    ) -> tuple[Space, Study]:
        """Also the study that was built for the axes' ranges. Raises `CaseError` if the rules refuse them."""
        wide = with_ranges(study, [(axis.subject, *axis.limits) for axis in axes])
        return Space([Layer.of(model, axes) for model in cover_of(wide, most_exact, witnesses=witnesses)]), wide

    @property
    def nominal(self) -> Layer:
        return self.layers[0]

    @property
    def axes(self) -> Sequence[Axis]:
        return self.nominal.axes

    @property
    def solver(self) -> OwnSolver | None:
        return self.nominal.solver

    @property
    def searchable(self) -> bool:
        return self.nominal.searchable

    @cached_property
    def outcomes(self) -> list[str]:
        """The outcomes that labels number. Those of the nominal layer come first, in its own order."""
        return list(dict.fromkeys(outcome for layer in self.layers for outcome in layer.decision.outcomes))

    def grid_cost(self, side: int) -> int:
        """The work of enclosing an even grid with so many cells along each axis."""
        return sum(layer.grid_cost(side) for layer in self.layers if layer.model.rules_out)

    @property
    def box_cost(self) -> int:
        """The work of enclosing one of many boxes that lie anywhere."""
        return sum(layer.box_cost for layer in self.layers)

    @property
    def chunk(self) -> int:
        """How many boxes to enclose at once."""
        return min(layer.chunk for layer in self.layers)

    @property
    def is_exact(self) -> bool:
        """Whether each window is a single point of a single model, so that none can be questionable."""
        return len(self.layers) == 1 and self.nominal.is_exact

    def values(self, positions: Array) -> Array:
        """The centres at positions from 0 to 1."""
        return self.nominal.values(positions)

    def section(self, kept: Sequence[int]) -> Space:
        """The space of some of the axes. Each of the others is held at one centre, with its accuracy."""
        return Space([layer.section(kept) for layer in self.layers])
