"""This is the table of categories: table 2 of SP 12.13130.2009, with clauses 7.2 and 7.3.

The Ukrainian table (DSTU B V.1.1-36:2016, seen only second-hand) has the same rows. What differs is at the end.

In the code, `|` means "or" and `&` means "and". `ALWAYS` is yes and `NEVER` is no. A `Condition` is a statement that
may be true in only a part of the ranges of the inputs. `tests/outdoor/category_cases.toml` has cases for every row.
"""

from collections.abc import Collection

from hazbound.authoring import ALWAYS, NEVER, Condition, Expr
from hazbound_rules.outdoor.category_rows import CategoryRow, EffectsAt30m
from hazbound_rules.outdoor.limits import (
    FLASH_POINT_LIMIT,
    HEAT_FLUX_LIMIT,
    LFL_ZONE_LIMIT,
    OVERPRESSURE_LIMIT,
    RISK_LIMIT,
)
from hazbound_rules.outdoor.risks import EXPLOSION, FIRE, RowRisk
from hazbound_rules.outdoor.source import Source

# Table 2: which substances are present


def substance_of_a(source: Source) -> Condition:
    """АН takes flammable gases, liquids that flash at 28 °C or less, and substances that burn on contact."""
    if source.kind == "liquid":
        return source.flash_point <= FLASH_POINT_LIMIT
    return ALWAYS if source.kind in ("gas", "liquefied_gas", "reactive") else NEVER


def substance_of_b(source: Source) -> Condition:
    """БН takes combustible dusts and fibres, and liquids that flash above 28 °C."""
    if source.kind == "liquid":
        return source.flash_point > FLASH_POINT_LIMIT
    return ALWAYS if source.kind == "dust" else NEVER


def substance_of_v(source: Source) -> Condition:
    """ВН takes combustible and hard-to-burn liquids, solids and dusts, and substances that burn on contact.

    Table 2 does not name gases in this row. They are counted unless the reading `gas_fires` says otherwise.
    """
    return ALWAYS if source.kind in ("liquid", "solid", "dust", "reactive", "gas", "liquefied_gas") else NEVER


def substance_of_g(source: Source) -> bool:
    """ГН takes hot, glowing or molten non-combustibles, and whatever is burnt as fuel."""
    return source.kind == "hot_material" or source.flag("used_as_fuel")


# Table 2 and clause 7.3: what the accident must do


def risk_criterion(risk: RowRisk) -> Condition:
    """By table 2, the substances are present, and their risk at 30 m exceeds 10⁻⁶ a year."""
    return risk.substances_present & exceeds(risk.value, RISK_LIMIT)


def explosion_criterion(effects: EffectsAt30m) -> Condition:
    """By clause 7.3, the overpressure at 30 m exceeds 5 kPa, or the flammable zone exceeds 30 m."""
    return exceeds(effects.overpressure, OVERPRESSURE_LIMIT) | exceeds(effects.lfl_zone, LFL_ZONE_LIMIT)


def fire_criterion(effects: EffectsAt30m) -> Condition:
    """By clause 7.3, the heat flux at 30 m exceeds 4 kW/m²."""
    return exceeds(effects.heat_flux, HEAT_FLUX_LIMIT)


def exceeds(value: Expr | None, limit: Expr) -> Condition:
    """A value at the limit does not exceed it. Nor does one that does not exist, such as the zone of a dust."""
    return NEVER if value is None else value > limit


# Clause 7.2: the rows are tested from the top, and the first that holds gives the category

ROW_A = CategoryRow("A", substance_of_a, EXPLOSION, explosion_criterion)
ROW_B = CategoryRow("B", substance_of_b, EXPLOSION, explosion_criterion)
ROW_V = CategoryRow("V", substance_of_v, FIRE, fire_criterion)
ROWS = (ROW_A, ROW_B, ROW_V)


def category_below_v(sources: Collection[Source]) -> str:
    """If no row above holds, the category is ГН where its substances are present, and otherwise ДН."""
    return "G" if any(substance_of_g(source) for source in sources) else "D"


# Russia


def holds_in_russia(risk_exceeded: Condition, frequency_lacking: Condition, limit_exceeded: Condition) -> Condition:
    """The risk decides (table 2). The limits at 30 m replace it where data for the risk are lacking (clause 7.3)."""
    return risk_exceeded | (frequency_lacking & limit_exceeded)


# Ukraine: the limits at 30 m decide, and the risk is not in the table


def rows_in_ukraine(combustibles: Collection[Source]) -> tuple[CategoryRow, ...]:
    """Hard-to-burn materials alone do not give Вз."""
    only_hard_to_burn = len(combustibles) > 0 and all(source.flag("hard_to_burn") for source in combustibles)
    return (ROW_A, ROW_B) if only_hard_to_burn else ROWS


def holds_with_waiver(risk_exceeded: Condition, frequency_lacking: Condition, limit_exceeded: Condition) -> Condition:
    """On request, a risk known to be at most 10⁻⁶ a year lifts Аз and Бз. This is from Teslenko et al. (2019)."""
    return limit_exceeded & (frequency_lacking | risk_exceeded)
