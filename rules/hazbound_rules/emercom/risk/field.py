"""A risk field bounds the potential risk over the ground, for some boxes of inputs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hazbound.authoring import FloatArray, IndexArray
from hazbound_rules.emercom.risk.harms import HarmRows
from hazbound_rules.emercom.risk.indexing import CALM, LOWER, UPPER, WINDY, offsets_from, run_starts
from hazbound_rules.emercom.risk.layout import Layout
from hazbound_rules.emercom.risk.wind import wind_average

_NEARLY_ONE = 1 - 1e-10
"""Deaths are divided by this, so that ten people who each die with a probability that rounds to 1 are ten deaths."""


class Fatalities(NamedTuple):
    """This table says how often accidents happen, and how many of the public each one kills on average.

    An accident is one scenario, in one box of its source, at one of its origins. It is the last axis of every array.
    """

    source: IndexArray
    box: IndexArray
    scenario: IndexArray
    frequency: FloatArray
    """The axes are (end, accident)."""
    deaths: FloatArray
    """The axes are (end, head count, accident)."""


class RiskField:
    """A field bounds each source's risk at any distance, in each of that source's own boxes of inputs.

    The site's risk is the sum over the sources, and it is bounded for each combination. By default there is one
    combination, which takes the widest bounds of each source over all its boxes. That bounds the site wherever each
    source's boxes cover its inputs. With `choices`, each combination takes one box of each source instead.
    """

    def __init__(
        self, layout: Layout, boxes: Sequence[FloatArray], choices: IndexArray | None = None, *, exact: bool = False
    ) -> None:
        """Each source's boxes are (end, factor, box). `choices` names boxes, as (source, combination).

        With `exact`, the boxes are points.
        """
        self.layout = layout
        self._choices = choices
        self.combination_count = 1 if choices is None else choices.shape[1]
        self.box_counts: IndexArray = np.array([source_boxes.shape[2] for source_boxes in boxes])
        """This is the number of boxes of each source."""
        self.ends, self.first_column = layout.batch.run(boxes, exact=exact)
        self._harms = [HarmRows.of(table, self.box_counts, self.ends, self.first_column) for table in layout.tables]
        self.size = int((self.box_counts * layout.harm_counts).sum())
        """This is the number of harms, each counted once for every box of its source."""
        self.values_per_square = int(layout.origin_counts.sum()) + self.combination_count - 1
        """This is how many values it takes to bound the risk in one square of ground."""

    def profiles(
        self, near: Sequence[FloatArray], far: Sequence[FloatArray], negligible: float = 0
    ) -> list[FloatArray]:
        """Return for each source its risk in some rings around an origin, as (end, wind, box, ring).

        Each source has its own rings, which run from `near` to `far` m. A harm whose risk is at most `negligible` is
        bounded only roughly. This is the one place where the solver's work is counted.
        """
        given_counts = np.array([len(distances) for distances in near])
        first_ring = run_starts(given_counts)
        all_near = np.concatenate(near)
        all_far = np.concatenate(far)

        # A cell is one ring in one box of one source. All the sources' cells are laid end to end.
        ring_counts = given_counts * (self.box_counts > 0)
        cell_counts = ring_counts * self.box_counts
        first_cell = run_starts(cell_counts)
        cells = np.zeros((2, 2, cell_counts.sum()))
        self.layout.rings_bounded += int((cell_counts * self.layout.harm_counts).sum())

        for unmerged in self._harms:
            harms, table = unmerged.merged, unmerged.table
            for row, ring in harms.pairs(table.calm | table.windy, ring_counts):
                source = harms.source[row]
                position = first_ring[source] + ring
                risks = harms.risk(row, all_near[position], all_far[position], negligible)
                cell = first_cell[source] + harms.box[row] * ring_counts[source] + ring
                _add_to_cells(cells[:, CALM], cell, risks * table.calm[harms.harm[row]])
                _add_to_cells(cells[:, WINDY], cell, risks * table.windy[harms.harm[row]])

        by_source = zip(np.split(cells, first_cell[1:], axis=2), self.box_counts, given_counts, strict=True)
        return [source_cells.reshape(2, 2, boxes, rings) for source_cells, boxes, rings in by_source]

    def sources_at(self, points: FloatArray) -> list[FloatArray]:
        """Return for each source its risk at the points, as (end, box, point). `points` is (point, coordinate)."""
        offsets = [offsets_from(origins, points) for origins in self.layout.origins]
        distances = [np.hypot(east, north).ravel() for east, north in offsets]
        profiles = self.profiles(distances, distances)
        risks = []
        for profile, (east, north), rose in zip(profiles, offsets, self.layout.roses, strict=True):
            # The rings become two axes, which gives (end, wind, box, origin, point).
            by_origin = profile.reshape(*profile.shape[:3], *east.shape)
            risk = by_origin[:, CALM]
            if rose is not None:
                risk = wind_average(risk, by_origin[:, WINDY], rose.share_at(east, north))
            risks.append(risk.mean(axis=2))
        return risks

    def total_at(self, points: FloatArray) -> FloatArray:
        """Return the site's risk at the points, as (end, combination, point). `points` is (point, coordinate)."""
        risks = self.sources_at(points)
        lower = -self.sum_upper_bounds(-risk[LOWER] for risk in risks)
        upper = self.sum_upper_bounds(risk[UPPER] for risk in risks)
        return np.array([lower, upper])

    def sum_upper_bounds(self, by_source: Iterable[FloatArray]) -> FloatArray:
        """Add up the sources' upper bounds, each (box, ...), and return the sum as (combination, ...)."""
        common = np.zeros(1)
        varying = np.zeros(1)
        for source, bounds in enumerate(by_source):
            if self._choices is None or len(bounds) == 1:
                common = common + bounds.max(axis=0)
            else:
                varying = varying + bounds[self._choices[source]]
        return np.broadcast_to(common + varying, (self.combination_count, *bounds.shape[1:]))

    def by_scenario(self, point: FloatArray) -> FloatArray:
        """Return each scenario's risk at one point (x, y). The field's inputs must be exact."""
        layout = self.layout
        offsets = [(point - origins).T for origins in layout.origins]
        # These two have one entry for each origin of each source, laid end to end.
        distances = np.hypot(*np.hstack(offsets))
        downwind_shares = np.concatenate(
            [
                np.zeros(len(east)) if rose is None else rose.share_at(east, north)
                for rose, (east, north) in zip(layout.roses, offsets, strict=True)
            ]
        )
        first_origin = run_starts(layout.origin_counts)

        risks = np.zeros(len(layout.scenarios))
        for harms in self._harms:
            table = harms.table
            for row, origin in harms.pairs(table.calm | table.windy, layout.origin_counts):
                source, harm = harms.source[row], harms.harm[row]
                position = first_origin[source] + origin
                time_share = wind_average(table.calm[harm], table.windy[harm], downwind_shares[position])
                weight = time_share / layout.origin_counts[source]
                risk = harms.risk(row, distances[position], distances[position])[UPPER]
                np.add.at(risks, table.scenario[harm], weight * risk)
        return risks

    def fatalities(self, distances: Sequence[FloatArray], people: FloatArray) -> Fatalities:
        """Return the frequency and the deaths of every accident.

        Each source's distances to the public places are (origin, place). `people` is (place, head count), where each
        head count is one choice of the number of people at every place.
        """
        place_count, head_counts = people.shape
        no_indices = np.zeros(0, int)
        empty = Fatalities(no_indices, no_indices, no_indices, np.zeros((2, 0)), np.zeros((2, head_counts, 0)))
        if not place_count:
            return empty

        origin_counts = self.layout.origin_counts
        first_origin = run_starts(origin_counts)
        all_distances = np.concatenate(distances)
        parts = [empty]
        for harms in self._harms:
            for row, origin in harms.pairs(harms.table.aimed, origin_counts):
                source = harms.source[row]
                to_places = all_distances[first_origin[source] + origin].ravel()
                probabilities = harms.death(np.repeat(row, place_count), to_places, to_places)
                deaths = probabilities.reshape(2, -1, place_count) @ people
                part = Fatalities(
                    source=source,
                    box=harms.box[row],
                    scenario=harms.table.scenario[harms.harm[row]],
                    frequency=harms.frequency[:, row] / origin_counts[source],
                    deaths=deaths.swapaxes(1, 2) / _NEARLY_ONE,
                )
                parts.append(part)
        return Fatalities(*(np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)))

    def frequency_of(self, fatalities: Fatalities, deaths: float) -> list[FloatArray]:
        """Return for each source how often it kills at least so many people, as (end, box, head count)."""
        # All the sources' boxes are laid end to end.
        first_box = run_starts(self.box_counts)
        box = first_box[fatalities.source] + fatalities.box
        box_count = int(self.box_counts.sum())
        counted = fatalities.frequency[:, None] * (fatalities.deaths >= deaths)
        sums = [[np.bincount(box, frequencies, box_count) for frequencies in end] for end in counted]
        return np.split(np.array(sums, dtype=float).swapaxes(1, 2), first_box[1:], axis=1)


def _add_to_cells(cells: FloatArray, cell: IndexArray, values: FloatArray) -> None:
    """Add `values`, which is (end, pair), to `cells`, which is (end, cell). `cell` names the cell of each pair."""
    first = cell.min()
    for end in (LOWER, UPPER):
        sums = np.bincount(cell - first, values[end])
        cells[end, first : first + len(sums)] += sums
