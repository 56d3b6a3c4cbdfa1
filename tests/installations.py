"""Seeded, realistic outdoor installations of every kind, for tests and benchmarks."""

import math
import random

from hazbound.case import Case
from hazbound.study import Study
from hazbound_rules.substances.table import find
from plain_categories import categorise

GASES = ["methane", "hydrogen", "ethylene", "propane", "ammonia", "acetylene", "carbon monoxide"]
FUELS = ["petrol", "winter diesel", "summer diesel", "petrol AI-93 summer"]
SOLVENTS = ["acetone", "toluene", "ethanol", "methanol", "o-xylene", "n-hexane", "n-pentane", "styrene", "n-decane"]
LIQUEFIED = ["propane", "n-butane", "isobutane", "propylene", "ammonia"]
DUSTS = ["wood dust", "flour", "sugar dust", "coal dust", "grain dust"]


class Vague(float):
    """A number that may be given an accuracy: `share` of itself, or `degrees`."""

    def __new__(cls, value, share=0.1, degrees=None):
        number = super().__new__(cls, f"{value:.3g}")
        number.most = degrees or share * abs(number)
        return number


def random_case(seed, ruleset=None, *, most_uncertain=12, kind=None):
    """One to three sources, sized so that every category and every limit is met; `kind` asks for a single one."""
    draw = random.Random(seed)
    ruleset = ruleset or draw.choice(["ua-outdoor", "ru-outdoor"])
    kinds = [kind] if kind else draw.choices(list(KINDS), _WEIGHTS, k=draw.choices([1, 2, 3], [6, 3, 1])[0])
    case = {"ruleset": ruleset, "air_temperature": Vague(draw.uniform(25, 42), degrees=5), "sources": []}
    with_risk = draw.random() < (0.4 if ruleset == "ru-outdoor" else 0.2)
    with_fire_risk = with_risk and ruleset == "ru-outdoor" and draw.random() < 0.6
    if with_risk and ruleset == "ua-outdoor":
        case["risk_waiver"] = True
    for number, name in enumerate(kinds, 1):
        source = {"id": f"s{number}", **KINDS[name](draw)}
        if source["kind"] not in ("hot_material", "non_combustible"):
            if with_risk and source["kind"] != "solid" and draw.random() < 0.93:
                source["explosion_frequency"] = _size(draw, 1e-7, 1e-3, 0.5)
            if with_fire_risk and draw.random() < 0.93:
                source["fire_frequency"] = _size(draw, 1e-7, 1e-3, 0.5)
            if draw.random() < 0.1:
                source["used_as_fuel"] = True
        case["sources"].append(source)
    places = list(_places(case))
    uncertain = draw.sample(range(len(places)), min(len(places), draw.randint(min(3, most_uncertain), most_uncertain)))
    for index, (holder, key) in enumerate(places):
        value = holder[key]
        delta = float(f"{value.most * draw.uniform(0.2, 1):.2g}")
        holder[key] = {"value": float(value), "delta": delta} if index in uncertain else float(value)
    return case


def _places(value):
    for key, member in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(member, Vague):
            yield value, key
        elif isinstance(member, dict | list):
            yield from _places(member)


def _size(draw, least, most, share=0.15):
    return Vague(math.exp(draw.uniform(math.log(least), math.log(most))), share)


def _sometimes(draw, chance, **fields):
    return fields if draw.random() < chance else {}


def _substance(draw, names, **amended):
    """A name, or a name with measured properties."""
    name = draw.choice(names)
    figures = find(name).figures
    measured = {
        key: Vague(figures[key][0].value, 0.08, degrees=3 if key.endswith("_point") else None)
        for key in ("lfl", "heat_of_combustion", "molar_mass", "flash_point", "liquid_density")
        if key in figures and draw.random() < 0.4 and (key in ("lfl", "heat_of_combustion") or names is not GASES)
    }
    return {"base": name, **measured, **amended} if measured or amended else name


def _feed(draw, most_flow):
    pipe = {"diameter": _size(draw, 0.02, 0.15, 0.03), "length": _size(draw, 3, 100)}
    flow = {"mass_flow": _size(draw, most_flow / 1000, most_flow), "shutoff_time": Vague(draw.choice([120, 300]))}
    return _sometimes(draw, 0.3, pipes=[pipe]) | _sometimes(draw, 0.3, **flow)


def _flame(draw):
    return {"burning_rate": _size(draw, 0.015, 0.08), **_sometimes(draw, 0.5, emissive_power=_size(draw, 20, 70))}


def gas(draw):
    source = {"kind": "gas", "substance": _substance(draw, GASES), **_sometimes(draw, 0.15, fireball=True)}
    source |= _sometimes(draw, 0.3, temperature=Vague(draw.uniform(-10, 80), degrees=5))
    source |= _sometimes(draw, 0.3, participation=Vague(0.1, 0.5)) | _sometimes(draw, 0.3, jet_flow=_size(draw, 1, 30))
    if draw.random() < 0.2:
        return source | {"mass": _size(draw, 0.3, 3000)}
    return source | {"volume": _size(draw, 0.02, 30), "pressure": _size(draw, 150, 5000, 0.05)} | _feed(draw, 3)


def _spill(draw):
    return {"volume": _size(draw, 0.05, 200)} | _sometimes(draw, 0.6, bund_area=_size(draw, 2, 3500)) | _feed(draw, 10)


