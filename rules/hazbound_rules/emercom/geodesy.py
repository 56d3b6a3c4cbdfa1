"""This module converts from a coordinate system to longitude and latitude in WGS 84."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hazbound.authoring import FloatArray
from hazbound_rules.emercom.systems import WGS84, System

if TYPE_CHECKING:
    from pyproj import Transformer

_STEP = 100
"""The scale of a grid is measured over this many of its units."""
_TRUE_SCALE = 0.01
"""A grid whose unit is within this share of a metre on the ground is one of true metres, as UTM is."""


class Shift(NamedTuple):
    """A shift is one way to convert from a datum to WGS 84."""

    transformer: Transformer
    accuracy: float
    """The accuracy is in m. It is infinite if no shift is known, and the datum is simply taken as WGS 84."""


class Locator:
    """A locator brings the coordinates of one site to WGS 84.

    PROJ chooses among a datum's shifts point by point, and they differ by metres or more. Here each datum keeps the
    shift of its first point, so that a site on the border between two shifts is not torn apart.
    """

    def __init__(self) -> None:
        self.shifts: dict[str, Shift] = {}
        """The shifts are keyed by the name of the datum."""

    def degrees(self, system: System, xy: FloatArray) -> FloatArray:
        """Return the longitudes and latitudes of eastings and northings, or raise pyproj's `ProjError`.

        The axes of both arrays are point, then coordinate.
        """
        longitudes, latitudes = _unprojection(system).transform(xy[:, 0], xy[:, 1], errcheck=True)
        datum = datum_of(system)
        if datum not in self.shifts:
            self.shifts[datum] = _shift(system, round(float(longitudes[0]), 2), round(float(latitudes[0]), 2))
        return np.column_stack(self.shifts[datum].transformer.transform(longitudes, latitudes, errcheck=True))

    def is_true_to_scale(self, system: System, xy: FloatArray) -> bool:
        """Say whether a unit of the system is a metre on the ground, along both axes, at the point `xy`."""
        from pyproj import Geod

        if not system.crs.is_projected:
            return False
        start, *ends = self.degrees(system, xy + _STEP * np.array([[0, 0], [1, 0], [0, 1]]))
        ellipsoid = Geod(ellps="WGS84")
        for end in ends:
            _forward, _back, metres = ellipsoid.inv(*start, *end)
            if not abs(metres / _STEP - 1) <= _TRUE_SCALE:
                return False
        return True


def datum_of(system: System) -> str:
    """Return the name of the geographic system on which this system is built."""
    geodetic = system.crs.geodetic_crs
    assert geodetic is not None
    return geodetic.name.removesuffix(" (CRS84)").removesuffix(" (CRS84h)")


def degrees_outside(system: System, longitude: float, latitude: float) -> float:
    """Return how many degrees a point lies outside the area for which the system is meant."""
    if (area := system.crs.area_of_use) is None:
        return 0
    # An area may cross the 180th meridian.
    width = (area.east - area.west) % 360 or 360
    along = (longitude - area.west) % 360
    return max(0, min(along - width, 360 - along), area.south - latitude, latitude - area.north)


@lru_cache(maxsize=64)
def _unprojection(system: System) -> Transformer:
    from pyproj import Transformer

    # GeoJSON puts the easting or the longitude first, whatever order the system's own definition has.
    return Transformer.from_crs(system.crs, system.crs.geodetic_crs, always_xy=True)


@lru_cache(maxsize=64)
def _shift(system: System, longitude: float, latitude: float) -> Shift:
    from pyproj import Transformer

    if datum_of(system) == datum_of(WGS84):
        return Shift(Transformer.from_pipeline("+proj=noop"), 0)
    choice = Transformer.from_crs(system.crs.geodetic_crs, WGS84.crs, always_xy=True)
    choice.transform(longitude, latitude, errcheck=True)
    chosen = choice if choice.definition == "proj=noop" or choice.name == "noop" else choice.get_last_used_operation()
    return Shift(Transformer.from_pipeline(chosen.definition), chosen.accuracy if chosen.accuracy >= 0 else math.inf)
