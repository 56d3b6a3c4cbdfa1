"""Tables and figures in a result. They are data: reports and pages draw them without knowing the rule set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, Literal, TypeAlias


@dataclass(frozen=True)
class Span:
    """A nominal value with proved bounds. Shown rounded outward, and never across `threshold`."""

    value: float
    lower: float
    upper: float
    threshold: float | None = None


Cell: TypeAlias = str | float | Span | None


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""
    logarithmic: bool = False
    limit: float | None = None
    """Drawn as a line across the chart."""


@dataclass(frozen=True)
class Series:
    """A band has `lower` and `upper`. Bars have one more `x` than `y`: their edges."""

    label: str
    x: Sequence[float]
    y: Sequence[float] = ()
    lower: Sequence[float] = ()
    upper: Sequence[float] = ()
    style: Literal["line", "steps", "bars", "points"] = "line"


@dataclass(frozen=True)
class Chart:
    kind: ClassVar[str] = "chart"
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]


@dataclass(frozen=True)
class Branch:
    label: str
    note: Cell = None
    """Beside the label: a probability, a weight or a score."""
    branches: Sequence["Branch"] = ()


@dataclass(frozen=True)
class Tree:
    kind: ClassVar[str] = "tree"
    title: str
    root: Branch


@dataclass(frozen=True)
class Figure:
    """A picture of another kind, such as `site_map`; `hazbound_reports.figures` has a module of that name."""

    kind: str
    title: str
    data: Mapping[str, Any]


Block: TypeAlias = Paragraph | Table | Chart | Tree | Figure


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[Block]
    data: Mapping[str, Any] = field(default_factory=dict)
    """For programs. It appears in the result as `details[id]`."""
    place: Literal["opening", "calculation", "findings", "closing"] = "findings"
    """In a report: before the inputs, before the steps, straight after page one, or last."""


def as_json(value: Any) -> Any:
    """Exhibits as dictionaries and lists. Texts stay as they are, to be said later."""
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if is_dataclass(value):
        kind = {"kind": value.kind} if isinstance(value, Block) else {}
        return kind | {member.name: as_json(getattr(value, member.name)) for member in fields(value)}
    return value.tolist() if hasattr(value, "tolist") else value
