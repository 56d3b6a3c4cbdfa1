"""These types describe the result of a check. `Result.to_dict` returns a `ResultJson`."""

from typing import Any, Literal, NotRequired, TypeAlias

from typing_extensions import TypedDict

from hazbound.formats.advice import AdviceJson
from hazbound.formats.blocks import SectionJson
from hazbound.formats.inputs import AssumptionJson, FaultJson, InputJson
from hazbound.formats.likelihood import LikelihoodJson
from hazbound.formats.ruleset import RuleSetSummaryJson

Status: TypeAlias = Literal["certain", "questionable", "unresolved"]
Adverse: TypeAlias = Literal[">", ">=", "<", "<="]


class QuestionJson(TypedDict):
    """A question asks for an open value that the verdict depends on."""

    input: str
    """This is the dotted path of the open value."""
    label: str
    text: str
    """This sentence says what to state."""
    reason: str | None
    """The reason says why the range or the options of the open value are what they are."""


class BriefVerdictJson(TypedDict):
    """A brief verdict says which outcomes are possible, without an explanation."""

    status: Status
    """`certain` means that one outcome is proved for every input within its accuracy, and for every open value."""
    nominal: str
    """This is the outcome at the nominal inputs."""
    possible: list[str]
    """These are all the outcomes that have not been ruled out."""
    headline: str


class VerdictJson(BriefVerdictJson):
    """The verdict says which outcomes are possible, and what that depends on."""

    text: str
    assessed: NotRequired[bool]
    """This is false if nothing was compared with a limit; the status then proves nothing. Results of release 0.1.0
    lack it, and it is true for them."""
    governing: list[str]
    """These items of the case earn the nominal outcome."""
    depends_on_readings: list[str]
    """These are the ids of the disputed readings that change the verdict, alone or together."""
    depends_on_assumptions: NotRequired[list[str]]
    """These are the dotted paths of the open values to state. Results of release 0.1.0 lack this member."""
    to_state: NotRequired[list[QuestionJson]]
    """There is one question for each of `depends_on_assumptions`. Results of release 0.1.0 lack this member."""
    s: NotRequired[float]
    """Teslenko's S is positive if the sign of the decisive criterion can change within the inputs' accuracy."""


class BoundedJson(TypedDict):
    """Indicators and criteria share these members."""

    value: float
    """This is the value at the nominal inputs."""
    lower: float
    upper: float
    threshold: float | None
    unit: str
    tight: bool
    """This is false if the bounds may be wider than the true range by more than the promised tolerance."""
    label: str
    symbol: str


class IndicatorJson(BoundedJson):
    """An indicator is a computed quantity. `lower` and `upper` enclose its true range."""

    adverse: Adverse
    """The indicator is adverse if it compares with its threshold in this way."""
    source: str | None
    threshold_lower: NotRequired[float]
    """Only a threshold that is itself uncertain has bounds."""
    threshold_upper: NotRequired[float]
    governing: NotRequired[str]
    """This is the key of the largest of `parts`."""
    parts: NotRequired[dict[str, float]]
    """These are the nominal values for the separate items of the case."""


class CriterionJson(BoundedJson):
    """A criterion is an R-function, whose sign says whether a condition holds. `lower` and `upper` enclose it."""

    formula: str


class WitnessOpenValueJson(TypedDict):
    """This is what a witness states for one open value."""

    input: str
    label: str
    unit: NotRequired[str]
    """Only a value that was taken from a range has a unit."""
    value: object
    text: str


class WitnessJson(TypedDict):
    """A witness is a case of exact inputs that gives this outcome."""

    outcome: str
    case: dict[str, Any]
    inputs: dict[str, float]
    """These are the values of the uncertain inputs. The keys are dotted paths in the witness's own case."""
    origins: dict[str, str]
    """This maps a key of the witness's `inputs` to the key of the result's `inputs`, where the two differ."""
    open_values: NotRequired[list[WitnessOpenValueJson]]
    """These are the open values that the verdict depends on. Results of release 0.1.0 lack this member."""
    indicators: dict[str, float]


class ReadingEffectJson(TypedDict):
    """The effect is the verdict that the case gets when the regulation is read in another way."""

    verdict: BriefVerdictJson | None
    errors: NotRequired[list[FaultJson]]
    """The errors say why there is no verdict."""
    changes_verdict: bool


class OtherOptionJson(ReadingEffectJson):
    """This is an option of a disputed reading that the case did not take, with the verdict under it."""

    option: str
    label: str


class ReadingJson(TypedDict):
    """A disputed reading is a point on which the regulation can be read in several ways."""

    id: str
    title: str
    option: str
    """This is the option that the case took."""
    label: str
    changes_verdict: bool
    others: list[OtherOptionJson]


class ReadingsTogetherJson(ReadingEffectJson):
    """This combination of disputed readings gives a verdict that none of its parts gives."""

    options: dict[str, str]
    """This maps the id of each reading to the option taken."""


class StepJson(TypedDict):
    """A step is one formula of the calculation at the nominal inputs."""

    subject: str | None
    """The subject names the item of the case that the step belongs to."""
    label: str
    symbol: str
    formula: str
    numbers: str
    """This is the formula with numbers in place of its symbols."""
    result: float
    unit: str
    clause: str | None
    threshold: float | None


class CommonResultMembers(TypedDict):
    """These members are the same in the result of a check and in that of a register's row."""

    name: str | None
    project: dict[str, str]
    verdict: VerdictJson
    indicators: dict[str, IndicatorJson]
    criteria: dict[str, CriterionJson]
    witnesses: list[WitnessJson]
    inputs: dict[str, InputJson]
    """The keys are dotted paths."""
    assumptions: list[AssumptionJson]
    warnings: list[str]
    readings: list[ReadingJson]
    advice: list[AdviceJson]
    trace: list[StepJson]
    sections: list[SectionJson]
    details: dict[str, dict[str, Any]]
    """This holds data for programs, under the id of a section. The rule set decides which members they have."""
    digest: str
    """The digest identifies the case."""
    hazbound: str
    """This is the version of Hazbound that made the result."""


class ResultContent(CommonResultMembers):
    """The content is a result whose texts have not yet been put into one language."""

    ruleset: RuleSetSummaryJson
    readings_together: NotRequired[list[ReadingsTogetherJson]]
    """Results of release 0.1.0 lack this member."""
    likelihood: NotRequired[LikelihoodJson]
    """This is present if the case asks for sampling, or has inputs with distributions or fuzzy inputs."""


class ResultJson(ResultContent):
    """This is the result of a check. Identifiers and numbers are the same in every language."""

    language: str
