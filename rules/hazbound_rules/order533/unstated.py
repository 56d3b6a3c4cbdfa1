"""These defaults stand for a value that a scenario leaves unstated, where the Order prescribes none.

Every range here is Hazbound's own choice, and its reason says so in the result.
"""

from hazbound.authoring import Cautious, Open, _

STRONGEST_WIND = 20
"""An unstated wind may be up to this speed, in m/s."""

WIND = Open.between(
    0,
    STRONGEST_WIND,
    _("The Order prescribes no wind. The range is Hazbound’s own choice."),
    ask=_("State the wind speed"),
)
AIR_TEMPERATURE = Open.between(
    20, 45, _("The Order takes the highest temperature of the climate. The range is Hazbound’s own choice.")
)
CONGESTION = Open.among(
    ["II", "I", "III", "IV"],
    _("The Order leaves the class of congestion to a survey of the site."),
    ask=_("State how congested the surroundings are"),
)
OIL_SHARE = Open.between(
    0,
    1,
    _("The Order has one formula for the flame of an oil and another for that of a pure liquid."),
    ask=_("Say whether the substance is a pure liquid (oil_share 0) or an oil product (oil_share 1)"),
)
HEAT_CAPACITY = Open.between(
    1500, 4700, _("The Order gives no heat capacity for the share that flashes. The range is Hazbound’s own choice.")
)
VAPOUR_DENSITY = Open.between(
    1, 8, _("The substance lacks a molar mass or a boiling point. The range is Hazbound’s own choice.")
)
JET_PHASE = Cautious(_("No phase gives a longer jet."))


def oil_burning_rate(diesel: float, petrol: float) -> Open:
    """Return the range of the burning rate of an oil product that the table of flames lacks."""
    reason = _("Between diesel and petrol in the table of flames. The range is Hazbound’s own choice.")
    return Open.between(diesel, petrol, reason)
