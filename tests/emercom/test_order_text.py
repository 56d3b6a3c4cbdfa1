"""Clauses of the Orders that are easy to miss on the unsafe side. Expected values are worked out apart."""

import json
import math

import pytest
from click.testing import CliRunner

import hazbound
from emercom import plain_site as plain
from emercom.sites import box, checked, death_at, derived, findings, house_at, item, scenario, site
from emercom.test_unstated import BUNDS, SETTING, TANK, VESSEL, plain_risk, risk
from hazbound.regions.request import Request
from hazbound_service.cli import main

NOBODY = site(**SETTING, equipment=[VESSEL | {"mass": "10 t ± 5 %"}], points=[{"id": "p", "position": [10, 0]}])


def test_a_line_empties_whatever_its_supply():
    route = {"type": "LineString", "coordinates": [[0, -500], [0, 500]]}
    line = item("pipe", "propane", geometry=route, phase="liquefied_gas", diameter=0.25, max_flow=0.9)
    case = site(**SETTING, equipment=[line], **house_at(300))
    result = findings(case)
    assert result["verdict"]["possible"] == ["exceeds"]
    assert risk(result)["value"] == pytest.approx(plain_risk(case, "propane", 300), rel=1e-6)
    mass = 582.6 * 1000 * math.pi * 0.25**2 / 4 + 0.9 * 300
    assert derived(line, **SETTING)["full", "explosion"][1] == pytest.approx(2 * 0.1 * mass * 44e-3, rel=1e-5)


@pytest.mark.parametrize(("name", "sensitivity"), [("LNG", 3), ("СПГ", 3), ("natural gas", 4), ("methane", 4)])
def test_lng_is_in_class_3(name, sensitivity):
    expected = plain.explosion(plain.SUBSTANCES["methane"] | {"class": sensitivity}, 5000, "IV")(200)
    assert death_at(200, "explosion", mass=5000, substance=name, congestion="IV") == pytest.approx(
        expected, abs=0, rel=1e-6
    )


def test_isobutanol_is_in_class_3():
    fuel = {"base": "isobutanol", "heat_of_combustion": 33}
    expected = plain.explosion({"class": 3, "beta": 33 / 44}, 5000, "IV")(100)
    assert death_at(100, "explosion", mass=5000, substance=fuel, congestion="IV") == pytest.approx(expected)


def test_a_cool_liquid_evaporates_at_the_temperature_of_the_air():
    case = site(**SETTING, equipment=[TANK | {"temperature": 15, "roof": "fixed"}], bunds=BUNDS, **house_at(400))
    result = findings(case)
    assert risk(result)["value"] == pytest.approx(plain_risk(case, "petrol", 400), rel=1e-6)
    assert result["verdict"]["nominal"] == "exceeds"
    assert "spill_temperature" in result["verdict"]["depends_on_readings"]
    warm = findings(case | {"equipment": [TANK | {"temperature": 40, "roof": "fixed"}]})
    assert "spill_temperature" not in {reading["id"] for reading in warm["readings"]}


@pytest.mark.parametrize(
    ("prevents", "system"),
    [("burst", "supervised_alarm"), ("burst", "other"), ("cloud", "supervised_alarm"), ("cloud", "supervised")],
)
def test_only_means_designed_for_a_fire_count(prevents, system):
    case = site(**SETTING, equipment=[VESSEL | {"protection": [{"prevents": prevents, "system": system}] * 2}])
    result = findings(case | house_at(330))
    assert risk(result)["value"] == pytest.approx(plain_risk(case, "propane", 330), rel=1e-6)
    assert result["verdict"]["possible"] == ["exceeds"]
    assert any("is not counted" in warning for warning in result["warnings"])


@pytest.mark.parametrize("system", [{"system": "supervised"}, {"success": 0.95}])
def test_a_system_listed_twice_counts_once(system):
    twice = VESSEL | {"protection": [{"prevents": "burst", **system}] * 2}
    assert derived(twice)["external_fire", "bleve"][0] == pytest.approx(2.5e-5 * 0.05)
    assert any("counts once" in warning for warning in findings(site(equipment=[twice]))["warnings"])


