"""The map around a questionable case, over its two most influential inputs."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hazbound.advice.influence import MOST_SWUNG, swings_of
from hazbound.advice.settling import Cause
from hazbound.blocks import Figure, Paragraph, Section
from hazbound.errors import CaseError
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Factor
from hazbound.inputs.estimate import Estimate
from hazbound.regions.pictures import even_map, region_map
from hazbound.regions.space import Axis, Layer, Space
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import Decision
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.variants import FEW_EXACT
from hazbound.varying import VariedInput, input_of_factor, rows_by_path, with_ranges, within_physical_limits

Reach = tuple[VariedInput, float, float]
"""An input, and the range that the map's model is built for."""

_DEPTH = 6
_LONGEST_SEARCHED = 1000
"""Operations. A longer model gets a rougher map, from plain enclosures alone."""
_FEWEST_DELTAS, _MOST_DELTAS = 4.0, 10.0
"""How far the view reaches to each side, in multiples of the input's Δf."""
_EXACT_VIEW, _NUDGE = 0.6, 0.02
"""Of an exact input's own value."""
_RETREATS = (1.0, 0.5, 0.25, 0.1)
"""Shares of the usual reach, for a side on which the rules refuse it: a level above the top of its tank, say."""


def map_around(study: Study, causes: Sequence[Cause], work: int) -> Section | None:
    plain = [c for c in causes if c.influence > 0 and c.subject.estimate and not c.subject.estimate.slices][:2]
    subjects = [cause.subject for cause in plain]
    if len(subjects) < 2 and study.model.solver is None:
        subjects += _next_nearest(study, subjects, work)[: 2 - len(subjects)]
    # The less of the doubt the leading input causes, the further it must move to leave the band.
    leading = min(max(_FEWEST_DELTAS, 2 / plain[0].influence), _MOST_DELTAS) if plain else _FEWEST_DELTAS
    reaches = [_usual_reach(*pair) for pair in zip(subjects, (leading, _FEWEST_DELTAS), strict=False)]
    try:
        figure = _drawn(study, reaches, work)
    except CaseError:
        try:
            figure = _drawn(study, _accepted(study, reaches), work)
        except CaseError:
            # The rules accept these ranges, but not with all that is open.
            return None
    note = _(
        "Each point is this case with other nominal values of the inputs shown, at the same accuracy. The other "
        "inputs keep their stated ranges."
    )
    if study.openings:
        note = Text.join([note, _("The map covers what the case leaves open.")], " ")
    return Section("advice_map", _("The verdict around this case"), [figure, Paragraph(note)]) if figure else None


def _drawn(study: Study, reaches: Sequence[Reach], work: int) -> Figure | None:
    axes = [axis for axis in map(_axis, reaches) if axis.least < axis.most]
    if not axes:
        return None
    space, wide = Space.over(study, axes, most_exact=FEW_EXACT, witnesses=0)
    if wide.model.solver is not None:
        layers = [replace(layer, corners=_corners(study, layer)) for layer in space.layers]
        return even_map(Space(layers), wide, _DEPTH - 1, work)
    if space.nominal.decision.truths.length > _LONGEST_SEARCHED:
        return region_map(Space([replace(layer, searchable=False) for layer in space.layers]), wide, _DEPTH - 1, work)
    return region_map(space, wide, _DEPTH, work)


def _corners(study: Study, layer: Layer) -> Array:
    """For each outcome, the corner of the wide ranges to which its witness leans."""
    witnesses, whole, factors = study.verdict.witnesses, layer.rest, layer.decision.factors
    middle, row_of = np.mean(list(witnesses.values()), axis=0), {f.path: row for row, f in enumerate(factors)}
    leaning = np.zeros((len(factors), len(layer.decision.outcomes)))
    # The witnesses have the open values at their nominal ones, so they cannot show which way those lean.
    opened = [row for path, row in row_of.items() if path in layer.model.variant.openings]
    for column, outcome in enumerate(layer.decision.outcomes):
        for factor, shift in zip(study.factors, witnesses.get(outcome, middle) - middle, strict=True):
            if factor.path in row_of:
                leaning[row_of[factor.path], column] = shift
        if opened and layer.solver and layer.model.witnesses:
            leaning[opened, column] = (layer.solver.corner(outcome) - whole.anchor[:, 0])[opened]
    return np.where(leaning > 0, whole.upper, np.where(leaning < 0, whole.lower, whole.anchor))


def _stated(subject: VariedInput) -> Estimate:
    assert subject.estimate is not None
    return subject.estimate


