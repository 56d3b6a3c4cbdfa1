"""This package draws a result's blocks as pictures. Each public module draws the kind that it is named after."""

import io
import pkgutil
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from hazbound.formats.blocks import BlockJson
from hazbound.text import say

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

Format = Literal["png", "svg"]

DOTS_PER_INCH = 200


def kinds() -> list[str]:
    """Return the kinds of block that `render_figure` can draw."""
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return [name for name in names if name != "style" and not name.startswith("_")]


def render_figure(block: BlockJson, lang: str, format: Format = "png") -> bytes:
    """Return a picture of the block, without its title. The same block always gives the same bytes.

    It is safe to call this from several threads.
    """
    if format == "svg":
        from hazbound_reports.figures._export import to_svg

        return to_svg(_drawer(block, lang), lang, DOTS_PER_INCH)
    if format != "png":
        raise ValueError(f"format must be png or svg, not {format!r}")
    output = io.BytesIO()
    pixels_of(block, lang).save(output, "png", dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
    return output.getvalue()


def pixels_of(block: BlockJson, lang: str) -> "Image":
    # matplotlib takes longer to import than a report without figures takes to make.
    from hazbound_reports.figures._export import to_pixels

    return to_pixels(_drawer(block, lang), lang, DOTS_PER_INCH)


def _drawer(block: BlockJson, lang: str) -> Callable[[], "Figure"]:
    if block["kind"] not in kinds():
        raise ValueError(f"No figure is of the kind {block['kind']!r}; there are: {', '.join(kinds())}")
    return partial(import_module(f"{__name__}.{block['kind']}").draw, say(dict(block), lang), lang)
