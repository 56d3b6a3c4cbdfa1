"""The models that together cover what a case leaves open, each ready to be run on many boxes of inputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Path
from hazbound.regions.open_ranges import OpenRanges
from hazbound.solver.boxes import Boxes
from hazbound.solver.outcomes import Findings
from hazbound.study import Study
from hazbound.text import _
from hazbound.unstated.variants import FEW_EXACT, Variant, needs_envelopes, variants_of

_MOST_MODELS = 64


class CoverModel:
    """One variant of `origin`. Its rows are those of `study.factors`, and differ from one variant to another."""

    def __init__(self, origin: Study, variant: Variant, *, rules_out: bool = True) -> None:
        self._origin, self.variant, self.study = origin, variant, variant.study
        self.rules_out = rules_out
        """Whether an outcome must be ruled out here. If not, an envelope holds this model, and it only witnesses."""
        self.witnesses = not variant.is_envelope
        """Whether an outcome that is found here occurs in the case."""
        self.whole = Boxes.of(self.study.factors)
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
        own, stated = (study.model.usage.leaves.get(path) for study in (self.study, self._origin))
        return own is not None and stated is not None and own is not stated

    def boxes(self, paths: Sequence[Path], lower: Array, upper: Array) -> Boxes:
        """Return boxes (columns) with these ends for the inputs at `paths` (rows), and all that is open in each."""
        places, rows = self.locate(paths)
        least, most = (np.repeat(end, lower.shape[1], axis=1) for end in (self.whole.lower, self.whole.upper))
        least[rows], most[rows] = lower[places], upper[places]
        self.open_ranges.narrow((least, most))
        return Boxes(least, most, np.clip(self.whole.anchor, least, most))

    def witnessed(self, findings: Findings, boxes: Boxes) -> Array:
        """Tell for each outcome (row) and box (column) whether the search's witness is one for a check of the box."""
        witnessed = findings.witnessed & self.witnesses
        outcome, box = np.nonzero(witnessed)
        if self.open_ranges and box.size:
            lower, upper = boxes.lower[:, box], boxes.upper[:, box]
            least = np.clip(findings.points[outcome, box].T, lower, upper)
            most = least.copy()
            self.open_ranges.confine((least, most), (lower, lower), (upper, upper))
            possible = self.study.short_decision.possible_in(least, most)
            witnessed[outcome, box] = possible[outcome, np.arange(box.size)] & (possible.sum(axis=0) == 1)
        return witnessed


def cover_of(study: Study, most_exact: int, *, witnesses: int = 0) -> list[CoverModel]:
    """Build the models. The first has the nominal options. Raises `CaseError` if something open cannot be covered.

    For more than `most_exact` combinations of options, envelopes rule outcomes out. So many `witnesses` of the
    combinations are then kept to witness outcomes, or else only the case's own model.
    """
    start = Variant(study)
    if not needs_envelopes(study, most_exact):
        return _models(study, variants_of(start))
    exact = [variant for variant in islice(variants_of(start), witnesses) if not variant.refusal]
    return _models(study, variants_of(start, envelopes=True), exact)


def cover_of_verdict(study: Study) -> list[CoverModel]:
    """Return the same for the case as it is stated, from the variants that its verdict has built, if they will do."""
    if not study.openings:
        return [CoverModel(study, Variant(study))]
    coverage = study.coverage
    return _models(study, coverage.variants) if coverage.is_whole else cover_of(study, FEW_EXACT)


def _models(study: Study, covering: Iterable[Variant], exact: Sequence[Variant] = ()) -> list[CoverModel]:
    variants = []
    for variant in covering:
        if variant.refusal:
            raise CaseError(Fault(_as_typed(study, path), cause) for path, cause in variant.refusal.faults)
        variants.append(variant)
        if len(variants) > _MOST_MODELS:
            cause = _("The case leaves too many options open to try them all, so this one must be given.")
            choices = {path for each in variants for path in each.picks}
            raise CaseError(Fault(name, cause) for name in sorted(dotted(study.case.as_typed(p)) for p in choices))
    witnessing = (exact or [Variant(study)]) if any(variant.is_envelope for variant in variants) else []
    return [
        *(CoverModel(study, variant, rules_out=False) for variant in witnessing),
        *(CoverModel(study, variant) for variant in variants),
    ]


def _as_typed(study: Study, name: str) -> str:
    """A variant counts each combination of slices as an item, and the user does not."""
    return dotted(study.case.as_typed(tuple(int(part) if part.isdigit() else part for part in name.split("."))))
