"""Readings that cannot change the category of a case are set aside, so that the check is not repeated for them."""

from collections.abc import Mapping
from dataclasses import replace

from hazbound.authoring import Condition, Model, may_hold
from hazbound_rules.outdoor.category_rows import CategoryTest, EffectsAt30m
from hazbound_rules.outdoor.category_table import ROW_A, exceeds
from hazbound_rules.outdoor.installation_hazards import InstallationHazards
from hazbound_rules.outdoor.limits import OVERPRESSURE_LIMIT
from hazbound_rules.sp12 import DATA

_READINGS_OF_FIRES = ("view_factor_sign", "flash_fire_zone", "gas_fires", "fire_risk_sum")
"""These readings enter only the test of category V."""


def set_aside_fires(model: Model, tests: Mapping[str, CategoryTest]) -> None:
    """Set aside the readings of fires if the category is always A or B."""
    is_asked = any(name in model.readings for name in _READINGS_OF_FIRES)
    if is_asked and not may_hold(~(tests["A"].holds | tests["B"].holds)):
        model.set_aside(*_READINGS_OF_FIRES)


def set_aside_zone(installation: InstallationHazards) -> None:
    """Set aside the constant of the gas zone if no zone can exceed its limit, or if the overpressure alone gives A.

    This is valid only where the limits at 30 m alone decide categories A and B.
    """
    model = installation.model
    if "gas_zone_constant" not in model.readings:
        return
    is_largest = float(model.readings["gas_zone_constant"]) >= DATA.data["gas_zone_constant"]["value"]
    stays_within_limit = is_largest and not may_hold(installation.indicators["lfl_zone"].exceeded)
    if stays_within_limit or _overpressure_always_gives_a(installation):
        model.set_aside("gas_zone_constant")


def _overpressure_always_gives_a(installation: InstallationHazards) -> bool:
    row = replace(ROW_A, criterion=_overpressure_criterion)
    return not may_hold(~row.test_limits(installation, row.members(installation)).holds)


def _overpressure_criterion(effects: EffectsAt30m) -> Condition:
    return exceeds(effects.overpressure, OVERPRESSURE_LIMIT)
