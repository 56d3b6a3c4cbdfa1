"""Regions of cases that leave values open, against closed forms and against `check`."""

import numpy as np
import pytest

from hazbound import CaseError, map_regions
from open_rules import COMPUTED, ENVELOPED, FIXED, GRADED, OPPOSED, graded, items, verdict
from resubmitting import changed
from resubmitting import verdict as outdoor_verdict

X = {"input": "x", "min": 0, "max": 20, "delta": 0.5}
SPILL = {
    "ground": {"conductivity": 1.5, "heat_capacity": 880, "density": 2300},
    "wind_speed": 1,
    "air_viscosity": 1.64e-5,
    "air_conductivity": 0.0274,
}


@pytest.fixture
def regions(monkeypatch):
    def mapped(rules, axes=(X,), *, draw=False, budget=20_000, **inputs):
        monkeypatch.setattr("hazbound.case.find_ruleset", lambda _id: rules)
        request = {"case": {"ruleset": "toy", "x": 1, **inputs}, "axes": list(axes), "budget": budget}
        return map_regions(request, draw=draw)

    return mapped


def assert_shares(found, under, over, within=0.001):
    for name, share in {"under": under, "over": over, "questionable": 1 - under - over}.items():
        assert found.shares[name]["lower"] <= share <= found.shares[name]["upper"]
        assert found.shares[name]["upper"] - found.shares[name]["lower"] <= within


@pytest.mark.parametrize(
    ("rules", "others", "under_to", "over_from"),
    [
        (FIXED, {}, 7.5, 10.5),
        # The end of a is rounded up to three digits: at x + 0.5 = 6.66 it is 3.33, and then 3.34.
        (COMPUTED, {}, 6.16, 10.5),
        (GRADED, {"items": items(2)}, 5.5, 8.5),
    ],
)
def test_shares_cover_open_values(regions, rules, others, under_to, over_from):
    assert_shares(regions(rules, **others), under_to / 20, 1 - over_from / 20)


def test_an_open_range_is_that_of_each_point_and_not_of_the_whole_axis(regions):
    # x + 0.5 + (10.7 − x) / 2 = 10 at x = 8.3. With the end of a rounded up to 1.21, that is 8.29.
    assert_shares(regions(OPPOSED), 8.29 / 20, 9.5 / 20)


def test_open_options_alone_make_exact_points_questionable(regions):
    found = regions(GRADED, [X | {"delta": 0}], items=items(1))
    assert_shares(found, 8 / 20, 11 / 20)
    assert found.to_dict()["warnings"] == []


def test_an_axis_on_an_open_value_closes_it(regions):
    found = regions(FIXED, [{"input": "a", "min": 0, "max": 20, "delta": 0.5}])
    assert_shares(found, 8.5 / 20, 10.5 / 20)
    assert found.to_dict()["open_values"] == []


def test_the_result_says_what_it_covers_with_computed_ranges_at_their_widest(regions):
    result = regions(COMPUTED, [X | {"max": 19}]).to_dict()
    (entry,) = result["open_values"]
    assert (entry["input"], entry["lower"], entry["upper"]) == ("a", 0, pytest.approx(9.5, abs=0.011))
    assert "also cover what the case leaves open: a (0 … 9.5" in result["sections"][0]["blocks"][2]["text"]


def test_many_options_are_covered_by_their_envelope(regions):
    found = regions(ENVELOPED, [X | {"min": -10, "max": 10}], budget=10_000, items=items(6))
    assert_shares(found, 7.5 / 20, 5.5 / 20, within=0.002)
    assert found.to_dict()["warnings"] == []


def test_up_to_32_combinations_need_no_envelope(regions):
    found = regions(graded({"weight": (1, 2.5)}), [X | {"min": -10, "max": 10}], budget=10_000, items=items(5))
    assert_shares(found, 9.5 / 20, 4.5 / 20, within=0.002)


