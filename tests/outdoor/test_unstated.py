"""What an outdoor case leaves unstated does not decide its category."""

from math import pi, sqrt

import pytest

import hazbound
from hazbound.testing import assert_declared, assert_sound
from hazbound_rules.outdoor import RUSSIA, UKRAINE
from installations import KINDS, installation, random_case
from plain_categories import categorise

LINE = {
    "kind": "gas",
    "substance": {"molar_mass": 22, "lfl": 2.5, "heat_of_combustion": 50},
    "temperature": 90,
    "pressure": 601.325,
    "pipes": [{"diameter": 0.094, "length": 100}],
    "shutoff_time": 5,
}
VESSEL = {"kind": "gas", "substance": "methane", "volume": 0.1, "pressure": 500}
DIESEL = {"kind": "liquid", "substance": "summer diesel", "volume": 0.1}
PIPES = [{"diameter": 0.05, "length": 3}]
DUST = {"kind": "dust", "substance": "wood dust", "vessel_mass": 2, "burning_area": 5}
COLD_PROPANE = {
    "kind": "liquefied_gas",
    "substance": "propane",
    "volume": 1,
    "bund_area": 0.1,
    "ground": "concrete",
} | {"temperature": -42.5}
HEAVY = {"molar_mass": 200, "lfl": 0.6, "heat_of_combustion": 42, "flash_point": 90, "liquid_density": 850} | {
    "burning_rate": 0.05
}
UNKNOWN_LIQUID = {"kind": "liquid", "substance": HEAVY, "vapour_pressure": 0.01, "volume": 9, "bund_area": 100}
LIQUEFIED = {"molar_mass": 16, "lfl": 5, "heat_of_combustion": 50, "liquid_density": 420, "burning_rate": 0.08}
UNKNOWN_GAS = (
    COLD_PROPANE
    | {"temperature": -162, "bund_area": 30, "explosion_frequency": 1e-8}
    | {"substance": LIQUEFIED | {"boiling_point": -162, "latent_heat": 510000}}
)


def russian(*sources, **others):
    return installation(*sources, ruleset="ru-outdoor", **others)


def check(case):
    return hazbound.check(case, advice=False).to_dict()


def assumed(result, path):
    return next(entry for entry in result["assumptions"] if entry["input"] == f"sources.0.{path}")


@pytest.mark.parametrize(
    ("source", "field", "possible"),
    [
        (LINE, "mass_flow", "AD"),
        (VESSEL | {"shutoff": "automatic"}, "mass_flow", "AD"),
        (DIESEL | {"pipes": PIPES}, "volume_flow", "BVD"),
        (DIESEL | {"shutoff_time": 120}, "volume_flow", "BVD"),
        (DUST | {"deposit_mass": 0, "shutoff": "manual"}, "mass_flow", "BD"),
        (DUST, "deposit_mass", "BD"),
        (COLD_PROPANE | {"air_conductivity": 0.027, "air_viscosity": 1.6e-5, "bund_area": 0.012}, "wind_speed", "AD"),
        (UNKNOWN_LIQUID, "substance.emissive_power", "VD"),
        (UNKNOWN_GAS, "substance.emissive_power", "VD"),
        (VESSEL | {"fire_frequency": 1e-4}, "jet_flow", "VD"),
        (VESSEL | {"fire_frequency": 1e-4, "mass_flow": 0.001}, "jet_flow", "VD"),
    ],
)
def test_an_open_value_that_can_turn_the_category_is_asked_for(source, field, possible):
    verdict = assert_sound(russian(source), samples=20, resubmit=2)["verdict"]
    assert (verdict["status"], verdict["possible"]) == ("questionable", list(possible))
    assert verdict["depends_on_assumptions"] == [f"sources.0.{field}"]


def test_a_fuel_gas_line_is_a_with_a_small_flow():
    cases = [russian(LINE | {"mass_flow": flow}, air_temperature=38) for flow in (0, 0.05)]
    assert [categorise(case)[0] for case in cases] == ["D", "A"]
    assert [check(case)["verdict"]["possible"] for case in cases] == [["D"], ["A"]]


