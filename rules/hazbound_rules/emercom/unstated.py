"""These defaults stand for a value that a site leaves unstated, where the Order prescribes none.

Every range here is Hazbound's own choice, and its reason says so in the result. `order533.unstated` has those that the
models of fires and explosions need.
"""

from hazbound.authoring import Cautious, Expr, Open, Settled, Value, _

HIGHEST_RELIEF_PRESSURE = 2500
"""A relief valve may be set at up to this many kPa, or at twice the working pressure if that is more."""
HIGHEST_PRESSURE = 2500
"""A liquid or a liquefied gas may be pumped or kept at up to this many kPa."""
WIDEST_FEED = 0.2
"""The line that feeds a tank or vessel may have a bore of up to this many metres."""
LONGEST_CONNECTION = 100
"""Up to this many metres of pipe may lie between a pump or compressor and its valves."""
TALLEST_VESSEL = 4
"""A column ten diameters high is this many times as tall as a sphere of its volume."""
LONGEST_LEAK = 1e7
"""A leak may last for up to this many seconds."""

RELEASE_TIME = Open.between(
    3600,
    LONGEST_LEAK,
    _(
        "The Order releases all the contents unless less is justified. From an hour, which is Hazbound’s own "
        "choice, to well after the item is empty."
    ),
    ask=_("State the longest time that a leak can last"),
)
COMPRESSED_PHASE = Open.among(
    ["gas", "vapour"], _("The substance may be the vapour of a liquefied gas, for which the Order has other formulas.")
)

GROUND = Cautious(_("A spill spreads farthest on concrete."))
FILL = Cautious(_("A full tank or vessel releases the most."))
SHUTOFF = Cautious(_("Shutting off by hand takes the longest of the Order’s times."))
LIQUID_DISCHARGE = Cautious(_("the Order gives none for liquids, so the highest is taken"))
PRESENCE = Cautious(_("Nobody can be there for more than all the time."))

ABOVE_CRITICAL = Settled(_("Above its critical temperature, the substance can only be a gas."))
ROOF_BY_ITS_FIRE = Settled(_("Only a fixed roof has the vent whose fires the case counts."))
COORDINATES = Settled(_("The case format reads coordinates as site metres unless it is told otherwise."))
MAP_CELLS = Settled(_("The cells of the map affect no risk and no verdict."))


def soil(lower: float, upper: float) -> Open:
    """Return the range of a property of the ground under a liquefied gas. Its nominal value is that of concrete."""
    return Open.between(
        lower, upper, _("From dry soil to dense concrete or wet soil. The range is Hazbound’s own choice.")
    )


def feed_flow(most: Expr) -> Open:
    """Return the range of the inflow of a tank or vessel that has a shut-off."""
    reason = _(
        "An item with a shut-off is fed. Up to what a 200 mm line passes at its pressure, or what fills it in an "
        "hour; the range is Hazbound’s own choice."
    )
    return Open.between(0, most, reason, ask=_("State the inflow until the shut-off"))


def connected_mass(most: Expr) -> Open:
    """Return the range of the mass that a pump or compressor holds between its valves."""
    return Open.between(0, most, _("Up to the contents of 100 m of its pipe. The range is Hazbound’s own choice."))


def liquid_height(sphere: Expr) -> Open:
    """Return the range of the head of liquid in a vessel whose shape is unknown."""
    reason = _("From a sphere to a column ten diameters high. The range is Hazbound’s own choice.")
    return Open.between(sphere, TALLEST_VESSEL * sphere, reason)


def liquid_pressure(least: Value, most: Value) -> Open:
    """Return the range of the working pressure of a vessel or a pipe of liquid."""
    reason = _(
        "From the atmosphere’s pressure to the stated relief pressure, or else to 2.5 MPa. The range is Hazbound’s "
        "own choice."
    )
    return Open.between(least, most, reason, ask=_("State the working pressure"))


def line_pressure(least: Value, most: Value) -> Open:
    """Return the range of the working pressure of a pipe of liquefied gas, which a pump may feed."""
    reason = _(
        "From the vapour pressure of the contents to 2.5 MPa, or twice the vapour pressure if that is more. The "
        "range is Hazbound’s own choice."
    )
    return Open.between(least, most, reason, ask=_("State the working pressure"))


def relief_pressure(least: Value, most: Value) -> Open:
    """Return the range of the pressure at which a vessel bursts in a fire."""
    reason = _(
        "From the working pressure, and at least the vapour pressure, to 2.5 MPa, or twice the working pressure if "
        "that is more. The range is Hazbound’s own choice."
    )
    return Open.between(least, most, reason, ask=_("State the set pressure of the relief valve"))


def roof(envelope: dict[str, object]) -> Open:
    """Return the options for the roof of a tank."""
    return Open.among(
        {"fixed": _("a fixed roof"), "floating": _("a floating roof")},
        _("A tank with a floating roof catches fire far more often."),
        ask=_("Say which roof the tank has"),
        envelope=envelope,
    )
