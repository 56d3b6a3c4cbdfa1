"""The disputed readings that cannot change a case's category, so that their combinations need not be tried."""

from collections.abc import Mapping

from hazbound.authoring import may_hold
from hazbound_rules.outdoor.survey import Survey, Test
from hazbound_rules.sp12 import DATA

_OF_FIRES = ("view_factor_sign", "flash_fire_zone", "gas_fires", "fire_risk_sum")
"""They enter only the test of category V."""


def set_aside_fires(survey: Survey, tests: Mapping[str, Test]) -> None:
    is_asked = any(name in survey.model.readings for name in _OF_FIRES)
    if is_asked and not may_hold(~(tests["A"].holds | tests["B"].holds)):
        survey.model.set_aside(*_OF_FIRES)


def set_aside_zone(survey: Survey) -> None:
    """For rules in which the limits at 30 m alone decide categories A and B."""
    model = survey.model
    if "gas_zone_constant" not in model.readings:
        return
    is_largest = float(model.readings["gas_zone_constant"]) >= DATA.data["gas_zone_constant"]["value"]
    stays_within = is_largest and not may_hold(survey.indicators["lfl_zone"].exceeded)
    if stays_within or not may_hold(~survey.by_limits(survey.explosive("A"), "overpressure").holds):
        model.set_aside("gas_zone_constant")
