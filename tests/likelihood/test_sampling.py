import json
import math

import numpy as np
import pytest
from scipy import stats

import hazbound
from hazbound.authoring import maximum
from hazbound.errors import CaseError
from hazbound.inputs.estimate import Measure
from hazbound.likelihood import sampling
from hazbound.likelihood.draws import draw, quantile
from hazbound.likelihood.statistics import confidence_interval, statistics_of
from likelihood.simple import result_of, study_of

UNIT = {"min": 0, "max": 1, "distribution": "uniform"}
METHODS = ["latin_hypercube", "monte_carlo"]


def sampled(**inputs):
    return result_of(**inputs)["likelihood"]["sampling"]


@pytest.mark.parametrize(
    ("given", "whole"),
    [
        ({"min": 2, "max": 8, "distribution": "uniform"}, stats.uniform(2, 6)),
        ({"min": 2, "max": 8, "value": 3, "distribution": "triangular"}, stats.triang(1 / 6, 2, 6)),
        ({"min": 2, "max": 8, "value": 8, "distribution": "triangular"}, stats.triang(1, 2, 6)),
        ({"min": -2, "max": 14, "value": 2, "distribution": "triangular"}, stats.triang(1 / 4, -2, 16)),
        ({"min": 2, "max": 8, "distribution": {"kind": "normal", "mean": 3, "sd": 2}}, stats.norm(3, 2)),
        ({"value": 1, "delta": 3, "distribution": "normal"}, stats.norm(1, 1)),
        ({"min": 0, "max": 9, "distribution": {"kind": "lognormal", "median": 2, "sigma": 1}}, stats.lognorm(1, 0, 2)),
        ({"min": 2, "max": 8, "distribution": {"kind": "normal", "sd": 1e15}}, stats.uniform(2, 6)),
    ],
)
def test_draws_follow_the_distribution_truncated_to_the_range(given, whole):
    estimate, shares = Measure(at_least=0, at_most=10).read(given), np.linspace(0, 1, 41)
    first, last = whole.cdf([estimate.lower, estimate.upper])
    assert quantile(estimate, shares) == pytest.approx(whole.ppf(first + shares * (last - first)), abs=1e-7)


def test_a_latin_hypercube_has_one_draw_in_each_stratum():
    assert sorted(np.floor(50 * draw(Measure().read(UNIT), "x", "latin_hypercube", 3, 50))) == list(range(50))


@pytest.mark.parametrize("method", METHODS)
def test_the_sum_of_two_uniforms_is_triangular(method):
    found = sampled(x=UNIT, y=UNIT, limit=1.5, sampling={"method": method, "samples": 100_000})
    over, f = found["outcomes"]["over"], found["indicators"]["f"]
    assert over["probability"] == pytest.approx(0.125, abs=4 * math.sqrt(0.125 * 0.875 / 1e5))
    assert over["upper"] - over["lower"] == pytest.approx(2 * 1.96 * math.sqrt(0.125 * 0.875 / 1e5), rel=0.02)
    assert over["count"] + found["outcomes"]["within"]["count"] == sum(f["histogram"]["counts"]) == 100_000
    assert (f["mean"], f["sd"]) == pytest.approx((1, math.sqrt(1 / 6)), rel=0.006)
    assert f["quantiles"]["0.9"] == pytest.approx(2 - math.sqrt(0.2), rel=0.006)
    assert f["normality"]["rejected"]


def test_a_product_of_lognormals_is_lognormal():
    each = {"min": 1e-4, "max": 1e4, "distribution": {"kind": "lognormal", "median": 2, "sigma": 0.3}}
    found = sampled(function=lambda x, y, spare: x * y, x=each, y=each, limit=6)
    over = found["outcomes"]["over"]
    assert over["lower"] < stats.norm.sf(math.log(6 / 4) / (0.3 * math.sqrt(2))) < over["upper"]
    assert found["indicators"]["f"]["mean"] == pytest.approx(4 * math.exp(0.09), rel=0.005)


def test_the_confidence_interval_is_the_exact_binomial_one():
    assert confidence_interval(7, 200) == pytest.approx(tuple(stats.binomtest(7, 200).proportion_ci()))


@pytest.mark.parametrize(("count", "classes"), [(25, 5), (2000, 42)])
def test_chi_square_agrees_with_scipy(count, classes):
    values = np.random.default_rng(1).normal(5, 2, count)
    inner = stats.norm(values.mean(), values.std(ddof=1)).ppf(np.arange(1, classes) / classes)
    expected = stats.chisquare(np.bincount(np.digitize(values, inner), minlength=classes), ddof=2)
    found = statistics_of(values)["normality"]
    assert (found["chi_square"], found["p_value"]) == pytest.approx(tuple(expected))
    assert (found["degrees_of_freedom"], found["rejected"]) == (classes - 3, False)


