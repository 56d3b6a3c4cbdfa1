"""This module finds which inputs the doubt comes from. It only ranks them, and nothing is proved from it."""

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.study import Study

MOST_MOVED = 64
"""At most so many inputs are moved over their ranges one at a time."""

Groups = list[list[int]]
"""Each group holds the rows of the factors of one input. An input with slices has several."""


@np.errstate(all="ignore")
def shares_of_doubt(study: Study, groups: Groups, work: int) -> FloatArray | None:
    """Return each group's share of how far the comparisons in doubt move, or None if that takes too much work."""
    doubtful = _in_doubt(study)
    changes = one_at_a_time(study, groups, doubtful, work)
    if changes is not None:
        changes = changes[doubtful]
    elif (guessed := study.solver.quick_sensitivities(study.work)) is not None:
        changes = np.column_stack([guessed[:, rows].sum(axis=1) for rows in groups])
    else:
        return None
    shares = _shares(changes)
    return np.asarray(shares / (shares.sum() or 1))


@np.errstate(all="ignore")
def one_at_a_time(study: Study, groups: Groups, asked: BoolArray, work: int) -> FloatArray | None:
    """Return how far each comparison's margin moves as one group runs over its range, as (comparison, group).

    The other inputs stay nominal. Only the rows of the `asked` comparisons are sure to be filled in.
    """
    program, whole = study.decision.margins, Boxes.of(study.factors)
    computed = np.arange(asked.size)
    moved = list(range(len(groups)))
    changes = np.zeros((asked.size, len(groups)))
    if not study.solver.capabilities.can_search_boxes:
        # Each comparison is a search of its own, so only those that were asked for are computed.
        computed = np.flatnonzero(asked)
        program = Program([program.outputs[row] for row in computed], study.factors)
    elif len(groups) > MOST_MOVED:
        # Slopes stand in for the many, and pick the few that are worth moving.
        changes = _by_slopes(program, whole, groups, asked)
        moved = np.argsort(-_shares(changes), kind="stable")[:MOST_MOVED].tolist()
    # The columns are each moved group at its lower and at its upper end, and last the nominal inputs.
    columns = 2 * len(moved) + 1
    if columns * program.cost > work:
        return None
    points = np.repeat(whole.anchor, columns, axis=1)
    for place, group in enumerate(moved):
        rows = groups[group]
        points[rows, 2 * place] = whole.lower[rows, 0]
        points[rows, 2 * place + 1] = whole.upper[rows, 0]
    margins = program.at(points)
    at_lower, at_upper, at_nominal = margins[:, :-1:2], margins[:, 1::2], margins[:, -1:]
    spread = np.ptp(np.array(np.broadcast_arrays(at_lower, at_upper, at_nominal)), axis=0)
    changes[computed[:, None], moved] = np.nan_to_num(spread, posinf=0)
    return changes


def _by_slopes(margins: Program, whole: Boxes, groups: Groups, asked: BoolArray) -> FloatArray:
    """Estimate the changes from the slopes at the nominal inputs, as (comparison, group)."""
    outputs = np.flatnonzero(asked)[:MOST_MOVED]
    points = np.repeat(whole.anchor, outputs.size, axis=1)
    effects = np.abs(margins.run(points, points).slopes(outputs).mean(axis=1)) * (whole.upper - whole.lower)
    changes = np.zeros((asked.size, len(groups)))
    changes[outputs] = np.nan_to_num([effects[rows].sum(axis=0) for rows in groups], posinf=0).T
    return changes


def _shares(changes: FloatArray) -> FloatArray:
    """Add up each group's shares of the comparisons. Margins have different units, so only shares can be added."""
    return np.asarray(np.nan_to_num(changes / changes.sum(axis=1, keepdims=True)).sum(axis=0))


def _in_doubt(study: Study) -> BoolArray:
    """Tell for each comparison whether it goes both ways, and can change the outcome by that."""
    decision, whole = study.decision, Boxes.of(study.factors)
    if witnesses := list(study.verdict.witnesses.values()):
        truths = decision.truths.at(np.column_stack([whole.anchor, *witnesses]))
        must, may = truths.min(axis=1), truths.max(axis=1)
    else:
        must, may = decision.truths.enclose(whole.lower, whole.upper)[:, :, 0].T
    count = len(decision.outcomes)
    lower, upper = (np.repeat(end[:, None], count, axis=1) for end in (must, may))
    has_effect = decision.logic.run(lower, upper).slopes(np.arange(count)).any(axis=(1, 2))
    deciding = (must < may) & has_effect
    return np.asarray(deciding if deciding.any() else must < may)
