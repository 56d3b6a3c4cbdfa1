"""These types describe the items of advice. The member `kind` tells them apart."""

from typing import Literal, NotRequired, TypeAlias, final

from typing_extensions import TypedDict

LimitSide: TypeAlias = Literal["largest", "smallest"]


class KnownAsJson(TypedDict):
    """This is a quantity as a case would state it: a value with either `delta`, or `min` and `max`."""

    value: float
    delta: NotRequired[float]
    min: NotRequired[float]
    max: NotRequired[float]


class CauseJson(TypedDict):
    """A cause is an input whose inaccuracy puts the verdict in doubt."""

    input: str
    influence: float
    """The influence is the input's estimated share of the doubt, from 0 to 1."""
    settles: bool | None
    """This says whether the input alone can settle the verdict. It is null if that is not known."""


@final
class CausesAdviceJson(TypedDict):
    """This advice ranks the inputs that the doubt comes from."""

    kind: Literal["causes"]
    inputs: list[CauseJson]
    text: str


@final
class AccuracyAdviceJson(TypedDict):
    """This advice gives the accuracy of one input that makes the outcome certain."""

    kind: Literal["accuracy"]
    input: str
    outcome: str
    known_as: NotRequired[KnownAsJson]
    unit: NotRequired[str]
    factor: NotRequired[float]
    """An input with slices has this in place of `known_as` and `unit`: the part of each width that may remain."""
    text: str


@final
class NoSingleInputAdviceJson(TypedDict):
    """This advice says that no input was found that can settle the verdict alone."""

    kind: Literal["no_single_input"]
    proved: bool
    text: str


@final
class AllInputsAdviceJson(TypedDict):
    """This advice gives the factor by which every Δf must shrink to make the outcome certain."""

    kind: Literal["all_inputs"]
    outcome: str
    factor: float
    text: str


@final
class OpenValuesAdviceJson(TypedDict):
    """This advice names the open values to state, because better accuracy alone did not settle the verdict."""

    kind: Literal["open_values"]
    inputs: list[str]
    proved: bool
    text: str


@final
class MarginAdviceJson(TypedDict):
    """This advice gives the factor by which every Δf may grow while the outcome stays certain."""

    kind: Literal["margin"]
    outcome: str
    factor: float
    lost_at: float | None
    """At this factor the outcome is shown not to be certain."""
    text: str


@final
class DesignLimitAdviceJson(TypedDict):
    """This advice gives the largest or smallest value of one input that keeps an outcome certain."""

    kind: Literal["design_limit"]
    input: str
    outcome: str
    find: LimitSide | None
    value: float | None
    """The value is null if no limit was found."""
    unit: str
    text: str
    known_as: NotRequired[KnownAsJson]
    certain: NotRequired[list[float]]
    """The outcome is proved for all values between these two."""
    lost_at: NotRequired[float | None]
    """At this value the outcome is shown not to be certain."""


@final
class NoteAdviceJson(TypedDict):
    """This advice has only a text: the nominal inputs lie on a limit, or the advice had to be omitted."""

    kind: Literal["on_limit", "omitted"]
    text: str


AdviceJson: TypeAlias = (
    CausesAdviceJson
    | AccuracyAdviceJson
    | NoSingleInputAdviceJson
    | AllInputsAdviceJson
    | OpenValuesAdviceJson
    | MarginAdviceJson
    | DesignLimitAdviceJson
    | NoteAdviceJson
)
