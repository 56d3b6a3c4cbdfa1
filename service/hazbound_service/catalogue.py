"""This module describes the installed rule sets for the command and the routes."""

from hazbound.registry import broken_rulesets, find_ruleset, rulesets
from hazbound.text import say
from hazbound_service.formats.catalogue import RuleSetJson, RuleSetListJson


def list_rulesets(lang: str) -> RuleSetListJson:
    return {
        "rulesets": [ruleset.summary(lang) for ruleset in rulesets().values()],
        "broken": [{"id": name, "reason": say(reason, lang)} for name, reason in broken_rulesets().items()],
    }


def describe_ruleset(name: str, lang: str) -> RuleSetJson:
    ruleset = find_ruleset(name)
    return {**ruleset.summary(lang), "schema": ruleset.json_schema(lang), "example": dict(ruleset.example)}
