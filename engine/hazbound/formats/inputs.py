"""These types describe the inputs as they were understood, the assumptions, and the faults of a refused case."""

from typing import Literal, NotRequired, TypeAlias, final

from typing_extensions import TypedDict

BasisKind: TypeAlias = Literal["prescribed", "open", "cautious", "settled", "undeclared"]


class FaultJson(TypedDict):
    """A fault says which field of a document is wrong, and why."""

    path: str
    """The path is dotted, such as `sources.0.volume`. It is empty for the whole document."""
    cause: str


class SliceJson(TypedDict):
    """A slice is the range that an input stays in for a share of the time."""

    share: float
    value: float
    lower: float
    upper: float


class DistributionJson(TypedDict):
    """A distribution says how an input is spread within its range. It has only the parameters of its kind."""

    kind: str
    """The kind is `uniform`, `triangular`, `normal` or `lognormal`."""
    mode: NotRequired[float]
    mean: NotRequired[float]
    sd: NotRequired[float]
    median: NotRequired[float]
    sigma: NotRequired[float]


@final
class QuantityInputJson(TypedDict):
    """This input is a quantity: it has a nominal value and a range, in the field's unit."""

    value: float
    lower: float
    upper: float
    unit: str
    label: str
    subject: str | None
    """The subject names the item of the case that the input belongs to."""
    symbol: str
    source: str | None
    default: bool
    """This is true if the case does not state the input."""
    slices: NotRequired[list[SliceJson]]
    distribution: NotRequired[DistributionJson]
    fuzzy: NotRequired[list[float]]
    """A triangular fuzzy number is given as its lower end, its peak and its upper end."""


@final
class PlainInputJson(TypedDict):
    """This input has no unit and no range. It is a choice, a flag, a text or a shape, for example."""

    value: object
    text: str | None
    """This is the value in words, where the field has words for it."""
    label: str
    subject: str | None
    """The subject names the item of the case that the input belongs to."""
    source: str | None
    default: bool
    """This is true if the case does not state the input."""


InputJson: TypeAlias = QuantityInputJson | PlainInputJson


class ExtentJson(TypedDict):
    """The extent is what an open value stands for: either a range or options. A null end means that there is none."""

    lower: NotRequired[float | None]
    upper: NotRequired[float | None]
    options: NotRequired[list[object]]


class AssumptionJson(TypedDict):
    """An assumption is something that the check took without the case stating it."""

    text: str
    source: str | None
    input: str | None
    """This is the input's dotted path, if the assumption is the default of an input."""
    basis: NotRequired[BasisKind]
    """The basis says why the default may be taken. Results of release 0.1.0 lack it."""
    open: NotRequired[ExtentJson]
    """Only an open value has this."""