def test_the_vertical_jet_of_a_pure_liquid_has_the_emissive_power_of_its_formula():
    length, rate = 15 * 20**0.4, 0.001 * 31360 / (501 + 2.160 * (56.1 - 20))
    expected = plain.cylinder({"ef": [0.4 * rate * 31360 / (1 + 4 / 0.15)] * 5}, 0.15 * length, length)(6)
    jet = {"mass_flow": 20, "phase": "liquid", "direction": "vertical"}
    assert death_at(6, "jet-fire", substance="acetone", **jet) == pytest.approx(expected, rel=1e-5)
    assert death_at(20, "jet-fire", **jet) == pytest.approx(
        plain.cylinder({"ef": [200] * 5}, 0.15 * length, length)(20)
    )


def test_the_result_says_that_the_default_of_detonation_has_no_source():
    result = findings(site(scenarios=[scenario("explosion", mass=100, substance="propane", congestion="I")]))
    assert any("0.0285" in own["text"] and "no source that was opened" in own["text"] for own in result["assumptions"])


def test_order_404_offers_the_probit_for_buildings_as_an_unchecked_reading():
    cloud = scenario("explosion", 1e-6, mass=10_000, substance="propane", congestion="III")
    case = site(404, scenarios=[cloud], **house_at(100))
    result = findings(case)
    assert result["verdict"]["headline"] == "Conforms: certain (depends on a disputed reading)"
    assert any("in buildings" in warning and "unchecked" in warning for warning in result["warnings"])
    energy = 2 * 0.1 * 10_000 * 44e6
    rx, w = 100 / (energy / plain.P0) ** (1 / 3), 300 / 340 * 6 / 7
    pascals = plain.P0 * (300 / 340) ** 2 * 6 / 7 * (0.83 / rx - 0.14 / rx**2)
    impulse = w * (1 - 0.4 * w) * (0.06 / rx + 0.01 / rx**2 - 0.0025 / rx**3) * plain.P0 ** (2 / 3) * energy ** (1 / 3)
    severe = findings(case | {"readings": {"blast_probit": "buildings"}})
    assert risk(severe)["value"] == pytest.approx(1e-6 * plain.by_blast(pascals, impulse / 340))


@pytest.mark.parametrize(("overflow", "is_warned"), [(0, True), ("0..0.3", False), (0.3, False)])
def test_an_overflow_of_zero_is_warned_of(overflow, is_warned):
    result = findings(site(**SETTING, equipment=[TANK | {"overflow": overflow}], bunds=BUNDS))
    assert any("an overflow of 0" in warning for warning in result["warnings"]) == is_warned


def test_a_site_that_lists_nobody_gets_its_map_and_no_approval():
    case = NOBODY | {"zones": [{"id": "z", "geometry": box(5, 5, 20, 20)}]}
    result = hazbound.check(case).to_dict()
    verdict = result["verdict"]
    assert (verdict["headline"], verdict["possible"], verdict["assessed"]) == ("Not assessed", ["not_assessed"], False)
    assert "no risk has been compared with a limit" in verdict["text"]
    assert list(result["indicators"]) == ["potential_risk.p"]
    expected = plain_risk(case, "propane", 10, mass=10_000)
    assert result["indicators"]["potential_risk.p"]["value"] == pytest.approx(expected, rel=1e-6)
    assert result["details"]["map"]["geojson"]["features"]
    assert result["advice"] == []
    assert "has not been assessed" in result["sections"][-1]["blocks"][0]["text"]


def test_a_site_that_lists_nobody_has_no_regions_and_no_design_limit():
    with pytest.raises(hazbound.CaseError, match="lists no workers"):
        Request({"case": NOBODY, "axes": [{"input": "equipment.0.mass", "min": 100, "max": 900, "delta": 10}]})
    with pytest.raises(hazbound.CaseError, match="lists no workers"):
        checked(NOBODY | {"design_limit": {"input": "equipment.0.mass"}})


@pytest.mark.parametrize(("options", "status"), [([], 0), (["--fail-on", "questionable,exceeds"], 1)])
def test_a_site_that_lists_nobody_passes_no_gate(options, status):
    case = site(scenarios=[scenario("fireball", mass=100)])
    assert CliRunner().invoke(main, ["check", "-", *options], input=json.dumps(case)).exit_code == status
