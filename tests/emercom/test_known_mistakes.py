"""Each test fails on a mistake that other programs have made. Expected values are worked out here."""

import math

import pytest

from emercom import plain_site as plain
from emercom.sites import death_at, derived, findings, item, point, scenario, site
from hazbound.authoring import nominal
from hazbound_rules.order533 import detonation

PETROL = plain.SUBSTANCES["petrol"]


def test_the_tilt_is_not_degrees_taken_as_radians():
    upright, tilted = plain.pool(PETROL, 300, {"air_temperature": 20, "wind_speed": 5})
    assert tilted(22) > 10 * upright(22)
    assert death_at(22, "pool-fire", area=300, substance="petrol", wind_speed=5) == pytest.approx(tilted(22))


def test_order_404_does_not_use_the_fireball_of_1998():
    # 254 t gives 22.80 kW/m² at 500 m for 39.96 s; the older model gives 12.9.
    assert death_at(500, "fireball", 404, mass=254e3) == pytest.approx(plain.by_heat(39.96, 22.80), rel=2e-3)


def test_the_impulse_of_a_burst_keeps_its_exponent():
    reduced, heat = 0.5 * 2672 * 5000 * (50 + 42.1) / 4.52e6, plain.fireball(5000)(400)
    pascals = 101e3 * (0.8 * reduced**0.33 / 400 + 3 * reduced**0.66 / 400**2 + 5 * reduced / 400**3)
    blast = plain.by_blast(pascals, 123 * reduced**0.66 / 400)
    found = death_at(400, "bleve", mass=5000, substance="propane", temperature=50, emissive_power=0)
    assert found == pytest.approx(blast, rel=1e-6, abs=0)
    both = death_at(400, "bleve", mass=5000, substance="propane", temperature=50)
    assert both == pytest.approx(heat + blast - heat * blast, rel=1e-6, abs=0)


@pytest.mark.parametrize(("flow", "immediate"), [(0.7, 0.005), (1, 0.035), (30, 0.035), (50, 0.035), (51, 0.15)])
def test_the_flow_bands_end_at_1_and_50(flow, immediate):
    pump = item("pump", "petrol", phase="liquid", pressure=3000, diameter=0.1, max_flow=flow)
    assert derived(pump)["hole_50", "horizontal-jet-fire"][0] == pytest.approx(2e-4 * immediate * 0.67)


def test_exposure_to_a_pool_fire_is_five_seconds_and_the_run():
    d = math.sqrt(4 * 900 / math.pi)
    length = 42 * d * (0.06 / (plain.density(28.96, 20) * math.sqrt(9.81 * d))) ** 0.61

    def flux(x):
        return 30 * plain.view_factor(length, d, x, 0) * math.exp(-7e-4 * (x - d / 2))

    safe = next(x / 100 for x in range(2000, 20000) if flux(x / 100) < 4)
    found = death_at(25, "pool-fire", area=900, emissive_power=30, burning_rate=0.06)
    assert found == pytest.approx(plain.by_heat(5 + (safe - 25) / 5, flux(25)), rel=5e-3)


def test_a_probability_under_one_percent_still_counts():
    assert 1e-4 < plain.fireball(40000)(520) < 0.01
    place = {"id": "house", "geometry": point(520, 0), "people": 2}
    assert (
        findings(site(scenarios=[scenario("fireball", 1e-4, mass=40000)], public=[place]))["verdict"]["nominal"]
        == "exceeds"
    )
    assert death_at(1500, "fireball", mass=40000) == pytest.approx(plain.fireball(40000)(1500), rel=1e-6, abs=0)


@pytest.mark.parametrize("substance", ["propane", "petrol", "kerosene", "acetone"])
def test_the_oil_formula_is_not_used_for_every_fuel(substance):
    rate = 0.001 * 31360 / (501 + 2.160 * (56.1 - 20))
    slenderness = 42 * (rate / (plain.density(28.96, 20) * math.sqrt(9.81 * 20))) ** 0.61
    power, rate = {
        "propane": (63, 0.1),
        "petrol": (47, 0.06),
        "kerosene": (140 * math.exp(-2.4) + 20 * (1 - math.exp(-2.4)), 0.04),
        "acetone": (0.4 * rate * 31360 / (1 + 4 * slenderness), rate),
    }[substance]
    expected = death_at(14, "pool-fire", area=100 * math.pi, emissive_power=power, burning_rate=rate)
    assert death_at(14, "pool-fire", area=100 * math.pi, substance=substance) == pytest.approx(expected)


def test_the_flammable_zone_takes_the_density_at_the_design_temperature():
    radius = 1.2 * 7.8 * (500 / (plain.density(44.096, 20) * 2.3)) ** 0.33
    assert [death_at(radius * k, "flash-fire", mass=500, substance="propane") for k in (0.999, 1.001)] == [1, 0]


@pytest.mark.parametrize(
    ("one", "frequency"),
    [
        (item("pressure_vessel", "methane", phase="gas", volume=2, pressure=900), 4e-5),
        (item("pump", "propane", phase="liquefied_gas", pressure=1200, diameter=0.08), 4.3e-3),
        (item("compressor", "methane", pressure=900, diameter=0.08), 1.1e-2),
    ],
)
def test_the_5_mm_hole_is_counted(one, frequency):
    assert derived(one)["hole_5", "explosion"][0] == pytest.approx(frequency * 0.995 * 0.005 * 0.08)


def test_no_wind_and_a_boiling_point_of_zero_are_values():
    fuel = {"base": "petrol", "boiling_point": 0}
    weather = {"air_temperature": 0, "wind_speed": 0}
    assert death_at(15, "pool-fire", area=300, substance=fuel, **weather) == pytest.approx(
        plain.pool(PETROL, 300, weather)[0](15)
    )
    weather["wind_speed"] = 5
    expected = plain.pool(PETROL | {"tb": 0}, 300, weather)[1](20)
    assert death_at(20, "pool-fire", area=300, substance=fuel, **weather) == pytest.approx(expected)


def test_the_detonation_curve_of_order_404_is_held_where_it_would_turn_upward():
    least = math.exp(-1.124 - 1.66**2 / (4 * 0.26))
    assert [nominal(detonation.OF_ORDER_404.pressure(rx)) for rx in (25, 100, 5000)] == pytest.approx(
        [least] * 3, rel=1e-5
    )
