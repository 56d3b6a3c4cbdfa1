"""What an engineer takes for granted of any site, tried on small seeded ones."""

import random

import numpy as np
import pytest

from emercom.sites import box, findings, house_at, item, risks_at, scenario, site, worker_at
from hazbound.case import Case
from hazbound.study import Study

DISTANCES = np.geomspace(4, 900, 40).round(1).tolist()
SPOTS = [(distance, 0) for distance in DISTANCES]
EXACT = {"spread": False}
SLACK = 0.03
"""A fall of less than this share is not warned of. Such falls come from the small steps between fitted curves."""
FAINT = 1e-11
"""A thousandth of the strictest limit."""
EDGE, SPRAY, SMALL_TANKS, DENSITY = "appendix 3, clause 15", "appendix 3, clause 40", "table П1.1", "a colder gas"
OIL = "П3.53 and П3.61"
"""Where the Order's own formulas let a risk fall as an input rises. `DENSITY` is П3.14, П3.16 and П3.29."""
BREAKS = {"temperature": (EDGE, SPRAY), "air_temperature": (EDGE, SPRAY), "frequency": ()}
"""Other inputs change the amount that is released, and so can meet only the first of these."""


def any_item(chance):
    """An item with every input stated."""

    def size(least, most):
        return float(f"{least * (most / least) ** chance.random():.3g}")

    liquid = {"base": chance.choice(["petrol AI-93 winter", "winter diesel", "acetone", "n-hexane"])} | EXACT
    gas = {"base": chance.choice(["propane", "n-butane"])} | EXACT
    route = {"type": "LineString", "coordinates": [[0, -5], [0, 5]]}
    fed = {"mass": size(300, 5e4), "feed_flow": size(0.5, 30), "release_time": size(600, 2e4)}
    line = {"pressure": size(1400, 3000), "diameter": 0.1, "max_flow": size(0.5, 80), "mass": size(1, 500)}
    liquid_or_gas = chance.choice([(liquid, "liquid"), (gas, "liquefied_gas")])
    held = {"bund": "b", "overflow": size(0.05, 0.5)} if chance.random() < 0.5 else {}
    chosen = chance.choice(
        [
            item("pressure_vessel", gas, phase="liquefied_gas", relief_pressure=size(1700, 2500), **fed, **held),
            item(
                "pressure_vessel", liquid, phase="liquid", pressure=size(150, 600), relief_pressure=900, **fed, **held
            ),
            item("pressure_vessel", "methane", phase="gas", volume=size(2, 200), pressure=size(300, 8000)),
            item("atmospheric_tank", liquid, volume=size(100, 3000), diameter=12, fill=0.6, roof="fixed", **held),
            item("pump", liquid_or_gas[0], phase=liquid_or_gas[1], **line),
            item("pipe", liquid_or_gas[0], phase=liquid_or_gas[1], geometry=route, **line),
            item("compressor", "methane", **line),
        ]
    )
    own = {"temperature": round(chance.uniform(5, 30))} if chance.random() < 0.5 else {}
    return chosen | own | {"frequencies": {"full": size(1e-7, 1e-5)}}


def any_site(seed):
    chance = random.Random(seed)
    return site(
        chance.choice([533, 533, 404]),
        air_temperature=round(chance.uniform(15, 33)),
        wind_speed=chance.choice([0, 3, 8]),
        congestion=chance.choice(["I", "II", "III", "IV"]),
        ground=chance.choice(["concrete", "graded", "ungraded"]),
        bunds=[{"id": "b", "geometry": box(-15, -15, 15, 15)}],
        equipment=[any_item(chance)],
    )


def raised(case):
    """The same site with one input higher, for each input that should only add to the risk."""
    (one,) = case["equipment"]
    changes = {name: one[name] * 1.5 for name in ("mass", "volume", "pressure", "max_flow", "feed_flow") if name in one}
    changes |= {"temperature": one["temperature"] + 6} if "temperature" in one else {}
    if one["kind"] == "atmospheric_tank" and one["volume"] < 450:
        changes["volume"] = min(changes["volume"], 460)
    for name, value in changes.items():
        yield name, case | {"equipment": [one | {name: value}]}
    yield "frequency", case | {"equipment": [one | {"frequencies": {"full": 2 * one["frequencies"]["full"]}}]}
    yield "air_temperature", case | {"air_temperature": case["air_temperature"] + 6}