def _usual_reach(subject: VariedInput, deltas: float) -> Reach:
    estimate, measure = _stated(subject), subject.field.measure
    delta = max(estimate.nominal - estimate.lower, estimate.upper - estimate.nominal)
    beyond = deltas * delta or _EXACT_VIEW * abs(estimate.nominal)
    least = within_physical_limits(measure, estimate.lower - beyond, estimate.upper, estimate.lower)[0]
    most = within_physical_limits(measure, estimate.lower, estimate.upper + beyond, estimate.upper)[1]
    return subject, least, most


def _accepted(study: Study, wanted: Sequence[Reach]) -> list[Reach]:
    """From the stated ranges, each side in turn goes as far toward the wanted reach as the rules accept."""
    reaches = [(subject, _stated(subject).lower, _stated(subject).upper) for subject, _least, _most in wanted]
    for index, side in itertools.product(range(len(wanted)), (0, 1)):
        subject, *ends = reaches[index]
        start, goal = ends[side], wanted[index][1:][side]
        for share in _RETREATS:
            ends[side] = goal if share == 1 else start + share * (goal - start)
            trial = [*reaches[:index], (subject, ends[0], ends[1]), *reaches[index + 1 :]]
            with suppress(CaseError):
                with_ranges(study, trial)
                reaches = trial
                break
    return reaches


def _axis(reach: Reach) -> Axis:
    """The centres whose whole windows are within reach, or are clipped at a physical limit as a case's would be."""
    subject, least, most = reach
    accuracy, measure, value = subject.accuracy, subject.field.measure, _stated(subject).nominal
    first = (least + accuracy.below) / (1 - math.copysign(accuracy.relative, least))
    last = (most - accuracy.above) / (1 + math.copysign(accuracy.relative, most))
    first, last = least if least == measure.at_least else first, most if most == measure.at_most else last
    return Axis(subject, min(first, value), max(last, value), accuracy, reach=(least, most))


@np.errstate(all="ignore")
def _next_nearest(study: Study, chosen: Sequence[VariedInput], work: int) -> list[VariedInput]:
    """The other inputs, exact ones too, by how far a nudge of each takes some comparison toward its limit."""
    limits = (indicator.limit for indicator in study.model.indicators.values())
    taken = {subject.path for subject in chosen} | {limit.path for limit in limits if isinstance(limit, Factor)}
    # An axis on an open value would close it, and the map would no longer be of this case.
    taken |= {study.case.as_typed(path) for path in study.openings}
    leaves = [leaf for leaf in study.model.usage.leaves.values() if isinstance(leaf, Factor) and leaf.nominal]
    first = {study.case.as_typed(leaf.path): leaf for leaf in leaves if study.case.as_typed(leaf.path) not in taken}
    ranges = []
    for subject in (input_of_factor(study, leaf) for leaf in list(first.values())[:MOST_SWUNG]):
        if subject.estimate and not subject.estimate.slices:
            value = subject.estimate.nominal
            nudge = _NUDGE * abs(value)
            ranges.append(
                (subject, *within_physical_limits(subject.field.measure, value - nudge, value + nudge, value))
            )
    try:
        wide = with_ranges(study, ranges)
    except CaseError:
        return []
    rows, anchor = rows_by_path(wide), Boxes.of(wide.factors).anchor
    atoms = _decisive_at(wide.decision, anchor)
    swings = swings_of(wide, [rows.get(subject.path, []) for subject, *_ends in ranges], atoms, work)
    if swings is None or not swings[atoms].size:
        return []
    gaps = np.abs(wide.decision.margins.at(anchor))
    nearness = np.nan_to_num(swings / (gaps + swings.max(axis=1, keepdims=True)))[atoms].max(axis=0)
    ranked = [ranges[index][0] for index in np.argsort(-nearness.round(9), kind="stable") if nearness[index] > 0]
    # Inputs nested deeper than the leading one, such as the constants of a correlation, are seldom a user's to change.
    deepest = max((len(subject.path) for subject in chosen), default=0)
    return sorted(ranked, key=lambda subject: len(subject.path) > deepest > 0)


def _decisive_at(decision: Decision, point: Array) -> Array:
    """The comparisons each of which, by going the other way, would change the outcome at a point."""
    truths = decision.truths.at(point)
    flipped = np.abs(truths - np.eye(len(truths)))
    return np.asarray((decision.logic.at(flipped) != decision.logic.at(truths)).any(axis=0))
