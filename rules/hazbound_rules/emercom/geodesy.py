"""From a coordinate system to longitude and latitude in WGS 84."""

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
"""Units of a grid, over which its scale is measured."""
_TRUE_SCALE = 0.01
"""A grid whose unit is within this share of a metre on the ground is one of true metres, as UTM is."""


class Shift(NamedTuple):
    """One way from a datum to WGS 84."""

    transformer: Transformer
    accuracy: float
    """m; infinite if the datum's place is not known, so that it is only taken for WGS 84."""


class Locator:
    """Brings the coordinates of one site to WGS 84.

    PROJ chooses among a datum's shifts point by point, and they differ by metres or more. Here each datum keeps the
    shift of its first point, so that a site on the border of two is not torn.
    """

    def __init__(self) -> None:
        self.shifts: dict[str, Shift] = {}
        """By the name of the datum."""

    def degrees(self, system: System, xy: FloatArray) -> FloatArray:
        """Longitudes and latitudes, shape (n, 2), of eastings and northings. Raises pyproj's `ProjError`."""
        own = _unprojection(system).transform(xy[:, 0], xy[:, 1], errcheck=True)
        if (datum := datum_of(system)) not in self.shifts:
            self.shifts[datum] = _shift(system, round(float(own[0][0]), 2), round(float(own[1][0]), 2))
        return np.column_stack(self.shifts[datum].transformer.transform(own[0], own[1], errcheck=True))

    def is_true_to_scale(self, system: System, xy: FloatArray) -> bool:
        """Whether a unit of the system is a metre on the ground, along both axes, at the point `xy`."""
        from pyproj import Geod

        if not system.crs.is_projected:
            return False
        start, *ends = self.degrees(system, xy + _STEP * np.array([[0, 0], [1, 0], [0, 1]]))
        return all(abs(Geod(ellps="WGS84").inv(*start, *end)[2] / _STEP - 1) <= _TRUE_SCALE for end in ends)


def datum_of(system: System) -> str:
    """The name of the geographic system on which it is built."""
    geodetic = system.crs.geodetic_crs
    assert geodetic is not None
    return geodetic.name.removesuffix(" (CRS84)").removesuffix(" (CRS84h)")


def degrees_outside(system: System, longitude: float, latitude: float) -> float:
    """How far a point lies outside the area for which the system is meant."""
    if (area := system.crs.area_of_use) is None:
        return 0
    # An area may cross the 180th meridian.
    width, along = (area.east - area.west) % 360 or 360, (longitude - area.west) % 360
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
