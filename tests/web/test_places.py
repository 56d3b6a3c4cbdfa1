"""A site's positions and outlines, to and from GeoJSON."""

import base64
import json
import re

import pytest

SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 9], [0, 0]]]}
FAR_SQUARE = {"type": "Polygon", "coordinates": [[[300, 0], [309, 0], [309, 9], [300, 9], [300, 0]]]}
SITE = {
    "ruleset": "emercom-533",
    "air_temperature": 35,
    "scenarios": [{"id": "sphere", "model": "fireball", "position": [0, 0], "frequency": 2.5e-5, "mass": 40000}],
    "zones": [{"id": "office", "geometry": SQUARE}],
    "workers": [{"id": "operator", "presence": {"office": 0.2}}],
    "points": [{"id": "gate", "position": [200, -100]}],
}


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def layer(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def loaded(visit, control, document):
    visit.press("redraw", files={control: ("layer.geojson", json.dumps(document).encode())})
    return json.loads(visit.press("save").data)


@pytest.fixture
def site(visit):
    return visit.upload(json.dumps(SITE).encode())


def test_a_list_is_saved_as_a_layer_that_loads_again_unchanged(site):
    points = json.loads(site.press("geojson:case.points").data)
    assert points == layer(feature({"type": "Point", "coordinates": [200, -100]}, id="gate"))
    assert loaded(site, "case.points", points) == SITE


def test_a_layer_moves_the_items_that_it_names_and_adds_the_others(site):
    features = [feature(SQUARE), feature(FAR_SQUARE, name="office"), feature(SQUARE, id=2)]
    zones = loaded(site, "case.zones", layer(*features))["zones"]
    assert [(zone["id"], zone["geometry"]) for zone in zones] == [("office", FAR_SQUARE), ("2", SQUARE), ("3", SQUARE)]


def test_features_of_one_name_are_all_kept(site):
    (zone,) = loaded(site, "case.zones", layer(feature(SQUARE, id="office"), feature(FAR_SQUARE, id="office")))["zones"]
    assert [part["geometry"] for part in zone["geometry"]["features"]] == [SQUARE, FAR_SQUARE]


def test_a_feature_without_a_geometry_is_refused_rather_than_dropped(site):
    assert len(loaded(site, "case.zones", layer(feature(None, name="shed"), feature(SQUARE)))["zones"]) == 3
    assert "GeoJSON geometry" in site.press("check").notes("case.zones.1.geometry")


def test_a_line_becomes_the_kind_of_equipment_that_has_a_route(visit):
    route = {"type": "LineString", "coordinates": [[0, 0], [50, 0]]}
    visit.upload(json.dumps(SITE | {"equipment": []}).encode())
    (pipe,) = loaded(visit, "case.equipment", feature(route, name="feed"))["equipment"]
    assert (pipe["id"], pipe["kind"], pipe["geometry"]) == ("feed", "pipe", route)


def test_a_layer_too_long_for_its_list_is_refused_whole(site):
    assert loaded(site, "case.zones", layer(*[feature(SQUARE)] * 2000)) == SITE


def test_one_outline_is_loaded_and_saved(site):
    assert loaded(site, "case.zones.0.geometry", FAR_SQUARE)["zones"][0]["geometry"] == FAR_SQUARE
    assert json.loads(site.press("geojson:case.zones.0.geometry").data) == FAR_SQUARE


def test_a_file_with_no_geometry_changes_nothing(site):
    site.press("check", files={"case.zones": ("plan.geojson", b'{"zones": []}')})
    assert "holds no GeoJSON geometry" in site.notes("case.zones")
    assert json.loads(site.press("save").data) == SITE


def test_the_site_map_is_drawn_and_its_contours_can_be_downloaded(site):
    site.press("check", {"case.points.0.position:x": "200,5"})
    assert "(200.5; -100)" in site.page.text
    assert "data:image/png" in site.page.html
    contours = json.loads(base64.b64decode(re.search(r'data:application/geo\+json;base64,([^"]+)', site.page.html)[1]))
    assert contours["type"] == "FeatureCollection"
    assert contours["features"]


MERCATOR = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
GATE = {"type": "Point", "coordinates": [4185878.8, 7508807.9]}


def test_a_layer_keeps_its_coordinate_system_when_it_is_loaded_and_saved(site):
    given = layer(feature(GATE, id="gate")) | {"crs": MERCATOR}
    assert loaded(site, "case.points", given)["points"] == [{"id": "gate", "position": GATE | {"crs": MERCATOR}}]
    assert json.loads(site.press("geojson:case.points").data) == given
    assert "is in EPSG:3857" in site.press("check").notes("case.scenarios.0.position")


def test_features_of_one_name_keep_the_system_of_their_layer(site):
    given = layer(feature(SQUARE, id="office"), feature(FAR_SQUARE, id="office")) | {"crs": MERCATOR}
    (zone,) = loaded(site, "case.zones", given)["zones"]
    assert [part["geometry"]["crs"] for part in zone["geometry"]["features"]] == [MERCATOR, MERCATOR]


def test_items_in_different_systems_are_saved_each_with_its_own(site):
    case = loaded(site, "case.points", feature(GATE, id="road") | {"crs": MERCATOR})
    saved = json.loads(site.press("geojson:case.points").data)
    assert [part["geometry"].get("crs") for part in saved["features"]] == [None, MERCATOR]
    assert loaded(site, "case.points", saved) == case
