"""This module plans the cheapest improvements that make the plant permissible for every score in its range."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hazbound.authoring import Span, Study
from hazbound_rules.qualimetric.cheapest import SHARE_STEPS, SafetyMeasure, cheapest
from hazbound_rules.qualimetric.source import LIMIT
from hazbound_rules.qualimetric.trees import TreeNode

_ROUNDING_SLACK = 0.001
"""A share that is above a step by less than this part of a step is not rounded up, since that is rounding error."""


@dataclass(frozen=True)
class Improvement:
    """An improvement takes a share of one leaf's reserve, at that share of the full cost."""

    leaf: TreeNode
    before: Span
    share: float
    full_cost: float

    @property
    def cost(self) -> float:
        return round(self.share * self.full_cost, 10)

    @property
    def after(self) -> Span:
        before = self.before
        return Span(self._improved(before.value), self._improved(before.lower), self._improved(before.upper))

    @property
    def score(self) -> float | dict[str, float]:
        """This is the improved score, as a case would give it."""
        after = self.after
        if after.lower == after.upper:
            return after.value
        return {"value": after.value, "min": after.lower, "max": after.upper}

    def _improved(self, score: float) -> float:
        least = self.leaf.least_score or 0
        return max(round(score - self.share * (score - least), 12), least)


@dataclass(frozen=True)
class ImprovementPlan:
    """A plan is a set of improvements, with the study of the case after them."""

    improvements: Sequence[Improvement]
    improved: Study
    reaches_margin: bool
    """If it is false, the margin cannot be reached, and the plan takes every improvement."""
    is_cheapest: bool

    @property
    def cost(self) -> float:
        return round(math.fsum(each.cost for each in self.improvements), 10)


def plan_improvements(study: Study, costs: Mapping[TreeNode, float], margin: float) -> ImprovementPlan:
    """Return the cheapest plan that brings A + B down to 1 − `margin`, with every score at its highest."""
    scores = dict(zip(costs, study.spans([leaf.value for leaf in costs], tight=False), strict=True))
    gains = {leaf: leaf.influence * max(scores[leaf].upper - (leaf.least_score or 0), 0) for leaf in costs}
    leaves = [leaf for leaf in costs if gains[leaf] > 0]
    measures = [SafetyMeasure(gains[leaf], costs[leaf], bool(leaf.record.value("indivisible"))) for leaf in leaves]
    wanted = hazard_span(study).upper - (LIMIT.nominal - margin)
    reaches_margin = math.fsum(gains.values()) >= wanted
    if reaches_margin:
        shares, is_cheapest = cheapest(measures, wanted)
    else:
        shares = [1.0] * len(leaves)
        is_cheapest = False
    improvements = [
        Improvement(leaf, scores[leaf], _rounded_up(share), costs[leaf])
        for leaf, share in zip(leaves, shares, strict=True)
        if share > 0
    ]
    improved = study.varied({(*each.leaf.record.path, "score"): each.score for each in improvements})
    return ImprovementPlan(improvements, improved, reaches_margin, is_cheapest)


def hazard_span(study: Study) -> Span:
    """Return the nominal value and the bounds of A + B."""
    return study.spans([study.indicators["hazard"].value], LIMIT.nominal, tight=False)[0]


def is_certainly_permissible(study: Study) -> bool:
    return study.verdict.possible == ["permissible"]


def _rounded_up(share: float) -> float:
    return math.ceil(share * SHARE_STEPS - _ROUNDING_SLACK) / SHARE_STEPS
