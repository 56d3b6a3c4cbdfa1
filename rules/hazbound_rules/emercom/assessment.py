"""This module leads from a site's plan to its risks, their limits and the verdict."""

from collections.abc import Mapping
from functools import partial

from hazbound.authoring import Condition, Constant, Expr, Model, Record, Study, Text, _, any_of, require_inputs, total
from hazbound.solver.api import Factor, Verdict, apply
from hazbound_rules.emercom import reversals
from hazbound_rules.emercom.inputs.site import CONDITIONS, RISKS
from hazbound_rules.emercom.plan import Plan
from hazbound_rules.emercom.report import parts
from hazbound_rules.emercom.report.findings import SiteFindings
from hazbound_rules.emercom.risk.box_batch import BoxBatch
from hazbound_rules.emercom.risk.layout import Layout
from hazbound_rules.emercom.risk.operation import SiteRisk
from hazbound_rules.emercom.risk.site import RiskMetric, Site
from hazbound_rules.emercom.risk.solver import SiteSolver
from hazbound_rules.order533.orders import DATA, ORDER, Edition

_ALWAYS_THERE = Constant(1)
_INDICATORS = {
    "worker_risk": (_("Individual risk of {name}"), "R_{m}", ORDER.equation("14")),
    "public_risk": (_("Individual risk at {name}"), "R_{i}", ORDER.equation("16")),
    "social_risk": (_("Social risk, 10 or more deaths"), "S", ORDER.equation("17")),
    "potential_risk": (_("Potential risk at {name}"), "P", ORDER.clause("36")),
}


def build(edition: Edition, case: Record, model: Model) -> None:
    """Declare the site's risks and outcomes in the model, with the solver and the sections of a site."""
    plan = Plan(case, model, edition)
    if not plan.sources:
        raise case.refusal("equipment", _("A site needs equipment or scenarios."))
    receptors = [(kind, name) for kind in ("zones", "public", "points") for name in plan.shapes[kind]]
    index = {receptor: number for number, receptor in enumerate(receptors)}
    lists_people = bool(case.each("workers") or case.each("public"))
    limits = {risk: _limit(case, model, risk) for risk in RISKS}
    uncounted = [place for place in case.each("public") if "people" not in place]
    counted = [] if uncounted else case.each("public")
    people = {index["public", place.value("id")]: place.quantity("people") for place in counted}
    metrics = _metrics(case, index, limits, with_social=lists_people and not uncounted)

    factors = [leaf for leaf in model.usage.leaves.values() if isinstance(leaf, Factor) and leaf.varies]
    shapes = [plan.shapes[kind][name] for kind, name in receptors]
    site = Site(Layout(plan.sources, plan.rose), shapes, people, list(metrics), factors)
    exceeded = {}
    variants = BoxBatch(site)
    for metric, limit in metrics.items():
        kind, _dot, name = metric.id.partition(".")
        label, symbol, source = _INDICATORS[kind]
        indicator = model.indicator(
            metric.id,
            apply(SiteRisk(variants, metric, symbol), *factors),
            label=label.fill(name=name),
            symbol=symbol,
            unit="1/year",
            limit=limit,
            source=source,
        )
        if limit is not None:
            exceeded[metric.id] = indicator.exceeded
    if lists_people:
        unknown = [_unknown_social_risk(model, uncounted, limits["social"])] if uncounted else []
        model.outcome("exceeds", any_of([*exceeded.values(), *unknown]), earned_by=exceeded)
        model.outcome("conforms")
    else:
        model.outcome("not_assessed")
    _note_limits_of_method(case, model, edition, has_people=bool(people))

    nodes = {metric: model.indicators[metric.id].value for metric in metrics}
    model.solver = solver = _Assessor(site, nodes, uncounted)
    findings = SiteFindings(plan, solver, receptors)
    model.pending_notes.append(partial(_add_notes, findings))
    for part in parts(findings):
        model.section(part)


build_533, build_404 = (partial(build, edition) for edition in Edition)


