"""This is part 2 of the report: the equipment, what can happen to it, and the scenarios that follow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from hazbound.authoring import (
    Block,
    Branch,
    Cell,
    Expr,
    FloatArray,
    IndexArray,
    Paragraph,
    Section,
    Span,
    Study,
    Table,
    Text,
    Tree,
    _,
)
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.emercom.report.findings import SiteFindings, rounded_span
from hazbound_rules.emercom.risk.batch import GraphBatch
from hazbound_rules.emercom.scenarios import Fork, Scenario, Subject

MOST_TREES = 6
MOST_ROWS = 1500

_Run = tuple[FloatArray, IndexArray]
"""A run of a `GraphBatch` gives the ends (axes: end, column), and the first column of each slot."""


class _Values:
    """This class computes all that the tables and the trees print, as nominal values with rough bounds."""

    def __init__(self, findings: SiteFindings) -> None:
        site = findings.site
        self._spans: dict[Expr, Span] = {}
        frequencies = []
        sizes = []
        for source, slots in zip(findings.plan.sources, site.layout.batch.slots, strict=True):
            frequencies += [slots[scenario.frequency] for scenario in source.scenarios]
            sizes += [slots[scenario.effect.size] for scenario in source.scenarios]
        nodes = [scenario.frequency for scenario in findings.scenarios]
        nodes += [scenario.effect.size for scenario in findings.scenarios]
        exact = site.nominal.field
        whole = site.view(site.whole).field
        self._add(nodes, frequencies + sizes, (exact.ends, exact.first_column), (whole.ends, whole.first_column))

        nodes = [node for subject in findings.plan.subjects for node in _printed(subject)]
        if nodes:
            batch = GraphBatch([nodes])
            rows = [site.factor_row[factor] for factor in batch.factors[0]]
            nominal = batch.run([site.nominal.box[:, rows, None]], exact=True)
            bounded = batch.run([site.whole[:, rows, None]])
            self._add(nodes, [batch.slots[0][node] for node in nodes], nominal, bounded)

    def _add(self, nodes: Sequence[Expr], slots: Sequence[int], nominal: _Run, bounded: _Run) -> None:
        values, _same = _ends_at(nominal, slots)
        lower, upper = _ends_at(bounded, slots)
        self._spans.update(zip(nodes, map(rounded_span, values, lower, upper), strict=True))

    def __call__(self, node: Expr | None) -> Span | None:
        return None if node is None else self._spans[node]


def _ends_at(run: _Run, slots: Sequence[int]) -> tuple[list[float], list[float]]:
    ends, first_column = run
    lower, upper = ends[:, first_column[list(slots)]].tolist()
    return lower, upper


def _printed(subject: Subject) -> Iterator[Expr]:
    """Yield the flow, the mass and every probability in the trees of the subject's events."""
    for event in subject.events:
        yield from (node for node in (event.flow, event.mass) if node is not None and not node.incomplete)
        forks = [event.tree]
        for fork in forks:
            forks += fork.forks
            yield fork.chance


def analysis(findings: SiteFindings, study: Study) -> Section:
    """Return the section with the sources of hazard, their events, their event trees and their scenarios."""
    values = _Values(findings)
    subjects = findings.plan.subjects
    blocks: list[Block] = [
        Paragraph(
            _(
                "Each item of equipment is taken to leak through every tabled size of hole, and to rupture. An event "
                "tree leads from each event to its fires and explosions. Scenarios in all: {count}. Fires inside "
                "buildings and trunk pipelines are not covered.",
                count=len(findings.scenarios),
            )
        ),
        Table(
            _("Sources of hazard"),
            [_("Identifier"), _("Kind"), _("Substance"), _("Scenarios")],
            [(subject.id, subject.label, subject.substance or None, len(subject.scenarios)) for subject in subjects],
        ),
    ]
    events = [
        (subject.id, event.tree.label, values(event.tree.chance), values(event.flow), values(event.mass))
        for subject in subjects
        for event in subject.events
    ]
    if events:
        columns = [_("Equipment"), _("Event"), _("Frequency, 1/year"), _("Flow, kg/s"), _("Mass, kg")]
        blocks.append(Table(_("Initiating events"), columns, events))
    blocks += [*_trees(findings, values), *_scenario_table(findings, values)]
    listed = [
        {
            "source": scenario.subject,
            "event": scenario.event or None,
            "outcome": scenario.effect.id,
            "frequency": _ends(values(scenario.frequency)),
            "size": _ends(values(scenario.effect.size)),
        }
        for scenario in findings.scenarios
    ]
    return Section("hazards", _("Analysis of the fire hazard (part 2)"), blocks, {"scenarios": listed}, "opening")


def _ends(found: Span | None) -> dict[str, float] | None:
    return None if found is None else {"value": found.value, "lower": found.lower, "upper": found.upper}


def _trees(findings: SiteFindings, values: _Values) -> Iterator[Block]:
    """Yield the event trees of the items that add most to the risks."""
    weights: dict[str, float] = defaultdict(float)
    for scenario, weight in zip(findings.scenarios, findings.weight.tolist(), strict=True):
        weights[scenario.subject] += weight
    items = [subject for subject in findings.plan.subjects if subject.events]
    chosen = sorted(items, key=lambda subject: -weights[subject.id])[:MOST_TREES]

    def branch_of(fork: Fork) -> Branch:
        ends = [Branch(scenario.effect.label, values(scenario.frequency)) for scenario in fork.scenarios]
        return Branch(fork.label, values(fork.chance), [*map(branch_of, fork.forks), *ends])

    if items:
        text = _("In the trees, events and outcomes carry frequencies per year, and the forks carry probabilities.")
        fewer = _("Trees are drawn for the {count} items that add most to the risks.", count=MOST_TREES)
        yield Paragraph(Text.join([text, fewer], " ") if len(items) > MOST_TREES else text)
    for subject in items:
        if subject in chosen:
            root = Branch(subject.id, None, [branch_of(event.tree) for event in subject.events])
            yield Tree(_("Event tree of {name}", name=subject.id), root)


def _scenario_table(findings: SiteFindings, values: _Values) -> Iterator[Block]:
    def row(scenario: Scenario) -> list[Cell]:
        size = values(scenario.effect.size)
        is_blast = scenario.effect.id == "explosion"
        about = [scenario.subject, EVENTS.get(scenario.event), scenario.effect.label]
        return [*about, values(scenario.frequency), None if is_blast else size, size if is_blast else None]

    text = _("The size is the diameter of a pool or fireball, the length of a jet, or the radius of a flash fire.")
    if len(findings.scenarios) > MOST_ROWS:
        fewer = _("The table has the {count} scenarios that add most; the JSON result has all.", count=MOST_ROWS)
        text = Text.join([text, fewer], " ")
    kept = np.sort(np.argsort(-findings.weight, kind="stable")[:MOST_ROWS])
    columns = [
        _("Source of hazard"),
        _("Event"),
        _("Outcome of the event"),
        _("Frequency, 1/year"),
        _("Size, m"),
        _("Energy, GJ"),
    ]
    yield Paragraph(text)
    yield Table(_("Scenarios"), columns, [row(findings.scenarios[number]) for number in kept])
