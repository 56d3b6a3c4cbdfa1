"""This module gives what flows into a source until its feed is shut off."""

from hazbound.authoring import PI, Cautious, Expr, Open, Record, Value, _, may_hold, minimum, sqrt, step, total
from hazbound_rules.outdoor.source import Release, Source
from hazbound_rules.sp12 import DATA, SP12

ANY_MASS_FLOW = 1e5
"""This flow, in kg/s, is more than the widest trunk pipeline can carry."""
_ANY_VOLUME_FLOW = 100
"""This flow, in m³/s, is also more than such a pipeline can carry."""
_FASTEST_LIQUID = 50
"""A difference of 1 MPa drives a liquid of 800 kg/m³ at this speed, in m/s, with no friction."""
_CHOKED_FLOW_FACTOR = 0.73
"""√γ · (2/(γ + 1))^((γ + 1)/(2γ − 2)) rises with γ, and is 0.726 at the greatest γ of an ideal gas, 5/3."""
_GAS_CONSTANT = 8314  # J/(kmol·K)
_ZERO_CELSIUS = 273.15  # K
_PA_PER_KPA = 1000
_SHUTOFF_ENTRIES = {"automatic": "automatic_shutoff", "manual": "manual_shutoff"}
"""It maps each way of shutting off to the entry of `sp12.toml` that has its time."""

_FLOWS = ("volume_flow", "mass_flow")
_CLAUSE = SP12.clause("В.1.3")
_ASK = _("State the flow that feeds the source until it is shut off, or 0 if nothing feeds it")
_BY_HAND = Cautious(_("By hand: the longest time that {clause} allows.", clause=_CLAUSE.text))


def is_fed(source: Source) -> bool:
    return bool(source.pipes) or any(name in source for name in (*_FLOWS, "shutoff", "shutoff_time"))


def is_open(source: Source) -> bool:
    """Return whether the flow is an open value: the case has a pipe or a shut-off, but gives no flow."""
    gives_whole_mass = "mass" in source and source.kind in ("gas", "dust")
    return is_fed(source) and not gives_whole_mass and not any(name in source for name in _FLOWS)


def flows(source: Source) -> dict[str, Expr]:
    """Return the flows that can be above zero, by the names of their fields."""
    if is_open(source):
        found = _open_flow(source)
    else:
        found = {name: source.quantity(name) for name in _FLOWS if name in source}
    return {name: flow for name, flow in found.items() if may_hold(flow > 0)}


def inflow(source: Source) -> Release:
    if not is_fed(source):
        source.note(_("{sources}: taken to be isolated, since no pipe, flow or shut-off is given."), _CLAUSE)
    release = Release()
    found = flows(source)
    if not found and "shutoff_time" not in source:
        return release
    time = _shutoff_time(source)
    if "volume_flow" in found:
        label = _("Volume that flows in until shut-off")
        release.volumes.append(step("V_{1}", found["volume_flow"] * time, label=label, unit="m³", source=_CLAUSE))
    if "mass_flow" in found:
        label = _("Mass that flows in until shut-off")
        release.masses.append(step("m_{1}", found["mass_flow"] * time, label=label, unit="kg", source=_CLAUSE))
    return release


def choked_flow(source: Source) -> Expr:
    """Return the greatest flow of gas, in kg/s, that can leave all of the source's pipes at once."""
    molar_mass = source.substance.quantity("molar_mass")
    flow_per_newton = sqrt(molar_mass / (_GAS_CONSTANT * (source.temperature + _ZERO_CELSIUS)))
    force = total(_PA_PER_KPA * source.pressure_in(pipe) * _bore_area(pipe) for pipe in source.pipes)
    return minimum(_CHOKED_FLOW_FACTOR * force * flow_per_newton, ANY_MASS_FLOW)


def _open_flow(source: Source) -> dict[str, Expr]:
    name = "mass_flow" if source.kind in ("gas", "dust") else "volume_flow"
    most: Value
    if not source.pipes:
        most = ANY_MASS_FLOW if name == "mass_flow" else _ANY_VOLUME_FLOW
        reason = _("Hazbound’s own range. A shut-off implies a feed, and with no bore given it can have any flow.")
    elif source.kind == "gas":
        most = choked_flow(source)
        reason = _("Hazbound’s own range: up to the choked flow of an ideal gas through the bores of the pipes.")
    else:
        most = _FASTEST_LIQUID * total(_bore_area(pipe) for pipe in source.pipes)
        reason = _("Hazbound’s own range: up to 50 m/s in every pipe, which 1 MPa gives with no friction.")
    return {name: source.record.quantity(name, 0, Open.between(0, most, reason, ask=_ASK))}


def _bore_area(pipe: Record) -> Expr:
    return PI / 4 * pipe.quantity("diameter") ** 2


def _shutoff_time(source: Source) -> Expr:
    if "shutoff" in source:
        name = _SHUTOFF_ENTRIES[source.record.value("shutoff")]
        return source.record.quantity("shutoff_time", DATA.data[name]["value"], DATA.citation(name))
    time = source.record.quantity("shutoff_time", DATA.data["manual_shutoff"]["value"], _BY_HAND)
    message = _(
        "{source}: a shut-off time under 120 s is allowed only for automation that is redundant, "
        "or fails at most once in a million years."
    )
    source.warn(message, time < DATA.constant("automatic_shutoff"))
    return time