def liquid(draw):
    substance = _substance(draw, FUELS) if draw.random() < 0.5 else _substance(draw, SOLVENTS, **_flame(draw))
    surfaces = _sometimes(draw, 0.1, open_area=_size(draw, 1, 50)) | _sometimes(draw, 0.1, solution=True)
    return {"kind": "liquid", "substance": substance, **_spill(draw), **surfaces}


def warm_liquid(draw):
    """From cooler than the air to above the boiling point."""
    temperature = Vague(draw.uniform(20, 160), degrees=8)
    return {"kind": "liquid", "substance": _substance(draw, SOLVENTS, **_flame(draw)), **_spill(draw)} | {
        "temperature": temperature,
        **_sometimes(draw, 0.15, fireball=True),
    }


def liquefied_gas(draw):
    substance = _substance(draw, LIQUEFIED, flame="lpg")
    ground = {"conductivity": _size(draw, 0.5, 1.8), "heat_capacity": Vague(840), "density": Vague(2000)}
    return {
        "kind": "liquefied_gas",
        "substance": substance,
        "volume": _size(draw, 0.003, 100),
        "wind_speed": Vague(draw.uniform(0.5, 6), 1),
        "ground": draw.choice(["concrete", ground]),
        "air_conductivity": 0.026,
        "air_viscosity": 1.6e-5,
        **_sometimes(draw, 0.6, bund_area=_size(draw, 2, 2000)),
        **_sometimes(draw, 0.3, temperature=Vague(draw.uniform(-50, 0), degrees=3)),
        **_sometimes(draw, 0.3, vapour_volume=_size(draw, 0.01, 10), pressure=_size(draw, 120, 1500, 0.05)),
        **_sometimes(draw, 0.3, jet_flow=_size(draw, 1, 30)),
    }


def dust(draw):
    substance = _substance(draw, DUSTS, burning_rate=_size(draw, 0.008, 0.03), stoichiometric_concentration=Vague(0.25))
    source = {"kind": "dust", "substance": substance, "burning_area": _size(draw, 5, 1000)}
    source |= _sometimes(draw, 0.4, cloud_volume=_size(draw, 2, 200)) | _sometimes(
        draw, 0.3, participation=Vague(0.1, 0.5)
    )
    if draw.random() < 0.4:
        return source | {"mass": _size(draw, 1, 500)}
    deposit = _sometimes(draw, 0.5, deposit_mass=_size(draw, 1, 100))
    return source | deposit | {"vessel_mass": _size(draw, 2, 2000), "particle_size": _size(draw, 100, 800, 0.3)}


def solid(draw):
    source = {"kind": "solid", "substance": _flame(draw), "burning_area": _size(draw, 20, 4000)}
    return source | _sometimes(draw, 0.15, hard_to_burn=True)


def reactive(draw):
    substance = {"heat_of_combustion": _size(draw, 5, 30), **_flame(draw)}
    return {
        "kind": "reactive",
        "substance": substance,
        "mass": _size(draw, 0.1, 50),
        "burning_area": _size(draw, 1, 400),
    }


KINDS = {
    **{make.__name__: make for make in (gas, liquid, warm_liquid, liquefied_gas, dust, solid, reactive)},
    "hot_material": lambda draw: {"kind": "hot_material", "substance": "molten slag"},
    "non_combustible": lambda draw: {"kind": "non_combustible", "substance": "water"},
}
_WEIGHTS = [22, 25, 12, 14, 10, 10, 3, 2, 2]


_SIZES = {"volume", "mass", "mass_flow", "length", "vessel_mass", "deposit_mass", "burning_area", "vapour_volume"}


def nominal_case(case):
    """The same case with no accuracies."""
    return _exact(case, lambda: 0)


def random_point(case, draw):
    """An exact case, anywhere within the accuracies."""
    return _exact(case, lambda: draw.uniform(-1, 1))


def _exact(value, shift):
    if isinstance(value, dict):
        if "delta" in value:
            return value["value"] + shift() * value["delta"]
        return {key: _exact(member, shift) for key, member in value.items()}
    return [_exact(member, shift) for member in value] if isinstance(value, list) else value


def near_a_limit(case, seed=0):
    """The case with its amounts scaled to within a few per cent of a change of category, if there is one."""

    def category(power):
        return categorise(nominal_case(_scaled(case, 10**power)))[0]

    draw = random.Random(seed)
    changes = [low for low in range(-5, 2) if category(low) != category(low + 1)]
    if not changes:
        return case
    low = draw.choice(changes)
    high, below = low + 1, category(low)
    while high - low > 1e-3:
        middle = (low + high) / 2
        low, high = (middle, high) if category(middle) == below else (low, middle)
    return _scaled(case, 10**low * draw.uniform(0.9, 1.1))


def _scaled(value, factor, key=None):
    if key in _SIZES:
        if isinstance(value, dict):
            return {name: _scaled(number, factor, key) for name, number in value.items()}
        return float(f"{value * factor:.4g}")
    if isinstance(value, dict):
        return {name: _scaled(member, factor, name) for name, member in value.items()}
    return [_scaled(member, factor) for member in value] if isinstance(value, list) else value


def closed(case):
    """The case with every open value stated at its nominal one."""
    study = Study(Case(case))
    return study.case.replaced(study.closings())


def installation(*sources, ruleset="ua-outdoor", **others):
    """A case of these sources, named s1, s2 and so on, in air at 35 °C."""
    named = [{"id": f"s{number}", **source} for number, source in enumerate(sources, 1)]
    return {"ruleset": ruleset, "air_temperature": 35, "sources": named, **others}
