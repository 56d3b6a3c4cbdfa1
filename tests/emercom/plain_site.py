"""Order 533 in plain scalar Python, sharing no code with the product: a second opinion, and a benchmark's baseline.

It reads cases of bare exact numbers, with propane, petrol and methane, and the product's stated assumptions.
"""

from itertools import pairwise, product
from math import acos, atan, atan2, ceil, cos, degrees, dist, erfc, exp, log, log10, pi, sin, sqrt

from scipy.optimize import minimize

P0 = 101325
SUBSTANCES = {
    "propane": {"M": 44.096, "lfl": 2.3, "rho": 582.6, "cp": 2672, "L": 431800, "tb": -42.1, "pc": 4251e3, "tc": 96.7}
    | {"antoine": (5.95547, 813.864, 248.116), "class": 2, "beta": 1, "ef": (80, 63, 50, 43, 40), "rate": 0.1},
    "petrol": {"M": 95.3, "lfl": 1.1, "rho": 780, "antoine": (4.26511, 695.019, 223.22), "class": 3, "beta": 1}
    | {"ef": (60, 47, 35, 28, 25), "rate": 0.06, "tb": 695.019 / (4.26511 - log10(101.325)) - 223.22},
    "methane": {"M": 16.04, "lfl": 5.28, "gamma": 1.3, "class": 4, "beta": 1.14, "ef": (220, 180, 150, 130, 120)},
}
HOLES = {
    "pressure_vessel": {5: 4e-5, 12.5: 1e-5, 25: 6.2e-6, 50: 3.8e-6, 100: 1.7e-6, None: 3e-7},
    "pump": {5: 4.3e-3, 12.5: 6.1e-4, 25: 5.1e-4, 50: 2e-4, None: 1e-4},
    "compressor": {5: 1.1e-2, 12.5: 1.3e-3, 25: 3.9e-4, 50: 1.3e-4, None: 1e-4},
    "atmospheric_tank": {25: 8.8e-5, 100: 1.2e-5, None: 5e-6},  # from 450 m³
    "pipe": {12.5: 1.9e-6, 25: 7.9e-7, 50: 3.1e-7, 100: 1.3e-7, None: 2.5e-8},  # of 150 mm
}
WIDE_PIPE = {12.5: 1.1e-6, 25: 4.7e-7, 50: 1.9e-7, 100: 7.8e-8, None: 1.5e-8}  # of 250 mm
COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def chance(probit):
    return erfc((5 - probit) / sqrt(2)) / 2


def by_heat(time, flux):
    return chance(-12.8 + 2.56 * log(time * flux ** (4 / 3)))


def by_blast(pascals, impulse):
    return chance(5 - 0.26 * log((17500 / pascals) ** 8.4 + (290 / impulse) ** 9.3))


def density(molar_mass, celsius):
    return molar_mass / (22.413 * (1 + 0.00367 * celsius))


def fireball(mass, reduced=0):
    d, time = 6.48 * mass**0.325, 0.92 * mass**0.303

    def death(r):
        heat = by_heat(time, 350 * d**2 / (4 * (d**2 + r**2)) * exp(-7e-4 * (sqrt(r**2 + d**2) - d / 2)))
        if not reduced:
            return heat
        r = max(r, 1e-6)
        pascals = 101e3 * (0.8 * reduced**0.33 / r + 3 * reduced**0.66 / r**2 + 5 * reduced / r**3)
        return heat + (1 - heat) * by_blast(pascals, 123 * reduced**0.66 / r)

    return death


