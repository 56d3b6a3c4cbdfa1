"""What was found about a site, in the form that its tables and its trace need."""

from functools import cached_property

import numpy as np

from hazbound.authoring import Expr, FloatArray, Model, Paragraph, Span, Study, _, reported_spans, rounded, step, total
from hazbound_rules.emercom.plan import Plan
from hazbound_rules.emercom.risk.site import FINE, SOCIAL_DEATHS, RiskMetric
from hazbound_rules.emercom.risk.solver import SiteSolver
from hazbound_rules.order533.orders import ORDER

_MOST_TRACED = 4
_DIGITS = 6


def span(value: float, lower: float, upper: float, threshold: float | None = None) -> Span:
    """Rounded outward, except where the ends differ from the value by no more than the rounding of floats."""
    value = float(f"{value:.{_DIGITS}g}") if threshold is None else float(value)
    if upper - lower <= 1e-9 * upper:
        return Span(value, value, value, threshold)
    lower, upper = rounded(float(lower), _DIGITS, "down", threshold), rounded(float(upper), _DIGITS, "up", threshold)
    return Span(value, min(max(lower, 0.0), value), max(upper, value), threshold)


def nominal_note(study: Study) -> list[Paragraph]:
    """What a section must say if its figures leave out a range that the verdict covers."""
    text = _("Here, whatever the case leaves open is at its nominal value, so the true risk may be higher.")
    return [Paragraph(text)] if study.openings else []


class Findings:
    def __init__(self, plan: Plan, solver: SiteSolver, grounds: list[tuple[str, str]]) -> None:
        """`grounds` are the list and the id of each of the site's grounds."""
        self.plan, self.solver, self.site, self.grounds = plan, solver, solver.site, grounds
        self.scenarios = self.site.layout.scenarios
        self._reported: dict[str, Span] | None = None

    def reported(self, study: Study) -> dict[str, Span]:
        """The indicators as the result gives them, with bounds that cover the open values that decide the verdict."""
        if self._reported is None:
            self._reported = reported_spans(study)
        return self._reported

    def spot(self, ground: int) -> FloatArray:
        return self.site.nominal.peak(ground, FINE).spot

    @cached_property
    def contributions(self) -> dict[RiskMetric, FloatArray]:
        """Each scenario's part of each risk, at the nominal inputs and at each ground's worst spot."""
        site, view = self.site, self.site.nominal
        fatalities = view.fatalities
        social = np.bincount(
            fatalities.scenario,
            fatalities.frequency[1] * (fatalities.deaths[1, 0] >= SOCIAL_DEATHS),
            len(self.scenarios),
        )
        each = np.array([*(view.field.by_scenario(self.spot(ground)) for ground in range(site.receptor_count)), social])
        return {measure: site.weights(measure, view.box)[0] @ each for measure in site.metrics}

    @cached_property
    def weight(self) -> FloatArray:
        """For each scenario, the greatest share that it has of any risk."""
        shares = [own / own.sum() for own in self.contributions.values() if own.sum() > 0]
        return np.asarray(np.max([np.zeros(len(self.scenarios)), *shares], axis=0))

    def show_steps(self, model: Model) -> None:
        """A site has too many steps to print, so the trace follows the leading scenario of the highest risks."""
        site = self.site
        parts = self.contributions
        ranked = sorted(parts, key=lambda measure: -parts[measure].sum() / (measure.limit or np.inf))
        traced: dict[int, int] = {}
        for measure in ranked:
            if site.social_index not in measure.presence and parts[measure].any() and len(traced) < _MOST_TRACED:
                risks = {g: site.nominal.peak(g, FINE).attained for g in measure.presence}
                ground = max(risks, key=lambda g: risks[g] * site.weights(measure, site.nominal.box)[0, g])
                traced.setdefault(int(parts[measure].argmax()), ground)
        for number, ground in traced.items():
            self._show_scenario(model, number, ground)
        for measure in site.metrics:
            if measure.limit is not None and site.social_index not in measure.presence:
                model.show(self._sum(model, measure))

    def _show_scenario(self, model: Model, number: int, ground: int) -> None:
        scenario = self.scenarios[number]
        origins = next(source.origins for source in self.plan.sources if scenario in source.scenarios)
        nearest = np.hypot(*(origins - self.spot(ground)).T).min()
        with model.subject(scenario.subject):
            label = _("{outcome}: distance to the worst spot of {name}", outcome=scenario.effect.label)
            distance = step("r", round(float(nearest), 2), label=label.fill(name=self.grounds[ground][1]), unit="m")
            harms = [harm.at(distance) for harm in (scenario.effect.harm, scenario.effect.downwind) if harm]
            model.show(scenario.frequency, scenario.effect.size, distance, *harms)

    def _sum(self, model: Model, measure: RiskMetric) -> Expr:
        terms = []
        for ground, presence in measure.presence.items():
            highest = float(f"{self.site.nominal.peak(ground, FINE).attained:.{_DIGITS}g}")
            label = _("Highest potential risk of {name}", name=self.grounds[ground][1])
            terms.append(
                presence * step(f"P_{{{ground + 1}}}", highest, label=label, unit="1/year", source=ORDER.clause("36"))
            )
        indicator = model.indicators[measure.id]
        return step(indicator.symbol, total(terms), label=indicator.label, unit="1/year", source=indicator.source)
