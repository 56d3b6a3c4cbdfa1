"""This module leads from a request to its regions: it paves the space, measures it and prepares the pictures."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from hazbound.blocks import Figure
from hazbound.errors import CaseError, Fault, dotted
from hazbound.progress import report_progress
from hazbound.regions import pictures
from hazbound.regions.paving import Paving
from hazbound.regions.request import FINEST, MOST_BOXES, Request
from hazbound.regions.result import Regions
from hazbound.regions.shares import shares_of
from hazbound.regions.space import Layer, Space
from hazbound.regions.wording import warnings_of
from hazbound.study import Study
from hazbound.text import _

PROMISED = 0.0195
"""By default, at most this share stays undecided. It is far enough below 0.02 to round the bounds outward."""
_FEW_AXES = 3
"""That share is promised only for up to so many axes."""
_WITHIN_REACH = 0.036
"""A paving of few axes that comes this near to the promised share gets `_EXTRA_WORK` to reach it."""
_EXTRA_WORK = 10_000_000_000
_FINE = 0.004
"""By default, a paving that has reached the promised share goes on toward this one, with `_QUICK_WORK`."""
_QUICK_WORK = 20_000_000


_BYTES_OF_BOXES = 130_000_000
_PROBES = 512
"""So many undecided boxes are probed for an absent input or an undefined formula."""
_OFF_MIDDLE = 0.381966
"""A box is probed at its golden section, because round numbers, and so limits, tend to lie at its middle."""


def map_regions(request: Mapping[str, Any], *, draw: bool = True) -> Regions:
    """Pave and measure the space of a request's axes. Raises `CaseError`, which lists every faulty field.

    If `draw` is false, the result has no pictures.
    """
    read = Request(request)
    space, study = read.space()
    paving = _pave(read, space, study)
    report_progress(_("Estimating the shares"), 0)
    shares = shares_of(paving, read.options.samples, read.options.seed)
    figures = list(_figures(paving, study)) if draw else []
    drawn = [figure for figure in figures if figure is not None]
    is_too_coarse = paving.undecided_volume > (read.options.resolution or PROMISED)
    warnings = warnings_of(space, study, is_too_coarse=is_too_coarse, lacks_pictures=len(drawn) < len(figures))
    return Regions(read, study, paving, shares, drawn, list(warnings), _readings(space, study))


def _readings(space: Space, study: Study) -> dict[str, str]:
    """Return the option that was taken of each disputed reading that any of the models uses."""
    models = [study.model, *(layer.model.study.model for layer in space.layers)]
    return {name: option for model in models for name, option in model.readings.items()}


def _pave(request: Request, space: Space, study: Study) -> Paving:
    resolution, stated_boxes = request.options.resolution, request.options.budget
    wanted = resolution or PROMISED
    boxes = min(stated_boxes or MOST_BOXES, _boxes_that_fit_in_memory(space))
    paving = Paving(space, _paving_work(space, has_stated_budget=bool(stated_boxes)))
    if space.searchable:
        # A few boxes come first, so that a refusal is quick.
        paving.refine(wanted, boxes=min(boxes, _PROBES))
        _refuse_gaps(request, paving, study)
    on_progress = partial(report_progress, _("Paving the space"))
    paving.refine(wanted, boxes=boxes, on_progress=on_progress)
    is_promised = len(space.axes) <= _FEW_AXES and wanted <= PROMISED
    if is_promised and PROMISED < paving.undecided_volume <= _WITHIN_REACH:
        paving.prover.renew_budget(_EXTRA_WORK)
        paving.refine(PROMISED, boxes=boxes, on_progress=on_progress)
    if resolution is None and paving.undecided_volume <= PROMISED:
        paving.prover.renew_budget(_QUICK_WORK)
        paving.refine(_FINE if len(space.axes) > 1 else FINEST, boxes=boxes)
    _refuse_gaps(request, paving, study)
    return paving


def _boxes_that_fit_in_memory(space: Space) -> int:
    # A box has a midpoint for each axis. For each outcome it has two flags, and in each layer two more and a target.
    bytes_per_outcome = 2 + 6 * len(space.layers)
    return _BYTES_OF_BOXES // (4 * len(space.axes) + bytes_per_outcome * len(space.outcomes))


def _paving_work(space: Space, *, has_stated_budget: bool) -> int:
    """Return the work that the paving may take at first."""
    work = space.nominal.solver.limits.regions
    if has_stated_budget:
        return work.stated_budget
    return work.few_axes if len(space.axes) <= _FEW_AXES else work.many_axes


def _refuse_gaps(request: Request, paving: Paving, study: Study) -> None:
    """Refuse a space in which an absent input or an undefined formula leaves the outcome open, as a check would."""
    for layer in paving.space.layers:
        if layer.model.witnesses:
            _refuse_gaps_in(layer, request, paving, study)


def _refuse_gaps_in(layer: Layer, request: Request, paving: Paving, study: Study) -> None:
    decision = layer.decision
    count = min(_PROBES, paving.chunk, _QUICK_WORK // decision.truths.cost, len(paving.undecided))
    if not count:
        return
    lower, upper = paving.undecided.sample(count).cells.positions
    points = layer.points(layer.values(lower + _OFF_MIDDLE * (upper - lower)))
    undecided = np.flatnonzero(decision.possible_at(points).sum(axis=0) > 1)
    if not undecided.size:
        return
    if absent := decision.lacking_at(points[:, undecided[0]]):
        cause = _("The verdict depends on this value in a part of the space, so it must be given.")
        raise request.refusal(CaseError([Fault(dotted(study.case.as_typed(leaf.path)), cause) for leaf in absent]))
    if study.solver.capabilities.has_exact_points:
        raise CaseError([Fault("axes", _("A formula has no value in a part of the axes' ranges."))])


def _figures(paving: Paving, study: Study) -> Iterator[Figure | None]:
    """Yield the pictures that suit the number of axes, with None in place of one that takes too much work."""
    space, stage = paving.space, _("Preparing the pictures")
    report_progress(stage, 0)
    if len(space.axes) == 3:
        yield pictures.region_volume(space, study)
    report_progress(stage, 0.3)
    if len(space.axes) > 2:
        yield pictures.region_matrix(space, study)
    else:
        yield pictures.region_map(space, study, paving=paving)
    report_progress(stage, 0.8)
    if curves := pictures.criterion_curves(space, study):
        yield curves