def test_where_the_envelope_is_too_wide_the_warning_names_the_options(regions):
    found = regions(graded({"weight": (1, 2.5)}), [X | {"min": -10, "max": 10}], budget=10_000, items=items(6))
    assert_shares(found, 7.5 / 20, 5.5 / 20, within=0.2)
    assert found.shares["under"]["lower"] == pytest.approx(4.5 / 20, abs=0.002)
    assert any("State them: item 0 · Grade" in warning for warning in found.to_dict()["warnings"])


def test_too_many_options_without_an_envelope_are_refused_by_name(regions):
    with pytest.raises(CaseError) as refusal:
        regions(GRADED, items=items(7))
    assert [fault.path for fault in refusal.value.faults] == [f"case.items.{number}.grade" for number in range(7)]


def centres(found, region, count):
    """Of boxes of every size, since the smallest lie at the borders."""
    lower, upper = found.boxes(region)
    return ((lower + upper) / 2)[np.linspace(0, len(lower) - 1, min(count, len(lower))).astype(int)].tolist()


@pytest.mark.parametrize(("rules", "others"), [(COMPUTED, {}), (OPPOSED, {}), (GRADED, {"items": items(2)})])
def test_proved_boxes_are_what_check_says_of_them(regions, rules, others):
    found = regions(rules, [X, {"input": "y", "min": -5, "max": 5, "delta": 0}], draw=True, **others)
    for region in ("under", "over", "questionable"):
        assert found.shares[region]["lower"] > 0
        for x, y in centres(found, region, 25):
            assert verdict(rules, x={"min": max(x - 0.5, 0), "max": min(x + 0.5, 20)}, y=y, **others) == region


@pytest.mark.parametrize(
    "source",
    [
        {"kind": "liquid", "substance": "diesel", "volume": 50, "bund_area": 300},
        {"kind": "liquid", "substance": "petrol", "volume": 50, "bund_area": 300},
        {"kind": "liquefied_gas", "substance": "LPG", "volume": 0.01, "bund_area": 2} | SPILL,
    ],
)
def test_a_name_for_several_products_is_mapped_as_check_judges_it(source):
    case = {"ruleset": "ua-outdoor", "air_temperature": 30, "sources": [{"id": "tank", **source}]}
    axes = [
        {"input": "sources.0.bund_area", "min": 0.1, "max": 2000, "scale": "log"},
        {"input": "air_temperature", "min": 10, "max": 45},
    ]
    found = map_regions({"case": case, "axes": axes}, draw=False)
    result = found.to_dict()
    assert "sources.0.substance.base" in [entry["input"] for entry in result["open_values"]]
    assert result["paving"]["undecided"] < 0.02
    assert found.shares["questionable"]["lower"] > 0
    for region in found.shares:
        for point in centres(found, region, 5):
            assert outdoor_verdict(changed(case, {a["input"]: v for a, v in zip(axes, point, strict=True)})) == region


@pytest.mark.parametrize("count", [1, 5])
def test_a_site_with_open_products_is_mapped_as_the_closed_form_says(count):
    """Death under the fireballs is sure for either product, so the risk is presence times the total frequency."""
    ball = {"model": "fireball", "position": [0, 0], "mass": 40000, "substance": "LPG", "frequency": 1e-5 / count}
    yard = {"id": "yard", "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}}
    case = {"ruleset": "emercom-533", "air_temperature": 35, "zones": [yard]}
    case["scenarios"] = [ball | {"id": f"ball-{number}"} for number in range(count)]
    case["workers"] = [{"id": "operator", "presence": {"yard": 0.1}}]
    axis = {"input": "workers.0.presence.yard", "min": 0, "max": 0.2, "delta": 0.02}
    found = map_regions({"case": case, "axes": [axis], "budget": 300}, draw=False)
    assert len(found.to_dict()["open_values"]) >= count
    for name, share in {"conforms": 0.4, "questionable": 0.2, "exceeds": 0.4}.items():
        assert share - 0.02 <= found.shares[name]["lower"] <= share <= found.shares[name]["upper"]
