"""`Regions` is the answer to a request for regions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.blocks import Figure, section_json
from hazbound.errors import dotted
from hazbound.formats.inputs import AssumptionJson
from hazbound.formats.regions import (
    CoveredOpenValueJson,
    MultiPolygonJson,
    RegionAxisJson,
    RegionBoxJson,
    RegionsContent,
    RegionsJson,
    ShareJson,
)
from hazbound.graph.nodes import Path
from hazbound.inputs.record import Opening
from hazbound.notation import rounded
from hazbound.regions.cells import Cells
from hazbound.regions.knowledge import QUESTIONABLE
from hazbound.regions.open_values import label_of
from hazbound.regions.paving import Paving
from hazbound.regions.polygons import union_of
from hazbound.regions.request import Request
from hazbound.regions.shares import CONFIDENCE, Shares
from hazbound.regions.space import Axis
from hazbound.regions.wording import pictures_section, reading_assumptions, region_labels, shares_section
from hazbound.results.inputs import assumptions_of, inputs_of
from hazbound.results.questions import extent_of
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import LANGUAGES, say
from hazbound.version import VERSION

if TYPE_CHECKING:
    from shapely import MultiPolygon

_DECIMALS = 6


class Regions:
    """These are the regions of a space. Each is named by its outcome, or is `questionable` or `undecided`.

    `to_dict()` returns the JSON result.
    """

    def __init__(
        self,
        request: Request,
        wide: Study,
        paving: Paving,
        shares: Shares,
        figures: Sequence[Figure],
        warnings: Sequence[str],
        readings: Mapping[str, str],
    ) -> None:
        self._request = request
        self._wide = wide
        """This is the study of the case with each axis over its whole range."""
        self._paving = paving
        self._measured = shares
        self._figures = figures
        self._warnings = warnings
        self._readings = readings
        self._labels = region_labels(request.study)

    @cached_property
    def shares(self) -> dict[str, dict[str, float]]:
        """Return the share of `questionable` and of each outcome.

        Each has the proved bounds `lower` and `upper`, and an `estimate` with its `error`.
        """
        measured = self._measured
        names = ["questionable", *self._request.study.model.ruleset.outcomes]
        shares = {name: dict.fromkeys(("lower", "upper", "estimate", "error"), 0.0) for name in names}
        for row, name in enumerate([*self._paving.space.outcomes, "questionable"]):
            shares[name] = {
                "lower": _share_rounded_down(measured.lower[row]),
                "upper": min(1.0, _share_rounded_up(measured.upper[row])),
                "estimate": round(float(measured.estimate[row]), _DECIMALS),
                "error": _share_rounded_up(measured.error[row]),
            }
        return shares

    def boxes(self, region: str) -> tuple[FloatArray, FloatArray]:
        """Return the lower and upper corners of a region's boxes, with a row for each box and a column per axis."""
        lower, upper = self._paving.corners(self._cells(region))
        return lower.T, upper.T

    def polygons(self) -> dict[str, MultiPolygon]:
        """Return each region of a space of two axes, in the units of the axes."""
        if len(self._request.axes) != 2:
            raise ValueError("Only the regions of two axes are polygons")
        return {name: union_of(*self._paving.corners(self._cells(name))) for name in self._labels}

    def to_dict(self, lang: str = "en") -> RegionsJson:
        """Return the JSON result. Labels and messages follow `lang`; identifiers and numbers do not depend on it."""
        if lang not in LANGUAGES:
            raise ValueError(f"lang must be one of {', '.join(LANGUAGES)}, not {lang!r}")
        translated: RegionsContent = say(self._content, lang)
        return {**translated, "language": lang}

    def _cells(self, region: str) -> Cells:
        if region not in self._labels:
            raise ValueError(f"region must be one of {', '.join(self._labels)}, not {region!r}")
        paving, outcomes = self._paving, self._paving.space.outcomes
        if region == "undecided":
            return paving.undecided.cells
        # An outcome that the space lacks gets the index after the last, which no box has.
        label = QUESTIONABLE if region == "questionable" else [*outcomes, region].index(region)
        return Cells.joined(cells[labels == label] for cells, labels in paving.decided)

    @cached_property
    def _content(self) -> RegionsContent:
        request, study, samples = self._request, self._request.study, self._measured.samples
        on_axes = {axis.varied.name for axis in request.axes}
        undecided = float(self._paving.undecided.cells.volumes.sum())
        shares = {name: self._share_json(name) for name in self.shares}
        open_values = self._open_values()
        sections = [
            shares_section(request.axes, shares, undecided, samples, open_values),
            pictures_section(self._figures),
        ]
        content: RegionsContent = {
            "ruleset": study.case.ruleset.summary(),
            "name": study.case.typed.get("name"),
            "project": dict(study.case.typed.get("project", {})),
            "axes": [_axis_json(axis) for axis in request.axes],
            "shares": shares,
            "paving": {"undecided": _share_rounded_up(undecided), "boxes": self._paving.examined},
            "sampling": {"samples": samples, "seed": request.options.seed, "confidence": CONFIDENCE},
            "inputs": {path: entry for path, entry in inputs_of(study).items() if path not in on_axes},
            "assumptions": [*self._assumptions(on_axes), *reading_assumptions(study, self._readings)],
            "open_values": open_values,
            "warnings": list(self._warnings),
            "sections": [section_json(section) for section in sections if section.blocks],
            "digest": study.case.digest,
            "hazbound": VERSION,
        }
        if len(request.axes) == 2:
            content["polygons"] = {name: _polygon_json(shape) for name, shape in self.polygons().items()}
        if request.options.boxes:
            content["boxes"] = self._largest_boxes(request.options.boxes)
        return content

    def _share_json(self, region: str) -> ShareJson:
        share = self.shares[region]
        return {
            "lower": share["lower"],
            "upper": share["upper"],
            "estimate": share["estimate"],
            "error": share["error"],
            "label": self._labels[region],
        }

    def _open_values(self) -> list[CoveredOpenValueJson]:
        """Return the open values that the regions cover. A computed range is given at its widest in the space."""
        wide = self._wide
        by_study: list[tuple[StatedStudy, Mapping[Path, Opening]]] = [(wide, wide.openings)]
        by_study += [(layer.model.study, layer.model.variant.openings) for layer in self._paving.space.layers]
        found: dict[str, CoveredOpenValueJson] = {}
        for study, openings in by_study:
            for path, opening in openings.items():
                name = dotted(wide.case.as_typed(path))
                if name not in found:
                    extent, words = extent_of(study, opening)
                    found[name] = {"input": name, "label": label_of(wide, opening), **extent, "text": words}
        return list(found.values())

    def _assumptions(self, on_axes: set[str]) -> Iterator[AssumptionJson]:
        """Yield the case's own assumptions, but take the open values from the whole space."""
        for entry in assumptions_of(self._request.study):
            if "open" not in entry and entry["input"] not in on_axes:
                yield entry
        yield from (entry for entry in assumptions_of(self._wide) if "open" in entry)

    def _largest_boxes(self, count: int) -> list[RegionBoxJson]:
        found: list[RegionBoxJson] = []
        for name in self.shares:
            cells = self._cells(name)
            largest = cells[np.argsort(-cells.volumes, kind="stable")[:count]]
            lower, upper = self._paving.corners(largest)
            for share, low, high in zip(largest.volumes.tolist(), lower.T.tolist(), upper.T.tolist(), strict=True):
                found.append({"region": name, "share": share, "min": low, "max": high})
        return sorted(found, key=lambda box: -box["share"])[:count]


def _share_rounded_down(share: float) -> float:
    return float(math.floor(share * 10**_DECIMALS) / 10**_DECIMALS)


def _share_rounded_up(share: float) -> float:
    return float(math.ceil(share * 10**_DECIMALS) / 10**_DECIMALS)


def _polygon_json(shape: MultiPolygon) -> MultiPolygonJson:
    return {"type": "MultiPolygon", "coordinates": shape.__geo_interface__["coordinates"]}


def _axis_json(axis: Axis) -> RegionAxisJson:
    varied, accuracy = axis.varied, axis.accuracy
    return {
        "input": varied.name,
        "label": varied.label,
        "unit": varied.unit,
        "min": axis.least,
        "max": axis.most,
        "scale": "log" if axis.logarithmic else "linear",
        "accuracy": {"below": accuracy.below, "above": accuracy.above, "percent": rounded(100 * accuracy.relative, 12)},
        "value": varied.estimate.nominal if varied.estimate else None,
    }
