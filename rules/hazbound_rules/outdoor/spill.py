"""This module gives the size of the pool of a liquid or liquefied gas, by clause В.1.3."""

from functools import cached_property

from hazbound.authoring import Expr, _, maximum, may_hold, minimum, step
from hazbound_rules.outdoor import feeds
from hazbound_rules.outdoor.source import Source, volume_of_pipes
from hazbound_rules.sp12 import DATA, SP12

_CLAUSE = SP12.clause("В.1.3")
_NO_AREA = 1e-9
"""This area, in m², replaces zero as a divisor."""


class Spill:
    """A spill is all that the vessel and the pipes hold, and all that flows in until shut-off. Units are SI."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._release = feeds.inflow(source)
        if source.pipes:
            self._release.volumes.insert(0, volume_of_pipes(source.pipes))
        if "volume" in source:
            self._release.volumes.insert(0, source.quantity("volume"))
        if "mass" in source:
            self._release.masses.insert(0, source.quantity("mass"))
        self._area_limits = [source.quantity(name) for name in ("spill_area", "bund_area") if name in source]
        spreading = DATA.constant("spreading_of_solutions" if source.flag("solution") else "spreading")
        self._spreading = None if "spill_area" in source else spreading

    @cached_property
    def density(self) -> Expr:
        return self._source.substance.quantity("liquid_density")

    @cached_property
    def mass(self) -> Expr:
        return step("m_{l}", self._release.mass(self.density), label=_("Mass spilt"), unit="kg", source=_CLAUSE)

    @cached_property
    def volume(self) -> Expr:
        return step("V_{l}", self._release.volume(self.density), label=_("Volume spilt"), unit="m³", source=_CLAUSE)

    @cached_property
    def area(self) -> Expr:
        unconfined = [] if self._spreading is None else [self._spreading * self.volume]
        area = minimum(*unconfined, *self._area_limits)
        return step("F", area, label=_("Area of the spill"), unit="m²", source=_CLAUSE)

    @cached_property
    def depth(self) -> Expr:
        """The depth is the volume divided by the area. The volume is cancelled where it can be, for tighter bounds."""
        depths = [] if self._spreading is None else [1 / self._spreading]
        for area in self._area_limits:
            divisor = maximum(area, _NO_AREA) if may_hold(area < _NO_AREA) else area
            depths.append(self.volume / divisor)
        return step("δ", maximum(*depths), label=_("Depth of the spill"), unit="m", source=_CLAUSE)
