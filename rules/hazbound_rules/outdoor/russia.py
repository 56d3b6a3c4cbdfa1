"""This module applies the table of categories to a Russian case.

Table 2 does not say exactly which risks each row sums. The disputed readings of that are asked here, and only where
they can matter, because the check is repeated for every reading that is asked.
"""

from collections.abc import Mapping
from typing import NamedTuple

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr, Model, Record, _, any_of, may_hold, step, total
from hazbound_rules.outdoor import category_table, category_wording, irrelevant_readings
from hazbound_rules.outdoor.category_rows import CategoryRow, CategoryTest, none_holds
from hazbound_rules.outdoor.category_table import ROW_A, ROW_B, ROWS
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.limits import RISK_LIMIT
from hazbound_rules.outdoor.outcomes import declare_outcomes
from hazbound_rules.outdoor.risks import EXPLOSION, FIRE, Members, Risk, RowRisk
from hazbound_rules.outdoor.source import Source
from hazbound_rules.sp12 import SP12

_NEGLIGIBLE_RISK = 1e-21
"""The unit is 1/year. It moves the sixteenth digit of a risk near the limit, so no case could witness its effect."""
_NOT_MET = CategoryTest(NEVER, {})


class _RiskTest(NamedTuple):
    """This is the test of a row's risk, with the sources that the readings leave in the row."""

    risk: Risk | None
    members: Members
    test: CategoryTest


def build(case: Record, model: Model) -> None:
    installation = InstallationHazards(case, model)
    tests: dict[str, CategoryTest] = {}
    for row in ROWS:
        reached = none_holds(tests)
        if row.accident is EXPLOSION:
            risk_test = _test_explosion_risk(installation, row)
        else:
            risk_test = _test_fire_risk(installation, row, reached)
        tests[row.category] = _test_row(installation, row, risk_test, reached)

    if fields := _absent_frequency_fields(installation, tests):
        category_wording.explain_limits_replace_risk(model, fields)
    irrelevant_readings.set_aside_fires(model, tests)
    declare_outcomes(installation, tests)


def _test_row(
    installation: InstallationHazards, row: CategoryRow, risk_test: _RiskTest, reached: Condition
) -> CategoryTest:
    """Join the test of the risk with that of the limits at 30 m, for the row and for each of its sources."""
    risk, members, by_risk = risk_test
    # Whether a fire can harm at 30 m bears only on the risk. The heat flux of every member is tested.
    tested = dict.fromkeys(members, ALWAYS) if row.accident is FIRE else members
    by_limits = row.test_limits(installation, tested)
    frequency_lacking = risk.frequency_lacking(members) if risk else ALWAYS
    if risk and members:
        warnings = category_wording.RowWarnings(installation.model, row, members, reached)
        warnings.limits_replace_risk(when=frequency_lacking & ~by_risk.holds)
        warnings.risk_overrules_limits(when=~frequency_lacking & ~by_risk.holds & by_limits.holds)

    holds = category_table.holds_in_russia(by_risk.holds, frequency_lacking, by_limits.holds)
    by_source = {
        id: category_table.holds_in_russia(
            by_risk.by_source.get(id, NEVER), frequency_lacking, by_limits.by_source.get(id, NEVER)
        )
        for id in {**by_limits.by_source, **by_risk.by_source}
    }
    return CategoryTest(holds, by_source)


def _test_explosion_risk(installation: InstallationHazards, row: CategoryRow) -> _RiskTest:
    """Row A or B sums its own substances, or those of the whole installation by the reading `risk_sum`."""
    risk = installation.explosion_risk
    members = row.members(installation)
    if risk is None or not members:
        return _RiskTest(risk, members, _NOT_MET)
    is_mixed = _spans_a_and_b(installation, set(installation.explosions))
    if is_mixed and installation.model.reading("risk_sum") == "whole":
        row_risk = RowRisk(risk.of_installation(), substances_present=any_of(members.values()))
    else:
        row_risk = risk.of_members(members, row.category)
    return _RiskTest(risk, members, _compared(row_risk, risk.main_contributors(members)))


