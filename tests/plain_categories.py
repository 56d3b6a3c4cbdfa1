"""The outdoor categories of an exact case in plain floats, straight from the printed formulas.

It shares only the substance table with the rule sets, and none of their rearrangements.
"""

from math import atan, erfc, exp, hypot, inf, log, log10, pi, prod, sqrt

from numpy import interp
from scipy.optimize import brentq

from hazbound_rules.substances.table import find

FLAMES = {
    "lng": ([220, 180, 150, 130, 120], 0.08),
    "lpg": ([80, 63, 50, 43, 40], 0.10),
    "petrol": ([60, 47, 35, 28, 25], 0.06),
    "diesel": ([40, 32, 25, 21, 18], 0.04),
    "crude_oil": ([25, 19, 15, 12, 10], 0.04),
}
CONCRETE = {"conductivity": 1.3, "heat_capacity": 840, "density": 2000}


def categorise(case):
    """The category, and the indicators by name."""
    russian, air = case["ruleset"] == "ru-outdoor", case.get("air_temperature", 61)
    burning = [s for s in case["sources"] if s["kind"] not in ("hot_material", "non_combustible")]
    found = [s | effects(s, air, 7.8 if russian else 14.5632) for s in burning]
    names = [name for name in ("overpressure", "lfl_zone", "heat_flux") if any(name in s for s in found)]
    indicators = {name: max(s.get(name, 0) for s in found) for name in names}
    exploding, harmful = (
        [s for s in found if "class" in s],
        [s for s in found if s["can_harm"] or "fire_frequency" in s],
    )
    for kind, sources in (("explosion", exploding), ("fire", harmful)):
        if sources and all(f"{kind}_frequency" in s for s in sources):
            indicators[f"{kind}_risk"] = risk(sources, kind)

    for category in "AB":
        own = [s for s in exploding if s["class"] == category]
        holds = any(s["overpressure"] > 5 or s.get("lfl_zone", 0) > 30 for s in own)
        is_known = all("explosion_frequency" in s for s in own)
        if russian:
            holds = risk(own, "explosion") > 1e-6 or (holds and not is_known)
        elif is_known and case.get("risk_waiver"):
            holds = holds and risk(exploding, "explosion") > 1e-6
        if holds:
            return category, indicators
    holds = indicators.get("heat_flux", 0) > 4
    if russian:
        holds = risk(exploding, "explosion") + risk(harmful, "fire") > 1e-6 or (holds and "fire_risk" not in indicators)
    else:
        holds = holds and not all(s.get("hard_to_burn") for s in found)
    hot = any(s["kind"] == "hot_material" or s.get("used_as_fuel") for s in case["sources"])
    return "V" if holds else "G" if hot else "D", indicators


def risk(sources, kind):
    return sum(s[f"{kind}_frequency"] * s[f"{kind}_harm"] for s in sources if f"{kind}_frequency" in s)


def properties(given):
    given = {"base": given} if isinstance(given, str) else given
    entry = find(given["base"]) if "base" in given else None
    tabled = {name: figures[0].value for name, figures in entry.figures.items()} if entry else {}
    constants = {f"antoine.{name}": value for name, value in given.get("antoine", {}).items()}
    return (
        tabled | {"flame": entry and entry.flame, "measured_latent_heat": given.get("latent_heat")} | given | constants
    )


def density(molar_mass, t):
    return molar_mass / (22.413 * (1 + 0.00367 * t))


def effects(source, air, k):
    p = properties(source["substance"])
    cloud = globals()[source["kind"]](source, p, air, k)
    found, harms = {}, {}
    if "class" in cloud:
        z = source.get("participation", 1 if source["kind"] == "reactive" else 0.1)
        m = cloud["mass"] * z * p["heat_of_combustion"] / 4.52
        pressure = 101 * (0.8 * m**0.33 / 30 + 3 * m**0.66 / 900 + 5 * m / 27000)
        v = (17.5 / pressure) ** 8.4 + (290 / (123 * m**0.66 / 30)) ** 9.3 if m else inf
        found = {"class": cloud["class"], "overpressure": pressure, "explosion_harm": probability(5 - 0.26 * log(v))}
    if "zone" in cloud:
        found["lfl_zone"] = max(cloud["zone"], 0.3)
        harms["flash_fire"] = float(1.2 * max(cloud["zone"], cloud.get("gas_zone", 0)) >= 30)
    if "area" in cloud:
        found["heat_flux"], harms["pool_fire"] = pool_fire(cloud["area"], p, air, cloud.get("power", 40))
    if source.get("fireball", cloud.get("pressurised")):
        flux, harms["fireball"] = fireball(cloud["released"], source.get("fireball_emissive_power", 450))
        found["heat_flux"] = max(found.get("heat_flux", 0), flux)
    if "jet" in cloud:
        fed = source.get("mass_flow", 0) + source.get("volume_flow", 0) * cloud["density"]
        harms["jet_fire"] = 0.06 * (cloud["jet"] * max(source.get("jet_flow", 0), fed) ** 0.4 >= 30)
    each = [source.get("fire_probabilities", {}).get(name, 1) * harm for name, harm in harms.items()]
    joint = 1 - prod(1 - harm for harm in each) if sum(each) > 1e-7 else sum(each)
    return found | {"fire_harm": joint, "can_harm": "heat_flux" in found or any(harms.values())}


