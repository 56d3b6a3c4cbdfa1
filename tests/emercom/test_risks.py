"""Zones, limits and the verdict."""

import pytest

from emercom import plain_site as plain
from emercom.sites import box, checked, findings, point, risks_at, scenario, site
from hazbound import CaseError
from hazbound.progress import listening

WORKERS = {"unattainable": True, "staff_trained": True, "social_protection": True}
PUBLIC = {"unattainable": True, "public_warning": True, "extra_measures": True}
FLASH = {"mass": 200, "substance": {"molar_mass": 100, "lfl": 1.8}, "air_temperature": 63}  # kills within 28.97 m


def staffed(scenarios, outline, presence=1, **fields):
    workers = [{"id": "w", "presence": {"z": presence}}]
    return site(scenarios=scenarios, zones=[{"id": "z", "geometry": outline}], workers=workers, **fields)


def verdict(case):
    found = findings(case)["verdict"]
    return found["status"], found["nominal"]


def test_a_zone_takes_a_peak_that_lies_between_its_sources():
    fires = [scenario("fireball", 1e-5, (x, 0), str(x), mass=1000) for x in (-45, 45)]
    found = findings(staffed(fires, box(-33.3, -41, 37.1, 29)))["indicators"]["worker_risk.w"]
    death = plain.fireball(1000)
    expected = 1e-5 * max(death(45 + x / 10) + death(45 - x / 10) for x in range(-333, 372))
    assert found["value"] == pytest.approx(expected, rel=5e-4)
    assert expected <= found["upper"] < 1.001 * expected


@pytest.mark.parametrize(("apart", "expected"), [(57.9, 2e-6), (58.0, 1e-6)])
def test_a_zone_finds_a_sliver_where_two_flash_fires_overlap(apart, expected):
    fires = [scenario("flash-fire", 1e-6, (x, 0), str(x), **FLASH) for x in (0, apart)]
    found = findings(staffed(fires, box(-200, -170, 310, 240)))["indicators"]["worker_risk.w"]
    assert (found["lower"], found["value"], found["upper"]) == (expected,) * 3


def test_a_hole_in_a_zone_is_left_out():
    ring = {
        "type": "Polygon",
        "coordinates": [*box(-90, -90, 90, 90)["coordinates"], *box(-30, -30, 30, 30)["coordinates"]],
    }
    assert findings(staffed([scenario("flash-fire", **FLASH)], ring))["indicators"]["worker_risk.w"]["upper"] == 0


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        (1e-5, ("certain", "conforms")),
        (1.00001e-5, ("certain", "exceeds")),
        ("5e-6..1e-5", ("certain", "conforms")),
        ("5e-6..1.001e-5", ("questionable", "conforms")),
        ("1e-5..2e-5", ("questionable", "exceeds")),
    ],
)
def test_a_risk_on_its_limit_passes(frequency, expected):
    assert verdict(staffed([scenario("flash-fire", frequency, **FLASH)], box(0, 0, 9, 9), 0.1)) == expected


@pytest.mark.parametrize("lacking", [None, *WORKERS])
def test_the_relaxed_limit_needs_each_of_its_conditions(lacking):
    declared = {name: name != lacking for name in WORKERS}
    result = findings(
        staffed([scenario("flash-fire", 1e-5, **FLASH)], point(1, 1), relaxed_limits={"workers": declared})
    )
    assert result["indicators"]["worker_risk.w"]["threshold"] == (1e-6 if lacking else 1e-4)
    assert result["verdict"]["nominal"] == ("exceeds" if lacking else "conforms")
    assert any("normal limit applies" in warning for warning in result["warnings"]) == bool(lacking)


def test_the_public_limits_are_relaxed_one_at_a_time():
    place = {"id": "p", "geometry": point(5, 5), "people": 10}
    case = site(scenarios=[scenario("flash-fire", 5e-7, **FLASH)], public=[place], relaxed_limits={"public": PUBLIC})
    indicators = findings(case)["indicators"]
    assert [indicators[name]["threshold"] for name in ("public_risk.p", "social_risk")] == [1e-6, 1e-7]
    assert verdict(case) == ("certain", "exceeds")
    assert verdict(case | {"relaxed_limits": {"public": PUBLIC, "social": PUBLIC}}) == ("certain", "conforms")


@pytest.mark.parametrize(("people", "ends"), [(4, (0, 0)), (5, (5e-7, 5e-7)), ("3..6", (0, 5e-7))])
def test_social_risk_counts_ten_deaths_over_all_places(people, ends):
    places = [{"id": str(x), "geometry": point(x, 5), "people": n, "presence": 0.01} for x, n in ((5, 5), (-5, people))]
    result = findings(site(scenarios=[scenario("flash-fire", 5e-7, **FLASH)], public=places))
    social = result["indicators"]["social_risk"]
    assert (social["lower"], social["upper"]) == ends
    assert (result["verdict"]["status"] == "questionable") == (ends[0] != ends[1])


def test_an_absent_head_count_is_never_taken_as_zero():
    case = site(scenarios=[scenario("flash-fire", 1e-6, **FLASH)], public=[{"id": "p", "geometry": point(5, 5)}])
    assert "social_risk" not in findings(case)["indicators"]
    with pytest.raises(CaseError, match=r"public\.0\.people"):
        findings(case | {"public": [{"id": "p", "geometry": point(500, 5)}]})


