"""This module finds the verdict over the stated ranges and all that the case leaves open, all varying together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.errors import CaseError
from hazbound.graph.nodes import Path
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import UNDETERMINED
from hazbound.solver.verdict import Status, Verdict
from hazbound.stated_study import StatedStudy
from hazbound.unstated.variants import Variant, count_of, needs_envelopes, variant_with, variants_of

_ALL_TRIED = 16
"""Up to so many combinations of options are all tried, which shows exactly which of the choices matter."""


class Witness(NamedTuple):
    """A witness is a variant, with a value for each factor of that variant's study."""

    variant: Variant
    point: FloatArray

    def values(self) -> dict[Path, object]:
        """Return all that an exact case must state to give the outcome again."""
        paths = (factor.path for factor in self.variant.study.factors)
        return self.variant.closings() | dict(zip(paths, self.point.tolist(), strict=True))


@dataclass
class Coverage:
    """A coverage holds what the variants of a case give."""

    outcomes: list[str]
    """These are all the outcomes that the rules can give."""
    variants: list[Variant] = field(default_factory=list)
    """These are the variants that were examined."""
    possible: set[str] = field(default_factory=set)
    witnesses: list[tuple[str, Witness]] = field(default_factory=list)
    refusals: list[CaseError] = field(default_factory=list)
    is_whole: bool = True
    """This says whether `variants` together cover all that is open."""

    @property
    def witnessed(self) -> set[str]:
        return {outcome for outcome, _witness in self.witnesses}

    @property
    def has_envelopes(self) -> bool:
        return any(variant.is_envelope for variant in self.variants)

    @property
    def status(self) -> Status:
        if len(self.possible) == 1 and not self.refusals:
            return "certain"
        return "questionable" if len(self.witnessed) > 1 else "unresolved"

    def verdict(self, assumed: Verdict) -> Verdict:
        """Widen the verdict that has the open values at their nominal values, by what was found here."""
        joined = replace(self, possible=self.possible | set(assumed.possible))
        status = "questionable" if assumed.status == "questionable" else joined.status
        return replace(assumed, status=status, possible=[name for name in self.outcomes if name in joined.possible])

    def examine(self, variants: Iterable[Variant], most: int, wanted: set[str]) -> None:
        """Solve variants until the `wanted` outcomes have witnesses. What is left unexamined may give any outcome."""
        for variant in variants:
            if len(self.variants) >= most or self.witnessed >= wanted:
                self.possible = set(self.outcomes)
                self.is_whole = False
                return
            self.variants.append(variant)
            points = self._solve(variant)
            if not variant.is_envelope:
                self.witnesses += [(outcome, Witness(variant, point)) for outcome, point in points.items()]
            elif self._rules_out_nothing() and not variant.study.solver.capabilities.can_rebuild_cheaply:
                # An envelope can only rule outcomes out, so further ones would not be worth their cost.
                self.is_whole = False
                return

    def _rules_out_nothing(self) -> bool:
        return len(self.outcomes) > 1 and self.possible == set(self.outcomes)

    def _solve(self, variant: Variant) -> Mapping[str, FloatArray]:
        """Take in what is possible in a variant, and return a point for each outcome that was seen in it."""
        study = variant.study
        if variant.refusal:
            self.refusals.append(variant.refusal)
            self.possible = set(self.outcomes)
            return {}
        whole = Boxes.of(study.factors)
        try:
            verdict = study.assumed_verdict
        except CaseError as error:
            self.refusals.append(error)
            possible = study.decision.possible_in(whole.lower, whole.upper)[:, 0]
            self.possible |= {name for name, may in zip(study.decision.outcomes, possible, strict=True) if may}
            return _witnesses_at_ends(study, whole)
        self.possible |= set(verdict.possible)
        return {verdict.nominal: whole.anchor[:, 0]} if verdict.status == "certain" else verdict.witnesses


