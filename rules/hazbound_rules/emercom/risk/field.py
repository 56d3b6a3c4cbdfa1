"""Bounds on the potential risk over the ground, for some boxes of inputs."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hazbound.solver.api import Array
from hazbound_rules.emercom.risk.batch import runs, starts
from hazbound_rules.emercom.risk.layout import Kind, Layout
from hazbound_rules.order533 import FARTHEST

_AT_ONCE = 60_000
_TAIL_FROM = np.array([0, *6 * 1.7 ** np.arange(12)])
"""m. What a harm can do beyond each of these distances is bounded once, and stands for it where that is negligible."""
_NEARLY = 1 - 1e-10
"""Ten people who each die with a probability that rounds to 1 are ten deaths."""


class _Rows:
    """The harms of one kind, once for each box of their source."""

    def __init__(self, kind: Kind, counts: Array, ends: Array, first: Array) -> None:
        self.kind = kind
        self.harm, self.box = runs(counts[kind.source])
        self.source = kind.source[self.harm]
        values = ends[:, first[kind.slots[self.harm].T] + self.box]
        self.frequency, self._parameters = np.maximum(values[:, 0], 0), values[:, 1:]
        self._tails: Array | None = None

    @cached_property
    def merged(self) -> "_Rows":
        """The rows that add to the potential risk, with those that differ only in frequency summed into one.

        Different holes often fill the same bund, or reach the same limit of flow.
        """
        calm, windy = self.kind.calm[self.harm], self.kind.windy[self.harm]
        (rows,) = np.nonzero(calm | windy)
        keys = np.vstack([self.source, self.box, calm, windy, *self._parameters])[:, rows]
        _distinct, first, twin = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        merged, kept = copy(self), rows[first]
        merged.harm, merged.box, merged.source = self.harm[kept], self.box[kept], self.source[kept]
        merged.frequency = np.array([np.bincount(twin.ravel(), own[rows], len(kept)) for own in self.frequency])
        merged._parameters, merged._tails = self._parameters[:, :, kept], None
        return merged

    def death(self, rows: Array, near: Array, far: Array) -> Array:
        """The ends of the probability of death anywhere from `near` to `far`."""
        ends, program = np.empty((2, len(rows))), self.kind.program
        for start in range(0, len(rows), 4096):
            part = slice(start, start + 4096)
            lower, upper = self._parameters.take(rows[part], axis=2)
            ends[:, part] = program.enclose(np.vstack([lower, near[part]]), np.vstack([upper, far[part]]))[0]
        return np.array([np.fmax(ends[0], 0), np.fmin(ends[1], 1)])

    def risk(self, rows: Array, near: Array, far: Array, negligible: float) -> Array:
        if not negligible:
            return np.asarray(self.frequency[:, rows] * self.death(rows, near, far))
        if self._tails is None:
            every = np.repeat(np.arange(len(self.harm)), len(_TAIL_FROM))
            beyond = np.tile(_TAIL_FROM, len(self.harm))
            self._tails = self.risk(every, beyond, np.full(len(every), FARTHEST), 0)[1].reshape(-1, len(_TAIL_FROM))
        ends = np.array([np.zeros(len(rows)), self._tails[rows, np.searchsorted(_TAIL_FROM, near, "right") - 1]])
        (matter,) = np.nonzero(ends[1] > negligible)
        ends[:, matter] = self.risk(rows[matter], near[matter], far[matter], 0)
        return ends

    def pairs(self, chosen: Array, rings: Array) -> Iterator[tuple[Array, Array]]:
        """In parts: each chosen row with each of its source's `rings`."""
        (rows,) = np.nonzero(chosen[self.harm] & (rings[self.source] > 0))
        counts = rings[self.source[rows]]
        cuts = np.flatnonzero(np.diff(starts(counts) // _AT_ONCE)) + 1
        for part, lengths in zip(np.split(rows, cuts), np.split(counts, cuts), strict=True):
            if len(part):
                owner, ring = runs(lengths)
                yield part[owner], ring


class Fatalities(NamedTuple):
    """For each scenario, box and origin. Frequencies are indexed by end; deaths by end and then by head count."""

    source: Array
    box: Array
    scenario: Array
    frequency: Array
    deaths: Array


class RiskField:
    """Each source has its own boxes. Where they cover its inputs, the hull over them bounds it.

    That hull is the field's one variant, unless `choices` names a box for each source (row) and variant (column).
    """

    def __init__(
        self, layout: Layout, boxes: Sequence[Array], choices: Array | None = None, *, exact: bool = False
    ) -> None:
        self.layout, self._choices = layout, choices
        self.variants = 1 if choices is None else choices.shape[1]
        self.counts = np.array([own.shape[2] for own in boxes])
        self.ends, self.first_column = layout.batch.run(boxes, exact=exact)
        self._rows = [_Rows(kind, self.counts, self.ends, self.first_column) for kind in layout.kinds]
        self.size = int((self.counts * layout.rows).sum())
        """Harms times boxes."""
        self.breadth = sum(map(len, layout.origins)) + self.variants - 1
        """How many values it takes to bound one square of ground."""

    def profiles(self, near: Sequence[Array], far: Sequence[Array], negligible: float = 0) -> list[Array]:
        """For each source, its risk in some rings of its own: indexed by end, calm or windy, box and ring."""
        rings = np.array([len(own) for own in near]) * (self.counts > 0)
        first_ring, first_cell = starts(np.array([len(own) for own in near])), starts(rings * self.counts)
        nearest, farthest = np.concatenate(near), np.concatenate(far)
        cells = np.zeros((2, 2, (rings * self.counts).sum()))
        self.layout.rings_bounded += int((rings * self.counts * self.layout.rows).sum())
        for rows in (own.merged for own in self._rows):
            kind = rows.kind
            for row, ring in rows.pairs(kind.calm | kind.windy, rings):
                source = rows.source[row]
                at, cell = first_ring[source] + ring, first_cell[source] + rows.box[row] * rings[source] + ring
                ends, least = rows.risk(row, nearest[at], farthest[at], negligible), cell.min()
                for weather, applies in enumerate((kind.calm, kind.windy)):
                    for end, values in enumerate(ends * applies[rows.harm[row]]):
                        sums = np.bincount(cell - least, values)
                        cells[end, weather, least : least + len(sums)] += sums
        parts = zip(np.split(cells, first_cell[1:], axis=2), self.counts, near, strict=True)
        return [own.reshape(2, 2, boxes, len(distances)) for own, boxes, distances in parts]

    def at(self, points: Array) -> list[Array]:
        """For each source, its risk at the points: indexed by end, box and point."""
        offsets = [points.T[:, None] - origins.T[:, :, None] for origins in self.layout.origins]
        distances = [np.hypot(*offset).ravel() for offset in offsets]
        found = []
        profiles = self.profiles(distances, distances)
        for profile, offset, rose in zip(profiles, offsets, self.layout.roses, strict=True):
            calm, windy = profile.reshape(*profile.shape[:3], *offset.shape[1:]).swapaxes(0, 1)
            found.append((calm if rose is None else mixed(calm, windy, rose.at(*offset))).mean(axis=2))
        return found

    def total_at(self, points: Array) -> Array:
        """Indexed by end, variant and point."""
        each = self.at(points)
        return np.array([-self.highest(-own[0] for own in each), self.highest(own[1] for own in each)])

    def highest(self, each: Iterable[Array]) -> Array:
        """For each variant, the sum of the sources' upper bounds. The first index of these is the box."""
        common, varying = np.zeros(1), np.zeros(1)
        for source, own in enumerate(each):
            if self._choices is None or len(own) == 1:
                common = common + own.max(axis=0)
            else:
                varying = varying + own[self._choices[source]]
        return np.broadcast_to(common + varying, (self.variants, *own.shape[1:]))

    def by_scenario(self, point: Array) -> Array:
        """Each scenario's risk at one point, in a field of exact inputs."""
        layout, risks = self.layout, np.zeros(len(self.layout.scenarios))
        offsets = [(point - origins).T for origins in layout.origins]
        pairs = zip(layout.roses, offsets, strict=True)
        shares = np.concatenate([np.zeros(own.shape[1]) if rose is None else rose.at(*own) for rose, own in pairs])
        distances, counts = np.hypot(*np.hstack(offsets)), np.array([len(own) for own in layout.origins])
        for rows in self._rows:
            kind = rows.kind
            for row, origin in rows.pairs(kind.calm | kind.windy, counts):
                at, harm = starts(counts)[rows.source[row]] + origin, rows.harm[row]
                weight = mixed(kind.calm[harm], kind.windy[harm], shares[at]) / counts[rows.source[row]]
                np.add.at(risks, kind.scenario[harm], weight * rows.risk(row, distances[at], distances[at], 0)[1])
        return risks

    def fatalities(self, distances: Sequence[Array], people: Array) -> Fatalities:
        """`distances` are each source's, by origin and place; `people` is by place and head count."""
        origins, places = np.array([len(own) for own in distances]), len(people)
        table, first = np.concatenate(distances), starts(origins)
        empty = np.zeros(0, int)
        found = [(empty, empty, empty, np.zeros((2, 0)), np.zeros((2, people.shape[1], 0)))]
        for rows in self._rows if places else ():
            for row, origin in rows.pairs(rows.kind.aimed, origins):
                source = rows.source[row]
                apart = table[first[source] + origin].ravel()
                deaths = rows.death(np.repeat(row, places), apart, apart).reshape(2, -1, places) @ people
                scenario, frequency = rows.kind.scenario[rows.harm[row]], rows.frequency[:, row] / origins[source]
                found.append((source, rows.box[row], scenario, frequency, deaths.swapaxes(1, 2) / _NEARLY))
        return Fatalities(*(np.concatenate(column, axis=-1) for column in zip(*found, strict=True)))

    def frequency_of(self, fatalities: Fatalities, deaths: float) -> list[Array]:
        """For each source, how often it kills at least so many: indexed by end, box and head count."""
        cell, cells = starts(self.counts)[fatalities.source] + fatalities.box, int(self.counts.sum())
        counted = fatalities.frequency[:, None] * (fatalities.deaths >= deaths)
        sums = np.array([[np.bincount(cell, own, cells) for own in end] for end in counted], dtype=float)
        return np.split(sums.swapaxes(1, 2), starts(self.counts)[1:], axis=1)


def mixed(calm: Array, windy: Array, share: Array) -> Array:
    return np.asarray(calm * np.maximum(1 - share, 0) + windy * share)


def hull(ends: Array, axis: int) -> Array:
    """Over one axis of each end."""
    return np.array([ends[0].min(axis=axis), ends[1].max(axis=axis)])
