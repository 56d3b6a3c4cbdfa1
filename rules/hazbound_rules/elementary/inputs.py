"""These are the inputs of the rule set `elementary-gas`."""

from pathlib import Path

from hazbound.authoring import DataFile, Inputs, Quantity, _
from hazbound_rules import plausibility, sp12
from hazbound_rules.substances.inputs import COLDEST

DATA = DataFile(Path(__file__).with_name("teslenko.toml"))


class ElementaryObject(Inputs):
    """An elementary object is one container of gas. Its factors are independent of each other."""

    density = Quantity(
        _("Density of the gas at 0 °C"), "kg/m³", symbol="ρ_{0}", above=0, usual_above=0.05, usual_below=50
    )
    heat_of_combustion = Quantity(
        _("Heat of combustion"), "MJ/kg", symbol="Q_{c}", above=0, **plausibility.HEAT_OF_COMBUSTION
    )
    participation = Quantity(
        _("Participation factor"),
        symbol="Z",
        at_least=0,
        at_most=1,
        default=sp12.DATA.data["participation"]["value"],
        source=sp12.DATA.citation("participation"),
        **plausibility.PARTICIPATION,
    )
    lfl = Quantity(
        _("Lower flammable limit"),
        "%",
        symbol="C_{LFL}",
        above=0,
        at_most=100,
        help=_("In per cent by volume: 5, not 0.05."),
    )
    temperature = Quantity(
        _("Temperature"),
        "°C",
        symbol="t",
        above=COLDEST,
        usual_below=plausibility.HOTTEST_GAS,
        default=sp12.DATA.data["design_temperature"]["value"],
        source=sp12.DATA.citation("design_temperature"),
    )
    mass = Quantity(_("Mass of the gas"), "kg", symbol="m", at_least=0, required=True, **plausibility.NOT_ZERO)
    explosion_frequency = Quantity(
        _("Frequency of an explosion"), "1/year", symbol="f", at_least=0, **plausibility.NOT_ZERO
    )
    fire_load = Quantity(
        _("Specific fire load"),
        "MJ/m²",
        symbol="Q",
        at_least=0,
        help=_("It is reported against its limit, but does not decide the verdict."),
    )
    heat_flux = Quantity(
        _("Heat flux at 30 m"),
        "kW/m²",
        symbol="I",
        at_least=0,
        help=_("It is reported against its limit, but does not decide the verdict."),
    )
