"""A criterion is a condition as a dimensionless number: positive where it holds, and negative where it fails."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple, Protocol

import numpy as np

from hazbound.graph.evaluate import settled
from hazbound.graph.functions import apply
from hazbound.graph.logic import ALL, GREATER, NOT, R_AND, R_OR
from hazbound.graph.nodes import ALWAYS, NEVER, Condition, Expr, Node, as_expr, parts_of, sides_of, unnamed, walk
from hazbound.graph.program import Program
from hazbound.graph.render import in_symbols
from hazbound.model import Criterion, Model
from hazbound.solver.ranges import Range


class KnownRange(NamedTuple):
    """`lower` and `upper` enclose every value. Some value is at most `least_seen`, and some at least `most_seen`."""

    lower: float
    upper: float
    least_seen: float
    most_seen: float

    @staticmethod
    def exactly(lower: float, upper: float) -> KnownRange:
        return KnownRange(lower, upper, lower, upper)


class Criteria:
    """A model has one criterion for each indicator with a limit, and then the R-functions that it declares."""

    def __init__(self, model: Model) -> None:
        self.declared = {
            name: Criterion(indicator.comparison, indicator.label, f"A^{{{indicator.symbol}}}", decisive=False)
            for name, indicator in model.indicators.items()
            if indicator.comparison is not None
        } | model.criteria
        self.sides: dict[Expr, None] = {}
        """These are the values that the criteria compare."""
        self._limits = {indicator.limit for indicator in model.indicators.values()}
        self._scales = {
            frozenset((unnamed(i.value), unnamed(i.limit))): i.scale
            for i in model.indicators.values()
            if i.scale and i.limit is not None
        }
        self._built: dict[object, Expr] = {}
        self.values = {name: self.of(criterion.condition) for name, criterion in self.declared.items()}
        self._names: dict[Node, str] = {i.value: i.symbol for i in model.indicators.values()}
        for name, criterion in self.declared.items():
            self._names.setdefault(self.values[name], criterion.symbol)

    @cached_property
    def formulas(self) -> dict[str, str]:
        names = self._names
        return {
            name: in_symbols(value, names) if names[value] == self.declared[name].symbol else names[value]
            for name, value in self.values.items()
        }

    def of(self, condition: Condition) -> Expr:
        is_comparison = condition.operation is GREATER
        key = tuple(map(unnamed, condition.args)) if is_comparison else condition
        if key not in self._built:
            self._built[key] = self._margin(*sides_of(condition)) if is_comparison else self._joined(condition)
        return self._built[key]

    def _joined(self, condition: Condition) -> Expr:
        if condition is ALWAYS or condition is NEVER:
            return as_expr(1 if condition is ALWAYS else -1)
        parts = [self.of(part) for part in parts_of(condition)]
        if condition.operation is NOT:
            return -parts[0]
        return reduce(lambda x, y: apply(R_AND if condition.operation is ALL else R_OR, x, y), parts)

    def _margin(self, greater: Expr, lesser: Expr) -> Expr:
        """Return the difference as a share of the limit, where there is a positive one."""
        self.sides |= {greater: None, lesser: None}
        if scale := self._scales.get(frozenset((unnamed(greater), unnamed(lesser)))):
            return (greater - lesser) / scale
        limit_is_greater = greater in self._limits or (lesser.varies and not greater.varies)
        limit = greater if limit_is_greater and lesser not in self._limits else lesser
        if settled(limit > 0):
            return (greater - lesser) / limit
        return greater - lesser


class Bounded(Protocol):
    """This is the part of a study that is needed to bound its criteria."""

    criterion_ranges: dict[Expr, Range]

    @property
    def criteria(self) -> Criteria: ...

    @property
    def ranges(self) -> Mapping[Expr, Range]: ...

    def known(self, expr: Expr) -> KnownRange: ...

    def values(self, roots: Iterable[Node]) -> Mapping[Node, float]: ...


def bound_criteria(studies: Sequence[Bounded]) -> None:
    """Fill in the `criterion_ranges` of studies that share one model.

    An R-function rises with each argument, so the bounds of what it compares also bound it.
    """
    criteria = studies[0].criteria
    values = list(dict.fromkeys(value for value in criteria.values.values() if not value.incomplete))
    sides = [side for side in criteria.sides if side.varies and not side.incomplete]
    row_of: dict[Node, int] = {side: row for row, side in enumerate(sides)}
    compared = [[row_of[n] for n in walk([value], stop=row_of.__contains__) if n in row_of] for value in values]
    table = np.array([[study.known(side) for side in sides] for study in studies]).reshape(len(studies), -1, 4)
    lower, upper, least, most = table.T
    bounds = Program(values, sides).enclose(np.hstack([lower, least, most]), np.hstack([upper, least, most]))
    # The axes become (study, criterion, box, end). The boxes are the whole range, the least seen and the most seen.
    by_study = bounds.reshape(len(values), 2, 3, len(studies)).transpose(3, 0, 2, 1).tolist()
    moving = (most - least > 1e-9 * np.abs(most)).T.tolist()
    for study, found, moves in zip(studies, by_study, moving, strict=True):
        nominal = study.values(values)
        for value, rows, (whole, *at_ends) in zip(values, compared, found, strict=True):
            # Two sides need not reach their ends together.
            seen = at_ends if sum(moves[row] for row in rows) < 2 else [[nominal[value]] * 2]
            searched = study.ranges.get(value)
            points = searched.points[:, :0] if searched else np.empty((0, 0))
            own = Range(whole[0], whole[1], min(ends[1] for ends in seen), max(ends[0] for ends in seen), points)
            study.criterion_ranges[value] = own.narrowed(searched) if searched else own
