"""The builder collects a document's content in order: headings, paragraphs, lists, tables and pictures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from PIL.Image import Image
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, PageBreak

from hazbound.text import say
from hazbound_reports.pdf.grid import RULED, Align, Area, GridColumn, GridRow, GridStyle, TextGrid
from hazbound_reports.pdf.text import BODY, CELL, HEADING, Passage, TextStyle, literal, text_widths, with_scripts

# The left margin has room for a binder's holes.
LEFT = 20 * mm
RIGHT = 14 * mm
TOP = 17 * mm
BOTTOM = 19 * mm

_LONGEST_WORD = 105.0
_TABLE_HEAD = TextStyle(7.2, bold=True)


class PdfBuilder:
    """A builder collects the content of one PDF. Its methods translate `_()` texts into the PDF's language."""

    def __init__(self, lang: str, landscape: bool = False) -> None:
        self.lang = lang
        self.size = (A4[1], A4[0]) if landscape else A4
        self.width, self.height = self.size[0] - LEFT - RIGHT, self.size[1] - TOP - BOTTOM
        self.story: list[Flowable] = []
        self.limits: set[float] = set()
        """No number in a table or tree is rounded onto or across one of these."""
        self._headings = 0

    def say(self, text: str) -> str:
        return str(say(text, self.lang))

    def words(self, text: str | None, style: TextStyle = CELL) -> Passage:
        """Translate a text and read its markup."""
        return with_scripts(self.say(text or ""), style)

    def add(self, passage: Passage, before: float = 0, after: float = 5, *, keep_with_next: bool = False) -> None:
        if passage:
            self.story.append(
                TextGrid(
                    [GridColumn(self.width)], [GridRow([passage])], space=(before, after), keep_with_next=keep_with_next
                )
            )

    def paragraph(self, text: str, style: TextStyle = BODY, *, keep_with_next: bool = False) -> None:
        self.add(self.words(text, style), keep_with_next=keep_with_next)

    def heading(self, text: str, *, numbered: bool = True) -> None:
        """Add a heading, which is also a bookmark."""
        if numbered:
            self._headings += 1
        title = f"{self._headings}. {self.say(text)}" if numbered else self.say(text)
        key = f"heading{len(self.story)}"
        passage = with_scripts(title, HEADING if numbered else HEADING._replace(size=10))

        def bookmark(canvas: Canvas, area: Area) -> None:
            canvas.bookmarkHorizontal(key, 0, area.top + 8)
            canvas.addOutlineEntry("".join(run.text for run in passage), key)

        space = (15, 5) if numbered else (10, 3)
        self.story.append(
            TextGrid([GridColumn(self.width)], [GridRow([passage], paint=bookmark)], space=space, keep_with_next=True)
        )

    def caption(self, text: str) -> None:
        self.add(self.words(text, CELL._replace(size=8.5, bold=True)), 9, 3, keep_with_next=True)

    def bullets(self, items: Sequence[Passage]) -> None:
        rows = [GridRow([literal("•", item[0].style._replace(rise=0)), item]) for item in items if item]
        self.story.append(TextGrid([GridColumn(11), GridColumn(self.width - 11)], rows, style=GridStyle(padding_y=1.2)))

    def facts(self, facts: Sequence[tuple[str, str]], size: float = 8.5, *, keep_with_next: bool = False) -> None:
        """Add pairs of a label and a value. A value is the user's text, so its markup is not read."""
        label, value = TextStyle(size, grey=0.3), TextStyle(size)
        rows = [
            GridRow([self.words(name, label), literal(" ".join(self.say(text).split()), value)]) for name, text in facts
        ]
        if rows:
            left = min(self.width / 3, max(text_widths(row.cells[0]).line for row in rows))
            rows = [replace(row, cells=[row.cells[0], (), row.cells[1]]) for row in rows]
            columns = [GridColumn(left), GridColumn(12), GridColumn(self.width - left - 12)]
            self.story.append(
                TextGrid(columns, rows, style=GridStyle(padding_y=1.1), space=(0, 8), keep_with_next=keep_with_next)
            )

    def header(self, titles: Sequence[str]) -> list[Passage]:
        return [self.words(title, _TABLE_HEAD) for title in titles]

    def table(
        self, header: Sequence[str], rows: Sequence[GridRow], aligns: Sequence[Align] = (), last_width: float = 0
    ) -> None:
        """Add a table whose columns get their widths from their content.

        Columns that the page cannot hold follow below as another table, which repeats the first column.
        """
        count = max([len(header), *(len(row.cells) for row in rows)])
        if not count:
            return
        heads = self.header([*header, *[""] * (count - len(header))])
        rows = [replace(row, cells=[*row.cells, *[()] * (count - len(row.cells))]) for row in rows]
        aligns = [aligns[index] if index < len(aligns) else "left" for index in range(count)]
        needs = [_width_range(head, [row for row in rows if not row.band], index) for index, head in enumerate(heads)]
        if last_width:
            needs[-1] = (last_width, last_width)
        for chosen in _column_groups([least for least, _most in needs], self.width):
            widths = _shared_widths([needs[index] for index in chosen], self.width, fixed_last=bool(last_width))
            columns = [GridColumn(width, aligns[index]) for width, index in zip(widths, chosen, strict=True)]
            part = [replace(row, cells=[row.cells[index] for index in chosen]) for row in rows]
            self.story.append(
                TextGrid(columns, part, header=[heads[index] for index in chosen], style=RULED, space=(0, 7))
            )

    def end_page_one(self) -> None:
        """Start page two, unless the content so far has already overflowed page one."""
        if sum(item.height + item.getSpaceBefore() + item.getSpaceAfter() for item in self.story) < self.height:
            self.story.append(PageBreak())

    def picture(self, image: Image, dots_per_inch: float) -> None:
        scale = min(72 / dots_per_inch, self.width / image.width, 0.8 * self.height / image.height)
        self.story.append(_Picture(image, scale))


