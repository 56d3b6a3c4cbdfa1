"""What an engineer takes for granted, on seeded installations near a change of category."""

import copy
import random
from functools import cache
from itertools import pairwise

import pytest

from hazbound.case import Case
from hazbound.study import Study
from installations import KINDS, near_a_limit, nominal_case, random_case

ORDER = "DGVBA"
NOISE = 1e-9
SEEDS = range(28)
AMOUNTS = {
    "mass": {"mass", "vessel_mass", "deposit_mass"},
    "volume": {"volume", "vapour_volume", "cloud_volume", "length", "diameter"},
    "area": {"bund_area", "burning_area", "open_area"},
    "pressure": {"pressure"},
    "flow": {"mass_flow", "jet_flow", "shutoff_time", "wind_speed"},
    "frequency": {"explosion_frequency", "fire_frequency"},
}
OPTIONAL = [
    {"mass_flow"},
    {"jet_flow"},
    {"wind_speed"},
    {"air_conductivity", "air_viscosity"},
    {"deposit_mass"},
    {"emissive_power"},
]
"""Left out, these are open."""
CAUTIOUS = {"shutoff_time", "bund_area", "solution", "particle_size", "cloud_volume", "hard_to_burn"}
"""Left out, these are taken at their most adverse."""


@cache
def _installation(seed):
    return nominal_case(near_a_limit(random_case(seed, "ru-outdoor" if seed % 4 else "ua-outdoor"), seed))


def installation(seed):
    return copy.deepcopy(_installation(seed))


def holders(value, names):
    """Each object that has one of these fields, with the field."""
    for key, member in value.items() if isinstance(value, dict) else enumerate(value):
        if key in names:
            yield value, key
        elif isinstance(member, dict | list):
            yield from holders(member, names)


class Figures:
    """Of a case, with the open values at their nominal ones."""

    def __init__(self, case):
        study = Study(Case(copy.deepcopy(case)))
        values = study.values([indicator.value for indicator in study.indicators.values()])
        self.values = {name: values[indicator.value] for name, indicator in study.indicators.items()}
        self.rank = ORDER.index(study.assumed_verdict.nominal)
        self.warnings = " ".join(study.model.warnings)

    def falls_from(self, before):
        shared = self.values.keys() & before.values.keys()
        fallen = [name for name in shared if self.values[name] < before.values[name] * (1 - NOISE) - 1e-300]
        return fallen + ["category"] * (self.rank < before.rank)


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_a_source_lowers_nothing(seed):
    case, draw = installation(seed), random.Random(seed)
    before = Figures(case)
    for scale in (1, 1e-3):
        (added,) = nominal_case(random_case(seed + 500, case["ruleset"], kind=draw.choice(list(KINDS))))["sources"]
        for holder, name in holders(added, {"mass", "volume", "burning_area"}):
            holder[name] *= scale
        assert not Figures(case | {"sources": [*case["sources"], added | {"id": "added"}]}).falls_from(before)


@pytest.mark.parametrize("amount", AMOUNTS)
def test_raising_an_amount_lowers_nothing(amount):
    tried = 0
    for seed in range(100):
        case, draw = installation(seed), random.Random(seed)
        if tried < 20 and (places := list(holders(case, AMOUNTS[amount]))):
            before, (holder, name) = Figures(case), draw.choice(places)
            holder[name] *= draw.choice([1.02, 1.5, 10])
            assert not Figures(case).falls_from(before), (seed, name)
            tried += 1
    assert tried >= 20


def warmed(case, temperatures, holder, name):
    for temperature in temperatures:
        holder[name] = temperature
        yield Figures(case)


@pytest.mark.parametrize("seed", range(10))
def test_heating_a_liquid_lowers_nothing_except_at_its_flash_point_by_clause_a_2_8(seed):
    case = nominal_case(random_case(seed, kind="warm_liquid"))
    air = case["air_temperature"]
    temperatures = sorted([air, air + 0.01, *range(0, 200, 12)])
    steps = list(warmed(case, temperatures, case["sources"][0], "temperature"))
    for before, after in pairwise(steps):
        assert not after.falls_from(before) or "А.2.8" in after.warnings


