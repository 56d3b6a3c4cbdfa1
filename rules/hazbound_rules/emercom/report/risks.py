"""Part 5, the calculated risks with their chief causes, and the F-N curve."""

from collections.abc import Iterator

import numpy as np

from hazbound.authoring import Axis, Block, Cell, Chart, FloatArray, Paragraph, Section, Series, Study, Table, _
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.emercom.report.findings import Findings, nominal_note, span
from hazbound_rules.emercom.risk.site import FINE, SOCIAL_DEATHS, round_risk

MOST_CONTRIBUTORS = 5
_STEPS_A_DECADE = 20
_KINDS = {"zones": _("Zone"), "public": _("Public place"), "points": _("Control point")}


def deaths_curve(findings: Findings, study: Study) -> Section | None:
    site, view = findings.site, findings.solver.covering
    if not site.people:
        return None
    title, most = _("Social risk"), float(view.fatalities.deaths.max(initial=0))
    if most < 1:
        text = _("No scenario kills as many as one member of the public on average, so there is no F-N curve.")
        return Section("fn_curve", title, [Paragraph(text), *nominal_note(study)])
    steps = int(np.log10(max(most, 2 * SOCIAL_DEATHS)) * _STEPS_A_DECADE) + 2
    deaths = [float(f"{10 ** (step / _STEPS_A_DECADE):.3g}") for step in range(steps)]
    nominal = [round_risk(site.nominal.frequency_of(count)[1]) for count in deaths]
    bounds = [view.frequency_of(count) for count in deaths]
    lower, upper = [round_risk(ends[0], "down") for ends in bounds], [round_risk(ends[1], "up") for ends in bounds]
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


def values(findings: Findings, study: Study) -> Section:
    site, blocks, grounds = findings.site, list[Block](), []
    rows: list[list[Cell]] = []
    for ground, (kind, name) in enumerate(findings.grounds):
        peak = site.nominal.peak(ground, FINE)
        risk = span(peak.attained, *findings.solver.peak_bounds[:, ground])
        x, y = (peak.spot.round(1) + 0).tolist()
        rows.append([name, _KINDS[kind], risk, f"{x:.0f}; {y:.0f}".replace("-", "−")])
        ends = {"value": risk.value, "lower": risk.lower, "upper": risk.upper}
        grounds.append({"list": kind, "id": name, "potential_risk": ends, "spot": [x, y]})
    if rows:
        columns = [_("Identifier"), _("Kind"), _("Highest potential risk, 1/year"), _("Worst spot (x; y), m")]
        blocks += [Table(_("Potential risk"), columns, rows), *nominal_note(study)]

    rows = [
        [study.indicators[name].label, risk, risk.threshold]
        for name, risk in findings.reported(study).items()
        if risk.threshold is not None
    ]
    if rows:
        blocks.append(
            Table(_("Individual and social risks"), [_("Risk"), _("Value, 1/year"), _("Limit, 1/year")], rows)
        )
    leaders = {measure.id: list(_leaders(parts)) for measure, parts in findings.contributions.items()}
    blocks += [
        _causes(findings, study, name, own)
        for name, own in leaders.items()
        if own and study.indicators[name].limit is not None
    ]
    contributions = {
        name: [
            {"source": (s := findings.scenarios[n]).subject, "event": s.event or None, "outcome": s.effect.id}
            | {"risk": risk, "share": share}
            for n, risk, share in own
        ]
        for name, own in leaders.items()
    }
    data = {"places": grounds, "contributions": contributions}
    return Section("risks", _("Calculated values of the fire risk (part 5)"), blocks, data, "closing")


def _leaders(parts: FloatArray) -> Iterator[tuple[int, float, float]]:
    """The number, the risk and the share of the scenarios that add most."""
    for number in np.argsort(-parts, kind="stable")[:MOST_CONTRIBUTORS].tolist():
        if parts[number] > 1e-4 * parts.sum():
            yield number, float(f"{parts[number]:.6g}"), round(float(parts[number] / parts.sum()), 4)


def _causes(findings: Findings, study: Study, name: str, leaders: list[tuple[int, float, float]]) -> Table:
    rows: list[list[Cell]] = []
    for number, risk, share in leaders:
        scenario = findings.scenarios[number]
        rows.append([scenario.subject, EVENTS.get(scenario.event), scenario.effect.label, risk, round(100 * share, 1)])
    columns = [
        _("Source of hazard"),
        _("Event"),
        _("Outcome of the event"),
        _("Risk, 1/year"),
        _("Share of the nominal risk, %"),
    ]
    return Table(_("{risk}: the scenarios that add most", risk=study.indicators[name].label), columns, rows)
