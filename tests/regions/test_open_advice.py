"""Advice on cases that leave values open is followed, and the check must then give what was promised."""

import pytest

from hazbound import check
from hazbound.authoring import Choice, Estimate, Open, Settled
from hazbound.run_length import from_runs
from installations import near_a_limit, random_case
from open_rules import COMPUTED, ENVELOPED, FIXED, GRADED, HIDDEN, OPPOSED, advised, items, rules_with, verdict
from resubmitting import all_scaled, changed, of_kind
from resubmitting import verdict as outdoor_verdict


@pytest.mark.parametrize(
    ("rules", "others", "factor", "lost_at"),
    [
        (FIXED, {}, 4, 4.1),  # 4 + k + 2 = 10
        (COMPUTED, {}, 2.6, 2.7),  # 1.5 (4 + k) = 10
        (OPPOSED, {}, 1.9, 2),  # 4 + k + (6.2 + k) / 2 = 10
        (GRADED, {"items": items(1)}, 4, 4.1),
        (ENVELOPED, {"items": items(2)}, 2, None),  # An envelope cannot show that the verdict is lost.
    ],
)
def test_the_margin_covers_open_values(rules, others, factor, lost_at):
    (item,) = advised(rules, x="4 ± 1", **others)["advice"]
    assert (item["factor"], item["lost_at"]) == (factor, lost_at)
    assert verdict(rules, x=f"4 ± {factor}", **others) == "under"
    assert lost_at is None or verdict(rules, x=f"4 ± {lost_at}", **others) == "questionable"


def test_the_margin_grows_an_input_that_only_an_open_value_brings_into_use():
    # 4 + k + (2 + k) = 10
    (item,) = advised(HIDDEN, x="4 ± 1", b="2 ± 1")["advice"]
    assert (item["factor"], item["lost_at"]) == (2, 2.1)


@pytest.mark.parametrize(
    ("rules", "others", "delta"),
    [
        (FIXED, {}, 2),
        (COMPUTED, {"y": -0.9}, 1.2),  # 1.5 (6 + Δ) − 0.9 = 10
        (OPPOSED, {}, 1.2),  # 6 + Δ + (4.2 + Δ) / 2 = 10
        (GRADED, {"items": items(1)}, 2),
        (ENVELOPED, {"items": [{"id": "one"}, {"id": "two", "weight": 0.5}]}, 1.5),
    ],
)
def test_the_accuracy_that_settles_the_verdict_covers_open_values(rules, others, delta):
    (item,) = of_kind(advised(rules, x="6 ± 5", **others), "accuracy")
    assert item["known_as"] == {"value": 6, "delta": delta}
    assert verdict(rules, x=item["known_as"], **others) == "under"


def test_shrinking_every_accuracy_covers_open_values():
    # 1.5 (4 + 4 k) + 0.95 + 4 k = 10
    (item,) = of_kind(advised(COMPUTED, x="4 ± 4", y="0.95 ± 4"), "all_inputs")
    assert item["factor"] == 0.3


@pytest.mark.parametrize(
    ("rules", "others", "names"), [(FIXED, {}, ["a"]), (GRADED, {"items": items(1)}, ["items.0.grade"])]
)
def test_where_open_values_decide_for_exact_inputs_they_are_named(rules, others, names):
    result = advised(rules, x="8.5 ± 2", **others)
    assert [item["kind"] for item in result["advice"]] == ["causes", "no_single_input", "open_values"]
    assert (result["advice"][-1]["inputs"], result["advice"][-1]["proved"]) == (names, True)
    assert verdict(rules, x=8.5, **others) == "questionable"


def test_where_an_envelope_only_fails_to_prove_it_open_values_are_suggested_without_a_claim():
    item = advised(ENVELOPED, x="6.5 ± 3", items=items(2))["advice"][-1]
    assert (item["kind"], item["inputs"], item["proved"]) == ("open_values", ["items.0.grade", "items.1.grade"], False)


