"""This module finds the hazards of dust, of solid materials, and of substances that burn on contact."""

from hazbound.authoring import Cautious, Expr, _, may_hold, step, total, where
from hazbound_rules.outdoor import feeds, fires
from hazbound_rules.outdoor.limits import DISTANCE
from hazbound_rules.outdoor.source import Explosion, Hazards, Source
from hazbound_rules.sp12 import DATA, SP12, dust


def solid_hazards(source: Source) -> Hazards:
    return Hazards(pool_fire=fires.pool_fire(source, source.quantity("burning_area")))


def reactive_hazards(source: Source) -> Hazards:
    source.assume(
        _(
            "{source}: the rules give no blast for such substances in the open, so their heat of reaction is treated "
            "as that of a gas cloud."
        ),
        SP12.clause("А.5"),
    )
    return Hazards(source.explosion(source.quantity("mass"), zone=None), solid_hazards(source).pool_fire)


def dust_hazards(source: Source) -> Hazards:
    substance = source.substance
    mass = source.quantity("mass") if "mass" in source else _airborne(source)
    heat = substance.quantity("heat_of_combustion")
    participation = source.quantity("participation")
    if "cloud_volume" in source:
        stoichiometric = substance.quantity("stoichiometric_concentration")
        reduced = dust.reduced_mass_in_cloud(mass, heat, participation, stoichiometric, source.quantity("cloud_volume"))
    else:
        reduced = dust.reduced_mass(mass, heat, participation)
    overpressure = dust.overpressure(reduced, DISTANCE, source.exponents)
    impulse = dust.impulse(reduced, DISTANCE, source.exponents)
    return Hazards(Explosion(overpressure, impulse, zone=None), solid_hazards(source).pool_fire)


def _airborne(source: Source) -> Expr:
    """Return the mass of dust in the cloud, in kg: what is raised from deposits and what is thrown out."""
    masses = []
    deposit = source.quantity("deposit_mass")
    if may_hold(deposit > 0):
        masses.append(dust.raised(source.quantity("combustible_share"), source.quantity("raised_share"), deposit))
    if "vessel_mass" not in source:
        source.note(_("{sources}: no vessel throws out dust, since none is given."), SP12.equation("В.20"))
    held = [source.quantity("vessel_mass")] if "vessel_mass" in source else []
    released = held + feeds.inflow(source).masses
    if released:
        masses.append(dust.thrown_out(total(released), _dusting(source)))
    return step("M", total(masses), label=_("Mass of dust in the cloud"), unit="kg", source=SP12.equation("В.18"))


def _dusting(source: Source) -> Expr:
    """Return the share of the dust that stays in the air."""
    if "dusting" in source or "particle_size" not in source:
        reason = _("All of it, as for fine dust by {clause}.", clause=DATA.citation("fine_dusting").text)
        return source.record.quantity("dusting", DATA.data["fine_dusting"]["value"], Cautious(reason))
    coarse = source.quantity("particle_size") >= DATA.constant("coarse_particles")
    share = where(coarse, DATA.constant("coarse_dusting"), DATA.constant("fine_dusting"))
    return step("K_{d}", share, label=_("Share of the dust that stays in the air"), source=SP12.clause("В.4.5"))
