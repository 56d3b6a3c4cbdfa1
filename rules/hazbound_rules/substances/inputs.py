"""A case gives a substance as a name, as an object of properties, or as an object with the name in `base`."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import ValidationError

from hazbound.authoring import Choice, Estimate, Flag, Group, Inputs, Number, Quantity, Text, Words, _, quoted
from hazbound_rules import plausibility
from hazbound_rules.sp12.pool_fire import FLAMES
from hazbound_rules.substances import table

COLDEST = -272
"""Temperatures must be above this one, in °C. Just below it, the density formula (А.2) divides by zero."""


class TableName(Words):
    """This field takes a name from the table of substances. Rules see it as the id of the entry."""

    def read(self, given: object) -> str:
        name = super().read(given)
        if entry := table.find(name):
            return entry.id
        raise ValidationError(_unknown_substance(name))

    def describe(self, definitions: dict[str, Any]) -> dict[str, Any]:
        names = {entry.id: entry.name for entry in table.entries().values()}
        return super().describe(definitions) | {"x-suggestions": names}

    def shown(self, value: str) -> str:
        return table.entries()[value].name


def _unknown_substance(name: str) -> Text:
    shown = quoted(name)
    if alike := table.nearest(name):
        return _("Unknown substance “{name}”. Did you mean: {names}?", name=shown, names="; ".join(alike))
    return _("Unknown substance “{name}”. Choose one from the table of substances, or give its properties.", name=shown)


class Antoine(Inputs):
    """These are the constants of Antoine's equation, for kPa and °C, and the range in which they are valid."""

    a = Quantity(_("Constant A"), symbol="A_{A}", above=0, at_most=30)
    b = Quantity(_("Constant B"), symbol="B_{A}", above=0, at_most=1e5)
    c = Quantity(_("Constant C"), symbol="C_{A}", at_least=0, at_most=1000)
    valid_from = Number(_("Valid from"), "°C", above=COLDEST)
    valid_to = Number(_("Valid up to"), "°C", above=COLDEST)

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Estimate]) -> Iterator[tuple[str, str]]:
        if {"valid_from", "valid_to"} <= values.keys() and values["valid_from"].nominal > values["valid_to"].nominal:
            yield "valid_to", _("It cannot be below valid_from.")


class Substance(Inputs):
    """These are the properties of a substance. Subclass this schema to add more.

    The limits are physical ones, and they also catch a number in the wrong unit.
    """

    base = TableName(_("Name in the table"), longest=100)
    molar_mass = Quantity(_("Molar mass"), "kg/kmol", symbol="M", at_least=1, at_most=1e4)
    lfl = Quantity(_("Lower flammable limit"), "%", symbol="C_{LFL}", above=0, at_most=100)
    heat_of_combustion = Quantity(
        _("Heat of combustion"), "MJ/kg", symbol="Q", above=0, at_most=200, **plausibility.HEAT_OF_COMBUSTION
    )
    flash_point = Quantity(_("Flash point"), "°C", symbol="t_{fl}", above=COLDEST)
    boiling_point = Quantity(_("Boiling point"), "°C", symbol="t_{b}", above=COLDEST)
    liquid_density = Quantity(_("Density of the liquid"), "kg/m³", symbol="ρ_{l}", above=20, at_most=25000)
    antoine = Group(_("Antoine constants"), Antoine, help=_("lg P = A − B / (C + t), with P in kPa and t in °C."))
    heat_capacity = Quantity(_("Heat capacity of the liquid"), "J/(kg·K)", symbol="C_{p}", above=50)
    latent_heat = Quantity(_("Latent heat"), "J/kg", symbol="L", above=5000)
    flame = Choice(_("Row of the flame table"), {key: flame.name for key, flame in FLAMES.items()})
    burning_rate = Quantity(
        _("Burning rate"), "kg/(m²·s)", symbol="m′", at_least=0, at_most=1, **plausibility.BURNING_RATE
    )
    emissive_power = Quantity(
        _("Emissive power of the flame"),
        "kW/m²",
        symbol="E_{f}",
        at_least=0,
        at_most=2000,
        **plausibility.EMISSIVE_POWER,
    )
    stoichiometric_concentration = Quantity(_("Stoichiometric concentration"), "kg/m³", symbol="ρ_{st}", above=0)
    adiabatic_index = Quantity(_("Adiabatic index"), symbol="γ", above=1, at_most=2)
    critical_temperature = Quantity(_("Critical temperature"), "°C", symbol="t_{c}", above=COLDEST)
    critical_pressure = Quantity(_("Critical pressure"), "kPa", symbol="P_{c}", above=0, absolute_pressure=True)
    spread = Flag(
        _("Spread of the sources as the range"),
        help=_(
            "Where the table’s sources disagree: yes takes everything from the lowest figure to the highest, "
            "and no takes the first figure as exact. If left out, the figure is open."
        ),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        if values.get("spread") and "base" not in given:
            yield "spread", _("A spread needs base, the name of a substance in the table.")


def substance_field(inputs: type[Substance] = Substance, *, required: bool = True) -> Group:
    return Group(_("Substance"), inputs, shorthand="base", required=required)
