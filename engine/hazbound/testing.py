"""These checks are for a rule set's own tests. They sample, so they can find a fault but not prove its absence."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.case import Case
from hazbound.checking import findings_of
from hazbound.directions.prover import assert_provably_monotone
from hazbound.errors import dotted
from hazbound.formats.result import ResultContent
from hazbound.graph.formula import Formula
from hazbound.graph.program import Program
from hazbound.inputs.defaults import kind_of
from hazbound.inputs.fields import Field
from hazbound.inputs.structure import Group, Inputs, Items, Keyed, Variants, instance_of
from hazbound.ruleset import RuleSet
from hazbound.solver.boxes import Boxes
from hazbound.solver.decision import UNDETERMINED
from hazbound.solver.promise import promised
from hazbound.study import Study
from hazbound.unstated.variants import Variant, ends_of, variants_of

__all__ = ["assert_declared", "assert_monotone", "assert_provably_monotone", "assert_sound"]

_FLOAT_NOISE = 1e-9
_MOST_VARIANTS = 8


def assert_sound(
    case: Mapping[str, Any], *, ruleset: RuleSet | None = None, samples: int = 500, resubmit: int = 3, seed: int = 0
) -> ResultContent:
    """Sampled inputs give indicators within the bounds and a possible outcome, and every witness reproduces.

    The first `resubmit` samples are also checked as exact cases of their own. The result is returned.
    """
    study = Study(Case(case, ruleset))
    result = findings_of(study)
    whole, random = Boxes.of(study.factors), np.random.default_rng(seed)
    points = _sample(whole.lower, whole.upper, min(samples, study.solver.limits.test_samples or samples), random)

    values = Program([indicator.value for indicator in study.indicators.values()], study.factors).at(points)
    for name, row in zip(study.indicators, values, strict=True):
        _assert_within(name, result["indicators"][name], row)
    seen = {study.decision.outcomes[i] for i in study.decision.outcome_at(points).tolist() if i != UNDETERMINED}
    assert seen <= set(study.verdict.possible), f"{seen} occur, but only {study.verdict.possible} are possible"

    resubmitted = resubmit if study.factors else 0
    for point in points.T[:resubmitted]:
        exact = study.closings() | dict(zip((factor.path for factor in study.factors), point.tolist(), strict=True))
        again = findings_of(Study(Case(study.case.exact(exact), ruleset)))
        assert again["verdict"]["status"] == "certain", f"an exact case is {again['verdict']['status']}"
        assert again["verdict"]["nominal"] in study.verdict.possible, f"{point} gives {again['verdict']['nominal']}"
        for name in again["indicators"].keys() & result["indicators"].keys():
            _assert_within(name, result["indicators"][name], np.array([again["indicators"][name]["value"]]))

    for _trial in range(resubmit if study.openings else 0):
        document = _any_closed(study, random)
        verdict = Study(Case(document, ruleset)).verdict
        assert verdict.status == "certain", f"{document} states every open value, but is {verdict.status}"
        assert verdict.nominal in study.verdict.possible, f"{document} gives {verdict.nominal}"
    if study.openings:
        closeness = 1e-6 if study.solver.capabilities.has_exact_points else promised(None).relative
        closed = findings_of(study.varied(study.closings()))
        for name in closed["indicators"].keys() & result["indicators"].keys():
            given, taken = (each["indicators"][name]["value"] for each in (closed, result))
            assert math.isclose(given, taken, rel_tol=closeness), (
                f"{name} is {taken} with its defaults, but {given} once they are stated"
            )

    assert len(result["witnesses"]) >= 2 or study.verdict.status != "questionable", "fewer than two witnesses"
    for witness in result["witnesses"]:
        verdict = Study(Case(witness["case"], ruleset)).verdict
        assert (verdict.status, verdict.nominal) == ("certain", witness["outcome"]), f"{witness} gives {verdict}"
    return result


def _any_closed(study: Study, random: np.random.Generator) -> dict[str, Any]:
    """Return an exact case, with a random choice of all that was open or uncertain."""
    while study.openings:
        choices = {path: each.options for path, each in study.openings.items() if each.options}
        changes = {path: options[random.integers(len(options))] for path, options in choices.items()}
        # Another option may bring other ranges, so those wait for the next round.
        ranges = {} if choices else study.openings
        for path, opening in ranges.items():
            lower, upper = ends_of(study, opening)
            changes[path] = _sample(np.array([[lower]]), np.array([[upper]]), 1, random).item()
        study = study.varied(changes)
    whole = Boxes.of(study.factors)
    return study.exact_case(_sample(whole.lower, whole.upper, 1, random)[:, 0])


def assert_declared(ruleset: RuleSet, *cases: Mapping[str, Any]) -> None:
    """Every default says why it may be taken: those of the fields, and those that the example and `cases` take."""
    fields = _fields_in(instance_of(ruleset.inputs), set())
    undeclared = {name for name, field in fields if field.default is not None and kind_of(field.source) == "undeclared"}
    for case in (ruleset.example, *cases):
        for variant in islice(variants_of(Variant(Study(Case(dict(case), ruleset)))), _MOST_VARIANTS):
            defaults = variant.study.model.usage.defaults.items()
            undeclared |= {dotted(path) for path, default in defaults if kind_of(default.source) == "undeclared"}
    assert not undeclared, f"{ruleset.id} does not declare why these defaults may be taken: {sorted(undeclared)}"


def _fields_in(schema: Inputs, seen: set[type]) -> Iterator[tuple[str, Field]]:
    if type(schema) in seen:
        return
    seen.add(type(schema))
    for name, field in schema.declared.items():
        yield f"{type(schema).__name__}.{name}", field
        while isinstance(field, Items | Keyed):
            field = field.item
        if isinstance(field, Group):
            yield from _fields_in(field.inputs, seen)
        if isinstance(field, Variants):
            for inner in field.variants.values():
                yield from _fields_in(inner, seen)


def assert_monotone(formula: Formula, *, samples: int = 5000, seed: int = 0) -> None:
    """Throughout its declared ranges, the formula is finite and moves with each argument as it declares."""
    operation, random = formula.operation, np.random.default_rng(seed)
    least = np.array([[max(declared.least, -1e12)] for declared in operation.ranges])
    most = np.array([[min(declared.most, 1e12)] for declared in operation.ranges])
    start, other = (_sample(least, most, samples, random) for _ in range(2))
    before = operation.at(*start)
    assert np.isfinite(before).all(), f"{operation.name} has no value at {start[:, np.isfinite(before).argmin()]}"
    for row, (name, declared) in enumerate((formula.monotone or {}).items()):
        moved = start.copy()
        moved[row] += (other[row] - start[row]) * 10 ** random.uniform(-5, 0.5, samples).clip(max=0)
        after = operation.at(*np.clip(moved, least, most))
        gain = (after - before) * np.sign(moved[row] - start[row]) * declared.direction
        wrong = ~(gain >= -_FLOAT_NOISE * np.abs(before) - 1e-15 * np.abs(before).max())
        at = int(wrong.argmax())
        assert not wrong.any(), (
            f"{operation.name} is not {type(declared).__name__} in {name}: "
            f"{before[at]} at {start[:, at].tolist()}, {after[at]} at {moved[:, at].tolist()}"
        )


def _sample(lower: FloatArray, upper: FloatArray, count: int, random: np.random.Generator) -> FloatArray:
    """Return (factor, sample): a mix of ends, uniform values, and values spread over the orders of magnitude."""
    shape = len(lower), count
    shares = [random.integers(2, size=shape), random.random(shape), 10 ** random.uniform(-7, 0, shape)]
    share = np.choose(random.choice(3, size=shape, p=[0.25, 0.45, 0.3]), shares)
    return np.asarray(np.clip(lower + share * (upper - lower), lower, upper))


def _assert_within(name: str, entry: Mapping[str, Any], values: FloatArray) -> None:
    noise = _FLOAT_NOISE * np.abs(values) + 1e-300
    inside = (entry["lower"] - noise <= values) & (values <= entry["upper"] + noise)
    assert inside.all(), f"{name} reaches {values[inside.argmin()]}, outside [{entry['lower']}, {entry['upper']}]"
