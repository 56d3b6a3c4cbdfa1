"""This module names the two Orders. Formulas carry Order 533's numbers, since the text of Order 404 was not seen."""

from enum import Enum
from pathlib import Path

from hazbound.authoring import Citation, DataFile, Document, Reading, _

DATA = DataFile(Path(__file__).with_name("order533.toml"))
ORDER = DATA.document
OLD_ORDER = Document(
    _("EMERCOM Order 404"),
    _("The same methodology of 10 July 2009, amended by Order 649 and repealed from 2025 (text not available)"),
)
READINGS = Reading.from_data(DATA.data["readings"])


class Edition(Enum):
    """An edition is one of the two Orders: the current one, or the one that it repealed."""

    ORDER_533 = "533"
    ORDER_404 = "404"


def appendix(number: int, clause: str) -> Citation:
    """Return the citation of a clause of an appendix. Each appendix numbers its clauses from 1."""
    return Citation(ORDER, _("appendix {number}, cl. {clause}", number=number, clause=clause))


def cited(name: str) -> Citation:
    """Return the citation of an entry of the data file."""
    entry = DATA.data[name]
    return appendix(entry["appendix"], entry["clause"]) if "appendix" in entry else DATA.citation(name)
