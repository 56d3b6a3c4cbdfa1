"""A fuel is a substance together with what the Orders' own tables say about it."""

from collections.abc import Callable, Iterable, Sequence

from hazbound.authoring import (
    Condition,
    Constant,
    Count,
    Expr,
    Model,
    Quantity,
    Record,
    _,
    maximum,
    may_hold,
    minimum,
    step,
    where,
)
from hazbound_rules.order533 import outflow, pool_fire, unstated
from hazbound_rules.order533.orders import DATA, ORDER, Edition, appendix, cited
from hazbound_rules.sp12 import vapour
from hazbound_rules.sp12.pool_fire import FLAMES
from hazbound_rules.substances import Properties, Substance, table

_EXPLOSIVES = DATA.data["explosives"]
_TYPICAL_HEAT = 44
"""The heat of combustion of a typical hydrocarbon is in MJ/kg."""
_TYPICAL_VAPOUR_DENSITY = 3
"""This is the density of hexane's vapour at its boiling point, in kg/m³."""


class SiteSubstance(Substance):
    """These are the inputs of a substance, with the further properties that the Order's models need."""

    explosion_class = Count(
        _("Class of sensitivity to explosion"),
        at_least=1,
        at_most=4,
        help=_("1 is the most sensitive, as hydrogen is; 4 the least, as methane is."),
    )
    energy_factor = Quantity(_("Energy of combustion as a share of 44 MJ/kg"), symbol="β", above=0, at_most=5)
    oil_share = Quantity(
        _("Share of oil products in the liquid"),
        symbol="x_{oil}",
        at_least=0,
        at_most=1,
        help=_("0 for a pure liquid, 1 for oil or its product. A mixture takes the worse flame of the two."),
    )
    vapour_density = Quantity(
        _("Density of the vapour at the boiling point"),
        "kg/m³",
        symbol="ρ_{П}",
        above=0,
        at_most=100,
        help=_("It sets the tilt of a flame. By default it follows from the molar mass and the boiling point."),
    )


def _is_outside(value: Expr, tabled: Sequence[float]) -> Condition:
    return (value < min(tabled)) | (value > max(tabled))


def _antoine_rows(products: Iterable[str]) -> list[list[float]] | None:
    """Return Antoine's A, B and C for each product, or None if the table has rival figures for any of them."""
    rows = []
    for product in products:
        figures = table.entries()[product].figures
        constants = [figures[f"antoine.{name}"] for name in "abc"]
        if any(len({figure.value for figure in rivals}) > 1 for rivals in constants):
            return None
        rows.append([rivals[0].value for rivals in constants])
    return rows


