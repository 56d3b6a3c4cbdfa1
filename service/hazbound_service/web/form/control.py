"""These are the base classes of the controls, and the posted form that they read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from hazbound.graph.nodes import Path
from hazbound_service.web.form.draft import ABSENT
from hazbound_service.web.form.schema import FieldSchema


@dataclass(frozen=True)
class Address:
    """An address says where a control is, both in the page and in the case."""

    name: str = "case"
    """This is the control's name in the page. It never holds a key that a user chose."""
    path: Path = ()
    """This is the value's path in the case."""
    sliced: bool = False
    """This is true inside a list whose items may have slices."""

    def inner(self, step: str | int, name: str | None = None, sliced: bool = False) -> Address:
        return Address(f"{self.name}.{name or step}", (*self.path, step), self.sliced or sliced)


class Removal(NamedTuple):
    """A removal records an item that the user took out of a list, so that it can be put back."""

    list_name: str
    position: int
    item: object


@dataclass
class PostedForm:
    """A posted form holds what the browser sent. The controls add to it what they did while they read it."""

    cells: Mapping[str, str]
    action: str = ""
    """The action is a verb and the name of a control, such as `add:case.sources`."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    focus: str = ""
    """This names the control that the action made."""
    removed: Removal | None = None
    """This is the item that the action removed, or the one that it must put back."""
    faults: list[tuple[Path, str]] = field(default_factory=list)

    @cached_property
    def names(self) -> set[str]:
        """Return the names of the controls that sent cells. Those in a folded item of a long list send none."""
        return {cell.rpartition(":")[0] for cell in self.cells}

    def asks(self, verb: str, control: Control) -> bool:
        return self.action == f"{verb}:{control.name}"


class Control:
    """A control shows one value of the draft, and reads the user's changes to it."""

    widget: ClassVar[str]
    """This names the macro that draws the control."""

    def __init__(self, schema: FieldSchema, value: object, address: Address) -> None:
        self.schema = schema
        self.value: Any = value
        self.address = address
        self.name = address.name
        self.label = schema.label
        self.required = schema.required
        self.faults: list[str] = []
        self.children: list[Control] = []

    @classmethod
    def accepts(cls, schema: FieldSchema, value: object) -> bool:
        """Tell whether this class can show all of the value. A JSON box shows what no other control can."""
        return True

    def read(self, posted: PostedForm) -> object:
        """Return the value after the user's changes, or `ABSENT`. An unchanged value is the same object."""
        raise NotImplementedError

    @property
    def filled(self) -> bool:
        return self.value is not ABSENT and self.value is not None

    @property
    def faulty(self) -> bool:
        return any(control.faults for control in self.walk())

    def walk(self) -> Iterator[Control]:
        yield self
        for child in self.children:
            yield from child.walk()


class CellsControl(Control):
    """This control shows one value in one or more cells of text. It holds no other controls."""

    def show(self) -> dict[str, str]:
        """Return the text of each cell, by the cell's name."""
        raise NotImplementedError

    def parse(self, cells: Mapping[str, str]) -> object:
        """Return the value that the cells state. At least one of them is not empty."""
        raise NotImplementedError

    @cached_property
    def cells(self) -> dict[str, str]:
        return self.show()

    def read(self, posted: PostedForm) -> object:
        if self.name not in posted.names:
            return self.value
        typed = {cell: posted.cells.get(f"{self.name}:{cell}", shown) for cell, shown in self.cells.items()}
        if all(_with_plain_newlines(typed[cell]) == _with_plain_newlines(shown) for cell, shown in self.cells.items()):
            return self.value
        return self.parse(typed) if any(text.strip() for text in typed.values()) else ABSENT


def _with_plain_newlines(text: str) -> str:
    """Browsers send every line break as CR LF."""
    return text.replace("\r\n", "\n").replace("\r", "\n")
