"""A document, read by the schema of the rule set that it names."""

from __future__ import annotations

import copy
import hashlib
import json
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

from marshmallow import ValidationError

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Factor, Node, Path, walk
from hazbound.graph.recording import Slot
from hazbound.graph.sharing import sharing
from hazbound.inputs.common import Requests
from hazbound.inputs.document import screen
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.record import Record, Usage
from hazbound.inputs.slices import without_slices
from hazbound.inputs.structure import faults_of, instance_of
from hazbound.inputs.tree import Entry, entries, replaced
from hazbound.model import Model
from hazbound.registry import find_ruleset
from hazbound.ruleset import RuleSet
from hazbound.text import _


class Case:
    """Raises `CaseError` with every fault of the document."""

    def __init__(self, document: Any, ruleset: RuleSet | None = None) -> None:
        faults = screen(document)
        self.document = document
        self._given_as: type[Factor] = Factor
        self._nodes: dict[Hashable, Any] = {}
        self.ruleset = ruleset or _ruleset_of(document, faults)
        try:
            self.typed = self.ruleset.schema.read(document)
            """As the user gave it."""
            self.entries = list(entries(self.typed))
            self.loaded, self._origins = without_slices(self.typed, self.entries)
            """As the rules see it, with one item for each combination of slices. Factors' paths point into this."""
        except ValidationError as error:
            screened = {fault.path for fault in faults}
            faults += [fault for fault in faults_of(error.messages) if fault.path not in screened]
        if faults:
            raise CaseError(faults)

    def model(self, readings: Mapping[str, str] | None = None, *, warns: bool = True) -> Model:
        """Build the rules' model, under the case's own readings except for `readings`."""
        chosen = {**self.typed.get("readings", {}), **(readings or {})}
        model = Model(self.ruleset, chosen, Usage(self._given_as), warns=warns)
        with model.subject(None), sharing(self._nodes):
            try:
                self.ruleset.build(Record(self.loaded, model.usage), model)
            except CaseError as error:
                raise CaseError(map(self._fault_as_typed, error.faults)) from None
        model.validate()
        return model

    def _fault_as_typed(self, fault: Fault) -> Fault:
        """Rules count each combination of slices as an item, and the user does not."""
        item = dotted(fault.path.split(".")[:2])
        typed = next((dotted(origin) for own, origin in self._origins.items() if dotted(own) == item), item)
        return fault._replace(path=typed + fault.path.removeprefix(item))

    def with_slots(self) -> Case:
        """A copy whose models can serve other cases, once `empty_slots` has been called."""
        twin = copy.copy(self)
        twin._given_as, twin._nodes = Slot, {}
        return twin

    def empty_slots(self) -> None:
        for node in walk(node for node in self._nodes.values() if isinstance(node, Node)):
            node.span = None if node.varies else node.span
            if isinstance(node, Slot):
                node.empty()

    @cached_property
    def estimates(self) -> dict[Path, Estimate]:
        """The quantities as typed."""
        return {entry.path: entry.value for entry in self.entries if isinstance(entry.value, Estimate)}

    def as_typed(self, path: Path) -> Path:
        """Where the user wrote the input that a factor's path names."""
        return (*self._origins.get(path[:2], path[:2]), *path[2:])

    def entry_as_typed(self, entry: Entry) -> Entry:
        """Under the name of the user's item, and not of one combination of its slices."""
        typed = self.as_typed(entry.path)
        if self.loaded is self.typed or len(typed) <= 2 or not isinstance(typed[1], int):
            return entry
        item = self.typed[str(typed[0])][typed[1]]
        return entry._replace(within=(item.get("id", entry.within[0]), *entry.within[1:]))

    def later_combinations(self) -> set[str]:
        """The ids of all but the first combination of each item's slices."""
        first = {origin: item for item, origin in reversed(self._origins.items())}
        later = [self.loaded[str(item[0])][item[1]] for item, origin in self._origins.items() if first[origin] != item]
        return {item["id"] for item in later if "id" in item}

    def replaced(self, changes: Mapping[Path, Any]) -> dict[str, Any]:
        """The document with new JSON values at some factors' paths, whether or not it gave those inputs."""
        return dict(replaced(self.loaded, self.loaded.given, changes))

    def with_stated(self, changes: Mapping[Path, Any]) -> Case:
        """With more inputs stated. What they do not reach stays the same nodes, with the bounds found for them."""
        stated = Case(self.replaced(changes), self.ruleset)
        stated._nodes = self._nodes
        return stated

    def exact(self, values: Mapping[Path, Any]) -> dict[str, Any]:
        """A document of exact inputs: `values`, and the nominal value of every other uncertain one."""
        nominal = {
            entry.path: entry.value.nominal
            for entry in (self.entries if self.loaded is self.typed else entries(self.loaded))
            if isinstance(entry.value, Estimate) and entry.value.lower < entry.value.upper
        }
        requests = instance_of(Requests).fields
        return {name: value for name, value in self.replaced({**nominal, **values}).items() if name not in requests}

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the document as UTF-8 JSON, with sorted keys and no spaces."""
        text = json.dumps(self.document, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


def _ruleset_of(document: Any, faults: list[Fault]) -> RuleSet:
    if not isinstance(document, dict):
        raise CaseError([Fault("", _("A case is a JSON object."))])
    try:
        if not isinstance(document.get("ruleset"), str):
            repeated = any(fault.path == "ruleset" for fault in faults)
            raise CaseError([] if repeated else [Fault("ruleset", _("The id of a rule set is needed here."))])
        return find_ruleset(document["ruleset"])
    except CaseError as error:
        raise CaseError([*faults, *error.faults]) from None
