"""From equipment to scenarios."""

import math

import pytest

from emercom import plain_site as plain
from emercom.sites import box, death_at, derived, findings, item, risks_at, site
from hazbound_rules.order533 import outflow

TANK = item("atmospheric_tank", "petrol", volume=400, diameter=8)
VESSEL = item("pressure_vessel", "propane", phase="liquefied_gas", mass=5000, relief_pressure=1800)


def pipe(diameter, **inputs):
    route = {"type": "LineString", "coordinates": [[0, 0], [6, 8]]}
    return item("pipe", "petrol", geometry=route, phase="liquid", pressure=400, diameter=diameter, **inputs)


def width(area):
    return math.sqrt(4 * area / math.pi)


@pytest.mark.parametrize(("order", "volume", "frequency"), [(533, 449, 8e-6), (533, 450, 5e-6), (404, 449, 5e-6)])
def test_small_tanks_fail_more_often_under_order_533(order, volume, frequency):
    assert derived(TANK | {"volume": volume}, order)["full", "pool-fire"][0] == pytest.approx(frequency * 0.2)


@pytest.mark.parametrize(("flash_point", "immediate"), [(27.9, 0.2), (28, 0.05)])
def test_a_volatile_liquid_ignites_as_a_gas_does(flash_point, immediate):
    tank = TANK | {"substance": {"base": "petrol", "flash_point": flash_point}}
    assert derived(tank)["full", "pool-fire"][0] == pytest.approx(8e-6 * immediate)


def test_a_floating_roof_has_its_own_fires():
    found = derived(TANK | {"roof": "floating"})
    assert (found["rim_fire", "pool-fire"], found["surface_fire", "pool-fire"]) == ((4.6e-3, 8), (9.3e-4, 8))


def test_a_bund_holds_a_spill_except_for_what_washes_over():
    bunds = [{"id": "b", "geometry": box(-10, -10, 10, 10)}]
    assert derived(TANK, ground="graded")["full", "pool-fire"][1] == pytest.approx(width(20 * 400), rel=1e-5)
    found = derived(TANK | {"bund": "b", "overflow": 0.25}, bunds=bunds, ground="graded")
    assert found["hole_25", "pool-fire"][1] == pytest.approx(width(400), rel=1e-5)
    assert found["full", "pool-fire"][1] == pytest.approx(width(400 + 20 * 100), rel=1e-5)


@pytest.mark.parametrize(
    ("shutoff", "seconds"), [({}, 300), ({"shutoff": "automatic"}, 120), ({"shutoff_time": 12}, 12)]
)
def test_a_pipe_spills_its_contents_and_its_flow_until_the_shutoff(shutoff, seconds):
    volume = 10 * math.pi * 0.1**2 / 4 + 5 * seconds / 780
    assert derived(pipe(0.1, max_flow=5, **shutoff))["full", "pool-fire"][1] == pytest.approx(
        width(150 * volume), rel=1e-5
    )


@pytest.mark.parametrize(
    ("bore", "per_metre"),
    [
        (0.1, {"hole_12_5": 2.8e-6, "hole_25": 1.2e-6, "hole_50": 4.7e-7, "full": 2.4e-7}),
        (0.08, {"hole_12_5": 5.7e-6, "hole_25": 2.4e-6, "hole_50": 4.7e-7, "full": 1.4e-6}),
        (0.02, {"hole_12_5": 5.7e-6, "hole_25": 2.4e-6, "full": 1.4e-6}),
        (1.4, {"hole_12_5": 2.4e-7, "hole_25": 9.8e-8, "hole_50": 3.9e-8, "hole_100": 1.7e-8, "full": 3.2e-9}),
    ],
)
def test_a_bore_between_rows_takes_the_higher_frequencies(bore, per_metre):
    found = derived(pipe(bore, ignition={"immediate": 1}))
    assert {event: own[0] / 10 for (event, outcome), own in found.items() if outcome == "pool-fire"} == pytest.approx(
        per_metre
    )


@pytest.mark.parametrize(
    ("order", "events"), [(533, {"hole_12_5", "hole_25"}), (404, {"hole_12_5", "hole_25", "hole_50", "full"})]
)
def test_a_wide_hole_in_a_liquid_pipe_makes_no_jet_under_order_533(order, events):
    assert {event for event, outcome in derived(pipe(0.1), order) if outcome == "horizontal-jet-fire"} == events


