"""Cases whose verdicts depend on what they leave unstated, and results as the first release stored them."""

import copy
from dataclasses import replace

import toy
from hazbound.authoring import Cautious, Document, Inputs, Open, Outcome, Quantity, Reading, total

DIESEL = {
    "ruleset": "ua-outdoor",
    "air_temperature": 38,
    "sources": [{"id": "s1", "kind": "liquid", "substance": "diesel", "volume": 50, "bund_area": 250}],
}
"""The winter grade has its flash point below 61 °C and gives over 5 kPa; the summer grade does not."""

REGISTER = """id;air_temperature;sources.id;kind;substance;volume
open;35;=1+1;liquid;butyl acetate;2
stated;35;b;liquid;acetone;2
"""
"""For `ru-outdoor`."""


def depot(count, name="T-{}"):
    """The table's sources put the flash point of butyl acetate on both sides of 28 °C, so every tank is asked about."""
    tank = {"kind": "liquid", "substance": "butyl acetate", "volume": 2}
    sources = [{"id": name.format(number), **tank} for number in range(1, count + 1)]
    return {"ruleset": "ru-outdoor", "air_temperature": 35, "sources": sources}


def _build(case, model):
    more = [2 for name in ("first", "second") if model.reading(name) == "more"]
    value = total([*map(case.quantity, ("x", "gap", "margin", "fee")), *more])
    model.outcome("over", model.indicator("f", value, label="f", symbol="f", limit=10).exceeded)
    model.outcome("under")


SUM = toy.ruleset(
    _build,
    Inputs.from_dict(
        {
            "x": Quantity("x"),
            "gap": Quantity("Gap", "m", default=0, source=Open.between(0, 0.5, "Nobody measured it.")),
            "margin": Quantity("Margin", default=1, source=Cautious("It is never more.")),
            "fee": Quantity("Fee", default=1, source=Document("Toy").whole()),
        }
    ),
    readings={name: Reading(f"The {name} point", {"less": "less", "more": "more"}) for name in ("first", "second")},
)
"""x + gap + 2 against 10, and 2 more under each reading. At x = 5 only both readings matter; at 7.8 the gap does."""


def _judge_nothing(case, model):
    model.indicator("f", case.quantity("x"), label="f", symbol="f")
    model.outcome("idle")


IDLE = replace(
    toy.ruleset(_judge_nothing, ["x"]), outcomes={"idle": Outcome("Idle", "Nobody is listed.", is_finding=False)}
)
"""Its only outcome says that nothing was assessed."""


def as_first_released(result):
    """Take from a result all that the first release did not write."""
    old = copy.deepcopy(result)
    del old["readings_together"], old["verdict"]["to_state"], old["verdict"]["depends_on_assumptions"]
    del old["verdict"]["assessed"]
    old["verdict"]["headline"] = old["verdict"]["headline"].removesuffix(" (depends on a disputed reading)")
    for witness in old["witnesses"]:
        del witness["open_values"]
    old["assumptions"] = [{key: entry[key] for key in ("text", "source", "input")} for entry in old["assumptions"]]
    return old
