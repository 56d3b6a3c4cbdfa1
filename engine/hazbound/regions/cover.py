"""A cover is a list of models that together cover what a case leaves open. Each can be run on many boxes of inputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Path
from hazbound.regions.open_ranges import OpenRanges
from hazbound.solver.boxes import Boxes
from hazbound.solver.outcomes import SearchState
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import _
from hazbound.unstated.variants import FEW_EXACT, Variant, needs_envelopes, variants_of

_MOST_MODELS = 64


class CoverModel:
    """This is the model of one variant of the study `origin`.

    The rows of its arrays are those of its own `study.factors`, which differ from one variant to another.
    """

    def __init__(self, origin: StatedStudy, variant: Variant, *, rules_out: bool = True) -> None:
        self._origin = origin
        self.variant = variant
        self.study = variant.study
        self.rules_out = rules_out
        """This tells whether an outcome must be ruled out here. If not, an envelope contains this model."""
        self.witnesses = not variant.is_envelope
        """This tells whether an outcome that is found here really occurs in the case."""
        self.whole = Boxes.of(self.study.factors)
        """This one box holds the whole range of every factor."""
        self._row_of = {factor.path: row for row, factor in enumerate(self.study.factors)}

    @cached_property
    def open_ranges(self) -> OpenRanges:
        return OpenRanges(self.variant)

    def rows_of(self, typed: Path) -> list[int]:
        """Return the rows of an input, by its path as the user typed it."""
        return [row for path, row in self._row_of.items() if self._origin.case.as_typed(path) == typed]

    def locate(self, paths: Sequence[Path]) -> tuple[list[int], list[int]]:
        """Return the positions in `paths` of the inputs that this model shares with the case, and their rows."""
        places = [place for place, path in enumerate(paths) if path in self._row_of and not self.differs_at(path)]
        return places, [self._row_of[paths[place]] for place in places]

    def differs_at(self, path: Path) -> bool:
        """Tell whether an input has another range here than in the case, as a table's figure may under an option."""
        own = self.study.model.usage.leaves.get(path)
        stated = self._origin.model.usage.leaves.get(path)
        return own is not None and stated is not None and own is not stated

    def boxes(self, paths: Sequence[Path], lower: FloatArray, upper: FloatArray) -> Boxes:
        """Return boxes in which the inputs at `paths` have these ends (path, box), and the others their whole range."""
        places, rows = self.locate(paths)
        least = np.repeat(self.whole.lower, lower.shape[1], axis=1)
        most = np.repeat(self.whole.upper, lower.shape[1], axis=1)
        least[rows], most[rows] = lower[places], upper[places]
        self.open_ranges.narrow((least, most))
        return Boxes(least, most, np.clip(self.whole.anchor, least, most))

    def witnessed(self, state: SearchState, boxes: Boxes) -> BoolArray:
        """Tell for each (outcome, box) whether the search found a witness that a check of the box would accept.

        Such a check may have narrower open ranges than the search had, so the witness is proved again within them.
        """
        witnessed = state.witnessed & self.witnesses
        outcome, box = np.nonzero(witnessed)
        if self.open_ranges and box.size:
            lower, upper = boxes.lower[:, box], boxes.upper[:, box]
            least = np.clip(state.points[outcome, box].T, lower, upper)
            most = least.copy()
            self.open_ranges.confine((least, most), (lower, lower), (upper, upper))
            possible = self.study.short_decision.possible_in(least, most)
            witnessed[outcome, box] = possible[outcome, np.arange(box.size)] & (possible.sum(axis=0) == 1)
        return witnessed


def cover_of(study: StatedStudy, most_exact: int, *, witnesses: int = 0) -> list[CoverModel]:
    """Build the cover, whose first model has the nominal options. Raise `CaseError` if there can be no cover.

    If there are more than `most_exact` combinations of options, envelopes rule outcomes out. The first `witnesses`
    combinations are then kept to witness outcomes. If that is none, the case's own model is kept.
    """
    start = Variant(study)
    if not needs_envelopes(study, most_exact):
        return _models(study, variants_of(start))
    exact = [variant for variant in islice(variants_of(start), witnesses) if not variant.refusal]
    return _models(study, variants_of(start, envelopes=True), exact)


def cover_of_verdict(study: Study) -> list[CoverModel]:
    """Return the cover of the case as it is stated. It reuses the variants of the verdict if they cover everything."""
    if not study.openings:
        return [CoverModel(study, Variant(study))]
    coverage = study.coverage
    return _models(study, coverage.variants) if coverage.is_whole else cover_of(study, FEW_EXACT)


def _models(study: StatedStudy, covering: Iterable[Variant], exact: Sequence[Variant] = ()) -> list[CoverModel]:
    """Return the models of the `covering` variants. If any is an envelope, the `exact` ones come first, to witness."""
    variants = []
    for variant in covering:
        if variant.refusal:
            raise CaseError(Fault(_as_typed(study, path), cause) for path, cause in variant.refusal.faults)
        variants.append(variant)
        if len(variants) > _MOST_MODELS:
            raise _too_many_options(study, variants)
    models = [CoverModel(study, variant) for variant in variants]
    if not any(variant.is_envelope for variant in variants):
        return models
    witnessing = [CoverModel(study, variant, rules_out=False) for variant in exact or [Variant(study)]]
    return witnessing + models


def _too_many_options(study: StatedStudy, variants: Sequence[Variant]) -> CaseError:
    cause = _("The case leaves too many options open to try them all, so this one must be given.")
    choices = {path for variant in variants for path in variant.picks}
    names = sorted(dotted(study.case.as_typed(path)) for path in choices)
    return CaseError(Fault(name, cause) for name in names)


def _as_typed(study: StatedStudy, name: str) -> str:
    """Return a dotted path as the user would type it. A variant counts each combination of slices as an item."""
    path = tuple(int(part) if part.isdigit() else part for part in name.split("."))
    return dotted(study.case.as_typed(path))
