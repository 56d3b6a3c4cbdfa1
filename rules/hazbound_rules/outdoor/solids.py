"""Dust, solid materials, and substances that burn on contact."""

from hazbound.authoring import NEVER, Cautious, Expr, _, may_hold, step, total, where
from hazbound_rules.outdoor import feeds, fires
from hazbound_rules.outdoor.source import DISTANCE, Explosion, Hazards, Source
from hazbound_rules.sp12 import DATA, SP12, dust


def solid(source: Source) -> Hazards:
    return Hazards(pool_fire=fires.pool_fire(source, source.quantity("burning_area")))


def reactive(source: Source) -> Hazards:
    source.assume(
        _(
            "{source}: the rules give no blast for such substances in the open, so their heat of reaction is treated "
            "as that of a gas cloud."
        ),
        SP12.clause("А.5"),
    )
    return Hazards(source.explosion(source.quantity("mass"), None), solid(source).pool_fire)


def powder(source: Source) -> Hazards:
    substance = source.substance
    mass = source.quantity("mass") if "mass" in source else _airborne(source)
    cloud = mass, substance.quantity("heat_of_combustion"), source.quantity("participation")
    if "cloud_volume" in source:
        air = substance.quantity("stoichiometric_concentration"), source.quantity("cloud_volume")
        reduced = dust.reduced_mass_in_cloud(*cloud, *air)
    else:
        reduced = dust.reduced_mass(*cloud)
    wave = reduced, DISTANCE, source.exponents
    return Hazards(Explosion(dust.overpressure(*wave), dust.impulse(*wave), None, NEVER), solid(source).pool_fire)


def _airborne(source: Source) -> Expr:
    masses = []
    if may_hold((deposit := source.quantity("deposit_mass")) > 0):
        masses.append(dust.raised(*map(source.quantity, ("combustible_share", "raised_share")), deposit))
    if "vessel_mass" not in source:
        source.note(_("{sources}: no vessel throws out dust, since none is given."), SP12.equation("В.20"))
    held = [source.quantity("vessel_mass")] if "vessel_mass" in source else []
    if released := held + feeds.inflow(source).masses:
        masses.append(dust.thrown_out(total(released), _dusting(source)))
    return step("M", total(masses), label=_("Mass of dust in the cloud"), unit="kg", source=SP12.equation("В.18"))


def _dusting(source: Source) -> Expr:
    if "dusting" in source or "particle_size" not in source:
        reason = _("All of it, as for fine dust by {clause}.", clause=DATA.citation("fine_dusting").text)
        return source.record.quantity("dusting", DATA.data["fine_dusting"]["value"], Cautious(reason))
    coarse = source.quantity("particle_size") >= DATA.constant("coarse_particles")
    share = where(coarse, DATA.constant("coarse_dusting"), DATA.constant("fine_dusting"))
    return step("K_{d}", share, label=_("Share of the dust that stays in the air"), source=SP12.clause("В.4.5"))
