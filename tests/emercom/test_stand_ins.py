"""Neither a stand-in nor a nominal value may hide a site that exceeds its limits."""

import pytest

from emercom.sites import derived, findings, house_at, item, scenario, site
from emercom.test_unstated import HEXANE, PROPANE, SETTING, VESSEL, asked, risk
from hazbound.testing import assert_sound

ROUTE = {"type": "LineString", "coordinates": [[0, -25], [0, 25]]}


def near(one, distance):
    return site(**SETTING, equipment=[one], **house_at(distance))


def test_systems_of_no_kind_count_once_whatever_their_chances():
    def protected(*chances):
        systems = [{"prevents": "burst", "success": chance} for chance in chances]
        return VESSEL | {"mass": 1000, "protection": systems}

    assert derived(protected(0.9, 0.96))["external_fire", "bleve"][0] == pytest.approx(2.5e-5 * 0.04)
    ranged, exact = (findings(near(protected(*own), 115)) for own in (("0.9..0.96", "0.88..0.92"), (0.91, 0.91)))
    assert risk(ranged)["lower"] <= risk(exact)["value"] <= risk(ranged)["upper"]
    assert any("the best of them counts once" in warning for warning in ranged["warnings"])


def test_a_range_of_heats_covers_the_tabled_energy_factor_inside_it():
    def found(heat):
        fuel = {"base": "acetone", "heat_of_combustion": heat}
        cloud = scenario("explosion", 1e-6, mass=2000, substance=fuel, congestion="II")
        return risk(findings(site(scenarios=[cloud], **house_at(120))))

    ranged = found("31.35..31.37")
    assert ranged["lower"] <= found(31.36)["value"] <= ranged["upper"]


@pytest.mark.parametrize(
    ("one", "distance"),
    [
        (item("pipe", "n-butane", geometry=ROUTE, phase="liquefied_gas", diameter=0.1), 380),
        (item("pressure_vessel", "acetone", phase="liquid", volume=1, liquid_height=1.5, relief_pressure=1800), 130),
    ],
    ids=["pipe of liquefied gas", "vessel of liquid"],
)
def test_an_unstated_pressure_is_open(one, distance):
    result = assert_sound(near(one, distance), resubmit=1)
    assert asked(result) == ["equipment.0.pressure"]
    assert risk(result)["upper"] >= risk(findings(near(one | {"pressure": 1600}, distance)))["value"] > 1e-8


def test_a_pipe_with_a_head_of_liquid_may_also_be_under_pressure():
    pipe = item("pipe", "acetone", geometry=ROUTE, phase="liquid", diameter=0.1, liquid_height=2)
    assumed = {entry.get("input"): entry.get("basis") for entry in findings(near(pipe, 3000))["assumptions"]}
    assert assumed["equipment.0.pressure"] == "open"
    assert derived(pipe) == derived(pipe | {"pressure": 101.325})


def test_a_storage_vessel_is_said_to_be_at_its_vapour_pressure():
    assert any("at its vapour pressure" in entry["text"] for entry in findings(near(VESSEL, 3000))["assumptions"])


def test_a_relief_valve_opens_no_lower_than_the_working_pressure():
    vessel = HEXANE | {"volume": 20, "fill": 1, "pressure": 1600}
    result = findings(near(vessel, 190))
    assert result["verdict"]["possible"] == ["exceeds"]
    assert risk(result)["value"] == risk(findings(near(vessel | {"relief_pressure": 1600}, 190)))["value"]


def test_a_cool_liquefied_gas_is_taken_at_the_temperature_of_the_air():
    result = findings(near(VESSEL | {"temperature": 5}, 350))
    assert risk(result)["value"] == pytest.approx(risk(findings(near(VESSEL, 350)))["value"], rel=1e-6)
    assert "spill_temperature" in result["verdict"]["depends_on_readings"]


@pytest.mark.parametrize(("substance", "temperature"), [(PROPANE, -40), ("ethylene", -60)])
def test_a_refrigerated_gas_keeps_its_temperature(substance, temperature):
    cold = {"substance": ({"base": substance} if isinstance(substance, str) else substance) | {"liquid_density": 550}}
    result = findings(near(VESSEL | cold | {"temperature": temperature}, 3000))
    assert "spill_temperature" not in {reading["id"] for reading in result["readings"]}
    assert any("refrigerated" in entry["text"] for entry in result["assumptions"])


def test_the_valves_of_a_pump_may_be_far_from_it():
    pump = item("pump", "propane", phase="liquefied_gas", diameter=0.15, pressure=1800, max_flow=2)
    assert "equipment.0.mass" in asked(findings(near(pump, 210)))


def test_the_burst_of_a_combustible_liquid_is_said_to_be_an_extension():
    def is_warned(**stated):
        return any("cautious extension" in text for text in findings(near(HEXANE | stated, 3000))["warnings"])

    assert is_warned(substance="ethylene glycol")
    assert not is_warned(substance="ethylene glycol", frequencies={"external_fire": 1e-6})
    assert not is_warned()
