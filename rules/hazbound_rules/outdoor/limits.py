"""These are the limits of the table of categories. Their values and clauses are in `sp12/sp12.toml`."""

from hazbound_rules.sp12 import DATA

DISTANCE = DATA.constant("distance")
"""The overpressure, the heat flux and the risk are taken at this distance from the installation, in m."""
FLASH_POINT_LIMIT = DATA.constant("flash_point_limit")
OVERPRESSURE_LIMIT = DATA.constant("overpressure_limit")
LFL_ZONE_LIMIT = DATA.constant("lfl_zone_limit")
HEAT_FLUX_LIMIT = DATA.constant("heat_flux_limit")
RISK_LIMIT = DATA.constant("risk_limit")
