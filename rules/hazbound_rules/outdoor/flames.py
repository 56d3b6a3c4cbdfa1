"""This module gives the emissive power of a flame for which the flame table has no row."""

from hazbound.authoring import Basis, Constant, Expr, Open, _, maximum, minimum
from hazbound_rules.outdoor import feeds
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import DATA
from hazbound_rules.sp12.pool_fire import FLAMES, NO_FLAME, flame_height

_BRIGHTEST = max(max(flame.emissive_powers) for flame in FLAMES.values())
_DIMMEST_GAS = min(FLAMES["lpg"].emissive_powers)
_RADIATED_SHARE = 0.4
"""The flame of a pure liquid is taken to radiate this share of its heat."""
_KJ_PER_MJ = 1000
FASTEST_BURNING_RATE = 0.15
"""This is Hazbound's own figure, in kg/(m²·s): 1.5 times the fastest row of the flame table, a liquefied gas."""


def emissive_power(source: Source, diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """Return the emissive power in kW/m².

    Clause В.5.2 has a figure only for oil products, solids and liquefied hydrocarbon gases. For others it is open.
    """
    substance = source.substance
    if "emissive_power" in substance:
        return substance.quantity("emissive_power")
    name = "liquefied_gas_emissive_power" if source.kind == "liquefied_gas" else "emissive_power"
    usual = DATA.data[name]["value"]
    basis: Basis
    if source.kind in ("solid", "dust") or substance.id in DATA.data[name]["ids"]:
        basis = DATA.citation(name)
    elif source.kind == "liquid":
        pure = _of_pure_liquid(source, diameter, burning_rate, air_density)
        reason = _(
            "Hazbound’s own range: from the 40 kW/m² of an oil product to the flame of a pure liquid "
            "that radiates 40 % of its heat."
        )
        ask = _("State the emissive power of the flame, which is 40 kW/m² only for an oil product")
        brightest = pure
        if burning_rate.incomplete:
            # The flame is brightest at the fastest rate, which plain intervals over an absent rate cannot see.
            brightest = _of_pure_liquid(source, diameter, Constant(FASTEST_BURNING_RATE), air_density)
        basis = Open.between(pure, brightest, reason, ask=ask)
    else:
        reason = _("Hazbound’s own range, up to the brightest flame of the table: the rules give no figure for this.")
        basis = Open.between(min(usual, _DIMMEST_GAS), _BRIGHTEST, reason)
    return substance.quantity("emissive_power", usual, basis)


def _of_pure_liquid(source: Source, diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """Return the radiated heat divided by the area of the flame's top and side. It rises with the diameter."""
    # An open flow can widen the pool, and beyond this width the point is inside any flame.
    width = maximum(diameter, 2 * DISTANCE if feeds.is_open(source) else NO_FLAME)
    heat = _KJ_PER_MJ * source.substance.quantity("heat_of_combustion") * burning_rate
    power = _RADIATED_SHARE * heat / (1 + 4 * flame_height(width, burning_rate, air_density) / width)
    return minimum(power, _BRIGHTEST) if power.incomplete else power