class Fuel(Properties):
    """A fuel gives each property as the case states it, or else from the Order's tables and formulas."""

    def __init__(
        self, record: Record, model: Model, edition: Edition, *, liquefied: bool = False, may_be_oil: bool = True
    ) -> None:
        """Read a substance. With `liquefied`, methane is taken as LNG."""
        super().__init__(record)
        self._model = model
        self._may_be_oil = may_be_oil
        has_new_rows = edition is Edition.ORDER_533
        self.is_hydrogen = has_new_rows and self.id == "hydrogen"
        is_named_lng = self.entry is not None and self.entry.id == "LNG"
        self.is_lng = has_new_rows and (is_named_lng or (liquefied and self.id == "methane"))
        self._is_oil = self.id in DATA.data["oil_products"]["ids"]
        self._analogue = _EXPLOSIVES["analogues"].get(self.id)
        self._explosive = _EXPLOSIVES["listed"].get(self._analogue or self.id)
        """This is its class of sensitivity and then its β, if table П3.2 has one. It is None if unlisted."""

    def explosion_class(self) -> int:
        """Return the class of sensitivity to explosion by table П3.1, from 1 (the most sensitive) to 4."""
        if "explosion_class" in self.record:
            return int(self.record.value("explosion_class"))
        if self._explosive is None:
            text = _("A substance that the Order does not list is put in class 1, the most sensitive to explosion.")
            self._model.assume(text, appendix(3, "20"))
            return 1
        if self._analogue and self.entry:
            text = _("{substance}: class {number} of sensitivity to explosion, by analogy with a listed substance.")
            self._model.assume(text.fill(substance=self.entry.name, number=self._explosive[0]), appendix(3, "20"))
        return int(_EXPLOSIVES["liquefied_methane_class"] if self.is_lng else self._explosive[0])

    def energy_factor(self) -> Expr:
        """Return β, which is the heat of combustion as a share of that of a typical hydrocarbon."""
        if "energy_factor" in self.record:
            return self.record.quantity("energy_factor")
        if not self._explosive or len(self._explosive) == 1:
            return self._share_of_typical_heat()
        listed = self._explosive[1]

        def tabled() -> Expr:
            return self.record.quantity("energy_factor", listed, cited("explosives"))

        if "heat_of_combustion" not in self.record:
            return tabled()
        # The table's factor holds wherever the case keeps to the table's heat, even if it states which of its figures.
        heats = [figure.value for figure in self._figures.get("heat_of_combustion", ())]
        if not heats:
            return self._share_of_typical_heat()
        return where(_is_outside(self.quantity("heat_of_combustion"), heats), self._share_of_typical_heat, tabled)

    def _share_of_typical_heat(self) -> Expr:
        label = _("Energy of combustion as a share of 44 MJ/kg")
        return step("β", self.quantity("heat_of_combustion") / _TYPICAL_HEAT, label=label, source=appendix(3, "21"))

    def fireball_power(self) -> float:
        """Return the emissive power of its fireball, in kW/m²."""
        powers = DATA.data["fireball_power"]
        if self.is_hydrogen:
            return float(powers["hydrogen"])
        return float(powers["lng"] if self.is_lng else powers["hydrocarbon"])

    def vapour_pressure(self, temperature: Expr, model: Model, subject: str) -> Expr:
        """Return the pressure in kPa at a temperature in °C.

        If a name stands for the spread of several products, the pressure is held between theirs. The three constants
        vary independently there, and their extremes would give pressures far from those of any product.
        """
        pressure = super().vapour_pressure(temperature, model, subject)
        products = table.products().get(self.entry.id) if self.entry and self.record.value("spread") else None
        if products is None:
            return pressure
        rows = _antoine_rows(products.names)
        if rows is None:
            return pressure
        a_outside, b_outside, c_outside = map(_is_outside, self.antoine(), zip(*rows, strict=True))
        is_foreign = a_outside | b_outside | c_outside
        if not may_hold(~is_foreign):
            return pressure
        model.assume(_("Where a name stands for the spread of its products, the vapour pressure lies between theirs."))
        of_products = [vapour.pressure(Constant(a), Constant(b), Constant(c), temperature) for a, b, c in rows]
        return where(is_foreign, pressure, minimum(maximum(pressure, minimum(*of_products)), maximum(*of_products)))

    def latent_heat(self) -> Expr:
        """Return the latent heat at the boiling point, in J/kg."""
        if "latent_heat" in self or "antoine" not in self:
            return self.quantity("latent_heat")
        self._model.assume(_("A latent heat that is not given follows from the slope of Antoine’s equation."))
        _a, b, c = self.antoine()
        return vapour.latent_heat(b, c, self.boiling_point(), self.quantity("molar_mass"))

    def vapour_density(self) -> Expr:
        """Return the density of the vapour at the boiling point, in kg/m³."""
        if "vapour_density" in self or not ("molar_mass" in self and self._has_boiling_point):
            return self.quantity("vapour_density", _TYPICAL_VAPOUR_DENSITY, unstated.VAPOUR_DENSITY)
        return outflow.density(self.quantity("molar_mass"), self.boiling_point())

    @property
    def _has_boiling_point(self) -> bool:
        return "boiling_point" in self or "antoine" in self

    def burning_rate(self, air_temperature: Expr) -> Expr:
        """Return the burning rate of a pool in kg/(m²·s), in air of this temperature in °C."""
        if "burning_rate" in self:
            return self.quantity("burning_rate")
        if self.is_hydrogen:
            return self.quantity("burning_rate", DATA.data["liquid_hydrogen"]["burning_rate"], ORDER.table("П3.4"))
        if flame := self.flame:
            return self.quantity("burning_rate", FLAMES[flame].burning_rate, ORDER.table("П3.4"))
        diesel = DATA.data["oil_products"]["burning_rate"]
        if self._is_oil or ("oil_share" in self and "latent_heat" not in self and self._is_all_oil):
            up_to_petrol = unstated.oil_burning_rate(diesel, FLAMES["petrol"].burning_rate)
            return self.quantity("burning_rate", diesel, up_to_petrol)
        if "latent_heat" not in self:
            return self.quantity("burning_rate")
        pure = pool_fire.pure_burning_rate(
            self.quantity("heat_of_combustion"),
            self.quantity("latent_heat"),
            self.quantity("heat_capacity"),
            self.boiling_point(),
            air_temperature,
        )
        # The Order has no formula for the rate of an oil, so it is never taken below that of diesel.
        return self._oil_or_pure(lambda: maximum(pure, diesel), lambda: pure)

    @property
    def _is_all_oil(self) -> bool:
        return not may_hold(self.quantity("oil_share") < 1)

    def tabled_power(self, diameter: Expr) -> Expr | None:
        """Return the emissive power in kW/m² if the case or the table of flames gives it, or else None."""
        if "emissive_power" in self:
            return self.quantity("emissive_power")
        flame = DATA.data["liquid_hydrogen"]["flame"] if self.is_hydrogen else self.flame
        if flame == "crude_oil" or self._is_oil:
            return pool_fire.oil_emissive_power(diameter)
        return pool_fire.tabled_emissive_power(diameter, flame) if flame else None

    def emissive_power(self, diameter: Expr, length: Expr, burning_rate: Expr) -> Expr:
        """Return the emissive power in kW/m² of a flame of this diameter and length, both in m."""
        tabled = self.tabled_power(diameter)
        if tabled is not None:
            return tabled
        if "heat_of_combustion" not in self and not ("oil_share" in self and self._is_all_oil):
            return self.quantity("emissive_power")
        return self._oil_or_pure(
            lambda: pool_fire.oil_emissive_power(diameter),
            lambda: pool_fire.pure_emissive_power(burning_rate, self.quantity("heat_of_combustion"), length, diameter),
        )

    @property
    def has_oil_flame(self) -> bool:
        """Say whether the emissive power may follow the formula for oil, which falls fast with the diameter."""
        if "emissive_power" in self or self.flame not in (None, "crude_oil"):
            return False
        is_oily = "oil_share" in self and may_hold(self.quantity("oil_share") > 0)
        return self.flame == "crude_oil" or self._is_oil or is_oily

    @property
    def has_flame_formula(self) -> bool:
        """Say whether the case and the table give all that the formulas of a pure liquid's flame need."""
        has_heats = "latent_heat" in self and "heat_capacity" in self and self._has_boiling_point
        return "heat_of_combustion" in self and ("burning_rate" in self or has_heats)

    def _oil_or_pure(self, oil: Callable[[], Expr], pure: Callable[[], Expr]) -> Expr:
        """Return the value for an oil or for a pure liquid. A mixture takes the higher (appendix 3, clause 31)."""
        if "oil_share" not in self and (self.entry is not None or not self._may_be_oil):
            return pure()
        share = self.quantity("oil_share", 0, unstated.OIL_SHARE)

        def with_some_oil() -> Expr:
            return where(share < 1, lambda: maximum(oil(), pure()), oil)

        return where(share > 0, with_some_oil, pure)
