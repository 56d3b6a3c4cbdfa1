"""What a request for regions answers with."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hazbound.blocks import Block, Figure, Paragraph, Section, Table, as_json
from hazbound.errors import dotted
from hazbound.graph.interval import Array
from hazbound.notation import rounded
from hazbound.regions.open_values import label_of
from hazbound.regions.paving import Cells, Paving
from hazbound.regions.pictures import region_labels
from hazbound.regions.polygons import union_of
from hazbound.regions.request import Request
from hazbound.regions.shares import CONFIDENCE, Shares
from hazbound.regions.space import Axis
from hazbound.regions.windows import QUESTIONABLE
from hazbound.results.inputs import assumptions_of, inputs_of
from hazbound.results.questions import extent_of
from hazbound.study import Study
from hazbound.text import LANGUAGES, Text, _, say
from hazbound.version import VERSION

if TYPE_CHECKING:
    from shapely import MultiPolygon

_PLACES = 10**6


class Regions:
    """`to_dict()` is the JSON result. A region is named by its outcome, or is `questionable` or `undecided`."""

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
        """`wide` is the study of the case with each axis over its whole range."""
        self._wide = wide
        self._request, self._paving, self._measured = request, paving, shares
        self._figures, self._warnings, self._readings = figures, warnings, readings
        self._labels = region_labels(request.study)

    @cached_property
    def shares(self) -> dict[str, dict[str, float]]:
        """For `questionable` and each outcome: proved `lower` and `upper`, and an `estimate` with its `error`."""
        found, names = self._measured, ["questionable", *self._request.study.model.ruleset.outcomes]
        shares = {name: dict.fromkeys(("lower", "upper", "estimate", "error"), 0.0) for name in names}
        for row, name in enumerate([*self._paving.space.outcomes, "questionable"]):
            shares[name] = {
                "lower": math.floor(found.lower[row] * _PLACES) / _PLACES,
                "upper": min(1.0, _up(found.upper[row])),
                "estimate": round(float(found.estimate[row]), 6),
                "error": _up(found.error[row]),
            }
        return shares

    def boxes(self, region: str) -> tuple[Array, Array]:
        """The lower and upper corners of a region's boxes, with one row for each box and one column for each axis."""
        lower, upper = self._paving.corners(self._cells(region))
        return lower.T, upper.T

    def polygons(self) -> dict[str, MultiPolygon]:
        """Each region of two axes, in their units."""
        if len(self._request.axes) != 2:
            raise ValueError("Only the regions of two axes are polygons")
        return {name: union_of(*self._paving.corners(self._cells(name))) for name in self._labels}

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        """Identifiers and numbers are the same in every language; labels and messages follow `lang`."""
        if lang not in LANGUAGES:
            raise ValueError(f"lang must be one of {', '.join(LANGUAGES)}, not {lang!r}")
        return {**say(self._content, lang), "language": lang}

    def _cells(self, region: str) -> Cells:
        if region not in self._labels:
            raise ValueError(f"region must be one of {', '.join(self._labels)}, not {region!r}")
        paving, outcomes = self._paving, self._paving.space.outcomes
        if region == "undecided":
            return paving.undecided.cells
        label = QUESTIONABLE if region == "questionable" else [*outcomes, region].index(region)
        return Cells(np.hstack([cells.midpoints[:, labels == label] for cells, labels in paving.decided]))

    @cached_property
    def _content(self) -> dict[str, Any]:
        request, study = self._request, self._request.study
        moved = {axis.subject.name for axis in request.axes}
        content = {
            "ruleset": study.case.ruleset.summary(),
            "name": study.case.typed.get("name"),
            "project": dict(study.case.typed.get("project", {})),
            "axes": [_echo(axis) for axis in request.axes],
            "shares": {name: {**share, "label": self._labels[name]} for name, share in self.shares.items()},
            "paving": {"undecided": _up(self._undecided), "boxes": self._paving.examined},
            "sampling": {"samples": self._measured.samples, "seed": request.options["seed"], "confidence": CONFIDENCE},
            "inputs": {path: entry for path, entry in inputs_of(study).items() if path not in moved},
            "assumptions": [*self._assumptions(moved), *self._options_taken()],
            "open_values": self._open_values,
            "warnings": list(self._warnings),
            "sections": [_as_section(section) for section in self._sections() if section.blocks],
            "digest": study.case.digest,
            "hazbound": VERSION,
        }
        if len(request.axes) == 2:
            content["polygons"] = {name: dict(shape.__geo_interface__) for name, shape in self.polygons().items()}
        if request.options["boxes"]:
            content["boxes"] = self._largest(request.options["boxes"])
        return content

    @cached_property
    def _open_values(self) -> list[dict[str, Any]]:
        """What the regions cover beside the stated ranges. A computed range is given at its widest in the space."""
        wide, found = self._wide, dict[str, dict[str, Any]]()
        reached = [(wide, wide.openings)]
        reached += [(layer.model.study, layer.model.variant.openings) for layer in self._paving.space.layers]
        for study, openings in reached:
            for path, opening in openings.items():
                if (name := dotted(wide.case.as_typed(path))) not in found:
                    extent, words = extent_of(study, opening)
                    found[name] = {"input": name, "label": label_of(wide, opening), **extent, "text": words}
        return list(found.values())

    def _assumptions(self, moved: set[str]) -> Iterator[Mapping[str, object]]:
        """The case's own, except that open values are those of the whole space."""
        own = (entry for entry in assumptions_of(self._request.study) if "open" not in entry)
        yield from (entry for entry in own if entry["input"] not in moved)
        yield from (entry for entry in assumptions_of(self._wide) if "open" in entry)

    def _options_taken(self) -> Iterator[dict[str, Any]]:
        """A check is repeated under the other options of a disputed reading, but a paving is not."""
        text = _("Disputed reading. {title}: the regions are those under “{option}”.")
        for name, option in self._readings.items():
            reading = self._request.study.model.ruleset.readings[name]
            words = text.fill(title=reading.title, option=reading.options[option])
            yield {"text": words, "source": None, "input": None}

    @property
    def _undecided(self) -> float:
        return float(self._paving.undecided.cells.volumes.sum())

    def _largest(self, count: int) -> list[dict[str, Any]]:
        found = []
        for name in self.shares:
            cells = self._cells(name)
            cells = cells[np.argsort(-cells.volumes, kind="stable")[:count]]
            lower, upper = (corner.T.tolist() for corner in self._paving.corners(cells))
            rows = zip(cells.volumes.tolist(), lower, upper, strict=True)
            found += [{"region": name, "share": share, "min": low, "max": high} for share, low, high in rows]
        return sorted(found, key=lambda box: -box["share"])[:count]

    def _sections(self) -> list[Section]:
        axes = [_in_words(axis) for axis in self._request.axes]
        shares = [[self._labels[name], *_in_per_cent(share)] for name, share in self.shares.items()]
        note = _(
            "A point is questionable if the inputs within their accuracy of it give more than one outcome. The bounds "
            "are proved, and {undecided} % of the space is left undecided. The estimate comes from {samples} "
            "quasi-random points in that part; its error is at {confidence} % confidence.",
            undecided=rounded(100 * self._undecided, 2, "up"),
            samples=self._measured.samples,
            confidence=100 * CONFIDENCE,
        )
        blocks: list[Block] = [
            Table(_("Axes"), [_("Input"), _("Range"), _("Accuracy"), _("Scale of the axis")], axes),
            Table(
                _("Shares of the space, %"), [_("Part of the space"), _("Proved bounds"), _("Estimated share")], shares
            ),
            Paragraph(Text.join([note, *self._open_note()], " ")),
        ]
        return [Section("shares", _("Size of the regions"), blocks), Section("pictures", _("Pictures"), self._figures)]

    def _open_note(self) -> Iterator[Text]:
        if self._open_values:
            each = (Text("{label} ({text})", {"label": e["label"], "text": e["text"]}) for e in self._open_values)
            yield _("The regions also cover what the case leaves open: {inputs}.", inputs=Text.join(each, "; "))


