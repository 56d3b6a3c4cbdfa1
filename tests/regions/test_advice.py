"""Each figure of the advice is applied to its case, and the check must then give what was promised."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hazbound import CaseError, check
from hazbound.authoring import where
from hazbound.case import Case
from hazbound.checking import content_of
from hazbound.notation import format_number
from hazbound.run_length import from_runs
from hazbound.study import Study
from hazbound_rules.elementary import RULESET
from resubmitting import all_scaled, changed, of_kind, scaled, verdict
from shipped import ROOT

QUESTIONABLE = ["methane-receiver", "elementary-gas", "diesel-tank-uk", "chlorine-leak", "ammonia-refrigeration"]
FIREBALL = {
    "id": "bleve",
    "model": "fireball-ccps",
    "frequency": "3.8e-5..5.7e-5",
    "mass": "30000..60000",
    "distance": {"slices": [{"share": 0.5, "min": 70, "max": 100}, {"share": 0.5, "min": 100, "max": 300}]},
    "emissive_power": "230..350",
    "air_temperature": 3,
    "relative_humidity": "50..85",
}


def example(name):
    if name == "slices":
        return {"ruleset": "risk-threshold", "scenarios": [FIREBALL]}
    return json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))


@cache
def result_of(name):
    return check(example(name)).to_dict()


def methane(**changes):
    case = example("methane-receiver")
    case["sources"][0] |= changes
    return case


@pytest.mark.parametrize("name", [*QUESTIONABLE, "slices"])
def test_the_promised_accuracies_settle_the_verdict(name):
    case, result = example(name), result_of(name)
    assert result["verdict"]["status"] == "questionable"
    assert of_kind(result, "accuracy") or of_kind(result, "all_inputs")
    for item in of_kind(result, "accuracy"):
        known = item.get("known_as") or scaled(result["inputs"][item["input"]], item["factor"])
        assert verdict(changed(case, {item["input"]: known})) == item["outcome"]
    for item in of_kind(result, "all_inputs"):
        assert verdict(all_scaled(case, result, item["factor"])) == item["outcome"]


def test_the_accuracy_is_the_last_round_figure_that_will_do_and_is_printed_as_proved():
    case = methane(pressure=600, volume="0.82 ± 0.1")
    (item,) = of_kind(check(case).to_dict(), "accuracy")
    delta = item["known_as"]["delta"]
    assert f"0.82 ± {format_number(delta)} m³" in item["text"]
    assert verdict(changed(case, {item["input"]: f"0.82 ± {delta}"})) == "D"
    assert verdict(changed(case, {item["input"]: f"0.82 ± {delta + 0.001}"})) == "questionable"


def test_a_range_with_its_nominal_value_at_one_end_is_narrowed_on_that_side_only():
    case = methane(pressure=600, volume={"value": 0.82, "min": 0.82, "max": 1})
    (item,) = of_kind(check(case).to_dict(), "accuracy")
    assert item["known_as"]["min"] == 0.82
    assert verdict(changed(case, {item["input"]: item["known_as"]})) == "D"


def test_causes_are_ranked_by_their_relative_accuracy_where_the_mass_is_their_product():
    (causes,) = of_kind(check(methane(pressure="600 ± 3 %", volume="0.82 ± 12 %")).to_dict(), "causes")
    volume, pressure, temperature, lfl = causes["inputs"]
    assert [volume["input"], pressure["input"]] == ["sources.0.volume", "sources.0.pressure"]
    assert volume["influence"] / pressure["influence"] == pytest.approx(4, rel=0.02)
    assert (temperature["input"], lfl["influence"]) == ("air_temperature", 0)


def test_where_no_single_input_is_said_to_settle_it_none_does():
    case, result = example("methane-receiver"), result_of("methane-receiver")
    assert [item["proved"] for item in of_kind(result, "no_single_input")] == [True]
    for cause in of_kind(result, "causes")[0]["inputs"]:
        assert cause["settles"] is False
        assert verdict(changed(case, {cause["input"]: result["inputs"][cause["input"]]["value"]})) == "questionable"


def test_a_value_on_its_limit_is_settled_only_by_being_exact():
    source = {"id": "tank", "kind": "liquid", "volume": 20, "bund_area": 400}
    source["substance"] = {"base": "acetone", "flash_point": "28 ± 1"}
    result = check({"ruleset": "ua-outdoor", "air_temperature": 30, "sources": [source]}).to_dict()
    assert [(item["known_as"], item["outcome"]) for item in of_kind(result, "accuracy")] == [
        ({"value": 28, "delta": 0}, "A")
    ]


@pytest.mark.parametrize(
    "case",
    [methane(volume="0.6 ± 5 %"), methane(volume="1.4 ± 0.1"), example("lpg-station-ru"), example("methanol-tank")],
)
def test_a_certain_verdict_holds_up_to_its_margin_and_no_further(case):
    result = check(case).to_dict()
    (item,) = result["advice"]
    assert 1 < item["factor"] < item["lost_at"] <= 1.1 * item["factor"]
    assert verdict(all_scaled(case, result, item["factor"])) == item["outcome"] == result["verdict"]["nominal"]
    assert verdict(all_scaled(case, result, item["lost_at"])) == "questionable"


def test_the_margin_stops_short_of_an_open_physical_limit():
    case = example("elementary-gas") | {"participation": 0.1, "lfl": 5, "mass": 0.001, "density": "0.7 ± 0.1"}
    (item,) = check(case).to_dict()["advice"]
    assert (item["factor"], item["lost_at"]) == (6.9, None)


@pytest.mark.parametrize(("outcome", "side"), [("D", "largest"), ("A", "smallest")])
def test_a_design_limit_holds_with_the_inputs_own_accuracy_and_the_next_figure_does_not(outcome, side):
    case = methane() | {"design_limit": {"input": "sources.0.volume", "outcome": outcome}}
    (item,) = check(case, advice=False).to_dict()["advice"]
    assert item["find"] == side
    assert f"{format_number(item['value'])} m³" in item["text"]
    assert abs(item["lost_at"] / item["value"] - 1) < 0.011
    assert verdict(methane(volume=f"{item['value']} ± 5 %")) == outcome
    assert verdict(methane(volume=f"{item['lost_at']} ± 5 %")) == "questionable"


def test_a_design_limit_finds_the_stretch_asked_for_where_the_risk_peaks():
    """Straight below a fireball a standing person is safe, as well as far from it."""
    scenario = FIREBALL | {"distance": "150 ± 5", "mass": 45000, "emissive_power": 300}
    case = {"ruleset": "risk-threshold", "scenarios": [scenario], "advice": False}
    request = {"input": "scenarios.0.distance", "outcome": "conforms"}
    (far,) = check(case | {"design_limit": request | {"min": 100, "find": "smallest"}}).to_dict()["advice"]
    (near,) = check(case | {"design_limit": request | {"max": "0.1 km", "find": "largest"}}).to_dict()["advice"]
    assert near["value"] < 100 < far["value"]
    for item in (near, far):
        assert verdict(changed(case, {item["input"]: f"{item['value']} ± 5"})) == "conforms"
        assert verdict(changed(case, {item["input"]: f"{item['lost_at']} ± 5"})) == "questionable"


def test_an_outcome_that_no_value_gives_has_no_limit():
    (item,) = check(methane() | {"design_limit": {"input": "air_temperature", "outcome": "B"}}, advice=False).to_dict()[
        "advice"
    ]
    assert item["value"] is None
    assert "no value" in item["text"]


@pytest.mark.parametrize(
    ("request_", "path"),
    [
        ({"input": "sources.1.volume"}, "design_limit.input"),
        ({"input": "sources.0.id"}, "design_limit.input"),
        ({"input": "sources.0.mass_flow"}, "design_limit.input"),
        ({"input": "sources.0.volume", "outcome": "E"}, "design_limit.outcome"),
        ({"input": "sources.0.volume", "min": 2, "max": 1}, "design_limit.max"),
        ({"input": "sources.0.volume", "find": "best"}, "design_limit.find"),
    ],
)
def test_a_faulty_design_limit_is_refused(request_, path):
    with pytest.raises(CaseError) as refusal:
        check(methane() | {"design_limit": request_})
    assert [fault.path for fault in refusal.value.faults] == [path]


def test_advice_can_be_switched_off_and_changes_nothing_else():
    whole, bare = dict(result_of("methane-receiver")), check(methane(), advice=False).to_dict()
    assert bare["advice"] == check(methane() | {"advice": False}).to_dict()["advice"] == []
    whole["sections"] = [section for section in whole["sections"] if section["id"] != "advice_map"]
    assert whole | {"advice": []} == bare


@pytest.mark.parametrize("name", QUESTIONABLE)
def test_the_map_of_a_questionable_case_agrees_with_check(name):
    result = result_of(name)
    (section,) = (section for section in result["sections"] if section["id"] == "advice_map")
    data, causes = section["blocks"][0]["data"], of_kind(result, "causes")[0]["inputs"]
    assert len(data["axes"]) == 2
    assert data["axes"][0]["label"].endswith(result["inputs"][causes[0]["input"]]["label"])
    cells = from_runs(data["cells"], 2)
    place = [(axis["point"]["value"] - axis["min"]) / (axis["max"] - axis["min"]) for axis in data["axes"]]
    own = cells[tuple(min(int(share * len(cells)), len(cells) - 1) for share in place)]
    assert data["regions"][own]["id"] in ("questionable", "undecided")


def test_cells_of_the_map_are_what_check_says_of_them():
    (section,) = (section for section in result_of("methane-receiver")["sections"] if section["id"] == "advice_map")
    data = section["blocks"][0]["data"]
    cells, seen = from_runs(data["cells"], 2), set()
    for index in range(0, len(cells), 5):
        values = {a["unit"]: a["min"] + (a["max"] - a["min"]) * (index + 0.5) / len(cells) for a in data["axes"]}
        if (region := data["regions"][cells[index, index]]["id"]) != "undecided":
            assert verdict(methane(pressure=f"{values['kPa']} ± 30", volume=f"{values['m³']} ± 5 %")) == region
            seen.add(region)
    assert seen == {"A", "D", "questionable"}


def test_a_design_limit_is_sought_only_as_far_as_the_rules_accept():
    """The level already reaches the top of the wall, so only lower ones can be tried."""
    case = example("methanol-tank-records")
    (item,) = check(case | {"design_limit": {"input": "tank.level", "outcome": "conforms"}}, advice=False).to_dict()[
        "advice"
    ]
    assert item["find"] == "largest"
    assert verdict(changed(case, {"tank.level": item["known_as"]})) == "conforms"


def test_rules_that_fail_outside_the_stated_ranges_cost_the_advice_and_not_the_verdict():
    def build(case, model):
        if case.quantity("mass").upper > 7:
            raise ValueError("no table row")
        RULESET.build(case, model)

    case = example("elementary-gas") | {"participation": 0.1, "lfl": 5, "mass": "6 ± 0.5"}
    content = content_of(Study(Case(case, replace(RULESET, build=build))), advice=True)
    assert (content["verdict"]["status"], [item["kind"] for item in content["advice"]]) == ("certain", ["omitted"])


def advice_under(build, **inputs):
    case = Case(example("elementary-gas") | inputs, replace(RULESET, build=build))
    return {item["kind"]: item for item in content_of(Study(case), advice=True)["advice"]}


def dangerous_when(model, condition):
    model.outcome("dangerous", condition)
    model.outcome("safe")


def test_the_margin_also_grows_an_input_that_only_the_grown_ranges_bring_into_use():
    """5 ± 1 passes 8 at a factor of 3, by which time 6 ± 0.5 has passed 7."""

    def build(case, model):
        dangerous_when(model, where(case.quantity("mass") > 7, lambda: case.quantity("lfl"), 0) > 8)

    item = advice_under(build, mass="6 ± 0.5", lfl="5 ± 1")["margin"]
    assert (item["factor"], item["lost_at"]) == (3, 3.1)


def test_an_accuracy_that_is_clipped_at_a_physical_limit_shrinks_from_its_stated_size():
    """(0.9 + 0.4 k)(6 + k) reaches 6.05 at k = 0.1924. With the 0.1 that clipping leaves, it would be 0.42."""

    def build(case, model):
        dangerous_when(model, case.quantity("participation") * case.quantity("mass") > 6.05)

    assert advice_under(build, participation="0.9 ± 0.4", mass="6 ± 1")["all_inputs"]["factor"] == 0.19


def test_the_margin_stops_short_of_an_open_limit_of_an_input_that_is_not_used():
    def build(case, model):
        dangerous_when(model, case.quantity("mass") > 80)

    assert advice_under(build, mass="6 ± 1", lfl="5 ± 1")["margin"]["factor"] == 4.9


def test_the_margin_is_found_where_the_rules_accept_only_a_little_growth():
    def build(case, model):
        if case.quantity("mass").upper > 7.3:
            raise case.refusal("mass", "Too much.")
        dangerous_when(model, case.quantity("mass") > 8)

    assert advice_under(build, mass="6 ± 1")["margin"]["factor"] == 1.2


def assert_map_of_a_product(result, presence_delta, frequency_delta, other_frequencies):
    """Death under the fireballs is sure, so the risk is presence times the sum of the frequencies."""
    (section,) = (section for section in result["sections"] if section["id"] == "advice_map")
    data = section["blocks"][0]["data"]
    cells, seen = from_runs(data["cells"], 2), []
    for place in np.ndindex(cells.shape):
        presence, frequency = (
            axis["min"] + (axis["max"] - axis["min"]) * (index + 0.5) / len(cells)
            for axis, index in zip(data["axes"], place, strict=True)
        )
        least, most = (
            (presence + side * presence_delta) * (max(frequency + side * frequency_delta, 0) + others)
            for side, others in zip((-1, 1), other_frequencies, strict=True)
        )
        seen.append(data["regions"][cells[place]]["id"])
        assert seen[-1] in ("undecided", "exceeds" if least > 1e-6 else "conforms" if most <= 1e-6 else "questionable")
    assert set(seen) >= {"conforms", "questionable", "exceeds"}
    assert seen.count("undecided") < 0.2 * len(seen)


def test_a_questionable_site_gets_a_map_whose_cells_follow_the_closed_form():
    ball = {"id": "ball", "model": "fireball", "position": [0, 0], "mass": 40000, "frequency": "1e-5 ± 1e-6"}
    yard = {"id": "yard", "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}}
    case = {"ruleset": "emercom-533", "air_temperature": 35, "scenarios": [ball], "zones": [yard]}
    case["workers"] = [{"id": "operator", "presence": {"yard": "0.1 ± 0.015"}}]
    assert_map_of_a_product(check(case).to_dict(), 0.015, 1e-6, (0, 0))


def test_a_large_site_has_its_inputs_ranked_and_gets_a_map_too():
    ball = {"model": "fireball", "position": [0, 0], "mass": 40000}
    balls = [ball | {"id": f"ball-{number}", "frequency": "3e-8 ± 1e-10"} for number in range(300)]
    balls[0]["frequency"] = "1.03e-6 ± 5e-7"
    yard = {"id": "yard", "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}}
    case = {"ruleset": "emercom-533", "air_temperature": 35, "scenarios": balls, "zones": [yard], "map": {"cells": 20}}
    result = check(case | {"workers": [{"id": "operator", "presence": {"yard": "0.1 ± 0.015"}}]}).to_dict()
    # Death is sure, so the risk is presence times the sum of the frequencies, which is 1e-5.
    swings = np.array([0.03 * 1e-5, 0.1 * 1e-6, 299 * 0.1 * 2e-10])
    first, second, *_others = result["advice"][0]["inputs"]
    assert (first["input"], second["input"]) == ("workers.0.presence.yard", "scenarios.0.frequency")
    assert [first["influence"], second["influence"]] == pytest.approx(swings[:2] / swings.sum(), rel=0.02)
    assert_map_of_a_product(result, 0.015, 5e-7, (299 * 2.99e-8, 299 * 3.01e-8))
