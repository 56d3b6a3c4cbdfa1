"""One case under one model: its factors, its verdict, and the bounds of anything computed from it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hazbound.blocks import Span
from hazbound.case import Case
from hazbound.criteria import Criteria, bound_criteria
from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.evaluate import nominal_values, precise_value, span_of
from hazbound.graph.interval import Array
from hazbound.graph.logic import R_AND, R_OR
from hazbound.graph.nodes import Condition, Expr, Factor, Leaf, Node, Path
from hazbound.graph.program import Program
from hazbound.inputs.record import Opening
from hazbound.model import Indicator
from hazbound.notation import rounded
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import DEFAULT_WORK
from hazbound.solver.decision import Decision, without_settled
from hazbound.solver.memory import SearchMemory
from hazbound.solver.ranges import Range, Tolerance, factors_of, find_ranges, is_long_sum
from hazbound.solver.verdict import UndeterminedError, Verdict, decide
from hazbound.text import Text, _
from hazbound.unstated.coverage import Coverage, coverage_of, coverage_under, enveloped_under
from hazbound.unstated.questions import Doubt, doubt_of
from hazbound.unstated.readings import Trials, trials_of

_AIM = 0.4
"""Of the promised tolerance, so that rounding for display stays within it too."""
_DIGITS = 10
_UNDERFLOW = 1e-250
_R_FUNCTION = Tolerance(0.008, 0.0008, allowance=300)


def promised(limit: float | None, share: float = 1) -> Tolerance:
    """A bound is within 1 % of its true end, or 0.1 % of the threshold."""
    return Tolerance(0.01 * share, 0.001 * share * abs(limit or 0), math.nan if limit is None else limit)


def _is_near(value: float, limit: float | None) -> bool:
    return limit is not None and abs(value - limit) <= 1e-11 * (abs(limit) or 1)


def _live_in(coverage: Coverage) -> dict[str, str]:
    return {name: option for variant in coverage.variants for name, option in variant.study.model.live_readings.items()}


class Study:
    """Everything is computed when first asked for. `verdict` raises `CaseError` if an absent input is needed.

    The model and its figures have every open value at its nominal one. Only `verdict` covers all that is open.
    """

    def __init__(
        self, case: Case, readings: Mapping[str, str] | None = None, work: int = DEFAULT_WORK, *, warns: bool = True
    ) -> None:
        self.case, self.work = case, work
        self.model = case.model(readings, warns=warns)
        self._readings = {**(readings or {}), **self.model.readings}
        self.indicators = {name: i for name, i in self.model.indicators.items() if not i.value.incomplete}
        """Those that the case has the inputs for."""
        self.factors = [leaf for leaf in self.model.usage.leaves.values() if isinstance(leaf, Factor) and leaf.varies]
        """The uncertain inputs. Points and boxes have one row for each."""
        self.ranges: dict[Expr, Range] = {}
        self.criterion_ranges: dict[Expr, Range] = {}
        self._point: Mapping[Factor, float] = {}
        self._stated: Mapping[Leaf, tuple[float, float]] = {}
        """These two take the place of the factors' own numbers, where many cases share one model."""
        self._hints: list[Array] = []
        self._memory = SearchMemory()
        self._values: dict[Node, float] = {}
        self._verdicts: dict[tuple[tuple[str, Condition], ...], Verdict] = {}
        """By rules. Readings that come to the same rules share one search."""

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria(self.model)

    @cached_property
    def decision(self) -> Decision:
        if strays := set(factors_of([condition for _outcome, condition in self.model.rules])) - set(self.factors):
            raise TypeError(f"Factors must come from the case, or no witness can name them: {[f.path for f in strays]}")
        return Decision(self.model.rules, self.factors)

    @cached_property
    def short_decision(self) -> Decision:
        """The same within the stated ranges, and quicker to run on many boxes."""
        rules = without_settled(self.model.rules)
        return self.decision if rules == self.model.rules else Decision(rules, self.factors)

    @property
    def openings(self) -> Mapping[Path, Opening]:
        return self.model.usage.openings

    @cached_property
    def assumed_verdict(self) -> Verdict:
        """Over the stated ranges alone. It proves nothing about a case that leaves a value open."""
        try:
            if self.model.solver:
                return self.model.solver.verdict(self)
            rules = tuple(self.model.rules)
            if rules not in self._verdicts:
                self._verdicts[rules] = decide(self.decision, self.ranges, self._hints, self.work, memory=self._memory)
            return self._verdicts[rules]
        except UndeterminedError as error:
            raise self._refusal(error.point) from None

    @cached_property
    def coverage(self) -> Coverage:
        # The case's own refusal comes before any of its variants'.
        self.assumed_verdict  # noqa: B018
        return coverage_of(self)

    @cached_property
    def verdict(self) -> Verdict:
        """Over the stated ranges and the open values. Its witnesses are only those that need no open value to move."""
        return self.coverage.verdict(self.assumed_verdict) if self.openings else self.assumed_verdict

    @property
    def is_assessed(self) -> bool:
        """False where the rules can only answer that the case gives them nothing to judge."""
        return any(self.case.ruleset.outcomes[outcome].is_finding for outcome, _when in self.model.rules)

    @cached_property
    def doubt(self) -> Doubt:
        """What the open values add to the verdict."""
        return doubt_of(self) if self.openings else Doubt({}, {})

    @cached_property
    def stated_witnesses(self) -> Mapping[str, Array]:
        """Values of the factors that give each outcome, with every open value at its nominal one."""
        if self.verdict.status != "questionable":
            return {}
        return self.verdict.witnesses or {self.verdict.nominal: np.array([self.nominal_of(f) for f in self.factors])}

    def closings(self) -> dict[Path, Any]:
        """The nominal value of everything that is open, and of what stating that opens in turn."""
        own = {path: opening.nominal for path, opening in self.openings.items()}
        return self.coverage.variants[0].closings() | own if own else {}

    @cached_property
    def readings_asked(self) -> Mapping[str, str]:
        """The readings that bear on the case or on what it leaves open, with the option taken."""
        variants = self.coverage.variants if self.openings else []
        models = [self.model, *(variant.study.model for variant in variants)]
        return {name: option for model in models for name, option in model.readings.items()}

    @cached_property
    def live_readings(self) -> Mapping[str, str]:
        """Those of them that may change the verdict."""
        return self.model.live_readings | (_live_in(self.coverage) if self.openings else {})

    @cached_property
    def trials(self) -> Trials:
        """The verdicts under other readings."""
        return trials_of(self)

    def nominal_of(self, factor: Factor) -> float:
        return self._point.get(factor, factor.nominal)

    def values(self, roots: Iterable[Node]) -> Mapping[Node, float]:
        """The values at the nominal inputs of `roots` and all under them."""
        if fresh := [root for root in roots if root not in self._values]:
            self._values |= nominal_values(fresh, self._values)
        return self._values

    def limit_of(self, indicator: Indicator) -> float | None:
        limit = indicator.limit
        return None if limit is None or limit.incomplete else self.values([limit])[limit]

    def tighten(self, wanted: Mapping[Expr, Tolerance]) -> None:
        """Add to `ranges`. Doing so before asking for the verdict also spares its search."""
        fresh = {expr: tolerance for expr, tolerance in wanted.items() if expr not in self.ranges}
        solver = self.model.solver
        self.ranges |= solver.ranges(self) if solver else find_ranges(fresh, self.factors, self.work)

    def indicator_tolerances(self) -> dict[Expr, Tolerance]:
        return {i.value: promised(self.limit_of(i), _AIM) for i in self.indicators.values()}

    def spans(self, exprs: Sequence[Expr], threshold: float | None = None, *, tight: bool = True) -> list[Span]:
        """Nominal values with proved bounds. Without `tight` they come from one pass of plain intervals."""
        if tight:
            self.tighten(dict.fromkeys(exprs, promised(threshold, _AIM)))
        self.values(exprs)
        return [self.span(expr, threshold) for expr in exprs]

    def wanted(self) -> dict[Expr, Tolerance]:
        """Indicators and R-functions. A simple criterion follows from the bounds of its indicator."""
        joined = [value for value in self.criteria.values.values() if value.operation in (R_OR, R_AND)]
        if any(map(is_long_sum, self.criteria.sides)):
            joined = []
        return {value: _R_FUNCTION for value in joined if not value.incomplete} | self.indicator_tolerances()

    def bound_all(self) -> None:
        """The indicators and the criteria."""
        self.tighten(self.wanted())
        bound_criteria([self])

    def known(self, expr: Expr) -> tuple[float, float, float, float]:
        """The best bounds so far, and then the least and the greatest value that it is known to reach."""
        if isinstance(expr, Leaf):
            return self._stated.get(expr, (expr.lower, expr.upper)) * 2
        if found := self.criterion_ranges.get(expr) or self.ranges.get(expr):
            return found.lower, found.upper, found.least_seen, found.most_seen
        lower, upper = span_of(expr).ends[:, 0].tolist()
        value = min(max(self.values([expr])[expr], lower), upper)
        return lower, upper, value, value

    def is_tight(self, expr: Expr, limit: float | None) -> bool:
        """Whether its bounds are as near its true ends as promised."""
        if not expr.varies:
            return True
        found, tolerance = self.ranges[expr], promised(limit, 0.999)
        # Rounding keeps a bound a little off a true end of exactly zero.
        noise = max(1e-12 * (found.most_seen - found.least_seen), _UNDERFLOW)
        return found.meets(replace(tolerance, absolute=max(tolerance.absolute, noise)))

    def span(self, expr: Expr, threshold: float | None = None) -> Span:
        """From the best bounds so far, rounded outward and never across the threshold."""
        lower, upper, _least, _most = self.known(expr)
        value = self.values([expr])[expr]
        if _is_near(value, threshold):
            value = float(precise_value(expr, self._point))
            if set(self.factors).isdisjoint(factors_of([expr])):
                lower = upper = value
        lower, upper = rounded(lower, _DIGITS, "down", threshold), rounded(upper, _DIGITS, "up", threshold)
        return Span(min(max(rounded(value, _DIGITS + 2, limit=threshold), lower), upper), lower, upper, threshold)

    @cached_property
    def at_witnesses(self) -> dict[str, list[float]]:
        """For each witness, the indicators in plain floats."""
        witnesses = self.stated_witnesses
        if not witnesses:
            return {}
        program = Program([indicator.value for indicator in self.indicators.values()], self.factors)
        return dict(zip(witnesses, program.at(np.array(list(witnesses.values())).T).T.tolist(), strict=True))

    def indicators_at(self, outcome: str) -> dict[str, float]:
        """At the witness of that outcome."""
        return self._indicators(self.stated_witnesses[outcome], self.at_witnesses[outcome])

    def indicators_at_point(self, point: Array) -> dict[str, float]:
        program = Program([indicator.value for indicator in self.indicators.values()], self.factors)
        return self._indicators(point, program.at(point[:, None])[:, 0].tolist())

    def _indicators(self, at: Array, values: list[float]) -> dict[str, float]:
        """From their `values` in floats, which may put one that lies on its limit to either side of it."""
        point = {**self._point, **dict(zip(self.factors, at.tolist(), strict=True))}
        if all(value == factor.nominal for factor, value in point.items()):
            # The nominal values take the right branch even on its limit.
            values = [self.values([each.value])[each.value] for each in self.indicators.values()]
        return {
            name: float(precise_value(each.value, point)) if _is_near(value, self.limit_of(each)) else value
            for (name, each), value in zip(self.indicators.items(), values, strict=True)
        }

    def verdict_under(self, reading: str, option: str) -> Verdict:
        """With another option for one reading."""
        return self.verdict_with({reading: option})[0]

    def verdict_with(self, readings: Mapping[str, str]) -> tuple[Verdict, Mapping[str, str]]:
        """With other options for some readings; and the readings that may then change the verdict."""
        if not self.openings:
            other = self.under(readings)
            return other.verdict, other.live_readings
        # A site's model is dear to build, and the envelopes that are already read mostly settle it.
        if self.model.solver and (wide := enveloped_under(self, readings)):
            (outcome,) = wide.possible
            return Verdict("certain", outcome, [outcome], {}), _live_in(wide)
        coverage = coverage_under(self, readings)
        first = coverage.variants[0]
        if coverage.refusals or first.is_envelope:
            other = self.under(readings)
            return coverage.verdict(other.assumed_verdict), other.model.live_readings | _live_in(coverage)
        # The first variant has the nominal options, so it has the nominal outcome too.
        return coverage.verdict(replace(first.study.assumed_verdict, witnesses={})), _live_in(coverage)

    def under(self, readings: Mapping[str, str]) -> Study:
        """With other options for some readings. The bounds and witnesses found here spare most of the work."""
        other = Study(self.case, {**self._readings, **readings}, self.work, warns=False)
        if other.factors == self.factors:
            other._verdicts = self._verdicts
        return self._handed_on(other)

    def with_stated(self, changes: Mapping[Path, Any]) -> Study:
        """With some of the open values stated."""
        return self._handed_on(Study(self.case.with_stated(changes), self._readings, self.work, warns=False))

    def _handed_on(self, other: Study) -> Study:
        """Give it the bounds of the nodes that it shares, and the points that were worth trying here."""
        other._memory = self._memory
        if self.model.solver or not set(self.factors) <= set(other.factors):
            return other
        rows, anchor = [other.factors.index(factor) for factor in self.factors], Boxes.of(other.factors).anchor

        def moved(points: Array) -> Array:
            whole = np.repeat(anchor, points.shape[1], axis=1)
            whole[rows] = points
            return whole

        known = self._verdicts.get(tuple(self.model.rules))
        other.ranges = {expr: replace(found, points=moved(found.points)) for expr, found in self.ranges.items()}
        other._hints = [moved(point[:, None])[:, 0] for point in (known.witnesses.values() if known else ())]
        return other

    def varied(self, changes: Mapping[Path, Any], *, warns: bool = True) -> Study:
        """Of the same case with new JSON values at some inputs' paths."""
        return Study(Case(self.case.replaced(changes), self.case.ruleset), self._readings, self.work, warns=warns)

    def exact_case(self, point: Array) -> dict[str, object]:
        """A whole case of exact inputs, at a point of the factors."""
        return self.case.exact(dict(zip((factor.path for factor in self.factors), point.tolist(), strict=True)))

    def path_of(self, leaf: Factor) -> str:
        """The factor's key in the result's `inputs`."""
        return dotted(self.case.as_typed(leaf.path))

    def _refusal(self, point: Array) -> CaseError:
        if lacking := self.decision.lacking_at(point):
            cause = _("The verdict depends on this value, so it must be given.")
            return CaseError(Fault(dotted(self.case.as_typed(leaf.path)), cause) for leaf in lacking)
        moved = np.flatnonzero(point != [factor.nominal for factor in self.factors])
        where = Text.join(
            Text.join([self.path_of(self.factors[row]), float(point[row])], " = ") for row in moved[:12].tolist()
        )
        cause = _("A formula has no value at {where}.", where=where if moved.size else _("the nominal inputs"))
        return CaseError([Fault("", cause)])
