"""A `crs` member is honoured or refused by name. The sites are laid out along geodesics."""

import math
import random

import pytest
from pyproj import Geod, Transformer

from emercom import plain_site as plain
from emercom.sites import ROSE, box, checked, findings, item, point, scenario, site
from hazbound import CaseError
from hazbound.case import Case
from hazbound.study import Study

MOSCOW, KYIV, NEW_YORK, CHUKOTKA = (37.6, 55.75), (30.5, 50.45), (-73.5, 40.8), (179.9995, 66.0)
SYSTEMS = {
    MOSCOW: ["EPSG:3857", "EPSG:32637", "EPSG:28407", "EPSG:4284", "OGC:CRS84", "EPSG:32636", "EPSG:20907"],
    KYIV: ["EPSG:3395", "EPSG:5563", "EPSG:4326", "EPSG:3035", "ESRI:102100"],
    NEW_YORK: ["EPSG:2263", "EPSG:26918", "EPSG:4269"],
    CHUKOTKA: ["EPSG:32660", "EPSG:32601", "EPSG:3832"],
}
DEATH = plain.fireball(8000)


def named(code):
    return {"type": "name", "properties": {"name": code}}


def placed(geometry, code, centre=MOSCOW):
    """A geometry in metres from `centre`, in the coordinates of a system."""
    transformer = Transformer.from_crs("OGC:CRS84", code, always_xy=True)

    def moved(part):
        if isinstance(part[0], list):
            return [moved(inner) for inner in part]
        bearing, distance = math.degrees(math.atan2(*part)), math.hypot(*part)
        return list(transformer.transform(*Geod(ellps="WGS84").fwd(*centre, bearing, distance)[:2]))

    return geometry | {"coordinates": moved(geometry["coordinates"])}


def layer(geometry, code, centre=MOSCOW):
    feature = {"type": "Feature", "properties": {}, "geometry": placed(geometry, code, centre)}
    return {"type": "FeatureCollection", "crs": named(code), "features": [feature]}


def pair(x, y, code):
    return placed(point(x, y), code)["coordinates"]


def fireball(source, target, **fields):
    ball = scenario("fireball", mass=8000) | {"position": source}
    return site(scenarios=[ball], points=[{"id": "gate", "position": target}], **fields)


def values(case):
    study = Study(Case(case))
    found = study.values([indicator.value for indicator in study.indicators.values()])
    return {name: found[indicator.value] for name, indicator in study.indicators.items()}


def death(case):
    return values(case)["potential_risk.gate"]


GATE = point(120, 160)
"""200 m from the source."""


@pytest.mark.parametrize(
    "member",
    [
        *map(named, ["urn:ogc:def:crs:EPSG::3857", "urn:ogc:def:crs:EPSG:6.18.3:3857", "epsg:3857", "EPSG:900913"]),
        named("urn:ogc:def:crs,crs:EPSG::3857,crs:EPSG::5773"),
        named("http://www.opengis.net/def/crs/EPSG/0/3857"),
        {"type": "EPSG", "properties": {"code": 3857}},
        {"type": "link", "properties": {"href": "http://spatialreference.org/ref/epsg/3857/proj4/", "type": "proj4"}},
        "EPSG:3857",
    ],
)
def test_every_way_to_name_a_system_is_read_on_a_geometry_a_feature_and_a_collection(member):
    source, target = placed(point(0, 0), "EPSG:3857"), placed(GATE, "EPSG:3857")
    feature = {"type": "Feature", "geometry": target}
    for holder in (feature, {"type": "FeatureCollection", "features": [feature]}):
        assert death(fireball(source | {"crs": member}, holder | {"crs": member})) == pytest.approx(DEATH(200), 1e-4)


