"""This module reads a case into its equipment, its scenarios and the places where they start."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from hazbound.authoring import Constant, Expr, FloatArray, Model, Record, _, report_progress, require_inputs, step
from hazbound_rules.emercom import consistency
from hazbound_rules.emercom.frame import Frame
from hazbound_rules.emercom.inputs.equipment import KINDS
from hazbound_rules.emercom.inputs.site import COMPASS
from hazbound_rules.emercom.releases import Releases
from hazbound_rules.emercom.reversals import PlacedReversal, oil_in_wind
from hazbound_rules.emercom.risk.wind import Rose
from hazbound_rules.emercom.scenarios import Scenario, Source, Subject
from hazbound_rules.order533.effects import Effects
from hazbound_rules.order533.models import MODELS, Setting
from hazbound_rules.order533.orders import Edition, appendix
from hazbound_rules.substances import Properties

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

PIPE_STEP = 5
"""A pipe leaks at points that are this many metres apart."""
MOST_PIPE_POINTS = 1000
"""A pipe that would need more points than this has them farther apart."""


class Plan:
    """A plan holds all that lies on a site, in site metres, and every scenario that can happen there."""

    def __init__(self, case: Record, model: Model, edition: Edition) -> None:
        self.case = case
        self.edition = edition
        self.frame = Frame(case)
        self._model = model
        self._effects = Effects(model, edition)
        self.frame.explain(model)
        self._bunds = {bund.value("id"): bund for bund in case.each("bunds")}
        self.shapes = {
            name: {record.value("id"): self.frame.shape(record) for record in case.each(name)}
            for name in ("bunds", "zones", "public", "points")
        }
        """The shapes are keyed by the case's list, and then by id."""
        self.subjects: list[Subject] = []
        self.sources: list[Source] = []
        self.reversals: list[PlacedReversal] = []
        items = case.each("equipment")
        for done, item in enumerate(items, start=1):
            with model.subject(item.value("id")):
                self._add_item(item)
            report_progress(_("Deriving the scenarios"), done / len(items))
        for scenario in case.each("scenarios"):
            with model.subject(scenario.value("id")):
                self._add_scenario(scenario)
        self._refuse_if_incomplete()
        self.reversals += self._oil_fires()
        self.rose = self._rose()
        self.map_cells: int = case.group("map").value("cells")

    def _add_item(self, item: Record) -> None:
        name, kind, shape = item.value("id"), item.value("kind"), self.frame.shape(item)
        bund = self.shapes["bunds"][item.value("bund")] if "bund" in item else None
        length = None
        if kind == "pipe":
            length = item.quantity("length") if "length" in item else Constant(round(shape.length, 6), "L")
            consistency.warn_of_length(item, length, shape, self._model)
        area = None if bund is None else self._bund_area(item, shape, bund)
        releases = Releases(item, self.case, self._effects, area, length)
        consistency.warn_of_pressure(item, releases.contents, self._model)
        consistency.warn_of_units(item, releases.contents, self._model)
        if kind == "atmospheric_tank" and self.edition is Edition.ORDER_533:
            consistency.warn_of_volume(item, self._model)
        substance = _name_of(releases.contents.fuel)
        label, _inputs = KINDS[kind]
        self.subjects.append(Subject(name, kind, label, substance, shape, releases.events, releases.scenarios))
        self._add_source(name, shape, releases, in_bund=False)
        if bund is not None:
            self._add_source(name, bund.centroid, releases, in_bund=True)

    def _add_source(self, name: str, place: BaseGeometry, releases: Releases, *, in_bund: bool) -> None:
        """Add those of an item's scenarios that start in its bund, or else those that start at the item itself."""
        scenarios = [scenario for scenario in releases.scenarios if scenario.in_bund == in_bund]
        if scenarios:
            origins = self._origins(name, place)
            self.sources.append(Source(origins, scenarios))
            reversals = [reversal for reversal in releases.reversals if reversal.in_bund == in_bund]
            self.reversals += [PlacedReversal(name, origins, reversal) for reversal in reversals]

    def _oil_fires(self) -> list[PlacedReversal]:
        """Return the reversals of the flames of oil that the wind tilts."""
        found = []
        for source in self.sources:
            for scenario in source.scenarios:
                if scenario.effect.dims_as_it_grows:
                    reversal = oil_in_wind(scenario.effect.size, scenario.frequency, in_bund=scenario.in_bund)
                    found.append(PlacedReversal(scenario.subject, source.origins, reversal))
        return found

    def _bund_area(self, item: Record, shape: BaseGeometry, outline: BaseGeometry) -> Expr:
        bund = self._bunds[item.value("bund")]
        area = bund.quantity("area") if "area" in bund else Constant(round(outline.area, 6), "F_{b}")
        consistency.warn_of_bund(item, shape, outline, area, self._model)
        self._model.assume(_("A spill that fills a bund burns as a round pool of the same area, at the bund’s centre."))
        self._model.assume(_("A bund is deep enough for all that leaks from a hole, and no jet of liquid clears it."))
        return area

    def _origins(self, name: str, shape: BaseGeometry) -> FloatArray:
        """Return the places where a point or a pipe leaks. The axes are place, then x and y."""
        import shapely

        if shape.geom_type == "Point":
            return np.asarray(shapely.get_coordinates(shape))
        count = math.ceil(round(shape.length / PIPE_STEP, 3)) or 1
        if count > MOST_PIPE_POINTS:
            count = MOST_PIPE_POINTS
            text = _(
                "{source} is so long that it leaks only at points {step} m apart, which understates the risk "
                "between them. Enter it as several pipes."
            )
            self._model.warn(text.fill(source=name, step=math.ceil(shape.length / count)))
        else:
            text = _("A pipe leaks with equal chances at points along its route, at most {step} m apart.")
            self._model.assume(text.fill(step=PIPE_STEP))
        along = shapely.line_interpolate_point([shape], (np.arange(count) + 0.5) / count, normalized=True)
        return np.asarray(shapely.get_coordinates(along))

    def _add_scenario(self, record: Record) -> None:
        name, kind, shape = record.value("id"), record.value("model"), self.frame.shape(record)
        frequency = record.quantity("frequency")
        scenarios = []
        if "share" in record:
            frequency = record.quantity("share") * frequency
        for share, effect in MODELS[kind].alternatives(Setting(self._effects, record, self.case)):
            of_effect = step("Q_{j}", share * frequency, label=effect.label, unit="1/year") if share < 1 else frequency
            scenarios.append(Scenario(name, "", of_effect, effect))
        substance = _name_of(Properties(record.group("substance")))
        self.subjects.append(Subject(name, kind, MODELS[kind].label, substance, shape, [], scenarios))
        self.sources.append(Source(self._origins(name, shape), scenarios))

    def _refuse_if_incomplete(self) -> None:
        """Refuse the case if any scenario lacks an input, because every risk depends on every scenario."""
        scenarios = [scenario for source in self.sources for scenario in source.scenarios]
        frequencies = [scenario.frequency for scenario in scenarios]
        harms = [harm for scenario in scenarios for harm in (scenario.effect.harm, scenario.effect.downwind) if harm]
        parameters = [parameter for harm in harms for parameter in harm.parameters]
        require_inputs(frequencies + parameters)

    def _rose(self) -> Rose | None:
        if "wind_rose" not in self.case:
            return None
        rose = self.case.group("wind_rose")
        shares = np.array([rose.value(name) or 0.0 for name in (*COMPASS, "calm")])
        text = _("Within each point of the wind rose, every direction of the wind is equally likely.")
        self._model.assume(text, appendix(3, "32"))
        return Rose(shares[:-1] / shares.sum())


def _name_of(substance: Properties) -> str:
    return substance.entry.name if substance.entry else ""
