"""The sum against its limit, and the models that are borrowed from other rule sets."""

import math
from statistics import NormalDist

import pytest

from hazbound import CaseError, check
from hazbound.testing import assert_declared, assert_sound
from hazbound_rules.risk_threshold import RULESET
from hazbound_rules.risk_threshold.scenarios import MODELS


def case(*scenarios, **others):
    numbered = [{"id": f"s{number}", **scenario} for number, scenario in enumerate(scenarios)]
    return {"ruleset": "risk-threshold", "scenarios": numbered, **others}


def given(frequency, death=1, **others):
    return {"model": "given", "frequency": frequency, "probability_of_death": death, **others}


def result_of(document):
    return check(document, advice=False).to_dict()


def death(model, distance, **inputs):
    scenario = {"model": model, "frequency": 1, "distance": distance, **inputs}
    return result_of(case(scenario))["indicators"]["individual_risk"]["value"]


@pytest.mark.parametrize(
    ("document", "outcome"),
    [
        (case(given(1e-6)), "conforms"),
        (case(given(1e-5, 0.1)), "conforms"),
        (case(given(7e-7), given(2e-6, 0.5, presence=0.1), given(2e-7)), "conforms"),
        (case(given(1e-6), given(1e-20)), "exceeds"),
        (case(given(1e-5), limit=1e-4), "conforms"),
        (case(given(1e-7), limit="1e-8 1/рік"), "exceeds"),
    ],
)
def test_a_risk_on_its_limit_conforms(document, outcome):
    verdict = result_of(document)["verdict"]
    assert (verdict["status"], verdict["possible"]) == ("certain", [outcome])


def test_a_stated_probability_may_come_with_a_distance_that_is_not_used():
    result = result_of(case(given(2e-6, distance=50)))
    assert result["verdict"]["possible"] == ["exceeds"]
    assert "do not use it" in result["warnings"][0]


def test_contributions_are_summed_and_ranked():
    result = result_of(case(given("1e-6..3e-6", 0.1), given(4e-6, presence=0.2)))
    risk = result["indicators"]["individual_risk"]
    assert [risk[key] for key in ("lower", "value", "upper")] == pytest.approx([9e-7, 1e-6, 1.1e-6])
    assert risk["governing"] == "s1"
    (table,) = next(section for section in result["sections"] if section["id"] == "contributions")["blocks"]
    assert [(name, round(share)) for name, _risk, share in table["rows"]] == [("s1", 80), ("s0", 20)]


def test_slices_are_weighted_and_their_witnesses_have_a_scenario_for_each_combination():
    frequency = {"slices": [{"share": 0.9, "value": 1e-6}, {"share": 0.1, "min": 1e-5, "max": 3e-5}]}
    harm = {"slices": [{"share": 0.5, "value": 0.2}, {"share": 0.5, "value": 0.6}]}
    result = assert_sound(case(given(frequency, harm)))
    risk = result["indicators"]["individual_risk"]
    assert [risk["lower"], risk["upper"]] == pytest.approx([1.9e-6 * 0.4, 3.9e-6 * 0.4])
    assert list(risk["parts"]) == ["s0"]
    _about, table = result_of(case(given(frequency, harm)))["sections"][0]["blocks"]
    name, share, often, deadly, weighted = table["rows"][3]
    assert (name, often["lower"], often["upper"], deadly["value"]) == ("s0 #4", 1e-5, 3e-5, 0.6)
    assert (share, weighted) == pytest.approx((0.05, 0.05 * 2e-5 * 0.6))
    assert [len(witness["case"]["scenarios"]) for witness in result["witnesses"]] == [4, 4]


def test_the_blast_of_sp12():
    reduced = 500 * 0.1 * 46 / 4.52
    pascals = 101_000 * (0.8 * reduced**0.33 / 40 + 3 * reduced**0.66 / 40**2 + 5 * reduced / 40**3)
    probit = 5 - 0.26 * math.log((17500 / pascals) ** 8.4 + (290 / (123 * reduced**0.66 / 40)) ** 9.3)
    ours = death("blast-sp12", 40, mass=500, substance={"heat_of_combustion": 46})
    assert ours == pytest.approx(NormalDist(5).cdf(probit))


def test_the_fireball_of_sp12_by_its_published_flux_and_life():
    expected = NormalDist(5).cdf(-12.8 + 2.56 * math.log(40 * 12.9**1.33))
    assert death("fireball-sp12", 500, mass=254_000) == pytest.approx(expected, rel=0.03)


def test_flash_and_jet_fires_of_sp12_end_at_their_reach():
    radius = 1.2 * 7.8 * (100 / (44 / 22.413 * 2)) ** 0.333
    cloud = {"mass": 100, "air_temperature": 0, "substance": {"molar_mass": 44, "lfl": 2}}
    assert [death("flash-fire-sp12", radius * k, **cloud) for k in (0.999, 1.001)] == [1, 0]
    assert [death("jet-fire-sp12", r, mass_flow=32, phase="liquid") for r in (59.9, 60.1)] == [0.06, 0]


def test_the_pool_fire_of_sp12_is_that_of_the_russian_categories():
    substance = {"burning_rate": 0.04, "emissive_power": 40}
    stack = {"id": "a", "kind": "solid", "substance": substance, "burning_area": 1000, "fire_frequency": 1}
    theirs = result_of({"ruleset": "ru-outdoor", "air_temperature": 34, "sources": [stack]})["indicators"]["fire_risk"]
    ours = death("pool-fire-sp12", 30, substance=substance, burning_area=1000, air_temperature=34)
    assert 0 < ours == pytest.approx(theirs["value"])


