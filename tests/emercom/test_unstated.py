"""What a site leaves unstated cannot make it conform. Expected risks come from the separate plain calculation."""

import math

import pytest

from emercom import plain_site as plain
from emercom.sites import box, checked, findings, house_at, item, point, scenario, site, worker_at
from hazbound import CaseError
from hazbound.case import Case
from hazbound.study import Study
from hazbound.testing import assert_declared, assert_sound
from hazbound_rules.emercom import ORDER_404, ORDER_533

SETTING = {"air_temperature": 35, "wind_speed": 0, "congestion": "III", "ground": "graded"}
PROPANE = {"base": "propane", "spread": False}
VESSEL = item("pressure_vessel", PROPANE, phase="liquefied_gas", mass=10_000, relief_pressure=1900)
HEXANE = item("pressure_vessel", "n-hexane", phase="liquid", volume=50, fill=0.8, pressure=300)
TANK = item("atmospheric_tank", "petrol AI-93 winter", volume=2000, diameter=15.2, fill=0.9, bund="b", overflow=0.3)
BUNDS = [{"id": "b", "geometry": box(-22, -22, 22, 22)}]


def plain_risk(case, name, distance, **stated):
    """Of a site with one item of that substance, at a distance to the east."""
    (one,) = case["equipment"]
    return plain.potential_risk(
        plain.harms_of(case | {"equipment": [one | stated | {"substance": name, "ground": case["ground"]}]}),
        distance,
        0,
    )


def asked(result):
    assert (result["verdict"]["status"], result["verdict"]["possible"]) == ("questionable", ["exceeds", "conforms"])
    return result["verdict"]["depends_on_assumptions"]


def risk(result):
    return next(entry for entry in result["indicators"].values() if entry["threshold"])


@pytest.mark.parametrize("ruleset", [ORDER_533, ORDER_404], ids=lambda ruleset: ruleset.id)
def test_every_default_says_why_it_may_be_taken(ruleset):
    liquid = {"molar_mass": 200, "boiling_point": 150, "burning_rate": 0.03, "heat_of_combustion": 42}
    pump = item("pump", PROPANE, phase="liquefied_gas", pressure=900, diameter=0.2)
    equipment = [pump, HEXANE | {"shutoff": "manual"}, item("compressor", "propane", pressure=500, diameter=0.1)]
    scenarios = [
        scenario("pool-fire", area=50, substance=liquid),
        scenario("pool-fire", id="kerosene", area=50, substance="kerosene"),
        scenario("pool-fire", id="bare", area=50, emissive_power=40, burning_rate=0.04),
        scenario("jet-fire", mass_flow=2),
        scenario("bleve", mass=900, substance="petrol", temperature=150),
    ]
    cases = [site(equipment=equipment, congestion="IV"), site(scenarios=scenarios)]
    assert_declared(ruleset, *(case | {"ruleset": ruleset.id} for case in cases))


def test_a_site_far_from_its_limits_stays_certain_with_everything_open():
    vessel = item("pressure_vessel", "LPG", phase="liquefied_gas", volume=10, shutoff="automatic")
    tank = item("atmospheric_tank", "diesel", volume=100, diameter=5)
    result = findings(site(equipment=[vessel, tank], **house_at(4000)))
    assert (result["verdict"]["headline"], result["verdict"]["to_state"]) == ("Conforms: certain", [])
    opened = {entry["input"].split(".")[-1] for entry in result["assumptions"] if entry.get("basis") == "open"}
    assert opened >= {"wind_speed", "congestion", "feed_flow", "relief_pressure", "release_time", "roof", "base"}


def test_a_site_with_more_options_than_can_be_tried_is_still_proved():
    vessel = item("pressure_vessel", "LPG", phase="liquefied_gas", volume=50, relief_pressure=1800)
    tank = item("atmospheric_tank", "diesel", volume=400, diameter=8, position=[20, 0])
    case = site(air_temperature=33, wind_speed=3, ground="graded", equipment=[vessel, tank], **house_at(-380))
    verdict = Study(Case(case)).verdict
    assert (verdict.status, verdict.nominal) == ("certain", "exceeds")


