"""Blocks are the tables and figures of a result. They are data, so reports and pages draw them for any rule set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, TypeAlias

from hazbound.formats.blocks import Place, SectionJson, SeriesStyle


@dataclass(frozen=True)
class Span:
    """A span is a nominal value with proved bounds. It is shown rounded outward, and never across `threshold`."""

    value: float
    lower: float
    upper: float
    threshold: float | None = None


Cell: TypeAlias = str | float | Span | None


@dataclass(frozen=True)
class Paragraph:
    """A paragraph holds plain text."""

    kind: ClassVar[str] = "paragraph"
    text: str


@dataclass(frozen=True)
class Table:
    """A table has one cell for each column in every row."""

    kind: ClassVar[str] = "table"
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Axis:
    """This is one axis of a chart."""

    label: str
    unit: str = ""
    logarithmic: bool = False
    limit: float | None = None
    """The limit is drawn as a line across the chart."""


@dataclass(frozen=True)
class Series:
    """A series has `y`, or `lower` and `upper` if it is a band. For bars, `x` holds their edges, so it has one more."""

    label: str
    x: Sequence[float]
    y: Sequence[float] = ()
    lower: Sequence[float] = ()
    upper: Sequence[float] = ()
    style: SeriesStyle = "line"


@dataclass(frozen=True)
class Chart:
    """A chart draws series over two axes."""

    kind: ClassVar[str] = "chart"
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]


@dataclass(frozen=True)
class Branch:
    """A branch is one node of a tree, with the branches that start from it."""

    label: str
    note: Cell = None
    """The note stands beside the label. It is a probability, a weight or a score."""
    branches: Sequence["Branch"] = ()


@dataclass(frozen=True)
class Tree:
    """A tree shows events or hazards that branch from one root."""

    kind: ClassVar[str] = "tree"
    title: str
    root: Branch


@dataclass(frozen=True)
class Figure:
    """A figure is a picture of any other kind, such as `site_map`. A module of that name in the reports draws it."""

    kind: str
    title: str
    data: Mapping[str, object]


Block: TypeAlias = Paragraph | Table | Chart | Tree | Figure


@dataclass(frozen=True)
class Section:
    """A section is a titled group of blocks."""

    id: str
    title: str
    blocks: Sequence[Block]
    data: Mapping[str, object] = field(default_factory=dict)
    """These data are for programs. They appear in the result as `details[id]`."""
    place: Place = "findings"
    """A report puts `opening` before the inputs, `calculation` before the steps, `findings` after page one, and
    `closing` last."""


def section_json(section: Section) -> SectionJson:
    """Return a section as a result holds it. Its `data` are not part of that."""
    return {"id": section.id, "title": section.title, "blocks": as_json(section.blocks), "place": section.place}


def as_json(value: object) -> Any:
    """Return blocks, their parts or their data as dictionaries and lists. Texts are kept, to be translated later."""
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if is_dataclass(value):
        kind = {"kind": value.kind} if isinstance(value, Block) else {}
        return kind | {member.name: as_json(getattr(value, member.name)) for member in fields(value)}
    # Arrays and NumPy's own numbers become plain lists and numbers.
    return value.tolist() if hasattr(value, "tolist") else value
