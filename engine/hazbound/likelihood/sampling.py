"""Monte Carlo and Latin hypercube sampling of the inputs that have a distribution.

No distribution is made up for the other uncertain inputs, or for open values. They are held at their nominal values,
and the probabilities are also bounded for any values within their ranges.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hazbound.errors import CaseError
from hazbound.graph.interval import Array
from hazbound.graph.program import Program
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.sampling import MIN_SAMPLES, Sampling
from hazbound.inputs.structure import instance_of
from hazbound.likelihood.draws import draw
from hazbound.likelihood.selection import estimates_of, indicators_moved_by, paths_of
from hazbound.likelihood.statistics import CONFIDENCE, confidence_interval, describe
from hazbound.progress import report_progress
from hazbound.regions.cover import CoverModel, cover_of_verdict
from hazbound.regions.open_values import open_paths
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.outcomes import classify
from hazbound.study import Study
from hazbound.text import _

MAX_WORK = 2_000_000_000
"""Samples times the operations in each."""
MAX_STORED = 30_000_000
"""Drawn and computed numbers held at once, of 8 bytes each."""
_INTERVAL_COST = 10
"""Of a pass of intervals, beside one of plain floats."""
_OWN_SOLVER_COST = 10
"""Such a model's operations are far slower, so it gets the whole of the work only if the case asks for a number."""
_OWN_SOLVER_CHUNK = 10
"""So few that it still holds its work on each sample when the next indicator asks."""
_START_COST = 400
"""Starting an operation costs about as much as running it on this many samples."""
_CELLS_AT_ONCE = 6_000_000
_MOST_BOXES = 10_000


@dataclass(frozen=True)
class _Design:
    """`draws[stream[row]]` are the values of factor number `row`."""

    study: Study
    stream: dict[int, int]
    draws: list[Array]

    def boxes(self, model: CoverModel, at: slice) -> Boxes:
        """Each is one sample, with the whole range of every input that is not drawn."""
        drawn = np.array([self.draws[stream][at] for stream in self.stream.values()])
        return model.boxes([self.study.factors[row].path for row in self.stream], drawn, drawn)

    def chunks(self, size: int) -> Iterator[tuple[slice, Array]]:
        nominal, count = Boxes.of(self.study.factors).anchor, self.draws[0].size
        for start in range(0, count, size):
            report_progress(_("Sampling"), start / count)
            at = slice(start, min(start + size, count))
            points = np.repeat(nominal, at.stop - start, axis=1)
            for row, stream in self.stream.items():
                points[row] = self.draws[stream][at]
            yield at, points


def sample(study: Study) -> dict[str, Any] | None:
    """The result's `likelihood.sampling`; None if even the fewest samples would take too long."""
    given = study.case.typed.get("sampling", {})
    asked = {name: given.get(name, field.default) for name, field in instance_of(Sampling).declared.items()}
    estimates = estimates_of(study)
    rows = [row for row, estimate in enumerate(estimates) if estimate.distribution]
    held = [row for row, estimate in enumerate(estimates) if not estimate.distribution]
    indicators, left_out = indicators_moved_by(study, [study.factors[row] for row in rows])
    atoms = [] if study.verdict.status == "certain" else study.decision.atoms
    program = Program([*(indicator.value for indicator in indicators.values()), *atoms], study.factors)

    # Time-share slices copy an item's other inputs. The copies are one input, so they share their draws.
    inputs: dict[tuple[str, Estimate], int] = {}
    stream = {row: inputs.setdefault((study.path_of(study.factors[row]), estimates[row]), len(inputs)) for row in rows}
    count = min(asked["samples"], _affordable(study, program, len(inputs) + len(indicators)))
    if count < MIN_SAMPLES:
        return None
    names = _stream_names([path for path, _estimate in inputs])
    draws = [draw(e, name, asked["method"], asked["seed"], count) for (_p, e), name in zip(inputs, names, strict=True)]
    design = _Design(study, stream, draws)

    values, hits = np.empty((len(indicators), count)), np.zeros(len(study.decision.outcomes), dtype=int)
    for at, points in design.chunks(_chunk(study, program)):
        values[:, at], truths = np.split(program.at(points), [len(indicators)])
        hits += np.bincount(_outcomes_at(study, points, truths), minlength=hits.size)
    outcomes = _probabilities(study, hits)
    for name, bounds in _bounds(design).items() if held or study.openings else ():
        outcomes[name]["any_values"] = bounds
    finite = [np.isfinite(row).all() for row in values]
    return {
        "method": asked["method"],
        "seed": asked["seed"],
        "samples": count,
        "samples_asked": asked["samples"],
        "confidence": CONFIDENCE,
        "sampled": paths_of(study, rows),
        "held": paths_of(study, held),
        "open": open_paths(study),
        "outcomes": outcomes,
        "indicators": {name: describe(row) for name, row, ok in zip(indicators, values, finite, strict=True) if ok},
        "left_out": [*(name for name, ok in zip(indicators, finite, strict=True) if not ok), *left_out],
    }


