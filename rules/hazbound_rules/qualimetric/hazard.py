"""This module builds the verdict from the two trees: the hazard is intolerable if A + B is 1 or more."""

from hazbound.authoring import Model, Record, _, step, total
from hazbound_rules.qualimetric.sections import reserves_section, strategy_section, trees_section
from hazbound_rules.qualimetric.source import LIMIT, ZHYLTSOV
from hazbound_rules.qualimetric.trees import TreeNode, read_tree


def build(case: Record, model: Model) -> None:
    a = read_tree(case, "likelihood", _("Likelihood of an accident"), "A")
    b = read_tree(case, "consequences", _("Consequences"), "B")
    label = _("Hazard")
    hazard = model.indicator(
        "hazard",
        step("H", a.value + b.value, label=label, source=ZHYLTSOV.whole()),
        label=_("Hazard (A + B)"),
        symbol="H",
        limit=LIMIT,
        adverse=">=",
    )
    for name, tree in (("likelihood", a), ("consequences", b)):
        model.indicator(name, tree.value, label=tree.name, symbol=tree.symbol)
    for name, tree in (("likelihood_reserve", a), ("consequences_reserve", b)):
        reserves = tree.reserves()
        if reserves:
            label = _("Reserve of {tree}", tree=tree.symbol)
            model.indicator(
                name, total(reserves.values()), label=label, symbol=f"P_{{{tree.symbol}}}", source=ZHYLTSOV.whole()
            )
    model.outcome("intolerable", hazard.exceeded)
    model.outcome("permissible")
    _add_explanations(case, model, a, b)


def _add_explanations(case: Record, model: Model, a: TreeNode, b: TreeNode) -> None:
    if "basis" in case:
        model.warn(_("Basis of the scores: {basis}", basis=case.value("basis")))
    model.assume(_("The branches of one rank are independent of each other in meaning."), ZHYLTSOV.whole())
    model.section(lambda study: trees_section(study, (a, b)))
    model.section(lambda study: reserves_section(study, (a, b)))
    # Read here and not in the section, so that the result lists them as used.
    costs = {leaf: leaf.record.value("cost") for leaf in (*a.leaves(), *b.leaves()) if "cost" in leaf.record}
    if any("indivisible" not in leaf.record for leaf in costs):
        model.assume(
            _("An improvement that is not marked all or nothing can be made in part, at that part of its cost.")
        )
    if costs:
        margin = case.value("margin")
        currency = case.value("currency") or ""
        model.section(lambda study: strategy_section(study, (a, b), costs, margin, currency))
