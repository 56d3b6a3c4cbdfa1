"""Cuts each source's inputs into boxes, until their bounds meet the values that some inputs are seen to give.

Sources are cut apart from each other, which costs the sum of their work and not its product.
"""

import numpy as np

from hazbound.authoring import _
from hazbound.solver.api import Array, report_progress
from hazbound_rules.emercom.risk.site import Site
from hazbound_rules.emercom.risk.trials import look

_PIECES = 4
_ROUNDS, _BOXES_A_ROUND = 16, 64
_MOST_ADDED = 4000
"""Harms times boxes that cutting may add, where each must later be searched over a zone."""
_SETUP_COST = 12
"""Of one harm in one box, beside the cost of 1 for each distance."""


class Cover:
    def __init__(self, site: Site, spots: Array, guesses: Array) -> None:
        """`spots` are by end and ground; `guesses` are promising inputs, by factor and goal."""
        self.site, self.spots = site, spots
        self.boxes = [site.whole[:, rows, None] for rows in site.rows]
        points = [np.unique(guesses[rows], axis=1) if len(rows) else np.zeros((0, 1)) for rows in site.rows]
        trials = {i: np.concatenate([self.boxes[i], [own, own]], axis=2) for i, own in enumerate(points)}
        seen = look(site, spots, trials)
        self.bounds = [seen[index][1, :, :1] for index in trials]
        """For each source, by goal and box."""
        self.reached = np.array([seen[index][0, :, 1:].max(axis=1) for index in trials])
        """By source and goal."""
        self.points = [own[:, seen[index][0, :, 1:].argmax(axis=1)] for index, own in enumerate(points)]
        """For each source, the inputs that reach that, by factor and goal."""
        self._room = np.inf if all(ground.is_points for ground in site.receptors) else _MOST_ADDED
        origins = np.array([len(own) for own in site.layout.origins])
        self._cost = site.layout.rows * (_SETUP_COST + origins * (2 * site.social_index + len(site.people)))

    @property
    def most(self) -> Array:
        """By source and goal."""
        return np.array([own.max(axis=1) for own in self.bounds])

    def refine(self, relative: float, absolute: Array, work: float) -> None:
        """Until each goal's bound is within the tolerance of what is reached, or the work is spent."""
        left, self._room = work, max(self._room, _MOST_ADDED / 2)
        for turn in range(_ROUNDS):
            report_progress(_("Bounding the risks"), max(turn / _ROUNDS, 1 - left / work))
            gaps = np.maximum(self.most - self.reached, 0)
            allowed = np.maximum(relative * np.abs(self.reached.sum(axis=0)), absolute) + 1e-300
            sharers = np.maximum((gaps > allowed / len(gaps) / 4).sum(axis=0), 1)
            each = np.where(gaps.sum(axis=0) > allowed, 0.75 * allowed / sharers, np.inf)
            chosen, spent = self._worst_boxes(each, left / min(_ROUNDS - turn, 5))
            if not chosen or left <= 0:
                break
            left -= spent
            trials = {index: self._trials(index, boxes, each) for index, boxes in chosen.items()}
            for index, seen in look(self.site, self.spots, trials).items():
                self._take(index, chosen[index], trials[index], seen, each)
        report_progress(_("Bounding the risks"), 1)

    def _excess(self, index: int, bounds: Array, each: Array) -> Array:
        """How many times its share of the tolerance each bound is above what the source reaches."""
        return np.asarray(np.minimum((bounds - self.reached[index, :, None]), 1e280 * each[:, None]) / each[:, None])

    def _worst_boxes(self, each: Array, work: float) -> tuple[dict[int, list[int]], float]:
        ranked = []
        for index, bounds in enumerate(self.bounds):
            excess = self._excess(index, bounds, each)
            leaders = {int(own.argmax()) for own in excess if own.max() > 1}
            worst = excess.max(axis=0)
            order = sorted(np.flatnonzero(worst > 1).tolist(), key=lambda box: (box not in leaders, -worst[box]))
            if len(self.site.rows[index]):
                ranked += [(box not in leaders, -worst[box], index, box) for box in order[:_BOXES_A_ROUND]]
        chosen: dict[int, list[int]] = {}
        spent, room = 0.0, self._room / 3
        for _follows, _excess, index, box in sorted(ranked):
            if spent < work and room > 0:
                added = (_PIECES - 1) * self.site.layout.rows[index]
                room, self._room = room - added, self._room - added
                chosen.setdefault(index, []).append(box)
                spent += self._cost[index] * len(self.site.rows[index]) * (_PIECES + 3)
        return chosen, spent

    def _trials(self, index: int, chosen: list[int], each: Array) -> Array:
        """For each chosen box and each factor: the box cut across that factor, and three points along it."""
        size, trials = len(self.site.rows[index]), []
        goals = self._excess(index, self.bounds[index][:, chosen], each).argmax(axis=0)
        for box, goal in zip(self.boxes[index][:, :, chosen].transpose(2, 0, 1), goals, strict=True):
            cuts = np.linspace(box[0], box[1], _PIECES + 1, axis=1)
            pieces = np.tile(box[:, :, None, None], (1, 1, size, _PIECES))
            pieces[:, range(size), range(size)] = [cuts[:, :-1], cuts[:, 1:]]
            points = np.tile(np.clip(self.points[index][:, goal], *box)[:, None, None], (2, 1, size, 3))
            points[:, range(size), range(size)] = cuts[:, :: _PIECES // 2]
            trials.append(np.concatenate([pieces, points], axis=3).reshape(2, size, -1))
        return np.concatenate(trials, axis=2)

    def _take(self, index: int, chosen: list[int], trials: Array, seen: Array, each: Array) -> None:
        """Keep any better points, and put in each chosen box's place the cut that lowers its bounds most."""
        size = len(self.site.rows[index])
        columns = np.arange(trials.shape[2]).reshape(len(chosen), size, _PIECES + 3)
        points = columns[:, :, _PIECES:].ravel()
        best, reached = points[seen[0][:, points].argmax(axis=1)], seen[0][:, points].max(axis=1)
        better = reached > self.reached[index]
        self.reached[index, better], self.points[index][:, better] = reached[better], trials[0][:, best[better]]

        kept = np.setdiff1d(np.arange(self.boxes[index].shape[2]), chosen)
        boxes, bounds = [self.boxes[index][:, :, kept]], [self.bounds[index][:, kept]]
        extent = np.diff(self.site.whole[:, self.site.rows[index]], axis=0)[0]
        for box, pieces in zip(chosen, columns[:, :, :_PIECES], strict=True):
            own = self.bounds[index][:, box, None]
            inherited = np.minimum(seen[1][:, pieces.ravel()], own)
            before = self._excess(index, own, each)
            if (is_open := before[:, 0] > 1).any():
                left = np.maximum(self._excess(index, inherited, each)[is_open] / before[is_open], 0)
                left = left.reshape(-1, size, _PIECES)
                # Where no cut helps by itself, the one that rules out most pieces is taken, or else the widest.
                width = np.diff(self.boxes[index][:, :, box], axis=0)[0] / extent
                cut = (left.max(axis=2).mean(axis=0) + 0.002 * left.mean(axis=(0, 2)) - 0.01 * width).argmin()
                boxes.append(trials[:, :, pieces[cut]])
                bounds.append(inherited.reshape(-1, size, _PIECES)[:, cut])
            else:
                boxes.append(self.boxes[index][:, :, [box]])
                bounds.append(own)
        self.boxes[index], self.bounds[index] = np.concatenate(boxes, axis=2), np.hstack(bounds)
