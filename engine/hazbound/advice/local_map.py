"""This module maps the verdict around a questionable case, over its two most influential inputs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hazbound.advice.required_accuracy import Cause
from hazbound.advice.sensitivity import MOST_MOVED, one_at_a_time
from hazbound.arrays import BoolArray, FloatArray
from hazbound.blocks import Figure
from hazbound.errors import CaseError
from hazbound.graph.nodes import Factor
from hazbound.inputs.estimate import Estimate
from hazbound.regions.pictures import even_map, region_map
from hazbound.regions.space import Axis, Layer, Space
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import Decision
from hazbound.study import Study
from hazbound.unstated.variants import FEW_EXACT
from hazbound.varying import VariedInput, input_of_factor, rows_by_path, with_ranges, within_physical_limits

_AXES = 2
_DEPTH = 6
"""Each axis is halved so many times."""
_LONGEST_SEARCHED = 1000
"""A model with more operations than this gets a rougher map, from plain enclosures alone."""
_FEWEST_DELTAS = 4.0
"""The map reaches at least this multiple of an input's Δf to each side."""
_MOST_DELTAS = 10.0
_EXACT_REACH = 0.6
"""For an exact input, the map reaches this share of its value to each side."""
_TRIAL_STEP = 0.02
"""An input is moved by this share of its value, to see how much it matters."""
_RETREATS = (1.0, 0.5, 0.25, 0.1)
"""These shares of the usual reach are tried where the rules refuse it, as for a level above the top of its tank."""


class _Extent(NamedTuple):
    """The map's model is built for this range of an input."""

    varied: VariedInput
    least: float
    most: float


def map_around(study: Study, causes: Sequence[Cause], work: int) -> Figure | None:
    """Return the map, or None if no input can be varied."""
    leading = [cause for cause in causes if cause.influence > 0 and _is_plain(cause.varied)][:_AXES]
    inputs = [cause.varied for cause in leading]
    if len(inputs) < _AXES and study.solver.capabilities.can_rebuild_cheaply:
        inputs += _next_nearest(study, inputs, work)[: _AXES - len(inputs)]
    # The less of the doubt the first input causes, the further it must move to leave the band.
    deltas = min(max(_FEWEST_DELTAS, 2 / leading[0].influence), _MOST_DELTAS) if leading else _FEWEST_DELTAS
    extents = [_usual_extent(*pair) for pair in zip(inputs, (deltas, _FEWEST_DELTAS), strict=False)]
    with suppress(CaseError):
        return _drawn(study, extents, work)
    # The rules may accept these narrower ranges, and still refuse them together with all that is open.
    with suppress(CaseError):
        return _drawn(study, _accepted(study, extents), work)
    return None


def _is_plain(varied: VariedInput) -> bool:
    """Tell whether the input has a value, and no slices."""
    return varied.estimate is not None and not varied.estimate.slices


def _drawn(study: Study, extents: Sequence[_Extent], work: int) -> Figure | None:
    axes = [axis for axis in map(_axis, extents) if axis.least < axis.most]
    if not axes:
        return None
    space, wide = Space.over(study, axes, most_exact=FEW_EXACT, witnesses=0, warns=False)
    if not wide.solver.capabilities.can_search_boxes:
        layers = [replace(layer, corners=_corners(study, layer)) for layer in space.layers]
        return even_map(Space(layers), wide, _DEPTH - 1, work)
    if space.nominal.decision.truths.length > _LONGEST_SEARCHED:
        return region_map(Space([replace(layer, searchable=False) for layer in space.layers]), wide, _DEPTH - 1, work)
    return region_map(space, wide, _DEPTH, work)


def _corners(study: Study, layer: Layer) -> FloatArray:
    """Return the corner of the wide ranges toward which each outcome's witness lies, as (factor, outcome)."""
    witnesses, whole, decision = study.verdict.witnesses, layer.rest, layer.decision
    middle = np.mean(list(witnesses.values()), axis=0)
    row_of = {factor.path: row for row, factor in enumerate(decision.factors)}
    direction = np.zeros((len(decision.factors), len(decision.outcomes)))
    for column, outcome in enumerate(decision.outcomes):
        for factor, shift in zip(study.factors, witnesses.get(outcome, middle) - middle, strict=True):
            if factor.path in row_of:
                direction[row_of[factor.path], column] = shift
    # The witnesses have the open values at their nominal values, so they cannot show the direction of those.
    opened = [row for path, row in row_of.items() if path in layer.model.variant.openings]
    if opened and layer.model.witnesses:
        direction[opened] = (layer.solver.likely_corners(decision, whole) - whole.anchor)[opened]
    return np.where(direction > 0, whole.upper, np.where(direction < 0, whole.lower, whole.anchor))


