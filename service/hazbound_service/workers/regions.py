"""Worker processes run these functions to map regions."""

from typing import Any, Literal

from hazbound.errors import CaseError, Fault, quoted
from hazbound.regions import map_regions
from hazbound.text import _
from hazbound_service.workers.tasks import as_json

PICTURES = ("region_map", "region_volume", "region_matrix", "criterion_curves")


def regions_json(request: Any, lang: str, draw: bool) -> bytes:
    return as_json(map_regions(request, draw=draw).to_dict(lang))


def regions_pdf(request: Any, lang: str) -> bytes:
    result = map_regions(request).to_dict(lang)
    from hazbound_reports.regions import render_regions

    return render_regions(result)


def regions_picture(request: Any, lang: str, kind: str | None, format: Literal["png", "svg"]) -> bytes:
    """Return the picture of that kind. Without a kind, return the first picture."""
    result = map_regions(request).to_dict(lang)
    from hazbound_reports.figures import render_figure

    blocks = {block["kind"]: block for section in result["sections"][1:] for block in section["blocks"]}
    chosen = kind or next(iter(blocks), "")
    if chosen not in blocks:
        message = _("These axes have no picture “{kind}”. They have: {kinds}.")
        raise CaseError([Fault("picture", message.fill(kind=quoted(chosen), kinds=", ".join(blocks) or "—"))])
    return render_figure(blocks[chosen], lang, format)
