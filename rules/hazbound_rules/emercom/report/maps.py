"""This module makes the map of potential risk, as figures and as GeoJSON.

A box here has the axes corner (the least, then the greatest) and coordinate (x, then y), in site metres.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hazbound.authoring import Figure, FloatArray, Paragraph, Section, Study, _
from hazbound_rules.emercom.frame import as_geojson
from hazbound_rules.emercom.plan import Plan
from hazbound_rules.emercom.report.findings import SiteFindings, nominal_note
from hazbound_rules.emercom.risk.contours import Contour, RiskGrid, graded_axis, reach_of

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_ROLES = {"bunds": "bund", "zones": "zone", "public": "public", "points": "point"}
_FINE_FIELD = 3000
"""With more harms and boxes of inputs than this, the map uses the uncut ranges: quicker, and a little wider."""
_CLOSE_UP_BELOW = 0.5
"""The site gets a figure of its own if it takes less than this share of the whole map's width."""
_NARROWEST_MAP = 40
"""A map shows at least this many metres each way."""


class Feature(NamedTuple):
    """A feature is one thing on the plan of the site, such as a zone or an item of equipment."""

    role: str
    id: str
    shape: BaseGeometry


def risk_map(findings: SiteFindings, study: Study) -> Section:
    """Return the section with the map, and with a closer view of the site if the map is much larger."""
    site, plan = findings.site, findings.plan
    field = findings.solver.covering.field
    if field.size > _FINE_FIELD:
        field = site.view(site.whole).field
    features = _features_of(plan)
    whole, core = _extents(features, np.vstack(site.layout.origins), reach_of(field))
    xs = graded_axis(whole[:, 0], core[:, 0], plan.map_cells)
    ys = graded_axis(whole[:, 1], core[:, 1], plan.map_cells)
    grid = RiskGrid(field, xs, ys)
    contours = grid.contours()

    close = np.clip(_squared(core, 1.3), *whole)
    has_close_up = bool(np.ptp(close, axis=0).max() < _CLOSE_UP_BELOW * np.ptp(whole, axis=0).max())
    figures = [_figure(_("Potential risk around the site"), contours, features, whole, names_all=not has_close_up)]
    if has_close_up:
        figures.append(_figure(_("Potential risk on the site"), contours, features, close, names_all=True))
    steps = np.hstack([np.diff(grid.xs), np.diff(grid.ys)])
    key = _(
        "Within a solid colour, the potential risk is proved to be above its level for every input in the stated "
        "ranges. In a hatched band it may be on either side, and beyond the band it is proved not to be above. The "
        "bands also hold the map’s own resolution: its cells are from {finest} to {coarsest} m wide.",
        finest=float(f"{steps.min():.2g}"),
        coarsest=float(f"{steps.max():.2g}"),
    )
    data = {"extent": whole.ravel().round(2).tolist(), "geojson": _geojson(findings, contours, features)}
    return Section("map", _("Map of the potential risk"), [Paragraph(key), *nominal_note(study), *figures], data)


def _features_of(plan: Plan) -> list[Feature]:
    features = [
        Feature(role, name, shape) for kind, role in _ROLES.items() for name, shape in plan.shapes[kind].items()
    ]
    for subject in plan.subjects:
        features.append(Feature("equipment" if subject.events else "scenario", subject.id, subject.shape))
    return features


def _extents(features: list[Feature], origins: FloatArray, reach: float) -> tuple[FloatArray, FloatArray]:
    """Return the box of the whole map, and that of the site without the public places."""
    at_risk = _grown(np.array([origins.min(axis=0), origins.max(axis=0)]), reach)
    # A place far beyond any risk would shrink the rest to a dot.
    least, most = _grown(at_risk, np.ptp(at_risk, axis=0).max())
    core = np.clip(_box_of([feature.shape for feature in features if feature.role != "public"]), least, most)
    everything = np.clip(_box_of([feature.shape for feature in features]), least, most)
    return _squared(np.vstack([at_risk, everything]), 1.04), core


def _box_of(shapes: list[BaseGeometry]) -> FloatArray:
    corners = np.array([shape.bounds for shape in shapes]).reshape(-1, 2)
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _grown(box: FloatArray, margin: float) -> FloatArray:
    return np.asarray(box + np.array([[-margin], [margin]]))


def _squared(points: FloatArray, growth: float) -> FloatArray:
    """Return a box around the points, enlarged by the factor `growth` and shaped to suit a page."""
    least, most = points.min(axis=0), points.max(axis=0)
    width, height = np.maximum(most - least, _NARROWEST_MAP) * growth
    half = np.array([max(width, height * 1.1), max(height, width * 0.6)]) / 2
    return np.array([(least + most) / 2 - half, (least + most) / 2 + half])


def _figure(
    title: str, contours: list[Contour], features: list[Feature], box: FloatArray, *, names_all: bool
) -> Figure:
    import shapely

    window = shapely.box(*_grown(box, 0.05 * np.ptp(box)).ravel())
    finest = np.ptp(box, axis=0).max() / 3000

    def drawn(area: BaseGeometry) -> dict[str, object]:
        return as_geojson(_areas_of(area.intersection(window).simplify(finest)), 2)

    data = {
        "extent": box.ravel().round(2).tolist(),
        "levels": [
            {"level": contour.level, "certain": drawn(contour.certain), "possible": drawn(contour.possible)}
            for contour in contours
        ],
        "plan": [
            {"role": role, "id": name, "geometry": as_geojson(shape, 2), "named": names_all or role == "public"}
            for role, name, shape in features
            if shape.intersects(window)
        ],
    }
    return Figure("site_map", title, data)


def _areas_of(geometry: BaseGeometry) -> BaseGeometry:
    """Return the polygons of a geometry, without its points and lines."""
    import shapely

    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])


def _geojson(findings: SiteFindings, contours: list[Contour], features: list[Feature]) -> dict[str, object]:
    frame = findings.plan.frame
    listed: list[tuple[dict[str, object], BaseGeometry]] = []
    for contour in reversed(contours):
        for status, area in (("questionable", contour.possible - contour.certain), ("certain", contour.certain)):
            if not area.is_empty:
                listed.append(({"role": "risk", "level": contour.level, "status": status}, _areas_of(area)))
    listed += [({"role": role, "id": name}, shape) for role, name, shape in features]
    collection: dict[str, object] = {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "properties": properties, "geometry": frame.exported(shape)}
            for properties, shape in listed
        ],
    }
    return collection | {"coordinate_system": "wgs84" if frame.is_placed else "site"}
