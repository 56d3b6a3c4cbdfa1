"""The pages run these functions in worker processes. The arguments and the answers are plain data."""

from collections.abc import Mapping

from hazbound.case import Case
from hazbound.errors import CaseError, Fault
from hazbound.formats.blocks import BlockJson, SectionJson
from hazbound_reports.figures import kinds, render_figure

BlockKey = tuple[str, int]
"""A block is found by the id of its section and its index there."""


def faults_in(case: Mapping[str, object]) -> list[Fault]:
    """Return those faults of a case that can be found without any calculation."""
    try:
        Case(case)
    except CaseError as error:
        return error.faults
    return []


def drawable(sections: list[SectionJson]) -> dict[BlockKey, BlockJson]:
    """Return the blocks that a page shows as pictures. A tree is easier to read there as a list."""
    pictured = set(kinds()) - {"tree"}
    blocks = {(section["id"], index): block for section in sections for index, block in enumerate(section["blocks"])}
    return {place: block for place, block in blocks.items() if block["kind"] in pictured}


def pictures_of(blocks: Mapping[BlockKey, BlockJson], lang: str) -> dict[BlockKey, bytes]:
    """Draw each block as a PNG."""
    return {place: render_figure(block, lang, "png") for place, block in blocks.items()}
