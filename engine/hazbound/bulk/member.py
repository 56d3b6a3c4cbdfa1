"""These classes let one case of a family be used as a study of its own."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from hazbound.arrays import FloatArray
from hazbound.case import Case
from hazbound.criteria import KnownRange
from hazbound.errors import CaseError, dotted
from hazbound.graph.nodes import Expr, Factor, Node, Path
from hazbound.solver.boxes import Boxes
from hazbound.solver.promise import promised
from hazbound.solver.ranges import Range, Tolerance
from hazbound.solver.verdict import Verdict
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.unstated.questions import Doubt
from hazbound.unstated.readings import Departures


class AloneError(Exception):
    """The family's passes do not answer this, so the case must be checked alone."""


class PendingError(Exception):
    """A variant of a case must be solved first, together with its like from other cases."""

    def __init__(self, solved: SolvedCase, key: str, variant: Case) -> None:
        self.solved = solved
        self.key = key
        self.variant = variant


@dataclass
class SolvedCase:
    """This is what a family has found for one case, under each combination of readings."""

    case: Case
    studies: Mapping[Departures, Study]
    """These are the family's own studies. Their nodes hold no numbers."""
    verdicts: Mapping[Departures, Verdict | None]
    ends: Mapping[Expr, tuple[float, float]]
    """These are bounds on the computed ends of its open values."""
    variants: dict[str, SolvedCase | Study | CaseError] = field(default_factory=dict)

    def departures(self, readings: Mapping[str, str]) -> Departures:
        """Return those of the departing readings that the model comes to ask for."""
        found: Departures = frozenset()
        while found in self.studies:
            asked = self.studies[found].model.live_readings
            departing = [name for name, own in asked.items() if readings.get(name, own) != own]
            if not departing:
                return found
            found |= {(departing[0], readings[departing[0]])}
        raise AloneError

    def variant(self, changes: Mapping[Path, object], readings: Mapping[str, str]) -> StatedStudy:
        key = json.dumps({dotted(path): value for path, value in changes.items()})
        if key not in self.variants:
            raise PendingError(self, key, self.case.with_stated(changes))
        found = self.variants[key]
        if isinstance(found, CaseError):
            raise AloneError
        if isinstance(found, SolvedCase):
            return VerdictStudy(found, readings)
        return found.under(readings) if readings else found


class VerdictStudy(Study):
    """This study has its verdict from a family, and can compute nothing more."""

    def __init__(self, solved: SolvedCase, readings: Mapping[str, str]) -> None:
        self._solved = solved
        self._readings = dict(readings)
        self._departures = solved.departures(readings)
        shared = solved.studies[self._departures]
        self.case = solved.case
        self.work = shared.work
        self.model = shared.model
        self.solver = shared.solver
        self.factors = []

    @cached_property
    def assumed_verdict(self) -> Verdict:
        if (verdict := self._solved.verdicts[self._departures]) is None:
            raise AloneError
        return verdict

    @cached_property
    def doubt(self) -> Doubt:
        if self.openings and (self.coverage.refusals or self.coverage.possible - set(self.assumed_verdict.possible)):
            # Finding which open values matter takes searches of this case's own. The rest still comes from the family.
            # The readings are tried first, while the coverage is still the family's.
            self.reading_verdicts  # noqa: B018
            alone = Study(self.case)
            self.coverage = alone.coverage
            return alone.doubt
        return Doubt({}, {})

    def known(self, expr: Expr) -> KnownRange:
        return KnownRange.exactly(*self._solved.ends[expr])

    def under(self, readings: Mapping[str, str]) -> StatedStudy:
        return VerdictStudy(self._solved, {**self._readings, **readings})

    def with_stated(self, changes: Mapping[Path, object]) -> StatedStudy:
        return self._solved.variant(changes, self._readings)


class Member(VerdictStudy):
    """A member also has its figures from the family's passes."""

    def __init__(self, solved: SolvedCase, factors: Sequence[Factor], box: Boxes, values: dict[Node, float]) -> None:
        super().__init__(solved, {})
        first = solved.studies[frozenset()]
        self.indicators = first.indicators
        self.criteria = first.criteria
        self._ranges: Mapping[Expr, Range] = {}
        self.criterion_ranges = {}
        self._values = values
        lower, upper, nominal = (ends[:, 0].tolist() for ends in (box.lower, box.upper, box.anchor))
        self._anchor = box.anchor[:, 0]
        self._nominals = dict(zip(factors, nominal, strict=True))
        self._stated_ends = dict(zip(factors, zip(lower, upper, strict=True), strict=True))
        self._rows = [at for at in range(len(first.factors)) if lower[at] < upper[at]]
        self.factors = [factors[at] for at in self._rows]
        self.whole_witnesses: Mapping[str, FloatArray] = {}
        """These have a value for each of the family's factors, even for one that is exact in this case."""

    @property
    def ranges(self) -> Mapping[Expr, Range]:
        return self._ranges

    def wanted(self) -> dict[Expr, Tolerance]:
        rough = replace(promised(None), allowance=1)
        return {side: rough for side in self.criteria.sides if not side.incomplete} | super().wanted()

    def take(self, ranges: Mapping[Expr, Range], verdict: Verdict) -> None:
        self._ranges = ranges
        self.whole_witnesses = verdict.witnesses or {verdict.nominal: self._anchor}
        own = {name: at[self._rows] for name, at in verdict.witnesses.items()}
        self.assumed_verdict = replace(verdict, witnesses=own)
        self.at_witnesses = {}

    def known(self, expr: Expr) -> KnownRange:
        is_end_alone = expr in self._solved.ends and expr not in self.ranges and expr not in self._stated_ends
        return super().known(expr) if is_end_alone else Study.known(self, expr)

    def bound_all(self) -> None:
        """Do nothing, because the family has bounded everything."""
