"""Single formulas of SP 12.13130.2009 agree with the printed form, or with a value that is easy to check by hand."""

from math import exp, log, pi, sqrt

import pytest

from hazbound_rules.sp12 import blast, dust, fireball, gas, harm, liquid, pool_fire, vapour


def test_density():
    assert gas.density(22.413, 0) == pytest.approx(1)
    assert gas.density(22.413, 100) == pytest.approx(1 / 1.367)


def test_gas_from_a_vessel():
    assert gas.from_vessel(2500, 50) == pytest.approx(1250)


def test_gas_from_pipes():
    volume = gas.pipe_volume(0.5, 700, 0.2, 10)
    assert gas.from_pipes(2500, volume) == pytest.approx(0.01 * pi * 2500 * (0.25**2 * 700 + 0.1**2 * 10))


def test_gas_zone():
    assert gas.gas_zone(7.8, 10_000, 2, 5) == pytest.approx(7.8 * 1000**0.333)
    assert gas.zone_of_volume(7.8, 5000, 5) == pytest.approx(7.8 * 1000**0.333)
    assert gas.gas_zone(7.8, 1e-6, 2, 5) == 0.3


def test_flash_fire():
    assert gas.flash_fire_radius(25) == pytest.approx(30)
    assert [harm.flash_fire_harm(radius, 30) for radius in (29.9, 30)] == [0, 1]


def test_jet_fire():
    assert gas.jet_length(12.5, 32) == pytest.approx(50)
    assert [harm.jet_harm(length, 30) for length in (29.9, 30)] == [0, 0.06]


def test_reduced_mass():
    assert blast.reduced_mass(70, 45.2, 0.1) == pytest.approx(70)


def test_mass_of_dust():
    assert dust.raised(0.5, 0.9, 100) == pytest.approx(45)
    assert dust.thrown_out(100, 0.5) == pytest.approx(50)


@pytest.mark.parametrize("mass", [10, 5000])
def test_dust_in_a_cloud(mass):
    capped = min(mass, 0.25 * 30 / 0.1)  # (В.17)
    assert dust.reduced_mass_in_cloud(mass, 15, 0.1, 0.25, 30) == pytest.approx(capped * 0.1 * 15 / 4.52)


def test_evaporation():
    assert liquid.evaporated(1e-4, 100) == pytest.approx(36)
    assert [liquid.drying_time(0.01, 800, rate) for rate in (0.01, 0.001)] == pytest.approx([800, 3600])


def test_flashing():
    assert [liquid.flashed(2000, t, 0, 400_000, 100) for t in (-10, 30, 200)] == pytest.approx([0, 30, 80])


def test_boiling_pool():
    area, wind, viscosity, hour = 100, 3, 1.6e-5, 3600
    diameter = sqrt(4 * area / pi)
    diffusivity = 1.3 / (840 * 2000)
    from_ground = 2 * 1.3 * sqrt(hour / (pi * diffusivity))
    from_air = 5.1 * sqrt(wind * diameter / viscosity) * 0.026 * hour / diameter
    heat = liquid.ground_heat(area, 1.3, 840, 2000) + liquid.air_heat(area, wind, 0.026, viscosity)
    assert liquid.boiled_off(20, -40, 400_000, heat) == pytest.approx(area * 60 / 400_000 * (from_ground + from_air))
    assert liquid.boiled_off(-50, -40, 400_000, heat) == 0


def test_boiling_point():
    assert vapour.boiling_point(6, 1200, 220, 100) == pytest.approx(80)


def test_pool_fire():
    assert pool_fire.diameter(100 * pi) == pytest.approx(20)
    assert pool_fire.transmissivity(20, 110) == pytest.approx(exp(-0.07))


def test_fireball():
    assert fireball.view_factor(30, 40) == pytest.approx(1 / (4 * (5 / 3) ** 3))
    assert fireball.transmissivity(60, 40) == pytest.approx(exp(-7e-4 * (50 - 30)))


def test_harm_by_heat():
    assert [harm.exposure(safe_distance, 30) for safe_distance in (20, 80)] == pytest.approx([5, 15])
    assert harm.heat_probit(15, 10) == pytest.approx(-12.8 + 2.56 * (log(15) + 1.33 * log(10)))


def test_harm_by_either():
    assert harm.either(0.2, 0.5) == pytest.approx(1 - 0.8 * 0.5)