def probability(probit):
    return erfc((5 - probit) / sqrt(2)) / 2


def burns(time, flux):
    return probability(-12.8 + 2.56 * log(time * flux**1.33)) if flux else 0


def view_factor(s, h, sign=-1):
    a, b, k = (h * h + s * s + 1) / (2 * s), (1 + s * s) / (2 * s), (s - 1) / (s + 1)
    ga, gb = (atan(sqrt(k * (x + 1) / (x - 1))) / sqrt(x * x - 1) for x in (a, b))
    vertical = atan(h / sqrt(s * s - 1)) / s + sign * h / s * (atan(sqrt(k)) - a * ga)
    return hypot(vertical, (b - 1 / s) * gb - (a - 1 / s) * ga) / pi


def pool_fire(area, p, air, power):
    if not area:
        return 0, 0
    d, (row, rate) = sqrt(4 * area / pi), FLAMES.get(p["flame"], (None, None))
    power = p.get("emissive_power", interp(d, [10, 20, 30, 40, 50], row) if row else power)
    if d >= 60:
        return power, 1
    height = 42 * d * (p.get("burning_rate", rate) / (density(28.96, air) * sqrt(9.81 * d))) ** 0.61

    def flux(r):
        return power * view_factor(2 * r / d, 2 * height / d) * exp(-7e-4 * (r - d / 2))

    way_out = brentq(lambda r: flux(r) - 4, 30, 1e4) - 30 if flux(30) > 4 else 0
    return flux(30), burns(5 + way_out / 5, flux(30))


def fireball(mass, power):
    if not mass:
        return 0, 0
    d = 5.33 * mass**0.327
    h = d / 2
    view = (h / d + 0.5) / (4 * ((h / d + 0.5) ** 2 + (30 / d) ** 2) ** 1.5)
    flux = power * view * exp(-7e-4 * (hypot(30, h) - d / 2))
    return flux, 1 if d >= 60 else burns(0.92 * mass**0.303, flux)


def shutoff(source):
    return source.get("shutoff_time", 120 if source.get("shutoff") == "automatic" else 300)


def held(source):
    return source.get("volume", 0) + sum(pi * (p["diameter"] / 2) ** 2 * p["length"] for p in source.get("pipes", []))


def gas_zone(k, mass, p, t):
    return k * (mass / (density(p["molar_mass"], t) * p["lfl"])) ** 0.333


def gas(source, p, air, k):
    t, time = source.get("temperature", air), shutoff(source)
    volume = 0.01 * source.get("pressure", 0) * source.get("volume", 0) + source.get("volume_flow", 0) * time
    for pipe in source.get("pipes", []):
        volume += 0.01 * pipe.get("pressure", source.get("pressure")) * held({"pipes": [pipe]})
    mass = source.get("mass", volume * density(p["molar_mass"], t) + source.get("mass_flow", 0) * time)
    found = {"class": "A", "mass": mass, "released": mass, "zone": gas_zone(k, mass, p, max(t, air))}
    return found | {"jet": 12.5, "density": density(p["molar_mass"], t)}


def spill(source, p):
    time, rho = shutoff(source), p["liquid_density"]
    mass = rho * (held(source) + source.get("volume_flow", 0) * time) + source.get("mass_flow", 0) * time
    mass += source.get("mass", 0)
    free = source.get("spill_area", 1000 * mass / rho * (0.10 if source.get("solution") else 0.15))
    return mass, min(free, source.get("bund_area", inf))


def boiling_point(p):
    return (
        p["boiling_point"]
        if "boiling_point" in p
        else p["antoine.b"] / (p["antoine.a"] - log10(101.325)) - p["antoine.c"]
    )


def latent_heat(p, t):
    return 19173 * p["antoine.b"] * (t + 273.2) ** 2 / ((t + 273.2 + p["antoine.c"] - 273.2) ** 2 * p["molar_mass"])


