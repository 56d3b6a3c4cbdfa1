"""A fine grid where the heat flux of a tabled flame comes closest to breaking its declared directions."""

import numpy as np
import pytest

from hazbound_rules.sp12 import pool_fire


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize("flame", pool_fire.FLAMES)
def test_the_flux_rises_through_the_tables_columns(flame, plus):
    """The narrowest margin: the table falls fastest just before 30 m and 40 m, and tall flames gain the least."""
    flux = pool_fire.tabled_flux_formula(flame, plus)
    diameter, rate = np.linspace(9, 61, 521)[:, None, None], np.array([0.008, 0.04, 0.2])[:, None]
    for air_density in (0.8, 1.7):
        assert (np.diff(flux(diameter, rate, air_density, np.geomspace(30, 3000, 20)), axis=0) >= 0).all()
