"""The tree of strategies: the cheapest improvements that make the plant permissible for every score in its range."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hazbound.authoring import Branch, Paragraph, Section, Span, Study, Table, Text, Tree, _, rounded
from hazbound_rules.qualimetric.cheapest import SHARE_STEPS, Measure, cheapest
from hazbound_rules.qualimetric.source import LIMIT
from hazbound_rules.qualimetric.trees import Limb


@dataclass(frozen=True)
class _Improvement:
    leaf: Limb
    before: Span
    share: float
    full_cost: float

    @property
    def cost(self) -> float:
        return round(self.share * self.full_cost, 10)

    @property
    def after(self) -> Span:
        least = self.leaf.least_score or 0

        def improved(score: float) -> float:
            return max(round(score - self.share * (score - least), 12), least)

        return Span(improved(self.before.value), improved(self.before.lower), improved(self.before.upper))

    @property
    def score(self) -> Any:
        """As a case would give it."""
        after = self.after
        return (
            after.value
            if after.lower == after.upper
            else {"value": after.value, "min": after.lower, "max": after.upper}
        )


def strategy_section(
    study: Study, trees: Sequence[Limb], costs: Mapping[Limb, float], margin: float, currency: str
) -> Section:
    title = _("Cheapest improvements")
    if study.verdict.possible == ["permissible"]:
        return Section("strategy", title, [Paragraph(_("None is needed."))], {"status": "not_needed"})
    scores = dict(zip(costs, study.spans([leaf.value for leaf in costs], tight=False), strict=True))
    gains = {leaf: leaf.influence * max(scores[leaf].upper - (leaf.least_score or 0), 0) for leaf in costs}
    leaves = [leaf for leaf in costs if gains[leaf] > 0]
    measures = [Measure(gains[leaf], costs[leaf], bool(leaf.record.value("indivisible"))) for leaf in leaves]
    wanted = _hazard(study).upper - (LIMIT.nominal - margin)
    within_reach = math.fsum(gains.values()) >= wanted
    shares, optimal = cheapest(measures, wanted) if within_reach else ([1.0] * len(leaves), False)
    plan = [
        _Improvement(leaf, scores[leaf], math.ceil(share * SHARE_STEPS - 0.001) / SHARE_STEPS, costs[leaf])
        for leaf, share in zip(leaves, shares, strict=True)
        if share > 0
    ]

    improved = study.varied({(*each.leaf.record.path, "score"): each.score for each in plan})
    hazard = _hazard(improved)
    highest = rounded(hazard.upper, 3, "up", LIMIT.nominal)
    if improved.verdict.possible != ["permissible"]:
        message = _("Even all the improvements that have a cost leave A + B as high as {hazard}.", hazard=highest)
        return Section("strategy", title, [Paragraph(message)], {"status": "out_of_reach", "hazard": hazard})

    cost = round(math.fsum(each.cost for each in plan), 10)
    message = _(
        "At a cost of {cost}, these improvements bring A + B to at most {hazard}. The improved case was checked "
        "again, and is proved permissible for every score within its range."
    )
    shown = round(cost, 2) if cost >= 1 else rounded(cost, 3)
    sentences = [message.fill(cost=Text.join([shown, currency] if currency else [shown], " "), hazard=highest)]
    if not within_reach:
        sentences.append(_("The margin asked for is out of reach, so every improvement is taken."))
    elif not optimal:
        sentences.append(_("The search was cut short, so a cheaper plan may exist."))
    data = {
        "status": "found",
        "cost": cost,
        "cheapest": optimal,
        "hazard": hazard,
        "improvements": [
            {"input": f"{each.leaf.path}.score", "id": each.leaf.name, "share": each.share, "cost": each.cost}
            | {"score": each.score}
            for each in plan
        ],
        "case": improved.case.document,
    }
    return Section("strategy", title, [Paragraph(Text.join(sentences, " ")), _table(plan), _tree(trees, plan)], data)


def _hazard(study: Study) -> Span:
    return study.spans([study.indicators["hazard"].value], LIMIT.nominal, tight=False)[0]


def _table(plan: Sequence[_Improvement]) -> Table:
    columns = [_("Leaf"), _("Score now"), _("Score after"), _("Share of the reserve, %"), _("Cost")]
    rows: list[list[Any]] = [[each.leaf.title, each.before, each.after, 100 * each.share, each.cost] for each in plan]
    return Table(_("The plan"), columns, rows)


def _tree(trees: Sequence[Limb], plan: Sequence[_Improvement]) -> Tree:
    spent = {each.leaf: each.cost for each in plan}

    def chosen(limbs: Sequence[Limb]) -> list[Branch]:
        parts = {limb: [spent[leaf] for leaf in limb.leaves() if leaf in spent] for limb in limbs}
        return [
            Branch(Text.join([limb.symbol, limb.name], " "), math.fsum(costs), chosen(limb.limbs))
            for limb, costs in parts.items()
            if costs
        ]

    root = Branch(_("The plan"), math.fsum(spent.values()), chosen(trees))
    return Tree(_("Tree of strategies, with the cost of each branch"), root)
