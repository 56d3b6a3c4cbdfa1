"""The inputs are two weighted trees, with a score at each leaf."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.authoring import Flag, Group, Identifier, Inputs, Items, Number, Quantity, Settled, Words, _
from hazbound_rules.shares import wrong_sum

MAX_BRANCHES = 500
"""One tree may have this many branches, at all its ranks together."""
MAX_RANKS = 25
_LEAF_FIELDS = ("score", "least_score", "cost", "indivisible")

Faults = Iterator[tuple[str, str]]


def _branches(label: str, *, required: bool = False) -> Items:
    return Items(label, Group(_("Branch"), lambda: Attribute), least=1, most=MAX_BRANCHES, required=required)


def _check_weights(name: str, values: Mapping[str, Any]) -> Faults:
    if name in values and (whole := wrong_sum(branch["weight"].nominal for branch in values[name])) is not None:
        yield name, _("The weights sum to {sum}, not to 1.", sum=whole)


class Attribute(Inputs):
    """An attribute of the plant is a branch of a tree. It has branches of its own, or it is a leaf with a score."""

    id = Identifier(_("Name"))
    weight = Number(_("Weight"), symbol="α", at_least=0, at_most=1, required=True, help=_("Among its siblings."))
    score = Quantity(
        _("Score"), symbol="x", at_least=0, at_most=1, help=_("Of a leaf: from 0, no hazard, to 1, the greatest.")
    )
    least_score = Number(_("Least attainable score"), at_least=0, at_most=1)
    cost = Number(_("Cost"), at_least=0, help=_("Of bringing the score down to the least attainable."))
    indivisible = Flag(_("All or nothing"), help=_("Otherwise a part of the improvement costs that part of its cost."))
    branches = _branches(_("Branches"))

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Faults:
        if "branches" in given:
            yield from ((name, _("Only a leaf, with no branches, has this.")) for name in _LEAF_FIELDS if name in given)
            yield from _check_weights("branches", values)
            return
        if "score" not in given:
            yield "score", _("Give a score, or branches.")
        if "cost" in given and "least_score" not in given:
            yield "least_score", _("A cost needs the score that it buys.")
        if "score" in values and "least_score" in values and values["least_score"].nominal > values["score"].lower:
            yield "least_score", _("The least attainable score is above the score, or above the low end of its range.")


class Plant(Inputs):
    """A plant has one tree for the likelihood of an accident, and one for its consequences."""

    basis = Words(_("Where the scores come from"), longest=1000)
    likelihood = _branches(_("Tree A: likelihood of an accident"), required=True)
    consequences = _branches(_("Tree B: consequences"), required=True)
    currency = Words(_("Unit of the costs"), longest=30)
    margin = Number(
        _("Margin of the improvement plan"),
        at_least=0.0001,
        below=1,
        default=0.001,
        source=Settled(_("It shapes the improvement plan, and has no say in the verdict.")),
        help=_("A + B must be strictly below 1, so the plan aims at 1 less this."),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Faults:
        for name in ("likelihood", "consequences"):
            yield from _check_weights(name, values)
            count, ranks = _size(given.get(name))
            if count > MAX_BRANCHES:
                yield name, _("The tree has {count} branches; the limit is {limit}.", count=count, limit=MAX_BRANCHES)
            if ranks > MAX_RANKS:
                yield name, _("The tree is {count} ranks deep; the limit is {limit}.", count=ranks, limit=MAX_RANKS)


def _size(branches: object) -> tuple[int, int]:
    """Return the number of branches and of ranks in a tree as it was typed, which may have faults."""
    if not isinstance(branches, list):
        return 0, 0
    below = [_size(branch.get("branches")) for branch in branches if isinstance(branch, Mapping)]
    count_below = sum(count for count, _ranks in below)
    ranks_below = max((ranks for _count, ranks in below), default=0)
    return len(branches) + count_below, 1 + ranks_below
