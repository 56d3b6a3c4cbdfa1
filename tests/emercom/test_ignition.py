"""Table П2.1 of Order 533, and the ends of its event tree."""

import pytest

from hazbound.authoring import ALWAYS, NEVER, as_expr, nominal
from hazbound_rules.order533 import ignition

# Flow in kg/s (None for a full rupture), and the printed probabilities: immediate, delayed, explosion.
GAS = [(0.5, 0.005, 0.005, 0.080), (1, 0.035, 0.036, 0.240), (50, 0.035, 0.036, 0.240), (51, 0.150, 0.176, 0.600)]
LIQUID = [(0.5, 0.005, 0.005, 0.050), (10, 0.015, 0.015, 0.050), (51, 0.040, 0.042, 0.050)]
ROWS = [
    *((ALWAYS, *row) for row in [*GAS, (None, 0.200, 0.240, 0.600)]),
    *((NEVER, *row) for row in [*LIQUID, (None, 0.050, 0.061, 0.100)]),
]


@pytest.mark.parametrize(("is_like_gas", "flow", "immediate", "delayed", "explosion"), ROWS)
def test_each_row_gives_the_ends_of_the_tree(is_like_gas, flow, immediate, delayed, explosion):
    table = ignition.IgnitionTable(None if flow is None else as_expr(flow), is_like_gas, {})
    ends = [ignition.immediate_fire, ignition.cloud_explosion, ignition.flash_fire]
    later = (1 - immediate) * delayed
    expected = [immediate, later * explosion, later * (1 - explosion)]
    assert [nominal(table.probability(end)) for end in ends] == pytest.approx(expected)


def test_a_stated_probability_replaces_only_its_own_column():
    table = ignition.IgnitionTable(None, ALWAYS, {"immediate": as_expr(0.5)})
    assert nominal(table.probability(ignition.immediate_fire)) == 0.5
    assert nominal(table.probability(ignition.cloud_explosion)) == pytest.approx(0.5 * 0.24 * 0.6)
