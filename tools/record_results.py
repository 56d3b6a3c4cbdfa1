"""Record what each rule set's examples give, for every version that has no record yet.

    python tools/record_results.py

A record is never overwritten. If a result has changed since a release, raise the rule set's version and run this.
"""

import json
import sys
from pathlib import Path

from hazbound import check
from hazbound.registry import rulesets
from hazbound.ruleset import RuleSet

TESTS = Path(__file__).resolve().parents[1] / "tests"
RECORDS = TESTS / "released" / "results"

_OF_THE_VERDICT = ("status", "nominal", "possible")
_OF_AN_INDICATOR = ("value", "lower", "upper", "threshold", "tight")


def record_of(ruleset: RuleSet) -> Path:
    return RECORDS / f"{ruleset.id}.v{ruleset.version}.json"


def _entry(case: dict[str, object]) -> dict[str, object]:
    result = check(case, advice=False).to_dict()
    return {
        "case": case,
        "verdict": {key: result["verdict"][key] for key in _OF_THE_VERDICT},
        "indicators": {
            name: {key: each[key] for key in _OF_AN_INDICATOR} for name, each in result["indicators"].items()
        },
    }


def main() -> None:
    sys.path.insert(0, str(TESTS))
    from shipped import cases

    for ruleset in rulesets().values():
        if not (record := record_of(ruleset)).exists():
            entries = {name: _entry(case) for name, case in cases().items() if case["ruleset"] == ruleset.id}
            lines = [f"{json.dumps(name)}: {json.dumps(entry, ensure_ascii=False)}" for name, entry in entries.items()]
            record.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
            print(record.name)


if __name__ == "__main__":
    main()
