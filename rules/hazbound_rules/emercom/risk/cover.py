"""A cover cuts each source's inputs into boxes, until their bounds are near the values that some inputs reach.

Each source is cut apart from the others, so the cost is the sum of their work and not its product.
"""

from typing import NamedTuple

import numpy as np

from hazbound.authoring import FloatArray, IndexArray, _, report_progress
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER, point_box
from hazbound_rules.emercom.risk.site import Site
from hazbound_rules.emercom.risk.trials import bound_goals

_PIECES = 4
"""A cut divides a box into this many equal pieces across one factor."""
_POINTS = 3
"""With each cut, points are tried at the two ends and in the middle of that factor's range."""
_TRIALS_PER_CUT = _PIECES + _POINTS

_MOST_ROUNDS = 16
_MOST_BOXES_PER_ROUND = 64
"""One round cuts at most this many boxes of one source."""
_ROUNDS_SHARING_WORK = 5
"""The work that is left is shared among this many rounds, or among the rounds that are left if those are fewer."""
_SETUP_COST = 12
"""This is the work of setting up one harm in one box. Bounding it at one distance costs 1."""

_MOST_GROWTH = 4000
"""Cutting may add this much to `RiskField.size`, if the field must later be searched over an outline."""
_LEAST_GROWTH = _MOST_GROWTH / 2
"""Each refinement may add at least this much, whatever the earlier ones have added."""
_ROUNDS_SHARING_GROWTH = 3
"""The growth that is left is shared among this many rounds."""

_SMALL_GAP_DIVISOR = 4
"""A source's gap is small if it is within an equal share of the tolerance, divided by this."""
_SHARE_FOR_LARGE_GAPS = 0.75
"""The small gaps take at most a quarter of the tolerance together, which leaves this share for the others."""
_LEAST_TOLERANCE = 1e-300
"""This is added to each tolerance, because gaps are divided by it."""
_MOST_EXCESS = 1e280
"""An excess is held below this, so that the division does not overflow."""

_WEIGHT_OF_MEAN_PIECE = 0.002
"""Among cuts whose worst pieces are alike, this weight prefers the one that lowers the other pieces most."""
_WEIGHT_OF_WIDTH = 0.01
"""Among cuts whose worst pieces are alike, this weight prefers the factor that has been cut least."""


class _RankedBox(NamedTuple):
    """These sort in the order in which boxes are cut: first those that are worst for some goal, then by excess."""

    is_follower: bool
    negated_excess: float
    source: int
    box: int


