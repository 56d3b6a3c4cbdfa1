"""How brightly a flame radiates, where neither the case nor a row of the flame table says."""

from hazbound.authoring import Basis, Constant, Expr, Open, _, maximum, minimum
from hazbound_rules.outdoor import feeds
from hazbound_rules.outdoor.source import DISTANCE, Source
from hazbound_rules.sp12 import DATA
from hazbound_rules.sp12.pool_fire import FLAMES, NO_FLAME, flame_height

_BRIGHTEST = max(max(flame.emissive_powers) for flame in FLAMES.values())
_DIMMEST_GAS = min(FLAMES["lpg"].emissive_powers)
_RADIATED_SHARE = 0.4
FASTEST_LIQUID = 0.15
"""kg/(m²·s). Hazbound's own figure: half as much again as the fastest row of the flame table, a liquefied gas."""


def emissive_power(source: Source, diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """In kW/m². Clause В.5.2 has a figure only for oil products, solids and liquefied hydrocarbon gases."""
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
            brightest = _of_pure_liquid(source, diameter, Constant(FASTEST_LIQUID), air_density)
        basis = Open.between(pure, brightest, reason, ask=ask)
    else:
        reason = _("Hazbound’s own range, up to the brightest flame of the table: the rules give no figure for this.")
        basis = Open.between(min(usual, _DIMMEST_GAS), _BRIGHTEST, reason)
    return substance.quantity("emissive_power", usual, basis)


def _of_pure_liquid(source: Source, diameter: Expr, burning_rate: Expr, air_density: Expr) -> Expr:
    """The radiated heat over the top and the side of the flame. It rises with the diameter."""
    # An open flow can widen the pool, and beyond this width the point is inside any flame.
    width = maximum(diameter, 2 * DISTANCE if feeds.is_open(source) else NO_FLAME)
    heat = 1000 * source.substance.quantity("heat_of_combustion") * burning_rate
    power = _RADIATED_SHARE * heat / (1 + 4 * flame_height(width, burning_rate, air_density) / width)
    return minimum(power, _BRIGHTEST) if power.incomplete else power
