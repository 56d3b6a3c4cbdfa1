"""A model holds what a rule set declares about one case: indicators, criteria, and the rules that give the outcome."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from hazbound.blocks import Section
from hazbound.citations import Citation
from hazbound.graph.evaluate import may_hold
from hazbound.graph.formula import building
from hazbound.graph.functions import maximum
from hazbound.graph.nodes import ALWAYS, Condition, Constant, Expr, Node, Value, as_condition, as_expr
from hazbound.inputs.record import Usage
from hazbound.solver.interface import Solver

if TYPE_CHECKING:
    from hazbound.ruleset import RuleSet
    from hazbound.study import Study

Adverse = Literal[">", ">=", "<", "<="]
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


@dataclass(frozen=True, eq=False)
class Indicator:
    """An indicator is a figure that the result bounds, often with a limit. `Model.indicator` makes one."""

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
        """Return the condition that the value is on the adverse side of the limit."""
        if self.comparison is None:
            raise TypeError(f"The indicator {self.label!r} has no limit")
        return self.comparison


@dataclass(frozen=True, eq=False)
class Criterion:
    """A criterion is a condition that the result reports as an R-function."""

    condition: Condition
    label: str
    symbol: str
    decisive: bool


class Model:
    """A rule set's `build` function fills in a model. It is valid only inside the ranges that it was built for."""

    def __init__(self, ruleset: RuleSet, readings: Mapping[str, str], usage: Usage, *, warns: bool = True) -> None:
        self.ruleset = ruleset
        self.usage = usage
        self.warns = warns
        """A model that serves only for its verdict need not work out which warnings apply."""
        self._chosen = readings
        self.indicators: dict[str, Indicator] = {}
        self.criteria: dict[str, Criterion] = {}
        self.rules: list[tuple[str, Condition]] = []
        self.readings: dict[str, str] = {}
        """These are the readings that bear on the case, each with the option taken."""
        self._moot: set[str] = set()
        self.warnings: list[str] = []
        self.assumptions: list[tuple[str, Citation | str | None]] = []
        self.shown: list[Node] = []
        self.sections: list[Callable[[Study], Section | None]] = []
        self.solver: Solver | None = None
        """A model that is too large for the general solver brings its own."""
        self.pending_notes: list[Callable[[Study], None]] = []
        """Each is called once, when the indicators have been bounded. It may add steps and warnings."""
        self.earned_by: dict[str, Mapping[str, Condition]] = {}
        """For each outcome, this gives the condition under which each subject governs it."""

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
        """Declare a figure that the result bounds. With a limit, it also gets a dimensionless criterion of the same id.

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
        """Add a rule. The first outcome whose condition holds is the verdict, so the last has no condition.

        The subjects whose `earned_by` holds at the nominal inputs are named as governing the verdict.
        """
        if id not in self.ruleset.outcomes:
            raise ValueError(f"{id!r} is not among the outcomes of {self.ruleset.id}")
        self.rules.append((id, as_condition(when)))
        if earned_by:
            self.earned_by[id] = earned_by

    def reading(self, id: str) -> str:
        """Return the option in force. Ask only where it matters, because the check is repeated under the others."""
        default = next(iter(self.ruleset.readings[id].options))
        return self.readings.setdefault(id, self._chosen.get(id, default))

    def set_aside(self, *readings: str) -> None:
        """Promise that no options of these readings, alone or with others set aside, change the outcome of this model.

        They are still listed, but the check is not repeated for them. That matters where many readings multiply.
        """
        self._moot.update(readings)

    @property
    def live_readings(self) -> dict[str, str]:
        """Return the readings that may change the outcome, each with the option taken."""
        return {name: option for name, option in self.readings.items() if name not in self._moot}

    def warn(self, text: str, when: Condition = ALWAYS) -> None:
        """Give a warning, unless `when` is ruled out for the stated ranges."""
        if self.warns and may_hold(when):
            self.warnings.append(text)

    def assume(self, text: str, source: Citation | str | None = None) -> None:
        """List an assumption other than a field's default, which is listed by itself."""
        self.assumptions.append((text, source))

    def subject(self, name: str | None) -> AbstractContextManager[None]:
        """Use this in a `with` block. The steps that are built inside it belong to this source or scenario."""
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
