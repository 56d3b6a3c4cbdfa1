"""These controls show positions and geometries. A list of things on a site is loaded and saved as a GeoJSON layer."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypedDict

from hazbound.errors import CaseError, Fault, quoted
from hazbound.inputs.typed import QuantityError, read_amount
from hazbound.text import _
from hazbound_service.web.form.control import CellsControl, PostedForm
from hazbound_service.web.form.draft import blank, numbered, read_document
from hazbound_service.web.form.leaves import JsonBox, is_amount, shown_amount, typed_amount
from hazbound_service.web.form.schema import FieldSchema


class _Feature(TypedDict):
    """This is a GeoJSON feature from a user. Its two objects exist, but their content has not been checked."""

    id: object
    geometry: dict[str, object]
    properties: dict[str, object]


class PositionControl(CellsControl):
    """This control shows a pair of coordinates in two cells."""

    widget = "position"

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        return isinstance(value, list) and len(value) == 2 and all(x is None or is_amount(x) for x in value)

    def show(self) -> dict[str, str]:
        pair = self.value if self.filled else (None, None)
        return {axis: "" if x is None else shown_amount(x) for axis, x in zip("xy", pair, strict=True)}

    def parse(self, cells: Mapping[str, str]) -> object:
        return [_coordinate(cells[axis]) for axis in "xy"]


def _coordinate(text: str) -> object:
    """GeoJSON has plain numbers only, so a decimal comma is read here. What is in doubt is left to be refused.

    >>> _coordinate("50,4501"), _coordinate("1,500"), _coordinate("2 km"), _coordinate(" ")
    (50.4501, '1,500', '2 km', None)
    """
    typed = typed_amount(text)
    with suppress(QuantityError):
        if isinstance(typed, str) and not (amount := read_amount(typed)).unit and not amount.notes:
            return float(amount.number)
    return None if typed == "" else typed


class GeometryControl(JsonBox):
    """This control takes GeoJSON that is typed or loaded from a file."""

    widget = "geometry"

    def read(self, posted: PostedForm) -> object:
        if self.name in posted.files:
            try:
                return read_document(posted.files[self.name])
            except CaseError as error:
                posted.faults += [(self.address.path, cause) for _path, cause in error.faults]
        return super().read(posted)


def place_of(schema: FieldSchema, item: object = None) -> tuple[str, FieldSchema] | None:
    """Return the name and schema of the member that says where an item is, if the item's schema has one."""
    chosen = item.get(schema.get("x-key")) if isinstance(item, dict) else None
    variant = schema.variants.get(chosen) if isinstance(chosen, str) else None
    members = (variant or next(iter(schema.variants.values()), schema)).members
    return next(((name, part) for name, part in members.items() if part.kind in ("geometry", "position")), None)


def layer_of(schema: FieldSchema, items: list[object]) -> dict[str, object]:
    """Return a collection with a feature for each item that has a place. The properties are its id and its kind."""
    geometries: list[dict[str, object]] = []
    properties: list[dict[str, object]] = []
    for item in items:
        if isinstance(item, dict) and (place := place_of(schema, item)):
            member_name, _member = place
            for feature in _features(item.get(member_name)):
                geometries.append(feature["geometry"])
                properties.append({name: item[name] for name in ("id", schema.get("x-key")) if name in item})
    layer: dict[str, object] = {"type": "FeatureCollection"}
    systems = [geometry.get("crs") for geometry in geometries]
    if systems and systems[0] is not None and all(system == systems[0] for system in systems):
        # A GIS looks for the coordinate system on the collection.
        layer["crs"] = systems[0]
        geometries = [{name: member for name, member in each.items() if name != "crs"} for each in geometries]
    layer["features"] = [
        {"type": "Feature", "properties": own, "geometry": geometry}
        for own, geometry in zip(properties, geometries, strict=True)
    ]
    return layer


