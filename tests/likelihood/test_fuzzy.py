import pytest

import hazbound
import toy
from hazbound.case import Case
from hazbound.likelihood import fuzzy
from hazbound.likelihood.fuzzy_wording import fuzzy_section
from hazbound.registry import rulesets
from hazbound.study import Study
from likelihood.simple import result_of, study_of


def cuts_of(**inputs):
    return result_of(**inputs)["likelihood"]["fuzzy"]


def test_the_cuts_of_a_product_are_the_products_of_the_cuts():
    found = cuts_of(function=lambda x, y, spare: x * y, x={"fuzzy": [1, 2, 4]}, y={"fuzzy": [3, 5, 6]}, limit=15)
    assert [cut["alpha"] for cut in found["indicators"]["f"]] == [level / 10 for level in range(11)]
    for cut in found["indicators"]["f"]:
        a = cut["alpha"]
        assert (cut["lower"], cut["upper"]) == pytest.approx(((1 + a) * (3 + 2 * a), (4 - 2 * a) * (6 - a)))
        assert cut["tight"]
    crossing = 4 - 11.5**0.5  # the root of (4 − 2α)(6 − α) = 15
    over, within = found["outcomes"]["over"], found["outcomes"]["within"]
    assert crossing - 0.001 <= over["possibility_witnessed"] <= crossing <= over["possibility"] <= crossing + 0.001
    assert (over["necessity"], within["possibility"]) == (0, 1)
    assert within["necessity"] == pytest.approx(1 - over["possibility"])


def test_a_peak_inside_a_cut_is_found():
    found = cuts_of(function=lambda x, y, spare: x * (4 - x), x={"fuzzy": [0, 1, 4]}, limit=3.75)
    half = found["indicators"]["f"][5]  # x from 0.5 to 2.5
    assert half["lower"] <= 1.75 <= 4 <= half["upper"]
    assert (half["lower"], half["upper"]) == pytest.approx((1.75, 4), rel=0.002)
    assert found["outcomes"]["over"]["possibility"] == pytest.approx(5 / 6, abs=0.001)


def test_an_outcome_at_the_very_edge_keeps_necessity_below_one():
    result = result_of(x={"fuzzy": [0, 1, 2]}, limit=1.999999)
    assert result["verdict"]["status"] == "questionable"
    assert result["likelihood"]["fuzzy"]["outcomes"]["within"]["necessity"] == 0.999


def test_a_certain_verdict_is_necessary():
    assert cuts_of(x={"fuzzy": [0, 1, 2]}, limit=3)["outcomes"]["within"]["necessity"] == 1


def test_other_uncertain_inputs_stay_whole():
    found = cuts_of(x={"fuzzy": [0, 1, 2]}, y={"min": 0, "max": 1, "distribution": "uniform"}, limit=2.5)
    top = found["indicators"]["f"][-1]
    assert (found["whole_range"], top["lower"], top["upper"]) == (["y"], pytest.approx(1), pytest.approx(2))


def test_a_cut_stays_inside_a_clipped_range():
    cuts = cuts_of(x={"fuzzy": [-3, 1, 2]}, limit=5)["indicators"]["f"]
    assert [cuts[level]["lower"] for level in (0, 7, 9)] == pytest.approx([0, 0, 0.6], abs=1e-8)


def test_a_large_case_is_checked_at_three_levels():
    study = study_of(x={"fuzzy": [0, 1, 3]}, y=1, limit=2.5)
    study.work = 50
    found = fuzzy.alpha_cuts(study)
    ends = [end for cut in found["indicators"]["f"] for end in (cut["alpha"], cut["lower"], cut["upper"])]
    assert ends == pytest.approx([0, 1, 4, 0.5, 1.5, 3, 1, 2, 2])
    assert found["outcomes"]["over"] == {"possibility": 1, "possibility_witnessed": 0.5, "necessity": 0}
    assert fuzzy_section(study, found).blocks[1].rows[0][1] == "0.5 … 1"


def test_a_large_case_keeps_an_indicator_that_its_narrower_cuts_drop():
    # At the peak the release is a plume, so the rules no longer give the puff.
    release = {"model": "dispersion", "mass": {"fuzzy": [1, 2, 3]}, "duration": {"fuzzy": [5, 700, 900]}}
    scenario = release | {"wind_speed": 2, "stability": "F", "distance": 500, "limit": 100}
    study = Study(Case({"ruleset": "consequence-limit", "scenario": scenario}, rulesets()["consequence-limit"]))
    assert study.verdict.status == "questionable"
    study.work = 10
    _whole, half, peak = fuzzy.alpha_cuts(study)["indicators"]["puff_concentration"]
    assert peak == half | {"alpha": 1, "tight": False}


def test_the_cuts_of_a_sum_over_slices_are_those_of_the_narrowed_case():
    def case(emissive_power):
        distance = {"slices": [{"share": 0.25, "min": low, "max": low + 10} for low in (70, 80, 90, 100)]}
        weather = {"relative_humidity": "50..85 %", "air_temperature": 10}
        fireball = {"id": "s", "model": "fireball-ccps", "frequency": 4e-5, "mass": "30..60 t", "distance": distance}
        return {"ruleset": "risk-threshold", "scenarios": [fireball | weather | {"emissive_power": emissive_power}]}

    study = Study(Case(case({"fuzzy": [200, 275, 350]}), rulesets()["risk-threshold"]), work=400_000)
    cuts = fuzzy.alpha_cuts(study)["indicators"]["individual_risk"]
    narrowed = hazbound.check(case("260..290"), advice=False).to_dict()["indicators"]["individual_risk"]
    assert (cuts[8]["lower"], cuts[8]["upper"]) == pytest.approx((narrowed["lower"], narrowed["upper"]), rel=0.01)
    assert all(cut["tight"] for cut in cuts)


def test_inputs_are_named_in_the_readers_language():
    source = {"id": "tank", "kind": "gas", "substance": "methane", "mass": {"fuzzy": [2, 3, 4]}}
    result = hazbound.check({"ruleset": "ua-outdoor", "air_temperature": "30..40", "sources": [source]}, advice=False)
    assert any(line.endswith(": Температура повітря.") for line in result.to_dict("uk")["likelihood"]["summary"])


def test_a_cut_that_ends_on_zero_holds_it():
    result = toy.check(toy.limited(lambda x: x, 8, ["x"]), x={"fuzzy": [-3, 7, 9]})
    assert [cut["lower"] for cut in result["likelihood"]["fuzzy"]["indicators"]["f"]] == list(range(-3, 8))
