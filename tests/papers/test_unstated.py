"""What the cases of the papers' rule sets leave unstated. Each limit lies where only a default kept it safe."""

import math

import numpy as np
import pytest
from scipy import stats

from hazbound.registry import rulesets
from hazbound.testing import assert_declared, assert_sound
from hazbound_rules.consequence.sources import PLUME
from hazbound_rules.screening.sources import GENERIC_HOLES
from papers.running import checked, faults_of

AIR = 101_325
GAS = {"substance": {"molar_mass": 28, "adiabatic_index": 1.4}, "temperature": 20, "hole_area": 0.1, "pressure": 400}
PIPE = GAS | {"diameter": 1.4, "length": 200}
DENSITY = 400e3 * 28 / (8314.46 * 293.15)
FLOW = 0.1 * math.sqrt(1.4 * 400e3 * DENSITY * (2 / 2.4) ** 6)
CONTENTS = math.pi * 0.7**2 * 200 * DENSITY * (1 - AIR / 400e3)
CLOUD = {"model": "dispersion", "wind_speed": 2, "stability": "D", "distance": 500}
STEADY = CLOUD | {"mass_flow": 1, "duration": "1 h"}
PROPANE = {"molar_mass": 44.1, "liquid_density": 582, "boiling_point": "231 K"}
FLASHING = {"model": "two-phase-outflow", "substance": PROPANE, "hole_area": 0.2, "pressure": 1000}
FLASHING |= {"flash_fraction": 0.4}


def case(scenario, **more):
    return {"ruleset": "consequence-limit", "scenario": scenario | more}


def gist(document):
    verdict = assert_sound(document, samples=30)["verdict"]
    return verdict["status"], verdict["nominal"], [path.split(".")[-1] for path in verdict["depends_on_assumptions"]]


def plume(terrain, offset=0, height=0, source_height=0):
    """In mg/m³, for `STEADY`, by Briggs' class D."""
    across, up = (40 / 1.05**0.5, 30 / 1.75**0.5) if terrain == "rural" else (80 / 1.2**0.5, 70 / 1.15**0.5)
    vertical = stats.norm.pdf([height - source_height, height + source_height], scale=up).sum()
    return 1e6 / 2 * stats.norm.pdf(offset, scale=across) * vertical


@pytest.mark.parametrize(
    ("stated", "asked", "longest"),
    [({"closing_time": 30}, "warning_time", 3630), ({"warning_time": 300}, "closing_time", 600)],
)
def test_a_pipeline_may_leak_for_longer_than_is_usual(stated, asked, longest):
    leak = PIPE | stated | {"model": "pipeline-leak"}
    assert gist(case(leak, limit=0.99 * (longest * FLOW + CONTENTS))) == ("questionable", "conforms", [asked])
    assert gist(case(leak, limit=1.01 * (longest * FLOW + CONTENTS))) == ("certain", "conforms", [])


def test_stating_both_times_closes_the_leak():
    leak = PIPE | {"model": "pipeline-leak", "warning_time": 300, "closing_time": 30}
    assert gist(case(leak, limit=1.01 * (330 * FLOW + CONTENTS))) == ("certain", "conforms", [])


def test_a_quicker_alarm_can_turn_a_plume_into_a_worse_puff():
    pipe = PIPE | {"length": 4000, "discharge_coefficient": 1, "closing_time": 30}
    document = case(CLOUD, pipeline=pipe, limit=2 * FLOW * plume("rural"))
    assert 600 < checked(document)["indicators"]["leak_time"]["value"] < 890
    assert gist(document) == ("questionable", "conforms", ["warning_time"])


def test_a_full_discharge_is_not_the_worst_where_a_slower_leak_makes_a_plume():
    pipe = PIPE | {"length": 60, "warning_time": 0, "closing_time": 0}
    far = CLOUD | {"distance": 10_000, "wind_speed": 1}
    quick, slow = (checked(case(far, pipeline=pipe | {"discharge_coefficient": c}, limit=1)) for c in (1, 0.6))
    assert quick["indicators"]["leak_time"]["value"] < 10 < slow["indicators"]["leak_time"]["value"]
    limit = 2 * quick["indicators"]["concentration"]["value"]
    assert gist(case(far, pipeline=pipe, limit=limit)) == ("questionable", "conforms", ["discharge_coefficient"])


@pytest.mark.parametrize(("given", "asked"), [("source_height", "height"), ("height", "source_height")])
def test_the_receptor_may_be_level_with_the_source(given, asked):
    raised, level = STEADY | {given: 50, "terrain": "rural"}, plume("rural", 0, 50, 50)
    assert plume("rural", 0, 0, 50) < level / 2
    assert gist(case(raised, limit=0.99 * level)) == ("questionable", "conforms", [asked])
    assert gist(case(raised, limit=1.01 * level)) == ("certain", "conforms", [])


