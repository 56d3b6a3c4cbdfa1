"""How hot the contents of a vessel are when it bursts in an outside fire."""

from hazbound.authoring import Expr, Model, Record, _, maximum, minimum, rough_bounds, rounded
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.contents import Contents
from hazbound_rules.order533 import ATMOSPHERE, fireball
from hazbound_rules.sp12 import vapour

_HIGHEST_SETTING = 1e4
"""kPa, the most that the field takes."""


def burst_temperature(item: Record, contents: Contents, model: Model) -> Expr:
    """In °C: that at which the relief valve opens, and never below the working temperature."""
    fuel, pressure = contents.fuel, _relief_pressure(item, contents, model)
    if "antoine" in fuel:
        opens_at = fireball.relief_temperature(*fuel.antoine(), pressure)
    else:
        model.assume(_("Without Antoine constants, the temperature of a burst follows from the latent heat."))
        properties = fuel.boiling_point(), fuel.latent_heat(), fuel.quantity("molar_mass")
        opens_at = fireball.saturation_temperature(*properties, pressure)
    return maximum(opens_at, contents.temperature)


def _relief_pressure(item: Record, contents: Contents, model: Model) -> Expr:
    if "relief_pressure" in item:
        return item.quantity("relief_pressure")
    text = _(
        "{source}: without relief_pressure, the figures and the map have a burst in an outside fire with no "
        "rise beyond the working pressure, which understates them."
    )
    model.warn(text.fill(source=contents.id))
    least, most = ATMOSPHERE.nominal, maximum(2 * contents.pressure, unstated.HIGHEST_RELIEF_PRESSURE)
    if "pressure" in item:
        least = max(least, rough_bounds(contents.pressure)[0])
    if "antoine" in contents.fuel:
        a, b, c = contents.fuel.antoine()
        # Antoine's equation has no temperature for a pressure of 10^A.
        most = minimum(most, 10**a / 2)
        if not (saturated := vapour.pressure(a, b, c, contents.temperature)).incomplete:
            least = max(least, rounded(rough_bounds(saturated)[0], 3, "down"))
    least = min(least, _HIGHEST_SETTING)
    return item.quantity("relief_pressure", least, unstated.relief_pressure(least, most))