def test_the_fireball_of_order_533_is_that_of_a_site():
    ball = {"id": "a", "model": "fireball", "position": [0, 0], "frequency": 1e-5, "mass": 40_000}
    site = {"ruleset": "emercom-533", "air_temperature": 35, "scenarios": [ball]}
    theirs = result_of(site | {"points": [{"id": "p", "position": [180, 240]}]})["indicators"]["potential_risk.p"]
    assert 1e-5 * death("fireball", 300, mass=40_000) == pytest.approx(theirs["value"])


RANGES = {
    "fireball-ccps": {"mass": "0..60 t", "air_temperature": 0, "relative_humidity": "0..100"},
    "blast-sp12": {"mass": "0..5 t", "substance": "propane"},
    "fireball-sp12": {"mass": "0..20 t"},
    "pool-fire-sp12": {"burning_area": "0..3000", "substance": "petrol", "air_temperature": "0..30"},
    "flash-fire-sp12": {"mass": "0..5 t", "substance": "propane"},
    "jet-fire-sp12": {"mass_flow": "0..50", "phase": "gas"},
    "fireball": {"mass": "0..20 t"},
    "bleve": {"mass": "1..20 t", "substance": "propane", "temperature": "40..60"},
    "pool-fire": {"area": "100..3000", "substance": "petrol", "wind_speed": "0..5"},
    "jet-fire": {"mass_flow": "1..50"},
    "flash-fire": {"mass": "0..5 t", "substance": "propane"},
    "explosion": {"mass": "0.1..5 t", "substance": "propane"},
}


@pytest.mark.parametrize("model", MODELS)
def test_every_model_is_sound_from_inside_the_fire_to_far_away(model):
    result = assert_sound(case({"model": model, "frequency": 1e-4, "distance": "20..600", **RANGES[model]}))
    assert result["verdict"]["status"] == "questionable"


def test_a_missing_property_is_asked_for_only_if_the_verdict_needs_it():
    blast = {"model": "blast-sp12", "distance": 30, "mass": 100, "substance": {"molar_mass": 44}}
    assert result_of(case(blast | {"frequency": 1e-7}))["verdict"]["possible"] == ["conforms"]
    with pytest.raises(CaseError, match=r"scenarios\.0\.substance\.heat_of_combustion"):
        check(case(blast | {"frequency": 1e-4}))


def flash_fire(substance):
    """100 kg of methane reaches 1.2 × 7.8 (100 / (0.7157 C))^0.333: 27.9 m at C = 5.28 %, and 29.6 m at 4.4 %."""
    cloud = {"model": "flash-fire-sp12", "mass": 100, "air_temperature": 0, "substance": substance}
    return cloud | {"frequency": 1e-5, "distance": 29}


def test_a_figure_on_which_the_sources_disagree_is_asked_for():
    result = assert_sound(case(flash_fire("methane"), given(1e-8)))
    verdict = result["verdict"]
    assert (verdict["status"], verdict["nominal"]) == ("questionable", "conforms")
    assert verdict["depends_on_assumptions"] == ["scenarios.0.substance.lfl"]
    assert "every open value at its default" in str(result_of(case(flash_fire("methane"), given(1e-8)))["sections"])
    assert result_of(case(flash_fire({"base": "methane", "lfl": 5.28})))["verdict"]["possible"] == ["conforms"]


def test_an_open_value_of_a_sliced_scenario_is_asked_for_once():
    mass = {"slices": [{"share": 0.5, "value": 99}, {"share": 0.5, "value": 101}]}
    verdict = assert_sound(case(flash_fire("methane") | {"mass": mass}))["verdict"]
    assert verdict["depends_on_assumptions"] == ["scenarios.0.substance.lfl"]


@pytest.mark.parametrize("model", MODELS)
def test_every_model_declares_its_defaults(model):
    needed = {name: value for name, value in RANGES[model].items() if name not in ("air_temperature", "wind_speed")}
    assert_declared(RULESET, case({"model": model, "frequency": 1e-4, "distance": 50, **needed}, given(1e-7)))


def test_the_jet_of_a_pure_liquid_has_an_air_temperature_of_its_own():
    jet = {"model": "jet-fire", "frequency": 1e-4, "distance": 1500, "mass_flow": 5, "phase": "liquid"}
    result = assert_sound(case(jet | {"substance": "methanol"}))
    assert result["verdict"]["possible"] == ["conforms"]
    assert "scenarios.0.air_temperature" in [entry["input"] for entry in result["assumptions"]]


@pytest.mark.parametrize(
    ("scenario", "asked"),
    [
        ({"model": "pool-fire", "area": 200, "substance": "propane"}, "wind_speed"),
        ({"model": "explosion", "mass": 100, "substance": "methanol"}, "congestion"),
    ],
)
def test_the_models_of_order_533_ask_for_what_they_leave_open(scenario, asked):
    verdict = assert_sound(case(scenario | {"frequency": 1e-4, "distance": 25}))["verdict"]
    assert (verdict["status"], verdict["nominal"]) == ("questionable", "conforms")
    assert verdict["depends_on_assumptions"] == [f"scenarios.0.{asked}"]