def profile(case):
    """The potential risk at each of the distances, in one pass."""
    return Study(Case(case)).model.solver.site.nominal.field.total_at(np.array(SPOTS))[1, 0]


def said_at(case, distance):
    result = findings(case | {"points": [{"id": "p", "position": [distance, 0]}]})
    return " ".join(result["warnings"]), " ".join(entry["text"] for entry in result["assumptions"])


@pytest.mark.parametrize("seed", range(24))
def test_raising_an_input_never_lowers_the_risk_unless_the_result_names_the_clause(seed):
    case = any_site(seed)
    before, (one,) = profile(case), case["equipment"]
    for name, higher in raised(case):
        falls = (before - profile(higher)) / np.maximum(before, FAINT)
        if name == "frequency":
            assert falls.max() <= 1e-9
        if falls.max() <= SLACK:
            continue
        warnings, assumptions = said_at(higher, DISTANCES[falls.argmax()])
        if name == "volume" and one["kind"] == "atmospheric_tank" and one["volume"] < 450 <= 1.5 * one["volume"]:
            assert SMALL_TANKS in warnings
        elif "temperature" in name and one.get("phase", "gas") != "liquid" and "pressure" in one:
            assert DENSITY in assumptions
        else:
            clauses = BREAKS.get(name, (EDGE,))
            assert any(clause in warnings for clause in clauses), (name, DISTANCES[falls.argmax()], falls.max(), case)


@pytest.mark.parametrize("seed", range(6))
def test_adding_an_item_adds_its_own_risk(seed):
    case, added = any_site(seed), any_item(random.Random(1000 + seed)) | {"id": "added"}
    both = case | {"equipment": [*case["equipment"], added]}
    assert profile(both) == pytest.approx(profile(case) + profile(case | {"equipment": [added]}), rel=1e-9, abs=0)


def test_warmer_air_can_shrink_a_flash_fire_by_clause_15_of_appendix_3():
    tank = item("atmospheric_tank", "petrol AI-93 winter", volume=2000, diameter=15.2, fill=0.9, bund="b", overflow=0.3)
    bunds = [{"id": "b", "geometry": box(-22, -22, 22, 22)}]
    cool, warm = (
        site(air_temperature=t, congestion="III", ground="graded", equipment=[tank], bunds=bunds) for t in (38, 41)
    )
    assert risks_at(cool, (160, 0))[0] > 1.2 * risks_at(warm, (160, 0))[0]
    assert EDGE in " ".join(findings(warm | house_at(160))["warnings"])
    assert EDGE not in " ".join(findings(warm | house_at(900))["warnings"])


def test_warmer_propane_leaves_no_pool_by_clause_40_of_appendix_3():
    vessel = item("pressure_vessel", "propane", phase="liquefied_gas", mass=5000, frequencies={"external_fire": 0})
    cool, warm = (site(air_temperature=t, wind_speed=0, congestion="IV", equipment=[vessel]) for t in (25, 28))
    assert risks_at(cool, (15, 0))[0] > 1.02 * risks_at(warm, (15, 0))[0]
    assert SPRAY in " ".join(findings(warm | worker_at(15, 0.5))["warnings"])
    assert SPRAY not in " ".join(findings(warm | house_at(900))["warnings"])


@pytest.mark.parametrize("wind", [2, 4, 10])
def test_a_larger_pool_of_oil_can_harm_less_in_a_wind_by_the_formulas_of_its_flame(wind):
    cases = [
        site(wind_speed=wind, scenarios=[scenario("pool-fire", 1e-5, substance="kerosene", area=20 * 2**k)])
        for k in range(8)
    ]
    risks = np.array([profile(case) for case in cases])
    falls = (risks[:-1] - risks[1:]) / np.maximum(risks[:-1], FAINT)
    assert falls.max() > SLACK or wind < 4
    for smaller, spot in np.argwhere(falls > SLACK):
        assert OIL in said_at(cases[smaller + 1], DISTANCES[spot])[0]


def test_a_larger_tank_leaks_less_often_by_the_table_of_frequencies():
    small, large = (site(equipment=[item("atmospheric_tank", "petrol", volume=v, diameter=8)]) for v in (449, 450))
    assert risks_at(small, (30, 0))[0] > 2 * risks_at(large, (30, 0))[0]
    assert SMALL_TANKS in " ".join(findings(large)["warnings"])


