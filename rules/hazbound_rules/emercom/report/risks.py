"""This module makes the F-N curve, and part 5 of the report: the calculated risks with their chief causes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hazbound.authoring import Axis, Block, Cell, Chart, FloatArray, Paragraph, Section, Series, Study, Table, _
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.emercom.report.findings import SiteFindings, nominal_note, rounded_span
from hazbound_rules.emercom.risk.site import FINE, SOCIAL_DEATHS, round_risk
from hazbound_rules.emercom.scenarios import Scenario

MOST_CONTRIBUTORS = 5
_STEPS_A_DECADE = 20
_KINDS = {"zones": _("Zone"), "public": _("Public place"), "points": _("Control point")}
_LEAST_SHARE = 1e-4
"""A scenario that adds no more than this share of a risk is not listed among its causes."""


class _Contribution(NamedTuple):
    """A contribution is the part of one risk that one scenario adds, at the nominal inputs."""

    scenario: Scenario
    risk: float
    share: float


def deaths_curve(findings: SiteFindings, study: Study) -> Section | None:
    """Return the section with the F-N curve, or None if the case does not count the public."""
    site, view = findings.site, findings.solver.covering
    if not site.people:
        return None
    title = _("Social risk")
    most = float(view.fatalities.deaths.max(initial=0))
    if most < 1:
        text = _("No scenario kills as many as one member of the public on average, so there is no F-N curve.")
        return Section("fn_curve", title, [Paragraph(text), *nominal_note(study)])
    steps = int(np.log10(max(most, 2 * SOCIAL_DEATHS)) * _STEPS_A_DECADE) + 2
    deaths = [float(f"{10 ** (step / _STEPS_A_DECADE):.3g}") for step in range(steps)]
    nominal = [round_risk(site.nominal.frequency_of(count)[1]) for count in deaths]
    bounds = [view.frequency_of(count) for count in deaths]
    lower = [round_risk(least, "down") for least, _greatest in bounds]
    upper = [round_risk(greatest, "up") for _least, greatest in bounds]
    # The curve falls, so along each step it is no lower than at the step's end.
    band = Series(_("Proved bounds"), deaths, lower=[*lower[1:], 0.0], upper=upper, style="steps")
    limit = study.limit_of(study.indicators["social_risk"])
    chart = Chart(
        _("F-N curve: how often N or more of the public die"),
        Axis(_("Number of deaths, N"), logarithmic=True, limit=SOCIAL_DEATHS),
        Axis(_("Frequency, F"), "1/year", logarithmic=True, limit=limit),
        [band, Series(_("At the nominal inputs"), deaths, nominal, style="steps")],
    )
    note = Paragraph(_("The limit applies only where its two lines cross, at 10 deaths."))
    return Section(
        "fn_curve",
        title,
        [chart, note, *nominal_note(study)],
        {"deaths": deaths, "value": nominal, "lower": lower, "upper": upper},
    )


def values(findings: SiteFindings, study: Study) -> Section:
    """Return the section with the potential, individual and social risks, and the scenarios that add most to each."""
    blocks: list[Block] = []
    place_rows, places = _potential_risks(findings)
    if place_rows:
        columns = [_("Identifier"), _("Kind"), _("Highest potential risk, 1/year"), _("Worst spot (x; y), m")]
        blocks += [Table(_("Potential risk"), columns, place_rows), *nominal_note(study)]

    risk_rows: list[list[Cell]] = [
        [study.indicators[name].label, risk, risk.threshold]
        for name, risk in findings.reported(study).items()
        if risk.threshold is not None
    ]
    if risk_rows:
        columns = [_("Risk"), _("Value, 1/year"), _("Limit, 1/year")]
        blocks.append(Table(_("Individual and social risks"), columns, risk_rows))

    contributions = {}
    for metric, parts in findings.contributions.items():
        leading = list(_leading(findings, parts))
        contributions[metric.id] = [_as_json(contribution) for contribution in leading]
        indicator = study.indicators[metric.id]
        if leading and indicator.limit is not None:
            blocks.append(_causes(indicator.label, leading))
    data = {"places": places, "contributions": contributions}
    return Section("risks", _("Calculated values of the fire risk (part 5)"), blocks, data, "closing")


def _potential_risks(findings: SiteFindings) -> tuple[list[list[Cell]], list[dict[str, object]]]:
    """Return the highest potential risk and the worst spot of each receptor, as rows of a table and as JSON."""
    rows: list[list[Cell]] = []
    places: list[dict[str, object]] = []
    for receptor, (kind, name) in enumerate(findings.receptors):
        peak = findings.site.nominal.peak(receptor, FINE)
        risk = rounded_span(peak.attained, *findings.solver.peak_bounds[:, receptor])
        # Adding 0 turns a negative zero into a plain one.
        x, y = (peak.spot.round(1) + 0).tolist()
        rows.append([name, _KINDS[kind], risk, f"{x:.0f}; {y:.0f}".replace("-", "−")])
        ends = {"value": risk.value, "lower": risk.lower, "upper": risk.upper}
        places.append({"list": kind, "id": name, "potential_risk": ends, "spot": [x, y]})
    return rows, places


def _leading(findings: SiteFindings, parts: FloatArray) -> Iterator[_Contribution]:
    """Yield the greatest of a risk's parts, which are given by scenario."""
    whole = parts.sum()
    for number in np.argsort(-parts, kind="stable")[:MOST_CONTRIBUTORS].tolist():
        if parts[number] > _LEAST_SHARE * whole:
            risk = float(f"{parts[number]:.6g}")
            yield _Contribution(findings.scenarios[number], risk, round(float(parts[number] / whole), 4))


def _as_json(contribution: _Contribution) -> dict[str, str | float | None]:
    scenario, risk, share = contribution
    return {
        "source": scenario.subject,
        "event": scenario.event or None,
        "outcome": scenario.effect.id,
        "risk": risk,
        "share": share,
    }


def _causes(label: str, leading: list[_Contribution]) -> Table:
    rows: list[list[Cell]] = []
    for scenario, risk, share in leading:
        rows.append([scenario.subject, EVENTS.get(scenario.event), scenario.effect.label, risk, round(100 * share, 1)])
    columns = [
        _("Source of hazard"),
        _("Event"),
        _("Outcome of the event"),
        _("Risk, 1/year"),
        _("Share of the nominal risk, %"),
    ]
    return Table(_("{risk}: the scenarios that add most", risk=label), columns, rows)
