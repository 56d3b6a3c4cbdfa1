"""These tests check what a result says about its category: warnings, criteria, citations and readings.

The cases for the table of categories itself are in `category_cases.toml`.
"""

import pytest

import hazbound
from installations import installation
from plain_categories import categorise

GAS = {"kind": "gas", "substance": "methane", "mass": 900}
SMALL_GAS = GAS | {"mass": 1}
DUST = {"kind": "dust", "substance": "wood dust", "mass": 4000, "burning_area": 10}
DIESEL = {"kind": "liquid", "substance": "diesel", "volume": 6}
TIMBER = {"kind": "solid", "substance": "timber", "burning_area": 1000}


def check(*sources, **others):
    return hazbound.check(installation(*sources, **others), advice=False).to_dict()


def russian(*sources, **others):
    return check(*sources, ruleset="ru-outdoor", **others)


def category(result):
    assert result["verdict"]["status"] == "certain"
    return result["verdict"]["nominal"]


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def reading(result, name):
    return next(entry for entry in result["readings"] if entry["id"] == name)


def test_a_large_dust_cloud_does_not_make_a_small_gas_category_a():
    result = check(SMALL_GAS, DUST)
    assert category(result) == "B"
    assert [result["indicators"][name]["governing"] for name in ("overpressure", "lfl_zone")] == ["s2", "s1"]


def test_each_category_falls_back_on_its_own():
    result = russian(GAS | {"explosion_frequency": 1e-7}, DUST)
    assert category(result) == "B"
    assert warned(
        result, "(БН)” is tested against the limits at 30 m, because explosion_frequency is not given for: s2"
    )
    assert "explosion_risk" not in result["indicators"]
    assert result["indicators"]["explosion_risk_a"]["value"] < 1e-7


def test_a_known_part_of_the_risk_that_is_over_the_limit_decides():
    result = russian(GAS | {"explosion_frequency": 1e-8, "fire_frequency": 1e-4}, TIMBER | {"burning_area": 10})
    assert (category(result), result["verdict"]["governing"]) == ("V", ["s1"])
    assert result["indicators"]["fire_risk_v"]["value"] == pytest.approx(1e-4)
    # Neither cloud passes a limit at 30 m.
    assert category(russian(GAS | {"mass": 3, "explosion_frequency": 1e12}, SMALL_GAS)) == "A"


def test_a_risk_that_overrules_a_limit_is_pointed_out_unless_a_higher_category_is_earned():
    rare, frequent = {"explosion_frequency": 1e-7}, {"explosion_frequency": 1e-4}
    assert warned(russian(GAS | rare), "The risk decides “Category A (АН)”")
    assert warned(check(GAS | rare, risk_waiver=True), "lifts “Category A (Аз)”")
    assert not warned(russian(SMALL_GAS | rare), "The risk decides")
    assert not warned(russian(GAS | frequent, DUST | rare), "The risk decides")


def test_a_jet_with_a_probability_needs_its_flow_where_it_can_decide():
    def jet(chance, frequency=1e-4, **flow):
        return russian(SMALL_GAS | {"fire_frequency": frequency, "fire_probabilities": {"jet_fire": chance}} | flow)

    with pytest.raises(hazbound.CaseError, match=r"sources\.0\.jet_flow"):
        jet(0.5)
    assert jet(0.5, jet_flow=10)["indicators"]["fire_risk"]["value"] == pytest.approx(1e-4 * 0.5 * 0.06)
    too_rare, impossible = jet(0.5, frequency=1e-5), jet(0)
    assert (category(too_rare), "fire_risk" in too_rare["indicators"]) == ("D", False)
    assert (category(impossible), impossible["warnings"], impossible["verdict"]["depends_on_readings"]) == ("D", [], [])


def test_petrol_cannot_be_declared_hard_to_burn():
    with pytest.raises(hazbound.CaseError, match="hard_to_burn"):
        check(DIESEL | {"substance": "petrol", "hard_to_burn": True})