VESSEL = item("pressure_vessel", {"base": "n-butane"} | EXACT, phase="liquefied_gas", volume=60, shutoff="automatic")
VESSEL |= {"feed_flow": 0, "release_time": 3600, "relief_pressure": 900, "fill": 0.5}
TANK = item("atmospheric_tank", "petrol AI-93 winter", volume=300, diameter=7, roof="fixed", discharge_coefficient=0.6)
PUMP = item(
    "pump", {"base": "propane"} | EXACT, phase="liquefied_gas", pressure=1500, diameter=0.1, max_flow=0.8, mass=0
)
COLUMN = item(
    "pressure_vessel", "acetone", phase="liquid", mass=3e4, pressure=150, relief_pressure=200, liquid_height=3
)
SHELTERED = VESSEL | {"frequencies": {"external_fire": 0}}
SOIL = {"conductivity": 1.5, "heat_capacity": 840, "density": 2300}
OPEN = [
    (SHELTERED | {"volume": 6}, "feed_flow", (0, 60)),
    (VESSEL, "release_time", (3600, 1e5)),
    (VESSEL, "relief_pressure", (400, 2400)),
    (SHELTERED, "soil", (SOIL | {"conductivity": 0.4}, SOIL | {"conductivity": 2.4})),
    (TANK, "roof", ("fixed", "floating")),
    (TANK, "wind_speed", (0, 15)),
    (TANK, "congestion", ("I", "IV")),
    (PUMP, "mass", (0, 40)),
    (COLUMN, "liquid_height", (4.3, 16)),
]
CAUTIOUS = [
    (VESSEL, "fill", (0.2, 0.9)),
    (TANK, "ground", ("ungraded", "graded")),
    (TANK, "discharge_coefficient", (0.5, 0.9)),
    (PUMP, "shutoff", ("automatic", "manual")),
]


@pytest.mark.parametrize(
    ("one", "name", "values", "is_open"),
    [pytest.param(*row, rows is OPEN, id=row[1]) for rows in (OPEN, CAUTIOUS) for row in rows],
)
def test_leaving_an_input_out_rules_out_nothing_that_a_plausible_value_gives(one, name, values, is_open):
    """A person stands where the value matters most, for as long as puts the limit between the two risks.

    A cautious default is taken at its worst, so it may rule out “conforms”, but never “exceeds”.
    """
    setting = {"wind_speed": 2, "congestion": "III", "ground": "ungraded", "soil": SOIL}

    def case(*value):
        on_site, own = ({key: old for key, old in part.items() if key != name} for part in (setting, one))
        (on_site if name in setting else own).update((name, new) for new in value)
        return site(equipment=[own], **on_site)

    low, high = np.sort([profile(case(value)) for value in values], axis=0)
    spot = np.where(high > 2e-8, high / np.maximum(low, high / 4), 0).argmax()
    middle = (max(low[spot], high[spot] / 4) + high[spot]) / 2
    assert low[spot] < 0.995 * middle
    (house,) = house_at(DISTANCES[spot])["public"]
    people = {"public": [house | {"presence": 1e-8 / middle}]}
    possible = Study(Case(case() | people)).verdict.possible
    assert set(possible) >= ({"exceeds", "conforms"} if is_open else {"exceeds"})


@pytest.mark.parametrize(
    ("model", "name", "inputs"),
    [
        ("fireball", "mass", {}),
        ("bleve", "mass", {"substance": "propane", "relief_pressure": 1800}),
        ("pool-fire", "area", {"substance": "kerosene", "wind_speed": 0}),
        ("pool-fire", "area", {"substance": "propane", "wind_speed": 4}),
        ("jet-fire", "mass_flow", {"substance": "propane"}),
        ("explosion", "mass", {"substance": "propane", "congestion": "I"}),
    ],
)
def test_a_larger_scenario_is_never_safer(model, name, inputs):
    risks = np.array(
        [profile(site(scenarios=[scenario(model, 1e-5, **inputs, **{name: 3 * 2.5**k})])) for k in range(8)]
    )
    assert (risks[1:] >= risks[:-1] - SLACK * np.maximum(risks[:-1], FAINT)).all()
