"""The wind rose says how often the wind tilts a flame towards a bearing."""

from collections.abc import Sequence

import numpy as np

from hazbound.authoring import BoolArray, FloatArray

_COMPASS_POINTS = 8
_OCTANT = 2 * np.pi / _COMPASS_POINTS


class Rose:
    """A rose gives the share of time for which a point lies in the 90° sector downwind of a fire.

    The wind's direction is spread evenly within each of the eight points of the compass.
    """

    def __init__(self, shares: Sequence[float]) -> None:
        """`shares` are the shares of time with wind from the north, the north-east and so on. The rest is calm."""
        towards = np.roll(shares, _COMPASS_POINTS // 2)
        self._bearings = (np.arange(_COMPASS_POINTS) + 0.5) * _OCTANT
        """These lie halfway between two points of the compass. The share is linear from each one to the next."""
        # A point at such a bearing is downwind for all the winds of both points of the compass, and for no others.
        self._shares = towards + np.roll(towards, -1)
        self._steepest_slope = np.abs(self._shares - np.roll(self._shares, 1)).max() / _OCTANT

    def share_at(self, east: FloatArray, north: FloatArray) -> FloatArray:
        """Return the share of time for which each point is downwind. The points are offsets from the fire, in m."""
        return np.asarray(np.interp(np.arctan2(east, north), self._bearings, self._shares, period=2 * np.pi))

    @np.errstate(all="ignore")
    def shares_around(
        self, east: FloatArray, north: FloatArray, radius: FloatArray | float
    ) -> tuple[FloatArray, FloatArray]:
        """Return a lower and an upper bound on the share anywhere within `radius` of each point."""
        sine = radius / np.hypot(east, north)
        # A circle that holds the fire covers every bearing.
        half_angle = np.where(sine < 1, np.arcsin(sine), np.pi)
        change = self._steepest_slope * half_angle
        middle = self.share_at(east, north)
        return np.maximum(middle - change, self._shares.min()), np.minimum(middle + change, self._shares.max())


def wind_average(calm: FloatArray | BoolArray, windy: FloatArray | BoolArray, share: FloatArray) -> FloatArray:
    """Return the mean over time of a value that is `windy` for this share of the time, and `calm` for the rest."""
    return np.asarray(calm * np.maximum(1 - share, 0) + windy * share)
