"""What a rule set declares about one case: indicators, criteria, and the rules that give the outcome."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

from hazbound.citations import Citation
from hazbound.graph.evaluate import may_hold
from hazbound.graph.formula import building
from hazbound.graph.functions import maximum
from hazbound.graph.nodes import ALWAYS, Condition, Constant, Expr, Node, Value, as_condition, as_expr

if TYPE_CHECKING:
    from hazbound.blocks import Section
    from hazbound.graph.interval import Array
    from hazbound.inputs.record import Usage
    from hazbound.ruleset import RuleSet
    from hazbound.solver.ranges import Range
    from hazbound.solver.verdict import Verdict
    from hazbound.study import Study

Adverse = Literal[">", ">=", "<", "<="]
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


@dataclass(frozen=True, eq=False)
class Indicator:
    value: Expr
    label: str
    symbol: str
    unit: str
    limit: Expr | None
    adverse: Adverse
    source: Citation | None
    parts: Mapping[str, Expr]
    comparison: Condition | None
    scale: float | None

    @property
    def exceeded(self) -> Condition:
        """Holds on the adverse side of the limit."""
        if self.comparison is None:
            raise TypeError(f"The indicator {self.label!r} has no limit")
        return self.comparison


@dataclass(frozen=True, eq=False)
class Criterion:
    condition: Condition
    label: str
    symbol: str
    decisive: bool


class OwnSolver(Protocol):
    """Takes the place of the general search for a model that is too large for it. Points follow `study.factors`."""

    def ranges(self, study: Study) -> Mapping[Expr, Range]:
        """Of every indicator."""

    def verdict(self, study: Study) -> Verdict: ...

    def swings(self, study: Study) -> Array:
        """A quick guess of how far each indicator in doubt (row) moves as one factor (column) runs over its range."""

    def corner(self, outcome: str) -> Array:
        """A quick guess of the inputs at which an outcome is likeliest."""

    def effort(self, lower: Array, upper: Array) -> float:
        """A guess of how many single boxes take as much work as enclosing these (columns) together."""

    def work_done(self) -> int:
        """By all its searches so far, in the units of `Program.cost`."""


class Model:
    def __init__(self, ruleset: RuleSet, readings: Mapping[str, str], usage: Usage, *, warns: bool = True) -> None:
        self.ruleset, self.usage = ruleset, usage
        self._warns = warns
        """A model that serves only for its verdict need not work out which warnings apply."""
        self._chosen = readings
        self.indicators: dict[str, Indicator] = {}
        self.criteria: dict[str, Criterion] = {}
        self.rules: list[tuple[str, Condition]] = []
        self.readings: dict[str, str] = {}
        """Those that bear on the case, with the option taken."""
        self._moot: set[str] = set()
        self.warnings: list[str] = []
        self.assumptions: list[tuple[str, Citation | str | None]] = []
        self.shown: list[Node] = []
        self.sections: list[Callable[[Study], Section | None]] = []
        self.solver: OwnSolver | None = None
        self.earners: dict[str, Mapping[str, Condition]] = {}

    def indicator(
        self,
        id: str,
        value: Value | None = None,
        *,
        label: str,
        symbol: str,
        unit: str = "",
        limit: Value | None = None,
        adverse: Adverse = ">",
        source: Citation | None = None,
        parts: Mapping[str, Expr] | None = None,
        scale: float | None = None,
    ) -> Indicator:
        """A figure that the result bounds. With a limit, it also gets a dimensionless criterion of the same id.

        That is its excess over the limit, divided by `scale`, or else by the limit.
        `parts` are its values by subject. The greatest is named as governing, and is the default `value`.
        """
        if id in self.indicators:
            raise ValueError(f"The indicator {id!r} is declared twice")
        whole = maximum(*(parts or {}).values()) if value is None else as_expr(value)
        bound = None if limit is None else as_expr(limit)
        source = source or (bound.source if isinstance(bound, Constant) else None)
        comparison = None if bound is None else _COMPARISONS[adverse](whole, bound)
        self.indicators[id] = Indicator(
            whole, label, symbol, unit, bound, adverse, source, parts or {}, comparison, scale
        )
        return self.indicators[id]

    def criterion(self, id: str, condition: Condition, *, label: str, symbol: str, decisive: bool = False) -> Condition:
        """Report a condition as an R-function. The one `decisive` criterion gives the verdict's `s`."""
        self.criteria[id] = Criterion(as_condition(condition), label, symbol, decisive)
        return condition

    def outcome(self, id: str, when: Condition = ALWAYS, *, earned_by: Mapping[str, Condition] | None = None) -> None:
        """The first outcome whose condition holds is the verdict, so the last has no condition.

        The subjects whose `earned_by` holds at the nominal inputs are named as governing the verdict.
        """
        if id not in self.ruleset.outcomes:
            raise ValueError(f"{id!r} is not among the outcomes of {self.ruleset.id}")
        self.rules.append((id, as_condition(when)))
        if earned_by:
            self.earners[id] = earned_by

    def reading(self, id: str) -> str:
        """The option in force. Ask only where it matters: the check is then repeated under each of the others."""
        default = next(iter(self.ruleset.readings[id].options))
        return self.readings.setdefault(id, self._chosen.get(id, default))

    def set_aside(self, *readings: str) -> None:
        """Promise that no options of these readings, alone or with others set aside, change the outcome of this model.

        They are still listed, but the check is not repeated for them. That matters where many readings multiply.
        """
        self._moot.update(readings)

    @property
    def live_readings(self) -> dict[str, str]:
        """Those that may change the outcome, with the option taken."""
        return {name: option for name, option in self.readings.items() if name not in self._moot}

    def warn(self, text: str, when: Condition = ALWAYS) -> None:
        """Given unless `when` is ruled out for the stated ranges."""
        if self._warns and may_hold(when):
            self.warnings.append(text)

    def assume(self, text: str, source: Citation | str | None = None) -> None:
        """An assumption other than a field's default, which is listed by itself."""
        self.assumptions.append((text, source))

    def subject(self, name: str | None) -> AbstractContextManager[None]:
        """In a `with` block: the steps built inside belong to this source or scenario."""
        return building(name)

    def show(self, *values: Expr) -> None:
        """Put steps in the trace that no indicator or outcome depends on."""
        self.shown += values

    def section(self, make: Callable[[Study], Section | None]) -> None:
        """Add tables and figures to the result. `make` runs once, after the verdict."""
        self.sections.append(make)

    def validate(self) -> None:
        if not self.rules or self.rules[-1][1] is not ALWAYS:
            raise ValueError(f"{self.ruleset.id}: the last outcome must have no condition")
