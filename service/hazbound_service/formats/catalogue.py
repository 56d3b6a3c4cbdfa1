"""These types describe what is installed: the rule sets and the table of substances."""

from typing import Any

from typing_extensions import TypedDict

from hazbound.formats.ruleset import RuleSetSummaryJson


class RuleSetVersionJson(TypedDict):
    """This names the rule set that gave a result."""

    id: str
    version: str


class RuleSetJson(RuleSetSummaryJson):
    """This describes a rule set, and the cases that it takes."""

    schema: dict[str, Any]
    """This is the JSON Schema of a case."""
    example: dict[str, Any]
    """This is a case to start from."""


class BrokenRuleSetJson(TypedDict):
    """This is a rule set that is installed, but cannot be loaded."""

    id: str
    reason: str


class RuleSetListJson(TypedDict):
    """This lists the installed rule sets."""

    rulesets: list[RuleSetSummaryJson]
    broken: list[BrokenRuleSetJson]


class SourcedValueJson(TypedDict):
    """This is the value that one source gives for a property."""

    value: float
    source: str


class SubstancePropertyJson(SourcedValueJson):
    """This is one property of a substance. `min` and `max` cover the values of all sources."""

    label: str
    unit: str
    min: float
    max: float
    others: list[SourcedValueJson]


class SubstanceJson(TypedDict):
    """This is a substance that a case can name."""

    id: str
    name: str
    names: list[str]
    state: str
    state_label: str
    cas: str | None
    taken_as: str | None
    flame: str | None
    properties: dict[str, SubstancePropertyJson]


class SubstanceListJson(TypedDict):
    """This lists the substances that match a search."""

    substances: list[SubstanceJson]
    suggestions: list[str]
    """These are similar names, if no substance matches."""
