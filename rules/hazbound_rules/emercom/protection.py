"""Which of an item's protection systems count against each kind of fire: appendix 2, clause 10."""

from collections import defaultdict

from hazbound.authoring import Expr, Model, Record, _, minimum
from hazbound_rules.emercom.inputs.equipment import PREVENTED, SYSTEMS
from hazbound_rules.order533.orders import DATA, appendix, cited

_ACTS_AGAINST = {
    "supervised": ("pool_fire", "jet_fire", "burst"),
    "water_or_foam": ("pool_fire", "jet_fire", "burst"),
    "supervised_alarm": ("pool_fire",),
    "other": ("pool_fire",),
    "non_compliant": tuple(PREVENTED),
}
"""An alarm cools nothing, and no system of table П2.2 keeps a cloud from igniting. `other` includes alarms."""


def failure_of(item: Record, prevented: str, model: Model) -> Expr | None:
    """The chance that every system that counts against this fire fails, each by itself. None if none counts."""
    names = {"source": item.value("id"), "kind": PREVENTED[prevented]}
    by_kind: dict[str | None, list[Expr]] = defaultdict(list)
    for system in item.each("protection"):
        if system.value("prevents") != prevented:
            continue
        kind = system.value("system")
        if kind is not None and prevented not in _ACTS_AGAINST[kind]:
            text = _(
                "{source}: “{system}” is not counted against “{kind}”, since only means designed for that fire count. "
                "For a system that is designed for it, give its success alone."
            )
            model.warn(text.fill(system=SYSTEMS[kind], **names))
            continue
        success = system.quantity("success", DATA.data["protection"]["success"].get(kind), cited("protection"))
        by_kind[kind].append(1 - success)
    failure: Expr | None = None
    for kind, repeats in by_kind.items():
        if len(repeats) > 1 and kind is None:
            text = _(
                "{source}: systems of no stated kind against “{kind}” may be one and the same, so the best of them "
                "counts once. For independent systems, give their kinds, or their joint success as one entry."
            )
            model.warn(text.fill(**names))
        elif len(repeats) > 1:
            model.warn(_("{source}: a system that is listed more than once against “{kind}” counts once.", **names))
        own = minimum(*repeats) if len(repeats) > 1 else repeats[0]
        failure = own if failure is None else failure * own
    if failure is not None:
        text = _(
            "Each protection system is taken to be designed for its fire, to act before people are harmed, and to "
            "fail independently of the others."
        )
        model.assume(text, appendix(2, "10"))
    return failure