def _stated(varied: VariedInput) -> Estimate:
    assert varied.estimate is not None
    return varied.estimate


def _usual_extent(varied: VariedInput, deltas: float) -> _Extent:
    estimate, measure = _stated(varied), varied.field.measure
    delta = max(estimate.nominal - estimate.lower, estimate.upper - estimate.nominal)
    beyond = deltas * delta or _EXACT_REACH * abs(estimate.nominal)
    least = within_physical_limits(measure, estimate.lower - beyond, estimate.upper, estimate.lower)[0]
    most = within_physical_limits(measure, estimate.lower, estimate.upper + beyond, estimate.upper)[1]
    return _Extent(varied, least, most)


def _accepted(study: Study, wanted: Sequence[_Extent]) -> list[_Extent]:
    """Start from the stated ranges, and move each side in turn as far toward the wanted end as the rules accept."""
    extents = [_Extent(each.varied, _stated(each.varied).lower, _stated(each.varied).upper) for each in wanted]
    for index, goal in enumerate(wanted):
        for side in ("least", "most"):
            start, end = getattr(extents[index], side), getattr(goal, side)
            for share in _RETREATS:
                trial = list(extents)
                trial[index] = extents[index]._replace(**{side: end if share == 1 else start + share * (end - start)})
                with suppress(CaseError):
                    with_ranges(study, trial)
                    extents = trial
                    break
    return extents


def _axis(extent: _Extent) -> Axis:
    """Return the centres whose whole windows are within the extent, or are clipped at a physical limit as in a case."""
    varied, least, most = extent
    accuracy, measure, value = varied.accuracy, varied.field.measure, _stated(varied).nominal
    first = (least + accuracy.below) / (1 - math.copysign(accuracy.relative, least))
    last = (most - accuracy.above) / (1 + math.copysign(accuracy.relative, most))
    if least == measure.at_least:
        first = least
    if most == measure.at_most:
        last = most
    return Axis(varied, min(first, value), max(last, value), accuracy, reach=(least, most))


@np.errstate(all="ignore")
def _next_nearest(study: Study, chosen: Sequence[VariedInput], work: int) -> list[VariedInput]:
    """Rank the other inputs, exact ones too, by how far a small step of each takes some comparison to its limit."""
    steps = [_small_step(varied) for varied in _other_inputs(study, chosen) if _is_plain(varied)]
    try:
        wide = with_ranges(study, steps)
    except CaseError:
        return []
    rows, anchor = rows_by_path(wide), Boxes.of(wide.factors).anchor
    decisive = _decisive_at(wide.decision, anchor)
    changes = one_at_a_time(wide, [rows.get(step.varied.path, []) for step in steps], decisive, work)
    if changes is None or not changes[decisive].size:
        return []
    gaps = np.abs(wide.decision.margins.at(anchor))
    nearness = np.nan_to_num(changes / (gaps + changes.max(axis=1, keepdims=True)))[decisive].max(axis=0)
    ranked = [steps[index].varied for index in np.argsort(-nearness.round(9), kind="stable") if nearness[index] > 0]
    # Inputs nested deeper than the leading one, such as the constants of a correlation, are seldom a user's to change.
    deepest = max((len(varied.path) for varied in chosen), default=math.inf)
    return sorted(ranked, key=lambda varied: len(varied.path) > deepest)


def _other_inputs(study: Study, chosen: Sequence[VariedInput]) -> list[VariedInput]:
    """Return the inputs that could still become an axis."""
    limits = (indicator.limit for indicator in study.model.indicators.values())
    taken = {varied.path for varied in chosen} | {limit.path for limit in limits if isinstance(limit, Factor)}
    # An axis on an open value would close it, and the map would no longer be of this case.
    taken |= {study.case.as_typed(path) for path in study.openings}
    leaves = [leaf for leaf in study.model.usage.leaves.values() if isinstance(leaf, Factor) and leaf.nominal]
    by_path = {study.case.as_typed(leaf.path): leaf for leaf in leaves}
    free = [leaf for path, leaf in by_path.items() if path not in taken]
    return [input_of_factor(study, leaf) for leaf in free[:MOST_MOVED]]


def _small_step(varied: VariedInput) -> _Extent:
    value = _stated(varied).nominal
    step = _TRIAL_STEP * abs(value)
    return _Extent(varied, *within_physical_limits(varied.field.measure, value - step, value + step, value))


def _decisive_at(decision: Decision, point: FloatArray) -> BoolArray:
    """Tell for each comparison whether it would change the outcome at a point, if it alone went the other way."""
    truths = decision.truths.at(point)
    flipped = np.abs(truths - np.eye(len(truths)))
    return np.asarray((decision.logic.at(flipped) != decision.logic.at(truths)).any(axis=0))