def _stream_names(paths: list[str]) -> list[str]:
    """The slices of one input have one path, and are told apart by a number."""
    seen: dict[str, int] = {}
    names = []
    for path in paths:
        seen[path] = seen.get(path, 0) + 1
        names.append(f"{path}#{seen[path]}")
    return names


def _chunk(study: Study, program: Program) -> int:
    """Plain floats take little room, so more of them than of boxes can be run at once."""
    if study.model.solver:
        return _OWN_SOLVER_CHUNK
    if _lacks_inputs(study):
        return min(program.chunk, study.decision.truths.chunk)
    return max(program.chunk, min(8192, _CELLS_AT_ONCE // (program.length + len(study.factors))))


def _affordable(study: Study, program: Program, stored_rows: int) -> int:
    each = program.cost + len(study.factors)
    if _lacks_inputs(study) and study.verdict.status != "certain":
        each += _INTERVAL_COST * study.decision.truths.cost
    if not study.model.solver:
        each += each * _START_COST // _chunk(study, program)
    elif "samples" not in study.case.typed.get("sampling", {}):
        each *= _OWN_SOLVER_COST
    return min(MAX_WORK // each, MAX_STORED // stored_rows)


def _lacks_inputs(study: Study) -> bool:
    return any(condition.incomplete for _outcome, condition in study.model.rules)


def _outcomes_at(study: Study, points: Array, truths: Array) -> Array:
    decision, verdict = study.decision, study.verdict
    if verdict.status == "certain":
        return np.full(points.shape[1], decision.outcomes.index(verdict.nominal))
    allowed = np.array([name in verdict.possible for name in decision.outcomes])
    # An absent input has no float to stand for it, but intervals decide wherever the verdict does not need it.
    if _lacks_inputs(study):
        return np.asarray((decision.possible_in(points, points) & allowed[:, None]).argmax(axis=0))
    found = np.asarray(decision.logic.at(truths).argmax(axis=0))
    # Floats may misjudge a sample that lies on a limit.
    if (stray := ~allowed[found]).any():
        found[stray] = (decision.possible_at(points[:, stray]) & allowed[:, None]).argmax(axis=0)
    return found


def _probabilities(study: Study, hits: Array) -> dict[str, dict[str, Any]]:
    """Of each outcome that is not ruled out. Only a proof gives an interval of no width."""
    count, entries = int(hits.sum()), {}
    hits_of = dict(zip(study.decision.outcomes, hits.tolist(), strict=True))
    for name in study.model.ruleset.outcomes:
        if name in study.verdict.possible:
            own = hits_of.get(name, 0)
            lower, upper = (1.0, 1.0) if study.verdict.status == "certain" else confidence_interval(own, count)
            entries[name] = {"probability": own / count, "lower": lower, "upper": upper, "count": own}
    return entries


def _bounds(design: _Design) -> dict[str, dict[str, Any]]:
    """From the share of samples in which the held inputs leave no other outcome, to that in which they allow it."""
    study, names = design.study, design.study.verdict.possible
    if study.verdict.status == "certain":
        return {study.verdict.nominal: {"lower": 1.0, "upper": 1.0, "samples": design.draws[0].size}}
    unbounded = {name: {"lower": 0.0, "upper": 1.0, "samples": 0} for name in names}
    try:
        cover = [model for model in cover_of_verdict(study) if model.rules_out]
    except CaseError:
        return unbounded
    decisions = [model.study.decision for model in cover]
    each = sum(4 * d.truths.cost * len(names) + len(d.factors) * len(d.outcomes) for d in decisions)
    count = min(design.draws[0].size, _MOST_BOXES, study.work // each)
    if study.model.solver or count < MIN_SAMPLES:
        return unbounded
    size = min(count, *(decision.truths.chunk for decision in decisions))
    parts = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    possible = np.zeros((len(names), count), dtype=bool)
    for (model, decision), at in itertools.product(zip(cover, decisions, strict=True), parts):
        found = classify(decision, design.boxes(model, at), Budget(study.work // (len(parts) * len(cover))))
        for name, may in zip(decision.outcomes, found.possible, strict=True):
            if name in names:
                possible[names.index(name), at] |= may
    necessary = possible & (possible.sum(axis=0) == 1)
    return {
        name: {
            "lower": confidence_interval(int(must.sum()), count)[0],
            "upper": confidence_interval(int(may.sum()), count)[1],
            "samples": count,
        }
        for name, must, may in zip(names, necessary, possible, strict=True)
    }
