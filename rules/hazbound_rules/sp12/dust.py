"""These formulas give the mass and the pressure wave of a cloud of dust."""

from hazbound.authoring import Expr, _, formula, minimum
from hazbound_rules.sp12 import SP12, blast

overpressure = blast.overpressure.cited(SP12.equation("В.22"))
impulse = blast.impulse.cited(SP12.equation("В.23"))
reduced_mass = blast.reduced_mass.cited(SP12.equation("В.21"))


@formula("M_{r}", label=_("Dust raised from deposits"), unit="kg", source=SP12.equation("В.19"))
def raised(combustible_share: Expr, raised_share: Expr, deposit: Expr) -> Expr:
    """The shares are from 0 to 1, and the deposit is in kg."""
    return combustible_share * raised_share * deposit


@formula("M_{a}", label=_("Dust thrown out in the accident"), unit="kg", source=SP12.equation("В.20"))
def thrown_out(released: Expr, dusting: Expr) -> Expr:
    """`released` is what the vessel holds and what flows in until shut-off, in kg. `dusting` is a share."""
    return released * dusting


@formula("m_{r}", label=_("Reduced mass"), unit="kg", source=SP12.equation("В.17, В.21"))
def reduced_mass_in_cloud(
    mass: Expr, heat_of_combustion: Expr, participation: Expr, stoichiometric: Expr, volume: Expr
) -> Expr:
    """No more dust burns than the air of the cloud allows.

    (В.17) limits the mass to ρ·V/Z, and (В.21) multiplies it by Z, so Z cancels in that limit. The mass is in kg, the
    heat in MJ/kg, the stoichiometric concentration ρ in kg/m³, and the volume V in m³.
    """
    return heat_of_combustion / blast.REFERENCE_HEAT * minimum(mass * participation, stoichiometric * volume)