class Cover:
    """A cover holds, for each source, boxes that together cover the stated ranges of its factors.

    The risks are taken at fixed spots, and the goals are those of `trials`. A source's gap in a goal is its highest
    upper bound, less the best value that it is known to reach. Its allowance is the gap that it may keep, and the
    excess of a box is that box's own gap divided by the allowance. A box whose excess is above 1 should be cut.
    """

    def __init__(self, site: Site, spots: FloatArray, guesses: FloatArray) -> None:
        """`spots` is (extreme, receptor, coordinate). `guesses` are promising inputs, as (factor, guess)."""
        self.site = site
        self.spots = spots
        self.boxes = site.source_boxes(site.whole)
        """For each source, these are its boxes, as (end, factor, box)."""
        self.upper_bounds: list[FloatArray] = []
        """For each source, these are the upper bounds of the goals, as (goal, box)."""
        self.best_points: list[FloatArray] = []
        """For each source, these are the inputs that give `reached`, as (factor, goal)."""

        points = [np.unique(guesses[rows], axis=1) if len(rows) else np.zeros((0, 1)) for rows in site.source_rows]
        # Each source's first trial is its whole box, and the others are its points.
        trials = {
            source: np.concatenate([whole, point_box(points[source])], axis=2)
            for source, whole in enumerate(self.boxes)
        }
        reached = []
        for source, (lower, upper) in bound_goals(site, spots, trials).items():
            at_points = lower[:, 1:]
            self.upper_bounds.append(upper[:, :1])
            self.best_points.append(points[source][:, at_points.argmax(axis=1)])
            reached.append(at_points.max(axis=1))
        self.reached: FloatArray = np.array(reached)
        """These are the best values that the sources are known to reach, as (source, goal)."""

        needs_search = not all(receptor.is_points for receptor in site.receptors)
        self._growth_left = _MOST_GROWTH if needs_search else np.inf
        distances_per_origin = 2 * site.receptor_count + len(site.people)
        self._trial_costs = site.layout.harm_counts * (_SETUP_COST + site.layout.origin_counts * distances_per_origin)
        """This is the work of one trial of each source."""

    @property
    def highest_bounds(self) -> FloatArray:
        """These are the upper bounds of the goals over all of each source's boxes, as (source, goal)."""
        return np.array([bounds.max(axis=1) for bounds in self.upper_bounds])

    @property
    def is_cut(self) -> bool:
        """This says whether any source has more than one box."""
        return any(boxes.shape[2] > 1 for boxes in self.boxes)

    def refine(self, relative: float, absolute: FloatArray, work: float) -> None:
        """Cut boxes until each goal's bound is within the tolerance of what is reached, or the work is spent.

        `absolute` has one tolerance for each goal. The larger of it and the relative tolerance applies.
        """
        work_left = work
        self._growth_left = max(self._growth_left, _LEAST_GROWTH)
        for rounds_done in range(_MOST_ROUNDS):
            report_progress(_("Bounding the risks"), max(rounds_done / _MOST_ROUNDS, 1 - work_left / work))
            allowances = self._allowances(relative, absolute)
            work_of_round = work_left / min(_MOST_ROUNDS - rounds_done, _ROUNDS_SHARING_WORK)
            chosen, spent = self._choose_boxes(allowances, work_of_round)
            if not chosen or work_left <= 0:
                break
            work_left -= spent
            trials = {source: self._trials(source, boxes, allowances) for source, boxes in chosen.items()}
            for source, (lower, upper) in bound_goals(self.site, self.spots, trials).items():
                # This names the trials, as (chosen box, cut factor, piece or point).
                columns = np.arange(lower.shape[1]).reshape(len(chosen[source]), -1, _TRIALS_PER_CUT)
                self._keep_better_points(source, trials[source], lower, columns[:, :, _PIECES:].ravel())
                self._cut_boxes(source, chosen[source], trials[source], upper, columns[:, :, :_PIECES], allowances)
        report_progress(_("Bounding the risks"), 1)

    def _allowances(self, relative: float, absolute: FloatArray) -> FloatArray:
        """Return for each goal the gap that one source may keep. It is infinite for a goal that is already met."""
        gaps = np.maximum(self.highest_bounds - self.reached, 0)
        tolerances = np.maximum(relative * np.abs(self.reached.sum(axis=0)), absolute) + _LEAST_TOLERANCE
        is_large = gaps > tolerances / len(gaps) / _SMALL_GAP_DIVISOR
        large_counts = np.maximum(is_large.sum(axis=0), 1)
        is_unmet = gaps.sum(axis=0) > tolerances
        return np.where(is_unmet, _SHARE_FOR_LARGE_GAPS * tolerances / large_counts, np.inf)

    def _excess(self, source: int, upper_bounds: FloatArray, allowances: FloatArray) -> FloatArray:
        """Return the excess of some boxes of a source. Both it and `upper_bounds` are (goal, box)."""
        gaps = upper_bounds - self.reached[source, :, None]
        return np.asarray(np.minimum(gaps, _MOST_EXCESS * allowances[:, None]) / allowances[:, None])

    def _choose_boxes(self, allowances: FloatArray, work: float) -> tuple[dict[int, list[int]], float]:
        """Return the boxes of each source to cut in this round, and the work that they cost. Charge their growth."""
        ranked = []
        for source, rows in enumerate(self.site.source_rows):
            if len(rows):
                ranked += self._worst_boxes(source, allowances)

        chosen: dict[int, list[int]] = {}
        spent = 0.0
        growth_of_round = self._growth_left / _ROUNDS_SHARING_GROWTH
        for _is_follower, _negated_excess, source, box in sorted(ranked):
            if spent >= work or growth_of_round <= 0:
                break
            chosen.setdefault(source, []).append(box)
            growth = (_PIECES - 1) * self.site.layout.harm_counts[source]
            growth_of_round -= growth
            self._growth_left -= growth
            spent += self._trial_costs[source] * len(self.site.source_rows[source]) * _TRIALS_PER_CUT
        return chosen, spent

    def _worst_boxes(self, source: int, allowances: FloatArray) -> list[_RankedBox]:
        """Return the boxes of a source that most need a cut."""
        excess = self._excess(source, self.upper_bounds[source], allowances)
        leaders = {int(of_goal.argmax()) for of_goal in excess if of_goal.max() > 1}
        worst = excess.max(axis=0)
        open_boxes = np.flatnonzero(worst > 1).tolist()
        ranked = sorted(_RankedBox(box not in leaders, -worst[box], source, box) for box in open_boxes)
        return ranked[:_MOST_BOXES_PER_ROUND]

    def _trials(self, source: int, chosen: list[int], allowances: FloatArray) -> FloatArray:
        """Return the trials of every cut of the chosen boxes, as (end, factor, trial)."""
        worst_goals = self._excess(source, self.upper_bounds[source][:, chosen], allowances).argmax(axis=0)
        trials = [
            _trials_of_box(self.boxes[source][:, :, box], self.best_points[source][:, goal])
            for box, goal in zip(chosen, worst_goals, strict=True)
        ]
        return np.concatenate(trials, axis=2)

    def _keep_better_points(self, source: int, trials: FloatArray, lower: FloatArray, points: IndexArray) -> None:
        """Keep each point that reaches more of a goal than the source's best point so far.

        `trials` is (end, factor, trial), `lower` is (goal, trial), and `points` names the trials that are points.
        """
        at_points = lower[:, points]
        best_trial = points[at_points.argmax(axis=1)]
        reached = at_points.max(axis=1)
        is_better = reached > self.reached[source]
        self.reached[source, is_better] = reached[is_better]
        self.best_points[source][:, is_better] = trials[LOWER][:, best_trial[is_better]]

    def _cut_boxes(
        self,
        source: int,
        chosen: list[int],
        trials: FloatArray,
        upper: FloatArray,
        pieces: IndexArray,
        allowances: FloatArray,
    ) -> None:
        """Replace each chosen box by the pieces of the cut that lowers its bounds most.

        `trials` is (end, factor, trial), and `upper` is (goal, trial). `pieces` names the trials that are pieces, as
        (chosen box, cut factor, piece).
        """
        old_boxes, old_bounds = self.boxes[source], self.upper_bounds[source]
        factor_count = old_boxes.shape[1]
        whole = self.site.whole[:, self.site.source_rows[source]]
        stated_widths = whole[UPPER] - whole[LOWER]

        kept = np.setdiff1d(np.arange(old_boxes.shape[2]), chosen)
        boxes = [old_boxes[:, :, kept]]
        bounds = [old_bounds[:, kept]]
        for box, box_pieces in zip(chosen, pieces, strict=True):
            box_bounds = old_bounds[:, box, None]
            excess = self._excess(source, box_bounds, allowances)
            is_open = excess[:, 0] > 1
            if not is_open.any():
                # A better point has closed the gap, so the box stays whole.
                boxes.append(old_boxes[:, :, [box]])
                bounds.append(box_bounds)
                continue
            # The bounds of a box hold for its pieces too.
            piece_bounds = np.minimum(upper[:, box_pieces.ravel()], box_bounds)
            shares_left = np.maximum(self._excess(source, piece_bounds, allowances)[is_open] / excess[is_open], 0)
            relative_widths = (old_boxes[UPPER, :, box] - old_boxes[LOWER, :, box]) / stated_widths
            factor = _best_cut(shares_left.reshape(-1, factor_count, _PIECES), relative_widths)
            boxes.append(trials[:, :, box_pieces[factor]])
            bounds.append(piece_bounds.reshape(-1, factor_count, _PIECES)[:, factor])
        self.boxes[source] = np.concatenate(boxes, axis=2)
        self.upper_bounds[source] = np.hstack(bounds)


