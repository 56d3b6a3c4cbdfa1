"""These types describe a map of regions. `Regions.to_dict` returns a `RegionsJson`."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from hazbound.formats.blocks import SectionJson
from hazbound.formats.inputs import AssumptionJson, ExtentJson, InputJson
from hazbound.formats.ruleset import RuleSetSummaryJson


class AxisAccuracyJson(TypedDict):
    """The accuracy says how far the true input may lie below and above a point of the axis."""

    below: float
    above: float
    percent: float


class RegionAxisJson(TypedDict):
    """An axis is an input that varies across the map."""

    input: str
    label: str
    unit: str
    min: float
    max: float
    scale: Literal["linear", "log"]
    accuracy: AxisAccuracyJson
    value: float | None
    """This is the nominal value that the case gives the input, if it gives one."""


class ShareJson(TypedDict):
    """A share is the part of the space that one region takes: proved bounds, and an estimate with its error."""

    lower: float
    upper: float
    estimate: float
    error: float
    label: str


class PavingJson(TypedDict):
    """The paving divides the space into boxes."""

    undecided: float
    """This share of the space is not proved to belong to any one region."""
    boxes: int
    """This is the number of boxes that were examined."""


class ShareSamplingJson(TypedDict):
    """This says how the undecided part of the space was sampled to estimate the shares."""

    samples: int
    seed: int
    confidence: float


class CoveredOpenValueJson(ExtentJson):
    """The regions cover this open value. A computed range is given at its widest in the space."""

    input: str
    label: str
    text: str


class MultiPolygonJson(TypedDict):
    """This is a GeoJSON MultiPolygon in the units of the two axes."""

    type: Literal["MultiPolygon"]
    coordinates: list[list[list[list[float]]]]


class RegionBoxJson(TypedDict):
    """This box is proved to lie in one region. `min` and `max` have one number for each axis."""

    region: str
    share: float
    min: list[float]
    max: list[float]


class RegionsContent(TypedDict):
    """The content is a map of regions whose texts have not yet been put into one language."""

    ruleset: RuleSetSummaryJson
    name: str | None
    project: dict[str, str]
    axes: list[RegionAxisJson]
    shares: dict[str, ShareJson]
    """The keys are `questionable` and the outcomes."""
    paving: PavingJson
    sampling: ShareSamplingJson
    inputs: dict[str, InputJson]
    """These are the inputs that are not axes. The keys are dotted paths."""
    assumptions: list[AssumptionJson]
    open_values: list[CoveredOpenValueJson]
    warnings: list[str]
    sections: list[SectionJson]
    digest: str
    """The digest identifies the case."""
    hazbound: str
    """This is the version of Hazbound that made the map."""
    polygons: NotRequired[dict[str, MultiPolygonJson]]
    """A map of two axes has the outline of each region."""
    boxes: NotRequired[list[RegionBoxJson]]
    """These are the largest boxes, if the request asks for them."""


class RegionsJson(RegionsContent):
    """This map shows where each outcome is certain, and where the verdict is questionable."""

    language: str
