"""The same case typed in other units gives the same result. The factors here are the units' definitions."""

import random
from decimal import Decimal

import pytest

from emercom.sites import box, findings, item, scenario, site
from hazbound.case import Case
from hazbound.study import Study

VOLUME = {"l": ("1000", 0), "дм³": ("1000", 0), "куб. м": ("1", 0), "cm3": ("1000000", 0)}
PRESSURE = {
    "MPa": ("0.001", 0),
    "бар": ("0.01", 0),
    "Pa": ("1000", 0),
    "barg": ("0.01", "-1.01325"),
    "МПа изб.": ("0.001", "-0.101325"),
    "кПа надл.": ("1", "-101.325"),
}
TEMPERATURE = {"K": ("1", "273.15"), "°F": ("1.8", "32"), "°С": ("1", 0)}
LENGTH = {"mm": ("1000", 0), "см": ("100", 0), "km": ("0.001", 0)}
FLOW = {"kg/h": ("3600", 0), "т/ч": ("3.6", 0), "g/s": ("1000", 0), "т/год": ("3.6", 0)}
AREA = {"ha": ("0.0001", 0), "кв. м": ("1", 0), "cm²": ("10000", 0)}
UNITS = {
    **dict.fromkeys(("volume", "vapour_volume"), VOLUME),
    **dict.fromkeys(("pressure", "relief_pressure"), PRESSURE),
    **dict.fromkeys(("temperature", "air_temperature"), TEMPERATURE),
    **dict.fromkeys(("diameter", "length"), LENGTH),
    **dict.fromkeys(("mass_flow", "max_flow"), FLOW),
    **dict.fromkeys(("area", "bund_area", "burning_area"), AREA),
    "mass": {"t": ("0.001", 0), "г": ("1000", 0)},
    "wind_speed": {"km/h": ("3.6", 0), "м/мин": ("60", 0)},
    "frequency": {"1/рік": ("1", 0), "год⁻¹": ("1", 0)},
    "fill": {"%": ("100", 0)},
}
"""For each field, the scale and the offset from its own unit to others."""


def retyped(given, draw, name=""):
    """Each quantity, a number or a pair of ends, in a random unit and form; with no `draw`, as it stands."""
    if isinstance(given, dict):
        return {key: retyped(inner, draw, key) for key, inner in given.items()}
    if isinstance(given, list):
        return [retyped(inner, draw) for inner in given]
    if name not in UNITS:
        return given
    if draw is None:
        return {"min": given[0], "max": given[1]} if isinstance(given, tuple) else given
    unit, (scale, offset) = draw.choice(list(UNITS[name].items()))
    ends = given if isinstance(given, tuple) else (given, given)
    low, high = (Decimal(repr(end)) * Decimal(scale) + Decimal(offset) for end in ends)
    if low == high:
        return draw.choice([f"{low:f} {unit}", {"value": f"{low:f}", "unit": unit}])
    forms = [f"{low:f}..{high:f} {unit}", f"{(low + high) / 2:f} ± {(high - low) / 2:f} {unit}"]
    return draw.choice([*forms, {"min": f"{low:f}", "max": f"{high:f}", "unit": unit}])


def around(draw, least, most):
    """A number between the two, or a narrow range there."""
    low = round(draw.uniform(least, most), 2)
    return draw.choice([low, (low, round(low + (most - least) / 20, 2))])


def outdoor(draw):
    pipes = [{"diameter": around(draw, 0.05, 0.3), "length": around(draw, 5, 80)}]
    line = {"pipes": pipes, "mass_flow": around(draw, 0.05, 1), "shutoff": "automatic"}
    pool = {"volume": around(draw, 0.5, 40), "bund_area": around(draw, 20, 400)}
    sources = [
        {"kind": "gas", "substance": "methane", "volume": around(draw, 0.2, 3), "pressure": around(draw, 200, 1500)},
        {"kind": "gas", "substance": "hydrogen", "pressure": around(draw, 200, 900), **line},
        {"kind": "liquid", "substance": "acetone", "temperature": around(draw, 5, 40), **pool},
        {"kind": "liquefied_gas", "substance": "propane", "wind_speed": around(draw, 0, 5), **pool},
    ]
    source = draw.choice(sources) | {"id": "source"}
    ruleset = draw.choice(["ua-outdoor", "ru-outdoor"])
    return {"ruleset": ruleset, "air_temperature": around(draw, 10, 40), "sources": [source]}


@pytest.mark.parametrize("seed", range(16))
def test_an_outdoor_installation(seed):
    draw = random.Random(seed)
    case = outdoor(draw)
    own, other = (findings(retyped(case, how)) for how in (None, draw))
    assert other["verdict"] == own["verdict"]
    assert other["indicators"] == own["indicators"]


@pytest.mark.parametrize("seed", range(3))
def test_a_site(seed):
    draw = random.Random(seed)
    lpg = {"phase": "liquefied_gas", "mass": around(draw, 500, 9000), "relief_pressure": around(draw, 1600, 2000)}
    tank = {"volume": around(draw, 100, 900), "diameter": around(draw, 8, 12), "fill": around(draw, 0.5, 0.9)}
    line = {"diameter": around(draw, 0.05, 0.2), "pressure": around(draw, 900, 3000), "max_flow": around(draw, 1, 9)}
    case = site(
        air_temperature=around(draw, 10, 35),
        wind_speed=around(draw, 0, 8),
        equipment=[
            item("pressure_vessel", "propane", **lpg),
            item("atmospheric_tank", "petrol", position=[30, 0], **tank),
            item("compressor", "methane", position=[0, 30], shutoff="automatic", **line),
        ],
        scenarios=[scenario("pool-fire", 1e-5, (20, 20), area=around(draw, 50, 500), substance="petrol")],
        public=[{"id": "houses", "geometry": box(50, 20, 90, 60), "people": 40}],
    )

    def risks(how):
        study = Study(Case(retyped(case, how)))
        ends = {path: (each.lower, each.nominal, each.upper) for path, each in study.case.estimates.items()}
        found = study.values([indicator.value for indicator in study.indicators.values()])
        return ends, {name: found[indicator.value] for name, indicator in study.indicators.items()}

    own = risks(None)
    assert own[1]["public_risk.houses"] > 0
    assert risks(draw) == own
