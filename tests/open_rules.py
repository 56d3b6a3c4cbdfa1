"""Toy rule sets that leave something open. Each is `over` where x + y + the open part is above 10."""

import toy
from hazbound.authoring import Choice, Group, Identifier, Inputs, Items, Open, Quantity, may_hold, total
from hazbound.case import Case
from hazbound.checking import content_of
from hazbound.results.result import Result
from hazbound.study import Study

WEIGHTS = {"light": 1, "heavy": 2}


def rules_with(open_part, **fields):
    def build(case, model):
        value = case.quantity("x") + (case.quantity("y") if "y" in case else 0) + open_part(case)
        model.outcome("over", model.indicator("f", value, label="f", symbol="f", limit=10).exceeded)
        model.outcome("under")

    return toy.ruleset(build, Inputs.from_dict({name: Quantity(name) for name in "xyab"} | fields))


def _up_to(case, upper):
    return case.quantity("a", 0, Open.between(0, upper, "Made up."))


def _times_b(case):
    a = _up_to(case, 1)
    return a * case.quantity("b") if may_hold(a > 0) else 0


FIXED = rules_with(lambda case: _up_to(case, 2))
"""a is from 0 to 2."""
COMPUTED = rules_with(lambda case: _up_to(case, case.quantity("x") / 2))
"""a is from 0 to half of the greatest x."""
OPPOSED = rules_with(lambda case: _up_to(case, (10.2 - case.quantity("x")) / 2))
"""a is from 0 to half of what the least x leaves to 10.2, so the two are never greatest at the same x."""
HIDDEN = rules_with(_times_b)
"""a is from 0 to 1 and multiplies b, which the rules do not read while a is 0."""


def graded(envelope=None):
    """Each item weighs 1 or 2."""

    class Item(Inputs):
        id = Identifier()
        weight = Quantity("Weight")
        grade = Choice(
            "Grade",
            {name: name for name in WEIGHTS},
            default="light",
            source=Open.among(list(WEIGHTS), "Made up.", envelope=envelope),
        )

    def weights(case):
        return total(i.quantity("weight") if "weight" in i else WEIGHTS[i.value("grade")] for i in case.each("items"))

    return rules_with(weights, items=Items("Items", Group("Item", Item), most=20))


GRADED, ENVELOPED = graded(), graded({"weight": (1, 2)})


def items(count):
    return [{"id": f"item {number}"} for number in range(count)]


def advised(rules, **inputs):
    return Result(content_of(Study(Case({"ruleset": "toy", **inputs}, rules)), advice=True)).to_dict()


def verdict(rules, **inputs):
    found = Study(Case({"ruleset": "toy", **inputs}, rules)).verdict
    return found.nominal if found.status == "certain" else found.status
