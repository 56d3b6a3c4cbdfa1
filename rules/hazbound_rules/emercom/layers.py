"""This module places the shapes of a case in which some geometry names its coordinate system, or says why it cannot."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import FloatArray, Text, _
from hazbound_rules.emercom.extents import WIDEST, degrees_as_metres, may_be_degrees, strays
from hazbound_rules.emercom.geodesy import Locator, datum_of, degrees_outside
from hazbound_rules.emercom.systems import WGS84, System

if TYPE_CHECKING:
    from hazbound_rules.emercom.inputs.shapes import Shape

Faults = Iterator[tuple[str, str]]

_NEAR = 0.5
"""A site that lies more than this many degrees outside its system's area gets a warning."""
_HALF_A_ZONE = 3
"""Coordinates that lie more than this many degrees outside it are refused if they fit with swapped axes."""
_FAR = 10
"""Coordinates that lie more than this many degrees outside it are refused. One zone often serves a whole country."""


class Layers:
    """The layers are a case's shapes by their paths, with the case's `crs` setting and its origin, if it states them.

    Call `faults` first. The other methods work only if it returns none.
    """

    def __init__(self, shapes: Mapping[str, Shape], setting: str | None, origin: Shape | None) -> None:
        self._shapes = shapes
        self._setting = setting
        self._origin = origin
        self._locator = Locator()
        self._named = {path: shape.system for path, shape in shapes.items() if shape.system}
        self._unnamed = [path for path in shapes if path not in self._named]
        self._systems = list(dict.fromkeys(self._named.values()))

    def system_of(self, shape: Shape) -> System | None:
        """Return the system in which a shape is read, or None if it is in site metres about the origin."""
        if shape.system or self._setting == "wgs84":
            return shape.system or WGS84
        # No site is so wide, so these are the coordinates of the layers' grid.
        return self._systems[0] if self._systems and np.abs(_corners(shape)).max() > WIDEST else None

    def degrees(self, system: System, xy: FloatArray) -> FloatArray:
        """Return longitudes and latitudes in WGS 84. The axes of both arrays are point, then coordinate."""
        return self._locator.degrees(system, xy)

    @property
    def centre(self) -> FloatArray:
        """Return the longitude and latitude of the site's (0, 0), which is its origin or else its first source."""
        shape = self._origin or next(iter(self._shapes.values()))
        system = (shape.system if self._origin else self.system_of(shape)) or WGS84
        return np.asarray(self.degrees(system, np.array(shape.geometry.centroid.coords))[0])

    def faults(self) -> list[tuple[str, str]]:
        """Return the paths and causes from the first check that fails. Each check relies on those before it."""
        for check in (self._misfits, self._contradictions, self._unplaced, self._strays, self._unrelated_datums):
            if found := list(check()):
                return found
        return []

    def assumptions(self) -> Iterator[Text]:
        """Yield sentences that say which systems were read, and where that puts the site."""
        longitude, latitude = (f"{degrees:.5f}" for degrees in self.centre)
        yield _(
            "Coordinates are read in {systems}, easting or longitude first, and brought to true metres and true "
            "north. The point (0, 0) of the map is at longitude {longitude}°, latitude {latitude}°.",
            systems="; ".join(system.title for system in self._systems_read()),
            longitude=longitude,
            latitude=latitude,
        )
        if self._has_site_metres():
            yield _("Coordinates that name no system are site metres from the origin.")

    def warnings(self) -> Iterator[Text]:
        """Yield a warning for whatever is read in a way that the user should check."""
        if self._setting != "wgs84" and any(self.system_of(self._shapes[path]) for path in self._unnamed):
            message = _("Coordinates that name no system are read in {system}, like the layers that name it.")
            yield message.fill(system=self._systems[0].title)
        for system in self._systems_read():
            if degrees_outside(system, *self.centre) > _NEAR:
                message = _("The site lies outside the area of {system}. Check the system and the order of its axes.")
                yield message.fill(system=system.title)
            elif system.crs.is_geographic and system.crs.axis_info[0].direction == "north":
                message = _(
                    "{system} puts the latitude first, but GeoJSON is read with the longitude first. Check that the "
                    "site is at longitude {longitude}°, latitude {latitude}°."
                )
                longitude, latitude = (f"{degrees:.2f}" for degrees in self.centre)
                yield message.fill(system=system.title, longitude=longitude, latitude=latitude)
        if len(accuracies := self._datum_accuracies()) > 1:
            message = _(
                "The layers are on different datums ({datums}), and agree only to about {accuracy} m. The verdict "
                "does not cover that error: save them in one system."
            )
            yield message.fill(datums=", ".join(accuracies), accuracy=max(1, math.ceil(sum(accuracies.values()))))

    def _systems_read(self) -> list[System]:
        systems = [self.system_of(shape) for shape in self._shapes.values()]
        if self._origin:
            systems.append(self._origin.system)
        return list(dict.fromkeys(system for system in systems if system))

    def _has_site_metres(self) -> bool:
        return not all(map(self.system_of, self._shapes.values()))

    def _datum_accuracies(self) -> dict[str, float]:
        """Return the accuracy in m of each datum on which a distance within the site depends."""
        placed = [(self.system_of(shape), shape) for shape in self._shapes.values()]
        if self._origin and self._has_site_metres():
            placed.append((self._origin.system or WGS84, self._origin))
        by_datum = {datum_of(system): (system, shape) for system, shape in reversed(placed) if system}
        for system, shape in by_datum.values():
            # Converting a point makes the locator choose the datum's shift.
            self.degrees(system, _corners(shape))
        return {datum: self._locator.shifts[datum].accuracy for datum in sorted(by_datum)}

    def _misfits(self) -> Faults:
        """Yield a fault for coordinates that cannot be in the system that is stated for them."""
        stated = {path: (system, self._shapes[path]) for path, system in self._named.items()}
        if self._setting == "wgs84":
            stated |= {path: (WGS84, self._shapes[path]) for path in self._unnamed}
        if self._origin:
            stated["origin"] = self._origin.system or WGS84, self._origin
        cause = _(
            "These coordinates do not fit {system}. Check the system, and that the easting or longitude comes first. "
            "Site metres need no crs member."
        )
        gridded = {path: _corners(shape).ravel() for path, (system, shape) in stated.items() if system.crs.is_projected}
        tiny = {path for path, _cause in degrees_as_metres(gridded)} if gridded else set()
        for path, (system, shape) in stated.items():
            corners = _corners(shape)
            outside = self._outside(system, corners)
            outside_if_swapped = self._outside(system, corners[:, ::-1])
            is_tiny = path in tiny or (path in gridded and "crs" in tiny)
            if is_tiny or outside > _FAR or (outside > _HALF_A_ZONE and outside_if_swapped == 0):
                yield path, cause.fill(system=system.title)

    def _outside(self, system: System, corners: FloatArray) -> float:
        """Return how many degrees the corners lie outside the system's area; infinity if they do not convert."""
        from pyproj.exceptions import ProjError

        if system.crs.is_geographic and not may_be_degrees(corners.ravel()):
            return math.inf
        try:
            # A point that is merely tried must not choose the datum's shift for the site.
            return max(degrees_outside(system, *point) for point in Locator().degrees(system, corners))
        except ProjError:
            return math.inf

    def _is_in_true_metres(self, path: str) -> bool:
        return self._locator.is_true_to_scale(self._named[path], _corners(self._shapes[path])[0])

    def _contradictions(self) -> Faults:
        """Yield a fault if the case says site metres and gives no origin, but a layer is not in true metres."""
        if self._setting != "site" or self._origin:
            return
        cause = _("The case says site metres, but {path} is in {system}. Leave this field out, or give the origin.")
        for path, system in self._named.items():
            if not self._is_in_true_metres(path):
                yield "crs", cause.fill(path=path, system=system.title)
                return

    def _unplaced(self) -> Faults:
        """Yield a fault for each shape that names no system, unless it can be read in only one way."""
        if self._setting == "wgs84" or not (self._named and self._unnamed):
            return
        first = next(iter(self._named))
        cause = _(
            "It names no coordinate system, but {path} is in {system}. Give it a crs member too; or set crs to wgs84, "
            "for longitude and latitude; or set crs to site and give the origin, for site metres.",
            path=first,
            system=self._named[first].title,
        )
        is_one_grid = len(self._systems) == 1 and self._is_in_true_metres(first)
        for path in self._unnamed:
            shape = self._shapes[path]
            if system := self.system_of(shape):
                is_clear = is_one_grid and self._outside(system, _corners(shape)) <= _FAR
            else:
                is_clear = self._origin is not None and (self._setting == "site" or not self._is_near_as_degrees(shape))
            if not is_clear:
                yield path, cause

    def _is_near_as_degrees(self, shape: Shape) -> bool:
        bounds = {"origin": np.tile(self.centre, 2), "shape": _corners(shape).ravel()}
        return may_be_degrees(bounds["shape"]) and not any(strays(bounds, in_degrees=True))

    def _strays(self) -> Faults:
        """Yield a fault for each shape that lies too far from the rest, or is too small to be in metres."""
        on_earth = {}
        in_metres = {}
        for path, shape in self._shapes.items():
            if system := self.system_of(shape):
                on_earth[path] = self.degrees(system, _corners(shape)).ravel()
            else:
                in_metres[path] = _corners(shape).ravel()
        if in_metres:
            yield from ((path, cause) for path, cause in degrees_as_metres(in_metres) if path != "crs")
            yield from strays(in_metres, in_degrees=False)
        if on_earth:
            origin = {"origin": np.tile(self.centre, 2)} if self._origin else {}
            yield from strays(on_earth | origin, in_degrees=True)

    def _unrelated_datums(self) -> Faults:
        """Yield a fault for each shape whose datum has no known shift to the others."""
        accuracies = self._datum_accuracies()
        cause = _(
            "No exact way is known from {system} to the other systems of the case. Save all layers in one system."
        )
        of_origin = {"origin": self._origin.system} if self._origin and self._origin.system else {}
        for path, system in (self._named | of_origin).items():
            if len(accuracies) > 1 and math.isinf(accuracies.get(datum_of(system), 0)):
                yield path, cause.fill(system=system.title)


def _corners(shape: Shape) -> FloatArray:
    """Return the least and the greatest corner of the shape's bounding box. The axes are corner, then x and y."""
    return np.array(shape.geometry.bounds).reshape(2, 2)
