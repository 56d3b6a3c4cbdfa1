"""These types describe a checked register."""

from typing import NotRequired

from typing_extensions import TypedDict

from hazbound.formats.result import CommonResultMembers, ReadingsTogetherJson, VerdictJson
from hazbound.formats.ruleset import RuleSetSummaryJson
from hazbound_service.formats.catalogue import RuleSetVersionJson


class CellFaultJson(TypedDict):
    """This names one faulty cell of a register and the cause."""

    row: int
    """This is the row's number in the file, counted from 1."""
    column: str | None
    path: str
    """This is the dotted path of the input in the installation's case."""
    cause: str
    text: str
    """This is one sentence with the row, the column and the cause."""


class BatchResultJson(CommonResultMembers):
    """This is the result of one installation. It differs from the result of a check in these ways.

    Its `ruleset` has only the id and the version. Its `advice`, `trace` and `sections` are empty. It has no likelihood.
    """

    ruleset: RuleSetVersionJson
    readings_together: list[ReadingsTogetherJson]
    language: str


class BatchRowJson(TypedDict):
    """This is one installation of a register. It has either a result or errors."""

    id: str
    result: NotRequired[BatchResultJson]
    errors: NotRequired[list[CellFaultJson]]
    warnings: NotRequired[list[str]]
    """These are about how its cells were read."""


class BatchSummaryJson(TypedDict):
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


class BatchHeadJson(TypedDict):
    """This is what a checked register says before its rows."""

    ruleset: RuleSetSummaryJson
    name: str
    """This is the name of the file."""
    digest: str
    """This is the digest of the file."""
    hazbound: str
    language: str
    summary: BatchSummaryJson
    warnings: list[str]


class BatchJson(BatchHeadJson):
    """This is a checked register."""

    rows: list[BatchRowJson]


class BriefIndicatorJson(TypedDict):
    """This is the part of an indicator that an overview shows."""

    value: float
    lower: float
    upper: float
    unit: str
    threshold: float | None
    label: str


class OverviewRowJson(TypedDict):
    """This is one installation in an overview. It has either `errors`, or a verdict with indicators and assumptions."""

    id: str
    name: str
    lines: list[int]
    """These are the numbers of its rows in the file."""
    warnings: list[str]
    verdict: NotRequired[VerdictJson]
    indicators: NotRequired[dict[str, BriefIndicatorJson]]
    assumptions: NotRequired[list[str]]
    errors: NotRequired[list[CellFaultJson]]


class OverviewJson(BatchHeadJson):
    """An overview is what the terminal, the page, the workbook and the PDF show of a checked register."""

    rows: list[OverviewRowJson]
