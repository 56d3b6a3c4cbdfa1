"""These functions warn of inputs that are each valid, but that lower the risk by their combination or their absence."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import PI, Expr, Model, Record, _, may_hold
from hazbound_rules import plausibility
from hazbound_rules.emercom.contents import TANKS_AND_VESSELS, Contents
from hazbound_rules.order533 import ATMOSPHERE
from hazbound_rules.order533.orders import DATA
from hazbound_rules.sp12 import vapour

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_OFF_SATURATION = 1.5
"""A mixture's vapour pressure may differ by this factor from that of the substance that stands for it."""
_ELONGATED = 2.5
"""A bund is elongated if it is more than this many times as long as it is wide."""
_JUST_LARGE = 1.1
"""A tank is only just large if its volume is within this factor of the least volume of a large tank."""
_SKETCHED = 0.9
"""A pipe may be this much shorter than a route that was drawn roughly."""


def warn_of_pressure(item: Record, contents: Contents, model: Model) -> None:
    """Warn of a pressure that does not fit the phase or the relief valve."""
    if "pressure" not in item:
        return
    pressure, fuel, phase = contents.pressure, contents.fuel, contents.phase
    has_no_head = phase == "liquid" and contents.kind not in TANKS_AND_VESSELS and "liquid_height" not in item
    if phase == "gas" or has_no_head:
        text = _("{source}: nothing leaks unless the pressure is above the atmosphere’s. The pressure is absolute.")
        model.warn(text.fill(source=contents.id), pressure <= ATMOSPHERE)
    if "relief_pressure" in item and phase != "gas":
        text = _("{source}: the relief valve is set below the working pressure, which understates a burst.")
        model.warn(text.fill(source=contents.id), item.quantity("relief_pressure") < pressure)
    if "antoine" not in fuel or contents.temperature.incomplete:
        return
    if phase == "liquefied_gas":
        text = _("{source}: the pressure is far below that of the saturated vapour, which understates a leak.")
        model.warn(text.fill(source=contents.id), _OFF_SATURATION * pressure < _saturated(contents))
    has_critical = phase == "gas" and "critical_temperature" in fuel
    if has_critical and may_hold(contents.temperature < fuel.quantity("critical_temperature")):
        text = _("{source}: at this pressure the gas would be liquid, of far more mass. Is its phase liquefied_gas?")
        model.warn(text.fill(source=contents.id), pressure > _OFF_SATURATION * _saturated(contents))


def _saturated(contents: Contents) -> Expr:
    a, b, c = contents.fuel.antoine()
    return vapour.pressure(a, b, c, contents.temperature)


def warn_of_units(item: Record, contents: Contents, model: Model) -> None:
    """Warn of kelvins that are read as °C, which thin a gas, and of minutes that are read as seconds."""
    if contents.phase == "gas" and "temperature" in item:
        text = _("{source}: the temperature of the gas is read in °C. Is it in kelvins?")
        model.warn(text.fill(source=contents.id), contents.temperature > plausibility.HOTTEST_GAS)
    if "shutoff_time" in item:
        text = _(
            "{source}: a shut-off time under 120 s is allowed only for automation that is redundant, "
            "or fails at most once in a million years."
        )
        is_short = item.quantity("shutoff_time") < DATA.data["shutoff"]["seconds"]["automatic"]
        model.warn(text.fill(source=contents.id), is_short)


def warn_of_volume(tank: Record, model: Model) -> None:
    """Warn of a tank that is only just large. Under Order 533 a large tank fails less often than a small one."""
    volume = tank.quantity("volume")
    large = DATA.data["equipment"]["large_tank_from"]
    text = _("{source}: by table П1.1, a tank just under 450 m³ leaks several times as often as this one.")
    model.warn(text.fill(source=tank.value("id")), (volume >= large) & (volume < _JUST_LARGE * large))


def warn_of_length(pipe: Record, length: Expr, route: BaseGeometry, model: Model) -> None:
    """Warn of a pipe whose stated length is less than that of its route."""
    text = _("{source}: its length is less than that of its route, {length} m, which understates how often it leaks.")
    model.warn(text.fill(source=pipe.value("id"), length=round(route.length)), length < _SKETCHED * route.length)


def warn_of_bund(item: Record, shape: BaseGeometry, outline: BaseGeometry, area: Expr, model: Model) -> None:
    """Warn of a bund that does not hold its item, lets nothing wash over, or is elongated."""
    import shapely

    names = {"source": item.value("id"), "bund": item.value("bund")}
    if not outline.buffer(1).covers(shape):
        model.warn(_("{source} is not wholly inside the bund “{bund}”, yet all its spills are held by it.", **names))
    holds_gas = "phase" in item and item.value("phase") == "gas"
    if "overflow" in item and not holds_gas and not may_hold(item.quantity("overflow") > 0):
        text = _(
            "{source}: an overflow of 0 holds only for a bund built to stop the wave from a ruptured tank. By figure "
            "П3.3 of Order 533, up to about half of the liquid washes over an ordinary one."
        )
        model.warn(text.fill(source=names["source"]))
    if item.value("kind") == "atmospheric_tank":
        text = _("The bund “{bund}” has less area than its tank {source}, which understates a spill.", **names)
        model.warn(text, area < PI / 4 * item.quantity("diameter") ** 2)
    three_corners = shapely.get_coordinates(shapely.oriented_envelope(outline))[:3]
    sides = np.hypot(*np.diff(three_corners, axis=0).T)
    if sides.max() > _ELONGATED * sides.min():
        text = _(
            "The bund “{bund}” is elongated, but its fire is taken as one round pool. That understates the risk "
            "near its ends; enter pool fires along it as scenarios."
        )
        model.warn(text.fill(bund=names["bund"]))
