"""What must hold for every installed rule set."""

import json
import re

import jsonschema
import pytest

import shipped
from hazbound import check
from hazbound.registry import broken_rulesets, rulesets
from hazbound.testing import assert_declared, assert_sound

CASES = shipped.cases()


@pytest.mark.parametrize("name", rulesets())
def test_every_default_says_why_it_may_be_taken(name):
    assert_declared(rulesets()[name], *(case for case in CASES.values() if case["ruleset"] == name))


def test_none_is_broken():
    assert broken_rulesets() == {}


@pytest.mark.parametrize("name", CASES)
def test_an_example_is_sound(name):
    result = assert_sound(CASES[name], samples=100, resubmit=1)
    assert result["verdict"]["status"] != "unresolved"


@pytest.mark.parametrize("name", CASES)
def test_an_example_fits_the_published_schema(name):
    schema = rulesets()[CASES[name]["ruleset"]].json_schema()
    assert list(jsonschema.Draft202012Validator(schema).iter_errors(CASES[name])) == []


@pytest.mark.parametrize("name", rulesets())
def test_a_result_is_plain_json_that_repeats_and_keeps_its_numbers_in_every_language(name):
    first, second = check(CASES[name]), check(CASES[name])
    assert json.dumps(first.to_dict(), allow_nan=False) == json.dumps(second.to_dict())
    for lang in ("uk", "ru"):
        said = first.to_dict(lang)
        assert numbers_in(said) == numbers_in(first.to_dict())
        assert re.search("[А-я]", said["ruleset"]["sourcing"])


def numbers_in(value):
    if isinstance(value, dict | list):
        return [
            number for item in (value.values() if isinstance(value, dict) else value) for number in numbers_in(item)
        ]
    return [value] if isinstance(value, int | float) else []
