"""Places where SP 12.13130.2009 is easy to misread. Expected values are worked out here from its formulas."""

from math import pi, sqrt

import pytest

import hazbound
from installations import installation

HEXANE = {"kind": "liquid", "substance": "hexane", "volume": 0.041}
METHANE = {"kind": "gas", "substance": "methane"}


def check(*sources, air=37, **others):
    case = installation(*sources, ruleset="ru-outdoor", air_temperature=air, **others)
    return hazbound.check(case, advice=False).to_dict()


def value(result, name):
    return result["indicators"][name]["value"]


def outcome(result):
    assert result["verdict"]["status"] == "certain"
    return result["verdict"]["nominal"]


def density(molar_mass, t):
    return molar_mass / (22.413 * (1 + 0.00367 * t))


def overpressure(mass, heat_of_combustion):
    m = 0.1 * mass * heat_of_combustion / 4.52
    return 101 * (0.8 * m**0.33 / 30 + 3 * m**0.66 / 900 + 5 * m / 27000)


def test_a_warm_volatile_liquid_evaporates_as_in_worked_example_7():
    substance = {"base": "hexane", "liquid_density": 631.8, "heat_capacity": 2514}
    # The example's spill covers 41 m² of floor, and gives 1.808 kg on cooling and 45.464 kg in the hour after.
    result = check(HEXANE | {"substance": substance, "temperature": 50})
    mass = next(step["result"] for step in result["trace"] if step["symbol"] == "m")
    assert mass == pytest.approx(1.808 + 45.464 * 0.15, rel=0.002)


def test_one_degree_of_warmth_does_not_clear_hexane():
    results = [check(HEXANE | {"temperature": t}) for t in (37, 38, 50)]
    assert [outcome(result) for result in results] == ["A", "A", "A"]
    assert [value(result, "overpressure") for result in results] == pytest.approx([6.39, 6.78, 7.00], rel=0.005)


def test_diesel_just_warmer_than_the_air_depends_on_a_reading():
    substance = {"base": "summer diesel", "flash_point": 62, "heat_capacity": 2100}
    tank = {"kind": "liquid", "substance": substance, "volume": 100, "bund_area": 150, "temperature": 36}
    cautious, unheated = check(tank, air=35), check(tank, air=35, readings={"warm_liquid": "unheated"})
    assert (outcome(cautious), cautious["verdict"]["depends_on_readings"]) == ("B", ["warm_liquid"])
    assert (outcome(unheated), value(unheated, "overpressure")) == ("D", pytest.approx(3.38, rel=0.005))


def test_a_pipe_holds_gas_at_its_own_pressure():
    pipe = {"diameter": 0.1, "length": 30, "pressure": 2500}
    result = check(METHANE | {"volume": 0.5, "pressure": 200, "pipes": [pipe]})
    mass = 0.01 * (200 * 0.5 + 2500 * pi * 0.05**2 * 30) * density(16.04, 37)
    assert (outcome(result), value(result, "overpressure")) == ("A", pytest.approx(overpressure(mass, 50), rel=0.002))


def test_a_cold_liquid_is_taken_at_the_design_temperature():
    toluene = {"kind": "liquid", "substance": {"base": "toluene", "flame": "petrol"}, "volume": 0.2}
    cold, usual = check(toluene | {"temperature": 10}), check(toluene)
    assert (outcome(cold), cold["verdict"]["depends_on_readings"]) == ("A", ["cold_liquid"])
    figures = [value(cold, "overpressure"), value(cold, "lfl_zone")]
    assert figures == [value(usual, "overpressure"), value(usual, "lfl_zone")] == pytest.approx([6.25, 8.2], rel=0.01)


def test_the_zone_of_a_cold_gas_has_the_density_at_the_design_temperature():
    risks = {"explosion_frequency": 1e-7, "fire_frequency": 1e-5, "fire_probabilities": {"jet_fire": 0}}
    result = check(METHANE | {"mass": 150, "temperature": -100} | risks)
    zone = 7.8 * (150 / (density(16.04, 37) * 5.28)) ** 0.333
    assert (outcome(result), value(result, "lfl_zone")) == ("V", pytest.approx(zone, rel=0.001))


def test_the_risks_of_blast_and_fire_add_up_for_category_v():
    tank = {"kind": "liquid", "substance": "petrol AI-93 summer", "volume": 200, "bund_area": 2000}
    result = check(tank | {"explosion_frequency": 8e-7, "fire_frequency": 8e-7})
    assert (outcome(result), result["verdict"]["depends_on_readings"]) == ("V", ["fire_risk_sum"])
    assert value(result, "fire_risk_with_blast") == pytest.approx(1.6e-6, rel=0.01)


def test_the_flash_fire_of_a_heavy_vapour_is_no_smaller_than_by_the_printed_formula():
    # Worked example 38 has 26.374 kg of vapour and a zone of 5.9 m.
    tanker = {"kind": "liquid", "substance": "winter diesel", "volume": 6, "fire_frequency": 1e-5}
    radius = next(step["result"] for step in check(tanker, air=38)["trace"] if step["symbol"] == "R_{F}")
    assert radius == pytest.approx(1.2 * 7.8 * (26.374 / (6.7466 * 0.61)) ** 0.333, rel=0.005)


def test_a_liquid_that_only_the_weather_boils_keeps_the_zone_of_a_vapour():
    pentane = {"kind": "liquid", "substance": "pentane", "volume": 1, "bund_area": 20}
    below, above = (value(check(pentane, air=air), "lfl_zone") for air in (36, 37))
    assert below < above < 1.1 * below


def test_a_flow_by_volume_feeds_a_jet():
    line = METHANE | {"shutoff_time": 1, "explosion_frequency": 1e-7, "fire_frequency": 1e-4}
    for flow in ({"volume_flow": 15}, {"mass_flow": 15 * density(16.04, 37)}):
        result = check(line | flow)
        assert (outcome(result), value(result, "fire_risk")) == ("V", pytest.approx(0.06 * 1e-4))


def test_a_liquefied_gas_flashes_with_the_latent_heat_in_its_vessel():
    substance = {"molar_mass": 58, "lfl": 1.8, "heat_of_combustion": 45, "boiling_point": 0, "heat_capacity": 2400}
    substance |= {"latent_heat": 4e5, "antoine": {"a": 6, "b": 950, "c": 240}}
    result = check({"kind": "liquefied_gas", "substance": substance, "mass": 100, "bund_area": 1, "ground": "concrete"})
    latent_heat = 19173 * 950 * 310.2**2 / (277**2 * 58)
    flashed = next(step["result"] for step in result["trace"] if step["symbol"] == "m_{f}")
    assert (latent_heat < 4e5, flashed) == (True, pytest.approx(2 * 2400 * 37 / latent_heat * 100))


def test_a_pool_of_butane_evaporates_on_frozen_ground():
    pool = {"kind": "liquefied_gas", "substance": "n-butane", "volume": 1, "bund_area": 4, "ground": "concrete"}
    mass = next(step["result"] for step in check(pool, air=-10)["trace"] if step["symbol"] == "m")
    assert mass == pytest.approx(1e-6 * sqrt(58.12) * 101.325 * 4 * 3600, rel=0.001)


def test_pallets_with_no_frequency_do_not_clear_a_gas_line():
    line = METHANE | {"mass_flow": 10, "shutoff": "automatic", "explosion_frequency": 5e-7, "fire_frequency": 1e-4}
    pallets = {"kind": "solid", "substance": "timber", "burning_area": 2}
    assert [outcome(check(*sources, air=35)) for sources in ([line], [line, pallets])] == ["V", "V"]
