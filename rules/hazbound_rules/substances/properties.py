"""Rules read a property of a substance from the case, or else from the table of substances."""

from hazbound.authoring import Basis, Estimate, Expr, Model, Open, Record, Settled, Text, _, may_hold
from hazbound_rules.sp12 import vapour
from hazbound_rules.substances import table

_CONSTANTS = ("a", "b", "c")


class Properties:
    """These are the properties of one substance of a case.

    A property is read only when a rule uses it, so a case is asked only for what its verdict needs.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        self.entry = table.entries()[record.value("base")] if "base" in record else None
        self._figures = self.entry.figures if self.entry else {}
        self._spread: bool | None = record.value("spread")
        products = table.products().get(self.entry.id) if self.entry else None
        if products and self._spread:
            self._figures = products.figures()
        elif products and self._spread is None:
            reason = _("The name stands for several products of the table.")
            record.stands_for("base", Open.among(products.names, reason, ask=products.ask, envelope={"spread": True}))

    @property
    def id(self) -> str | None:
        """This is the id of the table's entry. For a mixture, it is that of the entry that the mixture is taken as."""
        return (self.entry.taken_as or self.entry.id) if self.entry else None

    @property
    def flame(self) -> str | None:
        """The flame is a key of `sp12.pool_fire.FLAMES`."""
        return self.record.value("flame") or (self.entry.flame if self.entry else None)

    def __contains__(self, name: str) -> bool:
        """Return whether the case or the table gives this property."""
        return name in self.record or name in self._figures or f"{name}.a" in self._figures

    def quantity(self, name: str, default: float | None = None, source: Basis = None) -> Expr:
        """Return the property from the case, or the table, or `default`. With none of them it is a missing input."""
        if name in self._figures:
            return self.record.quantity(name, *self._tabled(name))
        return self.record.quantity(name, default, source)

    def antoine(self) -> list[Expr]:
        """Return the constants a, b and c of Antoine's equation."""
        group = self.record.group("antoine")
        return [group.quantity(name, *self._tabled(f"antoine.{name}")) for name in _CONSTANTS]

    def boiling_point(self) -> Expr:
        """Return the boiling point in °C. Antoine constants in the case override a boiling point in the table."""
        if "boiling_point" in self.record or "antoine" not in self:
            return self.quantity("boiling_point")
        if "boiling_point" in self and "antoine" not in self.record:
            return self.quantity("boiling_point")
        a, b, c = self.antoine()
        if not a.incomplete and may_hold(10**a <= vapour.NORMAL_PRESSURE):
            raise self.record.refusal("antoine", _("With these constants the liquid never boils. Are they for kPa?"))
        return vapour.boiling_point(a, b, c)

    def vapour_pressure(self, temperature: Expr, model: Model, subject: str) -> Expr:
        """Return the pressure in kPa by Antoine's equation. Warn about `subject` outside the range of the constants."""
        return vapour.pressure(*self._antoine_at(temperature, model, subject), temperature)

    def latent_heat_at(self, temperature: Expr, model: Model, subject: str) -> Expr:
        """Return the latent heat in J/kg from the slope of Antoine's equation. Warn as `vapour_pressure` does."""
        _a, b, c = self._antoine_at(temperature, model, subject)
        return vapour.latent_heat(b, c, temperature, self.quantity("molar_mass"))

    def _antoine_at(self, temperature: Expr, model: Model, subject: str) -> list[Expr]:
        a, b, c = self.antoine()
        if not (c.incomplete or temperature.incomplete) and may_hold(c + temperature <= 0):
            raise self.record.refusal("antoine", _("C + t must be above zero. Are the constants for °C?"))
        self._warn_of_extrapolation(temperature, model, subject)
        return [a, b, c]

    def _warn_of_extrapolation(self, temperature: Expr, model: Model, subject: str) -> None:
        below = _("{source}: the Antoine constants hold from {limit} °C, and are extrapolated below that.")
        above = _("{source}: the Antoine constants hold up to {limit} °C, and are extrapolated above that.")
        if (least := self._antoine_limit("valid_from")) is not None:
            model.warn(below.fill(source=subject, limit=least), temperature < least)
        if (most := self._antoine_limit("valid_to")) is not None:
            model.warn(above.fill(source=subject, limit=most), temperature > most)

    def _antoine_limit(self, name: str) -> float | None:
        """Return one end of the valid range, in °C. The table's range does not apply to a case's own constants."""
        group = self.record.group("antoine")
        if name in group:
            return float(group.value(name))
        if all(constant in group for constant in _CONSTANTS):
            return None
        return next((figure.value for figure in self._figures.get(f"antoine.{name}", ())), None)

    def _tabled(self, name: str) -> tuple[Estimate | None, Basis]:
        """Return the table's value of a property, and why it may be taken.

        Where the sources disagree, the value is open, unless the case says what to do about their spread.
        """
        if name not in self._figures:
            return None, None
        figures = self._figures[name]
        used = figures[0]
        least = min(figures, key=lambda figure: figure.value)
        most = max(figures, key=lambda figure: figure.value)
        if self._spread is False or least.value == most.value:
            return Estimate.exact(used.value), Settled(used.source)
        sources = Text.join(dict.fromkeys([used.source, least.source, most.source]), "; ")
        if self._spread:
            return Estimate(used.value, least.value, most.value), Settled(sources)
        reason = _("The sources disagree: {sources}", sources=sources)
        return Estimate.exact(used.value), Open.between(least.value, most.value, reason)
