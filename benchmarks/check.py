"""One gas check with 8 uncertain inputs, beside a 100,000-point Monte Carlo of the same formulas; and a cold start."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import hazbound
from hazbound.case import Case
from hazbound.study import Study
from measure import report, seconds

RANGES = {
    "air_temperature": (30, 40),
    "molar_mass": (16, 17),
    "lfl": (4.4, 5.28),
    "heat_of_combustion": (48, 50),
    "volume": (0.74, 0.82),
    "pressure": (570, 630),
    "participation": (0.09, 0.11),
    "length": (15, 25),
}
BORE = 0.05


def case() -> dict:
    given = {name: {"min": lower, "max": upper} for name, (lower, upper) in RANGES.items()}
    source = {
        "id": "receiver",
        "kind": "gas",
        "substance": {name: given[name] for name in ("molar_mass", "lfl", "heat_of_combustion")},
        "pipes": [{"diameter": BORE, "length": given["length"]}],
        **{name: given[name] for name in ("volume", "pressure", "participation")},
    }
    return {"ruleset": "ua-outdoor", "air_temperature": given["air_temperature"], "sources": [source]}


def monte_carlo() -> tuple[float, ...]:
    """The share of category A, and the least and greatest of each indicator that was seen."""
    random = np.random.default_rng(0)
    t, molar_mass, lfl, heat, volume, pressure, z, length = (random.uniform(*ends, 100_000) for ends in RANGES.values())
    density = molar_mass / (22.413 * (1 + 0.00367 * t))
    mass = density * 0.01 * pressure * (volume + np.pi * (BORE / 2) ** 2 * length)
    reduced = heat / 4.52 * mass * z
    overpressure = 101 * (0.8 * reduced**0.33 / 30 + 3 * reduced**0.66 / 30**2 + 5 * reduced / 30**3)
    zone = np.maximum(14.5632 * (mass / (density * lfl)) ** 0.333, 0.3)
    return ((overpressure > 5) | (zone > 30)).mean(), overpressure.min(), overpressure.max(), zone.min(), zone.max()


def verdict_and_bounds(document: dict) -> str:
    study = Study(Case(document))
    study.tighten(study.indicator_tolerances())
    return study.verdict.status


def cold_start() -> None:
    example = Path(__file__).parents[1] / "examples" / "methane-receiver.json"
    subprocess.run([Path(sys.executable).with_name("hazbound"), "check", example], check=True, capture_output=True)


def main() -> None:
    document = case()
    bounds = hazbound.check(document).to_dict()["indicators"]["overpressure"]
    share, least, most, *_zone = monte_carlo()
    assert bounds["lower"] <= least <= most <= bounds["upper"]
    assert 0 < share < 1

    def milliseconds(work) -> float:
        return 1e3 * seconds(work, repeats=51)

    baseline = milliseconds(monte_carlo)
    report("Baseline: Monte Carlo, 100,000 points", baseline, "ms")
    report("Verdict, bounds and witnesses", milliseconds(lambda: verdict_and_bounds(document)), "ms", at_most=baseline)
    whole = milliseconds(lambda: hazbound.check(document, advice=False).to_dict())
    report("The whole result, with readings and trace", whole, "ms", at_most=20)
    report("The whole result with advice and its map", milliseconds(lambda: hazbound.check(document).to_dict()), "ms")
    report("`hazbound check` from a cold start", seconds(cold_start), "s", at_most=1)


if __name__ == "__main__":
    main()
