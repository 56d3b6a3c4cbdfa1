"""This module samples the inputs that have a distribution, by Monte Carlo or by a Latin hypercube.

No distribution is invented for the other uncertain inputs, or for open values. They are held at their nominal values,
and the probabilities are also bounded for any values within their ranges.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.errors import CaseError
from hazbound.formats.likelihood import ProbabilityBoundsJson, ProbabilityJson, SamplingJson
from hazbound.graph.program import Program
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.sampling import MIN_SAMPLES, Sampling
from hazbound.inputs.structure import instance_of
from hazbound.likelihood.draws import draw
from hazbound.likelihood.selection import estimates_of, indicators_moved_by, paths_of
from hazbound.likelihood.statistics import CONFIDENCE, confidence_interval, statistics_of
from hazbound.progress import report_progress
from hazbound.regions.cover import CoverModel, cover_of_verdict
from hazbound.regions.open_values import open_paths
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.outcomes import classify
from hazbound.study import Study
from hazbound.text import _

MAX_WORK = 2_000_000_000
"""The work is the number of samples times the operations in each."""
MAX_STORED = 30_000_000
"""At most so many drawn and computed numbers are kept at once. Each takes 8 bytes."""
_INTERVAL_COST = 10
"""A pass of intervals costs so many passes of plain floats."""
_START_COST = 400
"""Starting an operation costs about as much as running it on this many samples."""
_MOST_FLOAT_CHUNK = 8192
_NUMBERS_AT_ONCE = 6_000_000
_MOST_BOXES = 10_000
"""At most so many samples are decided over the whole ranges of the held inputs."""


@dataclass(frozen=True)
class _Samples:
    """These are the drawn values of a study. The values of the factor in a `row` are `draws[stream_of[row]]`."""

    study: Study
    stream_of: dict[int, int]
    draws: list[FloatArray]

    def __len__(self) -> int:
        return self.draws[0].size

    def boxes(self, model: CoverModel, at: slice) -> Boxes:
        """Return a box for each of some samples. It has the whole range of every input that is not drawn."""
        drawn = np.array([self.draws[stream][at] for stream in self.stream_of.values()])
        return model.boxes([self.study.factors[row].path for row in self.stream_of], drawn, drawn)

    def chunks(self, size: int) -> Iterator[tuple[slice, FloatArray]]:
        """Yield slices of the samples with their points (factor, sample). Inputs that are not drawn are nominal."""
        nominal = Boxes.of(self.study.factors).anchor
        for at in _slices(len(self), size):
            report_progress(_("Sampling"), at.start / len(self))
            points = np.repeat(nominal, at.stop - at.start, axis=1)
            for row, stream in self.stream_of.items():
                points[row] = self.draws[stream][at]
            yield at, points


def sample(study: Study) -> SamplingJson | None:
    """Return the result's `likelihood.sampling`, or None if even the fewest samples would take too long."""
    given = study.case.typed.get("sampling", {})
    asked = {name: given.get(name, field.default) for name, field in instance_of(Sampling).declared.items()}
    estimates = estimates_of(study)
    drawn_rows = [row for row, estimate in enumerate(estimates) if estimate.distribution]
    held_rows = [row for row, estimate in enumerate(estimates) if not estimate.distribution]
    indicators, too_many = indicators_moved_by(study, [study.factors[row] for row in drawn_rows])
    atoms = [] if study.verdict.status == "certain" else study.decision.atoms
    program = Program([*(indicator.value for indicator in indicators.values()), *atoms], study.factors)

    streams, stream_of = _streams(study, drawn_rows)
    count = min(asked["samples"], _affordable_samples(study, program, len(streams) + len(indicators)))
    if count < MIN_SAMPLES:
        return None
    draws = [draw(estimate, name, asked["method"], asked["seed"], count) for name, estimate in streams]
    samples = _Samples(study, stream_of, draws)

    values, hits = _evaluate(samples, program, len(indicators))
    outcomes = _probabilities(study, hits)
    if held_rows or study.openings:
        for name, bounds in _bounds_for_any_held_values(samples).items():
            outcomes[name]["any_values"] = bounds
    finite = {name: row for name, row in zip(indicators, values, strict=True) if np.isfinite(row).all()}
    not_finite = [name for name in indicators if name not in finite]
    return {
        "method": asked["method"],
        "seed": asked["seed"],
        "samples": count,
        "samples_asked": asked["samples"],
        "confidence": CONFIDENCE,
        "sampled": paths_of(study, drawn_rows),
        "held": paths_of(study, held_rows),
        "open": open_paths(study),
        "outcomes": outcomes,
        "indicators": {name: statistics_of(row) for name, row in finite.items()},
        "left_out": not_finite + too_many,
    }