def test_clause_a_2_8_does_lower_the_category_and_the_result_warns():
    source = {"id": "s", "kind": "liquid", "substance": {"base": "n-decane", "flame": "petrol"}, "volume": 0.9}
    case = {"ruleset": "ru-outdoor", "air_temperature": 35, "sources": [source]}
    below, above = warmed(case, (46, 48), source, "temperature")
    assert "category" in above.falls_from(below)
    assert ("А.2.8" in below.warnings, "А.2.8" in above.warnings) == (False, True)


@pytest.mark.parametrize("seed", range(8))
def test_warming_a_liquefied_gas_lowers_nothing_except_below_its_boiling_point_by_formula_v_11(seed):
    case = nominal_case(random_case(seed, kind="liquefied_gas"))
    source = case["sources"][0]
    # The vapour space is a gas at a stated pressure, which the next test covers.
    source.pop("vapour_volume", None)
    steps = list(warmed(case, range(-60, 50, 15), source, "temperature"))
    for before, after in pairwise(steps):
        assert not after.falls_from(before) or "(В.11)" in before.warnings


@pytest.mark.parametrize("seed", range(16))
def test_warming_a_gas_lowers_its_category_only_by_formula_v_2_and_then_the_result_warns(seed):
    case = nominal_case(near_a_limit(random_case(seed, kind="gas"), seed))
    source = case["sources"][0]
    cold, *others = warmed(case, (-40, 0, 40, 150), source, "temperature")
    for warm in others:
        if "mass" in source:
            assert not warm.falls_from(cold)
        elif warm.rank < cold.rank:
            assert "(В.2)" in warm.warnings


@pytest.mark.parametrize("seed", SEEDS)
def test_warmer_weather_lowers_nothing_except_for_a_gas_at_a_stated_pressure_by_formula_v_2(seed):
    case = installation(seed)
    for holder, name in list(holders(case, {"temperature"})):
        del holder[name]
    cool, warm = warmed(case, (20, 45), case, "air_temperature")
    if not any(holders(case, {"pressure"})):
        assert not warm.falls_from(cool)
    elif warm.rank < cool.rank:
        assert "(В.2)" in warm.warnings


def test_the_default_air_temperature_hides_a_warm_liquid_by_clause_v_1_8_and_the_result_warns():
    substance = {"base": "summer diesel", "flash_point": 62, "heat_capacity": 2100}
    tank = {"id": "s", "kind": "liquid", "substance": substance, "volume": 100, "bund_area": 30, "temperature": 55}
    case = {"ruleset": "ru-outdoor", "sources": [tank]}
    stated, left_out = Figures(case | {"air_temperature": 35}), Figures(case)
    assert "category" in left_out.falls_from(stated)
    assert "В.1.8" in left_out.warnings


def is_plausible(case, study):
    """Whether the case's own values are within the ranges that `study` leaves open."""
    given = Case(case).estimates
    factors = [factor for factor in study.coverage.variants[0].study.factors if factor.path in given]
    return all(factor.lower <= given[factor.path].nominal <= factor.upper for factor in factors)


@pytest.mark.parametrize("names", OPTIONAL, ids=min)
def test_leaving_out_an_open_input_rules_out_no_outcome_that_it_gives(names):
    tried = 0
    for seed in range(300):
        if tried == 3:
            return
        whole, case = installation(seed), installation(seed)
        # The rules prescribe the flame of a solid.
        places = list(holders([source for source in case["sources"] if source["kind"] != "solid"], names))
        if places:
            for holder, name in places:
                del holder[name]
            study = Study(Case(case))
            if not study.openings or is_plausible(whole, study):
                assert ORDER[Figures(whole).rank] in study.verdict.possible, seed
                tried += 1
    pytest.fail(f"Only {tried} installations have {names}")


@pytest.mark.parametrize("seed", SEEDS)
def test_leaving_out_a_cautious_input_lowers_nothing(seed):
    case = installation(seed)
    before = Figures(case)
    for holder, name in list(holders(case, CAUTIOUS)):
        del holder[name]
        assert not Figures(case).falls_from(before), name


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 4])
def test_leaving_out_a_frequency_changes_the_category_only_by_clause_7_3_and_then_the_result_says_so(seed):
    case = installation(seed)
    before = Figures(case)
    for holder, name in list(holders(case, AMOUNTS["frequency"])):
        del holder[name]
        after = Figures(case)
        if after.rank != before.rank:
            said = [after.warnings, *(text for text, _source in Study(Case(case)).model.assumptions)]
            assert any(name in text and "limits at 30 m" in text for text in said)
        before = after