def test_the_open_flow_covers_what_the_bore_can_carry():
    area, gamma = pi * 0.047**2, 5 / 3
    factor = sqrt(gamma) * (2 / (gamma + 1)) ** ((gamma + 1) / (2 * gamma - 2))
    choked = factor * area * 601325 * sqrt(22 / (8314 * 363.15))
    assert choked <= assumed(check(russian(LINE)), "mass_flow")["open"]["upper"] <= 1.02 * choked
    liquid = assumed(check(russian(DIESEL | {"pipes": PIPES})), "volume_flow")
    assert liquid["open"]["upper"] == pytest.approx(pi * 0.025**2 * sqrt(2e6 / 800), rel=0.01)


def test_a_flow_that_cannot_matter_leaves_no_mark():
    result = check(russian(DIESEL | {"pipes": PIPES, "bund_area": 10}, air_temperature=61))
    assert (result["verdict"]["status"], result["verdict"]["nominal"], result["warnings"]) == ("certain", "D", [])
    assert not any("shut-off" in step["label"] for step in result["trace"])
    assert check(russian(VESSEL | {"volume": 50, "shutoff": "manual"}))["verdict"]["possible"] == ["A"]


def test_a_flow_with_no_shut_off_runs_for_the_longest_time():
    result = check(russian(VESSEL | {"mass_flow": 0.1}))
    assert (assumed(result, "shutoff_time")["basis"], result["inputs"]["sources.0.shutoff_time"]["value"]) == (
        "cautious",
        300,
    )


CYLINDER = {"kind": "liquefied_gas", "substance": "propane", "volume": 0.0048, "pressure": 1200, "ground": "concrete"}


def test_a_stated_pressure_opens_the_vapour_space():
    result = check(russian(CYLINDER))
    assert assumed(result, "vapour_volume")["open"] == pytest.approx({"lower": 0, "upper": 9 * 0.0048}, rel=0.01)
    assert not any("do not use it" in warning for warning in result["warnings"])


def test_the_ground_may_be_warmer_than_the_air():
    def overpressure(**ground):
        pool = COLD_PROPANE | {"bund_area": 10, "wind_speed": 0, "ground": {"material": "concrete"} | ground}
        return check(russian(pool) | {"air_temperature": 30})

    assert assumed(overpressure(), "ground.warming")["open"] == {"lower": 0, "upper": 20}
    sunlit, stated = (overpressure(**ground)["indicators"] for ground in ({"warming": 15}, {"temperature": 45}))
    assert sunlit["overpressure"]["value"] == pytest.approx(stated["overpressure"]["value"])


@pytest.mark.parametrize(
    ("name", "product"), [("ксилол", {"base": "xylene", "flash_point": 29}), ("керосин", "Гас КО-20")]
)
def test_a_name_whose_products_flash_on_both_sides_of_28_degrees_asks_for_the_flash_point(name, product):
    tank = {"kind": "liquid", "volume": 50, "bund_area": 600}
    verdict = assert_sound(russian(tank | {"substance": name}) | {"air_temperature": 38})["verdict"]
    assert (verdict["possible"], verdict["depends_on_assumptions"]) == (["A", "B"], ["sources.0.substance.flash_point"])
    assert check(russian(tank | {"substance": product}) | {"air_temperature": 38})["verdict"]["possible"] == ["B"]


def test_a_small_pool_of_a_solvent_needs_no_burning_rate():
    """Even at 0.15 kg/(m²·s), 9 m² of ethanol radiate 0.4 × 0.15 × 9 × 30,600 kW: 1.5 kW/m² at 30 m."""
    pool = {"kind": "liquid", "substance": "ethanol", "volume": 1, "bund_area": 9}
    assert check(russian(pool) | {"air_temperature": 35})["verdict"]["possible"] == ["D"]


