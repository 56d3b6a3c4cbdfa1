"""These are the formulas of СП 12.13130.2009 for outdoor installations.

Each formula gives the unit of its result in its decorator, and the units of its arguments in its docstring. A worked
example is one from the book of examples to the code of rules.
"""

from pathlib import Path
from typing import TypedDict

from hazbound.authoring import Citation, DataFile

DATA = DataFile(Path(__file__).with_name("sp12.toml"))
SP12 = DATA.document
DSTU = DataFile(Path(__file__).with_name("dstu.toml")).document


class CitedDefault(TypedDict):
    """These options of a `Quantity` give its default and the clause that allows it."""

    default: float
    source: Citation


def cited_default(name: str) -> CitedDefault:
    """Return the default that this entry of `sp12.toml` gives."""
    return {"default": DATA.data[name]["value"], "source": DATA.citation(name)}