@pytest.mark.parametrize("method", METHODS)
def test_the_seed_decides_the_result(method):
    first, again, other = (
        json.dumps(sampled(x=UNIT, y=UNIT, limit=1.5, sampling={"method": method, "seed": seed})["indicators"])
        for seed in (7, 7, 8)
    )
    assert first == again != other


def test_an_outcome_that_no_sample_shows_stays_possible():
    rare = {"min": 0, "max": 10, "distribution": {"kind": "normal", "mean": 1, "sd": 0.1}}
    result = result_of(x=rare, limit=9)
    assert result["verdict"] == result_of(x="0..10", limit=9)["verdict"]
    assert result["verdict"]["status"] == "questionable"
    outcomes = result["likelihood"]["sampling"]["outcomes"]
    assert outcomes["over"]["count"] == 0
    assert outcomes["over"]["upper"] == pytest.approx(1 - 0.025 ** (1 / 10_000))
    assert outcomes["within"]["lower"] < 1
    assert not any("probability 100" in sentence for sentence in result["likelihood"]["summary"])


def test_a_certain_verdict_has_probability_one():
    assert sampled(x=UNIT, limit=2)["outcomes"] == {
        "within": {"probability": 1, "lower": 1, "upper": 1, "count": 10_000}
    }


def test_a_plain_range_is_given_no_distribution():
    result = result_of(x=UNIT, y={"min": 0.1, "max": 0.5, "value": 0.2}, limit=1)
    found = result["likelihood"]["sampling"]
    assert (found["sampled"], found["held"]) == (["x"], ["y"])
    assert any("held at the nominal value: y" in sentence for sentence in result["likelihood"]["summary"])
    over = found["outcomes"]["over"]
    assert over["probability"] == pytest.approx(0.2, abs=2e-4)
    assert 0.09 < over["any_values"]["lower"] < 0.1
    assert 0.5 < over["any_values"]["upper"] < 0.511


def test_an_absent_input_does_not_hide_an_outcome():
    # f is at least x whatever `spare` is, and a float standing in for `spare` would lose that.
    study = study_of(lambda x, y, spare: maximum(x, 0.1 / (1 + spare)), x=UNIT, limit=0.75)
    assert sampling.sample(study)["outcomes"]["over"]["probability"] == pytest.approx(0.25, abs=2e-4)


def test_slices_share_the_draws_of_the_inputs_that_they_copy():
    def spread(presence):
        frequency = {"min": 1e-6, "max": 1e-5, "distribution": "uniform"}
        scenario = {"id": "s", "model": "fireball-sp12", "mass": 20_000, "distance": 50, "frequency": frequency}
        result = hazbound.check({"ruleset": "risk-threshold", "scenarios": [scenario | {"presence": presence}]})
        return result.to_dict()["likelihood"]["sampling"]["indicators"]["individual_risk"]["sd"]

    halves = {"slices": [{"share": 0.5, "value": 0.4}, {"share": 0.5, "value": 0.6}]}
    assert spread(halves) == pytest.approx(spread(0.5), rel=1e-3)


def test_a_large_case_takes_fewer_samples_and_says_so(monkeypatch):
    monkeypatch.setattr(sampling, "MAX_STORED", 3000)
    found = result_of(x=UNIT, y=UNIT, limit=1.5)["likelihood"]
    assert (found["sampling"]["samples"], found["sampling"]["samples_asked"]) == (1000, 10_000)
    assert any("too large" in sentence for sentence in found["summary"])
    monkeypatch.setattr(sampling, "MAX_WORK", 10)
    assert result_of(x=UNIT, limit=0.5)["likelihood"]["summary"] == [
        "Nothing was sampled, because the case is too large."
    ]


def test_a_request_with_nothing_to_sample_is_answered():
    assert "Nothing was sampled" in result_of(x="0..1", limit=2, sampling={})["likelihood"]["summary"][0]
    assert not result_of(x="0..1", limit=2).get("likelihood")


@pytest.mark.parametrize(("name", "value"), [("samples", 1_000_001), ("samples", 0), ("seed", -1), ("method", "sobol")])
def test_a_bad_request_is_refused_by_name(name, value):
    with pytest.raises(CaseError) as refusal:
        study_of(x=UNIT, limit=1, sampling={name: value})
    assert [fault.path for fault in refusal.value.faults] == [f"sampling.{name}"]


def test_a_small_probability_and_its_complement_are_printed_to_add_up():
    summary = " ".join(result_of(x=UNIT, limit=0.9975)["likelihood"]["summary"])
    assert "probability 0.25 %" in summary
    assert "probability 99.75 %" in summary