def view_factor(length, d, x, tilt):
    a, b, s, c = 2 * length / d, 2 * x / d, sin(tilt), cos(tilt)
    big_a, big_b = (sqrt(a**2 + k**2 - 2 * a * k * s) for k in (b + 1, b - 1))
    big_c, big_d, e, f = sqrt(1 + (b**2 - 1) * c**2), sqrt((b - 1) / (b + 1)), a * c / (b - a * s), sqrt(b**2 - 1)
    g, t = atan((a * b - f**2 * s) / (f * big_c)) + atan(f**2 * s / (f * big_c)), atan(big_a * big_d / big_b)
    vertical = -e * atan(big_d) + e * t * (a**2 + (b + 1) ** 2 - 2 * b * (1 + a * s)) / (big_a * big_b) + g * c / big_c
    flat = atan(1 / big_d) + g * s / big_c - t * (a**2 + (b + 1) ** 2 - 2 * (b + 1 + a * b * s)) / (big_a * big_b)
    return sqrt(vertical**2 + flat**2) / pi


def cylinder(fuel, d, length, tilt=0):
    column = min(max(d, 10), 49.999999999) / 10 - 1
    power = fuel["ef"][int(column)] + (fuel["ef"][int(column) + 1] - fuel["ef"][int(column)]) * (column % 1)

    def flux(x):
        return power * view_factor(length, d, x, tilt) * exp(-7e-4 * (x - d / 2))

    safe, beyond = d / 2 + 1e-6, 1e4
    for _ in range(60):
        middle = (safe + beyond) / 2
        safe, beyond = (middle, beyond) if flux(middle) > 4 else (safe, middle)
    return lambda r: 1 if r <= d / 2 else by_heat(5 + max(safe - r, 0) / 5, flux(r))


def pool(fuel, area, case):
    """Upright, and tilted by the wind."""
    d = sqrt(4 * area / pi)
    k = fuel["rate"] / (density(28.96, case["air_temperature"]) * sqrt(9.81 * d))
    wind = case.get("wind_speed", 0) / (fuel["rate"] * 9.81 * d / density(fuel["M"], fuel["tb"])) ** (1 / 3)
    upright = cylinder(fuel, d, 42 * d * k**0.61)
    return upright, cylinder(fuel, d, 55 * d * k**0.67 * wind**-0.21, acos(wind**-0.5)) if wind >= 1 else None


def horizontal_jet(length):
    def death(r):
        beside = by_heat(5 + (1.5 * length - r) / 5, 10) if r < 1.5 * length else 0
        return 1 / 12 + 11 / 12 * beside if r < length else beside

    return death


def explosion(fuel, mass, congestion):
    regime = fuel["class"] + ["I", "II", "III", "IV"].index(congestion) - 1
    energy = 2 * 0.1 * mass * fuel["beta"] * 44e6
    speed = max({2: 500, 3: 300, 4: 200}.get(regime, 0), (26 if regime == 6 else 43) * mass ** (1 / 6))

    def death(r):
        rx = r / (energy / P0) ** (1 / 3)
        px, ix = 18.6, 0.53
        if rx >= 0.2:
            x = log(rx)
            px = exp(-0.9278 - 1.5415 * x + 0.1953 * x**2 - 0.0285 * x**3)
            near, far = -3.3228 - 1.3689 * x - 0.9057 * x**2 - 0.4818 * x**3, -3.2656 - 0.9641 * x - 0.0108 * x**2
            ix = exp(near if rx < 0.8 else far)
        if regime > 1:
            rx, w = max(rx, 0.34), speed / 340 * 6 / 7
            px = min(px, (speed / 340) ** 2 * 6 / 7 * (0.83 / rx - 0.14 / rx**2))
            ix = min(ix, w * (1 - 0.4 * w) * (0.06 / rx + 0.01 / rx**2 - 0.0025 / rx**3))
        return by_blast(px * P0, ix * P0 ** (2 / 3) * energy ** (1 / 3) / 340)

    return death


def saturated(fuel, celsius):
    a, b, c = fuel["antoine"]
    return 10 ** (a - b / (c + celsius))


def airborne(fuel, celsius):
    share = 1 - exp(-fuel["cp"] * (celsius - fuel["tb"]) / fuel["L"])
    return 1 if share >= 0.35 else share


