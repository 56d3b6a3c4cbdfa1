"""These types describe a rule set as a result names it."""

from typing_extensions import TypedDict


class SourceJson(TypedDict):
    """A source is a document that the rules come from."""

    name: str
    title: str


class OutcomeJson(TypedDict):
    """An outcome is one answer that the rules can give, such as a category."""

    label: str
    meaning: str


class RuleSetSummaryJson(TypedDict):
    """The summary names a rule set, its sources and its outcomes."""

    id: str
    version: str
    title: str
    sourcing: str
    """This says where the rules come from, and what was not checked."""
    sources: list[SourceJson]
    outcomes: dict[str, OutcomeJson]
    """The keys are the outcomes' identifiers. The most adverse outcome comes first."""