def test_risks_are_summed_and_their_sources_named():
    each = GAS | {"explosion_frequency": 1e-6}
    assert category(russian(each | {"fire_frequency": 0})) == "D"
    result = russian(each, each, SMALL_GAS | {"explosion_frequency": 1e-3})
    assert (category(result), result["verdict"]["governing"]) == ("A", ["s1", "s2"])


def test_the_waiver_applies_only_on_request_and_with_every_frequency():
    rare = GAS | {"explosion_frequency": 1e-7}
    assert category(check(rare)) == "A"
    assert warned(check(rare), "only with risk_waiver")
    waived = check(rare, risk_waiver=True)
    assert category(waived) == "D"
    assert any(entry["source"] == "Teslenko et al. 2019" for entry in waived["assumptions"])
    assert category(check(rare | {"explosion_frequency": 1e-4}, risk_waiver=True)) == "A"
    incomplete = check(rare, SMALL_GAS, risk_waiver=True)
    assert category(incomplete) == "A"
    assert warned(incomplete, "cannot lift")


def test_the_criteria_are_teslenkos_r_functions():
    result = check(GAS | {"mass": "3 ± 0.6", "explosion_frequency": 1e-3})
    values = {name: entry["value"] for name, entry in result["criteria"].items()}

    def either(x, y):
        return x + y + (x * x + y * y) ** 0.5

    assert values["PG"] == pytest.approx(either(values["overpressure"], values["lfl_zone"]))
    assert values["PGR"] == pytest.approx(either(values["PG"], values["explosion_risk"]))
    assert result["verdict"]["status"] == "questionable"
    assert result["verdict"]["s"] == pytest.approx(abs(values["A"]))


def test_ukraine_names_its_standard_only_for_what_was_seen_of_it():
    result = check(DIESEL | {"explosion_frequency": 1e-4, "fireball": True})
    ukrainian = {step["symbol"] for step in result["trace"] if step["clause"] == "DSTU B V.1.1-36:2016"}
    view = {"F_{q}", "F_{V}", "F_{H}", "A", "k", "g_{A}", "S", "h"}
    assert ukrainian == {"ρ", "ρ_{air}", "m_{r}", "ΔP", "d", "H", "E_{f}", "τ", "q", *view}
    others = {step["clause"] for step in result["trace"] if step["symbol"] not in ukrainian} - {None}
    assert all(clause.startswith("SP 12.13130.2009, ") for clause in others)
    assert result["inputs"]["sources.0.participation"]["source"] == "SP 12.13130.2009, cl. В.3.2"
    limits = {name: entry["source"][:4] for name, entry in result["indicators"].items()}
    assert limits == {"overpressure": "DSTU", "lfl_zone": "DSTU", "heat_flux": "DSTU", "explosion_risk": "SP 1"}


def test_russia_cites_clause_numbers():
    source = DIESEL | {"explosion_frequency": 1e-4}
    blast = next(step for step in russian(source)["trace"] if step["symbol"] == "ΔP")
    assert blast["clause"] == "SP 12.13130.2009, (В.14)"
    assert "^{0.33}" in blast["formula"]
    assert "^{0.66}" in blast["formula"]


WARM = {"kind": "liquid", "substance": {"base": "toluene", "flame": "petrol"}, "volume": 0.15, "temperature": 36}
BOILING = WARM | {"temperature": 111, "fireball": False}
HOT = {"kind": "liquid", "volume": 2, "temperature": 65} | {
    "substance": {"base": "n-decane", "flame": "petrol", "flash_point": 60, "heat_capacity": 300}
}
BUTANE = {"kind": "liquefied_gas", "substance": "n-butane", "volume": 1, "bund_area": 4, "temperature": -1} | {
    "ground": {"material": "concrete", "temperature": -5}
}
PETROL = {"kind": "liquid", "substance": "petrol AI-93 summer", "volume": 1, "bund_area": 24}
RARE = {"explosion_frequency": 1e-6, "fire_frequency": 0}