def outflow(item, fuel, celsius, d):
    area = pi * d**2 / 4
    if item["kind"] == "atmospheric_tank":
        head = item["volume"] * item["fill"] / (pi * item["diameter"] ** 2 / 4)
        return fuel["rho"] * area * sqrt(2 * 9.81 * head)
    pascals = 1000 * (item.get("pressure") or saturated(fuel, celsius))
    vapour = density(fuel["M"], celsius) * pascals / P0
    if "gamma" in fuel:
        g = fuel["gamma"]
        return 0.8 * area * sqrt(pascals * vapour * g * (2 / (g + 1)) ** ((g + 1) / (g - 1)))
    if "pc" not in fuel:
        return area * sqrt(2 * fuel["rho"] * (pascals - P0))
    pr, tc = pascals / fuel["pc"], fuel["tc"] + 273.15
    gv = 0.8 * area * sqrt(fuel["pc"] ** 2 * fuel["M"] / 1000 / (8.31 * tc) * (0.167 * pr**5 + 0.534 * pr**1.95))
    return gv * sqrt(fuel["rho"] / vapour * pr) / (1.22 * ((celsius + 273.15) / tc) ** 1.5)


def ignition(flow, is_full):
    if is_full:
        return 0.2, 0.24, 0.6
    return (0.005, 0.005, 0.08) if flow < 1 else (0.035, 0.036, 0.24) if flow <= 50 else (0.15, 0.176, 0.6)


def evaporated(fuel, spilled, area, case):
    time, celsius = 3600 if spilled > 20 else 900, case["air_temperature"]
    if "L" not in fuel:
        return 1e-6 * sqrt(fuel["M"]) * saturated(fuel, celsius) * area * time
    ground = sqrt(1.5 * 840 * 2300 / pi) * (2 * sqrt(time) - sqrt(10))
    air = 0.035 * case.get("wind_speed", 0) ** 0.8 * 0.027 / (1.6e-5**0.8 * sqrt(4 * area / pi) ** 0.2) * time
    return (celsius - fuel["tb"]) / fuel["L"] * (ground + air) * area


def release(item, case, hole, length, bund_area):
    """For one hole, per unit of its frequency: rows of a share, a harm, and the harm downwind."""
    fuel, celsius, kind = SUBSTANCES[item["substance"]], case["air_temperature"], item["kind"]
    holds = kind in ("pressure_vessel", "atmospheric_tank")
    d = hole / 1000 if hole else None if holds else item["diameter"]
    in_line, supply = length and length * pi * item["diameter"] ** 2 / 4 * fuel["rho"], item.get("max_flow", 1e9)
    flow = d and min(outflow(item, fuel, celsius, d), supply + in_line / 5)
    shutoff = 120 if item.get("shutoff") == "automatic" else 300
    if kind == "atmospheric_tank":
        mass = item["volume"] * item["fill"] * fuel["rho"]
    elif holds:
        mass = item["mass"] + item.get("feed_flow", 0) * shutoff
    else:
        mass = in_line + shutoff * min(flow, supply)
    if hole and kind != "atmospheric_tank":
        mass = min(mass, item.get("release_time", 3600) * flow)
    a, b, c = ignition(flow, hole is None)

    jet = flow and (12.5 if "gamma" in fuel else 15) * flow**0.4
    is_wide = kind == "pipe" and item["phase"] == "liquid" and (d / item["diameter"]) ** 2 > 0.2
    if jet and kind != "atmospheric_tank" and not is_wide:
        yield a * 0.67, horizontal_jet(jet), None
        yield a * 0.33, cylinder(fuel, 0.15 * jet, jet), None
    if "gamma" in fuel:
        cloud, flash = mass, lambda r: (r < jet) / 12
    else:
        in_air = mass * airborne(fuel, celsius) if "L" in fuel else 0
        spread = (20 if item.get("ground") == "graded" else 150) * (mass - in_air) / fuel["rho"]
        area = min(spread, bund_area + (0 if hole else item.get("overflow", 0) * spread))
        cloud = min(mass, in_air + (area and evaporated(fuel, mass - in_air, area, case)))
        zone, width = 7.8 * (cloud / (density(fuel["M"], celsius) * fuel["lfl"])) ** 0.33, sqrt(4 * area / pi)
        radius = 1.2 * (zone + width / 2 if zone < width else zone)

        def flash(r):
            return r < radius

        if in_air and not flow:
            yield a, fireball(in_air), None
        if area and not (in_air and flow and d <= 0.1):
            yield a, *pool(fuel, area, case)
    yield (1 - a) * b * c, explosion(fuel, cloud, case["congestion"]), None
    yield (1 - a) * b * (1 - c), flash, None