def coverage_of(study: StatedStudy) -> Coverage:
    """Examine the variants of a case. The case's own refusal is raised first, before any variant is built."""
    assumed = study.assumed_verdict
    start = Variant(study)
    if not needs_envelopes(study):
        return _examined(study, variants_of(start))
    enveloped = _examined(study, variants_of(start, envelopes=True))
    if not enveloped.refusals and enveloped.possible <= {assumed.nominal, *assumed.witnesses}:
        return enveloped
    solver = study.solver
    if not solver.capabilities.can_rebuild_cheaply and count_of(study) > solver.limits.variants:
        # There are too many to try them all, and often just one kind of choice has too loose an envelope.
        for paths in _kinds_of_choice(study):
            narrower = _examined(study, variants_of(start, envelopes=True, but=paths))
            if narrower.status == "certain":
                return narrower
    is_bounded = enveloped.is_whole and not enveloped.refusals
    may_stop_early = is_bounded and count_of(study) > _ALL_TRIED
    exact = _examined(study, variants_of(start), enveloped.possible if may_stop_early else None)
    if is_bounded and not exact.is_whole:
        return replace(enveloped, witnesses=exact.witnesses)
    return exact


def whole_verdict(study: StatedStudy, coverage: Coverage) -> Verdict:
    """Return the verdict over the stated ranges and the open values."""
    return coverage.verdict(study.assumed_verdict) if study.openings else study.assumed_verdict


def with_fewest_departures(study: StatedStudy, outcome: str, witness: Witness) -> Witness:
    """Put back each option that the witness does not need. It can have such only if not all were tried."""
    departures = witness.variant.departures()
    if not study.solver.capabilities.can_rebuild_cheaply or count_of(study) <= _ALL_TRIED:
        return witness
    if not 1 < len(departures) <= study.solver.limits.variants:
        return witness
    for path in departures:
        picks = {other: option for other, option in witness.variant.picks.items() if other != path}
        witness = dict(_examined(study, [variant_with(study, picks)]).witnesses).get(outcome, witness)
    return witness


def examined_again(study: StatedStudy, known: Coverage, readings: Mapping[str, str]) -> Coverage:
    """Examine the variants of a whole coverage under other readings. That spares reading their documents again."""
    envelopes = known.has_envelopes
    return _examined(study, chain.from_iterable(_reread(each, readings, envelopes) for each in known.variants))


def _reread(variant: Variant, readings: Mapping[str, str], envelopes: bool) -> Iterator[Variant]:
    try:
        return variants_of(replace(variant, study=variant.study.under(readings)), envelopes=envelopes)
    except CaseError as error:
        return variants_of(replace(variant, refusal=error))


def _kinds_of_choice(study: StatedStudy) -> list[list[Path]]:
    """Group the choices that have an envelope by their options. One kind alone would leave no envelope in use."""
    kinds: dict[tuple[object, ...], list[Path]] = {}
    for path, opening in study.openings.items():
        if opening.basis.envelope:
            kinds.setdefault(tuple(opening.options), []).append(path)
    return sorted(kinds.values(), key=len) if len(kinds) > 1 else []


def _examined(study: StatedStudy, variants: Iterable[Variant], wanted: set[str] | None = None) -> Coverage:
    if study.solver.capabilities.lists_every_outcome:
        outcomes = [outcome for outcome, _when in study.model.rules]
    else:
        outcomes = list(study.case.ruleset.outcomes)
    coverage = Coverage(outcomes)
    coverage.examine(variants, study.solver.limits.variants, wanted or set(outcomes))
    return coverage


def _witnesses_at_ends(study: StatedStudy, whole: Boxes) -> dict[str, FloatArray]:
    """Try each factor at each of its ends. That may witness some outcomes where the search met an absent input."""
    moved = np.eye(len(study.factors), dtype=bool)
    points = np.hstack([whole.anchor, *(np.where(moved, end, whole.anchor) for end in (whole.upper, whole.lower))])
    found: dict[str, FloatArray] = {}
    for index, point in zip(study.decision.outcome_at(points).tolist(), points.T, strict=True):
        if index != UNDETERMINED:
            found.setdefault(study.decision.outcomes[index], point)
    return found
