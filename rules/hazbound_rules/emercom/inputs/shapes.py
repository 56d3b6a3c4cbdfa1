"""These fields hold a position or a GeoJSON geometry."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from marshmallow import ValidationError

from hazbound.authoring import Field, Text, _, quoted
from hazbound_rules.emercom.systems import System, system_named

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

AREAS = ("Polygon", "MultiPolygon")
LINES = ("LineString", "MultiLineString")
POINTS = ("Point", "MultiPoint")
MOST_VERTICES = 5000
MOST_POINTS = 100
_FARTHEST = 1e8
_DEPTH = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}
"""Each type of geometry has this many levels of lists around its pairs of coordinates."""


class Shape(NamedTuple):
    """A shape is a geometry that has been read, together with the JSON in which it was given."""

    given: object
    geometry: BaseGeometry
    """The geometry keeps the coordinates in which it is given."""
    system: System | None = None
    """This is the system that the shape's `crs` member names, if it has one."""


class Geometry(Field):
    """This field holds a GeoJSON geometry of one of `types`, alone or in a Feature or a FeatureCollection."""

    def __init__(self, label: str, types: Sequence[str], *, required: bool = False, help: str | None = None) -> None:
        if help is None:
            help = _("GeoJSON: {types}.", types=", ".join(types))
        super().__init__(label, required=required, help=help)
        self.types = types

    def read(self, given: object) -> Shape:
        import shapely

        unwrapped = _unwrapped(given)
        parts = [self._geometry(part) for part, _crs in unwrapped]
        systems = list(dict.fromkeys(None if crs is None else system_named(crs) for _part, crs in unwrapped))
        if len(systems) > 1:
            message = _("Its features are not all in one coordinate system: {systems}.")
            raise ValidationError(message.fill(systems="; ".join(system.code if system else "?" for system in systems)))
        whole = parts[0] if len(parts) == 1 else shapely.union_all(parts)
        if whole.geom_type not in self.types:
            raise self._wrong_type(whole.geom_type)
        most = MOST_POINTS if whole.geom_type in POINTS else MOST_VERTICES
        if shapely.get_num_coordinates(whole) > most:
            raise ValidationError(_("A geometry may have at most {most} vertices.", most=most))
        return Shape(given, whole, systems[0])

    def _geometry(self, given: object) -> BaseGeometry:
        import shapely

        if not isinstance(given, Mapping) or "type" not in given or "coordinates" not in given:
            raise ValidationError(_("A GeoJSON geometry, with type and coordinates, is needed here."))
        kind = given["type"]
        if kind not in self.types:
            raise self._wrong_type(kind)
        coordinates = _nested(given["coordinates"], _DEPTH[kind])
        _check_lengths(kind, coordinates)
        geometry: BaseGeometry = shapely.geometry.shape({"type": kind, "coordinates": coordinates})
        if not geometry.is_valid:
            reason, _bracket, place = shapely.is_valid_reason(geometry).rstrip("]").partition("[")
            if "intersection" in reason:
                message = _("The polygon crosses or touches itself at ({place}).")
            else:
                message = _("The geometry is not valid at ({place}): {reason}.", reason=reason)
            raise ValidationError(message.fill(place=place.replace(" ", "; ")))
        return geometry

    def _wrong_type(self, kind: object) -> ValidationError:
        return ValidationError(
            _("“{typed}” is not one of: {options}.", typed=quoted(kind), options=", ".join(self.types))
        )

    def describe(self, definitions: Mapping[str, object]) -> dict[str, object]:
        return {"type": "object", "required": ["type"], "x-kind": "geometry", "x-types": list(self.types)}

    def echoed(self, value: Shape) -> object:
        return value.given

    def shown(self, value: Shape) -> str:
        return Text.join([self._outline(value), value.system.code], ", ") if value.system else self._outline(value)

    def _outline(self, value: Shape) -> str:
        import shapely

        if value.geometry.geom_type == "Point":
            x, y = shapely.get_coordinates(value.geometry)[0].tolist()
            return f"({x:.10g}; {y:.10g})"
        count = len(shapely.get_coordinates(shapely.extract_unique_points(value.geometry)))
        return _("{type}, vertices: {count}", type=value.geometry.geom_type, count=count)


class Position(Geometry):
    """This field holds a pair of coordinates, or a GeoJSON point."""

    def __init__(self, label: str, *, required: bool = False, help: str | None = None) -> None:
        if help is None:
            help = _("[x, y]: metres to the east and to the north, or longitude and latitude.")
        super().__init__(label, ("Point",), required=required, help=help)

    def read(self, given: object) -> Shape:
        point = given if isinstance(given, Mapping) else {"type": "Point", "coordinates": given}
        return super().read(point)._replace(given=given)

    def describe(self, definitions: Mapping[str, object]) -> dict[str, object]:
        pair = {"items": {"type": "number"}, "minItems": 2, "maxItems": 3}
        return {"type": ["array", "object"], "x-kind": "position", **pair}


def _unwrapped(given: object) -> list[tuple[object, object]]:
    """Return each geometry with its `crs` member: its own, or else its feature's, or else the collection's, or None."""
    parts = [given]
    if isinstance(given, Mapping) and given.get("type") == "FeatureCollection":
        features = given.get("features")
        if isinstance(features, list) and features:
            parts = features
    found: list[tuple[object, object]] = []
    for part in parts:
        geometry = part.get("geometry") if isinstance(part, Mapping) and part.get("type") == "Feature" else part
        members = (holder.get("crs") for holder in (geometry, part, given) if isinstance(holder, Mapping))
        crs = next((member for member in members if member is not None), None)
        found.append((geometry, crs))
    return found


def _nested(given: object, depth: int) -> list[Any]:
    """Return `depth` levels of lists around pairs of floats, or raise `ValidationError`. A height is dropped."""
    items = given if isinstance(given, list | tuple) else []
    holds_lists = len(items) > 0 and isinstance(items[0], list | tuple)
    if depth and holds_lists:
        return [_nested(part, depth - 1) for part in items]
    if depth or holds_lists:
        raise ValidationError(_("The coordinates are not nested as this type of geometry needs."))
    if len(items) not in (2, 3) or not all(map(_is_coordinate, items)):
        raise ValidationError(_("A position is a list of two numbers, [x, y], each at most 1e8 in size."))
    return [float(items[0]), float(items[1])]


def _is_coordinate(value: object) -> bool:
    return (
        isinstance(value, int | float)
        and not isinstance(value, bool)
        and abs(value) <= _FARTHEST
        and math.isfinite(value)
    )


def _check_lengths(kind: str, coordinates: list[Any]) -> None:
    parts = coordinates if kind.startswith("Multi") else [coordinates]
    if kind in LINES and any(len(line) < 2 for line in parts):
        raise ValidationError(_("A line needs at least two positions."))
    if kind in AREAS and any(len(ring) < 4 or ring[0] != ring[-1] for rings in parts for ring in rings):
        raise ValidationError(_("A ring of a polygon needs at least four positions, the last the same as the first."))
