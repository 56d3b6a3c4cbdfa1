"""These types describe the sections of a result and their blocks. `hazbound.blocks` has the classes that build them."""

from typing import Any, Literal, TypeAlias, final

from typing_extensions import TypedDict

SeriesStyle: TypeAlias = Literal["line", "steps", "bars", "points"]
Place: TypeAlias = Literal["opening", "calculation", "findings", "closing"]


class SpanJson(TypedDict):
    """A span is a nominal value with proved bounds."""

    value: float
    lower: float
    upper: float
    threshold: float | None
    """The numbers must never be rounded across this limit when they are shown."""


CellJson: TypeAlias = str | float | SpanJson | None


@final
class ParagraphJson(TypedDict):
    """A paragraph holds plain text."""

    kind: Literal["paragraph"]
    text: str


@final
class TableJson(TypedDict):
    """A table has one cell for each column in every row."""

    kind: Literal["table"]
    title: str
    columns: list[str]
    rows: list[list[CellJson]]


class ChartAxisJson(TypedDict):
    """This is one axis of a chart."""

    label: str
    unit: str
    logarithmic: bool
    limit: float | None
    """The limit is drawn as a line across the chart."""


class SeriesJson(TypedDict):
    """A series has `y`, or `lower` and `upper` if it is a band. For bars, `x` holds their edges."""

    label: str
    x: list[float]
    y: list[float]
    lower: list[float]
    upper: list[float]
    style: SeriesStyle


@final
class ChartJson(TypedDict):
    """A chart draws series over two axes."""

    kind: Literal["chart"]
    title: str
    x: ChartAxisJson
    y: ChartAxisJson
    series: list[SeriesJson]


class BranchJson(TypedDict):
    """A branch is one node of a tree, with the branches that start from it."""

    label: str
    note: CellJson
    """The note is a probability, a weight or a score."""
    branches: list["BranchJson"]


@final
class TreeJson(TypedDict):
    """A tree shows events or hazards that branch from one root."""

    kind: Literal["tree"]
    title: str
    root: BranchJson


@final
class FigureJson(TypedDict):
    """A figure is a picture of any other kind, such as `site_map`. It is the only block that has `data`."""

    kind: str
    title: str
    data: dict[str, Any]
    """The kind of the figure decides which members this has."""


BlockJson: TypeAlias = ParagraphJson | TableJson | ChartJson | TreeJson | FigureJson


class SectionJson(TypedDict):
    """A section is a titled group of blocks."""

    id: str
    title: str
    blocks: list[BlockJson]
    place: Place
    """A report puts `opening` before the inputs, `calculation` before the steps, `findings` after page one, and
    `closing` last."""
