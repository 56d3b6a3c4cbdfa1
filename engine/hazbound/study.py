"""This module studies a whole case: its stated ranges, its open values and its disputed readings."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Path
from hazbound.solver.verdict import Verdict
from hazbound.stated_study import StatedStudy
from hazbound.unstated.coverage import Coverage, coverage_of, whole_verdict
from hazbound.unstated.questions import Doubt, doubt_of
from hazbound.unstated.readings import ReadingVerdicts, readings_asked, verdict_with, verdicts_by_readings


class Study(StatedStudy):
    """The model and its figures have every open value at its nominal value. Only `verdict` covers all that is open."""

    @cached_property
    def coverage(self) -> Coverage:
        return coverage_of(self)

    @cached_property
    def verdict(self) -> Verdict:
        """Return the verdict over the stated ranges and the open values, or raise `CaseError` for an absent input.

        Its witnesses are only those that need no open value to move.
        """
        return whole_verdict(self, self.coverage)

    @property
    def is_assessed(self) -> bool:
        """Return False if the rules can only answer that the case gives them nothing to judge."""
        return any(self.case.ruleset.outcomes[outcome].is_finding for outcome, _when in self.model.rules)

    @cached_property
    def doubt(self) -> Doubt:
        """Return what the open values add to the verdict."""
        return doubt_of(self, self.coverage) if self.openings else Doubt({}, {})

    def closings(self) -> dict[Path, object]:
        """Return the nominal value of everything that is open, and of what stating that opens in turn."""
        own = {path: opening.nominal for path, opening in self.openings.items()}
        return self.coverage.variants[0].closings() | own if own else {}

    @cached_property
    def readings_asked(self) -> Mapping[str, str]:
        """Return the readings that bear on the case or on what it leaves open, each with the option taken."""
        return readings_asked(self, self.coverage)

    @cached_property
    def reading_verdicts(self) -> ReadingVerdicts:
        """Return the verdicts under the other options of the readings."""
        return verdicts_by_readings(self, self.coverage)

    def verdict_under(self, reading: str, option: str) -> Verdict:
        """Return the verdict with another option for one reading."""
        return verdict_with(self, self.coverage, {reading: option}).verdict

    def bound_all(self) -> None:
        """Bound the indicators and the criteria, and let the rules add what they can say only now."""
        super().bound_all()
        while self.model.pending_notes:
            self.model.pending_notes.pop(0)(self)

    @cached_property
    def stated_witnesses(self) -> Mapping[str, FloatArray]:
        """Return values of the factors that give each outcome, with every open value at its nominal value."""
        if self.verdict.status != "questionable":
            return {}
        nominal = np.array([self.nominal_of(factor) for factor in self.factors])
        return self.verdict.witnesses or {self.verdict.nominal: nominal}

    @cached_property
    def at_witnesses(self) -> dict[str, list[float]]:
        """Return the indicators in plain floats, for the witness of each outcome."""
        witnesses = self.stated_witnesses
        if not witnesses:
            return {}
        values = self._in_floats(np.array(list(witnesses.values())).T)
        return dict(zip(witnesses, values.T.tolist(), strict=True))

    def indicators_at(self, outcome: str) -> dict[str, float]:
        """Return each indicator's value at the witness of an outcome."""
        return self._refined(self.stated_witnesses[outcome], self.at_witnesses[outcome])
