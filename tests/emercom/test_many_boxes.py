"""Boxes that share one search over the ground, against the separate plain calculation."""

import itertools
import math
import random
from functools import partial

import numpy as np
import pytest

from emercom import plain_site as plain
from emercom.sites import box, findings, mixed_site, point, site_with
from hazbound import map_regions
from hazbound.case import Case
from hazbound.graph.program import Program
from hazbound.run_length import from_runs
from hazbound.study import Study

FARM, OFFICE, YARD = (-150, -130), (-190, 0, -160, 25), (88, 10, 120, 70)
RANGES = {
    ("air_temperature",): (20, 36),
    ("wind_speed",): (1, 7),
    ("equipment", 0, "mass"): (1000, 9000),
    ("equipment", 1, "fill"): (0.3, 0.9),
    ("workers", 0, "presence", "yard"): (0.001, 0.02),
    ("public", 0, "people"): (10, 2000),
}


def plain_risks(case):
    harms, presence = plain.harms_of(case), case["workers"][0]["presence"]
    risk, people = partial(plain.potential_risk, harms), case["public"][0]["people"]
    return {
        "worker_risk.operator": presence["yard"] * plain.highest(risk, *YARD) + 0.2 * plain.highest(risk, *OFFICE),
        "public_risk.farm": risk(*FARM),
        "social_risk": sum(often for place, often, harm, *_ in harms if people * harm(math.dist(place, FARM)) >= 10),
    }


@pytest.mark.parametrize("width", [0, 0.001, 0.2])
def test_each_of_many_boxes_holds_the_risks_of_a_point_in_it(width):
    study = Study(Case(site_with({path: {"min": low, "max": high} for path, (low, high) in RANGES.items()})))
    paths, chance = [factor.path for factor in study.factors], np.random.default_rng(1)
    assert set(paths) == set(RANGES)
    low, high = np.array([RANGES[path] for path in paths]).T[:, :, None]
    # Three places along each input, so that boxes agree in some sources and differ in others.
    lower = low + (high - low) * chance.choice([0, 0.45, 0.79], (len(paths), 8))
    upper = lower + (high - low) * width
    names = ["worker_risk.operator", "public_risk.farm", "social_risk"]
    bounds = Program([study.indicators[name].value for name in names], study.factors).enclose(lower, upper)

    social = set()
    for column, inside in enumerate(chance.uniform(lower, upper).T):
        expected = plain_risks(site_with(dict(zip(paths, inside.tolist(), strict=True))))
        social.add(expected["social_risk"])
        for name, (least, most) in zip(names, bounds[:, :, column], strict=True):
            assert least * (1 - 1e-5) <= expected[name] <= most * (1 + 1e-5)
            assert width > 0.001 or most <= 1.5 * least
    assert len(social) > 2


def test_the_regions_of_a_site_come_within_the_promise_and_agree_with_the_plain_verdict():
    case = mixed_site() | {
        "zones": [],
        "workers": [],
        "public": [{"id": "farm", "geometry": point(*FARM), "people": 5}],
    }
    # The plain calculation has every open value at its nominal one.
    study = Study(Case(case))
    case = study.case.replaced({path: opening.nominal for path, opening in study.openings.items()})
    axes = [
        {"input": "equipment.0.mass", "min": 500, "max": 6000, "delta": 100},
        {"input": "public.0.presence", "min": 0.001, "max": 0.01, "delta": 0.0002},
    ]
    regions, chance = map_regions({"case": case, "axes": axes}, draw=False), random.Random(1)
    assert regions.to_dict()["paving"]["undecided"] < 0.02

    def outcomes_around(mass, presence):
        """The risk grows with both, so two corners tell."""
        for side in (-1, 1):
            harms = plain.harms_of(site_with({("equipment", 0, "mass"): np.clip(mass + side * 100, 500, 6000)}))
            risk = np.clip(presence + side * 0.0002, 0.001, 0.01) * plain.potential_risk(harms, *FARM)
            yield "exceeds" if risk > 1e-8 else "conforms"

    for region in ("conforms", "questionable", "exceeds"):
        for lower, upper in chance.sample(list(zip(*regions.boxes(region), strict=True)), 15):
            found = set(outcomes_around(*map(chance.uniform, lower, upper)))
            assert found == ({"conforms", "exceeds"} if region == "questionable" else {region})


def test_the_map_of_a_site_shows_the_boundary_for_exact_inputs():
    case = mixed_site() | {"zones": [], "workers": []}
    case["public"] = [{"id": "farm", "geometry": point(*FARM), "people": 5, "presence": 0.005}]
    axes = [
        {"input": "equipment.0.mass", "min": 500, "max": 6000, "delta": 900},
        {"input": "air_temperature", "min": 0, "max": 25, "delta": 3},
    ]
    sections = map_regions({"case": case, "axes": axes, "resolution": 0.1}).to_dict()["sections"]
    (data,) = (block["data"] for own in sections for block in own["blocks"] if "nominal" in block.get("data", {}))
    nominal, seen = from_runs(data["nominal"], 2), set()
    for across, up in itertools.product(range(0, len(nominal), len(nominal) // 16), (0, len(nominal) - 1)):
        mass, celsius = 500 + 5500 * (across + 0.5) / len(nominal), 25 * (up + 0.5) / len(nominal)
        harms = plain.harms_of(site_with({("equipment", 0, "mass"): mass, ("air_temperature",): celsius}))
        seen.add(outcome := "exceeds" if 0.005 * plain.potential_risk(harms, *FARM) > 1e-8 else "conforms")
        assert data["regions"][nominal[across, up]]["id"] == outcome
    assert len(seen) == 2


def test_a_range_across_the_spray_threshold_bounds_a_leaning_pool_fire_closely():
    """Propane leaves a pool at 25 °C and none at 33 °C."""
    spots = {"under": (0, 0), "near": (25, 0), "far": (900, 0)}
    case = mixed_site() | {"bunds": [], "workers": [], "zones": [], "public": []}
    case["equipment"] = [case["equipment"][0] | {"mass": 20000}]
    places = {"points": [{"id": name, "position": list(spot)} for name, spot in spots.items()]}
    places["public"] = [{"id": "village", "geometry": box(900, -50, 1000, 50), "people": 5}]
    result = findings(case | places | {"air_temperature": "33 ± 8"})
    harms = {celsius: plain.harms_of(case | {"air_temperature": celsius}) for celsius in (25, 27, 29, 30, 33, 41)}
    assert len(harms[25]) > len(harms[33])
    for (name, spot), celsius in itertools.product(spots.items(), harms):
        found, expected = result["indicators"][f"potential_risk.{name}"], plain.potential_risk(harms[celsius], *spot)
        assert found["lower"] * (1 - 1e-6) <= expected <= found["upper"] * (1 + 1e-6)
        assert celsius != 33 or found["value"] == pytest.approx(expected, rel=1e-6)
    worst = max(plain.potential_risk(own, *spots["far"]) for own in harms.values())
    assert result["indicators"]["public_risk.village"]["upper"] < 2 * worst
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("certain", "conforms")
