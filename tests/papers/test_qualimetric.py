import itertools
import json
import random
from pathlib import Path

import pytest

from hazbound_rules.qualimetric.cheapest import SafetyMeasure, cheapest
from hazbound_rules.qualimetric.inputs import MAX_BRANCHES, MAX_RANKS
from papers.running import checked, faults_of

EXAMPLE = json.loads((Path(__file__).parents[2] / "examples" / "ammonia-refrigeration.json").read_text("utf-8"))


def leaf(score, weight=1, name="leaf", **more):
    return {"id": name, "weight": weight, "score": score, **more}


def plant(a, b, **more):
    return {"ruleset": "qualimetric", "likelihood": a, "consequences": b, **more}


def nested(ranks):
    branches = [leaf(0.25)]
    for _ in range(ranks - 1):
        branches = [{"id": "branch", "weight": 1, "branches": branches}]
    return branches


def test_the_example_by_arithmetic():
    result = checked(EXAMPLE)
    a = 0.5 * (0.4 * (0.6 * 0.7 + 0.4 * 0.5) + 0.35 * 0.6 + 0.25 * 0.4) + 0.35 * (0.6 * 0.6 + 0.4 * 0.5) + 0.15 * 0.5
    least_a = 0.5 * (0.4 * 0.16 + 0.35 * 0.2 + 0.25 * 0.1) + 0.35 * (0.6 * 0.2 + 0.4 * 0.3) + 0.15 * 0.5
    b = 0.6 * 0.55 + 0.25 * 0.4 + 0.15 * 0.3
    values = {name: entry["value"] for name, entry in result["indicators"].items()}
    assert (values["likelihood"], values["consequences"], values["hazard"]) == pytest.approx((a, b, a + b))
    assert values["likelihood_reserve"] == pytest.approx(a - least_a)
    first = result["details"]["reserves"]["leaves"][0]
    assert (first["id"], first["reserve"]["value"]) == ("Late detection", pytest.approx(0.3 * 0.4))
    assert result["verdict"]["status"] == "questionable"
    assert any("illustrative" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("a", "b", "outcome"),
    [
        ([leaf(0.1, 0.3, "x"), leaf(0.1, 0.7, "y")], [leaf(0.9)], "intolerable"),
        ([leaf(0.7, 0.3333333, name) for name in "xyz"], [leaf(0.3)], "intolerable"),
        ([leaf(0.7)], [leaf(0.2999999)], "permissible"),
    ],
)
def test_a_sum_of_exactly_one_is_not_permissible(a, b, outcome):
    verdict = checked(plant(a, b))["verdict"]
    assert (verdict["status"], verdict["nominal"]) == ("certain", outcome)


def test_the_plan_makes_the_example_certainly_permissible():
    plan = checked(EXAMPLE)["details"]["strategy"]
    again = checked(plan["case"])
    assert (again["verdict"]["status"], again["verdict"]["nominal"]) == ("certain", "permissible")
    assert again["indicators"]["hazard"]["upper"] == pytest.approx(0.999, abs=1e-4)
    # From 1.1675: detection gains 0.15 for 15, and training, at 0.105 for 8, makes up the rest.
    assert plan["cost"] == pytest.approx(15 + 8 * (0.1685 - 0.15) / 0.105, abs=0.001)


def test_an_indivisible_improvement_is_bought_whole_or_passed_over():
    def cost(**how):
        a = [leaf(0.8, 0.5, "big", least_score=0, cost=10, **how), leaf(0.8, 0.5, "small", least_score=0.4, cost=8)]
        return checked(plant(a, [leaf(0.29)], margin=0.01))["details"]["strategy"]["cost"]

    assert (cost(), cost(indivisible=True)) == pytest.approx((2.5, 4))


