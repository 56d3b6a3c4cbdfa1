"""Which open values the verdict depends on, each with a value that shows it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hazbound.errors import CaseError, dotted
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Factor, Missing, Path, walk
from hazbound.inputs.defaults import Open
from hazbound.inputs.record import Opening
from hazbound.notation import rounded
from hazbound.solver.boxes import Boxes
from hazbound.text import _
from hazbound.unstated.coverage import Coverage, Witness, with_fewest_departures
from hazbound.unstated.variants import Variant

if TYPE_CHECKING:
    from hazbound.study import Study

_ROUNDS, _ROUNDS_OF_A_SITE = 4, 2
_STEPS = np.unique(np.hstack([np.geomspace(1e-5, 1, 80), np.linspace(0.025, 1, 40)]))
_FEW_STEPS = np.array([0.1, 0.3, 0.6, 1])
"""Parts of the way from an open value's nominal to its witness. At a site, each is a search."""


@dataclass(frozen=True)
class Question:
    opening: Opening
    outcome: str | None = None
    """What `value` can give. None if no outcome could be witnessed or ruled out."""
    value: Any = None
    is_alone: bool = True
    """Whether it does so with the other open values at their nominal ones."""


@dataclass(frozen=True)
class Doubt:
    questions: Mapping[Path, Question]
    witnesses: Mapping[str, Witness]
    """Of the outcomes that only open values give. As few of those as possible depart from their nominal values."""


def doubt_of(study: Study) -> Doubt:
    """Each round closes what it has found, until the rest of the open values add no outcome."""
    known = set(study.assumed_verdict.possible)
    questions: dict[Path, Question] = {}
    witnesses: dict[str, Witness] = {}
    closed, rest = dict[Path, Opening](), study
    for _round in range(_ROUNDS if study.model.solver is None else _ROUNDS_OF_A_SITE):
        coverage, closed_before = rest.coverage, dict(closed)
        if coverage.possible <= known and not coverage.refusals:
            break
        for outcome, (variant, point), found in _simplest(rest, known):
            # A witness must also state what the earlier rounds closed.
            whole = replace(variant, openings={**closed_before, **variant.openings})
            witnesses.setdefault(outcome, Witness(whole, point))
            questions = {question.opening.path: question for question in found} | questions
            # Under another option, a range may have another nominal value, so it is the option that is closed.
            paths = variant.departures() or [question.opening.path for question in found]
            closed |= {path: variant.openings[path] for path in paths}
        if closed == closed_before:
            questions = questions or _unanswered(coverage)
            break
        try:
            rest = study.with_stated({path: opening.nominal for path, opening in closed.items()})
        except CaseError:
            break
    return Doubt(dict(sorted(questions.items(), key=lambda item: _rank(item[1]))), witnesses)


def _rank(question: Question) -> tuple[bool, int, list[str]]:
    """First those that decide by themselves, and those of the whole case before those of one item."""
    path = question.opening.path
    return not question.is_alone, len(path), [f"{part:09}" if isinstance(part, int) else part for part in path]


def _unanswered(coverage: Coverage) -> dict[Path, Question]:
    """Without a witness: what a refusal names, or else all the open values."""
    openings = {path: each for variant in coverage.variants for path, each in variant.openings.items()}
    refused = {fault.path for refusal in coverage.refusals for fault in refusal.faults}
    named = {path: each for path, each in openings.items() if dotted(path) in refused}
    for variant in coverage.variants:
        named |= _around_absent(variant, refused)
    return {path: Question(opening) for path, opening in (named or openings).items()}


def _around_absent(variant: Variant, refused: set[str]) -> dict[Path, Opening]:
    """The absent inputs that a refusal names, and the open values that enter the same comparisons."""
    usage, found = variant.study.model.usage, dict[Path, Opening]()
    needed = Open(_("The verdict needs it for some of what the case leaves open."))
    for atom in variant.study.decision.atoms:
        leaves = [node for node in walk([atom]) if isinstance(node, Factor | Missing)]
        if absent := [leaf.path for leaf in leaves if leaf.incomplete and dotted(leaf.path) in refused]:
            found |= {path: Opening(usage.read[path], needed) for path in absent}
            found |= {leaf.path: variant.openings[leaf.path] for leaf in leaves if leaf.path in variant.openings}
    return found


def _simplest(study: Study, known: set[str]) -> Iterator[tuple[str, Witness, list[Question]]]:
    """The witnesses of further outcomes, less those that only add an idle option to an earlier one."""
    enough: list[tuple[str, set[Path]]] = []
    for outcome, first in sorted(study.coverage.witnesses, key=lambda found: len(found[1].variant.departures())):
        if outcome in known or any(n == outcome and paths <= set(first.variant.departures()) for n, paths in enough):
            continue
        witness = with_fewest_departures(study, outcome, first)
        variant, departures = witness.variant, witness.variant.departures()
        enough.append((outcome, set(departures)))
        factors = variant.study.factors
        for point, rows in _least_moved(witness, outcome):
            values = {path: variant.picks[path] for path in departures}
            values |= {factors[row].path: float(point[row]) for row in rows}
            found = [Question(variant.openings[p], outcome, value, len(values) == 1) for p, value in values.items()]
            yield outcome, Witness(variant, point), found


def _least_moved(witness: Witness, outcome: str) -> Iterator[tuple[Array, list[int]]]:
    """Points with the same outcome, each with the rows of the open quantities that it needs."""
    study, point = witness.variant.study, witness.point
    anchor = Boxes.of(study.factors).anchor[:, 0]
    moved = [r for r, f in enumerate(study.factors) if f.path in witness.variant.openings and point[r] != anchor[r]]

    def keeping(rows: list[int]) -> Array:
        kept = point.copy()
        dropped = [row for row in moved if row not in rows]
        kept[dropped] = anchor[dropped]
        return kept

    if not moved or _give(study, outcome, [keeping([])])[0]:
        yield keeping([]), []
        return
    singles = _give(study, outcome, [keeping([row]) for row in moved]) if len(moved) > 1 else [True]
    if any(singles):
        for row in (row for row, gives in zip(moved, singles, strict=True) if gives):
            yield _nearest(study, outcome, keeping([row]), row), [row]
        return
    needed = list(moved)
    for row in moved:
        rest = [other for other in needed if other != row]
        needed = rest if _give(study, outcome, [keeping(rest)])[0] else needed
    yield keeping(needed), needed


def _nearest(study: Study, outcome: str, point: Array, row: int) -> Array:
    """With a round number in that row, as near to its nominal value as was found to give the outcome."""
    factor = study.factors[row]
    steps = _STEPS if study.model.solver is None else _FEW_STEPS
    tried = (rounded(value, 2) for value in (factor.nominal + steps * (point[row] - factor.nominal)).tolist())
    values = [value for value in dict.fromkeys(tried) if factor.lower <= value <= factor.upper]
    points = [np.where(np.arange(point.size) == row, value, point) for value in values]
    return next((near for near, gives in zip(points, _give(study, outcome, points), strict=True) if gives), point)


def _give(study: Study, outcome: str, points: list[Array]) -> list[bool]:
    if not points:
        return []
    found = study.decision.outcome_at(np.column_stack(points))
    return [index == study.decision.outcomes.index(outcome) for index in found.tolist()]
