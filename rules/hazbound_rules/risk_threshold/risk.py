"""This module sums the risks of the scenarios, and compares the sum with the limit."""

import re
from collections import defaultdict
from functools import partial

from hazbound.authoring import Expr, Model, Record, _, step, total
from hazbound_rules.risk_threshold.harm import PAPER
from hazbound_rules.risk_threshold.scenarios import GIVEN, MODELS
from hazbound_rules.risk_threshold.tables import combinations, contributions

_COMBINATION = re.compile(r" #\d+$")
"""The engine adds this ending, such as ` #7`, to the id of each combination of a scenario's slices."""


def build(case: Record, model: Model) -> None:
    """Declare the individual risk, the outcomes and the tables in the model."""
    terms: dict[str, list[Expr]] = defaultdict(list)
    risks: list[tuple[Record, Expr]] = []
    for scenario in case.each("scenarios"):
        name = scenario.value("id")
        with model.subject(name):
            term = _risk_of(scenario, model)
        risks.append((scenario, term))
        given_name = _COMBINATION.sub("", name) if "share" in scenario else name
        terms[given_name].append(term)

    # One flat sum, so that each combination of slices is bounded by itself.
    whole = total(term for of_scenario in terms.values() for term in of_scenario)
    risk = step("R", whole, label=_("Individual risk"), unit="1/year", source=PAPER.equation("2"))
    parts = {name: total(of_scenario) for name, of_scenario in terms.items()}
    indicator = model.indicator(
        "individual_risk",
        risk,
        parts=parts,
        label=_("Individual risk"),
        symbol="R",
        unit="1/year",
        limit=case.quantity("limit"),
    )
    model.outcome("exceeds", indicator.exceeded)
    model.outcome("conforms")
    if not risk.incomplete:
        model.section(partial(combinations, risks))
        if len(parts) > 1:
            model.section(partial(contributions, parts))


def _risk_of(scenario: Record, model: Model) -> Expr:
    """Return the risk per year from one scenario: frequency × presence × probability of death."""
    name = scenario.value("model")
    if name == GIVEN:
        death = scenario.quantity("probability_of_death")
    else:
        death = MODELS[name].death(scenario, scenario.quantity("distance"), model)
    risk = scenario.quantity("frequency") * scenario.quantity("presence") * death
    if "share" in scenario:
        risk = scenario.quantity("share") * risk
    return step("R_{i}", risk, label=_("Risk from the scenario"), unit="1/year", source=PAPER.equation("13"))