def test_frequencies_can_be_overridden_and_protection_cuts_a_branch():
    systems = [{"prevents": "burst", "system": "supervised"}, {"prevents": "burst", "success": 0.5}]
    found = derived(VESSEL | {"protection": systems, "frequencies": {"full": "1e-6..3e-6"}, "service_share": 0.5})
    assert found["external_fire", "bleve"][0] == pytest.approx(2.5e-5 * 0.5 * 0.05 * 0.5)
    assert found["full", "fireball"][0] == pytest.approx(2e-6 * 0.5 * 0.2)


@pytest.mark.parametrize(
    ("order", "celsius", "share"), [(533, 0, 1 - math.exp(-2672 * 42.1 / 431800)), (533, 30, 1), (404, 0, 1)]
)
def test_the_mass_of_a_fireball(order, celsius, share):
    size = derived(VESSEL | {"temperature": celsius}, order, air_temperature=celsius)["full", "fireball"][1]
    assert size == pytest.approx(6.48 * (5000 * share) ** 0.325, rel=1e-5)


@pytest.mark.parametrize(("celsius", "has_pool"), [(0, True), ("0..30", True), (30, False)])
def test_a_gas_that_all_flashes_leaves_no_pool(celsius, has_pool):
    assert (("full", "pool-fire") in derived(VESSEL | {"temperature": celsius})) == has_pool


def test_the_risk_beside_a_long_pipe_is_that_beside_a_short_one():
    def beside(metres):
        route = {"type": "LineString", "coordinates": [[0, 0], [metres, 0]]}
        # A rupture spills the whole line, so only the holes are alike.
        line = pipe(0.1, release_time=60, frequencies={"full": 0}) | {"geometry": route}
        return risks_at(site(equipment=[line], ground="graded"), (500, 2))[0]

    assert beside(4000) == pytest.approx(beside(1000), rel=1e-3)


def test_hydrogen_has_its_own_jet_under_order_533():
    compressor = item("compressor", "hydrogen", pressure=20000, diameter=0.05, max_flow=0.1)
    lengths = [derived(compressor, order)["hole_25", "horizontal-jet-fire"][1] for order in (533, 404)]
    assert lengths == pytest.approx([54 * (0.1 * 0.025) ** 0.312, 12.5 * 0.1**0.4], rel=1e-5)


def test_slow_gas_flows_as_a_liquid_would_and_the_two_regimes_meet():
    assert outflow.gas_flow(0.01, 0.8, 101.425, 1.2, 1.4) == pytest.approx(0.008 * math.sqrt(2 * 1.2 * 100), rel=1e-3)
    critical = 101.325 * 1.2**3.5
    below, above = (outflow.gas_flow(0.01, 0.8, critical * k, 2, 1.4) for k in (1 - 1e-6, 1 + 1e-6))
    assert below == pytest.approx(above, rel=1e-5)


@pytest.mark.parametrize(
    ("substance", "congestion"),
    [("propane", "I"), ("propane", "II"), ("propane", "III"), ("propane", "IV"), ("petrol", "IV"), ("methane", "IV")],
)
def test_each_of_the_six_regimes(substance, congestion):
    for distance in (5, 30, 300):
        expected = plain.explosion(plain.SUBSTANCES[substance], 2000, congestion)(distance)
        found = death_at(distance, "explosion", mass=2000, substance=substance, congestion=congestion)
        assert found == pytest.approx(expected, rel=1e-2 if congestion == "II" else 1e-6, abs=0)


def test_bounds_stay_tight_where_a_flow_may_fall_in_either_band():
    pump = item("pump", "petrol", phase="liquid", pressure=3000, diameter=0.1, max_flow="30..70")
    case = site(equipment=[pump], points=[{"id": "p", "position": [3, 0]}])
    found = findings(case)["indicators"]["potential_risk.p"]
    least, most = (risks_at(case | {"equipment": [pump | {"max_flow": flow}]}, (3, 0))[0] for flow in (30, 70))
    assert 0.99 * least <= found["lower"] <= least < most <= found["upper"] <= 1.01 * most
