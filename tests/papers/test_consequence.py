import math

import pytest
from scipy.integrate import dblquad, quad

from hazbound_rules.consequence import gaussian
from papers.running import checked, faults_of

AIR = 101_325
GAS = {"substance": {"molar_mass": 28, "adiabatic_index": 1.4}, "temperature": 20, "hole_area": 0.1}
PIPELINE = GAS | {"diameter": 1.4, "length": 200, "pressure": 400, "discharge_coefficient": 0.8}
CLOUD = {"model": "dispersion", "wind_speed": 2, "stability": "D", "distance": 500, "limit": 100}


def case(scenario, **more):
    return {"ruleset": "consequence-limit", "scenario": {"limit": 1e6} | scenario, **more}


def values(scenario):
    return {name: entry["value"] for name, entry in checked(case(scenario))["indicators"].items()}


def nozzle(pascals, g=1.4, area=0.08):
    """Zhang's (1), with the pressure in the hole never below the critical one."""
    ratio = max(AIR / pascals, (2 / (g + 1)) ** (g / (g - 1)))
    return (
        area
        * pascals
        * math.sqrt(2 * g * 28 / (g - 1) / (8314.46 * 293.15) * (ratio ** (2 / g) - ratio ** (1 + 1 / g)))
    )


@pytest.mark.parametrize(("kilopascals", "choked"), [(120, False), (190, False), (193, True), (400, True)])
def test_gas_outflow_is_choked_past_the_critical_ratio(kilopascals, choked):
    found = values(GAS | {"model": "gas-outflow", "pressure": kilopascals, "discharge_coefficient": 0.8})
    assert found["mass_flow"] == pytest.approx(nozzle(1000 * kilopascals), rel=3e-4)
    assert (found["mach_number"] == 1) == choked


def test_a_diameter_and_a_named_substance_will_do():
    leak = {"model": "liquid-outflow", "substance": {"base": "methanol", "liquid_density": 800}, "head": 5}
    found = values(leak | {"hole_diameter": 20, "pressure": "0 barg"})
    assert found["mass_flow"] == pytest.approx(800 * math.pi * 0.01**2 * math.sqrt(2 * 9.81 * 5))


def test_two_phase_outflow_by_arithmetic():
    propane = {"molar_mass": 44.1, "liquid_density": 582, "heat_capacity": 2450, "latent_heat": "429 kJ/kg"}
    leak = {"model": "two-phase-outflow", "hole_area": 0.2, "discharge_coefficient": 0.75, "pressure": 1000}
    found = values(leak | {"substance": propane | {"boiling_point": "231 K"}, "temperature": "298 K"})
    flashed, vapour = 2.45 * 67 / 429, AIR * 44.1 / (8314.46 * 231)
    mixture = 1 / (flashed / vapour + (1 - flashed) / 582)
    assert found["mass_flow"] == pytest.approx(0.15 * math.sqrt(2 * mixture * (1e6 - AIR)), rel=1e-3)


@pytest.mark.parametrize(("kilopascals", "g"), [(400, 1.4), (150, 1.4), (7000, 1.05), (400, 1.67)])
def test_the_decay_is_the_integral_of_mass_over_outflow(kilopascals, g):
    gas = {"substance": {"molar_mass": 28, "adiabatic_index": g}}
    found = values(PIPELINE | gas | {"model": "pipeline-leak", "pressure": kilopascals})
    per_pascal = math.pi * 0.7**2 * 200 * 28 / (8314.46 * 293.15)
    decay = quad(lambda pascals: per_pascal / nozzle(pascals, g), AIR, 1000 * kilopascals, limit=200)[0]
    assert (found["shutoff_time"], found["decay_time"]) == pytest.approx((330, decay), rel=4e-4)
    assert found["leak_time"] == pytest.approx(330 + decay, rel=1e-4)
    mass = 330 * nozzle(1000 * kilopascals, g) + per_pascal * (1000 * kilopascals - AIR)
    assert found["released_mass"] == pytest.approx(mass, rel=4e-4)


def test_the_plume_and_the_puff_carry_all_the_mass():
    def shape(z, y):
        return math.exp(-(y**2) / 1800) * (math.exp(-((z - 15) ** 2) / 800) + math.exp(-((z + 15) ** 2) / 800))

    assert gaussian.off_axis(30, 20, 12, 7, 15) == pytest.approx(shape(7, 12))
    section = dblquad(shape, -300, 300, 0, 200)[0]
    assert gaussian.in_plume(5, 2, 30, 20, section) * 2 == pytest.approx(5e6)
    assert gaussian.in_puff(5, 30, 20, section) * 30 * math.sqrt(2 * math.pi) == pytest.approx(5e6)


