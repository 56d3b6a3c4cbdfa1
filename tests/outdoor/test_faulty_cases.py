"""Absent, contradictory and unused inputs."""

import pytest

import hazbound
from installations import installation

GAS = {"kind": "gas", "substance": "methane", "mass": 100}
LIQUID = {"kind": "liquid", "substance": "diesel", "volume": 6}
SOLID = {"kind": "solid", "substance": "timber", "burning_area": 1000}
DUST = {"kind": "dust", "substance": "flour", "mass": 100}
LPG = {"kind": "liquefied_gas", "substance": "propane", "volume": 10}
SOLVENT = {"molar_mass": 92, "lfl": 1.3, "heat_of_combustion": 41, "flash_point": 7, "liquid_density": 870}
NO_LFL = {"molar_mass": 16, "heat_of_combustion": 50}


def check(source, **others):
    return hazbound.check(installation(source, **others), advice=False).to_dict()


def without(source, name):
    return {key: value for key, value in source.items() if key != name}


def antoine(a, b, c, **others):
    return LIQUID | {"substance": SOLVENT | {"antoine": {"a": a, "b": b, "c": c, **others}}}


@pytest.mark.parametrize(
    ("source", "fields"),
    [
        (GAS | {"substance": NO_LFL, "mass": 1}, ["substance.lfl"]),
        (without(GAS, "mass") | {"volume": 1}, ["pressure"]),
        (LIQUID | {"substance": SOLVENT}, [f"substance.antoine.{name}" for name in "abc"]),
        (LIQUID | {"substance": without(SOLVENT, "flash_point"), "vapour_pressure": 7}, ["substance.flash_point"]),
        (LIQUID | {"substance": "transformer oil"}, ["substance.burning_rate"]),
        (DUST | {"mass": 1, "substance": "wood dust"}, ["burning_area"]),
        (SOLID | {"substance": {}}, ["substance.burning_rate"]),
        (
            LPG | {"temperature": -43, "volume": 1, "bund_area": 0.01, "wind_speed": 0},
            [f"ground.{name}" for name in ("conductivity", "heat_capacity", "density")],
        ),
        (
            LIQUID | {"substance": SOLVENT, "volume": 0.1, "temperature": 0, "vapour_pressure": 1},
            ["design_vapour_pressure"],
        ),
        (without(GAS, "mass"), ["mass"]),
        (GAS | {"volume": 1, "pressure": 500}, ["mass"]),
        (LIQUID | {"mass": 100}, ["mass"]),
        (without(LIQUID, "volume"), ["volume"]),
        (LIQUID | {"solution": True, "spill_area": 10}, ["solution"]),
        (LIQUID | {"mass_flow": 1, "shutoff": "manual", "shutoff_time": 10}, ["shutoff"]),
        (DUST | {"vessel_mass": 5}, ["mass"]),
        (DUST | {"participation": 0.01}, ["participation"]),
        (SOLID | {"fireball": True}, ["fireball"]),
        (GAS | {"substance": "chlorine"}, ["substance"]),
        ({"kind": "non_combustible", "substance": "Бензин"}, ["substance"]),
        (GAS | {"substance": {"base": "methane", "heat_of_combustion": 50000}}, ["substance.heat_of_combustion"]),
        (LIQUID | {"substance": {"base": "diesel", "liquid_density": 0.84}}, ["substance.liquid_density"]),
        (GAS | {"substance": NO_LFL | {"spread": True}}, ["substance.spread"]),
        (antoine(1.5, 1328, 217), ["substance.antoine"]),
        (antoine(6.05, 1328, 20) | {"temperature": -25, "vapour_pressure": 1}, ["substance.antoine"]),
        (antoine(6.05, 1328, 217, valid_from=9, valid_to=0), ["substance.antoine.valid_to"]),
    ],
)
def test_a_case_is_refused_by_naming_just_the_fields_at_fault(source, fields):
    with pytest.raises(hazbound.CaseError) as refusal:
        check(source)
    assert sorted(fault.path for fault in refusal.value.faults) == sorted(f"sources.0.{name}" for name in fields)


@pytest.mark.parametrize(
    ("source", "category", "left_out", "lacking"),
    [
        (GAS | {"substance": NO_LFL}, "A", "lfl_zone", "substance.lfl"),
        (DUST, "B", "heat_flux", "burning_area"),
        (LPG, "A", "overpressure", "ground.conductivity"),
        (LIQUID | {"substance": "acetone"}, "A", "heat_flux", "substance.burning_rate"),
        (SOLID | {"substance": {}, "burning_area": 10}, "D", "heat_flux", "substance.burning_rate"),
    ],
)
def test_a_verdict_that_needs_no_more_stands(source, category, left_out, lacking):
    result = check(source)
    assert (result["verdict"]["possible"], result["verdict"]["depends_on_readings"]) == ([category], [])
    assert result["verdict"]["governing"] == ([] if category == "D" else ["s1"])
    assert left_out not in result["indicators"]
    assert any(f"sources.0.{lacking}" in warning for warning in result["warnings"])


def test_what_cannot_matter_is_not_missed():
    calm = LPG | {"wind_speed": 0, "ground": "concrete"}
    never_dry = LIQUID | {"substance": {"base": "kerosene", "burning_rate": 0.04}}
    for source in (calm, never_dry):
        assert set(check(source)["indicators"]) == {"overpressure", "lfl_zone", "heat_flux"}


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (GAS | {"pressure": 500}, "do not use it"),
        (GAS | {"jet_flow": 5}, "do not use it"),
        (SOLID | {"explosion_frequency": 1e-4}, "do not use it"),
        (LIQUID | {"coating_mass": 5}, "do not use it"),
        (GAS | {"shutoff": "manual"}, "but no flow"),
        (LIQUID | {"mass_flow": 1, "shutoff_time": 12}, "under 120 s"),
        (GAS | {"substance": {"base": "methane", "lfl": 0.05}}, "Is it a fraction?"),
        (without(GAS, "mass") | {"volume": 1, "pressure": 6}, "gauge pressure"),
        (GAS | {"mass": 2, "fire_frequency": 1e-5}, "counts no jet fire"),
        (LIQUID | {"hard_to_burn": True}, "no explosion is counted"),
        (SOLID | {"substance": "wood dust"}, "does not suit"),
        (SOLID | {"burning_area": "2000..3000"}, "the flame’s own"),
        (LIQUID, "hold from 40 °C"),
        (LIQUID | {"substance": "benzene"}, "hold up to 6 °C"),
        (antoine(6.0507, 1328.171, 217.713, valid_to=30), "hold up to 30 °C"),
        (antoine(6.9258, 1328.171, 217.713), "do not fit the flash point"),
        (LPG | {"substance": "methane"}, "critical temperature"),
        (LPG | {"substance": "butane", "ground": {"temperature": 0}}, "hardly boils"),
    ],
)
def test_a_doubtful_input_is_warned_of(source, words):
    assert any(words in warning for warning in check(source)["warnings"])


def test_a_sound_case_gets_no_warning():
    assert check(antoine(6.0507, 1328.171, 217.713) | {"bund_area": 90}, ruleset="ru-outdoor")["warnings"] == [
        "“Heat flux at 30 m” is left out, because the case lacks sources.0.substance.burning_rate. "
        "The verdict stands without it."
    ]
    assert check(LIQUID, air_temperature=40)["warnings"] == []


def test_an_air_temperature_in_kelvins_is_noticed():
    assert any("kelvins" in warning for warning in check(GAS, air_temperature=308)["warnings"])
