"""A PDF of any sections, in the look of the conformity report."""

from collections.abc import Mapping, Sequence
from typing import Any

from hazbound.blocks import Section, as_json
from hazbound.text import say
from hazbound.version import VERSION
from hazbound_reports.pdf.blocks import add_section, add_signatures, add_title
from hazbound_reports.pdf.pages import render
from hazbound_reports.pdf.sheet import Sheet


def render_document(
    title: str,
    facts: Sequence[tuple[str, str]],
    sections: Sequence[Section | Mapping[str, Any]],
    lang: str,
    *,
    subtitle: str = "",
    signatures: bool = False,
    landscape: bool = False,
) -> bytes:
    """`facts` are labels with values, below the title. Texts anywhere in the arguments are said in `lang`."""

    def fill(sheet: Sheet) -> None:
        add_title(sheet, title, subtitle, [(label, value) for label, value in facts if value])
        for section in sections:
            add_section(sheet, say(as_json(section), lang))
        if signatures:
            add_signatures(sheet)

    said = say(title, lang)
    head = " · ".join(filter(None, [said, say(subtitle, lang)]))
    return render(fill, lang, title=said, head=head, foot=f"Hazbound {VERSION}", landscape=landscape)
