"""Every case of `category_cases.toml` gets its expected category, with certainty."""

import tomllib
from pathlib import Path

import pytest

import hazbound
from installations import installation

CASES = tomllib.loads(Path(__file__).with_name("category_cases.toml").read_text(encoding="utf-8"))["case"]
RULESETS = {"ukraine": "ua-outdoor", "russia": "ru-outdoor"}
INPUTS = {"air_temperature", "risk_waiver"}
RUNS = [
    pytest.param(case, country, id=f"{case['name']}, {country}")
    for case in CASES
    for country in RULESETS
    if country in case
]


@pytest.mark.parametrize(("case", "country"), RUNS)
def test_category(case, country):
    inputs = {name: case[name] for name in INPUTS if name in case}
    document = installation(*case["sources"], ruleset=RULESETS[country], **inputs)
    result = hazbound.check(document, advice=False).to_dict()
    verdict = result["verdict"]
    assert (verdict["nominal"], verdict["status"]) == (case[country], "certain"), case["why"]
    if "governing" in case:
        assert verdict["governing"] == case["governing"]
    for name, expected in case.get("figures", {}).items():
        assert result["indicators"][name]["value"] == pytest.approx(expected, rel=0.015, abs=0), name


def test_no_case_is_skipped_by_a_misspelt_key():
    required = {"name", "why", "sources"}
    for case in CASES:
        assert required <= case.keys() <= {*required, *RULESETS, *INPUTS, "governing", "figures"}, case["name"]
        assert case.keys() & RULESETS.keys(), case["name"]


@pytest.mark.parametrize("country", RULESETS)
def test_every_row_has_a_case(country):
    assert {case[country] for case in CASES if country in case} == set("ABVGD")