def liquid(source, p, air, k):
    spilt, area = spill(source, p)
    found = {"area": area + source.get("open_area", 0), "released": spilt}
    if source.get("hard_to_burn"):
        return found
    t, molar, boiling = source.get("temperature", air), p["molar_mass"], boiling_point(p)
    latent, volatile = p["measured_latent_heat"] or latent_heat(p, t), p["flash_point"] <= air

    def antoine(at):
        return 10 ** (p["antoine.a"] - p["antoine.b"] / (p["antoine.c"] + at))

    def rate_at(pressure):
        return source.get("evaporation_rate", 1e-6 * sqrt(molar) * pressure)

    def cooling(pressure):
        return 0.02 * sqrt(molar) * pressure * p["heat_capacity"] * spilt / latent

    own = source.get("vapour_pressure", antoine(t))
    in_air = own * antoine(air) / antoine(t)
    flashed = min(0.8, 2 * p["heat_capacity"] * (t - boiling) / latent) * spilt if t > boiling else 0
    ambient = rate_at(in_air) * area * 3600
    if t <= air:
        rate, mass = rate_at(in_air), ambient + flashed
    elif t > boiling:
        pressure = max(101.325, antoine(boiling))
        rate = rate_at(pressure)
        mass = flashed + max(rate * area * 3600, cooling(pressure) + volatile * ambient)
    elif volatile:
        rate, mass = rate_at(own), cooling(own) + ambient
    else:
        rate = rate_at(own)
        mass = cooling(own) if t >= p["flash_point"] else max(cooling(own) + ambient, rate * area * 3600)
    mass = min(mass, spilt) + rate * source.get("open_area", 0) * 3600 + source.get("sprayed_mass", 0)
    mass += min(rate * source.get("coated_area", 0) * 3600, source.get("coating_mass", inf))

    time = min(3600, spilt / (rate_at(in_air) * area)) if area else 3600
    time = 3600 if source.get("open_area") or source.get("coated_area") else time
    zone = 3.1501 * sqrt(time / 3600) * (in_air / p["lfl"]) ** 0.813 * (mass / (density(molar, air) * in_air)) ** 0.333
    as_gas = gas_zone(k, mass, p, max(t, air))
    zone = zone if t <= air else max(as_gas, volatile * zone)
    found |= {"pressurised": t > max(air, boiling), "gas_zone": as_gas}
    return found | {"class": "A" if p["flash_point"] <= 28 else "B", "mass": mass, "zone": zone}


def liquefied_gas(source, p, air, k):
    spilt, area = spill(source, p)
    t, boiling, latent = source.get("temperature", air), boiling_point(p), p["latent_heat"]
    ground = {"material": "concrete"} if source["ground"] == "concrete" else source["ground"]
    ground = CONCRETE | ground if "material" in ground else ground
    in_vessel = min(latent, latent_heat(p, t))
    mass = min(0.8, 2 * p["heat_capacity"] * (t - boiling) / in_vessel) * spilt if t > boiling else 0
    if area:
        d, diffusivity = sqrt(4 * area / pi), ground["conductivity"] / (ground["heat_capacity"] * ground["density"])
        reynolds = source["wind_speed"] * d / source["air_viscosity"]
        heat = 2 * ground["conductivity"] * sqrt(3600 / (pi * diffusivity))
        heat += 5.1 * sqrt(reynolds) * source["air_conductivity"] * 3600 / d
        boiled = max(ground.get("temperature", air + ground.get("warming", 0)) - min(t, boiling), 0) / latent * heat
        mass += area * max(boiled, 1e-6 * sqrt(p["molar_mass"]) * 101.325 * 3600)
    above = 0.01 * source.get("pressure", 0) * source.get("vapour_volume", 0) * density(p["molar_mass"], t)
    mass = min(mass, spilt) + above
    found = {"class": "A", "mass": mass, "zone": gas_zone(k, mass, p, air), "area": area, "power": 100}
    return found | {
        "released": spilt,
        "density": p["liquid_density"],
        "pressurised": t > boiling,
        "jet": 13.5 if source.get("jet_phase") == "vapour" else 15,
    }


def dust(source, p, air, k):
    dusting = source.get("dusting", 0.5 if source.get("particle_size", 0) >= 350 else 1)
    raised = source.get("combustible_share", 1) * source.get("raised_share", 0.9) * source.get("deposit_mass", 0)
    thrown = dusting * (source.get("vessel_mass", 0) + source.get("mass_flow", 0) * shutoff(source))
    mass = source.get("mass", raised + thrown)
    if "cloud_volume" in source:
        mass = min(mass, p["stoichiometric_concentration"] * source["cloud_volume"] / source.get("participation", 0.1))
    return {"class": "B", "mass": mass, "area": source["burning_area"]}


def solid(source, p, air, k):
    return {"area": source["burning_area"]}


def reactive(source, p, air, k):
    return {"class": "A", "mass": source["mass"], "area": source["burning_area"]}
