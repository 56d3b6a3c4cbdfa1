"""This module computes the five indicators from the factors, and the criteria A^PG and A^PGR from the indicators."""

from typing import NamedTuple

from hazbound.authoring import Expr, Indicator, Model, Paragraph, Record, Section, Study, _, formula, step
from hazbound_rules.elementary.inputs import DATA
from hazbound_rules.sp12 import SP12, blast, gas, harm

LEAST_LFL_OF_A_GAS = 0.4
"""A limit of at most this many per cent is probably a fraction: the paper's run up to 0.4, and no gas's is so low."""


class _IndicatorDefinition(NamedTuple):
    label: str
    symbol: str
    unit: str
    limit: Expr


INDICATORS = {
    "overpressure": _IndicatorDefinition(_("Overpressure at 30 m"), "P", "kPa", DATA.constant("overpressure_limit")),
    "lfl_zone": _IndicatorDefinition(_("Flammable zone"), "G", "m", DATA.constant("lfl_zone_limit")),
    "fire_load": _IndicatorDefinition(_("Specific fire load"), "Q", "MJ/m²", DATA.constant("fire_load_limit")),
    "heat_flux": _IndicatorDefinition(_("Heat flux at 30 m"), "I", "kW/m²", DATA.constant("heat_flux_limit")),
    "explosion_risk": _IndicatorDefinition(_("Explosion risk at 30 m"), "R", "1/year", DATA.constant("risk_limit")),
}


@formula("ρ", label=_("Density at the design temperature"), unit="kg/m³", source=SP12.equation("А.2"))
def density_at(normal_density: Expr, temperature: Expr) -> Expr:
    """The normal density is that at 0 °C, in kg/m³. The temperature is in °C."""
    return normal_density / (1 + 0.00367 * temperature)


def build(case: Record, model: Model) -> None:
    mass = case.quantity("mass")
    lfl = case.quantity("lfl")
    distance = DATA.constant("distance")
    exponents = blast.THIRDS if model.reading("blast_exponents") == "thirds" else blast.PRINTED
    reduced = blast.reduced_mass(mass, case.quantity("heat_of_combustion"), case.quantity("participation"))
    overpressure = blast.overpressure(reduced, distance, exponents)
    density = density_at(case.quantity("density"), case.quantity("temperature"))
    harm_probability = harm.probability(harm.blast_probit(overpressure, blast.impulse(reduced, distance, exponents)))
    risk = step(
        "R", case.quantity("explosion_frequency") * harm_probability, label=_("Explosion risk at 30 m"), unit="1/year"
    )

    pressure = _indicator(model, "overpressure", overpressure)
    zone_constant = float(model.reading("gas_zone_constant"))
    zone = _indicator(model, "lfl_zone", gas.gas_zone(zone_constant, mass, density, lfl))
    for name in ("fire_load", "heat_flux"):
        if name in case:
            _indicator(model, name, case.quantity(name))
    risky = _indicator(model, "explosion_risk", risk).exceeded

    explosive = model.criterion(
        "PG", pressure.exceeded | zone.exceeded, label=_("Overpressure or flammable zone"), symbol="A^{PG}"
    )
    dangerous = explosive | risky if model.reading("risk_join") == "or" else explosive & risky
    model.criterion("PGR", dangerous, label=_("Common criterion of danger"), symbol="A^{PGR}", decisive=True)
    model.outcome("dangerous", dangerous)
    model.outcome("safe")
    model.section(_about_criteria)
    if "lfl" in case:
        _warn_of_fraction(model, lfl)


def _warn_of_fraction(model: Model, lfl: Expr) -> None:
    message = _("The lower flammable limit is read in per cent. If it is a fraction, multiply it by 100.")
    model.warn(message, lfl <= LEAST_LFL_OF_A_GAS)


def _about_criteria(_study: Study) -> Section:
    about = _(
        "As in the paper, each criterion is the indicator's excess over its limit, divided by one unit. Only the "
        "overpressure P, the flammable zone G and the risk R decide the verdict; the fire load and the heat flux "
        "do not."
    )
    return Section("about_criteria", _("What decides the verdict"), [Paragraph(about)])


def _indicator(model: Model, name: str, value: Expr) -> Indicator:
    """Declare an indicator. The paper makes its criterion by dividing the excess by one unit, not by the limit."""
    label, symbol, unit, limit = INDICATORS[name]
    return model.indicator(name, value, label=label, symbol=symbol, unit=unit, limit=limit, scale=1)
