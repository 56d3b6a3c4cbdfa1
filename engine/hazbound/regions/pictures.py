"""The pictures of a space, as data. Each is None if the rules are too costly to draw it within its work."""

import itertools
import math
from typing import Any

import numpy as np

from hazbound.blocks import Figure
from hazbound.criteria import Criteria
from hazbound.graph.interval import Array
from hazbound.graph.program import Program
from hazbound.notation import rounded
from hazbound.regions.grids import affordable_depth, even_grid, label_grid, nominal_grid, painted
from hazbound.regions.paving import Paving
from hazbound.regions.space import Axis, Space
from hazbound.regions.windows import QUESTIONABLE, UNDECIDED
from hazbound.run_length import as_runs
from hazbound.study import Study
from hazbound.text import Text, _

PICTURE_WORK = 60_000_000
_CURVE_POINTS = 81
_MOST_CURVES = 6


def region_labels(study: Study) -> dict[str, str]:
    """The regions that a space may have, in the order of their codes in a grid."""
    outcomes = {name: Text.join([o.label, _("certain")], ": ") for name, o in study.model.ruleset.outcomes.items()}
    return outcomes | {"questionable": _("Questionable"), "undecided": _("Not decided")}


def region_map(
    space: Space, study: Study, depth: int = 9, work: int = PICTURE_WORK, paving: Paving | None = None
) -> Figure | None:
    """Of one axis or two. What a `paving` of the same space has proved is drawn too, which costly rules need."""
    if (grids := _grids(space, study, depth, work, paving=paving)) is None:
        return None
    return _map(space, study, grids)


def even_map(space: Space, study: Study, depth: int, work: int) -> Figure:
    """For a model with its own solver. It is never left out."""
    return _map(space, study, _as_data(space, study, even_grid(space, depth, work), work // 8))


def _map(space: Space, study: Study, grids: dict[str, Any]) -> Figure:
    labels = Text.join([axis.subject.label for axis in space.axes], "; ")
    return Figure("region_map", _("Map of the verdict: {inputs}", inputs=labels), _frame(space, study) | grids)


def region_volume(space: Space, study: Study) -> Figure | None:
    """Of three axes."""
    if (grids := _grids(space, study, 6, PICTURE_WORK, proved=False)) is None:
        return None
    title = _("The boundary between the outcomes, and the region of questionable decisions")
    return Figure("region_volume", title, _frame(space, study) | grids)


def region_matrix(space: Space, study: Study) -> Figure | None:
    pairs = list(itertools.combinations(range(len(space.axes)), 2))
    depth, panels = 8 if len(pairs) <= 6 else 7 if len(pairs) <= 21 else 6, []
    for pair in pairs:
        if (grids := _grids(space.section(pair), study, depth, 2 * PICTURE_WORK // len(pairs))) is None:
            return None
        panels.append({"axes": pair, **grids})
    title = _("Each pair of axes, with the others held at the marked point")
    return Figure("region_matrix", title, _frame(space, study) | {"panels": panels})


def criterion_curves(space: Space, study: Study) -> Figure | None:
    """Each criterion along each axis at the nominal inputs, over the regions along that axis."""
    nominal = space.nominal.model.study
    criteria = Criteria(nominal.model)
    values = {name: value for name, value in criteria.values.items() if value.varies and not value.incomplete}
    program, work = Program(list(values.values()), nominal.factors), PICTURE_WORK // len(space.axes)
    count = min(_CURVE_POINTS, work // program.cost)
    if not values or count < 5:
        return None
    lines = [space.section([index]) for index in range(len(space.axes))]
    centres = [line.values(np.linspace(0, 1, count)[None]) for line in lines]
    curves = program.at(np.hstack([line.nominal.points(x) for line, x in zip(lines, centres, strict=True)]))
    shown = _worth_showing(curves, [criteria.declared[name].decisive for name in values])
    panels = [
        {"x": _short(x[0]), "y": [_short(curve) for curve in block], **(_grids(line, study, 9, work) or {})}
        for line, x, block in zip(lines, centres, np.split(curves[shown], len(lines), axis=1), strict=True)
    ]
    declared = [criteria.declared[list(values)[row]] for row in shown]
    about = [{"label": c.label, "symbol": c.symbol, "decisive": c.decisive} for c in declared]
    title = _("Each criterion against one factor; a criterion is positive where its condition holds")
    return Figure("criterion_curves", title, _frame(space, study) | {"criteria": about, "panels": panels})


def _worth_showing(curves: Array, decisive: list[bool]) -> list[int]:
    """Where there are too many: the decisive one, those that change sign, and then those that come nearest to it."""
    finite = np.nan_to_num(curves, nan=np.inf)
    gap = np.where((curves > 0).any(axis=1) & (curves <= 0).any(axis=1), 0, np.abs(finite).min(axis=1))
    return sorted(np.lexsort([gap, ~np.array(decisive)])[:_MOST_CURVES].tolist())


def _short(values: Array) -> list[float | None]:
    return [rounded(value, 6) if math.isfinite(value) else None for value in values.tolist()]


def _grids(
    space: Space, study: Study, depth: int, work: int, *, proved: bool = True, paving: Paving | None = None
) -> dict[str, Any] | None:
    affordable = affordable_depth(space, depth, work)
    labels = None if affordable is None else label_grid(space, affordable, work, proved=proved)
    if paving is not None:
        fine = painted(paving.decided, depth)
        if labels is None or (fine == UNDECIDED).mean() < (labels == UNDECIDED).mean():
            labels = fine
    return None if labels is None else _as_data(space, study, labels, work)


def _as_data(space: Space, study: Study, labels: Array, work: int) -> dict[str, Any]:
    codes, nominal = _codes(space, study), nominal_grid(space, labels, work)
    return {"cells": as_runs(codes[labels]), "nominal": None if nominal is None else as_runs(codes[nominal])}


def _codes(space: Space, study: Study) -> Array:
    """Of a picture, for each label of a paving."""
    names = list(region_labels(study))
    codes = np.array([*map(names.index, space.outcomes), 0, 0])
    codes[[QUESTIONABLE, UNDECIDED]] = len(names) - 2, len(names) - 1
    return codes


def _frame(space: Space, study: Study) -> dict[str, Any]:
    outcomes = {name: outcome.label for name, outcome in study.model.ruleset.outcomes.items()}
    regions = [{"id": n, "label": label, "outcome": outcomes.get(n)} for n, label in region_labels(study).items()]
    own = all(axis.own_value is not None for axis in space.axes)
    return {"axes": [_axis(axis) for axis in space.axes], "regions": regions, "point_is_own": own}


def _axis(axis: Axis) -> dict[str, Any]:
    lower, upper = axis.accuracy.around(axis.held_at)
    return {
        "label": axis.subject.label,
        "symbol": axis.subject.field.symbol,
        "unit": axis.subject.unit,
        "min": axis.least,
        "max": axis.most,
        "logarithmic": axis.logarithmic,
        "point": {"value": axis.held_at, "lower": max(lower, axis.least), "upper": min(upper, axis.most)},
    }
