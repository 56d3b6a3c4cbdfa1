"""This module bounds the probability of death and the risk of single harms, over ranges of distance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazbound.authoring import BoolArray, FloatArray, IndexArray
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER, run_members, run_starts
from hazbound_rules.emercom.risk.layout import HarmTable
from hazbound_rules.order533 import FARTHEST

_PAIRS_AT_ONCE = 60_000
"""About this many pairs of a row and a distance are listed at once, to bound the memory."""
_DEATHS_AT_ONCE = 4096
"""One run of a harm's formula takes at most this many pairs, so that its arrays stay in the processor's cache."""
_TAIL_STARTS = np.array([0, *6 * 1.7 ** np.arange(12)])
"""A tail is all the ground beyond one of these distances, which run from 0 to about 2,000 m."""


@dataclass(frozen=True, eq=False)
class HarmRows:
    """These are the harms of one table, with one row for each harm and each box of its source.

    `harm`, `box` and `source` have one axis, the row.
    """

    table: HarmTable
    harm: IndexArray
    box: IndexArray
    source: IndexArray
    frequency: FloatArray
    """The axes are (end, row)."""
    parameters: FloatArray
    """The axes are (end, parameter, row)."""

    @staticmethod
    def of(table: HarmTable, box_counts: IndexArray, ends: FloatArray, first_column: IndexArray) -> HarmRows:
        """Pick the rows out of what `GraphBatch.run` returned. `box_counts` gives each source's number of boxes."""
        harm, box = run_members(box_counts[table.source])
        values = ends[:, first_column[table.slots[harm].T] + box]
        return HarmRows(table, harm, box, table.source[harm], np.maximum(values[:, 0], 0), values[:, 1:])

    @cached_property
    def merged(self) -> HarmRows:
        """These are the rows that add to the potential risk, with those that differ only in frequency summed into one.

        That saves work, because different holes often fill the same bund or reach the same limit of flow.
        """
        calm = self.table.calm[self.harm]
        windy = self.table.windy[self.harm]
        (rows,) = np.nonzero(calm | windy)
        keys = np.vstack([self.source, self.box, calm, windy, *self.parameters])[:, rows]
        _distinct, first_of_group, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        kept = rows[first_of_group]
        sums = [np.bincount(group.ravel(), end[rows], len(kept)) for end in self.frequency]
        return HarmRows(
            table=self.table,
            harm=self.harm[kept],
            box=self.box[kept],
            source=self.source[kept],
            frequency=np.array(sums, dtype=float),
            parameters=self.parameters[:, :, kept],
        )

    def death(self, rows: IndexArray, near: FloatArray, far: FloatArray) -> FloatArray:
        """Return bounds on the probability of death anywhere from `near` to `far` m, as (end, pair).

        Each argument has one entry for each pair of a row and a range of distance.
        """
        ends = np.empty((2, len(rows)))
        for start in range(0, len(rows), _DEATHS_AT_ONCE):
            part = slice(start, start + _DEATHS_AT_ONCE)
            lower, upper = self.parameters.take(rows[part], axis=2)
            outputs = self.table.program.enclose(np.vstack([lower, near[part]]), np.vstack([upper, far[part]]))
            ends[:, part] = outputs[0]
        return np.array([np.fmax(ends[LOWER], 0), np.fmin(ends[UPPER], 1)])

    def risk(self, rows: IndexArray, near: FloatArray, far: FloatArray, negligible: float = 0) -> FloatArray:
        """Return bounds on the frequency times the probability of death, as (end, pair). The pairs are as in `death`.

        If a row's risk is at most `negligible` in a whole tail that holds the distances, the formula is not run. The
        bounds are then zero and the tail's upper bound.
        """
        if not negligible:
            return np.asarray(self.frequency[:, rows] * self.death(rows, near, far))
        tail = np.searchsorted(_TAIL_STARTS, near, "right") - 1
        ends = np.array([np.zeros(len(rows)), self._tail_risks[rows, tail]])
        (material,) = np.nonzero(ends[UPPER] > negligible)
        ends[:, material] = self.risk(rows[material], near[material], far[material])
        return ends

    @cached_property
    def _tail_risks(self) -> FloatArray:
        """These are upper bounds on the risk anywhere in each tail, as (row, tail)."""
        rows = np.repeat(np.arange(len(self.harm)), len(_TAIL_STARTS))
        near = np.tile(_TAIL_STARTS, len(self.harm))
        upper: FloatArray = self.risk(rows, near, np.full(len(rows), FARTHEST))[UPPER]
        return upper.reshape(-1, len(_TAIL_STARTS))

    def pairs(self, chosen_harms: BoolArray, item_counts: IndexArray) -> Iterator[tuple[IndexArray, IndexArray]]:
        """Pair each row of the chosen harms with each item of its source, and yield the rows and the items in parts.

        The items are rings or origins. `item_counts` gives each source's number of them.
        """
        (rows,) = np.nonzero(chosen_harms[self.harm] & (item_counts[self.source] > 0))
        pair_counts = item_counts[self.source[rows]]
        part_of_row = run_starts(pair_counts) // _PAIRS_AT_ONCE
        splits = np.flatnonzero(np.diff(part_of_row)) + 1
        for part_rows, part_counts in zip(np.split(rows, splits), np.split(pair_counts, splits), strict=True):
            if len(part_rows):
                row, item = run_members(part_counts)
                yield part_rows[row], item
