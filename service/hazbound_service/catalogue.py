"""The installed rule sets, as the command and the routes describe them."""

from typing import Any

from hazbound.registry import broken_rulesets, find_ruleset, rulesets
from hazbound.text import say


def list_rulesets(lang: str) -> dict[str, Any]:
    return {
        "rulesets": [ruleset.summary(lang) for ruleset in rulesets().values()],
        "broken": [{"id": name, "reason": say(reason, lang)} for name, reason in broken_rulesets().items()],
    }


def describe_ruleset(name: str, lang: str) -> dict[str, Any]:
    ruleset = find_ruleset(name)
    return {**ruleset.summary(lang), "schema": ruleset.json_schema(lang), "example": dict(ruleset.example)}