def test_a_vessel_of_liquid_with_no_relief_pressure_may_still_burst():
    result = assert_sound(site(**SETTING, equipment=[HEXANE], **house_at(280)), resubmit=1)
    assert asked(result) == ["equipment.0.relief_pressure"]
    # At 1000 kPa hexane boils at 166 °C, so that all of its 26 t turns to spray. Clause 5 of appendix 1 gives 2.5e-5.
    expected = 2.5e-5 * plain.fireball(40 * 655, 0.5 * 2270 * 40 * 655 * (166 - 68.7) / 4.52e6)(280)
    stated = findings(site(**SETTING, equipment=[HEXANE | {"relief_pressure": 1000}], **house_at(280)))
    assert risk(stated)["value"] == pytest.approx(expected, rel=0.03)
    assert risk(result)["upper"] >= risk(stated)["value"]


@pytest.mark.parametrize(
    "vessel",
    [
        HEXANE | {"substance": "petrol", "pressure": 101.325},
        item(
            "pressure_vessel",
            {"molar_mass": 58, "lfl": 1.8, "heat_of_combustion": 46, "boiling_point": 0, "liquid_density": 580}
            | {"latent_heat": 385_000, "flame": "lpg", "explosion_class": 4},
            phase="liquefied_gas",
            mass=26_000,
            pressure=330,
        ),
    ],
    ids=["no latent heat", "no Antoine constants"],
)
def test_a_burst_is_covered_though_the_substance_lacks_a_property(vessel):
    assert "equipment.0.relief_pressure" in asked(findings(site(**SETTING, equipment=[vessel], **worker_at(280, 0.2))))


def test_an_unstated_wind_boils_a_spill_faster():
    pump = item("pump", "butane", phase="liquefied_gas", pressure=800, diameter=0.08, bund="b", max_flow=10)
    bunds = [{"id": "b", "geometry": box(-5, -5, 5, 5)}]
    case = site(air_temperature=30, equipment=[pump], bunds=bunds, **worker_at(100, 0.17))
    assert "wind_speed" in asked(findings(case))


def test_an_unstated_wind_tilts_a_flame():
    upright, tilted = plain.pool(plain.SUBSTANCES["petrol"], 300, {"air_temperature": 20, "wind_speed": 5})
    assert 1e-6 * upright(24) < 1e-8 < 1e-6 * tilted(24)
    pool = scenario("pool-fire", 1e-6, area=300, substance="petrol AI-93 winter")
    result = assert_sound(site(scenarios=[pool], **house_at(24)), resubmit=1)
    assert asked(result) == ["wind_speed"]
    assert risk(result)["upper"] >= 1e-6 * tilted(24)


def test_a_flame_with_no_substance_can_still_be_tilted():
    pool = scenario("pool-fire", 1e-6, area=300, emissive_power=47, burning_rate=0.06)
    assert findings(site(scenarios=[pool], **house_at(300)))["verdict"]["headline"] == "Conforms: certain"
    assert "wind_speed" in asked(findings(site(scenarios=[pool], **house_at(24))))


def test_a_liquid_given_by_its_properties_may_be_an_oil_or_pure():
    liquid = {"molar_mass": 200, "boiling_point": 150, "burning_rate": 0.03, "heat_of_combustion": 42}

    def case(**stated):
        pool = scenario("pool-fire", 1e-5, area=6000, substance=liquid | stated)
        return site(air_temperature=38, scenarios=[pool], **worker_at(80, 0.2))

    assert asked(assert_sound(case(), resubmit=1)) == ["scenarios.0.substance.oil_share"]
    d = math.sqrt(4 * 6000 / math.pi)
    length = 42 * d * (0.03 / (plain.density(28.96, 38) * math.sqrt(9.81 * d))) ** 0.61
    pure, oil = 0.4 * 0.03 * 42_000 / (1 + 4 * length / d), 20 + 120 * math.exp(-0.12 * d)
    for share, power in ((0, pure), (0.5, pure), (1, oil)):
        expected = 0.2 * 1e-5 * plain.cylinder({"ef": [power] * 5}, d, length)(80)
        found = findings(case(oil_share=share) | {"wind_speed": 0})
        assert risk(found)["value"] == pytest.approx(expected, rel=1e-4, abs=0)


