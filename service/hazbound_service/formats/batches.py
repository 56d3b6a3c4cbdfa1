"""These types describe a checked register."""

from typing import Any, NotRequired

from typing_extensions import TypedDict


class CellFaultDict(TypedDict):
    """This names one faulty cell of a register and the cause."""

    row: int
    """This is the row's number in the file, counted from 1."""
    column: str | None
    path: str
    """This is the dotted path of the input in the installation's case."""
    cause: str
    text: str
    """This is one sentence with the row, the column and the cause."""


class BatchRowDict(TypedDict):
    """This is one installation of a register. It has either a result or errors."""

    id: str
    result: NotRequired[dict[str, Any]]
    """Its `ruleset` has only the id and the version."""
    errors: NotRequired[list[CellFaultDict]]
    warnings: NotRequired[list[str]]
    """These are about how its cells were read."""


class BatchSummaryDict(TypedDict):
    """This counts the installations of a register."""

    installations: int
    certain: int
    questionable: int
    unresolved: int
    not_assessed: int
    refused: int
    outcomes: dict[str, int]
    """This counts only the certain verdicts, because a questionable one belongs to no outcome."""
    depend_on_readings: int
    depend_on_assumptions: int


class BatchHeadDict(TypedDict):
    """This is what a checked register says before its rows."""

    ruleset: dict[str, Any]
    name: str
    """This is the name of the file."""
    digest: str
    """This is the digest of the file."""
    hazbound: str
    language: str
    summary: BatchSummaryDict
    warnings: list[str]


class BatchDict(BatchHeadDict):
    """This is a checked register."""

    rows: list[BatchRowDict]
