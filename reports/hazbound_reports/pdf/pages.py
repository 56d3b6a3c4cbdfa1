"""This module lays a document's content out on numbered pages, and returns the bytes of the PDF."""

import io
from collections.abc import Callable, Iterator, Sequence
from threading import Lock

from reportlab import rl_config
from reportlab.pdfbase.pdfdoc import PDFDictionary, PDFInfo, PDFString
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageTemplate

from hazbound.text import _
from hazbound.version import VERSION
from hazbound_reports.pdf.builder import BOTTOM, LEFT, TOP, PdfBuilder
from hazbound_reports.pdf.grid import TextGrid
from hazbound_reports.pdf.text import NOTE, draw_label, font

# ASCII85 only makes the file larger, and reportlab encodes it slowly.
rl_config.useA85 = 0

# reportlab's fonts are shared by the process, and it cuts their subsets with one file position.
_typesetting = Lock()


def render(
    fill: Callable[[PdfBuilder], None], lang: str, *, title: str, head: str, foot: str, landscape: bool = False
) -> bytes:
    """Return the PDF that `fill` builds. `head` runs above every page but the first, and `foot` below every page."""
    output, pdf = io.BytesIO(), PdfBuilder(lang, landscape)
    with _typesetting:
        fill(pdf)
        frame = Frame(LEFT, BOTTOM, pdf.width, pdf.height, 0, 0, 0, 0)
        document = BaseDocTemplate(
            output,
            pagesize=pdf.size,
            pageTemplates=[PageTemplate(frames=[frame], onPage=_refer_to_margins)],
            invariant=True,
            pageCompression=1,
            initialFontName=font().fontName,
            lang=lang,
            displayDocTitle=True,
        )

        class Numbered(Canvas):
            def save(self) -> None:
                pages = self.getPageNumber() - 1
                for page in range(1, pages + 1):
                    _define_margins(self, pdf, page, pages, head, foot)
                self._doc.info = _Undated(title, foot)  # type: ignore[attr-defined]
                super().save()

        document.build(list(_kept_together(pdf)), canvasmaker=Numbered)
    return output.getvalue()


class _Undated(PDFInfo):
    """For repeatable bytes reportlab would date the file 1 January 2000, which a reader might believe."""

    def __init__(self, title: str, subject: str) -> None:
        self.title, self.subject = title, subject

    def format(self, document: object) -> bytes:
        entries = {"Title": self.title, "Subject": self.subject, "Producer": f"Hazbound {VERSION}"}
        return bytes(PDFDictionary({key: PDFString(text) for key, text in entries.items()}).format(document))


def _kept_together(pdf: PdfBuilder) -> Iterator[Flowable]:
    """A heading or caption moves to the next page unless the start of what follows fits below it."""
    follows_kept = False
    for index, flowable in enumerate(pdf.story):
        keep_with_next = isinstance(flowable, TextGrid) and flowable.keep_with_next
        if keep_with_next and not follows_kept and index:
            needed = _opening_height(pdf.story[index : index + 8], pdf)
            yield CondPageBreak(min(needed, 0.98 * pdf.height))
        follows_kept = keep_with_next
        yield flowable


def _opening_height(flowables: Sequence[Flowable], pdf: PdfBuilder) -> float:
    height = 0.0
    for flowable in flowables:
        height += flowable.getSpaceBefore()
        if not isinstance(flowable, TextGrid):
            return height + flowable.wrap(pdf.width, pdf.height)[1]
        if not flowable.keep_with_next:
            return height + flowable.opening_height
        height += flowable.height + flowable.getSpaceAfter()
    return height


def _refer_to_margins(canvas: Canvas, _document: object) -> None:
    """The number of pages is known only at the end, so each page refers to a form that is defined then."""
    canvas.doForm(f"margins{canvas.getPageNumber()}")


def _define_margins(canvas: Canvas, pdf: PdfBuilder, page: int, pages: int, head: str, foot: str) -> None:
    canvas.beginForm(f"margins{page}")
    canvas.setStrokeGray(0.6)
    canvas.setLineWidth(0.3)
    canvas.line(LEFT, BOTTOM - 9, LEFT + pdf.width, BOTTOM - 9)
    number = pdf.say(_("Page {page} of {pages}", page=page, pages=pages))
    draw_label(canvas, number, NOTE._replace(grey=0), LEFT + pdf.width, BOTTOM - 19, anchor=1)
    draw_label(canvas, foot, NOTE, LEFT, BOTTOM - 19, room=pdf.width - 90)
    if page > 1:
        draw_label(canvas, head, NOTE, LEFT, pdf.size[1] - TOP + 13, room=pdf.width - 10)
    canvas.endForm()
