"""This module applies the table of categories to a Ukrainian case."""

from hazbound.authoring import Model, Record, any_of
from hazbound_rules.outdoor import category_table, category_wording, irrelevant_readings
from hazbound_rules.outdoor.category_rows import CategoryRow, CategoryTest, none_holds
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.outcomes import declare_outcomes
from hazbound_rules.outdoor.risks import EXPLOSION, NO_RISK, RowRisk


def build(case: Record, model: Model) -> None:
    installation = InstallationHazards(case, model)
    has_waiver = "risk_waiver" in case and bool(case.value("risk_waiver"))
    rows = category_table.rows_in_ukraine(installation.hazards)
    tests: dict[str, CategoryTest] = {}
    for row in rows:
        if has_waiver and row.accident is EXPLOSION:
            tests[row.category] = _test_with_waiver(installation, row, higher=tests)
        else:
            tests[row.category] = row.test_limits(installation, row.members(installation))

    category_wording.explain_risk_in_ukraine(installation, has_waiver)
    if category_table.ROW_V not in rows:
        category_wording.explain_hard_to_burn(model)
    irrelevant_readings.set_aside_fires(model, tests)
    if not has_waiver:
        irrelevant_readings.set_aside_zone(installation)
    declare_outcomes(installation, tests)


def _test_with_waiver(
    installation: InstallationHazards, row: CategoryRow, higher: dict[str, CategoryTest]
) -> CategoryTest:
    """Test row A or B. The waiver looks at the explosion risk of the whole installation."""
    members = row.members(installation)
    by_limits = row.test_limits(installation, members)
    risk = installation.explosion_risk
    frequency_lacking = risk.frequency_lacking(members) if risk else any_of(members.values())
    risk_exceeded = category_table.risk_criterion(RowRisk(risk.of_installation()) if risk else NO_RISK)

    warnings = category_wording.RowWarnings(installation.model, row, members, reached=none_holds(higher))
    warnings.waiver_lacks_frequency(when=by_limits.holds & frequency_lacking)
    warnings.waiver_lifts_category(when=by_limits.holds & ~(frequency_lacking | risk_exceeded))
    holds = category_table.holds_with_waiver(risk_exceeded, frequency_lacking, by_limits.holds)
    return CategoryTest(holds, by_limits.by_source)
