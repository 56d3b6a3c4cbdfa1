"""These formulas give the Gaussian plume and puff of a passive gas over flat ground, which reflects it.

They are the textbook forms, since the paper compares the two models without printing them. `across` and `up` are the
cloud's standard deviations σ_y and σ_z, in m.
"""

from dataclasses import dataclass

from hazbound.authoring import PI, Expr, Value, _, exp, formula, step
from hazbound_rules.consequence.sources import PLUME, PUFF

_MG_PER_KG = 1e6


@formula("f", label=_("Off-axis factor, with the ground's reflection"))
def off_axis(across: Expr, up: Expr, offset: Expr, height: Expr, source_height: Expr) -> Expr:
    """Return the dimensionless factor for a receptor that is `offset` m across the wind, at `height` m.

    >>> off_axis(30, 20, 0, 0, 0)
    2.0
    """
    direct = exp(-(((height - source_height) / up) ** 2) / 2)
    reflected = exp(-(((height + source_height) / up) ** 2) / 2)
    return exp(-((offset / across) ** 2) / 2) * (direct + reflected)


@formula("C_{plume}", label=_("Concentration in the plume"), unit="mg/m³")
def in_plume(mass_flow: Expr, wind_speed: Expr, across: Expr, up: Expr, off_axis: Expr) -> Expr:
    """Return the concentration in mg/m³, from the mass flow in kg/s and the wind speed in m/s."""
    return _MG_PER_KG * mass_flow * off_axis / (2 * PI * wind_speed * across * up)


@formula("C_{puff}", label=_("Peak concentration in the puff"), unit="mg/m³")
def in_puff(mass: Expr, across: Expr, up: Expr, off_axis: Expr) -> Expr:
    """Return the concentration in mg/m³ as the puff's centre passes the receptor. The mass is in kg."""
    return _MG_PER_KG * mass * off_axis / ((2 * PI) ** 1.5 * across**2 * up)


@dataclass(frozen=True)
class Air:
    """This class holds the weather, and the places of the source and the receptor in m."""

    stability: str
    terrain: str
    offset: Expr
    height: Expr
    source_height: Expr

    def plume(self, mass_flow: Expr, wind_speed: Expr, distance: Value) -> Expr:
        """Return the concentration in mg/m³ in a plume, at a distance in m down the wind."""
        row = PLUME.data[self.terrain][self.stability]
        source = PLUME.document.whole()
        across = step("σ_{y}", _briggs(distance, *row["y"]), label=_("Width of the plume"), unit="m", source=source)
        up = step("σ_{z}", _briggs(distance, *row["z"]), label=_("Depth of the plume"), unit="m", source=source)
        return in_plume(mass_flow, wind_speed, across, up, self._off_axis(across, up))

    def puff(self, mass: Expr, distance: Value) -> Expr:
        """Return the peak concentration in mg/m³ in a puff, at a distance in m down the wind."""
        row = PUFF.data["spread"][self.stability]
        source = PUFF.document.whole()
        across = step("σ′_{y}", _power_law(distance, *row["y"]), label=_("Width of the puff"), unit="m", source=source)
        up = step("σ′_{z}", _power_law(distance, *row["z"]), label=_("Depth of the puff"), unit="m", source=source)
        return in_puff(mass, across, up, self._off_axis(across, up))

    def _off_axis(self, across: Expr, up: Expr) -> Expr:
        return off_axis(across, up, self.offset, self.height, self.source_height)


def _power_law(distance: Value, scale: float, power: float) -> Value:
    """Return a puff's deviation in m: scale · x^power."""
    spread: Value = scale * distance**power
    return spread


def _briggs(distance: Value, scale: float, bend: float, power: float) -> Value:
    """Return a plume's deviation in m, in Briggs's form: scale · x · (1 + bend · x)^power."""
    straight = scale * distance
    if power < 0:
        return straight / (1 + bend * distance) ** -power
    return straight * (1 + bend * distance) ** power if power else straight