def test_one_uncertain_value_stays_one_in_a_witness():
    cloud = {"mass": 200, "substance": "propane"}
    fires = [scenario("flash-fire", 6e-7, (x, 0), str(x), **cloud) for x in (-33, 33)]
    result = findings(staffed(fires, point(0, 0), air_temperature="-30..40"))
    assert result["verdict"]["status"] == "questionable"
    assert [list(witness["inputs"]) for witness in result["witnesses"]] == [["air_temperature"]] * 2


def test_the_wind_tilts_a_flame_only_downwind():
    case = site(
        wind_speed=5, wind_rose={"W": 0.7, "calm": 0.3}, scenarios=[scenario("pool-fire", area=300, substance="petrol")]
    )
    upright, tilted = (harm(20) for harm in plain.pool(plain.SUBSTANCES["petrol"], 300, case))
    east, north, west = risks_at(case, (20, 0), (0, 20), (-20, 0))
    assert [east, north, west] == pytest.approx([0.7 * tilted + 0.3 * upright, upright, upright])
    del case["wind_rose"]
    assert risks_at(case, (-20, 0)) == pytest.approx([max(upright, tilted)])


@pytest.mark.parametrize(
    ("order", "inputs", "asked"),
    [
        (533, {"model": "fireball", "mass": 100}, set()),
        (533, {"substance": "propane", "congestion": "I"}, {"detonation_cubic"}),
        (533, {"substance": "hydrogen", "congestion": "IV"}, {"detonation_cubic", "first_regime_row"}),
        (
            533,
            {"substance": "hydrogen", "congestion": "IV", "mass": 2e5},
            {"detonation_cubic", "first_regime_row", "flame_speed_mass"},
        ),
        (404, {"substance": "hydrogen", "congestion": "IV"}, {"blast_probit"}),
        (404, {"substance": "hydrogen", "congestion": "IV", "mass": 2e5}, {"blast_probit", "flame_speed_mass"}),
        (404, {"model": "pool-fire", "substance": "petrol", "area": 50, "wind_speed": 3}, {"wind_exponent"}),
    ],
)
def test_only_the_readings_that_bear_on_a_case_are_listed(order, inputs, asked):
    one = scenario(**inputs) if "model" in inputs else scenario("explosion", **{"mass": 100} | inputs)
    assert {reading["id"] for reading in findings(site(order, scenarios=[one]))["readings"]} == asked


def test_progress_is_reported():
    stages = {}
    with listening(stages.__setitem__):
        checked(staffed([scenario("fireball", "1e-6..2e-6", mass=900)], box(0, 0, 9, 9)))
    assert stages["Bounding the risks"] == stages["Mapping the risk"] == 1


def test_a_verdict_that_needs_closer_bounds_shows_them():
    fires = [scenario("fireball", 1e-5, (x, 0), str(x), mass="900..1000") for x in (-45, 45)]
    death = plain.fireball(1000)
    peak = 1e-5 * max(death(45 + x / 10) + death(45 - x / 10) for x in range(-333, 372))
    result = findings(staffed(fires, box(-33.3, -41, 37.1, 29), 0.9997e-6 / peak))
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("certain", "conforms")
    assert 0.9997e-6 <= result["indicators"]["worker_risk.w"]["upper"] <= 1e-6


@pytest.mark.parametrize(("congestion", "is_stated"), [("I", False), ("III", True)])
def test_the_unchecked_rule_of_the_flame_speed_is_stated_where_it_applies(congestion, is_stated):
    result = checked(site(scenarios=[scenario("explosion", mass=100, substance="propane", congestion=congestion)]))
    assert any("unchecked for Order 533" in own["text"] for own in result["assumptions"]) == is_stated


def test_the_trace_shows_why_death_is_certain_inside_a_pool():
    result = checked(staffed([scenario("pool-fire", area=314.16, substance="petrol")], point(3, 4)))
    steps = {step["symbol"]: step["result"] for step in result["trace"]}
    assert [steps[symbol] for symbol in ("d", "r", "Q_{d}")] == pytest.approx([20, 5, 1], rel=1e-4)


FILLINGS = {"slices": [{"share": 0.75, "min": 1000, "max": 2000}, {"share": 0.25, "min": 4000, "max": 5000}]}


def test_the_slices_of_a_scenario_are_weighted_by_their_shares():
    farm = {"id": "farm", "geometry": point(0, -215), "people": 5}
    result = checked(site(scenarios=[scenario("fireball", 1e-5, mass=FILLINGS)], public=[farm]))
    risk = result["indicators"]["public_risk.farm"]
    expected = [1e-5 * (0.75 * plain.fireball(m)(215) + 0.25 * plain.fireball(m + 3000)(215)) for m in (1000, 2000)]
    assert [risk["lower"], risk["upper"]] == pytest.approx(expected, rel=0.01)
    assert "fireball #2" in {step["subject"] for step in result["trace"]}
    assert {verdict(witness["case"]) for witness in result["witnesses"]} == {
        ("certain", "conforms"),
        ("certain", "exceeds"),
    }


def test_a_refusal_beside_slices_names_the_scenario_as_it_was_typed():
    flash = scenario("flash-fire", mass=FILLINGS, substance={"molar_mass": 44})
    with pytest.raises(CaseError) as refusal:
        findings(site(scenarios=[scenario("fireball", mass=FILLINGS), flash]))
    assert [fault.path for fault in refusal.value.faults] == ["scenarios.1.substance.lfl"]
