"""This module decides which of an item's protection systems count against each kind of fire (appendix 2, clause 10)."""

from collections import defaultdict

from hazbound.authoring import Expr, Model, Record, Text, _, minimum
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
    """Return the probability that all the systems that count against this fire fail, or None if none counts.

    Systems of different kinds fail independently. Of several of one kind, only the best counts.
    """
    failure: Expr | None = None
    for kind, repeats in _failures_by_kind(item, prevented, model).items():
        if len(repeats) > 1:
            model.warn(_repeat_warning(kind).fill(source=item.value("id"), kind=PREVENTED[prevented]))
        best = minimum(*repeats)
        failure = best if failure is None else failure * best
    if failure is not None:
        text = _(
            "Each protection system is taken to be designed for its fire, to act before people are harmed, and to "
            "fail independently of the others."
        )
        model.assume(text, appendix(2, "10"))
    return failure


def _failures_by_kind(item: Record, prevented: str, model: Model) -> dict[str | None, list[Expr]]:
    """Return the probability of failure of each system that counts. A system of no stated kind is under None."""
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
            model.warn(text.fill(system=SYSTEMS[kind], source=item.value("id"), kind=PREVENTED[prevented]))
            continue
        success = system.quantity("success", DATA.data["protection"]["success"].get(kind), cited("protection"))
        by_kind[kind].append(1 - success)
    return by_kind


def _repeat_warning(kind: str | None) -> Text:
    if kind is None:
        return _(
            "{source}: systems of no stated kind against “{kind}” may be one and the same, so the best of them "
            "counts once. For independent systems, give their kinds, or their joint success as one entry."
        )
    return _("{source}: a system that is listed more than once against “{kind}” counts once.")
