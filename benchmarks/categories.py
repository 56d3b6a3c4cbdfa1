"""1,000 random installations of every kind, with up to 12 uncertain inputs each.

Random sizes seldom land near a limit, where the work is, so every second case is scaled to lie at one. The
baseline is the Monte Carlo that an engineer would write: the printed formulas in plain Python, at 1,000 points.
Times are CPU times.
"""

import random
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

import hazbound
from measure import report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from installations import near_a_limit, random_case, random_point
from plain_categories import categorise

CASES, ADVISED_CASES, SAMPLED_CASES, POINTS = 1000, 300, 100, 1000


def main() -> None:
    cases = [near_a_limit(random_case(seed), seed) if seed % 2 else random_case(seed) for seed in range(CASES)]
    hazbound.check(cases[0]).to_dict()
    results, times = zip(*(timed(case, advice=False) for case in cases), strict=True)
    statuses = Counter(result["verdict"]["status"] for result in results)
    others = [other for result in results for reading in result["readings"] for other in reading["others"]]
    bounds = [indicator["tight"] for result in results for indicator in result["indicators"].values()]
    criteria = [criterion["tight"] for result in results for criterion in result["criteria"].values()]

    report(f"Outdoor categories: unresolved, of {CASES} cases", statuses["unresolved"], "", at_most=0)
    report("Questionable", statuses["questionable"], "")
    unresolved = sum(not other["verdict"] or other["verdict"]["status"] == "unresolved" for other in others)
    report(f"Unresolved or open under another reading, of {len(others)}", unresolved, "", at_most=0)
    report(f"Indicators whose bounds are not tight, of {len(bounds)}", bounds.count(False), "")
    report(f"Criteria whose bounds are not tight, of {len(criteria)}", criteria.count(False), "")
    report("A check with its other readings, median", statistics.median(times), "ms", at_most=50)
    report("A check with its other readings, 99th percentile", statistics.quantiles(times, n=100)[-1], "ms")
    report("A check with its other readings, slowest", max(times), "ms")
    advised = [timed(case, advice=True)[1] for case in cases[:ADVISED_CASES]]
    report(f"With advice too, median of the first {ADVISED_CASES}", statistics.median(advised), "ms", at_most=50)
    baseline(cases[:SAMPLED_CASES], results)


def timed(case, *, advice):
    started = time.process_time()
    result = hazbound.check(case, advice=advice).to_dict()
    return result, 1000 * (time.process_time() - started)


def baseline(cases, results):
    draw, times, missed, contradicted = random.Random(0), [], 0, 0
    for case, result in zip(cases, results, strict=False):
        started = time.process_time()
        seen = {categorise(random_point(case, draw))[0] for _ in range(POINTS)}
        times.append(1000 * (time.process_time() - started))
        missed += bool(set(result["verdict"]["possible"]) - seen)
        contradicted += bool(seen - set(result["verdict"]["possible"]))
    report(f"Baseline: Monte Carlo of {POINTS} points, median", statistics.median(times), "ms")
    report(f"Cases in which it misses a possible category, of {len(cases)}", missed, "")
    report("Cases in which it finds a category that was ruled out", contradicted, "", at_most=0)


if __name__ == "__main__":
    main()
