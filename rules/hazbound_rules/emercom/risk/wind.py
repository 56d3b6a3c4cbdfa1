"""How often the wind tilts a flame towards a bearing."""

from collections.abc import Sequence

import numpy as np

from hazbound.solver.api import Array

_OCTANT = np.pi / 4


class Rose:
    """The wind is spread evenly within each of eight points, and tilts a flame into the 90° sector downwind."""

    def __init__(self, shares: Sequence[float]) -> None:
        """The shares of time with wind from the north, the north-east and so on; the rest is calm."""
        towards = np.roll(shares, 4)
        # On the line between two points of the compass, the sector holds both of them whole.
        self._shares = towards + np.roll(towards, -1)
        self._bearings = (np.arange(8) + 0.5) * _OCTANT
        self._steepest = np.abs(self._shares - np.roll(self._shares, 1)).max() / _OCTANT

    def at(self, east: Array, north: Array) -> Array:
        """For points at these offsets from the fire."""
        return np.asarray(np.interp(np.arctan2(east, north), self._bearings, self._shares, period=2 * np.pi))

    @np.errstate(all="ignore")
    def around(self, offsets: Array | Sequence[Array], radius: Array | float) -> tuple[Array, Array]:
        """The least and the most within `radius` of such points, whose offsets are to the east and the north."""
        east, north = offsets
        sine = radius / np.hypot(east, north)
        change = self._steepest * np.where(sine < 1, np.arcsin(sine), np.pi)
        middle = self.at(east, north)
        return np.maximum(middle - change, self._shares.min()), np.minimum(middle + change, self._shares.max())