def points_along(route):
    """The middles of equal pieces, none longer than 5 m; and the length."""
    length = sum(dist(*leg) for leg in pairwise(route))
    count, points = ceil(length / 5), []
    for number in range(count):
        left = (number + 0.5) * length / count
        for start, end in pairwise(route):
            if 0 <= left < dist(start, end):
                points.append([s + (e - s) * left / dist(start, end) for s, e in zip(start, end, strict=True)])
            left -= dist(start, end)
    return points, length


def harms_of(case):
    """Rows of a place, a frequency, a harm by distance, the harm downwind or None, and the wind rose."""
    rose = [case.get("wind_rose", {}).get(name, 0) / 100 for name in COMPASS]
    rows = []
    for item in case["equipment"]:
        fuel, kind, bund_area, own = SUBSTANCES[item["substance"]], item["kind"], 1e99, []
        places, length = points_along(item["geometry"]["coordinates"]) if kind == "pipe" else ([item["position"]], 0)
        if "bund" in item:  # a rectangle centred on its tank
            (ring,) = next(bund for bund in case["bunds"] if bund["id"] == item["bund"])["geometry"]["coordinates"]
            bund_area = dist(ring[0], ring[1]) * dist(ring[1], ring[2])
        for hole, frequency in (WIDE_PIPE if kind == "pipe" and item["diameter"] == 0.25 else HOLES[kind]).items():
            ends = release(item, case, hole, length, bund_area)
            own += [(frequency * (length or 1) * share, *harms) for share, *harms in ends]
        if kind == "atmospheric_tank":
            fires = (4.6e-3, 9.3e-4) if item.get("roof") == "floating" else (9e-5, 9e-5)
            own += [(often, *pool(fuel, pi * item["diameter"] ** 2 / 4, case)) for often in fires]
        if kind == "pressure_vessel":
            a, b, c = fuel["antoine"]
            celsius = b / (a - log10(item["relief_pressure"])) - c
            reduced = 0.5 * fuel["cp"] * item["mass"] * (celsius - fuel["tb"]) / 4.52e6
            own.append((2.5e-5, fireball(item["mass"] * airborne(fuel, celsius), reduced), None))
        rows += [(place, frequency / len(places), *harms, rose) for place in places for frequency, *harms in own]
    return rows


def downwind_share(rose, bearing):
    """How much of each 45° point of the rose blows to within 45° of the bearing."""
    share = 0
    for number, own in enumerate(rose):
        off = abs((45 * number + 180 - bearing + 180) % 360 - 180)
        share += own * min(max(67.5 - off, 0), 45) / 45
    return share


def potential_risk(harms, x, y):
    risk = 0
    for place, frequency, harm, downwind, rose in harms:
        r = dist(place, (x, y))
        death = harm(r)
        if downwind:
            death += downwind_share(rose, degrees(atan2(x - place[0], y - place[1]))) * (downwind(r) - death)
        risk += frequency * death
    return risk


def highest(risk, x0, y0, x1, y1):
    grid = product(*([low + (high - low) * k / 8 for k in range(9)] for low, high in ((x0, x1), (y0, y1))))
    start = max(grid, key=lambda spot: risk(*spot))
    best = minimize(lambda p: -risk(*p) / risk(*start), start, method="Nelder-Mead", bounds=[(x0, x1), (y0, y1)])
    return risk(*best.x)
