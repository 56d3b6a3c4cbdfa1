"""This module gives a site its plane in metres, and its place on the Earth."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from hazbound.authoring import Model, Record, _
from hazbound_rules.emercom.extents import degrees_as_metres, may_be_degrees, strays
from hazbound_rules.emercom.layers import Layers

if TYPE_CHECKING:
    from pyproj import Proj
    from shapely.geometry.base import BaseGeometry

    from hazbound_rules.emercom.inputs.shapes import Shape

LISTS = ("equipment", "scenarios", "bunds", "zones", "public", "points")
"""The items of these lists of a case each have a position or a geometry."""


class Frame:
    """A frame projects degrees and named systems so that distances and bearings from the site's origin are true."""

    def __init__(self, case: Record) -> None:
        setting = case.value("crs") if "crs" in case else None
        self._in_degrees = setting == "wgs84"
        self._projection: Proj | None = None
        origin = case.value("origin") if "origin" in case else None
        shapes = {
            f"{name}.{index}": _shape_of(record) for name in LISTS for index, record in enumerate(case.each(name))
        }
        self._layers = _layers(shapes, setting, origin)
        if self._layers:
            longitude, latitude = self._layers.centre.tolist()
        elif origin or self._in_degrees:
            centre = origin.geometry if origin else next(iter(shapes.values())).geometry.centroid
            longitude, latitude = centre.x, centre.y
        else:
            return
        import pyproj

        self._projection = pyproj.Proj(proj="aeqd", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def explain(self, model: Model) -> None:
        """Say in the result which coordinate systems were read."""
        if self._layers:
            for assumption in self._layers.assumptions():
                model.assume(assumption)
            for warning in self._layers.warnings():
                model.warn(warning)

    @property
    def is_placed(self) -> bool:
        """Say whether the site's place on the Earth is known."""
        return self._projection is not None

    def shape(self, record: Record) -> BaseGeometry:
        """Return the record's position or geometry in site metres."""
        import shapely

        shape, layers = _shape_of(record), self._layers
        if layers and (system := layers.system_of(shape)):
            in_degrees = shapely.transform(shape.geometry, lambda xy: layers.degrees(system, xy))
            return self._projected(in_degrees, inverse=False)
        return self._projected(shape.geometry, inverse=False) if self._in_degrees else shape.geometry

    def exported(self, geometry: BaseGeometry) -> dict[str, object]:
        """Return a geometry as GeoJSON: in WGS 84 if the site is placed on the Earth, or else in site metres."""
        if self.is_placed:
            return as_geojson(self._projected(geometry, inverse=True), decimals=8)
        return as_geojson(geometry, decimals=3)

    def _projected(self, geometry: BaseGeometry, *, inverse: bool) -> BaseGeometry:
        import shapely

        projection = self._projection
        assert projection is not None
        return shapely.transform(geometry, lambda xy: np.column_stack(projection(xy[:, 0], xy[:, 1], inverse=inverse)))


def _shape_of(record: Record) -> Shape:
    shape: Shape = record.value("position" if "position" in record else "geometry")
    return shape


def _layers(shapes: Mapping[str, Shape], setting: str | None, origin: Shape | None) -> Layers | None:
    """Return the case's layers, or None if no geometry names its coordinate system."""
    is_named = any(shape and shape.system for shape in (*shapes.values(), origin))
    return Layers(shapes, setting, origin) if is_named else None


def as_geojson(geometry: BaseGeometry, decimals: int) -> dict[str, object]:
    """Return a geometry as GeoJSON, with its coordinates rounded."""
    import json

    import shapely

    rounded = shapely.transform(geometry, lambda xy: xy.round(decimals))
    return dict(json.loads(shapely.to_geojson(shapely.orient_polygons(rounded))))


def coordinate_faults(given: Mapping[str, object], values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the faults of a case's coordinates: degrees given as metres or the reverse, and shapes that lie far off."""
    shapes = {
        f"{name}.{index}.{key}": item[key]
        for name in LISTS
        for index, item in enumerate(values.get(name, ()))
        for key in ("position", "geometry")
        if key in item
    }
    unreadable = {name for name in ("crs", "origin") if name in given and name not in values}
    if layers := _layers(shapes, values.get("crs"), values.get("origin")):
        if not unreadable:
            yield from layers.faults()
        return
    not_degrees = _("A longitude is from −180 to 180, and a latitude from −90 to 90. Are these metres?")
    origin = np.array(values["origin"].geometry.bounds) if "origin" in values else None
    if origin is not None and not may_be_degrees(origin):
        yield "origin", not_degrees
    bounds = {path: np.array(shape.geometry.bounds) for path, shape in shapes.items()}
    if not bounds or "crs" in unreadable:
        return
    in_degrees = values.get("crs") == "wgs84"
    if in_degrees:
        faults: list[tuple[str, str]] = [(path, not_degrees) for path, box in bounds.items() if not may_be_degrees(box)]
    else:
        faults = list(degrees_as_metres(bounds))
    # Far from its origin, the projection stretches distances.
    if in_degrees and origin is not None and may_be_degrees(origin):
        bounds["origin"] = origin
    yield from faults or strays(bounds, in_degrees)
