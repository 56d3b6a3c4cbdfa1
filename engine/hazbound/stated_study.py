"""This module studies one model of a case over the ranges that the case states."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from hazbound.arrays import FloatArray
from hazbound.blocks import Span
from hazbound.case import Case
from hazbound.criteria import Criteria, KnownRange, bound_criteria
from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.evaluate import nominal_values, precise_value, span_of
from hazbound.graph.logic import R_AND, R_OR
from hazbound.graph.nodes import Expr, Factor, Leaf, Node, Path
from hazbound.graph.program import Program
from hazbound.inputs.record import Opening
from hazbound.model import Indicator
from hazbound.notation import rounded
from hazbound.solver.budget import DEFAULT_WORK
from hazbound.solver.decision import Decision
from hazbound.solver.general import GeneralSolver
from hazbound.solver.interface import Solver
from hazbound.solver.problem import Problem
from hazbound.solver.promise import promised
from hazbound.solver.ranges import Range, Tolerance, factors_of, is_long_sum
from hazbound.solver.verdict import UndeterminedError, Verdict
from hazbound.text import Text, _

_AIM = 0.4
"""The search aims at this share of the promised tolerance, so that rounding for display stays within it too."""
_DIGITS = 10
_UNDERFLOW = 1e-250
_R_FUNCTION_TOLERANCE = Tolerance(0.008, 0.0008, allowance=300)
_MOST_INPUTS_NAMED = 12


class StatedStudy:
    """Here every open value is at its nominal value, so nothing is proved about a case that leaves a value open.

    Everything is computed when it is first asked for.
    """

    def __init__(
        self, case: Case, readings: Mapping[str, str] | None = None, work: int = DEFAULT_WORK, *, warns: bool = True
    ) -> None:
        self.case = case
        self.work = work
        self.model = case.model(readings, warns=warns)
        self._readings = {**(readings or {}), **self.model.readings}
        self.indicators = {name: i for name, i in self.model.indicators.items() if not i.value.incomplete}
        """These are the indicators that the case has the inputs for."""
        self.factors = [leaf for leaf in self.model.usage.leaves.values() if isinstance(leaf, Factor) and leaf.varies]
        """These are the uncertain inputs. Points and boxes have one row for each."""
        self._problem = Problem(self.model.rules, self.factors)
        self.solver: Solver = self.model.solver or GeneralSolver(self._problem)
        self.criterion_ranges: dict[Expr, Range] = {}
        self._values: dict[Node, float] = {}
        self._nominals: Mapping[Factor, float] = {}
        """Where many cases share one model, these take the place of the factors' own nominal values."""
        self._stated_ends: Mapping[Leaf, tuple[float, float]] = {}
        """Where many cases share one model, these take the place of the factors' own ends."""

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria(self.model)

    @property
    def decision(self) -> Decision:
        return self._problem.decision

    @property
    def short_decision(self) -> Decision:
        return self._problem.short_decision

    @property
    def openings(self) -> Mapping[Path, Opening]:
        return self.model.usage.openings

    @property
    def ranges(self) -> Mapping[Expr, Range]:
        return self.solver.ranges

    @cached_property
    def assumed_verdict(self) -> Verdict:
        """Return the verdict over the stated ranges alone, or raise `CaseError` if it needs an absent input."""
        try:
            return self.solver.decide(self.work)
        except UndeterminedError as error:
            raise self._refusal(error.point) from None

    def nominal_of(self, factor: Factor) -> float:
        return self._nominals.get(factor, factor.nominal)

    def values(self, roots: Iterable[Node]) -> Mapping[Node, float]:
        """Return the values, at the nominal inputs, of `roots` and of all the nodes under them."""
        if fresh := [root for root in roots if root not in self._values]:
            self._values |= nominal_values(fresh, self._values)
        return self._values

    def limit_of(self, indicator: Indicator) -> float | None:
        limit = indicator.limit
        return None if limit is None or limit.incomplete else self.values([limit])[limit]

    def tighten(self, wanted: Mapping[Expr, Tolerance]) -> None:
        """Add to `ranges`. If this is done before the verdict is asked for, it often spares the verdict's search."""
        self.solver.tighten(wanted, self.work)

    def indicator_tolerances(self) -> dict[Expr, Tolerance]:
        return {i.value: promised(self.limit_of(i), _AIM) for i in self.indicators.values()}

    def spans(self, exprs: Sequence[Expr], threshold: float | None = None, *, tight: bool = True) -> list[Span]:
        """Return nominal values with proved bounds. Without `tight`, one pass of plain intervals gives the bounds."""
        if tight:
            self.tighten(dict.fromkeys(exprs, promised(threshold, _AIM)))
        self.values(exprs)
        return [self.span(expr, threshold) for expr in exprs]

    def wanted(self) -> dict[Expr, Tolerance]:
        """Return the indicators and R-functions to bound. A simple criterion follows from its indicator's bounds."""
        joined = [value for value in self.criteria.values.values() if value.operation in (R_OR, R_AND)]
        if any(map(is_long_sum, self.criteria.sides)):
            joined = []
        r_functions = {value: _R_FUNCTION_TOLERANCE for value in joined if not value.incomplete}
        return r_functions | self.indicator_tolerances()

    def bound_all(self) -> None:
        """Bound the indicators and the criteria."""
        self.tighten(self.wanted())
        bound_criteria([self])

    def known(self, expr: Expr) -> KnownRange:
        """Return the best bounds so far, with the extreme values that the expression is known to reach."""
        if isinstance(expr, Leaf):
            return KnownRange.exactly(*self._stated_ends.get(expr, (expr.lower, expr.upper)))
        if found := self.criterion_ranges.get(expr) or self.ranges.get(expr):
            return KnownRange(found.lower, found.upper, found.least_seen, found.most_seen)
        lower, upper = span_of(expr).ends[:, 0].tolist()
        value = min(max(self.values([expr])[expr], lower), upper)
        return KnownRange(lower, upper, value, value)

    def is_tight(self, expr: Expr, limit: float | None) -> bool:
        """Tell whether its bounds are as near to its true ends as is promised."""
        if not expr.varies:
            return True
        found, tolerance = self.ranges[expr], promised(limit, 0.999)
        # Rounding keeps a bound a little off a true end of exactly zero.
        noise = max(1e-12 * (found.most_seen - found.least_seen), _UNDERFLOW)
        return found.meets(replace(tolerance, absolute=max(tolerance.absolute, noise)))

    def span(self, expr: Expr, threshold: float | None = None) -> Span:
        """Return the nominal value with the best bounds so far, rounded outward and never across the threshold."""
        lower, upper, _least, _most = self.known(expr)
        value = self.values([expr])[expr]
        if _is_near(value, threshold):
            value = float(precise_value(expr, self._nominals))
            if set(self.factors).isdisjoint(factors_of([expr])):
                lower = upper = value
        lower = rounded(lower, _DIGITS, "down", threshold)
        upper = rounded(upper, _DIGITS, "up", threshold)
        value = rounded(value, _DIGITS + 2, limit=threshold)
        return Span(min(max(value, lower), upper), lower, upper, threshold)

    def indicators_at_point(self, point: FloatArray) -> dict[str, float]:
        """Return each indicator's value at one value of each factor."""
        return self._refined(point, self._in_floats(point[:, None])[:, 0].tolist())

    def _in_floats(self, points: FloatArray) -> FloatArray:
        """Return the indicators as (indicator, point)."""
        return Program([indicator.value for indicator in self.indicators.values()], self.factors).at(points)

    def _refined(self, at: FloatArray, values: list[float]) -> dict[str, float]:
        """Correct the indicators' float `values`, which may put one that lies on its limit to either side of it."""
        point = {**self._nominals, **dict(zip(self.factors, at.tolist(), strict=True))}
        if all(value == self.nominal_of(factor) for factor, value in point.items()):
            # The nominal values take the right branch even on its limit.
            values = [self.values([each.value])[each.value] for each in self.indicators.values()]
        return {
            name: float(precise_value(each.value, point)) if _is_near(value, self.limit_of(each)) else value
            for (name, each), value in zip(self.indicators.items(), values, strict=True)
        }

    def under(self, readings: Mapping[str, str]) -> StatedStudy:
        """Return a study with other options for some readings. What was found here spares most of its work."""
        other = StatedStudy(self.case, {**self._readings, **readings}, self.work, warns=False)
        other.solver.start_from(self.solver, is_same_case=True)
        return other

    def with_stated(self, changes: Mapping[Path, object]) -> StatedStudy:
        """Return a study in which some of the open values are stated, as JSON."""
        other = StatedStudy(self.case.with_stated(changes), self._readings, self.work, warns=False)
        other.solver.start_from(self.solver, is_same_case=False)
        return other

    def varied(self, changes: Mapping[Path, object], *, warns: bool = True) -> Self:
        """Return a study of the same case with new JSON values at some inputs' paths."""
        case = Case(self.case.replaced(changes), self.case.ruleset)
        return type(self)(case, self._readings, self.work, warns=warns)

    def exact_case(self, point: FloatArray) -> dict[str, object]:
        """Return a whole case of exact inputs, at one value of each factor."""
        return self.case.exact(dict(zip((factor.path for factor in self.factors), point.tolist(), strict=True)))

    def path_of(self, leaf: Factor) -> str:
        """Return the factor's key in the result's `inputs`."""
        return dotted(self.case.as_typed(leaf.path))

    def _refusal(self, point: FloatArray) -> CaseError:
        """Say why the outcome is undetermined at a point."""
        if lacking := self.decision.lacking_at(point):
            cause = _("The verdict depends on this value, so it must be given.")
            return CaseError(Fault(dotted(self.case.as_typed(leaf.path)), cause) for leaf in lacking)
        moved = [
            Text.join([self.path_of(factor), value], " = ")
            for factor, value in zip(self.factors, point.tolist(), strict=True)
            if value != factor.nominal
        ]
        where = Text.join(moved[:_MOST_INPUTS_NAMED]) if moved else _("the nominal inputs")
        return CaseError([Fault("", _("A formula has no value at {where}.", where=where))])


def _is_near(value: float, limit: float | None) -> bool:
    return limit is not None and abs(value - limit) <= 1e-11 * (abs(limit) or 1)
