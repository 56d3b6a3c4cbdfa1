"""From a request to its regions."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from hazbound.blocks import Figure
from hazbound.errors import CaseError, Fault, dotted
from hazbound.progress import report_progress
from hazbound.regions import pictures
from hazbound.regions.open_values import label_of
from hazbound.regions.paving import Paving
from hazbound.regions.request import FINEST, MOST_BOXES, Request
from hazbound.regions.result import Regions
from hazbound.regions.shares import shares_of
from hazbound.regions.space import Layer, Space
from hazbound.solver.budget import Budget
from hazbound.study import Study
from hazbound.text import Text, _

PROMISED = 0.0195
"""The share left undecided by default: under 0.02 by enough to round the bounds outward."""
_FINE, _FINE_WORK = 0.004, 20_000_000
"""By default the paving goes on toward this, for as long as that is quick."""
_FULL_WORK, _WORK_PAST_THREE_AXES = 3_000_000_000, 350_000_000
_WITHIN_REACH, _LAST_WORK = 0.036, 10_000_000_000
"""A paving of up to three axes that comes so near to the promise gets that much more work to keep it."""
_WORK_OF_A_SITE, _STATED_WORK_OF_A_SITE = 8_000_000_000, 55_000_000_000
"""For a model with its own solver, whose every box is a search: by default, and under a stated budget."""
_BYTES_OF_BOXES = 130_000_000
_PROBES = 512


def map_regions(request: Mapping[str, Any], *, draw: bool = True) -> Regions:
    """Pave and measure the space of a request's axes. Raises `CaseError`, which lists every faulty field.

    Without `draw`, the result has no pictures.
    """
    read = Request(request)
    space, study = read.space()
    options = read.options
    paving = _paved(read, space, study)
    report_progress(_("Estimating the shares"), 0)
    shares = shares_of(paving, options["samples"], options["seed"])
    figures = list(_figures(paving, study)) if draw else []
    warnings = list(_warnings(read, paving, study))
    if None in figures:
        warnings.append(_("Some pictures are left out, because these rules take too long to compute."))
    return Regions(read, study, paving, shares, list(filter(None, figures)), warnings, _readings(space, study))


def _readings(space: Space, study: Study) -> dict[str, str]:
    models = [study.model, *(layer.model.study.model for layer in space.layers)]
    return {name: option for model in models for name, option in model.readings.items()}


def _paved(request: Request, space: Space, study: Study) -> Paving:
    resolution, budget = request.options["resolution"], request.options["budget"]
    # Each box keeps a midpoint for each axis, and what is known of each outcome.
    room = _BYTES_OF_BOXES // (4 * len(space.axes) + (2 + 6 * len(space.layers)) * len(space.outcomes))
    boxes = min(budget or MOST_BOXES, room)
    paving = Paving(space, _work_for(space, has_budget=bool(budget)))
    stage = _("Paving the space")
    if space.searchable:
        # A first look, so that a refusal is quick.
        paving.refine(resolution or PROMISED, boxes=min(boxes, _PROBES))
        _refuse_gaps(request, paving, study)
    refine = partial(paving.refine, boxes=boxes, on_progress=partial(report_progress, stage))
    refine(resolution or PROMISED)
    is_promised = len(space.axes) <= 3 and (resolution or 0) <= PROMISED
    if is_promised and PROMISED < paving.undecided_volume <= _WITHIN_REACH:
        paving.prover.meter = Budget(_LAST_WORK)
        refine(PROMISED)
    if resolution is None and paving.undecided_volume <= PROMISED:
        paving.prover.meter = Budget(_FINE_WORK)
        paving.refine(_FINE if len(space.axes) > 1 else FINEST, boxes=boxes)
    _refuse_gaps(request, paving, study)
    return paving


def _work_for(space: Space, *, has_budget: bool) -> int:
    if space.solver is None:
        return _FULL_WORK if has_budget or len(space.axes) <= 3 else _WORK_PAST_THREE_AXES
    if has_budget:
        return _STATED_WORK_OF_A_SITE
    return _WORK_OF_A_SITE if len(space.axes) <= 3 else _FULL_WORK


def _refuse_gaps(request: Request, paving: Paving, study: Study) -> None:
    """As a check does, refuse a space in which an absent input or an undefined formula leaves the outcome open."""
    for layer in paving.space.layers:
        if layer.model.witnesses:
            _refuse_gaps_in(layer, request, paving, study)


def _refuse_gaps_in(space: Layer, request: Request, paving: Paving, study: Study) -> None:
    decision = space.decision
    count = min(_PROBES, paving.chunk, _FINE_WORK // decision.truths.cost, len(paving.undecided))
    if not count:
        return
    lower, upper = paving.undecided.cells[np.linspace(0, len(paving.undecided) - 1, count).astype(int)].positions
    # Off the middle, where round numbers and so limits tend to lie.
    points = space.points(space.values(lower + 0.381966 * (upper - lower)))
    for column in np.flatnonzero(decision.possible_at(points).sum(axis=0) > 1)[:1]:
        cause = _("The verdict depends on this value in a part of the space, so it must be given.")
        faults = [
            Fault(dotted(study.case.as_typed(leaf.path)), cause) for leaf in decision.lacking_at(points[:, column])
        ]
        if faults:
            raise request.refusal(CaseError(faults))
        if study.model.solver is None:
            raise CaseError([Fault("axes", _("A formula has no value in a part of the axes' ranges."))])


def _figures(paving: Paving, study: Study) -> Iterator[Figure | None]:
    """None stands for one that takes too much work."""
    space, stage = paving.space, _("Preparing the pictures")
    report_progress(stage, 0)
    if len(space.axes) == 3:
        yield pictures.region_volume(space, study)
    report_progress(stage, 0.3)
    yield (
        pictures.region_matrix(space, study)
        if len(space.axes) > 2
        else pictures.region_map(space, study, paving=paving)
    )
    report_progress(stage, 0.8)
    if curves := pictures.criterion_curves(space, study):
        yield curves


def _warnings(request: Request, paving: Paving, study: Study) -> Iterator[str]:
    wanted = request.options["resolution"] or PROMISED
    if paving.undecided_volume > wanted:
        yield _("The budget ran out before the resolution was reached. The bounds are valid, but wider.")
        if not paving.space.nominal.model.rules_out:
            choices = Text.join(
                dict.fromkeys(label_of(study, each) for each in study.openings.values() if each.options), "; "
            )
            yield _("There are too many open options to try each combination. State them: {inputs}.", inputs=choices)
    for index, axis in enumerate(paving.space.axes):
        if not any(layer.rows[index] for layer in paving.space.layers):
            yield _(
                "{input}: the rules do not use it in this case, so nothing changes along it.", input=axis.subject.label
            )
        if axis.subject.estimate and axis.subject.estimate.slices:
            yield _("{input}: the axis takes the place of its slices.", input=axis.subject.label)
    if paving.space.is_exact:
        yield _("No input has an accuracy, so no point can be questionable.")
    yield from dict.fromkeys(study.model.warnings)
