"""Positions and geometries, and a list of things on a site as one GeoJSON layer."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hazbound.errors import CaseError, Fault, quoted
from hazbound.inputs.typed import QuantityError, read_amount
from hazbound.text import _
from hazbound_service.web.form.control import Leaf, Posted
from hazbound_service.web.form.draft import blank, numbered, read_document
from hazbound_service.web.form.leaves import JsonBox, is_amount, shown_amount, typed_amount
from hazbound_service.web.form.schema import Node


class Position(Leaf):
    widget = "position"

    @classmethod
    def accepts(cls, node: Node, value: Any) -> bool:
        return isinstance(value, list) and len(value) == 2 and all(x is None or is_amount(x) for x in value)

    def show(self) -> dict[str, str]:
        pair = self.value if self.filled else (None, None)
        return {axis: "" if x is None else shown_amount(x) for axis, x in zip("xy", pair, strict=True)}

    def parse(self, cells: Mapping[str, str]) -> Any:
        return [_coordinate(cells[axis]) for axis in "xy"]


def _coordinate(text: str) -> Any:
    """GeoJSON has plain numbers only, so a decimal comma is read here. What is in doubt is left to be refused.

    >>> _coordinate("50,4501"), _coordinate("1,500"), _coordinate("2 km"), _coordinate(" ")
    (50.4501, '1,500', '2 km', None)
    """
    typed = typed_amount(text)
    with suppress(QuantityError):
        if isinstance(typed, str) and not (amount := read_amount(typed)).unit and not amount.notes:
            return float(amount.number)
    return None if typed == "" else typed


class Geometry(JsonBox):
    """GeoJSON, typed or from a file."""

    widget = "geometry"

    def read(self, posted: Posted) -> Any:
        if self.name in posted.files:
            try:
                return read_document(posted.files[self.name])
            except CaseError as error:
                posted.faults += [(self.place.path, cause) for _path, cause in error.faults]
        return super().read(posted)


def place_of(node: Node, item: Any = None) -> tuple[str, Node] | None:
    """The member that says where an item is, if its schema has one."""
    chosen = item.get(node.get("x-key")) if isinstance(item, dict) else None
    variant = node.variants.get(chosen) if isinstance(chosen, str) else None
    members = (variant or next(iter(node.variants.values()), node)).members
    return next(((name, part) for name, part in members.items() if part.kind in ("geometry", "position")), None)


def layer_of(node: Node, items: list[Any]) -> dict[str, Any]:
    """A feature for each item that has a place, with its id and its kind."""
    features = []
    for item in items:
        if isinstance(item, dict) and (place := place_of(node, item)):
            properties = {name: item[name] for name in ("id", node.get("x-key")) if name in item}
            features += [
                {"type": "Feature", "properties": properties, "geometry": feature["geometry"]}
                for feature in _features(item.get(place[0]))
            ]
    systems = [feature["geometry"].get("crs") for feature in features]
    if not systems or systems[0] is None or any(system != systems[0] for system in systems):
        return {"type": "FeatureCollection", "features": features}
    # A GIS looks for the coordinate system on the collection.
    for feature in features:
        feature["geometry"] = {name: member for name, member in feature["geometry"].items() if name != "crs"}
    return {"type": "FeatureCollection", "crs": systems[0], "features": features}


def with_layer(node: Node, items: list[Any], content: bytes, most: int) -> list[Any]:
    """Each feature moves the item of its id, or else becomes a new item. Raises `CaseError`."""
    features = _features(read_document(content))
    if not features:
        raise CaseError([Fault("", _("The file holds no GeoJSON geometry."))])
    parts: dict[str | int, list[dict[str, Any]]] = {}
    for number, feature in enumerate(features):
        names = (feature["properties"].get("id"), feature["properties"].get("name"), feature.get("id"))
        parts.setdefault(next((str(name) for name in names if name not in (None, "")), number), []).append(feature)
    items = list(items)
    index_of = {str(item["id"]): i for i, item in enumerate(items) if isinstance(item, dict) and "id" in item}
    # Features without a name come last, so that they are not numbered as one that has a name.
    for name, same in sorted(parts.items(), key=lambda pair: isinstance(pair[0], int)):
        if isinstance(name, str) and name in index_of:
            items[index_of[name]] = _moved(node, items[index_of[name]], same)
        elif len(items) >= most:
            raise CaseError([Fault("", _("The list would have more than {most} items.", most=most))])
        else:
            item = numbered(_new_item(node, same[0]), node, items)
            items.append(_moved(node, item | {"id": name} if isinstance(name, str) and "id" in item else item, same))
    return items


def _new_item(node: Node, feature: Mapping[str, Any]) -> Any:
    """Of the kind that the feature names, or else of the first kind that can have its geometry."""
    key, geometry = node.get("x-key"), feature["geometry"].get("type")
    named = [name for name in node.variants if name == feature["properties"].get(key)]
    places = {name: place_of(variant) for name, variant in node.variants.items()}
    able = [name for name, place in places.items() if place and geometry in place[1].get("x-types", ["Point"])]
    return next(({key: name} for name in named + able), None) or blank(node)


def _moved(node: Node, item: dict[str, Any], features: list[dict[str, Any]]) -> dict[str, Any]:
    place = place_of(node, item)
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


def _features(given: Any) -> list[dict[str, Any]]:
    """Of a position, a geometry, a feature or a collection. Each has a geometry and properties."""
    if isinstance(given, list):
        given = {"type": "Point", "coordinates": given}
    if not isinstance(given, dict):
        return []
    if given.get("type") == "FeatureCollection" and isinstance(given.get("features"), list):
        return [_feature(part, given.get("crs")) for part in given["features"]]
    if given.get("type") == "Feature":
        return [_feature(given)]
    return [_feature({"geometry": given})] if "coordinates" in given else []


def _feature(given: Any, layer_crs: Any = None) -> dict[str, Any]:
    """The feature, with the `crs` member that holds for it moved into its geometry, which is all that an item keeps.

    One with no geometry is not dropped: it becomes an item that the check refuses by name.
    """
    feature: dict[str, Any] = given if isinstance(given, dict) else {}
    feature = feature | {name: {} for name in ("geometry", "properties") if not isinstance(feature.get(name), dict)}
    members = feature["geometry"].get("crs"), feature.get("crs"), layer_crs
    crs = next((member for member in members if member is not None), None)
    return feature if crs is None else feature | {"geometry": feature["geometry"] | {"crs": crs}}
