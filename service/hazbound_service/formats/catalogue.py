"""These types describe what is installed: the rule sets and the table of substances."""

from typing import Any

from typing_extensions import TypedDict


class BrokenRuleSetDict(TypedDict):
    """This is a rule set that is installed, but cannot be loaded."""

    id: str
    reason: str


class RuleSetListDict(TypedDict):
    """This lists the installed rule sets."""

    rulesets: list[dict[str, Any]]
    broken: list[BrokenRuleSetDict]


class SourcedValueDict(TypedDict):
    """This is the value that one source gives for a property."""

    value: float
    source: str


class SubstancePropertyDict(SourcedValueDict):
    """This is one property of a substance. `min` and `max` cover the values of all sources."""

    label: str
    unit: str
    min: float
    max: float
    others: list[SourcedValueDict]


class SubstanceDict(TypedDict):
    """This is a substance that a case can name."""

    id: str
    name: str
    names: list[str]
    state: str
    state_label: str
    cas: str | None
    taken_as: str | None
    flame: str | None
    properties: dict[str, SubstancePropertyDict]


class SubstanceListDict(TypedDict):
    """This lists the substances that match a search."""

    substances: list[SubstanceDict]
    suggestions: list[str]
    """These are similar names, if no substance matches."""
