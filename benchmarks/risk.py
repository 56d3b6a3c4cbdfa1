"""Kolesnikov's fireball with time shares: 72 combinations of slices, each bounded to 1 %."""

import json
from pathlib import Path

from hazbound import check
from hazbound.case import Case
from hazbound.graph.evaluate import span_of
from hazbound.study import Study
from measure import report, seconds

CASE = json.loads((Path(__file__).parents[1] / "examples" / "fireball-time-shares.json").read_text(encoding="utf-8"))


def main() -> None:
    risk = check(CASE).to_dict()["indicators"]["individual_risk"]
    report("Kolesnikov's slices case, with advice", seconds(lambda: check(CASE).to_dict()), "s", at_most=1)
    report(
        "Kolesnikov's slices case, without advice", seconds(lambda: check(CASE, advice=False).to_dict()), "s", at_most=1
    )
    report("Its upper bound over its lower", risk["upper"] / risk["lower"], "×")
    lower, upper = span_of(Study(Case(CASE)).indicators["individual_risk"].value).ends[:, 0]
    report("Baseline: that ratio by plain intervals", upper / lower, "×")


if __name__ == "__main__":
    main()
