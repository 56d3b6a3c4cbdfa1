"""The fields that hold a position or a GeoJSON geometry."""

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
MOST_VERTICES, MOST_POINTS = 5000, 100
_FARTHEST = 1e8
_DEPTH = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}


class Shape(NamedTuple):
    given: Any
    geometry: BaseGeometry
    """In the coordinates in which it is given."""
    system: System | None = None
    """What its `crs` member names."""


class Geometry(Field):
    """A GeoJSON geometry of one of `types`, alone or in the Feature or FeatureCollection that a GIS exports."""

    def __init__(self, label: str, types: Sequence[str], **options: Any) -> None:
        options.setdefault("help", _("GeoJSON: {types}.", types=", ".join(types)))
        super().__init__(label, **options)
        self.types = types

    def read(self, given: Any) -> Shape:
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

    def _geometry(self, given: Any) -> BaseGeometry:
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
            crossed = _("The polygon crosses or touches itself at ({place}).")
            other = _("The geometry is not valid at ({place}): {reason}.", reason=reason)
            raise ValidationError((crossed if "intersection" in reason else other).fill(place=place.replace(" ", "; ")))
        return geometry

    def _wrong_type(self, kind: object) -> ValidationError:
        return ValidationError(
            _("“{typed}” is not one of: {options}.", typed=quoted(kind), options=", ".join(self.types))
        )

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        return {"type": "object", "required": ["type"], "x-kind": "geometry", "x-types": list(self.types)}

    def echoed(self, value: Shape) -> Any:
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
    """A pair of coordinates, or a GeoJSON point."""

    def __init__(self, label: str, **options: Any) -> None:
        options.setdefault("help", _("[x, y]: metres to the east and to the north, or longitude and latitude."))
        super().__init__(label, ("Point",), **options)

    def read(self, given: Any) -> Shape:
        point = given if isinstance(given, Mapping) else {"type": "Point", "coordinates": given}
        return super().read(point)._replace(given=given)

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        pair = {"items": {"type": "number"}, "minItems": 2, "maxItems": 3}
        return {"type": ["array", "object"], "x-kind": "position", **pair}


def _unwrapped(given: Any) -> list[tuple[Any, Any]]:
    """Each geometry with its `crs` member: its own, or else its feature's, or else the collection's, or None."""
    features = (
        given.get("features") if isinstance(given, Mapping) and given.get("type") == "FeatureCollection" else None
    )
    found = []
    for part in features if isinstance(features, list) and features else [given]:
        geometry = part.get("geometry") if isinstance(part, Mapping) and part.get("type") == "Feature" else part
        members = (holder.get("crs") for holder in (geometry, part, given) if isinstance(holder, Mapping))
        found.append((geometry, next((member for member in members if member is not None), None)))
    return found


def _nested(given: Any, depth: int) -> list[Any]:
    """Lists within lists, down to pairs of numbers. A height after a pair is dropped."""
    is_list = isinstance(given, list | tuple) and len(given) > 0
    if depth and is_list and isinstance(given[0], list | tuple):
        return [_nested(part, depth - 1) for part in given]
    if depth or (is_list and isinstance(given[0], list | tuple)):
        raise ValidationError(_("The coordinates are not nested as this type of geometry needs."))
    if not (is_list and len(given) in (2, 3) and all(map(_is_coordinate, given))):
        raise ValidationError(_("A position is a list of two numbers, [x, y], each at most 1e8 in size."))
    return [float(given[0]), float(given[1])]


def _is_coordinate(value: Any) -> bool:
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
