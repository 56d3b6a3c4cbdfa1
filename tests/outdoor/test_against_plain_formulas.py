"""Exact cases of every kind give the category and indicators of a separate, plain calculation."""

import pytest

import hazbound
from installations import KINDS, closed, installation, near_a_limit, nominal_case, random_case
from plain_categories import categorise

PIPES = [{"diameter": 0.1, "length": 40}, {"diameter": 0.05, "length": 15}]
RISKS = {"explosion_frequency": 2e-5, "fire_frequency": 3e-5}
FLAME = {"burning_rate": 0.04}
TOLUENE = {"base": "toluene", **FLAME}
DECANE = {"base": "n-decane", **FLAME}
AIR = {"wind_speed": 2, "air_conductivity": 0.026, "air_viscosity": 1.6e-5}
ANTOINE_ONLY = {"molar_mass": 58.08, "lfl": 2.7, "heat_of_combustion": 31.36, "flash_point": -18, **FLAME} | {
    "liquid_density": 790,
    "heat_capacity": 2160,
    "antoine": {"a": 6.37551, "b": 1281.721, "c": 237.088},
}
SOURCES = {
    "gas from everything": {"kind": "gas", "substance": "methane", "volume": 2, "pressure": 900, "pipes": PIPES}
    | {"volume_flow": 0.1, "mass_flow": 0.05, "shutoff": "manual", "temperature": 0},
    "pipes at their own pressure": {"kind": "gas", "substance": "methane", "volume": 2, "pressure": 200, "mass_flow": 0}
    | {"pipes": [PIPES[0] | {"pressure": 4000}, PIPES[1]]},
    "gas jet by volume": {"kind": "gas", "substance": "methane", "volume_flow": 15, "shutoff_time": 1},
    "gas jet": {"kind": "gas", "substance": "methane", "mass": 2, "jet_flow": 12},
    "gas fireball": {
        "kind": "gas",
        "substance": "methane",
        "mass": 90,
        "fireball": True,
        "fireball_emissive_power": 350,
    },
    "fed liquid": {"kind": "liquid", "substance": "petrol", "volume": 1, "pipes": PIPES, "volume_flow": 0.002}
    | {"mass_flow": 1, "shutoff": "automatic"},
    "liquid by mass": {"kind": "liquid", "substance": "diesel", "mass": 900, "solution": True},
    "measured spill": {"kind": "liquid", "substance": "diesel", "volume": 3, "spill_area": 90, "vapour_pressure": 1},
    "drying out": {"kind": "liquid", "substance": TOLUENE, "volume": 0.2, "evaporation_rate": 0.004},
    "drying out in a bund": {
        "kind": "liquid",
        "substance": "petrol",
        "volume": 0.05,
        "spill_area": 90,
        "bund_area": 70,
    },
    "surfaces": {"kind": "liquid", "substance": TOLUENE, "volume": 0, "open_area": 12, "coated_area": 200}
    | {"coating_mass": 9, "sprayed_mass": 3},
    "cold liquid": {"kind": "liquid", "substance": TOLUENE, "volume": 4, "temperature": 0},
    "cold, at a measured pressure": {"kind": "liquid", "substance": TOLUENE, "volume": 4, "temperature": 0}
    | {"vapour_pressure": 1},
    "warm, below the flash point": {"kind": "liquid", "substance": DECANE, "volume": 1, "temperature": 44},
    "hot, above the flash point": {"kind": "liquid", "substance": DECANE, "volume": 1, "temperature": 90},
    "boiling, with a high flash point": {"kind": "liquid", "substance": DECANE, "volume": 1, "temperature": 180},
    "heated": {"kind": "liquid", "substance": TOLUENE, "volume": 4, "temperature": 90, "open_area": 2},
    "superheated": {"kind": "liquid", "substance": TOLUENE, "volume": 4, "bund_area": 20, "temperature": 150},
    "wholly flashed": {"kind": "liquid", "substance": TOLUENE, "volume": 0.1, "temperature": 250, "fireball": True},
    "boiling by Antoine": {"kind": "liquid", "substance": ANTOINE_ONLY, "volume": 1, "bund_area": 9, "temperature": 57},
    "measured latent heat": {
        "kind": "liquid",
        "substance": TOLUENE | {"latent_heat": 3e5},
        "volume": 1,
        "temperature": 80,
    },
    "overridden flame": {"kind": "liquid", "substance": {"base": "diesel", "burning_rate": 0.3}, "volume": 2},
    "crude flame": {"kind": "liquid", "substance": {"base": "diesel", "flame": "crude_oil"}, "volume": 9},
    "hard-to-burn liquid": {
        "kind": "liquid",
        "substance": FLAME | {"liquid_density": 900},
        "volume": 9,
        "hard_to_burn": True,
    },
    "refrigerated": {"kind": "liquefied_gas", "substance": "LNG", "volume": 40, "bund_area": 90, "temperature": -162}
    | {"ground": "concrete", **AIR},
    "calm": {"kind": "liquefied_gas", "substance": "n-butane", "volume": 3, "bund_area": 6, "fireball": False, **AIR}
    | {"wind_speed": 0, "ground": {"conductivity": 0.5, "heat_capacity": 900, "density": 1500, "temperature": 20}},
    "in a frost": {"kind": "liquefied_gas", "substance": "n-butane", "volume": 3, "temperature": -5, **AIR}
    | {"ground": {"conductivity": 0.5, "heat_capacity": 900, "density": 1500, "temperature": -9}},
    "vapour jet": {"kind": "liquefied_gas", "substance": "propane", "volume": 0.004, "ground": "concrete", **AIR}
    | {"vapour_volume": 0.01, "pressure": 1200, "jet_flow": 6.5, "jet_phase": "vapour"},
    "chances of fires": {"kind": "liquefied_gas", "substance": "propane", "volume": 2, "ground": "concrete", **AIR}
    | {"jet_flow": 9, "fire_probabilities": {"pool_fire": 0.2, "fireball": 0.1, "jet_fire": 0.3, "flash_fire": 0.05}},
    "dust from everything": {"kind": "dust", "substance": "wood dust", "burning_area": 20, "vessel_mass": 30}
    | {"mass_flow": 0.1, "shutoff_time": 120, "particle_size": 350, "deposit_mass": 20, "combustible_share": 0.7},
    "capped dust": {"kind": "dust", "substance": "wood dust", "burning_area": 20, "vessel_mass": 900, "cloud_volume": 9}
    | {"dusting": 0.8, "participation": 0.02},
    "inside the flame": {"kind": "solid", "substance": "timber", "burning_area": 3000},
    "no gas": {"kind": "gas", "substance": "methane", "mass": 0, "fireball": True},
    "no liquid": {"kind": "liquid", "substance": "petrol", "volume": 0},
    "no liquefied gas": {"kind": "liquefied_gas", "substance": "propane", "volume": 0, "ground": "concrete", **AIR},
    "no dust": {"kind": "dust", "substance": "wood dust", "mass": 0, "burning_area": 0},
}


def assert_agrees(case):
    result = hazbound.check(case, advice=False).to_dict()
    category, indicators = categorise(case)
    ours = {name: entry["value"] for name, entry in result["indicators"].items() if "_risk_" not in name}
    assert ours == pytest.approx(indicators, rel=1e-6, abs=1e-200)
    assert result["verdict"]["nominal"] == category
    if result["verdict"]["depends_on_assumptions"]:
        result = hazbound.check(closed(case), advice=False).to_dict()
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("certain", category)
    return category


@pytest.mark.parametrize("name", SOURCES)
def test_each_way_of_describing_a_source(name):
    assert_agrees(installation(SOURCES[name]))
    assert_agrees(installation(SOURCES[name] | RISKS, ruleset="ru-outdoor", air_temperature=0 if "no " in name else 30))


@pytest.mark.parametrize("kind", KINDS)
def test_random_sources_of_each_kind(kind):
    for seed in range(8):
        assert_agrees(nominal_case(random_case(seed, kind=kind)))


def test_random_installations_near_a_limit():
    categories = {assert_agrees(nominal_case(near_a_limit(random_case(seed), seed))) for seed in range(80)}
    assert categories == set("ABVGD")
