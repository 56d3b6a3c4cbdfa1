"""These modules make a site's tables and figures: the map, the F-N curve, and the six parts of a risk report."""

from collections.abc import Callable
from functools import partial

from hazbound.authoring import Section, Study
from hazbound_rules.emercom.report import hazards, maps, risks, statements
from hazbound_rules.emercom.report.findings import SiteFindings

_PARTS = (
    maps.risk_map,
    risks.deaths_curve,
    statements.name_and_address,
    hazards.analysis,
    statements.input_data,
    statements.methodology,
    risks.values,
    statements.conclusion,
)


def parts(findings: SiteFindings) -> list[Callable[[Study], Section | None]]:
    """Return the functions that make the sections, in the order of the report."""
    return [partial(part, findings) for part in _PARTS]
