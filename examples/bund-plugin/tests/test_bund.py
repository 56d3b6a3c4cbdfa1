import pytest
from hazbound_bund import RULESET

import hazbound
from hazbound.testing import assert_declared, assert_sound


def bund(height, *capacities):
    tanks = [{"id": str(number), "capacity": capacity} for number, capacity in enumerate(capacities)]
    return {"ruleset": "bund-capacity", "length": 10, "width": 10, "height": height, "displaced": 0, "tanks": tanks}


@pytest.mark.parametrize(
    ("case", "outcome"),
    [
        (bund(1.1, 100), "sufficient"),  # exactly 110 %, although 1.1 * 100 > 110 in floats
        (bund(1.09, 100), "too_small"),
        (bund(1.25, *[50] * 10), "sufficient"),  # exactly 25 % of all
        (bund(1.24, *[50] * 10), "too_small"),
    ],
)
def test_both_limits_hold_at_their_edges(case, outcome):
    assert hazbound.check(case).possible == [outcome]


@pytest.mark.parametrize(("height", "status", "asked"), [(2.19, "questionable", ["displaced"]), (2.21, "certain", [])])
def test_an_unstated_displaced_volume_is_asked_for_unless_half_of_the_bund_is_enough(height, status, asked):
    case = bund(height, 100)
    del case["displaced"]
    verdict = assert_sound(case)["verdict"]
    assert (verdict["status"], verdict["nominal"], verdict["depends_on_assumptions"]) == (status, "sufficient", asked)
    assert_declared(RULESET, case)


def test_the_example_is_sound():
    assert assert_sound(RULESET.example)["verdict"]["status"] == "questionable"
