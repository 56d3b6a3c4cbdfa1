"""What a case leaves unstated, on rules simple enough to solve by eye."""

import pytest

import toy
from hazbound import CaseError
from hazbound.authoring import (
    Cautious,
    Choice,
    Document,
    Group,
    Identifier,
    Inputs,
    Items,
    Open,
    Quantity,
    Reading,
    Settled,
    maximum,
    may_hold,
    total,
)
from hazbound.testing import assert_declared, assert_sound

WEIGHTS = {"light": 1, "middling": 2, "heavy": 4}


def rules_of(value, limit=10, readings=None, **fields):
    def build(case, model):
        indicator = model.indicator("f", value(case, model), label="f", symbol="f", limit=limit)
        model.outcome("over", indicator.exceeded)
        model.outcome("under")

    return toy.ruleset(build, Inputs.from_dict({"x": Quantity("x"), **fields}), readings=readings or {})


def up_to(label, upper):
    return Quantity(label, "m", default=0, source=Open.between(0, upper, "Made up."))


def checked(rules, **inputs):
    assert_sound({"ruleset": "toy", **inputs}, ruleset=rules, samples=20)
    return toy.check(rules, **inputs)


def gist(result):
    verdict = result["verdict"]
    return verdict["status"], verdict["nominal"], verdict["depends_on_assumptions"]


SUM = rules_of(lambda case, _: total(map(case.quantity, "xab")), a=up_to("a", 3), b=up_to("b", 2))


def test_far_from_the_limit_the_figures_are_those_of_the_stated_ranges():
    result = checked(SUM, x="1..2")
    assert gist(result) == ("certain", "under", [])
    assert (result["indicators"]["f"]["lower"], result["indicators"]["f"]["upper"]) == pytest.approx((1, 2))
    assert (result["warnings"], result["witnesses"]) == ([], [])
    assert [(entry["basis"], entry["open"]) for entry in result["assumptions"]] == [
        ("open", {"lower": 0, "upper": 3}),
        ("open", {"lower": 0, "upper": 2}),
    ]


def test_open_values_vary_together():
    # 6 + 3 and 6 + 2 are under the limit, and 6 + 3 + 2 is over.
    result = checked(SUM, x=6)
    assert gist(result) == ("questionable", "under", ["a", "b"])
    assert (result["indicators"]["f"]["value"], result["indicators"]["f"]["upper"]) == pytest.approx((6, 11))
    assert "with other open values" in result["verdict"]["to_state"][0]["text"]


def test_the_sentence_names_a_value_near_the_turn_and_stating_it_closes_it():
    result = checked(SUM, x=7.5, b=0)
    assert [each["text"] for each in result["verdict"]["to_state"]] == [
        "State “a”: 0 m gives “under”, but 2.6 m gives “over”."
    ]
    assert [(each["case"]["a"], each["indicators"]["f"]) for each in result["witnesses"]] == [(2.6, 10.1), (0, 7.5)]
    assert gist(checked(SUM, x=7.5, a=1, b=0)) == ("certain", "under", [])


def test_every_value_that_can_turn_the_verdict_alone_is_asked_for():
    assert gist(checked(SUM, x=9))[2] == ["a", "b"]


def test_an_open_value_with_no_say_is_not_asked_for():
    rules = rules_of(lambda case, _: total(map(case.quantity, "xab")), a=up_to("a", 3), b=up_to("b", 0.01))
    assert gist(checked(rules, x=8))[2] == ["a"]


def test_witnesses_of_the_stated_ranges_state_the_open_values_too():
    result = checked(SUM, x="9..11")
    assert gist(result) == ("questionable", "under", [])
    assert [(each["case"]["a"], each["case"]["b"]) for each in result["witnesses"]] == [(0, 0), (0, 0)]


def test_an_end_may_follow_from_other_inputs():
    def value(case, _model):
        x = case.quantity("x")
        return x + case.quantity("a", 0, Open.between(0, x / 2, "Made up."))

    rules = rules_of(value, a=Quantity("a"))
    assert gist(checked(rules, x="5..6.6"))[0] == "certain"
    assert gist(checked(rules, x="5..6.7")) == ("questionable", "under", ["a"])


