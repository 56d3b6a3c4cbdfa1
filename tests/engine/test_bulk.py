"""Cases that share a model must get what each would get alone."""

import random

import pytest

import toy
from hazbound import CaseError, check
from hazbound.authoring import Inputs, Open, Quantity, nominal, where
from hazbound.bulk import check_many, likeness
from hazbound.bulk.family import Family, shape_of
from hazbound.case import Case
from installations import random_case

SAME = ("ruleset", "name", "inputs", "assumptions", "warnings", "readings", "digest")


def rescaled(value, draw):
    if isinstance(value, dict) and "delta" in value:
        scale = draw.choice([1, draw.uniform(0.9, 1.1), draw.uniform(0.4, 1.6)])
        return draw.choice([{"value": value["value"] * scale, "delta": value["delta"] * scale}] * 5 + [value["value"]])
    if isinstance(value, dict):
        return {key: rescaled(item, draw) for key, item in value.items()}
    return [rescaled(item, draw) for item in value] if isinstance(value, list) else value


def alone(document):
    try:
        return check(document, advice=False)
    except CaseError as error:
        return error


def assert_agrees(together, document):
    expected = alone(document)
    if isinstance(expected, CaseError):
        assert together.faults == expected.faults
        return
    found, expected = together.to_dict(), expected.to_dict()
    assert {key: found[key] for key in SAME} == {key: expected[key] for key in SAME}
    assert found["verdict"].pop("s", 0) == pytest.approx(expected["verdict"].pop("s", 0))
    assert found["verdict"] == expected["verdict"]
    assert (list(found["indicators"]), list(found["criteria"])) == (
        list(expected["indicators"]),
        list(expected["criteria"]),
    )
    for name, want in expected["indicators"].items():
        got = found["indicators"][name]
        assert got["value"] == pytest.approx(want["value"])
        slack = {"rel": 0.01, "abs": 0.001 * (want["threshold"] or 0)}
        assert (got["lower"], got["upper"]) == pytest.approx((want["lower"], want["upper"]), **slack)
    assert [w["outcome"] for w in found["witnesses"]] == [w["outcome"] for w in expected["witnesses"]]
    for witness in found["witnesses"]:
        assert alone(witness["case"]).possible == [witness["outcome"]]


@pytest.mark.parametrize("seed", range(12))
def test_like_cases_agree_with_single_checks(seed):
    draw, first = random.Random(seed), random_case(seed)
    documents = [rescaled(first, draw) | {"name": f"Row {row}"} for row in range(10)]
    assert len(set(map(likeness, documents))) == 1
    for together, document in zip(check_many(documents), documents, strict=True):
        assert_agrees(together, document)


def test_rows_on_a_limit_and_bad_rows_keep_their_places():
    def tank(flash_point):
        substance = {"base": "toluene", "flash_point": flash_point}
        return {
            "ruleset": "ua-outdoor",
            "sources": [{"id": "1", "kind": "liquid", "substance": substance, "volume": 5}],
        }

    documents = [*map(tank, [27, 28, "301.15 K", 29, "28 ± 1", "27..28", "28..29", "28 kg", 30, 31, "28 ± 2"]), []]
    for together, document in zip(check_many(documents), documents, strict=True):
        assert_agrees(together, document)


@pytest.mark.parametrize("substance", ["diesel", "petrol", "butyl acetate", "toluene"])
def test_rows_with_open_values_agree_with_single_checks(substance):
    def tank(area):
        source = {"id": "1", "kind": "liquid", "substance": substance, "volume": 50, "bund_area": f"{area} ± 3 %"}
        return {"ruleset": "ua-outdoor", "air_temperature": 38, "sources": [source]}

    documents = [tank(round(1.5**power, 1)) for power in range(18)]
    for together, document in zip(check_many(documents), documents, strict=True):
        assert_agrees(together, document)


def test_each_row_has_its_own_ends_for_an_open_value(monkeypatch):
    def build(case, model):
        x = case.quantity("x")
        more = case.quantity("more", 0, Open.between(0, x / 4, "Made up."))
        model.outcome("over", model.indicator("f", x + more, label="f", symbol="f", limit=5).exceeded)
        model.outcome("under")

    monkeypatch.setattr("hazbound.case.find_ruleset", {"toy": toy.ruleset(build, ["x", "more"])}.get)
    results = check_many({"ruleset": "toy", "x": x} for x in (1, 2, 3.9, 4.1, 4.9, 5.1))
    assert [result.possible for result in results] == [["under"]] * 3 + [["over", "under"]] * 2 + [["over"]]
    assert [result.to_dict()["assumptions"][0]["open"]["upper"] for result in results[:2]] == pytest.approx(
        [0.25, 0.5], 0.01
    )


def family_of(function, *values):
    rules = toy.limited(function, 5, ["x"])
    cases = {index: Case({"ruleset": "toy", "x": value}, rules) for index, value in enumerate(values)}
    return Family.of(cases[0]), cases


def test_a_model_serves_only_cases_that_take_its_branches():
    family, cases = family_of(lambda x: where(x > 3, x, 0), 4, 9, "2..4", 3, "3.5..7")
    assert family.admitted(cases) == [0, 1, 4]
    studies = family.solve([cases[index] for index in (0, 1, 4)])
    assert [study.verdict.possible for study in studies] == [["under"], ["over"], ["over", "under"]]


def test_a_case_whose_nominal_inputs_lie_on_a_branch_is_checked_alone():
    """In floats, 3 × 0.1 is above 0.3."""
    family, cases = family_of(lambda x: where(x * 0.1 > 0.3, 10, 1), "3.5 ± 1", "3 ± 1", "2.5 ± 1")
    assert [study is None for study in family.solve(list(cases.values()))] == [False, True, False]


@pytest.mark.parametrize("peek", [nominal, lambda x: x.upper, lambda x: nominal(2 * x)])
def test_a_model_that_looks_at_a_number_is_not_shared(peek):
    family, _cases = family_of(lambda x: x + peek(x), 4)
    assert family is None


def test_only_quantities_and_the_heading_are_left_out_of_a_shape():
    rules = toy.ruleset(None, Inputs.from_dict({"x": Quantity("x"), "y": Quantity("y")}))
    plain, named, other = (
        shape_of(Case({"ruleset": "toy", **given}, rules)) for given in ({"x": 1}, {"x": "2..3", "name": "B"}, {"y": 1})
    )
    assert plain == named != other
