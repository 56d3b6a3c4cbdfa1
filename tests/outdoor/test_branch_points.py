"""Soundness where the rules branch: sampled inputs, put through the plain calculation, stay within the result."""

import random

import pytest

from hazbound.testing import assert_sound
from installations import installation, near_a_limit, random_case, random_point
from plain_categories import categorise


def about(value, delta):
    return {"value": value, "delta": delta}


def liquid(substance, **fields):
    return {"kind": "liquid", "substance": substance, **fields}


def russian(*sources):
    return installation(*sources, ruleset="ru-outdoor", air_temperature=about(35, 3))


ACETONE = {"base": "acetone", "burning_rate": 0.04}
ISOBUTANOL = {"base": "isobutanol", "flash_point": about(28, 1), "liquid_density": 803, "flame": "diesel"}
PROPANE = {"kind": "liquefied_gas", "substance": "propane", "ground": "concrete", "wind_speed": about(1, 1)} | {
    "air_conductivity": 0.026,
    "air_viscosity": 1.6e-5,
}
METHANE = {"kind": "gas", "substance": "methane", "explosion_frequency": 1e-8}
CASES = {
    "28 °C": (installation(liquid(ISOBUTANOL, volume=about(5, 1))), "AB"),
    "28 °C on the risk route": (
        russian(liquid(ISOBUTANOL, volume=about(9, 3), explosion_frequency=1e-3), METHANE | {"mass": 9}),
        "ABV",
    ),
    "28 °C between the routes": (
        russian(liquid(ISOBUTANOL, volume=about(1, 0.1)), METHANE | {"mass": 900, "explosion_frequency": 1e-5}),
        "A",
    ),
    "drying out": (installation(liquid("petrol", volume=about(0.05, 0.04), spill_area=about(30, 10))), "A"),
    "drying out at a measured rate": (
        installation(liquid(ACETONE, volume=about(0.006, 0.003), evaporation_rate=about(0.0015, 0.001))),
        "AD",
    ),
    "the air's temperature": (
        installation(liquid(ACETONE, volume=0.025, temperature=about(36, 4)), air_temperature=about(35, 3)),
        "AD",
    ),
    "the boiling point": (installation(liquid(ACETONE, volume=0.02, temperature=about(56, 5))), "AD"),
    "weather that boils it": (
        installation(liquid({"base": "pentane", "flame": "petrol"}, volume=0.02), air_temperature=about(36, 4)),
        "A",
    ),
    "a liquefied gas's boiling point": (
        russian(PROPANE | {"volume": 1, "bund_area": 4, "temperature": about(-42, 3), "explosion_frequency": 1e-8}),
        "VD",
    ),
    "the table's columns": (
        russian(liquid("petrol", volume=30, bund_area=about(1200, 1160), explosion_frequency=1e-8)),
        "VD",
    ),
    "a pool reaching 30 m": (
        russian(liquid("diesel", volume=about(18.8, 1), explosion_frequency=1e-8, fire_frequency=1.5e-6)),
        "VD",
    ),
    "a fireball reaching 30 m": (
        russian(
            METHANE
            | {"mass": about(1650, 100), "fireball": True, "fire_frequency": 1.002e-6}
            | {"fire_probabilities": {"flash_fire": 0}, "explosion_frequency": 0}
        ),
        "VD",
    ),
    "a jet reaching 30 m": (russian(METHANE | {"mass": 5, "jet_flow": about(9, 1), "fire_frequency": 1e-4}), "VD"),
    "a flash fire reaching 30 m": (russian(METHANE | {"mass": about(110, 15), "fire_frequency": 1e-5}), "VD"),
    "a flash fire that ends the risk route": (
        russian(
            METHANE | {"mass": about(110, 15)},
            {"kind": "solid", "substance": "timber", "burning_area": 400, "fire_frequency": 1e-5},
        ),
        "VD",
    ),
    "350 µm and the cloud's air": (
        installation(
            {"kind": "dust", "substance": "wood dust", "burning_area": 9, "vessel_mass": about(16, 2)}
            | {"particle_size": about(350, 50), "cloud_volume": about(6, 1), "participation": about(0.1, 0.02)}
        ),
        "BD",
    ),
    "from nothing": (installation(liquid("petrol", volume=about(1, 1), spill_area=about(20, 20))), "AD"),
}


def assert_encloses_the_plain_calculation(case, samples):
    result, draw = assert_sound(case, samples=300, resubmit=1), random.Random(1)
    for _ in range(samples):
        category, indicators = categorise(random_point(case, draw))
        assert category in result["verdict"]["possible"]
        for name in indicators.keys() & result["indicators"].keys():
            bounds = result["indicators"][name]
            assert bounds["lower"] * (1 - 1e-6) <= indicators[name] <= bounds["upper"] * (1 + 1e-6), name
    for witness in result["witnesses"]:
        assert categorise(witness["case"])[0] == witness["outcome"]
    assert result["verdict"]["status"] != "unresolved"
    assert all(indicator["tight"] for indicator in result["indicators"].values())
    return result


@pytest.mark.parametrize("name", CASES)
def test_across_a_branch_point(name):
    case, possible = CASES[name]
    assert assert_encloses_the_plain_calculation(case, 200)["verdict"]["possible"] == list(possible)


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_a_random_installation_near_a_limit(seed):
    assert_encloses_the_plain_calculation(near_a_limit(random_case(seed), seed), 60)


def test_bounds_stay_tight_where_a_hot_liquid_may_be_volatile():
    """The flash point is below the air's temperature in one corner of the ranges, where another clause applies."""
    substance = {"base": "o-xylene", "flash_point": "31 ± 1.2"}
    source = {"id": "1", "kind": "liquid", "substance": substance, "volume": 25, "temperature": 120}
    case = {"ruleset": "ua-outdoor", "air_temperature": "28.5 ± 1.4", "sources": [source]}
    indicators = assert_sound(case)["indicators"]
    assert indicators["overpressure"]["tight"]
    assert indicators["lfl_zone"]["tight"]
