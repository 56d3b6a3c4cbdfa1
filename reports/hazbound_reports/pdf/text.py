"""This module sets text with nested scripts, and breaks it into lines.

reportlab's Paragraph reads its text as markup, cannot nest scripts, and is too slow for thousands of cells.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.textobject import PDFTextObject

from hazbound_reports.glyphs import font_file, printable, showable
from hazbound_reports.markup import Script, parse

_BREAKS = re.compile(r"(\n|(?<![\d№]) +(?!%)|(?<=\d) +(?![%°]|[^\W\d]{1,3}\b))")
"""A line may break at these gaps: not after №, nor between a number and a word as short as a unit."""
_ASCENT = 0.97
_DESCENT = 0.33
_SCRIPT_SCALE = 0.74
_SMALLEST_SIZE = 4.5
_SHIFT = {"sub": -0.2, "sup": 0.38}


class TextStyle(NamedTuple):
    """A text style gives the font size, the weight, the grey level, and the rise above the baseline."""

    size: float
    bold: bool = False
    grey: float = 0.0
    rise: float = 0.0

    @property
    def strong(self) -> "TextStyle":
        return self._replace(bold=True)


TITLE = TextStyle(17, bold=True)
HEADING = TextStyle(11.5, bold=True)
BODY = TextStyle(9)
CELL = TextStyle(8)
NOTE = TextStyle(7, grey=0.3)


class TextRun(NamedTuple):
    """A run is a piece of text in one style."""

    text: str
    style: TextStyle

    @property
    def width(self) -> float:
        return sum(map(_widths(self.style.bold).__getitem__, self.text)) * self.style.size


Passage = tuple[TextRun, ...]
"""Join passages with `+`. A newline in one starts a new line."""


class TextLine(NamedTuple):
    """A line is the runs that fit side by side, with their measures."""

    runs: Sequence[TextRun]
    width: float
    ascent: float
    height: float


@cache
def font(bold: bool = False) -> TTFont:
    loaded = TTFont("Hazbound-Bold" if bold else "Hazbound", str(font_file(bold)))
    pdfmetrics.registerFont(loaded)
    return loaded


@cache
def _widths(bold: bool) -> dict[str, float]:
    return {chr(code): width / 1000 for code, width in font(bold).face.charWidths.items()} | {"\n": 0.0}


@cache
def _glyphs(bold: bool) -> frozenset[str]:
    return printable(code for code, glyph in font(bold).face.charToGlyph.items() if glyph)


def literal(text: str, style: TextStyle = CELL) -> Passage:
    """Return the text exactly as it was typed. This is for the user's own text."""
    return (TextRun(showable(text, _glyphs(style.bold)), style),) if text else ()


def with_scripts(text: str, style: TextStyle = CELL) -> Passage:
    """Return the text with `_{sub}` and `^{super}` set as scripts."""
    return tuple(_runs(parse(text), style))


def _runs(parts: Sequence[str | Script], style: TextStyle) -> Iterator[TextRun]:
    for part in parts:
        if isinstance(part, str):
            yield from literal(part, style)
        else:
            size = max(style.size * _SCRIPT_SCALE, _SMALLEST_SIZE)
            rise = style.rise + style.size * _SHIFT[part.kind]
            yield from _runs(part.parts, style._replace(size=size, rise=rise))


def stacked(*passages: Passage) -> Passage:
    """Join the passages so that each starts a new line. Empty ones are left out."""
    runs = [run for passage in passages if passage for run in (TextRun("\n", passage[0].style), *passage)]
    return tuple(runs[1:])


class TextWidths(NamedTuple):
    """These are the widths of a passage's longest word, and of its longest line if no line is broken."""

    word: float
    line: float


def text_widths(passage: Passage) -> TextWidths:
    longest = widest = line = 0.0
    for gap, word in _words(passage):
        width = sum(run.width for run in word)
        line = width if gap and gap.text == "\n" else line + width + (gap.width if gap else 0)
        longest, widest = max(longest, width), max(widest, line)
    return TextWidths(longest, widest)


def break_lines(passage: Passage, room: float) -> list[TextLine]:
    """Break a passage at spaces. A word is broken only if it is longer than a line."""
    room += 0.01
    lines: list[list[TextRun]] = [[]]
    used = 0.0
    for gap, word in _words(passage):
        width = sum(run.width for run in word)
        if gap and (gap.text == "\n" or (lines[-1] and used + gap.width + width > room)):
            lines[-1].append(TextRun("", gap.style))
            lines.append([])
            used = 0.0
        elif gap:
            lines[-1].append(gap)
            used += gap.width
        if used + width <= room:
            lines[-1] += word
            used += width
            continue
        for letter in (TextRun(character, run.style) for run in word for character in run.text):
            if lines[-1] and used + letter.width > room:
                lines.append([])
                used = 0.0
            lines[-1].append(letter)
            used += letter.width
    return [_line(runs) for runs in lines if runs]


def _words(passage: Passage) -> Iterator[tuple[TextRun | None, list[TextRun]]]:
    """Yield each word with the gap before it. A script stays with its base."""
    gap: TextRun | None = None
    word: list[TextRun] = []
    for run in passage:
        for piece in filter(None, _BREAKS.split(run.text)):
            if not piece.strip(" \n") and not run.style.rise:
                yield gap, word
                gap, word = TextRun(piece, run.style), []
            else:
                word.append(TextRun(piece.replace("\n", " "), run.style))
    yield gap, word


def _line(pieces: Iterable[TextRun]) -> TextLine:
    runs = [TextRun("".join(run.text for run in same), style) for style, same in groupby(pieces, lambda run: run.style)]
    ascent = max(run.style.size * _ASCENT + run.style.rise for run in runs)
    descent = max(run.style.size * _DESCENT - run.style.rise for run in runs)
    return TextLine(runs, sum(run.width for run in runs), ascent, ascent + descent)


def write(text: PDFTextObject, line: TextLine, x: float, top: float) -> None:
    for run in line.runs:
        if run.text:
            text.setTextOrigin(round(x, 2), round(top - line.ascent + run.style.rise, 2))
            text.setFont(font(run.style.bold).fontName, run.style.size)
            if run.style.grey:
                text.setFillGray(run.style.grey)
            text.textLine(run.text)
            if run.style.grey:
                text.setFillGray(0)
            x += run.width


def draw_label(
    canvas: Canvas, words: str, style: TextStyle, x: float, baseline: float, *, anchor: float = 0, room: float = 1000
) -> None:
    """Draw one line, cut short if it lacks room. `anchor` is 0 to put its left end at `x`, and 1 for its right end."""
    lines = break_lines(literal(" ".join(words.split())[:400], style), room)
    if lines:
        line = _line([*lines[0].runs, *literal("…" if lines[1:] else "", style)])
        text = canvas.beginText()
        text.setFillGray(0)
        write(text, line, x - anchor * line.width, baseline + line.ascent)
        canvas.drawText(text)