class _Picture(Flowable):
    def __init__(self, image: Image, scale: float) -> None:
        super().__init__()
        self._image, self.width, self.height = image, image.width * scale, image.height * scale
        self.hAlign, self.spaceAfter = "CENTER", 7

    def draw(self) -> None:
        self.canv.drawImage(ImageReader(self._image), 0, 0, self.width, self.height)


def band(title: Passage) -> GridRow:
    return GridRow([title], band=True)


def _width_range(head: Passage, rows: Sequence[GridRow], index: int) -> tuple[float, float]:
    """Return the least and the most width that a column can use."""
    head_word, head_line = text_widths(head)
    words, lines = [head_word], [min(head_line, max(head_word, head_line * 0.45, 70))]
    for row in rows:
        word, line = text_widths(row.cells[index])
        indent = row.indent if index == 0 else 0
        words.append(min(word, _LONGEST_WORD) + indent)
        lines.append(line + indent)
    # Text in a column of single words is hard to read.
    least = max(min(words[0], _LONGEST_WORD), *words[1:], min(max(lines[1:], default=0) / 3, 70), 8)
    return least + 2 * RULED.padding_x, max(least, *lines) + 2 * RULED.padding_x


def _column_groups(least: Sequence[float], room: float) -> Iterator[list[int]]:
    """Yield the indices of the columns that fit side by side. Every group starts with the first column."""
    group = [0]
    for index in range(1, len(least)):
        if len(group) > 1 and sum(least[member] for member in group) + least[index] > room:
            yield group
            group = [0]
        group.append(index)
    yield group


def _shared_widths(needs: Sequence[tuple[float, float]], room: float, fixed_last: bool) -> list[float]:
    """Share the room among the columns. Those that lack little get it first, so only prose is wrapped."""
    widths = [least for least, _most in needs]
    by_lack = sorted(range(len(needs)), key=lambda index: needs[index][1] - needs[index][0])
    for done, index in enumerate(by_lack):
        widths[index] += min(needs[index][1] - widths[index], (room - sum(widths)) / (len(needs) - done))
    growing = len(widths) - 1 if fixed_last else len(widths)
    spare = (room - sum(widths)) / growing
    return [width + spare if index < growing else width for index, width in enumerate(widths)]
