"""This module finds how hot the contents of a vessel are when it bursts in an outside fire."""

from hazbound.authoring import Expr, Model, Record, _, maximum, minimum, rough_bounds, rounded
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.contents import Contents
from hazbound_rules.order533 import ATMOSPHERE, fireball
from hazbound_rules.sp12 import vapour

_HIGHEST_SETTING = 1e4
"""The field `relief_pressure` takes at most this many kPa."""


def burst_temperature(item: Record, contents: Contents, model: Model) -> Expr:
    """Return the temperature in °C at which the relief valve opens, or the working one if that is higher."""
    fuel = contents.fuel
    pressure = _relief_pressure(item, contents, model)
    if "antoine" in fuel:
        opens_at = fireball.relief_temperature(*fuel.antoine(), pressure)
    else:
        model.assume(_("Without Antoine constants, the temperature of a burst follows from the latent heat."))
        opens_at = fireball.saturation_temperature(
            fuel.boiling_point(), fuel.latent_heat(), fuel.quantity("molar_mass"), pressure
        )
    return maximum(opens_at, contents.temperature)


def _relief_pressure(item: Record, contents: Contents, model: Model) -> Expr:
    """Return the set pressure of the relief valve in kPa, which is an open value if the case does not give it."""
    if "relief_pressure" in item:
        return item.quantity("relief_pressure")
    text = _(
        "{source}: without relief_pressure, the figures and the map have a burst in an outside fire with no "
        "rise beyond the working pressure, which understates them."
    )
    model.warn(text.fill(source=contents.id))
    least = ATMOSPHERE.nominal
    most = maximum(2 * contents.pressure, unstated.HIGHEST_RELIEF_PRESSURE)
    if "pressure" in item:
        lowest_working, _highest = rough_bounds(contents.pressure)
        least = max(least, lowest_working)
    if "antoine" in contents.fuel:
        a, b, c = contents.fuel.antoine()
        # Antoine's equation has no temperature for a pressure of 10^A.
        most = minimum(most, 10**a / 2)
        saturated = vapour.pressure(a, b, c, contents.temperature)
        if not saturated.incomplete:
            lowest_saturated, _highest = rough_bounds(saturated)
            least = max(least, rounded(lowest_saturated, 3, "down"))
    least = min(least, _HIGHEST_SETTING)
    return item.quantity("relief_pressure", least, unstated.relief_pressure(least, most))
