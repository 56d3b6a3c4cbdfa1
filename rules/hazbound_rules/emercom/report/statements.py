"""These are parts 1, 3, 4 and 6 of the report: the site, its people, the method and the conclusion."""

from collections.abc import Iterator

from hazbound.authoring import Block, Cautious, Cell, Paragraph, Section, Span, Study, Table, Text, _
from hazbound_rules.emercom.report.findings import SiteFindings
from hazbound_rules.order533.orders import ORDER, appendix

_FORMULAS = [
    (_("Potential risk"), "P(a) = Σ Q_{j} · Q_{dj}(a)", ORDER.whole()),
    (_("Risk of a zone"), "P(i) = max P(a)", ORDER.clause("36")),
    (_("Individual risk on the site"), "R_{m} = Σ q_{im} · P(i)", ORDER.equation("14")),
    (_("Individual risk to the public"), "R_{i} = P_{i} · q_{i}", ORDER.equation("16")),
    (_("Social risk"), "S = Σ Q_{j} [N_{j} ≥ 10]", ORDER.equation("17")),
    (_("Mean number of deaths"), "N_{j} = Σ Q_{dij} · n_{i}", ORDER.equation("18")),
    (_("Probability of death"), "Q_{d} = Φ(Pr − 5)", appendix(4, "2")),
]


def name_and_address(findings: SiteFindings, study: Study) -> Section:
    project = study.case.typed.get("project", {})
    absent = _("not given")
    rows = [
        (_("Name of the installation"), study.case.typed.get("name", absent)),
        (_("Organisation"), project.get("organisation", absent)),
        (_("Site"), project.get("site", absent)),
        (_("Address"), project.get("address", absent)),
    ]
    table = Table(_("The site that is assessed"), [_("Particular"), _("Entry")], rows)
    return Section("site", _("Name and address of the site (part 1)"), [table], place="opening")


def input_data(findings: SiteFindings, study: Study) -> Section:
    site = findings.site
    blocks: list[Block] = []
    staff: list[list[Cell]] = []
    public: list[list[Cell]] = []
    for metric in site.metrics:
        kind, _dot, name = metric.id.partition(".")
        for receptor, presence in metric.presence.items():
            if kind == "worker_risk":
                staff.append([name, findings.name_of(receptor), study.span(presence)])
            elif kind == "public_risk":
                nearest = round(min(float(distances.min()) for distances in site.receptors[receptor].distances))
                people = study.span(site.people[receptor]) if site.people else None
                public.append([name, nearest, people, study.span(presence)])
    if staff:
        blocks.append(
            Table(_("Workers and visitors"), [_("Worker or visitor"), _("Zone"), _("Share of the year")], staff)
        )
    if public:
        columns = [_("Public place"), _("From the nearest source, m"), _("Mean number of people"), _("Presence")]
        blocks.append(Table(_("Public places"), columns, public))
    blocks.append(Paragraph(_("The map shows the plan of the site. Every input is listed next, with its accuracy.")))
    return Section("site_data", _("Input data (part 3)"), blocks, place="opening")


def methodology(findings: SiteFindings, study: Study) -> Section:
    ruleset = study.model.ruleset
    document = ruleset.documents[0]
    rows = [(name, formula, ruleset.cite(source)) for name, formula, source in _FORMULAS]
    bounds = _(
        "A zone’s highest risk is bounded over its whole outline, and not only at the nodes of a grid. The steps that "
        "follow show the leading scenario of each of the highest risks, at the nominal inputs."
    )
    blocks: list[Block] = [
        Paragraph(Text.join([document.name, document.title], ". ")),
        Table(_("Main formulas"), [_("Measure"), _("Formula"), _("Where it is stated")], rows),
        Paragraph(bounds),
    ]
    return Section("methodology", _("Methodology (part 4)"), blocks, place="calculation")


def _concluded(study: Study) -> Iterator[Text]:
    """Yield the sentences of the conclusion."""
    verdict = study.verdict
    if verdict.nominal == "not_assessed":
        yield _(
            "Compliance with Federal Law 123-FZ has not been assessed, because the case lists no workers and no "
            "public places."
        )
        return
    if verdict.status == "certain" and verdict.nominal == "conforms":
        yield _("No calculated risk exceeds its limit under Federal Law 123-FZ, for any input in the stated ranges.")
    elif verdict.status == "certain":
        yield _("The site does not meet the limits of Federal Law 123-FZ, for any input in the stated ranges.")
        if any(isinstance(default.source, Cautious) for default in study.model.usage.defaults.values()):
            yield _(
                "Some defaults among the assumptions are the most adverse values; stating them may lower the risks."
            )
    elif study.doubt.questions:
        yield _(
            "It is not established whether the site meets the limits of Federal Law 123-FZ: that depends on values "
            "which the case leaves unstated."
        )
    else:
        yield _(
            "It is not established that the site meets the limits of Federal Law 123-FZ: within the accuracy of the "
            "inputs, a risk may lie on either side of its limit."
        )
    if study.readings_asked:
        yield _(
            "This is under the options taken for the disputed readings; the report gives the verdict under the others."
        )


def _covers_open_values(study: Study) -> bool:
    """Say whether the bounds of the risks cover the open values. They do so only if the verdict depends on those."""
    if not study.openings:
        return True
    return bool(study.doubt.questions) and study.coverage.is_whole and not study.coverage.refusals


def _finding(study: Study, risk: Span) -> Text:
    """Return the words that say on which side of its limit a risk lies."""
    limit, verdict = risk.threshold, study.verdict
    assert limit is not None
    if verdict.possible == ["conforms"]:
        return _("Within the limit")
    if risk.lower <= limit < risk.upper:
        return _("May be on either side")
    is_covered = _covers_open_values(study)
    if risk.lower > limit:
        return _("Above the limit") if is_covered else _("Above the limit, with the open values at their nominal ones")
    return _("Within the limit") if is_covered else _("Within the limit, with the open values at their nominal ones")


def conclusion(findings: SiteFindings, study: Study) -> Section:
    rows = [
        (study.indicators[name].label, risk.threshold, _finding(study, risk))
        for name, risk in findings.reported(study).items()
        if risk.threshold is not None
    ]
    scope = _(
        "This covers the outdoor equipment and the people that the case lists. "
        "Fires inside buildings and trunk pipelines are not covered."
    )
    blocks: list[Block] = [Paragraph(Text.join(_concluded(study), " "))]
    if rows:
        blocks.append(Table(_("Risks against their limits"), [_("Risk"), _("Limit, 1/year"), _("Finding")], rows))
    blocks.append(Paragraph(scope))
    return Section("conclusion", _("Conclusion on compliance (part 6)"), blocks, place="closing")
