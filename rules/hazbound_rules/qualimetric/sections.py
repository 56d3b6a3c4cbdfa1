"""These sections of the result show the trees, the reserve of each leaf, and the plan of improvements."""

import math
from collections.abc import Mapping, Sequence

from hazbound.authoring import Branch, Paragraph, Section, Span, Study, Table, Text, Tree, _, rounded
from hazbound_rules.qualimetric.source import LIMIT
from hazbound_rules.qualimetric.strategy import (
    Improvement,
    ImprovementPlan,
    hazard_span,
    is_certainly_permissible,
    plan_improvements,
)
from hazbound_rules.qualimetric.trees import TreeNode


def trees_section(study: Study, trees: Sequence[TreeNode]) -> Section:
    # Each score occurs once in a weighted sum, so plain intervals are already tight.
    nodes = [node for tree in trees for node in tree.all_nodes()]
    spans = dict(zip(nodes, study.spans([node.value for node in nodes], tight=False), strict=True))

    def drawn(node: TreeNode) -> Branch:
        label = _("{symbol} {name} (weight {weight})", symbol=node.symbol, name=node.name, weight=node.weight)
        return Branch(node.symbol if node in trees else label, spans[node], [drawn(inner) for inner in node.children])

    blocks = [Tree(_("Tree {tree}: {name}", tree=tree.symbol, name=tree.name), drawn(tree)) for tree in trees]
    return Section("trees", _("Trees of estimates"), blocks)


def reserves_section(study: Study, trees: Sequence[TreeNode]) -> Section | None:
    reserves = {leaf: reserve for tree in trees for leaf, reserve in tree.reserves().items()}
    if not reserves:
        return None
    spans = dict(zip(reserves, study.spans(list(reserves.values()), tight=False), strict=True))
    scores = dict(zip(reserves, study.spans([leaf.value for leaf in reserves], tight=False), strict=True))
    ranked = sorted(reserves, key=lambda leaf: -spans[leaf].value)
    rows = [[leaf.title, leaf.influence, scores[leaf], leaf.least_score, spans[leaf]] for leaf in ranked]
    columns = [_("Leaf"), _("Weight in its tree"), _("Score"), _("Least attainable score"), _("Reserve")]
    meaning = _(
        "A leaf's reserve is how far A + B would fall if its score were the least attainable. "
        "A leaf for which none is given has no reserve."
    )
    data = [{"input": leaf.path, "id": leaf.name, "weight": leaf.influence, "reserve": spans[leaf]} for leaf in ranked]
    table = Table(_("Reserves by leaf, the greatest first"), columns, rows)
    return Section("reserves", _("Reserves"), [Paragraph(meaning), table], {"leaves": data})


def strategy_section(
    study: Study, trees: Sequence[TreeNode], costs: Mapping[TreeNode, float], margin: float, currency: str
) -> Section:
    title = _("Cheapest improvements")
    if is_certainly_permissible(study):
        return Section("strategy", title, [Paragraph(_("None is needed."))], {"status": "not_needed"})
    plan = plan_improvements(study, costs, margin)
    hazard = hazard_span(plan.improved)
    highest = rounded(hazard.upper, 3, "up", LIMIT.nominal)
    if not is_certainly_permissible(plan.improved):
        message = _("Even all the improvements that have a cost leave A + B as high as {hazard}.", hazard=highest)
        return Section("strategy", title, [Paragraph(message)], {"status": "out_of_reach", "hazard": hazard})

    data = {
        "status": "found",
        "cost": plan.cost,
        "cheapest": plan.is_cheapest,
        "hazard": hazard,
        "improvements": [
            {
                "input": f"{each.leaf.path}.score",
                "id": each.leaf.name,
                "share": each.share,
                "cost": each.cost,
                "score": each.score,
            }
            for each in plan.improvements
        ],
        "case": plan.improved.case.document,
    }
    summary = _plan_summary(plan, highest, currency)
    return Section(
        "strategy", title, [summary, _plan_table(plan.improvements), _plan_tree(trees, plan.improvements)], data
    )


def _plan_summary(plan: ImprovementPlan, highest_hazard: float, currency: str) -> Paragraph:
    message = _(
        "At a cost of {cost}, these improvements bring A + B to at most {hazard}. The improved case was checked "
        "again, and is proved permissible for every score within its range."
    )
    amount = round(plan.cost, 2) if plan.cost >= 1 else rounded(plan.cost, 3)
    cost = Text.join([amount, currency] if currency else [amount], " ")
    sentences = [message.fill(cost=cost, hazard=highest_hazard)]
    if not plan.reaches_margin:
        sentences.append(_("The margin asked for is out of reach, so every improvement is taken."))
    elif not plan.is_cheapest:
        sentences.append(_("The search was cut short, so a cheaper plan may exist."))
    return Paragraph(Text.join(sentences, " "))


def _plan_table(improvements: Sequence[Improvement]) -> Table:
    columns = [_("Leaf"), _("Score now"), _("Score after"), _("Share of the reserve, %"), _("Cost")]
    rows: list[list[str | float | Span]] = [
        [each.leaf.title, each.before, each.after, 100 * each.share, each.cost] for each in improvements
    ]
    return Table(_("The plan"), columns, rows)


def _plan_tree(trees: Sequence[TreeNode], improvements: Sequence[Improvement]) -> Tree:
    spent = {each.leaf: each.cost for each in improvements}

    def chosen(nodes: Sequence[TreeNode]) -> list[Branch]:
        parts = {node: [spent[leaf] for leaf in node.leaves() if leaf in spent] for node in nodes}
        return [
            Branch(Text.join([node.symbol, node.name], " "), math.fsum(costs), chosen(node.children))
            for node, costs in parts.items()
            if costs
        ]

    root = Branch(_("The plan"), math.fsum(spent.values()), chosen(trees))
    return Tree(_("Tree of strategies, with the cost of each branch"), root)
