"""A rule set is an inputs schema, a function that builds its model, and its outcomes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hazbound.citations import Citation, Document
from hazbound.formats.ruleset import RuleSetSummaryJson
from hazbound.inputs.common import Heading, Requests
from hazbound.inputs.defaults import Basis, reason_of
from hazbound.inputs.fields import Choice, Field, JsonSchema
from hazbound.inputs.structure import Group, Inputs, instance_of
from hazbound.text import Text, _, say

if TYPE_CHECKING:
    from hazbound.inputs.record import Record
    from hazbound.model import Model


@dataclass(frozen=True)
class Outcome:
    """An outcome is one of the answers that a rule set can give, such as a category."""

    label: str
    meaning: str = ""
    is_finding: bool = True
    """This is false if the outcome says that nothing was assessed. It is then never certain, and gets no advice."""


@dataclass(frozen=True)
class Reading:
    """A disputed reading is a point on which the regulation can be read in several ways."""

    title: str
    options: Mapping[str, str]
    """This maps identifiers to words. The first option is the default."""

    @staticmethod
    def from_data(table: Mapping[str, Any]) -> dict[str, Reading]:
        """Read a data file's `[readings.<id>]` tables, each with a `title` and `options`."""
        return {
            name: Reading(Text.of(entry["title"]), {key: Text.of(words) for key, words in entry["options"].items()})
            for name, entry in table.items()
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class RuleSet:
    """A rule set describes one regulation to the engine. A `hazbound.rulesets` entry point installs it."""

    id: str
    version: str
    """Change it whenever a case could get another result."""
    title: str
    sourcing: str
    """This is one short paragraph on where the rules come from and what was not checked. Reports repeat it."""
    documents: Sequence[Document]
    inputs: type[Inputs]
    build: Callable[[Record, Model], None]
    outcomes: Mapping[str, Outcome]
    """The most adverse outcome comes first."""
    example: Mapping[str, Any]
    readings: Mapping[str, Reading] = field(default_factory=dict)
    cited_as: Mapping[Document | Citation, Document] = field(default_factory=dict)
    """This says which document to cite, with no clause number, for formulas that are borrowed from another.

    A key is the other document as a whole, or one place in it.
    """

    @cached_property
    def schema(self) -> Inputs:
        """This is the schema of a whole case: the rule set's own fields, and those that every case has."""
        common = {"readings", *instance_of(Heading).fields, *instance_of(Requests).fields}
        if taken := sorted(common & instance_of(self.inputs).fields.keys()):
            raise ValueError(f"Every case already has the fields {taken}")
        choices = {
            name: Choice(reading.title, reading.options, default=next(iter(reading.options)))
            for name, reading in self.readings.items()
        }
        own: dict[str, Field] = {}
        if choices:
            own["readings"] = Group(_("Disputed readings"), type("Readings", (Inputs,), choices))
        # marshmallow puts the fields of the last base class first.
        whole: Inputs = type("Case", (Requests, self.inputs, Heading), own)()
        return whole

    def cite(self, source: Basis) -> str | None:
        """Return the words that say where a formula or a default comes from, as this rule set cites it."""
        reason = reason_of(source)
        if not isinstance(reason, Citation):
            return reason
        other = self.cited_as.get(reason) or self.cited_as.get(reason.document)
        return (other.whole() if other else reason).text

    def json_schema(self, lang: str = "en") -> dict[str, Any]:
        """Return the JSON Schema of a whole case, with its labels in one language."""
        definitions: JsonSchema = {}
        described = self.schema.describe(definitions)
        described["properties"]["ruleset"]["const"] = self.id
        head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": self.title}
        return dict(say(head | described | {"$defs": definitions}, lang))

    def summary(self, lang: str | None = None) -> RuleSetSummaryJson:
        """Return what a result says of its rule set. Without `lang`, the texts can still be said in any language."""
        summary: RuleSetSummaryJson = {
            "id": self.id,
            "version": self.version,
            "title": self.title,
            "sourcing": self.sourcing,
            "sources": [{"name": document.name, "title": document.title} for document in self.documents],
            "outcomes": {
                name: {"label": outcome.label, "meaning": outcome.meaning} for name, outcome in self.outcomes.items()
            },
        }
        if lang:
            summary = say(summary, lang)
        return summary