def test_houses_in_web_mercator_are_not_taken_as_farther_than_they_are():
    vessel = item("pressure_vessel", "propane", phase="liquefied_gas", mass="2 t", relief_pressure="1.8 MPa")

    def case(position, houses):
        public = [{"id": "houses", "geometry": houses, "people": 120}]
        return site(air_temperature=35, congestion="IV", equipment=[vessel | {"position": position}], public=public)

    houses = box(150, -50, 250, 50)
    result = checked(case(layer(point(0, 0), "EPSG:3857"), layer(houses, "EPSG:3857")))
    assert result["verdict"]["nominal"] == "exceeds"
    in_metres = values(case([0, 0], houses))["public_risk.houses"]
    assert result["indicators"]["public_risk.houses"]["value"] == pytest.approx(in_metres, rel=1e-3)
    said = " ".join(assumption["text"] for assumption in result["assumptions"])
    assert "EPSG:3857 (WGS 84 / Pseudo-Mercator)" in said
    assert "longitude 37.60000°, latitude 55.75000°" in said
    assert result["inputs"]["public.0.geometry"]["text"].endswith("EPSG:3857")
    assert result["details"]["map"]["geojson"]["coordinate_system"] == "wgs84"


@pytest.mark.parametrize("seed", range(8))
def test_the_same_site_in_other_systems_has_the_same_risks(seed):
    """A bund's area, a pipe's length and the wind's bearing all come from the coordinates."""
    draw = random.Random(seed)
    centre = list(SYSTEMS)[seed % len(SYSTEMS)]
    x, y = draw.uniform(20, 35), draw.uniform(-30, 30)
    route = {"type": "LineString", "coordinates": [[-20, 5], [-20, 5 + draw.choice([7, 12, 18])]]}
    line = {"diameter": 0.1, "shutoff": "automatic", "phase": "liquid", "pressure": 600}

    def case(convert):
        tank = item("atmospheric_tank", "petrol", volume=300, diameter=8, bund="bund", overflow=0.01)
        return site(
            wind_speed=6,
            wind_rose=ROSE,
            equipment=[
                tank | {"position": convert(point(0, 0))},
                item("pipe", "petrol", **line, geometry=convert(route)),
            ],
            bunds=[{"id": "bund", "geometry": convert(box(-12, -12, 12, 12))}],
            public=[{"id": "houses", "geometry": convert(box(x, y, x + 30, y + 30)), "people": 40}],
            points=[{"id": "gate", "position": convert(point(y, x))}],
        )

    expected = values(case(lambda geometry: geometry))
    assert expected["potential_risk.gate"] > 0
    one = SYSTEMS[centre][seed // len(SYSTEMS)]
    for choose in (lambda: one, lambda: draw.choice(SYSTEMS[centre])):
        assert values(case(lambda shape, pick=choose: layer(shape, pick(), centre))) == pytest.approx(
            expected, rel=5e-3
        )


@pytest.mark.parametrize("code", ["EPSG:32637", "EPSG:28407"])
@pytest.mark.parametrize("fields", [{}, {"crs": "site"}, {"origin": list(MOSCOW)}])
def test_a_bare_pair_in_the_grid_of_the_layers_is_read_in_it(code, fields):
    found = findings(fireball(pair(0, 0, code), layer(GATE, code), **fields))
    assert found["indicators"]["potential_risk.gate"]["value"] == pytest.approx(DEATH(200), rel=1e-4)
    assert any(f"name no system are read in {code}" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    ("source", "fields"),
    [
        ([0, 0], {"origin": list(MOSCOW)}),
        ([0, 0], {"origin": layer(point(0, 0), "EPSG:32637")}),
        (list(MOSCOW), {"crs": "wgs84"}),
    ],
)
def test_a_bare_pair_that_the_case_places_may_stand_beside_a_layer(source, fields):
    assert death(fireball(source, layer(GATE, "EPSG:3857"), **fields)) == pytest.approx(DEATH(200), rel=1e-4)


def labelled(coordinates, code):
    return point(*coordinates) | {"crs": named(code) if isinstance(code, str) else code}


MERCATOR = layer(GATE, "EPSG:3857")
SOURCE = "scenarios.0.position"


@pytest.mark.parametrize(
    ("source", "target", "fields", "path", "cause"),
    [
        ([0, 0], MERCATOR, {}, SOURCE, "names no coordinate system"),
        ([0, 0], layer(GATE, "EPSG:32637"), {}, SOURCE, "names no coordinate system"),
        (pair(0, 0, "EPSG:3857"), MERCATOR, {}, SOURCE, "is in EPSG:3857"),
        (list(MOSCOW), layer(GATE, "OGC:CRS84"), {}, SOURCE, "set crs to wgs84"),
        (list(MOSCOW), MERCATOR, {"origin": list(MOSCOW)}, SOURCE, "set crs to wgs84"),
        (layer(point(0, 0), "EPSG:3857"), MERCATOR, {"crs": "site"}, "crs", "says site metres"),
        ([0, 0], MERCATOR, {"origin": list(KYIV)}, "origin", "more than 100 km"),
        (labelled(pair(0, 0, "EPSG:32637"), "EPSG:32636"), MERCATOR, {}, "points.0.position", "more than 100 km"),
        (labelled([200, 100], "OGC:CRS84"), MERCATOR, {}, SOURCE, "do not fit OGC:CRS84"),
        (labelled(pair(0, 0, "EPSG:28407")[::-1], "EPSG:28407"), MERCATOR, {}, SOURCE, "do not fit EPSG:28407"),
        (labelled(MOSCOW, "EPSG:3857"), labelled([37.603, 55.75], "EPSG:3857"), {}, SOURCE, "do not fit EPSG:3857"),
        (labelled([0, 0], "EPSG:999999"), [9, 9], {}, SOURCE, "“EPSG:999999” is not known"),
        (labelled([0, 0], "МСК-50"), [9, 9], {}, SOURCE, "“МСК-50” is not known"),
        (labelled([0, 0], "+proj=merc"), [9, 9], {}, SOURCE, "“+proj=merc” is not known"),
        (labelled([0, 0], {"type": "link", "properties": {"href": "site.prj"}}), [9, 9], {}, SOURCE, "“site.prj”"),
        (labelled([0, 0], {}), [9, 9], {}, SOURCE, "is not known"),
        (labelled([0, 0], "EPSG:4978"), [9, 9], {}, SOURCE, "gives no position on a map"),
        (labelled(MOSCOW, "EPSG:4024"), MERCATOR, {}, SOURCE, "No exact way is known from EPSG:4024"),
    ],
)
def test_what_cannot_be_placed_beyond_doubt_is_refused_by_name(source, target, fields, path, cause):
    with pytest.raises(CaseError) as refused:
        Case(fireball(source, target, **fields))
    assert any(fault.path == path and cause in fault.cause for fault in refused.value.faults), refused.value


def test_the_features_of_one_outline_share_their_system():
    parts = [{"type": "Feature", "geometry": point(1, 2), "crs": named("EPSG:3857")}, point(3, 4)]
    zones = [{"id": "yard", "geometry": {"type": "FeatureCollection", "features": parts}}]
    with pytest.raises(CaseError, match="not all in one coordinate system: EPSG:3857"):
        Case(fireball([0, 0], [9, 9], zones=zones))


def test_a_null_member_names_no_system():
    assert death(fireball([0, 0], GATE | {"crs": None})) == pytest.approx(DEATH(200))


@pytest.mark.parametrize(
    ("source", "target", "warning"),
    [
        ("EPSG:28407", "EPSG:32637", "different datums (Pulkovo 1942, WGS 84)"),
        ("EPSG:4326", "EPSG:4326", "Check that the site is at longitude 37.60°, latitude 55.75°"),
        ("EPSG:32636", "EPSG:32636", "outside the area of EPSG:32636"),
    ],
)
def test_what_may_have_been_meant_otherwise_draws_a_warning(source, target, warning):
    assert warning in " ".join(findings(fireball(layer(point(0, 0), source), layer(GATE, target)))["warnings"])


def test_a_witness_keeps_its_systems():
    ball = scenario("fireball", f"{1e-8 / DEATH(200):e} ± 20 %", mass=8000) | {
        "position": layer(point(0, 0), "EPSG:3857")
    }
    result = checked(site(scenarios=[ball], public=[{"id": "farm", "geometry": MERCATOR, "people": 1}]))
    assert {witness["outcome"] for witness in result["witnesses"]} == {"conforms", "exceeds"}
    for witness in result["witnesses"]:
        assert findings(witness["case"])["verdict"]["possible"] == [witness["outcome"]]
