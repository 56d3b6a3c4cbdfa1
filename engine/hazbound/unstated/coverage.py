"""The verdict over the stated ranges and over everything that the case leaves open, all varying together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hazbound.errors import CaseError
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Path
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import UNDETERMINED
from hazbound.solver.verdict import Status, Verdict
from hazbound.unstated.variants import Variant, count_of, needs_envelopes, variant_with, variants_of

if TYPE_CHECKING:
    from hazbound.study import Study

_SOME_VARIANTS = 16
_MOST_VARIANTS, _MOST_VARIANTS_OF_A_SITE = 64, 24


class Witness(NamedTuple):
    variant: Variant
    point: Array
    """Of the factors of the variant's study."""

    def values(self) -> dict[Path, Any]:
        """All that an exact case must state to give the outcome again."""
        paths = (factor.path for factor in self.variant.study.factors)
        return self.variant.closings() | dict(zip(paths, self.point.tolist(), strict=True))


@dataclass
class Coverage:
    """What the variants of a case give."""

    outcomes: list[str]
    """All that the rules can give."""
    variants: list[Variant] = field(default_factory=list)
    """Those that were examined."""
    possible: set[str] = field(default_factory=set)
    witnesses: list[tuple[str, Witness]] = field(default_factory=list)
    refusals: list[CaseError] = field(default_factory=list)
    is_whole: bool = True
    """Whether `variants` together cover all that is open."""

    @property
    def witnessed(self) -> set[str]:
        return {outcome for outcome, _witness in self.witnesses}

    @property
    def status(self) -> Status:
        if len(self.possible) == 1 and not self.refusals:
            return "certain"
        return "questionable" if len(self.witnessed) > 1 else "unresolved"

    def verdict(self, assumed: Verdict) -> Verdict:
        """The verdict that has the open values at their nominal ones, widened by what was found here."""
        joined = replace(self, possible=self.possible | set(assumed.possible))
        status = "questionable" if assumed.status == "questionable" else joined.status
        return replace(assumed, status=status, possible=[name for name in self.outcomes if name in joined.possible])

    def examine(self, variants: Iterable[Variant], most: int, wanted: set[str]) -> None:
        """Stop once the `wanted` outcomes have witnesses. Whatever is left unexamined may give any outcome."""
        for variant in variants:
            if len(self.variants) >= most or self.witnessed >= wanted:
                self.possible, self.is_whole = set(self.outcomes), False
                return
            self.variants.append(variant)
            points = self._solve(variant)
            if not variant.is_envelope:
                self.witnesses += [(outcome, Witness(variant, point)) for outcome, point in points.items()]
            elif variant.study.model.solver and len(self.outcomes) > 1 and self.possible == set(self.outcomes):
                # An envelope can only rule outcomes out, and further ones are dear at a site.
                self.is_whole = False
                return

    def _solve(self, variant: Variant) -> Mapping[str, Array]:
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
            return _probed(study, whole)
        self.possible |= set(verdict.possible)
        return {verdict.nominal: whole.anchor[:, 0]} if verdict.status == "certain" else verdict.witnesses


def coverage_of(study: Study) -> Coverage:
    start = Variant(study)
    if not needs_envelopes(study):
        return _examined(study, variants_of(start))
    wide = _examined(study, variants_of(start, envelopes=True))
    assumed = study.assumed_verdict
    if not wide.refusals and wide.possible <= {assumed.nominal, *assumed.witnesses}:
        return wide
    if study.model.solver and count_of(study) > _MOST_VARIANTS_OF_A_SITE:
        # There are too many to try them all, and often just one kind of choice has too loose an envelope.
        for paths in _kinds_of_choice(study):
            narrower = _examined(study, variants_of(start, envelopes=True, but=paths))
            if narrower.status == "certain":
                return narrower
    # A few are all tried, which shows just which of the choices matter.
    is_bounded = wide.is_whole and not wide.refusals
    exact = _examined(
        study, variants_of(start), wide.possible if is_bounded and count_of(study) > _SOME_VARIANTS else None
    )
    if is_bounded and not exact.is_whole:
        return replace(wide, witnesses=exact.witnesses)
    return exact


def with_fewest_departures(study: Study, outcome: str, witness: Witness) -> Witness:
    """Where not every combination was tried, a witness may take other options than it needs."""
    departures = witness.variant.departures()
    if study.model.solver or count_of(study) <= _SOME_VARIANTS or not 1 < len(departures) <= _MOST_VARIANTS:
        return witness
    for path in departures:
        picks = {other: option for other, option in witness.variant.picks.items() if other != path}
        witness = dict(_examined(study, [variant_with(study, picks)]).witnesses).get(outcome, witness)
    return witness


def _kinds_of_choice(study: Study) -> list[list[Path]]:
    """The choices that have an envelope, grouped by their options. One kind alone would leave no envelope in use."""
    kinds: dict[tuple[Any, ...], list[Path]] = {}
    for path, opening in study.openings.items():
        if opening.basis.envelope:
            kinds.setdefault(tuple(opening.options), []).append(path)
    return sorted(kinds.values(), key=len) if len(kinds) > 1 else []


def coverage_under(study: Study, readings: Mapping[str, str]) -> Coverage:
    """Under other readings. The variants that are already read serve again, where they cover the case exactly."""
    known = study.coverage
    if not known.is_whole or any(variant.is_envelope or variant.refusal for variant in known.variants):
        return study.under(readings).coverage
    return _examined(study, chain.from_iterable(_reread(variant, readings) for variant in known.variants))


def enveloped_under(study: Study, readings: Mapping[str, str]) -> Coverage | None:
    """Under other readings, if the envelopes that covered the case still leave it one outcome."""
    known = study.coverage
    if known.status != "certain" or not known.is_whole or not any(each.is_envelope for each in known.variants):
        return None
    found = _examined(study, chain.from_iterable(_reread(each, readings, envelopes=True) for each in known.variants))
    return found if found.status == "certain" else None


def _reread(variant: Variant, readings: Mapping[str, str], *, envelopes: bool = False) -> Iterator[Variant]:
    try:
        return variants_of(replace(variant, study=variant.study.under(readings)), envelopes=envelopes)
    except CaseError as error:
        return variants_of(replace(variant, refusal=error))


def _examined(study: Study, variants: Iterable[Variant], wanted: set[str] | None = None) -> Coverage:
    # A model may leave out the outcomes that its stated ranges cannot give, unless a solver of its own decides.
    solver, declared = study.model.solver, study.case.ruleset.outcomes
    coverage = Coverage([outcome for outcome, _when in study.model.rules] if solver else list(declared))
    coverage.examine(variants, _MOST_VARIANTS_OF_A_SITE if solver else _MOST_VARIANTS, wanted or set(coverage.outcomes))
    return coverage


def _probed(study: Study, whole: Boxes) -> dict[str, Array]:
    """Where the search stops at an absent input, the ends of the ranges may still witness some outcomes."""
    moved = np.eye(len(study.factors), dtype=bool)
    points = np.hstack([whole.anchor, *(np.where(moved, end, whole.anchor) for end in (whole.upper, whole.lower))])
    found: dict[str, Array] = {}
    for index, point in zip(study.decision.outcome_at(points).tolist(), points.T, strict=True):
        if index != UNDETERMINED:
            found.setdefault(study.decision.outcomes[index], point)
    return found