PLUME = 1e6 / (math.pi * 2 * (40 / 1.05**0.5) * (30 / 1.75**0.5))
PUFF = 2e6 / ((2 * math.pi) ** 1.5 * (0.06 * 500**0.92) ** 2 * 0.15 * 500**0.7)


@pytest.mark.parametrize(
    ("seconds", "expected", "models"),
    [
        (9.9, 9.9 * PUFF, ["puff"]),
        (10, 10 * PUFF, ["plume", "puff"]),
        (600, 600 * PUFF, ["plume", "puff"]),
        (601, PLUME, ["plume"]),
    ],
)
def test_the_duration_chooses_the_model(seconds, expected, models):
    result = checked(case(CLOUD | {"mass_flow": 1, "duration": seconds}))
    assert result["indicators"]["concentration"]["value"] == pytest.approx(expected)
    assert result["details"]["dispersion"]["models"] == models
    assert any("dense gas" in warning for warning in result["warnings"])


def test_in_between_the_spread_is_shown_and_the_worse_model_decides():
    result = checked(case(CLOUD | {"mass": 100, "duration": 100, "limit": 2 * PLUME}))
    assert result["details"]["dispersion"]["ratio"] == pytest.approx(100 * PUFF / PLUME, rel=0.005)
    assert result["verdict"]["possible"] == ["exceeds"]
    assert result["verdict"]["depends_on_readings"] == ["intermediate_release"]


def test_a_duration_across_a_limit_covers_both_models():
    result = checked(case(CLOUD | {"mass_flow": 1, "duration": "500..900 s", "limit": 2 * PLUME}))
    found = result["indicators"]["concentration"]
    assert (found["lower"], found["upper"]) == pytest.approx((PLUME, 600 * PUFF), rel=0.01)
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("questionable", "conforms")


def test_a_raised_source_peaks_inside_the_range_of_distances():
    stack = CLOUD | {"mass_flow": 1, "duration": "1 h", "source_height": 50, "height": 0, "terrain": "rural"}
    peak = max(values(stack | {"distance": x})["concentration"] for x in (750, 800, 850))
    found = checked(case(stack | {"distance": "200..5000 m"}))["indicators"]["concentration"]
    assert peak <= found["upper"] <= 1.012 * peak


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (CLOUD | {"mass": 5, "duration": 1, "substance": "chlorine"}, "This gas is heavier than air"),
        (CLOUD | {"mass": 5, "duration": 1, "wind_speed": "0.5..2"}, "wind below 1 m/s"),
        (CLOUD | {"mass": 5, "duration": 1, "distance": 30}, "extrapolated"),
        (PIPELINE | {"model": "pipeline-leak", "hole_area": 2}, "larger than the pipe"),
        ({"model": "fireball", "substance": "propane", "mass": 4e5, "efficiency": 0.3, "distance": 100}, "inside"),
        ({"model": "liquid-outflow", "substance": "methanol", "hole_diameter": 0.02, "pressure": 102, "head": 1}, "mm"),
    ],
)
def test_a_model_outside_its_validity_warns(scenario, words):
    assert any(words in warning for warning in checked(case(scenario))["warnings"])


LEAK = GAS | {"model": "gas-outflow", "pressure": 400}


@pytest.mark.parametrize(
    ("scenario", "path", "cause"),
    [
        (LEAK | {"hole_area": 0}, "hole_area", "above 0"),
        (LEAK | {"hole_diameter": -5}, "hole_diameter", "above 0"),
        (LEAK | {"hole_diameter": 5}, "hole_area", "either"),
        (LEAK | {"pressure": "0.5 bar"}, "pressure", "above 101.325"),
        (LEAK | {"limit": "4 kW/m²"}, "limit", "Wrong dimension"),
        (LEAK | {"substance": {"adiabatic_index": 1.4}, "limit": 100}, "substance.molar_mass", "must be given"),
        (CLOUD | {"mass": 5}, "duration", "must be given"),
        (CLOUD | {"mass": 5, "pipeline": PIPELINE}, "mass", "one of"),
        (CLOUD | {"duration": 5, "pipeline": PIPELINE}, "duration", "from the pipeline"),
    ],
)
def test_refusals_name_the_field(scenario, path, cause):
    assert cause in faults_of(case(scenario))[f"scenario.{path}"]
