"""These tables show where the risk comes from: by scenario, and by combination of slices."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hazbound.authoring import Cell, Estimate, Expr, Paragraph, Record, Section, Span, Study, Table, _
from hazbound_rules.caveats import about_open_values

MOST_BOUNDED = 20
"""With more scenarios than this, the table of contributions gives nominal values only."""
MOST_LISTED = 400
"""With more combinations than this, they are not listed."""


def contributions(parts: Mapping[str, Expr], study: Study) -> Section:
    """Return the section that ranks the scenarios by their risk."""
    values = study.values(parts.values())
    names = sorted(parts, key=lambda name: -values[parts[name]])
    risks = [parts[name] for name in names]
    whole = sum(values[risk] for risk in risks)
    shown: Sequence[Span | float] = (
        study.spans(risks) if len(risks) <= MOST_BOUNDED else [values[risk] for risk in risks]
    )
    rows = [
        (name, cell, round(100 * values[risk] / whole, 1) if whole else None)
        for name, cell, risk in zip(names, shown, risks, strict=True)
    ]
    title = _("Contributions to the risk")
    columns = [_("Scenario"), _("Risk, 1/year"), _("Share of the nominal risk, %")]
    table = Table(_("Scenarios, the largest first"), columns, rows)
    return Section("contributions", title, [*about_open_values(study), table])


def combinations(risks: Sequence[tuple[Record, Expr]], study: Study) -> Section | None:
    """Return the section that says what `#1`, `#2`, … stand for in each scenario that was given with slices."""
    case, read = study.case, study.model.usage.read
    # The first two parts of an input's path are the path of its scenario.
    sliced_inputs = defaultdict(list)
    for entry in case.entries:
        if isinstance(entry.value, Estimate) and entry.value.slices:
            sliced_inputs[entry.path[:2]].append(entry)
    listed = [(scenario, risk) for scenario, risk in risks if case.as_typed(scenario.path) in sliced_inputs]
    if not 0 < len(listed) <= MOST_LISTED:
        return None

    values = study.values(risk for _scenario, risk in listed)
    rows: dict[tuple[str | int, ...], list[list[Cell]]] = {origin: [] for origin in sliced_inputs}
    for scenario, risk in listed:
        origin = case.as_typed(scenario.path)
        slices = [read.get((*scenario.path, *entry.path[2:])) for entry in sliced_inputs[origin]]
        spans = [Span(each.value.nominal, each.value.lower, each.value.upper) if each else None for each in slices]
        rows[origin].append([scenario.value("id"), scenario.value("share"), *spans, values[risk]])

    tables = []
    for origin, entries in sliced_inputs.items():
        labels = [entry.field.label for entry in entries]
        tables.append(Table("", [_("Scenario"), _("Share of time"), *labels, _("Nominal risk, 1/year")], rows[origin]))
    about = _("The inputs are in the units of the table of inputs. Each risk is already weighted by its share of time.")
    return Section("combinations", _("Combinations of slices"), [Paragraph(about), *tables], place="calculation")
