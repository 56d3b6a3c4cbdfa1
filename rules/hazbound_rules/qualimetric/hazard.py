"""From the two trees to the verdict, with the reserves of each leaf."""

from collections.abc import Sequence

from hazbound.authoring import Branch, Model, Paragraph, Record, Section, Study, Table, Tree, _, step, total
from hazbound_rules.qualimetric.source import LIMIT, ZHYLTSOV
from hazbound_rules.qualimetric.strategy import strategy_section
from hazbound_rules.qualimetric.trees import Limb, read_tree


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
        if reserves := [reserve for leaf in tree.leaves() if (reserve := leaf.reserve()) is not None]:
            label = _("Reserve of {tree}", tree=tree.symbol)
            model.indicator(name, total(reserves), label=label, symbol=f"P_{{{tree.symbol}}}", source=ZHYLTSOV.whole())
    model.outcome("intolerable", hazard.exceeded)
    model.outcome("permissible")

    if "basis" in case:
        model.warn(_("Basis of the scores: {basis}", basis=case.value("basis")))
    model.assume(_("The branches of one rank are independent of each other in meaning."), ZHYLTSOV.whole())
    model.section(lambda study: _trees_section(study, (a, b)))
    model.section(lambda study: _reserves_section(study, (a, b)))
    # Read here and not in the section, so that the result lists them as used.
    costs = {leaf: leaf.record.value("cost") for leaf in (*a.leaves(), *b.leaves()) if "cost" in leaf.record}
    if any("indivisible" not in leaf.record for leaf in costs):
        model.assume(
            _("An improvement that is not marked all or nothing can be made in part, at that part of its cost.")
        )
    if costs:
        margin, currency = case.value("margin"), case.value("currency") or ""
        model.section(lambda study: strategy_section(study, (a, b), costs, margin, currency))


def _trees_section(study: Study, trees: Sequence[Limb]) -> Section:
    # Each score occurs once in a weighted sum, so plain intervals are already tight.
    limbs = [limb for tree in trees for limb in tree.all_limbs()]
    spans = dict(zip(limbs, study.spans([limb.value for limb in limbs], tight=False), strict=True))

    def drawn(limb: Limb) -> Branch:
        label = _("{symbol} {name} (weight {weight})", symbol=limb.symbol, name=limb.name, weight=limb.weight)
        return Branch(limb.symbol if limb in trees else label, spans[limb], [drawn(inner) for inner in limb.limbs])

    blocks = [Tree(_("Tree {tree}: {name}", tree=tree.symbol, name=tree.name), drawn(tree)) for tree in trees]
    return Section("trees", _("Trees of estimates"), blocks)


def _reserves_section(study: Study, trees: Sequence[Limb]) -> Section | None:
    leaves = [leaf for tree in trees for leaf in tree.leaves()]
    reserves = {leaf: reserve for leaf in leaves if (reserve := leaf.reserve()) is not None}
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
