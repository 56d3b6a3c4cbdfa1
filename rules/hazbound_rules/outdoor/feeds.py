"""What flows into a source until its feed is shut off."""

from hazbound.authoring import PI, Cautious, Expr, Open, Value, _, may_hold, minimum, sqrt, step, total
from hazbound_rules.outdoor.source import Release, Source
from hazbound_rules.sp12 import DATA, SP12

ANY_MASS_FLOW, _ANY_VOLUME_FLOW = 1e5, 100
"""kg/s and m³/s. Both are more than the widest trunk pipeline can carry."""
_FASTEST_LIQUID = 50
"""m/s. A difference of 1 MPa drives a liquid of 800 kg/m³ this fast, with no friction."""
_CHOKED = 0.73
"""√γ · (2/(γ + 1))^((γ + 1)/(2γ − 2)) rises with γ, and is 0.726 at the greatest γ of an ideal gas, 5/3."""
_GAS_CONSTANT, _KELVIN = 8314, 273.15

_FLOWS = ("volume_flow", "mass_flow")
_CLAUSE = SP12.clause("В.1.3")
_ASK = _("State the flow that feeds the source until it is shut off, or 0 if nothing feeds it")
_BY_HAND = Cautious(_("By hand: the longest time that {clause} allows.", clause=_CLAUSE.text))


def is_fed(source: Source) -> bool:
    return bool(source.pipes) or any(name in source for name in (*_FLOWS, "shutoff", "shutoff_time"))


def is_open(source: Source) -> bool:
    """Whether the case has a pipe or a shut-off, and does not say what flows there."""
    is_whole = "mass" in source and source.kind in ("gas", "dust")
    return is_fed(source) and not is_whole and not any(name in source for name in _FLOWS)


def flows(source: Source) -> dict[str, Expr]:
    """Those that can be above zero, by their fields."""
    found = _open_flow(source) if is_open(source) else {n: source.quantity(n) for n in _FLOWS if n in source}
    return {name: flow for name, flow in found.items() if may_hold(flow > 0)}


def inflow(source: Source) -> Release:
    if not is_fed(source):
        source.note(_("{sources}: taken to be isolated, since no pipe, flow or shut-off is given."), _CLAUSE)
    release, found = Release(), flows(source)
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
    """The most gas, in kg/s, that can leave all of the source's pipes at once."""
    per_pascal = sqrt(source.substance.quantity("molar_mass") / (_GAS_CONSTANT * (source.temperature + _KELVIN)))
    force = total(1000 * source.pressure_in(pipe) * _bore(pipe.quantity("diameter")) for pipe in source.pipes)
    return minimum(_CHOKED * force * per_pascal, ANY_MASS_FLOW)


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
        most = _FASTEST_LIQUID * total(_bore(pipe.quantity("diameter")) for pipe in source.pipes)
        reason = _("Hazbound’s own range: up to 50 m/s in every pipe, which 1 MPa gives with no friction.")
    return {name: source.record.quantity(name, 0, Open.between(0, most, reason, ask=_ASK))}


def _bore(diameter: Expr) -> Expr:
    return PI / 4 * diameter**2


def _shutoff_time(source: Source) -> Expr:
    if "shutoff" in source:
        name = f"{source.record.value('shutoff')}_shutoff"
        return source.record.quantity("shutoff_time", DATA.data[name]["value"], DATA.citation(name))
    time = source.record.quantity("shutoff_time", DATA.data["manual_shutoff"]["value"], _BY_HAND)
    message = _(
        "{source}: a shut-off time under 120 s is allowed only for automation that is redundant, "
        "or fails at most once in a million years."
    )
    source.warn(message, time < DATA.constant("automatic_shutoff"))
    return time
