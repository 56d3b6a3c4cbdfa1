"""What covering the open values costs a category check, beside a release that has none.

    python benchmarks/open_values.py PYTHON [CASES]

PYTHON is the interpreter of an environment that has Hazbound 0.1.0. Both versions check the cases of `categories.py`
in turn, so that a busy machine slows them alike. Only cases that leave something open count. Times are CPU times.
"""

import json
import statistics
import subprocess
import sys
from pathlib import Path

from hazbound.case import Case
from hazbound.study import Study
from measure import report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from check import case as gas_case
from installations import near_a_limit, random_case

TIMER = """
import json, sys, time, hazbound
for line in sys.stdin:
    case, advice = json.loads(line)
    started = time.process_time()
    try:
        hazbound.check(case, advice=advice).to_dict()
        print(1000 * (time.process_time() - started), flush=True)
    except hazbound.CaseError:
        print("null", flush=True)
"""


def timer(python):
    return subprocess.Popen([python, "-c", TIMER], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def timed(process, case, advice):
    print(json.dumps([case, advice]), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def main(released, count="600"):
    cases = [near_a_limit(random_case(seed), seed) if seed % 2 else random_case(seed) for seed in range(int(count))]
    cases = [case for case in cases if Study(Case(case)).openings]
    report(f"Cases that leave something open, of {count}", len(cases), "")
    with timer(released) as then, timer(sys.executable) as now:
        for process in (then, now):
            timed(process, cases[0], True)
        for advice, name in ((True, "A check with advice"), (False, "A check without advice")):
            pairs = [[timed(process, case, advice) for process in (then, now)] for case in cases]
            old, new = zip(*(pair for pair in pairs if None not in pair), strict=True)
            report(f"{name}, median in 0.1.0", statistics.median(old), "ms")
            report(f"{name}, median with open values", statistics.median(new), "ms")
            report("Ratio of the medians", statistics.median(new) / statistics.median(old), "×", at_most=1.5)
            report("Ratio of the total times", sum(new) / sum(old), "×", at_most=1.5)
            pairs = [[timed(process, gas_case(), advice) for process in (then, now)] for _repeat in range(51)]
            old, new = map(statistics.median, zip(*pairs, strict=True))
            report("Ratio for the gas case of check.py, whose flow is open", new / old, "×", at_most=1.5)


if __name__ == "__main__":
    main(*sys.argv[1:])
