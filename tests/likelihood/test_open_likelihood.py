"""Probabilities and possibilities where the case leaves values open, against closed forms."""

import pytest

import toy
from hazbound.authoring import Choice, Inputs, Open, Quantity
from open_rules import COMPUTED, ENVELOPED, FIXED, GRADED, items

UNIFORM = {"min": 4, "max": 9, "distribution": "uniform"}
SAMPLING = {"samples": 4000}


@pytest.mark.parametrize(
    ("rules", "others", "least", "most"),
    [
        (FIXED, {}, 0, 1 / 5),
        (COMPUTED, {}, 0, (9 - 20 / 3) / 5),
        (GRADED, {"items": items(2)}, 1 / 5, 3 / 5),
        (ENVELOPED, {"items": items(3)}, 2 / 5, 1),
    ],
)
def test_probabilities_are_bounded_for_any_open_values(rules, others, least, most):
    sampling = toy.check(rules, x=UNIFORM, sampling=SAMPLING, **others)["likelihood"]["sampling"]
    bounds = sampling["outcomes"]["over"]["any_values"]
    assert least - 0.04 <= bounds["lower"] <= least
    assert most <= bounds["upper"] <= most + 0.04
    assert sampling["open"]


def test_an_outcome_that_only_open_values_give_is_not_shown_as_impossible():
    result = toy.check(FIXED, x=UNIFORM, sampling=SAMPLING)
    summary = " ".join(result["likelihood"]["summary"])
    assert "Left open by the case, and so held at the nominal value: a." in summary
    assert "“over”: probability 0 … 2" in summary
    assert "in no sample" not in summary
    (table,) = (section["blocks"][0] for section in result["sections"] if section["id"] == "sampling")
    assert not {"0", "100"} & {row[2] for row in table["rows"]}


def test_a_verdict_that_is_proved_for_all_open_values_has_no_words_about_them():
    likelihood = toy.check(FIXED, x=UNIFORM | {"max": 7}, sampling=SAMPLING)["likelihood"]
    assert likelihood["summary"][1:] == ["“under” is proved, so its probability is 100 %."]


@pytest.mark.parametrize(
    ("rules", "others", "possibility"),
    [
        # The cut at α reaches up to 9 − 4 α.
        (FIXED, {}, 1 / 4),
        (COMPUTED, {}, (9 - 6.66) / 4),
        (GRADED, {"items": items(2)}, 3 / 4),
    ],
)
def test_possibility_covers_open_values(rules, others, possibility):
    likelihood = toy.check(rules, x={"fuzzy": [4, 5, 9]}, **others)["likelihood"]
    over, under = (likelihood["fuzzy"]["outcomes"][name] for name in ("over", "under"))
    assert over["possibility_witnessed"] <= possibility <= over["possibility"] <= over["possibility_witnessed"] + 0.003
    assert under["necessity"] == pytest.approx(1 - possibility, abs=0.002)
    assert any("α-cuts of the indicators have it at the nominal value" in line for line in likelihood["summary"])


def test_an_outcome_that_the_nominal_model_does_not_have_is_weighed():
    def build(case, model):
        x = case.quantity("x")
        if case.value("kind", "mild", Open.among(["mild", "harsh"], "Made up.")) == "harsh":
            model.outcome("over", x > 8)
        model.indicator("x", x, label="x", symbol="x")
        model.outcome("under")

    kind = Choice("Kind", {"mild": "mild", "harsh": "harsh"})
    rules = toy.ruleset(build, Inputs.from_dict({"x": Quantity("x"), "kind": kind}))
    sampling = toy.check(rules, x=UNIFORM, sampling=SAMPLING)["likelihood"]["sampling"]
    assert sampling["outcomes"]["over"]["any_values"]["upper"] == pytest.approx(0.2, abs=0.04)
    fuzzy = toy.check(rules, x={"fuzzy": [4, 5, 9]})["likelihood"]["fuzzy"]
    assert fuzzy["outcomes"]["over"]["possibility"] == 0.25