def test_an_end_may_follow_from_another_open_value():
    def value(case, _model):
        return case.quantity("x") + case.quantity("b", 0, Open.between(0, 2 * case.quantity("a"), "Made up."))

    rules = rules_of(value, a=up_to("a", 3), b=Quantity("b"))
    assert gist(checked(rules, x=3.9))[0] == "certain"
    assert gist(checked(rules, x=4.1))[0] == "questionable"


def test_a_value_that_only_an_open_range_reaches_is_covered():
    def value(case, _model):
        a = case.quantity("a")
        return case.quantity("x") + (a * case.quantity("b") if may_hold(a > 0) else 0)

    rules = rules_of(value, a=up_to("a", 3), b=up_to("b", 2))
    assert gist(checked(rules, x=3.9))[0] == "certain"
    assert gist(checked(rules, x=4.1)) == ("questionable", "under", ["a", "b"])


def test_a_range_that_nothing_limits_is_never_certain():
    def value(case, _model):
        return case.quantity("x") + case.quantity("a", 0, Open.between(0, case.quantity("bore"), "Made up."))

    result = toy.check(rules_of(value, a=Quantity("a"), bore=Quantity("bore", at_least=0)), x=1)
    assert gist(result) == ("unresolved", "under", ["a"])
    assert result["verdict"]["possible"] == ["over", "under"]


def test_an_absent_input_that_only_an_open_value_needs_is_named():
    def value(case, _model):
        a = case.quantity("a")
        return case.quantity("x") + (a * case.quantity("b") if may_hold(a > 0) else 0)

    result = toy.check(rules_of(value, a=up_to("a", 3), b=Quantity("b", at_least=0, at_most=50)), x=1)
    assert gist(result) == ("unresolved", "under", ["a", "b"])
    assert any("b: The verdict depends on this value" in warning for warning in result["warnings"])


def test_the_case_is_still_refused_for_its_own_absent_input():
    with pytest.raises(CaseError, match="x"):
        toy.check(SUM)


def loads(envelope):
    """A sum over items, each of a grade that is open."""

    class Item(Inputs):
        id = Identifier()
        weight = Quantity("Weight")
        grade = Choice(
            "Grade",
            {name: name for name in WEIGHTS},
            default="light",
            source=Open.among(list(WEIGHTS), "Made up.", ask="Say which grade", envelope=envelope),
        )

    def value(case, _model):
        weights = (i.quantity("weight") if "weight" in i else WEIGHTS[i.value("grade")] for i in case.each("items"))
        return total([case.quantity("x"), *weights])

    return rules_of(value, limit=100, items=Items("Items", Group("Item", Item), most=20))


def items(count):
    return [{"id": f"item {number}"} for number in range(count)]


@pytest.mark.parametrize("envelope", [None, {"weight": (1, 4)}])
def test_options_are_tried_in_every_combination(envelope):
    assert gist(checked(loads(envelope), x=88, items=items(3)))[0] == "certain"
    result = checked(loads(envelope), x=89, items=items(3))
    assert gist(result) == ("questionable", "under", [f"items.{number}.grade" for number in range(3)])


def test_the_sentence_for_an_option():
    (question,) = checked(loads(None), x=97, items=items(1))["verdict"]["to_state"]
    assert question["text"] == "Say which grade (item 0): “light” gives “under”, but “heavy” gives “over”."


def test_many_options_are_proved_by_their_envelope_and_never_by_a_sample():
    assert gist(checked(loads({"weight": (1, 4)}), x=52, items=items(12)))[0] == "certain"
    assert gist(toy.check(loads(None), x=52, items=items(12)))[0] == "unresolved"


def test_like_choices_are_tried_together():
    """Only one combination in half a million is over: that in which every item is heavy."""
    status, _nominal, asked = gist(checked(loads({"weight": (1, 4)}), x=52.5, items=items(12)))
    assert (status, len(asked)) == ("questionable", 12)