def _test_fire_risk(installation: InstallationHazards, row: CategoryRow, reached: Condition) -> _RiskTest:
    """Row V sums the fires, and by the reading `fire_risk_sum` the blasts too."""
    model = installation.model
    risk = installation.fire_risk
    members = row.members(installation)
    if risk:
        members = {source: adds for source, adds in installation.fire_risk_sources.items() if source in members}
    ignored = _ignored_gases(installation, members, reached)
    members = {source: is_member for source, is_member in members.items() if source not in ignored}
    test = _NOT_MET
    if risk and members:
        test = _compared(risk.of_members(members, row.category), risk.main_contributors(members))

    parts = {source.id: part for source, part in _risks_with_blast(installation, ignored).items()}
    blast_can_decide = bool(parts) and may_hold(reached & ~test.holds & (total(parts.values()) > RISK_LIMIT))
    if blast_can_decide and model.reading("fire_risk_sum") == "with_blast":
        contributors = {id: part > 0 for id, part in parts.items()}
        test = _compared(_declare_risk_with_blast(model, parts), contributors)
    return _RiskTest(risk, members, test)


def _compared(risk: RowRisk, contributors: Mapping[str, Condition]) -> CategoryTest:
    exceeded = category_table.risk_criterion(risk)
    return CategoryTest(exceeded, {id: exceeded & contributes for id, contributes in contributors.items()})


def _ignored_gases(installation: InstallationHazards, members: Members, reached: Condition) -> set[Source]:
    """Return the gases that the reading `gas_fires` takes out of row V."""
    counted = {source for source in members if installation.fire_risk or installation.has_heat_flux(source)}
    counted.update(_risks_with_blast(installation, ignored=set()))
    gases = {source for source in counted if source.is_gas}
    if gases and may_hold(reached) and installation.model.reading("gas_fires") == "ignored":
        return gases
    return set()


def _risks_with_blast(installation: InstallationHazards, ignored: set[Source]) -> dict[Source, Expr]:
    """Return each source's known risk of blasts and fires, or nothing if another test already has that sum."""
    blasts = _known_terms(installation.explosion_risk, ignored)
    fires = _known_terms(installation.fire_risk, ignored)
    if not blasts:
        return {}
    is_mixed = _spans_a_and_b(installation, set(blasts))
    if not is_mixed and not any(may_hold(term > _NEGLIGIBLE_RISK) for term in fires.values()):
        return {}
    return {source: total(terms[source] for terms in (blasts, fires) if source in terms) for source in blasts | fires}


def _known_terms(risk: Risk | None, ignored: set[Source]) -> dict[Source, Expr]:
    if risk is None:
        return {}
    return {source: term for source, term in risk.terms.items() if source not in ignored}


def _spans_a_and_b(installation: InstallationHazards, sources: set[Source]) -> bool:
    """Return whether there are several of these sources, with substances of both row A and row B among them."""
    return len(sources) > 1 and all(sources & row.members(installation).keys() for row in (ROW_A, ROW_B))


def _declare_risk_with_blast(model: Model, parts: Mapping[str, Expr]) -> RowRisk:
    label = _("Risk of fires and blasts together at 30 m")
    value = step("R", total(parts.values()), label=label, unit="1/year", source=SP12.equation("1"))
    model.indicator(
        "fire_risk_with_blast", value, parts=parts, label=label, symbol="R", unit="1/year", limit=RISK_LIMIT
    )
    return RowRisk(value)


def _absent_frequency_fields(installation: InstallationHazards, tests: Mapping[str, CategoryTest]) -> list[str]:
    """Return the fields of the frequencies that no source has, where a row that would use them can hold."""
    fields = []
    for accident, risk in ((EXPLOSION, installation.explosion_risk), (FIRE, installation.fire_risk)):
        can_hold = any(tests[row.category].holds is not NEVER for row in ROWS if row.accident is accident)
        if risk is None and can_hold:
            fields.append(accident.frequency_field)
    return fields
