"""This module sets any sections as a PDF, in the look of the conformity report."""

from collections.abc import Sequence

from hazbound.blocks import Section, as_json
from hazbound.formats.blocks import SectionJson
from hazbound.text import say
from hazbound.version import VERSION
from hazbound_reports.pdf.blocks import add_section, add_signatures, add_title
from hazbound_reports.pdf.builder import PdfBuilder
from hazbound_reports.pdf.pages import render


def render_document(
    title: str,
    facts: Sequence[tuple[str, str | None]],
    sections: Sequence[Section | SectionJson],
    lang: str,
    *,
    subtitle: str = "",
    signatures: bool = False,
    landscape: bool = False,
) -> bytes:
    """Return the PDF, with every text in the arguments translated into `lang`.

    `facts` are pairs of a label and a value, which stand below the title. A fact without a value is left out.
    """

    def fill(pdf: PdfBuilder) -> None:
        add_title(pdf, title, subtitle, [(label, value) for label, value in facts if value])
        for section in sections:
            add_section(pdf, say(as_json(section), lang))
        if signatures:
            add_signatures(pdf)

    local_title = say(title, lang)
    head = " · ".join(filter(None, [local_title, say(subtitle, lang)]))
    return render(fill, lang, title=local_title, head=head, foot=f"Hazbound {VERSION}", landscape=landscape)
