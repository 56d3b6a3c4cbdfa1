"""This module places the source and the receptor, and chooses the terrain, where the case does not say."""

from hazbound.authoring import Basis, Cautious, Expr, Open, Record, _, may_hold
from hazbound_rules.consequence.gaussian import Air

_ON_THE_GROUND = Cautious(_("With the source and the receptor both on the ground, the concentration is greatest."))
_OPEN_COUNTRY = Cautious(
    _("On the ground and on the cloud's axis, a town dilutes the gas more than open country does.")
)


def air_of(given: Record) -> Air:
    """Return the weather of a scenario, with the places of its source and its receptor."""
    offset = given.quantity("offset")
    height = _height(given, "height", "source_height")
    source_height = _height(given, "source_height", "height")
    # Off the axis it is the wider plume of a town that may reach the receptor.
    is_off_axis = may_hold((offset > 0) | (offset < 0) | (height > 0) | (source_height > 0))
    terrain = given.value("terrain") if is_off_axis else given.value("terrain", "rural", _OPEN_COUNTRY)
    return Air(given.value("stability"), terrain, offset, height, source_height)


def _height(given: Record, name: str, other: str) -> Expr:
    """Return the height in m of the source or of the receptor.

    The concentration only falls as either rises above the other, so an unstated height is open only up to the other.
    """
    basis: Basis = _ON_THE_GROUND
    if other in given and may_hold(given.quantity(other) > 0):
        reason = _(
            "The source and the receptor may be level with each other. Any higher, the concentration only falls."
        )
        basis = Open.between(0, given.quantity(other), reason)
    return given.quantity(name, 0, basis)