def _streams(study: Study, rows: Sequence[int]) -> tuple[list[tuple[str, Estimate]], dict[int, int]]:
    """Return the name and the estimate of each random stream, and the number of the stream that each row takes.

    Time-share slices copy an item's other inputs. The copies are one input, so they share a stream.
    """
    estimates = estimates_of(study)
    numbers: dict[tuple[str, Estimate], int] = {}
    stream_of = {}
    for row in rows:
        key = study.path_of(study.factors[row]), estimates[row]
        stream_of[row] = numbers.setdefault(key, len(numbers))
    # The slices of one input have the same path, so a number tells their streams apart.
    seen: Counter[str] = Counter()
    streams = []
    for path, estimate in numbers:
        seen[path] += 1
        streams.append((f"{path}#{seen[path]}", estimate))
    return streams, stream_of


def _slices(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def _chunk(study: Study, program: Program) -> int:
    """Return how many samples to evaluate at once."""
    if chunk := study.solver.limits.sample_chunk:
        return chunk
    if _lacks_inputs(study):
        return min(program.chunk, study.decision.truths.chunk)
    # Plain floats take little memory, so more points than boxes can be run at once.
    that_fit = _NUMBERS_AT_ONCE // (program.length + len(study.factors))
    return max(program.chunk, min(_MOST_FLOAT_CHUNK, that_fit))


def _affordable_samples(study: Study, program: Program, numbers_per_sample: int) -> int:
    cost = program.cost + len(study.factors)
    if _lacks_inputs(study) and study.verdict.status != "certain":
        cost += _INTERVAL_COST * study.decision.truths.cost
    return min(MAX_WORK // _with_overhead(study, program, cost), MAX_STORED // numbers_per_sample)


def _with_overhead(study: Study, program: Program, cost: int) -> int:
    """Return the work that is counted for one sample, from the `cost` of its operations."""
    if study.solver.capabilities.has_exact_points:
        return cost + cost * _START_COST // _chunk(study, program)
    has_stated_number = "samples" in study.case.typed.get("sampling", {})
    return cost if has_stated_number else cost * study.solver.limits.sample_weight


def _lacks_inputs(study: Study) -> bool:
    return any(condition.incomplete for _outcome, condition in study.model.rules)


def _evaluate(samples: _Samples, program: Program, indicators: int) -> tuple[FloatArray, IndexArray]:
    """Return the values as (indicator, sample), and how many samples give each outcome of the decision.

    The outputs of the program are so many `indicators`, and then the atoms of the decision.
    """
    study = samples.study
    values = np.empty((indicators, len(samples)))
    hits = np.zeros(len(study.decision.outcomes), dtype=int)
    for at, points in samples.chunks(_chunk(study, program)):
        values[:, at], truths = np.split(program.at(points), [indicators])
        hits += np.bincount(_outcomes_at(study, points, truths), minlength=hits.size)
    return values, hits


def _outcomes_at(study: Study, points: FloatArray, truths: FloatArray) -> IndexArray:
    """Return the index of the outcome at each of the `points` (factor, sample). `truths` is (atom, sample)."""
    decision, verdict = study.decision, study.verdict
    if verdict.status == "certain":
        return np.full(points.shape[1], decision.outcomes.index(verdict.nominal))
    allowed = np.array([name in verdict.possible for name in decision.outcomes])
    # An absent input has no float to stand for it, but intervals decide wherever the verdict does not need it.
    if _lacks_inputs(study):
        return np.asarray((decision.possible_in(points, points) & allowed[:, None]).argmax(axis=0))
    found = np.asarray(decision.logic.at(truths).argmax(axis=0))
    # At a sample that lies on a limit, floats may give an outcome that the verdict has ruled out.
    misjudged = ~allowed[found]
    if misjudged.any():
        found[misjudged] = (decision.possible_at(points[:, misjudged]) & allowed[:, None]).argmax(axis=0)
    return found


def _probabilities(study: Study, hits: IndexArray) -> dict[str, ProbabilityJson]:
    """Return the probability of each outcome that is not ruled out. Only a proof gives an interval of no width."""
    count = int(hits.sum())
    hits_of = dict(zip(study.decision.outcomes, hits.tolist(), strict=True))
    entries: dict[str, ProbabilityJson] = {}
    for name in study.model.ruleset.outcomes:
        if name in study.verdict.possible:
            own = hits_of.get(name, 0)
            lower, upper = (1.0, 1.0) if study.verdict.status == "certain" else confidence_interval(own, count)
            entries[name] = {"probability": own / count, "lower": lower, "upper": upper, "count": own}
    return entries


def _bounds_for_any_held_values(samples: _Samples) -> dict[str, ProbabilityBoundsJson]:
    """Bound the probability of each outcome, wherever in their ranges the held inputs and open values lie.

    The lower bound counts the samples that allow no other outcome. The upper bound counts those that allow this one.
    """
    study, names = samples.study, samples.study.verdict.possible
    if study.verdict.status == "certain":
        return {study.verdict.nominal: {"lower": 1.0, "upper": 1.0, "samples": len(samples)}}
    possible = _possible_in_samples(samples)
    if possible is None:
        return {name: {"lower": 0.0, "upper": 1.0, "samples": 0} for name in names}
    count = possible.shape[1]
    necessary = possible & (possible.sum(axis=0) == 1)
    return {
        name: {
            "lower": confidence_interval(int(is_necessary.sum()), count)[0],
            "upper": confidence_interval(int(is_possible.sum()), count)[1],
            "samples": count,
        }
        for name, is_necessary, is_possible in zip(names, necessary, possible, strict=True)
    }


def _possible_in_samples(samples: _Samples) -> BoolArray | None:
    """Tell for each (outcome of the verdict, sample) whether any held values allow it.

    Only as many samples are taken as the work pays for. Return None if that is too few, or if there is no cover.
    """
    study, names = samples.study, samples.study.verdict.possible
    try:
        cover = [model for model in cover_of_verdict(study) if model.rules_out]
    except CaseError:
        return None
    decisions = [model.study.decision for model in cover]
    cost = sum(4 * each.truths.cost * len(names) + len(each.factors) * len(each.outcomes) for each in decisions)
    count = min(len(samples), _MOST_BOXES, study.work // cost)
    if not study.solver.capabilities.can_search_boxes or count < MIN_SAMPLES:
        return None
    parts = _slices(count, min(decision.truths.chunk for decision in decisions))
    work_per_search = study.work // (len(parts) * len(cover))
    possible = np.zeros((len(names), count), dtype=bool)
    for model, decision in zip(cover, decisions, strict=True):
        for at in parts:
            found = classify(decision, samples.boxes(model, at), Budget(work_per_search))
            for name, is_possible in zip(decision.outcomes, found.possible, strict=True):
                if name in names:
                    possible[names.index(name), at] |= is_possible
    return possible
