"""These types describe a stored assessment, a listing of assessments, and a comparison of two."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from hazbound_service.formats.problems import FaultDict

Decision = Literal["approved", "rejected", "returned"]
AssessmentStatus = Literal["queued", "running", "failed", "submitted", "approved", "rejected", "returned"]


class AssessedRuleSetDict(TypedDict):
    """This names the rule set of an assessment."""

    id: str
    version: str | None
    """It is null until the case has been checked."""


class BriefVerdictDict(TypedDict):
    """This is the part of a result's verdict that a listing shows."""

    status: Literal["certain", "questionable", "unresolved"]
    """A certain verdict is proved for every input within its accuracy, and for every open value."""
    nominal: str
    """This is the outcome at the nominal inputs."""
    possible: list[str]
    """These are the outcomes that have not been ruled out."""
    headline: str
    assessed: NotRequired[bool]
    """It is false if nothing was compared with a limit; the status then proves nothing. Absent means true."""
    depends_on_assumptions: NotRequired[list[str]]
    """These are the dotted paths of the open values to state. The first release did not store them."""


class DecisionDict(TypedDict):
    """This is what a reviewer decided."""

    decision: Decision
    by: str
    at: str
    """The time is in UTC, as ISO 8601."""
    reason: str


class ProgressDict(TypedDict):
    """This says how far an unfinished check has come."""

    stage: str | None
    done: float
    """This is the finished share of the stage, from 0 to 1."""
    attempt: int
    """This counts how often the check has been started."""


class FailureDict(TypedDict):
    """This says why an assessment has no result."""

    reason: str
    errors: list[FaultDict]


class BriefAssessmentDict(TypedDict):
    """This is the record of an assessment without its case and result. Times are in UTC, as ISO 8601."""

    id: str
    reference: str | None
    """This is the permit's own reference."""
    name: str | None
    status: AssessmentStatus
    """The status `submitted` means that the case is checked, and waits for review."""
    ruleset: AssessedRuleSetDict
    language: str
    digest: str
    """This is the digest of the case."""
    submitted_by: str
    submitted_at: str
    completed_at: str | None
    revision: int
    revises: str | None
    """This is the id of the assessment that this one corrects."""
    revised_by: str | None
    """This is the id of the assessment that corrects this one."""
    verdict: BriefVerdictDict | None
    decision: DecisionDict | None
    progress: ProgressDict | None
    failure: FailureDict | None


class AssessmentDict(BriefAssessmentDict):
    """This is the whole record of an assessment."""

    case: dict[str, Any]
    """This is the case as it was submitted."""
    result: NotRequired[dict[str, Any]]
    """It is absent until the check is done."""


class AssessmentPageDict(TypedDict):
    """This is one page of a listing, with the newest assessment first."""

    items: list[BriefAssessmentDict]
    next_cursor: str | None
    """Send it as `cursor` to get the next page. It is null on the last page."""


class InputDifferenceDict(TypedDict):
    """This is an input that differs between two assessments. It is null on the side that does not have it."""

    path: str
    subject: str | None
    label: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class IndicatorDifferenceDict(TypedDict):
    """This is an indicator that differs between two assessments. It is null on the side that does not have it."""

    name: str
    label: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class ComparisonDict(TypedDict):
    """This says what differs between two assessments."""

    before: BriefAssessmentDict
    after: BriefAssessmentDict
    verdict_changed: bool
    inputs: list[InputDifferenceDict]
    indicators: list[IndicatorDifferenceDict]
