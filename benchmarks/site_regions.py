"""The regions of EMERCOM sites and the map in their advice, beside the same boxes bounded one at a time."""

import json
import sys
import time
from pathlib import Path

import numpy as np

import hazbound
from hazbound.regions.request import Request
from hazbound.run_length import from_runs
from measure import peak_megabytes, report, seconds
from site_risk import box, site

STATION = json.loads((Path(__file__).parents[1] / "examples" / "lpg-filling-station.json").read_text(encoding="utf-8"))
# The name LPG leaves each item's gas open, which makes 32 models. This station has one.
WITH_PROPANE = STATION | {"equipment": [item | {"substance": "propane"} for item in STATION["equipment"]]}
TANKER = [
    {"input": "equipment.2.mass", "min": 1000, "max": 20000, "delta": "10 %"},
    {"input": "equipment.2.service_share", "min": 0.001, "max": 0.1, "delta": "10 %"},
]
VISITORS = {"input": "public.1.presence", "min": 0.05, "max": 1, "delta": 0.02}

# The operator's risk lies at its limit, and the village is out of reach.
LARGE = site(50) | {
    "workers": [{"id": "operator", "presence": {"west": "0.0005..0.0009", "east": "0.0005..0.0009", "office": 0.001}}],
    "public": [{"id": "village", "geometry": box(-3100, 200, -2800, 600), "people": "300..400"}],
    "map": {"cells": 100},
}
OPERATOR = [
    {"input": "workers.0.presence.west", "min": 0.0001, "max": 0.003, "delta": "10 %"},
    {"input": "equipment.0.mass", "min": 5000, "max": 40000, "delta": "10 %"},
]


def beside_single_boxes():
    space = Request({"case": STATION, "axes": TANKER}).space()[0].nominal
    centres = space.values((np.indices((16, 16)).reshape(2, -1) + 0.5) / 16)
    (least, most), enclose = space.widened(centres, centres), space.decision.truths.enclose
    singly = seconds(lambda: [enclose(least[:, [each]], most[:, [each]]) for each in range(256)], 1)
    started = time.perf_counter()
    enclose(least, most)
    together = time.perf_counter() - started
    report("Baseline: 256 boxes of the filling station, one at a time", singly, "s")
    report("The same boxes in one search", together, "s")


def advice(name, case):
    report(f"{name}, checked without advice", seconds(lambda: hazbound.check(case, advice=False).to_dict(), 1), "s")
    started = time.perf_counter()
    result = hazbound.check(case).to_dict()
    elapsed = time.perf_counter() - started
    (section,) = (section for section in result["sections"] if section["id"] == "advice_map")
    side = len(from_runs(section["blocks"][0]["data"]["cells"], 2))
    report(f"That site with advice and a map of {side} × {side} cells", elapsed, "s")


def regions(name, case, axes, **options):
    started = time.perf_counter()
    result = hazbound.map_regions({"case": case, "axes": axes, **options}).to_dict()
    report(f"Regions of {name}, {len(axes)} axes", time.perf_counter() - started, "s")
    report("Their undecided share", 100 * result["paving"]["undecided"], "%", at_most=2)


if __name__ == "__main__":
    beside_single_boxes()
    advice("The filling station", STATION)
    advice("A questionable site of 50 items", LARGE)
    regions("the filling station", STATION, TANKER)
    regions("the filling station", STATION, [*TANKER, VISITORS])
    regions("the station with propane stated", WITH_PROPANE, TANKER)
    regions("the station with propane stated", WITH_PROPANE, [*TANKER, VISITORS])
    regions("the site of 50 items", LARGE, OPERATOR)
    if "--long" in sys.argv:
        regions("the station with propane and a budget", WITH_PROPANE, [*TANKER, VISITORS], budget=1_000_000)
    report("Peak memory of all the above", peak_megabytes(), "MB", at_most=500)