@pytest.mark.parametrize("place", [{"offset": 150}, {"offset": -150}, {"source_height": 80, "height": 0}])
def test_a_town_brings_more_gas_to_a_receptor_off_the_axis(place):
    assert plume("rural", **place) < plume("urban", **place) / 2
    assert gist(case(STEADY | place, limit=0.99 * plume("urban", **place))) == ("questionable", "conforms", ["terrain"])
    assert gist(case(STEADY | place, limit=1.01 * plume("urban", **place))) == ("certain", "conforms", [])


@pytest.mark.parametrize(("factor", "outcome"), [(0.99, "exceeds"), (1.01, "conforms")])
def test_on_the_ground_and_on_the_axis_nothing_is_asked(factor, outcome):
    document = case(STEADY, limit=factor * plume("rural"))
    assert gist(document) == ("certain", outcome, [])
    assert {entry["basis"] for entry in checked(document)["assumptions"] if entry["input"]} == {"cautious"}


@pytest.mark.parametrize("stability", "ABCDEF")
def test_open_country_is_the_worse_terrain_on_the_axis(stability):
    x = np.geomspace(1e-2, 1e7, 1000)
    rural, urban = (
        math.prod(a * x * (1 + b * x) ** c for a, b, c in PLUME.data[terrain][stability].values())
        for terrain in ("rural", "urban")
    )
    assert (rural < urban).all()


def test_the_vapour_may_be_as_dense_as_the_vessel_makes_it():
    def flow(pascals):
        vapour = pascals * 44.1 / (8314.46 * 231)
        return 0.2 * math.sqrt(2 * (1e6 - AIR) / (0.4 / vapour + 0.6 / 582))

    assert gist(case(FLASHING, limit=0.99 * flow(1e6))) == ("questionable", "conforms", ["vapour_pressure"])
    assert gist(case(FLASHING, limit=1.01 * flow(1e6))) == ("certain", "conforms", [])
    for stated in ({"vapour_density": 2.326}, {"vapour_pressure": "0 barg"}):
        assert gist(case(FLASHING | stated, limit=1.01 * flow(AIR))) == ("certain", "conforms", [])
    both = case(FLASHING, vapour_density=2, vapour_pressure=200, limit=1)
    assert "either" in faults_of(both)["scenario.vapour_density"]


SITE = [40, 60, 90]


def screening(limit, **records):
    """Only the holes above 50 mm are major."""
    tank = {"tank": {"diameter": 2, "height": 4}, "density": 800, "time": 600, "threshold_rate": 100}
    holes = {"site": SITE, "edges": [50], **records}
    return {"ruleset": "release-screening", **tank, "hole_records": holes, "share_limit": limit}


def share_above_50(weight, median):
    """Student's t of the conjugate update, with the prior's median as one more hole."""
    logs, weights = np.log([median, *GENERIC_HOLES, *SITE]), np.array([1, *[weight] * 68, 1, 1, 1])
    count, mean = weights.sum(), np.average(logs, weights=weights)
    variance = (4 + (weights * (logs - mean) ** 2).sum()) / (count + 3)
    return stats.t.sf(math.log(50), count + 3, mean, math.sqrt(variance * (1 + 1 / count)))


@pytest.mark.parametrize(
    ("stated", "asked", "worst"),
    [({"prior_median": 10}, "generic_weight", (0.1, 10)), ({"generic_weight": 1}, "prior_median", (1, 30))],
)
def test_the_sizes_of_holes_rest_on_choices_that_are_open(stated, asked, worst):
    assert gist(screening(0.99 * share_above_50(*worst), **stated)) == ("questionable", "conforms", [asked])
    assert gist(screening(1.01 * share_above_50(*worst), **stated)) == ("certain", "conforms", [])


@pytest.mark.parametrize(
    ("asking", "far"),
    [
        (screening(0.1), screening(0.5)),
        (case(STEADY, source_height=50, limit=50), case(STEADY, source_height=50, limit=5000)),
    ],
)
def test_sections_say_that_they_keep_to_the_defaults_only_where_that_matters(asking, far):
    assert "every open value at its default" in str(checked(asking)["sections"])
    assert "every open value at its default" not in str(checked(far)["sections"])


def test_every_branch_declares_its_defaults():
    scenarios = [
        GAS | {"model": "gas-outflow", "substance": "methane"},
        {"model": "liquid-outflow", "substance": "petrol", "hole_diameter": 20, "pressure": 102, "head": 1},
        {"model": "fireball", "substance": "LPG", "mass": 1000, "efficiency": 0.3, "distance": 100},
        PIPE | {"model": "pipeline-leak"},
        FLASHING,
        STEADY,
        CLOUD | {"pipeline": PIPE, "height": 2},
        CLOUD | {"mass": 5, "duration": 60, "source_height": 2},
    ]
    assert_declared(rulesets()["consequence-limit"], *(case(scenario, limit=1) for scenario in scenarios))
    assert_declared(rulesets()["release-screening"], screening(0.1))
    assert_declared(rulesets()["elementary-gas"], {"ruleset": "elementary-gas", "mass": 600})
