"""One case of a family, seen as a study of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hazbound.case import Case
from hazbound.graph.interval import Array
from hazbound.graph.nodes import Expr, Factor, Node
from hazbound.solver.boxes import Boxes
from hazbound.solver.ranges import Range, Tolerance
from hazbound.solver.verdict import Verdict
from hazbound.study import Study, promised
from hazbound.unstated.readings import Departures

Answer = tuple[Verdict, Mapping[str, str]]
"""The verdict under other readings, and the readings that then bear on the case."""


class Member(Study):
    """Its numbers come from the family's passes. The shared nodes hold none, so it can compute nothing more."""

    def __init__(self, first: Study, case: Case, factors: Sequence[Factor], box: Boxes, values: dict[Node, float]):
        self.case, self.work = case, first.work
        self.model, self.indicators, self.criteria = first.model, first.indicators, first.criteria
        self.ranges, self.criterion_ranges, self._values = {}, {}, values
        lower, upper, nominal = (row[:, 0].tolist() for row in (box.lower, box.upper, box.anchor))
        self._point = dict(zip(factors, nominal, strict=True))
        self._stated = dict(zip(factors, zip(lower, upper, strict=True), strict=True))
        self._rows = [row for row in range(len(first.factors)) if lower[row] < upper[row]]
        self.factors = [factors[row] for row in self._rows]
        self.whole_witnesses: Mapping[str, Array] = {}
        """Over all the family's factors, exact ones too."""

    def wanted(self) -> dict[Expr, Tolerance]:
        rough = replace(promised(None), allowance=1)
        return {side: rough for side in self.criteria.sides if not side.incomplete} | super().wanted()

    def take(self, ranges: Mapping[Expr, Range], verdict: Verdict, others: Mapping[Departures, Answer]) -> None:
        self.ranges, self._others, self.whole_witnesses = dict(ranges), others, verdict.witnesses
        own = {name: at[self._rows] for name, at in verdict.witnesses.items()}
        self.assumed_verdict = replace(verdict, witnesses=own)
        self.at_witnesses = {}

    def bound_all(self) -> None:
        """The family has done so."""

    def verdict_with(self, readings: Mapping[str, str]) -> Answer:
        return self._others[frozenset(readings.items())]
