"""The map of potential risk, as figures and as GeoJSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hazbound.authoring import Figure, FloatArray, Paragraph, Section, Study, _
from hazbound_rules.emercom.frame import as_geojson
from hazbound_rules.emercom.report.findings import Findings, nominal_note
from hazbound_rules.emercom.risk.contours import Contour, RiskGrid, graded_axis, reach_of

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_ROLES = {"bunds": "bund", "zones": "zone", "public": "public", "points": "point"}
_FINE_FIELD = 3000
"""Past so many harms and boxes, the map is drawn from the stated ranges uncut, which is quicker and a little wider."""
_CLOSE_UP_BELOW = 0.5

Feature = tuple[str, str, "BaseGeometry"]
"""Its role, its id and its shape."""


def risk_map(findings: Findings, study: Study) -> Section:
    site, plan = findings.site, findings.plan
    field = findings.solver.covering.field
    if field.size > _FINE_FIELD:
        field = site.view(site.whole).field
    features: list[Feature] = [
        *((role, name, shape) for kind, role in _ROLES.items() for name, shape in plan.shapes[kind].items()),
        *(("equipment" if subject.events else "scenario", subject.id, subject.shape) for subject in plan.subjects),
    ]
    origins = np.vstack(site.layout.origins)
    at_risk = _grown(np.array([origins.min(axis=0), origins.max(axis=0)]), reach_of(field))
    # A place far beyond any risk would shrink the rest to a dot.
    frame = _grown(at_risk, np.ptp(at_risk, axis=0).max())
    core = np.clip(_box_of([shape for role, _name, shape in features if role != "public"]), *frame)
    whole = _squared(np.vstack([at_risk, np.clip(_box_of([shape for *_about, shape in features]), *frame)]), 1.04)
    grid = RiskGrid(field, *(graded_axis(whole[:, axis], core[:, axis], plan.map_cells) for axis in (0, 1)))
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


def _box_of(shapes: list[BaseGeometry]) -> FloatArray:
    corners = np.array([shape.bounds for shape in shapes]).reshape(-1, 2)
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _grown(box: FloatArray, margin: float) -> FloatArray:
    return np.asarray(box + np.array([[-margin], [margin]]))


def _squared(points: FloatArray, growth: float) -> FloatArray:
    """A box around the points, no flatter than a page suits."""
    least, most = points.min(axis=0), points.max(axis=0)
    width, height = np.maximum(most - least, 40) * growth
    half = np.array([max(width, height * 1.1), max(height, width * 0.6)]) / 2
    return np.array([(least + most) / 2 - half, (least + most) / 2 + half])


def _figure(
    title: str, contours: list[Contour], features: list[Feature], box: FloatArray, *, names_all: bool
) -> Figure:
    import shapely

    window = shapely.box(*_grown(box, 0.05 * np.ptp(box)).ravel())
    finest = np.ptp(box, axis=0).max() / 3000

    def drawn(area: BaseGeometry) -> dict[str, Any]:
        return as_geojson(_areas_of(area.intersection(window).simplify(finest)), 2)

    data = {
        "extent": box.ravel().round(2).tolist(),
        "levels": [{"level": c.level, "certain": drawn(c.certain), "possible": drawn(c.possible)} for c in contours],
        "plan": [
            {"role": role, "id": name, "geometry": as_geojson(shape, 2), "named": names_all or role == "public"}
            for role, name, shape in features
            if shape.intersects(window)
        ],
    }
    return Figure("site_map", title, data)


def _areas_of(geometry: BaseGeometry) -> BaseGeometry:
    import shapely

    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])


def _geojson(findings: Findings, contours: list[Contour], features: list[Feature]) -> dict[str, Any]:
    frame = findings.plan.frame
    listed: list[tuple[dict[str, Any], BaseGeometry]] = []
    for contour in reversed(contours):
        for status, area in (("questionable", contour.possible - contour.certain), ("certain", contour.certain)):
            if not area.is_empty:
                listed.append(({"role": "risk", "level": contour.level, "status": status}, _areas_of(area)))
    listed += [({"role": role, "id": name}, shape) for role, name, shape in features]
    collection = {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "properties": own, "geometry": frame.exported(shape)} for own, shape in listed
        ],
    }
    return collection | {"coordinate_system": "wgs84" if frame.is_placed else "site"}