def test_a_vessel_with_a_shutoff_is_fed_and_a_lone_one_is_isolated():
    small = VESSEL | {"mass": 500}
    lone = findings(site(**SETTING, equipment=[small], **house_at(300)))
    assert lone["verdict"]["headline"] == "Conforms: certain"
    assert any("is isolated" in entry["text"] for entry in lone["assumptions"])
    case = site(**SETTING, equipment=[small | {"shutoff": "manual"}], **house_at(300))
    result = findings(case)
    assert "equipment.0.feed_flow" in asked(result)
    assert risk(result)["upper"] >= plain_risk(case, "propane", 300, feed_flow=50) > 1e-8


def test_a_hole_may_leak_for_more_than_an_hour():
    case = site(**SETTING, equipment=[VESSEL | {"mass": 100_000}], **house_at(830))
    result = findings(case)
    assert asked(result) == ["equipment.0.release_time"]
    assert risk(result)["value"] == pytest.approx(plain_risk(case, "propane", 830), rel=1e-6)
    assert risk(result)["upper"] == pytest.approx(plain_risk(case, "propane", 830, release_time=1e9), rel=0.01)


def test_a_tank_may_have_a_floating_roof():
    case = site(**SETTING, equipment=[TANK], bunds=BUNDS, **worker_at(5, 0.002))
    result = assert_sound(case, resubmit=1)
    assert asked(result) == ["equipment.0.roof"]
    assert risk(result)["upper"] == pytest.approx(0.002 * plain_risk(case, "petrol", 5, roof="floating"), rel=0.01)


def test_congestion_is_open():
    cloud = scenario("explosion", 1e-6, mass=2000, substance="methane")
    dense, cavities = (1e-6 * plain.explosion(plain.SUBSTANCES["methane"], 2000, name)(230) for name in ("II", "I"))
    assert dense < 1e-8 < cavities
    assert asked(findings(site(scenarios=[cloud], **house_at(230)))) == ["congestion"]


def test_the_conclusion_agrees_with_a_verdict_that_open_values_decide():
    result = checked(site(**SETTING, equipment=[HEXANE], **house_at(280)))
    sections = {section["id"]: section["blocks"] for section in result["sections"]}
    assert "depends on values which the case leaves unstated" in sections["conclusion"][0]["text"]
    assert sections["conclusion"][1]["rows"][0][2] == "May be on either side"
    (table,) = (block for block in sections["risks"] if block.get("title") == "Individual and social risks")
    assert table["rows"][0][1]["upper"] == risk(result)["upper"] > 1e-8
    assert any("true risk may be higher" in block.get("text", "") for block in sections["map"])


def test_the_verdict_stands_without_a_head_count_only_where_that_is_proved():
    def warnings(distance):
        pool = scenario("pool-fire", 1e-6, area=300, substance="petrol AI-93 winter")
        ball = scenario("fireball", 1e-6, (0, 4000), mass=100)
        return " ".join(
            findings(site(scenarios=[pool, ball], public=[{"id": "h", "geometry": point(distance, 0)}]))["warnings"]
        )

    assert "The verdict stands without it" in warnings(5)
    with pytest.raises(CaseError, match=r"public\.0\.people"):
        warnings(300)
    # In dense plant the cloud exceeds the limit, but in open space the social risk would decide.
    cloud = scenario("explosion", 1e-6, mass=2000, substance="propane")
    result = findings(site(scenarios=[cloud], public=[{"id": "h", "geometry": point(200, 0)}]))
    assert result["verdict"]["status"] != "certain"
    assert "is left out" in " ".join(result["warnings"])
    assert "stands without it" not in " ".join(result["warnings"])