def with_layer(schema: FieldSchema, items: list[Any], content: bytes, most: int) -> list[object]:
    """Return the items after loading a layer.

    Each feature moves the item that has its id, or else becomes a new item. A faulty file raises `CaseError`.
    """
    features = _features(read_document(content))
    if not features:
        raise CaseError([Fault("", _("The file holds no GeoJSON geometry."))])
    parts: dict[str | int, list[_Feature]] = {}
    for number, feature in enumerate(features):
        parts.setdefault(_name_of(feature) or number, []).append(feature)
    items = list(items)
    index_of = {str(item["id"]): i for i, item in enumerate(items) if isinstance(item, dict) and "id" in item}
    # Features without a name come last, so that they are not numbered as one that has a name.
    for name, same in sorted(parts.items(), key=lambda pair: isinstance(pair[0], int)):
        if isinstance(name, str) and name in index_of:
            items[index_of[name]] = _moved(schema, items[index_of[name]], same)
        elif len(items) >= most:
            raise CaseError([Fault("", _("The list would have more than {most} items.", most=most))])
        else:
            item = numbered(_new_item(schema, same[0]), schema, items)
            if isinstance(name, str) and "id" in item:
                item = item | {"id": name}
            items.append(_moved(schema, item, same))
    return items


def _name_of(feature: _Feature) -> str:
    names = (feature["properties"].get("id"), feature["properties"].get("name"), feature["id"])
    return next((str(name) for name in names if name not in (None, "")), "")


def _new_item(schema: FieldSchema, feature: _Feature) -> object:
    """Return an item of the kind that the feature names, or else of the first kind that can have its geometry."""
    key, geometry = schema.get("x-key"), feature["geometry"].get("type")
    named = [name for name in schema.variants if name == feature["properties"].get(key)]
    places = {name: place_of(variant) for name, variant in schema.variants.items()}
    able = [name for name, place in places.items() if place and geometry in place[1].get("x-types", ["Point"])]
    return next(({key: name} for name in named + able), None) or blank(schema)


def _moved(schema: FieldSchema, item: dict[str, object], features: list[_Feature]) -> dict[str, object]:
    place = place_of(schema, item)
    if place is None:
        raise CaseError([Fault("", _("“{name}” is of a kind that has no place.", name=quoted(item.get("id"))))])
    name, member = place
    geometry = features[0]["geometry"]
    if len(features) > 1:
        parts = [{"type": "Feature", "properties": {}, "geometry": feature["geometry"]} for feature in features]
        return item | {name: {"type": "FeatureCollection", "features": parts}}
    is_pair = member.kind == "position" and geometry.get("type") == "Point" and "coordinates" in geometry
    # A bare pair has no room for a coordinate system.
    return item | {name: geometry["coordinates"] if is_pair and geometry.get("crs") is None else geometry}


def _features(given: object) -> list[_Feature]:
    """Return the features of a position, a geometry, a feature or a collection."""
    if isinstance(given, list):
        given = {"type": "Point", "coordinates": given}
    if not isinstance(given, dict):
        return []
    if given.get("type") == "FeatureCollection" and isinstance(given.get("features"), list):
        return [_feature(part, given.get("crs")) for part in given["features"]]
    if given.get("type") == "Feature":
        return [_feature(given)]
    return [_feature({"geometry": given})] if "coordinates" in given else []


def _feature(given: object, layer_crs: object = None) -> _Feature:
    """Return the feature with its coordinate system moved into its geometry, which is all that an item keeps.

    A feature with no geometry is not dropped: it becomes an item that the check refuses by name.
    """
    feature = _members(given)
    geometry = _members(feature.get("geometry"))
    systems = geometry.get("crs"), feature.get("crs"), layer_crs
    crs = next((system for system in systems if system is not None), None)
    if crs is not None:
        geometry = geometry | {"crs": crs}
    return {"id": feature.get("id"), "geometry": geometry, "properties": _members(feature.get("properties"))}


def _members(value: object) -> dict[str, object]:
    return value if isinstance(value, dict) else {}