def _in_words(axis: Axis) -> list[Text]:
    subject, scale = axis.subject, _("logarithmic") if axis.logarithmic else _("linear")
    return [subject.label, subject.amount(axis.least, axis.most), subject.in_words(axis.accuracy), scale]


def _up(share: float, places: int = _PLACES) -> float:
    return math.ceil(share * places) / places


def _in_per_cent(share: dict[str, float]) -> list[Text]:
    """To two decimals, with bounds and errors rounded outward."""
    lower, upper, error = (round(share[name] * _PLACES) for name in ("lower", "upper", "error"))
    bounds = Text.join([lower // 100 / 100, -(-upper // 100) / 100], " … ")
    return [bounds, Text.join([round(100 * share["estimate"], 2), -(-error // 100) / 100], " ± ")]


def _as_section(section: Section) -> dict[str, Any]:
    return {key: value for key, value in as_json(section).items() if key != "data"}


def _echo(axis: Axis) -> dict[str, Any]:
    accuracy = axis.accuracy
    return {
        "input": axis.subject.name,
        "label": axis.subject.label,
        "unit": axis.subject.unit,
        "min": axis.least,
        "max": axis.most,
        "scale": "log" if axis.logarithmic else "linear",
        "accuracy": {"below": accuracy.below, "above": accuracy.above, "percent": rounded(100 * accuracy.relative, 12)},
        "value": axis.subject.estimate.nominal if axis.subject.estimate else None,
    }
