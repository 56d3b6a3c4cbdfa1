"""The form of a whole case holds its controls and their faults, and decides which controls are folded away."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from hazbound.errors import Fault, dotted, quoted
from hazbound.graph.nodes import Path
from hazbound.inputs.common import Requests
from hazbound.inputs.structure import instance_of
from hazbound.text import Text, _
from hazbound_reports.markup import to_plain
from hazbound_service.web.form.containers import GroupControl, ItemsControl, KeyedControl
from hazbound_service.web.form.control import Address, Control, PostedForm
from hazbound_service.web.form.draft import ABSENT
from hazbound_service.web.form.schema import FieldSchema

FIELDS_SHOWN = 6
"""This many fields of a group show without being asked for."""
LONG_LIST = 3
"""In a longer list, an item's fields are sent only once it is opened."""
MOST_LISTED = 20
MOST_SUGGESTED = 300


class PlacedFault(NamedTuple):
    """A placed fault has the control that shows it, and that control's full label."""

    control: Control
    label: str
    cause: str


class CaseForm:
    """A case form shows one draft. Fields that the rule set's `example` uses are never folded away."""

    def __init__(self, schema: Mapping[str, object], draft: dict[str, object], example: object = None) -> None:
        self.draft = draft
        self.root = GroupControl(FieldSchema.of_case(schema), draft, Address())
        self.faults: list[PlacedFault] = []
        self.opened: Collection[str] = ()
        self.sought: Control | None = None
        """This is the field that the user was sent to."""
        self.request = ""
        """This sentence says what to state in that field."""
        self.suggestions: list[Mapping[str, str]] = []
        self._usual = set(_paths_in(example, ()))

    def name_design_choices(self, outcomes: Mapping[str, str]) -> None:
        """A design limit names an input by its path and an outcome by its id. People pick both by their labels."""
        labelled = (pair for pair in _labelled(self.root, []) if pair[0].schema.kind == "quantity")
        given_first = sorted(labelled, key=lambda pair: not pair[0].filled)[:MOST_SUGGESTED]
        inputs = {dotted(control.address.path): to_plain(" · ".join(labels)) for control, labels in given_first}
        for member, names in {"input": inputs, "outcome": outcomes}.items():
            if control := self.control(f"case.design_limit.{member}"):
                control.schema = control.schema.suggesting(names)

    def read(self, posted: PostedForm) -> dict[str, Any]:
        """Return the draft after the user's changes."""
        draft = self.root.read(posted)
        return draft if isinstance(draft, dict) else {}

    def control(self, name: str) -> Control | None:
        return next((control for control in self.root.walk() if control.name == name), None)

    def mark(self, faults: Iterable[Fault]) -> None:
        """Put each fault beside the innermost control that its path passes through."""
        places: dict[str, tuple[Control, list[str]]] = {}
        for control, labels in _labelled(self.root, []):
            # A fault's path may have a long key cut short.
            places[dotted(map(quoted, control.address.path))] = control, labels
            places[dotted(control.address.path)] = control, labels
        for path, cause in faults:
            inside = ""
            while path not in places:
                path, _dot, step = path.rpartition(".")
                inside = f"{step}.{inside}" if inside else step
            control, labels = places[path]
            if isinstance(control, GroupControl) and not isinstance(control.value, dict):
                control = control.members.get(control.shorthand, control)
            if control.value is ABSENT and control.address.path and self._holds_null(control.address.path):
                cause = _("Fill this in, or remove it.")
            control.faults.append(Text.join([inside, cause], ": ") if inside else cause)
            self.faults.append(PlacedFault(control, " · ".join(filter(None, labels)), control.faults[-1]))

    def seek(self, path: str, request: str = "") -> None:
        """Send the user to the field at a dotted path, or else to the innermost control on that path."""
        places = {dotted(control.address.path): control for control in self.root.walk()}
        while path not in places:
            path = path.rpartition(".")[0]
        if path:
            self.sought, self.request = places[path], request
        # A group has no cell of its own to put the cursor in.
        while isinstance(self.sought, GroupControl) and self.sought.children:
            self.sought = self.sought.members.get(self.sought.shorthand, self.sought.children[0])

    def holds_sought(self, *controls: Control) -> bool:
        """Tell whether the field that the user was sent to is one of these controls, or is inside one."""
        sought = f"{self.sought.name}." if self.sought else ""
        return any(sought.startswith(f"{control.name}.") for control in controls)

    def _holds_null(self, path: Path) -> bool:
        value: Any = self.draft
        try:
            for step in path:
                value = value[step]
        except (KeyError, IndexError, TypeError):
            return False
        return value is None

    def suggest(self, names: Mapping[str, str]) -> str:
        """Return the id of a list of suggestions. The page draws each list once, after the controls."""
        if names not in self.suggestions:
            self.suggestions.append(names)
        return f"suggestions-{self.suggestions.index(names)}"

    @property
    def listed(self) -> list[PlacedFault]:
        """Return the faults that the top of the page links to."""
        return self.faults[:MOST_LISTED]

    def is_drawn(self, item: Control, items: ItemsControl) -> bool:
        """Tell whether the page holds the fields of this item of a list."""
        holds_fault = any(f"{control.name}.".startswith(f"{item.name}.") for control, _label, _cause in self.listed)
        return len(items.children) <= LONG_LIST or item.name in self.opened or holds_fault or self.holds_sought(item)

    def arranged(self, group: GroupControl, without: Collection[Control] = ()) -> tuple[list[Control], list[Control]]:
        """Split a group's fields into the common and the rare. A field with a value or a fault is never rare."""
        members = {name: control for name, control in group.members.items() if control not in without}
        common = {name for name, control in members.items() if control.required or control.filled or control.faulty}
        common.add(group.shorthand)
        if not group.shorthand:
            common |= {
                name for name, control in members.items() if _without_indices(control.address.path) in self._usual
            }
            own = [name for name in members if group is not self.root or name not in instance_of(Requests).fields]
            if len(own) > FIELDS_SHOWN + 1:
                common |= {name for name in own[:FIELDS_SHOWN] if _is_plain(members[name])}
            else:
                common |= set(own)
        return (
            [control for name, control in members.items() if name in common],
            [control for name, control in members.items() if name not in common],
        )


def _is_plain(control: Control) -> bool:
    """Tell whether a field has no default and fits on one row."""
    return control.schema.get("default") is None and (
        control.widget != "group" or bool(control.schema.get("x-shorthand"))
    )


def _without_indices(path: Path) -> Path:
    return tuple(step for step in path if isinstance(step, str))


def _paths_in(value: object, path: Path) -> Iterator[Path]:
    yield path
    if isinstance(value, Mapping):
        for name, member in value.items():
            yield from _paths_in(member, (*path, name))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths_in(item, path)


def _labelled(control: Control, labels: list[str]) -> Iterator[tuple[Control, list[str]]]:
    """Yield the control and all controls inside it, each with the labels that lead to it."""
    yield control, labels
    for index, child in enumerate(control.children):
        if isinstance(control, ItemsControl):
            name = child.title if isinstance(child, GroupControl) else ""
            yield from _labelled(child, [*labels[:-1], f"{child.label} {name or index + 1}"])
        else:
            label = control.keys[index] if isinstance(control, KeyedControl) else child.label
            yield from _labelled(child, [*labels, label])
