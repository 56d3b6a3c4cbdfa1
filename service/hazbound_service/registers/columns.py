"""This module reads the title of a column, which names a field and perhaps its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from hazbound.inputs.units import ABSOLUTE_WORDS, GAUGE_WORDS, UnitError, conversion
from hazbound.text import Text
from hazbound_service.registers import words
from hazbound_service.registers.cell_units import header_unit_for
from hazbound_service.registers.cells import is_blank
from hazbound_service.registers.layout import NUMBERED, NUMERIC, RegisterLayout, SchemaLeaf

LONGEST_TITLE = 200

_BEFORE_UNIT = re.compile(r"[\s,;:_(\[/]")
_POSITION = re.compile(r"(?<!\d)\d{1,2}(?!\d)")
_QUALIFIED = re.compile(rf"(\([^()]*\)|(?:{GAUGE_WORDS}|{ABSOLUTE_WORDS})\.?)[\s,;:]+(.+)", re.IGNORECASE)
_GAUGE_FIRST = re.compile(rf"({GAUGE_WORDS})\.?[\s_]+(\w+)(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class RegisterColumn:
    """A column of a register gives one field, in one unit."""

    title: str
    leaves: Sequence[SchemaLeaf]
    """There is one for each kind of row that has the field."""
    unit: str = ""
    position: int = 1
    """This is the item's number, if the field is in a nested list."""

    @property
    def is_numeric(self) -> bool:
        return self.leaves[0].kind in NUMERIC

    @property
    def unit_fault(self) -> Text | None:
        """Return why the unit is wrong, or None if it fits the field in some kind of row."""
        causes = []
        for leaf in self.leaves:
            try:
                header_unit_for(self.unit, leaf.unit)
            except UnitError as error:
                causes.append(error.args[0])
        return causes[0] if len(causes) == len(self.leaves) else None

    def has_field_of(self, other: Self) -> bool:
        return (self.leaves, self.position) == (other.leaves, other.position)

    def reads_as(self, other: Self) -> bool:
        """Say whether both columns give the same field in the same unit, however that is spelt."""
        if not self.has_field_of(other):
            return False
        target = self.leaves[0].unit
        try:
            own, others = (conversion(header_unit_for(each.unit, target), target, True) for each in (self, other))
        except UnitError:
            return self.unit == other.unit
        return (own.scale, own.offset) == (others.scale, others.offset)


def is_id(title: str) -> bool:
    return words.fold(title[:LONGEST_TITLE]) in words.ID


def is_known(layout: RegisterLayout, title: str) -> bool:
    return is_id(title) or column_of(layout, title) is not None


def column_of(layout: RegisterLayout, title: str) -> RegisterColumn | None:
    """Read a title. Its longest beginning that names a field is the name, and the rest is the unit."""
    if len(title) > LONGEST_TITLE or title.startswith("#"):
        return None
    if gauge := _GAUGE_FIRST.fullmatch(title):
        column = column_of(layout, f"{gauge[2]} ({gauge[1]}){gauge[3]}")
        return column and replace(column, title=title)
    cuts = [*(match.start() for match in _BEFORE_UNIT.finditer(title)), len(title)]
    for cut in reversed(cuts):
        name, unit = title[:cut], bare_unit(title[cut:])
        leaves, position = _named_by(layout, name)
        if leaves and (not unit or leaves[0].kind in NUMERIC):
            column = RegisterColumn(title, leaves, unit, position)
            # After only a space, the rest may be part of a longer name. After punctuation, it is meant as a unit.
            rest = title[len(name.rstrip(" ,;:")) :].lstrip()
            if not column.unit_fault or not rest or rest[0] in ",;:([":
                return column
    return None


def _named_by(layout: RegisterLayout, name: str) -> tuple[list[SchemaLeaf], int]:
    """Return the fields with this name, and the item's number in a name such as `pipes.2.length`."""
    leaves = layout.find(name)
    position = _POSITION.search(name)
    if leaves or not position:
        return leaves, 1
    without_position = _POSITION.sub(" ", name, count=1)
    return [leaf for leaf in layout.find(without_position) if NUMBERED in leaf.path], int(position[0])


def bare_unit(text: str) -> str:
    """Return the unit without the punctuation around it.

    >>> bare_unit(", kg"), bare_unit(" [t]"), bare_unit(" in g"), bare_unit(" (gauge), bar")
    ('kg', 't', 'g', 'bar (gauge)')
    """
    text = re.sub(r"^(?:/\s*|(?:in|в|у)\s+)", "", text.strip(" ,;:_*"), flags=re.IGNORECASE)
    if qualified := _QUALIFIED.fullmatch(text):
        return f"{bare_unit(qualified[2])} {qualified[1]}"
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text
    return "" if is_blank(text) else text
