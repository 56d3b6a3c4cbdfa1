"""This module puts grids and curves into figures. Their titles are in `wording`, and the reports draw them.

A function here returns None if the rules are too costly for its picture. `study` is the study of the whole space.
"""

import itertools
import math

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.blocks import Figure
from hazbound.notation import rounded
from hazbound.regions.curves import curves_of
from hazbound.regions.grids import Grids, adaptive_grids, even_grids
from hazbound.regions.knowledge import QUESTIONABLE, UNDECIDED
from hazbound.regions.paving import Paving
from hazbound.regions.space import Axis, Space
from hazbound.regions.wording import CURVES_TITLE, MATRIX_TITLE, VOLUME_TITLE, map_title, region_labels
from hazbound.run_length import as_runs
from hazbound.study import Study

_PICTURE_WORK = 60_000_000
_MATRIX_WORK = 2 * _PICTURE_WORK
_MAP_DEPTH = 9
_VOLUME_DEPTH = 6
_CURVE_DIGITS = 6


def region_map(
    space: Space, study: Study, depth: int = _MAP_DEPTH, work: int = _PICTURE_WORK, paving: Paving | None = None
) -> Figure | None:
    """Return the map of one axis or two. Costly rules need the `paving` of the same space, which may prove more."""
    grids = adaptive_grids(space, depth, work, paving=paving)
    return None if grids is None else _map(space, study, grids)


def even_map(space: Space, study: Study, depth: int, work: int) -> Figure:
    """Return the map for a solver without `can_search_boxes`. This map is never left out."""
    return _map(space, study, even_grids(space, depth, work))


def _map(space: Space, study: Study, grids: Grids) -> Figure:
    return Figure("region_map", map_title(space), _frame(space, study) | _encoded(grids, space, study))


def region_volume(space: Space, study: Study) -> Figure | None:
    """Return the picture of a space of three axes."""
    grids = adaptive_grids(space, _VOLUME_DEPTH, _PICTURE_WORK, guess_borders=True)
    if grids is None:
        return None
    return Figure("region_volume", VOLUME_TITLE, _frame(space, study) | _encoded(grids, space, study))


def region_matrix(space: Space, study: Study) -> Figure | None:
    """Return a picture that has one map for each pair of axes."""
    pairs = list(itertools.combinations(range(len(space.axes)), 2))
    panels = []
    for pair in pairs:
        grids = adaptive_grids(space.cross_section(pair), _matrix_depth(len(space.axes)), _MATRIX_WORK // len(pairs))
        if grids is None:
            return None
        panels.append({"axes": pair, **_encoded(grids, space, study)})
    return Figure("region_matrix", MATRIX_TITLE, _frame(space, study) | {"panels": panels})


def _matrix_depth(axes: int) -> int:
    """Return the depth of each map in a matrix. With more axes, the maps are smaller and need fewer cells."""
    if axes <= 4:
        return 8
    return 7 if axes <= 7 else 6


def criterion_curves(space: Space, study: Study) -> Figure | None:
    """Return the picture of each criterion along each axis, above a strip of the regions along that axis."""
    curves = curves_of(space, _PICTURE_WORK)
    if curves is None:
        return None
    panels = []
    for panel in curves.panels:
        strip = _encoded(panel.strip, space, study) if panel.strip else {}
        panels.append({"x": _shortened(panel.x), "y": [_shortened(curve) for curve in panel.y], **strip})
    criteria = [{"label": each.label, "symbol": each.symbol, "decisive": each.decisive} for each in curves.criteria]
    return Figure("criterion_curves", CURVES_TITLE, _frame(space, study) | {"criteria": criteria, "panels": panels})


def _shortened(values: FloatArray) -> list[float | None]:
    return [rounded(value, _CURVE_DIGITS) if math.isfinite(value) else None for value in values.tolist()]


def _encoded(grids: Grids, space: Space, study: Study) -> dict[str, str | None]:
    """Return the grids as run-length text, in which a cell's code is the place of its region in `region_labels`."""
    names = list(region_labels(study))
    # The two labels that are not outcomes are negative, so they index this array from its end.
    codes = np.array([*map(names.index, space.outcomes), 0, 0])
    codes[[QUESTIONABLE, UNDECIDED]] = len(names) - 2, len(names) - 1
    nominal = None if grids.nominal is None else as_runs(codes[grids.nominal])
    return {"cells": as_runs(codes[grids.labels]), "nominal": nominal}


def _frame(space: Space, study: Study) -> dict[str, object]:
    """Return what every picture has: its axes, its legend, and whether the marked point is the case itself."""
    outcomes = {name: outcome.label for name, outcome in study.model.ruleset.outcomes.items()}
    legend = [
        {"id": name, "label": label, "outcome": outcomes.get(name)} for name, label in region_labels(study).items()
    ]
    return {
        "axes": [_axis(axis) for axis in space.axes],
        "regions": legend,
        "point_is_own": all(axis.own_value is not None for axis in space.axes),
    }


def _axis(axis: Axis) -> dict[str, object]:
    lower, upper = axis.accuracy.around(axis.held_at)
    return {
        "label": axis.varied.label,
        "symbol": axis.varied.field.symbol,
        "unit": axis.varied.unit,
        "min": axis.least,
        "max": axis.most,
        "logarithmic": axis.logarithmic,
        "point": {"value": axis.held_at, "lower": max(lower, axis.least), "upper": min(upper, axis.most)},
    }