@pytest.mark.parametrize(
    ("name", "option", "ruleset", "sources", "verdicts"),
    [
        ("gas_zone_constant", "7.8", "ua-outdoor", [GAS | {"mass": 40, "participation": 0.001}], "AD"),
        ("blast_exponents", "thirds", "ua-outdoor", [GAS | {"mass": 3.3}], "DA"),
        ("view_factor_sign", "plus", "ua-outdoor", [TIMBER | {"burning_area": 300}], "VD"),
        ("warm_liquid", "heated", "ru-outdoor", [WARM], "AD"),
        ("warm_liquid", "larger", "ru-outdoor", [WARM | {"volume": 0.05, "temperature": 70}], "DA"),
        ("warm_liquid", "unheated", "ru-outdoor", [WARM | {"volume": 100, "bund_area": 5}], "AD"),
        ("hot_liquid", "sum", "ru-outdoor", [HOT], "VB"),
        ("cold_liquid", "own", "ru-outdoor", [WARM | {"temperature": 0}], "AD"),
        ("cold_pool", "boils", "ru-outdoor", [BUTANE], "AD"),
        ("superheated_pool", "ignored", "ru-outdoor", [BOILING], "AD"),
        ("superheated_pool", "evaporates", "ru-outdoor", [BOILING | {"bund_area": 0.3}], "AD"),
        ("risk_sum", "whole", "ru-outdoor", [GAS | RARE, DUST | RARE], "VA"),
        ("fire_risk_sum", "fires", "ru-outdoor", [GAS | RARE, DUST | RARE], "VD"),
        ("flash_fire_zone", "gas", "ru-outdoor", [PETROL | {"explosion_frequency": 0, "fire_frequency": 1e-5}], "VD"),
        ("gas_fires", "ignored", "ru-outdoor", [GAS | RARE | {"fire_frequency": 1e-4}], "VD"),
    ],
)
def test_a_reading_is_reported_and_can_be_chosen(name, option, ruleset, sources, verdicts):
    result = check(*sources, ruleset=ruleset)
    other = next(entry for entry in reading(result, name)["others"] if entry["option"] == option)
    assert category(result) + other["verdict"]["nominal"] == verdicts
    assert name in result["verdict"]["depends_on_readings"]
    assert category(check(*sources, ruleset=ruleset, readings={name: option})) == verdicts[1]


@pytest.mark.parametrize(
    "sources", [[SMALL_GAS | {"fire_frequency": 1e-4}], [SMALL_GAS, TIMBER | {"fire_frequency": 1e-7}]]
)
def test_an_unstated_jet_is_open_unless_the_case_chooses_a_reading_of_it(sources):
    verdict = russian(*sources)["verdict"]
    assert (verdict["possible"], verdict["depends_on_assumptions"]) == (["V", "D"], ["sources.0.jet_flow"])
    chosen = [russian(*sources, readings={"unstated_jet": option}) for option in ("none", "reaches")]
    assert [category(result) for result in chosen] == ["D", "V"]
    assert all("unstated_jet" in result["verdict"]["depends_on_readings"] for result in chosen)


def test_only_the_readings_that_bear_on_a_case_are_listed():
    assert [entry["id"] for entry in check(TIMBER)["readings"]] == ["view_factor_sign"]
    assert russian(GAS, DIESEL)["readings"] == []


def test_the_default_temperature_is_the_airs_own_factor():
    result = check(DIESEL, air_temperature="30..40")
    ends = [categorise(installation(DIESEL, air_temperature=t))[1]["overpressure"] for t in (30, 40)]
    bounds = result["indicators"]["overpressure"]
    assert [bounds["lower"], bounds["upper"]] == pytest.approx(ends, rel=0.01)
