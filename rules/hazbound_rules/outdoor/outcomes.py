"""The tests of the rows are declared here to the engine, as the outcomes and the criteria of the result."""

from collections.abc import Mapping

from hazbound.authoring import ALWAYS, NEVER, Condition, Model, _, all_of, any_of, may_hold
from hazbound_rules.outdoor import category_table
from hazbound_rules.outdoor.category_rows import CategoryTest
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.shortcuts import decided


def declare_outcomes(installation: InstallationHazards, tests: Mapping[str, CategoryTest]) -> None:
    """Declare the categories in the order of `tests`. The engine takes the first whose test holds."""
    model = installation.model
    possible = {category: test for category, test in tests.items() if test.holds is not NEVER}
    _declare_common_criteria(installation)
    _declare_category_criteria(model, {category: test.holds for category, test in possible.items()})
    for category, test in possible.items():
        # A condition that lacks an input has no nominal value, though its bounds may settle it.
        governing = {id: decided(governs) if governs.incomplete else governs for id, governs in test.by_source.items()}
        model.outcome(category, test.holds, earned_by=governing)
    hot_sources = {source.id: ALWAYS for source in installation.sources if category_table.substance_of_g(source)}
    model.outcome(category_table.category_below_v(installation.sources), earned_by=hot_sources)


def _declare_common_criteria(installation: InstallationHazards) -> None:
    """Declare formulas (4) and (3) of Teslenko et al. They are shown in the result, and decide nothing."""
    model = installation.model
    indicators = installation.indicators
    if "lfl_zone" not in indicators:
        return
    explosive = indicators["overpressure"].exceeded | indicators["lfl_zone"].exceeded
    model.criterion("PG", explosive, label=_("Overpressure or flammable zone"), symbol="A^{PG}")
    if risk := installation.explosion_risk:
        label = _("Overpressure, flammable zone or explosion risk (for information)")
        model.criterion("PGR", explosive | risk.indicator.exceeded, label=label, symbol="A^{PGR}")


def _declare_category_criteria(model: Model, tests: Mapping[str, Condition]) -> None:
    """Declare a criterion for each category, and the decisive criterion if it is not one of those."""
    category_in_reach, decisive = _decisive_condition(tests)
    for category, holds in tests.items():
        name = model.ruleset.outcomes[category].label
        model.criterion(category, holds, label=name, symbol=f"A^{{{category}}}", decisive=holds is decisive)
    if tests and not any(holds is decisive for holds in tests.values()):
        if category_in_reach is None:
            label = _("Any of the categories above")
        else:
            label = _("“{category}”, and none above it", category=model.ruleset.outcomes[category_in_reach].label)
        model.criterion("verdict", decisive, label=label, symbol="A", decisive=True)


def _decisive_condition(tests: Mapping[str, Condition]) -> tuple[str | None, Condition]:
    """Return the highest category that the stated ranges can reach, and the condition that it is the outcome.

    If they can reach none, return None and the condition that any of the tests holds.
    """
    ruled_out: list[Condition] = []
    for category, holds in tests.items():
        if may_hold(holds):
            return category, all_of([*(~higher for higher in ruled_out), holds])
        ruled_out.append(holds)
    return None, any_of(ruled_out)