def test_the_bounds_hold_a_witness_whose_range_would_need_an_absent_input():
    drum = {"kind": "liquid", "substance": "white spirit", "volume": 0.029, "pipes": [{"diameter": 0.01, "length": 5}]}
    result = check(russian(drum) | {"air_temperature": 38})
    (witness,) = (each for each in result["witnesses"] if each["outcome"] == "B")
    reached = check(witness["case"])["indicators"]["overpressure"]["value"]
    assert 5 < reached == pytest.approx(witness["indicators"]["overpressure"])
    assert reached <= result["indicators"]["overpressure"]["upper"] * (1 + 1e-9)


def test_lone_vessels_are_said_to_be_isolated():
    result = check(russian(VESSEL, DIESEL, VESSEL | {"mass_flow": 0}))
    assert result["verdict"]["status"] == "certain"
    assert [entry["text"] for entry in result["assumptions"] if "isolated" in entry["text"]] == [
        "s1, s2: taken to be isolated, since no pipe, flow or shut-off is given."
    ]


def test_the_flame_of_a_known_oil_product_is_prescribed():
    kerosene = DIESEL | {"substance": {"base": "kerosene", "burning_rate": 0.04}}
    assert assumed(check(russian(kerosene)), "substance.emissive_power")["basis"] == "prescribed"


def test_the_sources_disagree_on_which_side_of_28_degrees_butyl_acetate_flashes():
    verdict = check(russian({"kind": "liquid", "substance": "butyl acetate", "volume": 2}))["verdict"]
    assert (verdict["status"], verdict["possible"]) == ("questionable", ["A", "B"])
    assert verdict["depends_on_assumptions"] == ["sources.0.substance.flash_point"]


def test_diesel_of_no_named_grade_is_b_if_it_is_the_winter_one():
    def tank(name):
        return installation({"kind": "liquid", "substance": name, "volume": 50, "bund_area": 250}, air_temperature=38)

    grades = {categorise(tank(name))[0] for name in ("winter diesel", "summer diesel")}
    verdict = check(tank("Дизельне паливо"))["verdict"]
    assert (verdict["status"], "B" in grades, grades <= set(verdict["possible"])) == ("questionable", True, True)
    assert "sources.0.substance.base" in verdict["depends_on_assumptions"]


@pytest.mark.parametrize("ruleset", [UKRAINE, RUSSIA], ids=lambda ruleset: ruleset.id)
def test_every_default_says_why_it_may_be_taken(ruleset):
    sources = (LINE, DUST, COLD_PROPANE, UNKNOWN_LIQUID, UNKNOWN_GAS | {"fire_frequency": 1e-5})
    cases = [installation(source, ruleset=ruleset.id) for source in sources]
    assert_declared(ruleset, *cases, *(random_case(seed, ruleset.id, kind=kind) for kind in KINDS for seed in (0, 1)))


def test_a_category_d_result_does_not_say_that_a_higher_one_is_decided():
    rare = VESSEL | {"explosion_frequency": 1e-7}
    for result in (check(russian(VESSEL, DIESEL)), check(russian(rare, VESSEL))):
        sentences = [*result["warnings"], *(entry["text"] for entry in result["assumptions"])]
        assert result["verdict"]["possible"] == ["D"]
        assert any("limits at 30 m" in sentence for sentence in sentences)
        assert not any("decide" in sentence for sentence in sentences)


def test_a_verdict_is_not_said_to_stand_without_a_frequency_that_would_change_it():
    rare, large = VESSEL | {"explosion_frequency": 1e-7}, VESSEL | {"volume": 50}
    lacking, given = (check(russian(rare, large | more)) for more in ({}, {"explosion_frequency": 1e-7}))
    assert [result["verdict"]["possible"] for result in (lacking, given)] == [["A"], ["D"]]
    assert any("sources.1.explosion_frequency" in warning for warning in lacking["warnings"])
    assert not any("stands without" in warning for warning in lacking["warnings"])
