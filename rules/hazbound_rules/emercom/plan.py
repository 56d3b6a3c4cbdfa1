"""Reads a case into its equipment, its scenarios and the places where they start."""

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
from hazbound_rules.emercom.reversals import Reversal, oil_in_wind
from hazbound_rules.emercom.risk.wind import Rose
from hazbound_rules.emercom.scenarios import Scenario, Source, Subject
from hazbound_rules.order533.effects import Effects
from hazbound_rules.order533.models import MODELS, Setting
from hazbound_rules.order533.orders import Edition, appendix
from hazbound_rules.substances import Properties

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

PIPE_STEP, MOST_PIPE_POINTS = 5, 1000
"""m between the points at which a pipe leaks; a pipe too long for that has them farther apart."""


class Plan:
    def __init__(self, case: Record, model: Model, edition: Edition) -> None:
        self.case, self.edition, self.frame = case, edition, Frame(case)
        self._model, self._effects = model, Effects(model, edition)
        self.frame.explain(model)
        self._bunds = {bund.value("id"): bund for bund in case.each("bunds")}
        self.shapes = {
            name: {record.value("id"): self.frame.shape(record) for record in case.each(name)}
            for name in ("bunds", "zones", "public", "points")
        }
        self.subjects: list[Subject] = []
        self.sources: list[Source] = []
        self.reversals: list[tuple[str, FloatArray, Reversal]] = []
        """Each with the id of its item, and the places where it starts."""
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
        self.subjects.append(Subject(name, kind, KINDS[kind][0], substance, shape, releases.events, releases.scenarios))
        for place, in_bund in ((shape, False), (shape if bund is None else bund.centroid, True)):
            if scenarios := [scenario for scenario in releases.scenarios if scenario.in_bund == in_bund]:
                origins = self._origins(name, place)
                self.sources.append(Source(origins, scenarios))
                self.reversals += [(name, origins, own) for own in releases.reversals if own.in_bund == in_bund]

    def _oil_fires(self) -> list[tuple[str, FloatArray, Reversal]]:
        return [
            (own.subject, source.origins, oil_in_wind(own.effect.size, own.frequency, in_bund=own.in_bund))
            for source in self.sources
            for own in source.scenarios
            if own.effect.dims_as_it_grows
        ]

    def _bund_area(self, item: Record, shape: BaseGeometry, outline: BaseGeometry) -> Expr:
        bund = self._bunds[item.value("bund")]
        area = bund.quantity("area") if "area" in bund else Constant(round(outline.area, 6), "F_{b}")
        consistency.warn_of_bund(item, shape, outline, area, self._model)
        self._model.assume(_("A spill that fills a bund burns as a round pool of the same area, at the bund’s centre."))
        self._model.assume(_("A bund is deep enough for all that leaks from a hole, and no jet of liquid clears it."))
        return area

    def _origins(self, name: str, shape: BaseGeometry) -> FloatArray:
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
        frequency, scenarios = record.quantity("frequency"), []
        if "share" in record:
            frequency = record.quantity("share") * frequency
        for share, effect in MODELS[kind].alternatives(Setting(self._effects, record, self.case)):
            own = step("Q_{j}", share * frequency, label=effect.label, unit="1/year") if share < 1 else frequency
            scenarios.append(Scenario(name, "", own, effect))
        substance = _name_of(Properties(record.group("substance")))
        self.subjects.append(Subject(name, kind, MODELS[kind].label, substance, shape, [], scenarios))
        self.sources.append(Source(self._origins(name, shape), scenarios))

    def _refuse_if_incomplete(self) -> None:
        """Every risk depends on every scenario, so nothing stands without an absent input."""
        scenarios = [scenario for source in self.sources for scenario in source.scenarios]
        harms = [harm for s in scenarios for harm in (s.effect.harm, s.effect.downwind) if harm]
        nodes = [*(s.frequency for s in scenarios), *(node for harm in harms for node in harm.parameters)]
        require_inputs(nodes)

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
