"""This module computes each criterion along each axis, with all the other inputs at their nominal values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.criteria import Criteria
from hazbound.graph.program import Program
from hazbound.model import Criterion
from hazbound.regions.grids import Grids, adaptive_grids
from hazbound.regions.space import Space

_MOST_POINTS = 81
_FEWEST_POINTS = 5
_MOST_CURVES = 6
_STRIP_DEPTH = 9


@dataclass(frozen=True)
class CurvePanel:
    """A panel holds the curves along one axis."""

    x: FloatArray
    y: FloatArray
    """These are the values of the criteria, as (criterion, point)."""
    strip: Grids | None
    """These are the regions along the axis, unless they take too much work."""


@dataclass(frozen=True)
class Curves:
    """These are the criteria that are worth showing, and one panel of their curves for each axis."""

    criteria: Sequence[Criterion]
    panels: Sequence[CurvePanel]


def curves_of(space: Space, work: int) -> Curves | None:
    """Compute the curves. Return None if no criterion varies, or if the work pays for too few points."""
    nominal = space.nominal.model.study
    criteria = Criteria(nominal.model)
    values = {name: value for name, value in criteria.values.items() if value.varies and not value.incomplete}
    program = Program(list(values.values()), nominal.factors)
    work_per_axis = work // len(space.axes)
    count = min(_MOST_POINTS, work_per_axis // program.cost)
    if not values or count < _FEWEST_POINTS:
        return None
    lines = [space.cross_section([index]) for index in range(len(space.axes))]
    centres = [line.values(np.linspace(0, 1, count)[None]) for line in lines]
    curves = program.at(np.hstack([line.nominal.points(x) for line, x in zip(lines, centres, strict=True)]))
    declared = [criteria.declared[name] for name in values]
    shown = _worth_showing(curves, declared)
    by_axis = np.split(curves[shown], len(lines), axis=1)
    panels = [
        CurvePanel(x[0], y, adaptive_grids(line, _STRIP_DEPTH, work_per_axis))
        for line, x, y in zip(lines, centres, by_axis, strict=True)
    ]
    return Curves([declared[row] for row in shown], panels)


def _worth_showing(curves: FloatArray, criteria: Sequence[Criterion]) -> list[int]:
    """Choose rows of `curves` (criterion, point): the decisive one, those that change sign, and those nearest to 0."""
    changes_sign = (curves > 0).any(axis=1) & (curves <= 0).any(axis=1)
    distance = np.where(changes_sign, 0, np.abs(np.nan_to_num(curves, nan=np.inf)).min(axis=1))
    is_decisive = np.array([criterion.decisive for criterion in criteria])
    ranked = np.lexsort([distance, ~is_decisive])
    return sorted(ranked[:_MOST_CURVES].tolist())