def _trials_of_box(box: FloatArray, best_point: FloatArray) -> FloatArray:
    """Return for each factor in turn the pieces of the box cut across it, and then some points along it.

    `box` is (end, factor), and the result is (end, factor, trial). In the other factors, the points are as near to
    `best_point` as the box allows.
    """
    factor_count = box.shape[1]
    factors = range(factor_count)
    edges = np.linspace(box[LOWER], box[UPPER], _PIECES + 1, axis=1)

    # These two are (end, factor, cut factor, piece or point).
    pieces = np.tile(box[:, :, None, None], (1, 1, factor_count, _PIECES))
    pieces[:, factors, factors] = [edges[:, :-1], edges[:, 1:]]
    nearest = np.clip(best_point, box[LOWER], box[UPPER])
    points = np.tile(nearest[:, None, None], (2, 1, factor_count, _POINTS))
    points[:, factors, factors] = edges[:, :: _PIECES // (_POINTS - 1)]
    return np.concatenate([pieces, points], axis=3).reshape(2, factor_count, -1)


def _best_cut(shares_left: FloatArray, relative_widths: FloatArray) -> int:
    """Return the factor across which to cut a box: mainly, the one whose worst piece keeps the least excess.

    `shares_left` is the share of the box's excess that each piece keeps, as (goal, cut factor, piece).
    `relative_widths` is the width of the box along each factor, as a share of the stated range.
    """
    worst_piece = shares_left.max(axis=2).mean(axis=0)
    mean_piece = shares_left.mean(axis=(0, 2))
    scores = worst_piece + _WEIGHT_OF_MEAN_PIECE * mean_piece - _WEIGHT_OF_WIDTH * relative_widths
    return int(scores.argmin())
