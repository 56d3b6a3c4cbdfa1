"""These functions add a section's blocks to a PDF, and the title and signatures that all documents share."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import zip_longest
from typing import cast

from reportlab.pdfgen.canvas import Canvas

from hazbound.formats.blocks import BlockJson, CellJson, ChartJson, FigureJson, SectionJson, TableJson, TreeJson
from hazbound.text import _
from hazbound_reports.figure_data import RegionMapData
from hazbound_reports.figures import DOTS_PER_INCH, kinds, pixels_of
from hazbound_reports.numbers import cell_text, span_parts
from hazbound_reports.pdf.builder import PdfBuilder
from hazbound_reports.pdf.grid import RULED, Area, GridColumn, GridRow, TextGrid
from hazbound_reports.pdf.region_map import add_region_map
from hazbound_reports.pdf.text import BODY, CELL, NOTE, TITLE, Passage, draw_label, literal, stacked, with_scripts
from hazbound_reports.trees import OutlineRow, connectors, outline

_INDENT = 13.0
_DEEPEST_INDENT = 220.0
_LONGEST_PATH = 6
"""A tree that continues on a new page names at most this many of the branches above."""
_SHORT_TEXT = 24
"""A column of numbers may also hold texts of up to this many characters."""
_NUMERIC_TEXT = re.compile(r"[\d\s.,…·−+±<>≤≥%\[\]⁰¹²³⁴-⁻]+")


def add_title(pdf: PdfBuilder, title: str, subtitle: str, facts: Sequence[tuple[str, str]]) -> None:
    pdf.add(literal(pdf.say(title), TITLE), after=1)
    pdf.add(literal(pdf.say(subtitle), BODY._replace(size=10, grey=0.3)), after=8)
    pdf.facts(facts)


def add_section(pdf: PdfBuilder, section: SectionJson) -> None:
    if section.get("title"):
        pdf.heading(section["title"])
    for block in section["blocks"]:
        if "title" in block and block["title"] and block["title"] != section.get("title"):
            pdf.caption(block["title"])
        _add_block(pdf, block)


def _add_block(pdf: PdfBuilder, block: BlockJson) -> None:
    if "text" in block:
        pdf.paragraph(block["text"])
    elif "rows" in block:
        _add_table(pdf, block)
    elif "root" in block:
        _add_tree(pdf, block)
    else:
        _add_figure(pdf, block)


def _add_table(pdf: PdfBuilder, block: TableJson) -> None:
    rows = [GridRow([_cell(pdf, cell) for cell in row]) for row in block["rows"]]
    # Numbers set to the right would crowd any words that follow them, so only the last columns are.
    columns = list(zip_longest(*block["rows"]))
    last_words = max((index for index, column in enumerate(columns) if not _is_numeric(column)), default=0)
    pdf.table(block["columns"], rows, ["right" if index > last_words else "left" for index in range(len(columns))])


def _is_numeric(column: Sequence[CellJson]) -> bool:
    words = [cell for cell in column if isinstance(cell, str) and not _NUMERIC_TEXT.fullmatch(cell)]
    has_numbers = sum(cell is not None for cell in column) > len(words)
    return not words or (has_numbers and all(len(cell) <= _SHORT_TEXT for cell in words))


def _cell(pdf: PdfBuilder, cell: CellJson) -> Passage:
    if isinstance(cell, dict):
        value, bounds = span_parts(cell, pdf.lang, pdf.limits)
        return stacked(literal(value), literal(bounds and f"[{unbroken(bounds)}]", NOTE))
    return with_scripts(cell_text(cell, pdf.lang, pdf.limits))


def unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _add_tree(pdf: PdfBuilder, block: TreeJson) -> None:
    nodes = list(outline(block["root"]))
    indent = min(_INDENT, _DEEPEST_INDENT / max(1, *(node.depth for node in nodes)))
    rows: list[GridRow] = []
    path: list[str] = []
    for node in nodes:
        del path[node.depth :]
        label = with_scripts(node.label, CELL if node.depth else CELL.strong)
        note = () if node.note is None else with_scripts(cell_text(node.note, pdf.lang, pdf.limits))
        context = with_scripts(" › ".join(path if len(path) <= _LONGEST_PATH else ["…", *path[-_LONGEST_PATH:]]), NOTE)
        paint = partial(_paint_node, node, indent)
        rows.append(GridRow([label, note], indent=node.depth * indent + 9, paint=paint, context=context))
        path.append(node.label)
    pdf.table([], rows, ["left", "right"])


def _paint_node(node: OutlineRow, indent: float, canvas: Canvas, area: Area) -> None:
    left, middle = area.left + 2 * RULED.padding_x, RULED.padding_y + 0.65 * CELL.size
    canvas.setStrokeGray(0)
    canvas.setLineWidth(0.6)
    for x1, y1, x2, y2 in connectors(node, middle, area.height):
        canvas.line(left + x1 * indent, area.top - y1, left + x2 * indent, area.top - y2)
    canvas.setFillGray(1 if node.has_branches else 0)
    canvas.circle(left + node.depth * indent, area.top - middle, 1.7, fill=1)


def _add_figure(pdf: PdfBuilder, block: ChartJson | FigureJson) -> None:
    if "data" in block and block["kind"] == "region_map" and len(block["data"]["axes"]) == 2:
        add_region_map(pdf, cast(RegionMapData, block["data"]))
    elif block["kind"] in kinds():
        pdf.picture(pixels_of(block, pdf.lang), DOTS_PER_INCH)
    else:
        message = _("A figure of the kind “{kind}” cannot be drawn here. Its data are in the JSON result.")
        pdf.paragraph(message.fill(kind=block["kind"]))


def add_signatures(pdf: PdfBuilder, author: str | None = None, notice: str = "") -> None:
    """Add the lines for three signatures. They are one row, so that a page break never parts them."""
    roles = [(_("Prepared by"), author), (_("Checked by"), None), (_("Approved by"), None)]
    blanks = [(_("position and name"), 0.19, 0.57), (_("signature"), 0.6, 0.8), (_("date"), 0.83, 1.0)]
    pitch = 36.0

    def paint(canvas: Canvas, area: Area) -> None:
        canvas.setStrokeGray(0)
        canvas.setLineWidth(0.4)
        for index, (role, name) in enumerate(roles):
            y = area.top - pitch * index - 22
            draw_label(canvas, pdf.say(role), BODY, 0, y + 2)
            draw_label(canvas, name or "", CELL, 0.19 * area.width, y + 3, room=0.38 * area.width)
            for words, start, end in blanks:
                canvas.line(start * area.width, y, end * area.width, y)
                draw_label(canvas, pdf.say(words), NOTE, (start + end) / 2 * area.width, y - 8, anchor=0.5)

    pdf.heading(_("Signatures"), numbered=False)
    pdf.add(literal(pdf.say(notice)), keep_with_next=True)
    pdf.story.append(TextGrid([GridColumn(pdf.width)], [GridRow([], least_height=pitch * len(roles), paint=paint)]))
