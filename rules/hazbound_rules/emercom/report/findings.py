"""This module gives what was found about a site in the form that its tables and its trace need."""

from functools import cached_property

import numpy as np

from hazbound.authoring import Expr, FloatArray, Model, Paragraph, Span, Study, _, reported_spans, rounded, step, total
from hazbound_rules.emercom.plan import Plan
from hazbound_rules.emercom.risk.site import FINE, SOCIAL_DEATHS, RiskMetric
from hazbound_rules.emercom.risk.solver import SiteSolver
from hazbound_rules.order533.orders import ORDER

_MOST_TRACED = 4
"""The trace follows at most this many scenarios."""
_DIGITS = 6


def rounded_span(value: float, lower: float, upper: float, threshold: float | None = None) -> Span:
    """Return a span that is rounded outward. Ends that differ only by the noise of floats become the value."""
    value = float(f"{value:.{_DIGITS}g}") if threshold is None else float(value)
    if upper - lower <= 1e-9 * upper:
        return Span(value, value, value, threshold)
    lower = rounded(float(lower), _DIGITS, "down", threshold)
    upper = rounded(float(upper), _DIGITS, "up", threshold)
    return Span(value, min(max(lower, 0.0), value), max(upper, value), threshold)


def nominal_note(study: Study) -> list[Paragraph]:
    """Return the note that a section needs if its figures leave out a range that the verdict covers."""
    text = _("Here, whatever the case leaves open is at its nominal value, so the true risk may be higher.")
    return [Paragraph(text)] if study.openings else []


class SiteFindings:
    """The findings join a site's plan with what its solver found. All the sections of a report share them."""

    def __init__(self, plan: Plan, solver: SiteSolver, receptors: list[tuple[str, str]]) -> None:
        """Keep the plan and the solver. `receptors` gives the case's list and the id of each receptor."""
        self.plan = plan
        self.solver = solver
        self.site = solver.site
        self.receptors = receptors
        self.scenarios = self.site.layout.scenarios
        self._reported: dict[str, Span] | None = None

    def reported(self, study: Study) -> dict[str, Span]:
        """Return the risks as the result gives them, with bounds that cover the open values that matter."""
        if self._reported is None:
            self._reported = reported_spans(study)
        return self._reported

    def name_of(self, receptor: int) -> str:
        """Return the id of a receptor."""
        _list, name = self.receptors[receptor]
        return name

    def spot(self, receptor: int) -> FloatArray:
        """Return x and y of the receptor's worst spot, at the nominal inputs."""
        return self.site.nominal.peak(receptor, FINE).spot

    @cached_property
    def contributions(self) -> dict[RiskMetric, FloatArray]:
        """Return each risk's parts by scenario, at the nominal inputs and at each receptor's worst spot."""
        site, view = self.site, self.site.nominal
        fatalities = view.fatalities
        is_social = fatalities.deaths[1, 0] >= SOCIAL_DEATHS
        social = np.bincount(fatalities.scenario, fatalities.frequency[1] * is_social, len(self.scenarios))
        potential = [view.field.by_scenario(self.spot(receptor)) for receptor in range(site.receptor_count)]
        # The axes are receptor and scenario. The social risk follows the last receptor.
        risks = np.array([*potential, social])
        return {metric: site.weights(metric, view.box)[0] @ risks for metric in site.metrics}

    @cached_property
    def weight(self) -> FloatArray:
        """Return, for each scenario, the greatest share that it has of any risk."""
        shares = [parts / parts.sum() for parts in self.contributions.values() if parts.sum() > 0]
        return np.asarray(np.max([np.zeros(len(self.scenarios)), *shares], axis=0))

    def show_steps(self, model: Model) -> None:
        """Add the leading scenario of each of the highest risks to the trace. A site has too many to print all."""
        site = self.site
        parts = self.contributions
        ranked = sorted(parts, key=lambda metric: -parts[metric].sum() / (metric.limit or np.inf))
        traced: dict[int, int] = {}
        for metric in ranked:
            if site.social_index not in metric.presence and parts[metric].any() and len(traced) < _MOST_TRACED:
                leading_scenario = int(parts[metric].argmax())
                traced.setdefault(leading_scenario, self._leading_receptor(metric))
        for number, receptor in traced.items():
            self._show_scenario(model, number, receptor)
        for metric in site.metrics:
            if metric.limit is not None and site.social_index not in metric.presence:
                model.show(self._sum(model, metric))

    def _leading_receptor(self, metric: RiskMetric) -> int:
        """Return the receptor that adds most to an individual risk, at the nominal inputs."""
        view = self.site.nominal
        presence = self.site.weights(metric, view.box)[0]
        added = {receptor: view.peak(receptor, FINE).attained * presence[receptor] for receptor in metric.presence}
        return max(added, key=added.__getitem__)

    def _show_scenario(self, model: Model, number: int, receptor: int) -> None:
        scenario = self.scenarios[number]
        origins = next(source.origins for source in self.plan.sources if scenario in source.scenarios)
        nearest = np.hypot(*(origins - self.spot(receptor)).T).min()
        with model.subject(scenario.subject):
            label = _("{outcome}: distance to the worst spot of {name}", outcome=scenario.effect.label)
            distance = step("r", round(float(nearest), 2), label=label.fill(name=self.name_of(receptor)), unit="m")
            harms = [harm.at(distance) for harm in (scenario.effect.harm, scenario.effect.downwind) if harm]
            model.show(scenario.frequency, scenario.effect.size, distance, *harms)

    def _sum(self, model: Model, metric: RiskMetric) -> Expr:
        """Return the step that sums presence × potential risk over the receptors of an individual risk."""
        terms = []
        for receptor, presence in metric.presence.items():
            highest = float(f"{self.site.nominal.peak(receptor, FINE).attained:.{_DIGITS}g}")
            label = _("Highest potential risk of {name}", name=self.name_of(receptor))
            terms.append(
                presence * step(f"P_{{{receptor + 1}}}", highest, label=label, unit="1/year", source=ORDER.clause("36"))
            )
        indicator = model.indicators[metric.id]
        return step(indicator.symbol, total(terms), label=indicator.label, unit="1/year", source=indicator.source)