def test_a_default_range_that_differs_between_options_is_not_advised_on_from_the_wrong_one():
    """Under “far”, stating a = 3 ± Δ gives x + 2 a = 11, though that option's own range of a is harmless."""

    def open_part(case):
        if case.value("kind", "near", Open.among(["near", "far"], "Made up.")) == "near":
            return case.quantity("a", Estimate(3.0, 0.0, 6.0), Settled("Made up."))
        return 2 * case.quantity("a", Estimate(1.0, 0.0, 2.0), Settled("Made up."))

    rules = rules_with(open_part, kind=Choice("Kind", {"near": "near", "far": "far"}))
    assert not of_kind(advised(rules, x=5), "accuracy")
    assert verdict(rules, x=5, a=3) == "questionable"


@pytest.mark.parametrize(
    ("rules", "others", "value", "lost_at"),
    [(FIXED, {}, 7.5, 7.51), (COMPUTED, {"y": 0.015}, 6.15, 6.16), (GRADED, {"items": items(2)}, 5.5, 5.51)],
)
def test_the_design_limit_covers_open_values(rules, others, value, lost_at):
    request = {"input": "x", "find": "largest"}
    (item,) = of_kind(advised(rules, x="4 ± 0.5", design_limit=request, **others), "design_limit")
    assert (item["value"], item["lost_at"]) == (value, lost_at)
    assert verdict(rules, x=item["known_as"], **others) == "under"
    assert verdict(rules, x=f"{lost_at} ± 0.5", **others) == "questionable"


def test_a_design_limit_is_not_called_lost_for_an_open_range_that_only_the_whole_stretch_has():
    # The verdict holds up to about x = 8.3, where 8.8 + (10.2 − 7.8) / 2 = 10.
    request = {"input": "x", "find": "largest", "min": 1, "max": 9}
    (item,) = of_kind(advised(OPPOSED, x="4 ± 0.5", design_limit=request), "design_limit")
    assert verdict(OPPOSED, x=item["known_as"]) == "under"
    assert item["lost_at"] is None or item["lost_at"] > 8.29


def test_a_design_limit_on_an_open_value_closes_it():
    (item,) = advised(FIXED, x=9, design_limit={"input": "a", "find": "largest"})["advice"]
    assert (item["value"], item["lost_at"]) == (1, 1.01)


@pytest.mark.parametrize(("rules", "others"), [(FIXED, {}), (COMPUTED, {}), (GRADED, {"items": items(1)})])
def test_the_map_around_a_case_covers_open_values(rules, others):
    sections = advised(rules, x="8 ± 1.5", y="0.5 ± 1", **others)["sections"]
    (data,) = (section["blocks"][0]["data"] for section in sections if section["id"] == "advice_map")
    cells, seen = from_runs(data["cells"], 2), set()
    for index in range(len(cells)):
        x, y = (a["min"] + (a["max"] - a["min"]) * (index + 0.5) / len(cells) for a in data["axes"])
        if (region := data["regions"][cells[index, index]]["id"]) != "undecided":
            assert verdict(rules, x=f"{x} ± 1.5", y=f"{y} ± 1", **others) == region
            seen.add(region)
    assert seen == {"under", "over", "questionable"}


@pytest.mark.parametrize("seed", range(1, 61, 2))
def test_advice_on_random_installations_holds_when_it_is_followed(seed):
    case = near_a_limit(random_case(seed), seed)
    result = check(case).to_dict()
    assert not of_kind(result, "omitted")
    for item in of_kind(result, "accuracy"):
        assert outdoor_verdict(changed(case, {item["input"]: item["known_as"]})) == item["outcome"]
    for item in [*of_kind(result, "all_inputs"), *of_kind(result, "margin")]:
        assert outdoor_verdict(all_scaled(case, result, item["factor"])) == item["outcome"]
        if item.get("lost_at"):
            assert outdoor_verdict(all_scaled(case, result, item["lost_at"])) == "questionable"
    for item in of_kind(result, "open_values"):
        assert not item["proved"] or check(all_scaled(case, result, 0), advice=False).to_dict()["verdict"]["to_state"]
