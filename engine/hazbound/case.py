"""A case is a document that has been read by the schema of the rule set that it names."""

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
    """A case holds the checked inputs, and builds models. Making one raises `CaseError` with every fault it finds."""

    def __init__(self, document: Any, ruleset: RuleSet | None = None) -> None:
        faults = screen(document)
        self.document = document
        self._given_as: type[Factor] = Factor
        self._nodes: dict[Hashable, object] = {}
        """The models of this case share these nodes, and so the bounds that were found for them."""
        self.ruleset = ruleset or _ruleset_of(document, faults)
        try:
            self.typed = self.ruleset.schema.read(document)
            """These are the values as the user gave them."""
            self.entries = list(entries(self.typed))
            self.loaded, self._origins = without_slices(self.typed, self.entries)
            """The rules see `loaded`, which has one item for each combination of slices. Factors' paths refer to it."""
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
        """Return the fault under the user's own path. Rules count each combination of slices as an item."""
        item = dotted(fault.path.split(".")[:2])
        typed = next((dotted(origin) for own, origin in self._origins.items() if dotted(own) == item), item)
        return fault._replace(path=typed + fault.path.removeprefix(item))

    def with_slots(self) -> Case:
        """Return a copy whose models can serve other cases, once `empty_slots` has been called."""
        twin = copy.copy(self)
        twin._given_as = Slot
        twin._nodes = {}
        return twin

    def empty_slots(self) -> None:
        """Forget this case's own numbers, and every bound that was found from them."""
        for node in walk(node for node in self._nodes.values() if isinstance(node, Node)):
            if node.varies:
                node.span = None
            if isinstance(node, Slot):
                node.empty()

    @cached_property
    def estimates(self) -> dict[Path, Estimate]:
        """These are the quantities, by the paths at which the user wrote them."""
        return {entry.path: entry.value for entry in self.entries if isinstance(entry.value, Estimate)}

    def as_typed(self, path: Path) -> Path:
        """Return the path at which the user wrote the input that a factor's path names."""
        item, within_item = path[:2], path[2:]
        return (*self._origins.get(item, item), *within_item)

    def entry_as_typed(self, entry: Entry) -> Entry:
        """Return the entry under the name of the user's item, and not that of one combination of its slices."""
        typed = self.as_typed(entry.path)
        if self.loaded is self.typed or len(typed) <= 2 or not isinstance(typed[1], int):
            return entry
        item = self.typed[str(typed[0])][typed[1]]
        return entry._replace(within=(item.get("id", entry.within[0]), *entry.within[1:]))

    def later_combinations(self) -> set[str]:
        """Return the ids of all but the first combination of each item's slices."""
        ids = set()
        origins_seen = set()
        for (name, index), origin in self._origins.items():
            combination = self.loaded[str(name)][index]
            if origin in origins_seen and "id" in combination:
                ids.add(combination["id"])
            origins_seen.add(origin)
        return ids

    def replaced(self, changes: Mapping[Path, object]) -> dict[str, Any]:
        """Return the document with new JSON values at some factors' paths, whether or not it gave those inputs."""
        return dict(replaced(self.loaded, self.loaded.given, changes))

    def with_stated(self, changes: Mapping[Path, object]) -> Case:
        """Return the case with more inputs stated. Nodes that do not depend on them are shared, with their bounds."""
        stated = Case(self.replaced(changes), self.ruleset)
        stated._nodes = self._nodes
        return stated

    def exact(self, values: Mapping[Path, object]) -> dict[str, Any]:
        """Return a document of exact inputs: `values`, and the nominal value of every other uncertain input."""
        loaded_entries = self.entries if self.loaded is self.typed else entries(self.loaded)
        nominal = {
            entry.path: entry.value.nominal
            for entry in loaded_entries
            if isinstance(entry.value, Estimate) and entry.value.lower < entry.value.upper
        }
        requests = instance_of(Requests).fields
        return {name: value for name, value in self.replaced({**nominal, **values}).items() if name not in requests}

    @cached_property
    def digest(self) -> str:
        """This is the SHA-256 of the document as UTF-8 JSON, with sorted keys and no spaces."""
        text = json.dumps(self.document, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


def _ruleset_of(document: object, faults: list[Fault]) -> RuleSet:
    """Return the rule set that the document names. A refusal also lists the `faults` that were already found."""
    if not isinstance(document, dict):
        raise CaseError([Fault("", _("A case is a JSON object."))])
    name = document.get("ruleset")
    if not isinstance(name, str):
        if any(fault.path == "ruleset" for fault in faults):
            raise CaseError(faults)
        raise CaseError([*faults, Fault("ruleset", _("The id of a rule set is needed here."))])
    try:
        return find_ruleset(name)
    except CaseError as error:
        raise CaseError([*faults, *error.faults]) from None