@pytest.mark.parametrize("seed", range(15))
def test_the_optimum_agrees_with_trying_every_choice(seed, capfd):
    rng = random.Random(seed)
    measures = [SafetyMeasure(rng.uniform(0.01, 0.1), rng.uniform(1, 1e6), index < 6) for index in range(9)]
    wanted = rng.uniform(0.1, 0.9) * sum(measure.gain for measure in measures)

    def completed(chosen):
        lacking, cost = wanted - sum(m.gain for m in chosen), sum(m.cost for m in chosen)
        for measure in sorted(measures[6:], key=lambda m: m.cost / m.gain):
            share = min(max(lacking / measure.gain, 0), 1)
            lacking, cost = lacking - share * measure.gain, cost + share * measure.cost
        return cost if lacking < 1e-12 else float("inf")

    best = min(completed(chosen) for size in range(7) for chosen in itertools.combinations(measures[:6], size))
    shares, optimal = cheapest(measures, wanted)
    assert optimal
    assert sum(share * m.cost for share, m in zip(shares, measures, strict=True)) == pytest.approx(best)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("score", "least", "status"),
    [(0.4, 0.1, "not_needed"), (0.9, 0.5, "out_of_reach"), (0.9, 0.4995, "found"), (0.6, 0.6, "out_of_reach")],
)
def test_no_plan_is_promised_that_does_not_work(score, least, status):
    result = checked(plant([leaf(score, least_score=least, cost=5)], [leaf(0.5)]))
    assert result["details"]["strategy"]["status"] == status


def test_trees_at_the_limits_are_checked():
    wide = [leaf("0.5..0.9", 1 / MAX_BRANCHES, str(n), least_score=0.1, cost=1 + n % 7) for n in range(MAX_BRANCHES)]
    result = checked(plant(nested(MAX_RANKS), wide))
    hazard = result["indicators"]["hazard"]
    assert (hazard["lower"], hazard["upper"]) == pytest.approx((0.75, 1.15))
    assert result["details"]["strategy"]["status"] == "found"


@pytest.mark.parametrize(
    ("a", "path", "cause"),
    [
        ([leaf(0.1, 0.5, "x"), leaf(0.1, 0.4, "y")], "likelihood", "sum to 0.9, not to 1"),
        ([{"id": "x", "weight": 1, "branches": [leaf(0.1, 0.7)]}], "likelihood.0.branches", "sum to 0.7"),
        ([leaf(1.2)], "likelihood.0.score", "above 1"),
        ([leaf(0.2, "0.9..1")], "likelihood.0.weight", "exact number"),
        ([{"id": "x", "weight": 1}], "likelihood.0.score", "or branches"),
        ([leaf(0.2, branches=[leaf(0.1)])], "likelihood.0.score", "Only a leaf"),
        ([leaf(0.2, least_score=0.3)], "likelihood.0.least_score", "above the score"),
        ([leaf(0.2, cost=3)], "likelihood.0.least_score", "A cost needs"),
        (nested(MAX_RANKS + 1), "likelihood", "26 ranks deep; the limit is 25"),
        (
            [{"id": x, "weight": 0.5, "branches": [leaf(0, 0.004, str(n)) for n in range(250)]} for x in "xy"],
            "likelihood",
            "502 branches; the limit is 500",
        ),
    ],
)
def test_refusals_name_the_field(a, path, cause):
    assert cause in faults_of(plant(a, [leaf(0.1)]))[path]


def test_a_plan_may_reach_a_least_score_of_many_digits():
    case = plant([leaf(0.9, least_score=1 / 3, cost=5, indivisible=True)], [leaf(0.5)])
    assert checked(case)["details"]["strategy"]["improvements"][0]["score"] == 1 / 3


@pytest.mark.parametrize("indivisible", [True, False])
def test_a_prohibitive_cost_does_not_blur_the_others(indivisible):
    measures = [SafetyMeasure(0.2, 1e14, indivisible), *(SafetyMeasure(0.2, cost, True) for cost in (3, 2, 1))]
    assert cheapest(measures, 0.301) == ([0, 0, 1, 1], True)
