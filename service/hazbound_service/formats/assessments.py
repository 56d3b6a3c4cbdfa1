"""These types describe a stored assessment, a listing of assessments, and a comparison of two."""

from typing import Any, Literal, NotRequired, TypeAlias

from typing_extensions import TypedDict

from hazbound.formats.inputs import FaultJson, InputJson
from hazbound.formats.result import BriefVerdictJson, IndicatorJson, ResultJson

Decision: TypeAlias = Literal["approved", "rejected", "returned"]
AssessmentStatus: TypeAlias = Literal["queued", "running", "failed", "submitted", "approved", "rejected", "returned"]


class AssessedRuleSetJson(TypedDict):
    """This names the rule set of an assessment."""

    id: str
    version: str | None
    """It is null until the case has been checked."""


class RecordedVerdictJson(BriefVerdictJson):
    """This is the part of a result's verdict that a listing shows."""

    assessed: NotRequired[bool]
    """It is false if nothing was compared with a limit; the status then proves nothing. Absent means true."""
    depends_on_assumptions: NotRequired[list[str]]
    """These are the dotted paths of the open values to state. The first release did not store them."""


class DecisionJson(TypedDict):
    """This is what a reviewer decided."""

    decision: Decision
    by: str
    at: str
    """The time is in UTC, as ISO 8601."""
    reason: str


class ProgressJson(TypedDict):
    """This says how far an unfinished check has come."""

    stage: str | None
    done: float
    """This is the finished share of the stage, from 0 to 1."""
    attempt: int
    """This counts how often the check has been started."""


class FailureJson(TypedDict):
    """This says why an assessment has no result."""

    reason: str
    errors: list[FaultJson]


class BriefAssessmentJson(TypedDict):
    """This is the record of an assessment without its case and result. Times are in UTC, as ISO 8601."""

    id: str
    reference: str | None
    """This is the permit's own reference."""
    name: str | None
    status: AssessmentStatus
    """The status `submitted` means that the case is checked, and waits for review."""
    ruleset: AssessedRuleSetJson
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
    verdict: RecordedVerdictJson | None
    decision: DecisionJson | None
    progress: ProgressJson | None
    failure: FailureJson | None


class AssessmentJson(BriefAssessmentJson):
    """This is the whole record of an assessment."""

    case: dict[str, Any]
    """This is the case as it was submitted."""
    result: NotRequired[ResultJson]
    """It is absent until the check is done."""


class AssessmentPageJson(TypedDict):
    """This is one page of a listing, with the newest assessment first."""

    items: list[BriefAssessmentJson]
    next_cursor: str | None
    """Send it as `cursor` to get the next page. It is null on the last page."""


class InputDifferenceJson(TypedDict):
    """This is an input that differs between two assessments. It is null on the side that does not have it."""

    path: str
    subject: str | None
    label: str
    before: InputJson | None
    after: InputJson | None


class IndicatorDifferenceJson(TypedDict):
    """This is an indicator that differs between two assessments. It is null on the side that does not have it."""

    name: str
    label: str
    before: IndicatorJson | None
    after: IndicatorJson | None


class ComparisonJson(TypedDict):
    """This says what differs between two assessments."""

    before: BriefAssessmentJson
    after: BriefAssessmentJson
    verdict_changed: bool
    inputs: list[InputDifferenceJson]
    indicators: list[IndicatorDifferenceJson]
