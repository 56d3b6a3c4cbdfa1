"""A family holds one case's models, built so that other cases of its shape can be solved on them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np

from hazbound.arrays import BoolArray, FloatArray
from hazbound.bulk.member import Member, SolvedCase
from hazbound.case import Case
from hazbound.criteria import bound_criteria
from hazbound.errors import CaseError
from hazbound.graph.logic import GREATER
from hazbound.graph.nodes import Condition, Node, walk
from hazbound.graph.program import Program
from hazbound.graph.recording import Recording, Slot, recording
from hazbound.inputs.common import Heading
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Number
from hazbound.inputs.structure import instance_of
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision
from hazbound.solver.ranges import find_ranges_in
from hazbound.solver.verdict import Verdict, decide_each
from hazbound.study import Study
from hazbound.unstated.readings import Departures, walk_readings

_WORK_AT_LEAST = 4_000_000
_WORK_EACH = 400_000
"""A case that needs more work than this is checked alone afterwards, with a whole budget."""


def shape_of(case: Case) -> Hashable | None:
    """Return all that a case says, except its quantities and its heading. Return None if it has slices."""
    heading = instance_of(Heading).fields
    own = tuple(
        (path, None if isinstance(value, Estimate) and not isinstance(field, Number) else repr(value))
        for path, field, value, _within in case.entries
        if path[0] not in heading
    )
    outline = _outline({name: value for name, value in case.typed.items() if name not in heading})
    return (case.ruleset, own, outline) if case.loaded is case.typed else None


def _outline(value: object) -> Hashable:
    """Return how the lists and objects nest. Empty ones have no entries, yet a rule can see them."""
    if isinstance(value, dict):
        return tuple((key, _outline(item)) for key, item in value.items())
    return tuple(map(_outline, value)) if isinstance(value, list) else None


class Family:
    """`answers` holds what the rules learnt of the first case's numbers. Another case must give the same answers."""

    def __init__(self, first: Study, others: Mapping[Departures, Study], answers: Mapping[Condition, bool | None]):
        self._first = first
        self._studies = {frozenset(): first, **others}
        self._answers = answers
        self._factors = list(dict.fromkeys(factor for study in (first, *others.values()) for factor in study.factors))

    @staticmethod
    def of(case: Case) -> Family | None:
        """Return the case's family, or None if its model would serve that case alone."""
        case, learnt = case.with_slots(), Recording()
        others: dict[Departures, Study] = {}

        def build(departures: Departures) -> Mapping[str, str]:
            others[departures] = Study(case, dict(departures), warns=False)
            return others[departures].model.live_readings

        try:
            with recording(learnt):
                first = Study(case)
                first.criteria  # noqa: B018
                walk_readings(case.ruleset, first.model.live_readings, build, first.solver.limits.readings_together)
        except CaseError:
            return None
        case.empty_slots()
        models, heading = [study.model for study in (first, *others.values())], instance_of(Heading).fields
        reads_heading = any(path[0] in heading for model in models for path in model.usage.read)
        if learnt.peeked or reads_heading or not first.solver.capabilities.can_share_model:
            return None
        return Family(first, others, learnt.answers)

    def admitted(self, cases: Mapping[int, Case]) -> list[int]:
        """Return the cases of the same shape whose own model would have been this one."""
        boxes = self._boxes(list(cases.values()))
        truths = Program(list(self._answers), self._factors).enclose(boxes.lower, boxes.upper)
        expected = np.array([[answer is True, answer is not False] for answer in self._answers.values()])
        agrees = np.asarray((truths == expected.reshape(-1, 2, 1)).all(axis=(0, 1)))
        return [index for index, agreed in zip(cases, agrees, strict=True) if agreed]

    def solve(self, cases: Sequence[Case]) -> list[Study | None]:
        """Solve admitted cases. A case gets None if this leaves its verdict or its nominal values in any doubt."""
        boxes, verdicts = self._boxes(cases), [dict[Departures, Verdict | None]() for _case in cases]
        rows = zip(self._solved_cases(cases, boxes, verdicts), self._nominal_values(boxes), strict=True)
        members = [Member(row, self._factors, boxes[at : at + 1], values) for at, (row, values) in enumerate(rows)]
        wanted = [member.wanted() for member in members]
        ranges = find_ranges_in(wanted, self._factors, boxes, self._budget(boxes))
        hints = np.array([np.hstack([boxes.anchor[:, :0], *(r.points for r in own.values())]) for own in ranges])
        solved, tied = {}, self._tied(boxes)
        for at, own in enumerate(self._verdicts(boxes, hints)):
            verdicts[at] |= own
            if (verdict := own[frozenset()]) and not tied[at]:
                members[at].take(ranges[at], verdict)
                solved[at] = members[at]
        if solved:
            bound_criteria(list(solved.values()))
            self._evaluate_witnesses(list(solved.values()))
        return [solved.get(at) for at in range(len(cases))]

    def decide(self, cases: Sequence[Case]) -> list[SolvedCase]:
        """Find only the verdicts of admitted cases."""
        boxes = self._boxes(cases)
        return self._solved_cases(cases, boxes, self._verdicts(boxes, np.empty((len(cases), len(self._factors), 0))))

    def _solved_cases(
        self, cases: Sequence[Case], boxes: Boxes, verdicts: Sequence[Mapping[Departures, Verdict | None]]
    ) -> list[SolvedCase]:
        openings = (opening for study in self._studies.values() for opening in study.openings.values())
        ends = list(dict.fromkeys(end for opening in openings for end in opening.basis.computed_ends()))
        # The axes are (case, expression, end).
        bounds = Program(ends, self._factors).enclose(boxes.lower, boxes.upper).transpose(2, 0, 1).tolist()
        return [
            SolvedCase(case, self._studies, own, dict(zip(ends, map(tuple, of_ends), strict=True)))
            for case, own, of_ends in zip(cases, verdicts, bounds, strict=True)
        ]

    def _verdicts(self, boxes: Boxes, hints: FloatArray) -> list[dict[Departures, Verdict | None]]:
        """Return each case's verdict under each combination of readings. `hints` is (case, factor, point)."""
        distinct = {tuple(study.model.rules): study for study in self._studies.values()}
        found = {rules: self._decide(study, boxes, hints) for rules, study in distinct.items()}
        under = {departures: found[tuple(study.model.rules)] for departures, study in self._studies.items()}
        return [{departures: each[at] for departures, each in under.items()} for at in range(len(boxes))]

    def _boxes(self, cases: Sequence[Case]) -> Boxes:
        table = []
        for case in cases:
            given = [case.estimates[f.path] if isinstance(f, Slot) else f for f in self._factors]
            table.append([[each.lower, each.upper, each.nominal] for each in given])
        return Boxes(*np.array(table).reshape(len(cases), -1, 3).T.copy())

    @cached_property
    def _shown(self) -> list[Node]:
        """Return the nodes whose nominal values a result reads."""
        study = self._first
        nodes: list[Node] = [*study.criteria.sides, *study.criteria.values.values()]
        nodes += [node for each in study.indicators.values() for node in (each.value, *each.parts.values())]
        nodes += [condition for by_subject in study.model.earned_by.values() for condition in by_subject.values()]
        return nodes

    def _nominal_values(self, boxes: Boxes) -> list[dict[Node, float]]:
        values = Program(self._shown, self._factors).at(boxes.anchor)
        return [dict(zip(self._shown, own, strict=True)) for own in values.T.tolist()]

    def _tied(self, boxes: Boxes) -> BoolArray:
        """Tell for each case whether its nominal inputs lie on a branch's limit, where floats may go wrong."""
        nodes = walk(self._shown, stop=lambda node: not node.varies)
        comparisons = [node for node in nodes if node.operation is GREATER and node.varies and not node.incomplete]
        truths = Program(comparisons, self._factors).enclose(boxes.anchor, boxes.anchor)
        return np.asarray((truths[:, 0] < truths[:, 1]).any(axis=0))

    def _decide(self, study: Study, boxes: Boxes, hints: FloatArray) -> list[Verdict | None]:
        decision = Decision(study.model.rules, self._factors)
        truths = decision.truths.enclose(boxes.lower, boxes.upper)
        return [
            found if isinstance(found, Verdict) and len(found.possible) == max(len(found.witnesses), 1) else None
            for found in decide_each(decision, boxes, truths, hints, self._budget(boxes))
        ]

    def _evaluate_witnesses(self, members: Sequence[Member]) -> None:
        points = [point for member in members for point in member.whole_witnesses.values()]
        if points:
            outputs = [indicator.value for indicator in self._first.indicators.values()]
            columns = iter(Program(outputs, self._factors).at(np.array(points).T).T.tolist())
            for member in members:
                member.at_witnesses = {outcome: next(columns) for outcome in member.whole_witnesses}

    def _budget(self, boxes: Boxes) -> Budget:
        return Budget(_WORK_AT_LEAST + _WORK_EACH * len(boxes))