def _unknown_social_risk(model: Model, uncounted: list[Record], limit: Constant) -> Condition:
    """Return the condition that the social risk is too high, where some places do not count their people.

    That risk may be anything. So the engine leaves it out, and gives a verdict only if the verdict holds without it.
    """
    label, symbol, source = _INDICATORS["social_risk"]
    unknown = total(place.quantity("people") for place in uncounted)
    return model.indicator("social_risk", unknown, label=label, symbol=symbol, limit=limit, source=source).exceeded


class _Assessor(SiteSolver):
    """This is the site solver, with what the rule set adds to its verdict."""

    def __init__(self, site: Site, nodes: Mapping[RiskMetric, Expr], uncounted: list[Record]) -> None:
        super().__init__(site, nodes)
        self._uncounted = uncounted

    def decide(self, work: int) -> Verdict:
        if all(metric.limit is None for metric in self.site.metrics):
            return Verdict("certain", "not_assessed", ["not_assessed"], {})
        verdict = super().decide(work)
        if self._uncounted and "conforms" in verdict.possible:
            require_inputs(place.quantity("people") for place in self._uncounted)
        return verdict


def _add_notes(findings: SiteFindings, study: Study) -> None:
    """Add the steps and the warnings that depend on the worst spots, which are known once the risks are bounded."""
    findings.show_steps(study.model)
    study.model.warnings.extend(reversals.warnings_of(findings.plan.reversals, findings.site, study))


def _metrics(
    case: Record, index: Mapping[tuple[str, str], int], limits: Mapping[str, Constant], *, with_social: bool
) -> dict[RiskMetric, Constant | None]:
    """Return each risk that the result reports, with its limit. `index` numbers the receptors by list and id."""
    listed: list[tuple[str, dict[int, Expr], Constant | None]] = []
    for worker in case.each("workers"):
        presence = {index["zones", zone]: share for zone, share in worker.quantities("presence").items()}
        listed.append((f"worker_risk.{worker.value('id')}", presence, limits["workers"]))
    for place in case.each("public"):
        name = place.value("id")
        listed.append((f"public_risk.{name}", {index["public", name]: place.quantity("presence")}, limits["public"]))
    if with_social:
        listed.append(("social_risk", {len(index): _ALWAYS_THERE}, limits["social"]))
    for point in case.each("points"):
        name = point.value("id")
        listed.append((f"potential_risk.{name}", {index["points", name]: _ALWAYS_THERE}, None))
    return {
        RiskMetric(name, presence, None if limit is None else limit.nominal): limit for name, presence, limit in listed
    }


def _limit(case: Record, model: Model, risk: str) -> Constant:
    """Return the limit of a risk. The relaxed limit applies only if the case declares every condition of it."""
    declared = case.group("relaxed_limits").group(risk)
    lacking = [label for name, label in CONDITIONS[risk].items() if not declared.value(name)]
    if not lacking:
        text = _("{risk}: the relaxed limit applies, because the case declares each of its conditions.")
        model.assume(text.fill(risk=RISKS[risk]), ORDER.clause("4"))
        return DATA.constant(f"{risk}_relaxed_limit")
    if risk in case.group("relaxed_limits"):
        text = _("{risk}: the normal limit applies, because these conditions are not declared: {conditions}.")
        model.warn(text.fill(risk=RISKS[risk], conditions=Text.join(lacking, "; ")))
    return DATA.constant(f"{risk}_limit")


def _note_limits_of_method(case: Record, model: Model, edition: Edition, *, has_people: bool) -> None:
    model.assume(_("Fires inside buildings and trunk pipelines are not covered."))
    model.assume(_("Everyone is taken to be in ordinary clothing, with no shelter from heat."))
    if has_people:
        text = _(
            "In counting deaths, all the people of a public place are at its point nearest to the fire, and a jet or "
            "a tilted flame points at them."
        )
        model.assume(text, ORDER.equation("18"))
    if not case.each("workers"):
        model.warn(_("The case lists no workers, so their risk has not been checked."))
    if not case.each("public"):
        model.warn(_("The case lists no public places, so the risk to the public has not been checked."))
    if edition is Edition.ORDER_404:
        model.warn(
            _(
                "Order 404 was repealed on 1 January 2025, and its text was not available. Its blast probit, its "
                "detonation curve, its tank frequencies and its mass of a fireball follow other programs, unchecked."
            )
        )
