"""These types describe the member `data` of each kind of figure. A result leaves that member untyped."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

from hazbound.formats.blocks import SpanJson
from hazbound_reports.numbers import NominalRange


class MapAxis(TypedDict):
    """A map axis is an input that varies across a picture of regions."""

    label: str
    symbol: str
    unit: str
    min: float
    max: float
    logarithmic: bool
    point: NominalRange
    """This is where the marked point lies on the axis, with its accuracy."""


class RegionLabel(TypedDict):
    """This names one region. A list of them has the outcomes first, then `questionable`, and `undecided` last."""

    id: str
    label: str
    outcome: NotRequired[str]


class RegionGrids(TypedDict):
    """These grids hold an index into the regions for each cell, in the run-length text that `from_runs` reads."""

    cells: str
    nominal: str | None
    """This grid gives the outcome for exact inputs, if it was computed."""


class RegionPictureData(TypedDict):
    """All pictures of regions share these members."""

    axes: list[MapAxis]
    regions: list[RegionLabel]
    point_is_own: bool
    """This is true if the marked point is the case's own."""


class RegionMapData(RegionPictureData, RegionGrids):
    """A `region_map` and a `region_volume` have one grid over all their axes."""


class PairPanel(RegionGrids):
    """A pair panel is the map of two axes. It gives their indices."""

    axes: list[int]


class RegionMatrixData(RegionPictureData):
    """A `region_matrix` has a panel for each pair of axes."""

    panels: list[PairPanel]


class CurveLabel(TypedDict):
    """This names the criterion that one curve shows."""

    label: str
    symbol: str
    decisive: bool


class CurvesPanel(TypedDict):
    """This panel holds the criteria along one axis. `y` is indexed by criterion, then by the point in `x`."""

    x: list[float]
    y: list[list[float | None]]
    cells: NotRequired[str]
    nominal: NotRequired[str | None]


class CriterionCurvesData(RegionPictureData):
    """A `criterion_curves` figure has a panel for each axis."""

    criteria: list[CurveLabel]
    panels: list[CurvesPanel]


# The edges are in degrees from north. `from` is a keyword, so this type cannot be written as a class.
RoseSector = TypedDict("RoseSector", {"from": float, "to": float, "span": SpanJson})


class RoseData(TypedDict):
    """A `rose` has one value with its bounds for each sector."""

    label: str
    unit: str
    sectors: list[RoseSector]


Coordinates: TypeAlias = "list[float] | list[Coordinates]"
PlanRole: TypeAlias = Literal["public", "zone", "bund", "equipment", "scenario", "point"]


class PlanGeometry(TypedDict):
    """This is a GeoJSON geometry, in metres."""

    type: str
    coordinates: Coordinates


class RiskLevel(TypedDict):
    """This gives the areas where the risk certainly exceeds a level, and where it may."""

    level: float
    certain: PlanGeometry
    possible: PlanGeometry


class PlanFeature(TypedDict):
    """A plan feature is one thing on the site."""

    role: PlanRole
    id: str
    geometry: PlanGeometry
    named: bool
    """This is true if the map should show the id."""


class SiteMapData(TypedDict):
    """A `site_map` has the levels of risk, from the highest down, and the plan of the site."""

    extent: list[float]
    """These are the west, south, east and north edges, in metres."""
    levels: list[RiskLevel]
    plan: list[PlanFeature]
