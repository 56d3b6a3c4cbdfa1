"""This module finds the open values that the verdict depends on, each with a value that shows it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.errors import CaseError, dotted
from hazbound.graph.nodes import Factor, Missing, Path, walk
from hazbound.inputs.defaults import Open
from hazbound.inputs.record import Opening
from hazbound.notation import rounded
from hazbound.solver.boxes import Boxes
from hazbound.stated_study import StatedStudy
from hazbound.text import _
from hazbound.unstated.coverage import Coverage, Witness, coverage_of, with_fewest_departures
from hazbound.unstated.variants import Variant


@dataclass(frozen=True)
class Question:
    """A question names an open value that the user should state."""

    opening: Opening
    outcome: str | None = None
    """This is the outcome that `value` can give. It is None if no outcome could be witnessed or ruled out."""
    value: Any = None
    is_alone: bool = True
    """This says whether the value gives the outcome with the other open values at their nominal ones."""


@dataclass(frozen=True)
class Doubt:
    """The doubt is what the open values add to a verdict."""

    questions: Mapping[Path, Question]
    witnesses: Mapping[str, Witness]
    """These witness the outcomes that only open values give. As few values as possible depart from the nominal."""


def doubt_of(study: StatedStudy, whole: Coverage) -> Doubt:
    """Find the deciding open values. Each round states those that it found, until the rest add no outcome."""
    known = set(study.assumed_verdict.possible)
    questions: dict[Path, Question] = {}
    witnesses: dict[str, Witness] = {}
    closed: dict[Path, Opening] = {}
    rest = study
    for _round in range(study.solver.limits.question_rounds):
        coverage = whole if rest is study else coverage_of(rest)
        closed_before = dict(closed)
        if coverage.possible <= known and not coverage.refusals:
            break
        for outcome, (variant, point), found in _simplest(rest, coverage, known):
            # A witness must also state what the earlier rounds closed.
            with_closed = replace(variant, openings={**closed_before, **variant.openings})
            witnesses.setdefault(outcome, Witness(with_closed, point))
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
    """Put first the values that decide by themselves, and those of the whole case before those of one item."""
    path = question.opening.path
    return not question.is_alone, len(path), [f"{part:09}" if isinstance(part, int) else part for part in path]


def _unanswered(coverage: Coverage) -> dict[Path, Question]:
    """Return questions where there is no witness: about what a refusal names, or else about all open values."""
    openings = {path: each for variant in coverage.variants for path, each in variant.openings.items()}
    refused = {fault.path for refusal in coverage.refusals for fault in refusal.faults}
    named = {path: each for path, each in openings.items() if dotted(path) in refused}
    for variant in coverage.variants:
        named |= _around_absent(variant, refused)
    return {path: Question(opening) for path, opening in (named or openings).items()}


def _around_absent(variant: Variant, refused: set[str]) -> dict[Path, Opening]:
    """Return the absent inputs that a refusal names, and the open values that enter the same comparisons."""
    usage, found = variant.study.model.usage, dict[Path, Opening]()
    needed = Open(_("The verdict needs it for some of what the case leaves open."))
    for atom in variant.study.decision.atoms:
        leaves = [node for node in walk([atom]) if isinstance(node, Factor | Missing)]
        if absent := [leaf.path for leaf in leaves if leaf.incomplete and dotted(leaf.path) in refused]:
            found |= {path: Opening(usage.read[path], needed) for path in absent}
            found |= {leaf.path: variant.openings[leaf.path] for leaf in leaves if leaf.path in variant.openings}
    return found


def _simplest(study: StatedStudy, coverage: Coverage, known: set[str]) -> Iterator[tuple[str, Witness, list[Question]]]:
    """Yield the witnesses of further outcomes, except those that only add a needless option to an earlier one."""
    enough: list[tuple[str, set[Path]]] = []
    for outcome, first in sorted(coverage.witnesses, key=lambda found: len(found[1].variant.departures())):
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


def _least_moved(witness: Witness, outcome: str) -> Iterator[tuple[FloatArray, list[int]]]:
    """Yield points with the same outcome, each with the rows of the open quantities that it needs."""
    study, point = witness.variant.study, witness.point
    anchor = Boxes.of(study.factors).anchor[:, 0]
    moved = [r for r, f in enumerate(study.factors) if f.path in witness.variant.openings and point[r] != anchor[r]]

    def keeping(rows: list[int]) -> FloatArray:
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


def _nearest(study: StatedStudy, outcome: str, point: FloatArray, row: int) -> FloatArray:
    """Return the point with a round number in that row, as near to the nominal as still gives the outcome."""
    factor = study.factors[row]
    steps = np.array(study.solver.limits.question_steps)
    tried = (rounded(value, 2) for value in (factor.nominal + steps * (point[row] - factor.nominal)).tolist())
    values = [value for value in dict.fromkeys(tried) if factor.lower <= value <= factor.upper]
    points = [np.where(np.arange(point.size) == row, value, point) for value in values]
    return next((near for near, gives in zip(points, _give(study, outcome, points), strict=True) if gives), point)


def _give(study: StatedStudy, outcome: str, points: list[FloatArray]) -> list[bool]:
    """Tell for each point whether it gives the outcome."""
    if not points:
        return []
    found = study.decision.outcome_at(np.column_stack(points))
    return [index == study.decision.outcomes.index(outcome) for index in found.tolist()]