def test_of_many_like_choices_only_those_that_matter_are_asked_for():
    class Item(Inputs):
        weight = Quantity("Weight")
        count = Quantity("Count")
        grade = Choice(
            "Grade",
            {name: name for name in WEIGHTS},
            default="heavy",
            source=Open.among(["light"], "Made up.", envelope={"weight": (1, 4)}),
        )

    def value(case, _model):
        each = case.each("items")
        weights = [i.quantity("weight") if "weight" in i else WEIGHTS[i.value("grade")] for i in each]
        return maximum(*(weight * i.quantity("count") for weight, i in zip(weights, each, strict=True)))

    rules = rules_of(value, items=Items("Items", Group("Item", Item), most=20))
    result = checked(rules, items=[{"count": count} for count in (1, 1, 3, 2, 1, 4)])
    assert gist(result) == ("questionable", "over", ["items.2.grade", "items.5.grade"])


def test_an_adverse_outcome_names_the_defaults_taken_at_their_worst():
    fill = Quantity("Fill", default=1, source=Cautious("Full."))
    rules = rules_of(lambda case, _: case.quantity("x") * case.quantity("fill"), fill=fill)
    assert checked(rules, x=11)["verdict"]["text"].endswith("may give a milder outcome: “Fill”.")
    assert "milder" not in checked(rules, x=9)["verdict"]["text"]


def disputed(**fields):
    def value(case, model):
        more = [2 for name in ("first", "second") if model.reading(name) == "more"]
        return total([case.quantity("x"), *map(case.quantity, fields), *more])

    readings = {name: Reading(name, {"less": "less", "more": "more"}) for name in ("first", "second")}
    return rules_of(value, readings=readings, **fields)


def test_readings_are_tried_together_and_the_headline_says_so():
    result = checked(disputed(), x=7)
    assert result["verdict"]["headline"] == "under: certain (depends on a disputed reading)"
    assert result["verdict"]["depends_on_readings"] == ["first", "second"]
    assert not any(other["changes_verdict"] for reading in result["readings"] for other in reading["others"])
    (together,) = result["readings_together"]
    assert (together["options"], together["verdict"]["nominal"]) == ({"first": "more", "second": "more"}, "over")
    assert checked(disputed(), x=5)["verdict"]["headline"] == "under: certain"


def test_a_reading_set_aside_is_listed_and_is_tried_again_where_another_gives_it_a_say():
    def value(case, model):
        first, second = model.reading("first"), model.reading("second")
        if first == "less":
            model.set_aside("second")
        return case.quantity("x") + (5 if first == second == "more" else 0)

    result = checked(rules_of(value, readings=disputed().readings), x=7)
    assert result["verdict"]["depends_on_readings"] == ["first", "second"]
    assert [each["verdict"]["nominal"] for each in result["readings_together"]] == ["over"]


def test_other_readings_cover_the_open_values():
    result = checked(disputed(a=up_to("a", 3)), x=4)
    assert gist(result)[0] == "certain"
    assert [each["verdict"]["status"] for each in result["readings_together"]] == ["questionable"]


@pytest.mark.parametrize(
    ("source", "basis"),
    [(Document("Toy").clause("1"), "prescribed"), (Cautious("The worst."), "cautious"), (Settled("Known."), "settled")],
)
def test_a_declared_default_is_exact(source, basis):
    rules = rules_of(lambda case, _: case.quantity("a"), a=Quantity("a", default=9, source=source))
    assert_declared(rules)
    result = checked(rules)
    assert (result["verdict"]["status"], result["warnings"], result["assumptions"][0]["basis"]) == (
        "certain",
        [],
        basis,
    )


@pytest.mark.parametrize("field", [Quantity("a", default=9), Quantity("a")])
def test_an_undeclared_default_still_works_but_warns_and_fails_the_authors_test(field):
    rules = rules_of(lambda case, _: case.quantity("a", None if field.default else 9), a=field)
    assert "does not say why 9 may be taken" in checked(rules)["warnings"][0]
    with pytest.raises(AssertionError, match="does not declare"):
        assert_declared(rules)
