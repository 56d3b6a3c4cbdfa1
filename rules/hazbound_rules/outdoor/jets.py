"""This module gives the length of the jet fire of a gas."""

from hazbound.authoring import Expr, Open, Value, _, maximum, may_hold, step, total
from hazbound_rules.outdoor import feeds
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import DATA, SP12, gas

_ASK = _("State the flow of a burning jet, or 0 if none can occur")
_JET_CONSTANTS = {
    "gas": DATA.constant("gas_jet"),
    "vapour": DATA.constant("vapour_jet"),
    "liquid": DATA.constant("liquid_jet"),
}
"""It maps the phase that flows out to K of formula (В.40)."""


def length(source: Source) -> Expr | None:
    """Return the length of the flame in m, or None if there is no jet.

    The jet is fed by the flow until shut-off, or by what the source holds.
    """
    if not source.is_gas or ("jet_flow" not in source and _is_ruled_out(source)):
        return None
    fed = _fed_flows(source)
    flows = [total(fed)] if fed else []
    if "jet_flow" in source:
        flows.append(source.quantity("jet_flow"))
    elif source.pipes or any(name in source for name in ("volume", "mass", "vapour_volume")):
        # The reading is kept for the cases that choose it. Otherwise the open flow covers both of its options.
        option = source.chosen_reading("unstated_jet")
        if option == "reaches":
            source.assume(_("{source}: a jet fire of unknown flow is taken to reach 30 m."), SP12.clause("Г.4"))
            return DISTANCE
        if option != "none":
            flows.append(_unstated_flow(source))
    flows = [flow for flow in flows if may_hold(flow > 0)]
    if not flows:
        if "jet_flow" not in source:
            source.warn(_("{source}: the fire risk counts no jet fire, because the flow of a jet is not given."))
        return None
    flow = flows[0]
    if len(flows) > 1:
        label = _("The larger of the jet’s own flow and the flow until shut-off")
        flow = step("G", maximum(*flows), label=label, unit="kg/s")
    phase = "gas" if source.kind == "gas" else source.record.value("jet_phase")
    return gas.jet_length(_JET_CONSTANTS[phase], flow)


def _is_ruled_out(source: Source) -> bool:
    chances = source.record.group("fire_probabilities")
    return "jet_fire" in chances and not may_hold(chances.quantity("jet_fire") > 0)


def _fed_flows(source: Source) -> list[Expr]:
    """Return the flows until shut-off, each in kg/s."""
    return [flow * _density(source) if name == "volume_flow" else flow for name, flow in feeds.flows(source).items()]


def _density(source: Source) -> Expr:
    if source.kind == "gas":
        return gas.density(source.substance.quantity("molar_mass"), source.temperature)
    return source.substance.quantity("liquid_density")


def _unstated_flow(source: Source) -> Expr:
    if "jet_fire" in source.record.group("fire_probabilities") and not feeds.is_fed(source):
        # A case that gives a jet's probability says that there is a jet, so it must give the flow too.
        return source.quantity("jet_flow")
    most: Value = feeds.ANY_MASS_FLOW
    reason = _("Hazbound’s own range. A hole in the vessel can be of any size.")
    if source.kind == "gas" and source.pipes and "volume" not in source:
        most = feeds.choked_flow(source)
        reason = _("Hazbound’s own range: up to the choked flow of an ideal gas through the bores of the pipes.")
    return source.record.quantity("jet_flow", 0, Open.between(0, most, reason, ask=_ASK))
