"""A text grid holds rows of text that break across pages. Paragraphs, lists, tables and trees are all such grids."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Literal, NamedTuple

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from hazbound_reports.pdf.text import Passage, TextLine, break_lines, write

Align = Literal["left", "right"]

_KEPT_WHOLE = 130.0
"""Only a grid taller than this is cut between its rows, and only such a row between its lines."""
_LEAST_CUT = 40.0
"""The first part of a row that is cut has at least this much room."""


class Area(NamedTuple):
    """An area is the rectangle that a row takes on the page."""

    left: float
    top: float
    width: float
    height: float


Painter = Callable[[Canvas, Area], None]


class GridColumn(NamedTuple):
    """A column has a width and the alignment of its text."""

    width: float
    align: Align = "left"


@dataclass(frozen=True)
class GridRow:
    """A row has one passage for each column. It may also have a picture, which `paint` draws."""

    cells: Sequence[Passage]
    band: bool = False
    """A band is one cell across all columns. It heads the rows below it and is repeated with them on a new page."""
    indent: float = 0.0
    least_height: float = 0.0
    paint: Painter | None = None
    context: Passage = ()
    """The context stands above the row as a band, if a page starts with this row."""


class GridStyle(NamedTuple):
    """A grid style gives the padding of the cells, the lines between the rows, and the width of the frame."""

    padding_x: float = 0.0
    padding_y: float = 0.0
    ruled: bool = False
    frame: float = 0.0


PLAIN = GridStyle()
RULED = GridStyle(3.5, 2.4, ruled=True)


@dataclass(frozen=True)
class _MeasuredRow:
    """A measured row has its cells broken into lines, so its height is known."""

    row: GridRow
    cells: Sequence[Sequence[TextLine]]
    height: float
    is_header: bool = False


class TextGrid(Flowable):
    """A text grid is a table that can be split between pages.

    With `keep_with_next`, it stays on the page where the next flowable starts.
    """

    def __init__(
        self,
        columns: Sequence[GridColumn],
        rows: Sequence[GridRow],
        *,
        header: Sequence[Passage] = (),
        style: GridStyle = PLAIN,
        space: tuple[float, float] = (0, 6),
        keep_with_next: bool = False,
    ) -> None:
        super().__init__()
        self.columns, self.style, self.keep_with_next = columns, style, keep_with_next
        self.spaceBefore, self.spaceAfter = space
        self.width = sum(column.width for column in columns)
        heads = [replace(self._lay_out(GridRow(header)), is_header=True)] if any(header) else []
        # A very tall header would leave later pages no room, so it stands once.
        self._repeated = [head for head in heads if head.height <= _KEPT_WHOLE]
        self._fill([*([] if self._repeated else heads), *map(self._lay_out, rows)])

    def _fill(self, rows: Sequence[_MeasuredRow]) -> None:
        self._rows = rows
        self.height = sum(row.height for row in [*self._repeated, *rows])

    def _columns_of(self, row: GridRow) -> Sequence[GridColumn]:
        return [GridColumn(self.width)] if row.band else self.columns

    def _lay_out(self, row: GridRow) -> _MeasuredRow:
        rooms = [column.width - 2 * self.style.padding_x for column in self._columns_of(row)]
        rooms[0] -= row.indent
        return self._measured(row, [break_lines(cell, room) for cell, room in zip(row.cells, rooms, strict=False)])

    def _measured(self, row: GridRow, cells: Sequence[Sequence[TextLine]]) -> _MeasuredRow:
        tallest = max((sum(line.height for line in lines) for lines in cells), default=0)
        return _MeasuredRow(row, cells, max(tallest + 2 * self.style.padding_y, row.least_height))

    @property
    def opening_height(self) -> float:
        """Return the height of the smallest part that may start the grid on a page."""
        if self.height <= _KEPT_WHOLE:
            return self.height
        height = sum(row.height for row in self._repeated)
        plain = 0
        for row in self._rows:
            height += min(row.height, _KEPT_WHOLE)
            if not row.row.band:
                plain += 1
            if plain > 1 or (plain and row.height > _LEAST_CUT):
                break
        return height

    def split(self, aW: float, aH: float) -> list[Flowable]:
        """Return the part that fits the height `aH` and the rest, or nothing if the grid must start on a new page."""
        if self.opening_height > aH:
            return []
        room = aH - sum(row.height for row in self._repeated)
        count = sum(1 for bottom in accumulate(row.height for row in self._rows) if bottom <= room)
        here, later = list(self._rows[:count]), list(self._rows[count:])
        if not later:
            return [self]
        room -= sum(row.height for row in here)
        if len(later) == 1 and len(here) > 3 and later[0].height <= _KEPT_WHOLE:
            later.insert(0, here.pop())  # No last row alone on a page.
            room = 0
        if later[0].height > _KEPT_WHOLE and room >= _LEAST_CUT:
            top, later[0] = self._cut(later[0], room)
            here.append(top)
        else:
            while here and here[-1].row.band:
                later.insert(0, here.pop())
        if not here:
            return []
        bands = [row for row in here if row.row.band]
        if later[0].row.context:
            bands = [self._lay_out(GridRow([later[0].row.context], band=True))]
        if bands and bands[-1].height < _LEAST_CUT and not later[0].row.band:
            later.insert(0, bands[-1])
        return [self._part(here), self._part(later)]

    def _cut(self, row: _MeasuredRow, room: float) -> tuple[_MeasuredRow, _MeasuredRow]:
        """Cut a tall row between its lines, so that its first part fits the room."""
        room -= 2 * self.style.padding_y
        counts = [sum(1 for bottom in accumulate(line.height for line in cell) if bottom <= room) for cell in row.cells]
        top = [cell[:count] for cell, count in zip(row.cells, counts, strict=True)]
        rest = [cell[count:] for cell, count in zip(row.cells, counts, strict=True)]
        return self._measured(row.row, top), self._measured(replace(row.row, paint=None), rest)

    def _part(self, rows: Sequence[_MeasuredRow]) -> TextGrid:
        part = TextGrid(self.columns, [], style=self.style, space=(self.spaceBefore, self.spaceAfter))
        part._repeated = self._repeated
        part._fill(rows)
        return part

    def draw(self) -> None:
        canvas, top = self.canv, self.height
        text = canvas.beginText()
        for row in [*self._repeated, *self._rows]:
            self._decorate(row, Area(0, top, self.width, row.height))
            left, indent = 0.0, row.row.indent
            for lines, column in zip(row.cells, self._columns_of(row.row), strict=False):
                y = top - self.style.padding_y
                for line in lines:
                    slack = column.width - 2 * self.style.padding_x - line.width if column.align == "right" else indent
                    write(text, line, left + self.style.padding_x + slack, y)
                    y -= line.height
                left, indent = left + column.width, 0.0
            top -= row.height
        canvas.setFillGray(0)
        canvas.drawText(text)
        if self.style.frame:
            canvas.setStrokeGray(0)
            canvas.setLineWidth(self.style.frame)
            canvas.rect(0, 0, self.width, self.height)

    def _decorate(self, row: _MeasuredRow, area: Area) -> None:
        canvas, bottom = self.canv, area.top - area.height
        if row.row.band:
            canvas.setFillGray(0.93)
            canvas.rect(0, bottom, area.width, area.height - 0.4, stroke=0, fill=1)
        if self.style.ruled:
            canvas.setStrokeGray(0 if row.is_header else 0.75)
            canvas.setLineWidth(0.8 if row.is_header else 0.3)
            canvas.line(0, bottom, area.width, bottom)
        if row.row.paint:
            canvas.saveState()
            row.row.paint(canvas, area)
            canvas.restoreState()
