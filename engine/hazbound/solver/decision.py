"""A decision is an ordered list of rules, read as a function from inputs to outcomes.

An atom is a comparison that uncertain inputs can change. An array of `truths` is indexed by atom, end and box. Its
lower end is 1 if the atom must hold throughout the box, and its upper end is 1 if the atom may hold somewhere in it.
Points, and the ends of boxes, are indexed by factor and then by point or box.
"""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.graph.evaluate import precise_value, settled
from hazbound.graph.logic import ALL, GREATER, NOT
from hazbound.graph.nodes import (
    ALWAYS,
    NEVER,
    Condition,
    Constant,
    Factor,
    Leaf,
    Missing,
    Node,
    all_of,
    any_of,
    parts_of,
    sides_of,
    unnamed,
    walk,
)
from hazbound.graph.program import Program

UNDETERMINED = -1
"""This stands in place of an outcome's index where no single outcome is proved."""

_MOST_CASE_SPLITS = 4
"""Each split into cases can double the size of a condition."""
_MOST_TIES = 64
"""One call examines at most this many points beyond float precision, because that is slow."""


class Decision:
    """The outcome is that of the first rule that holds. The last rule must always hold."""

    def __init__(self, rules: Sequence[tuple[str, Condition]], factors: Sequence[Factor]) -> None:
        self.factors = list(factors)
        self._rules = _with_shared_comparisons([condition for _, condition in rules])
        ways: dict[str, list[Condition]] = {}
        for index, (outcome, _) in enumerate(rules):
            earlier_fail = [~earlier for earlier in self._rules[:index]]
            ways.setdefault(outcome, []).append(all_of([*earlier_fail, self._rules[index]]))
        self.outcomes = list(ways)
        conditions = [_without_contradictions(any_of(own)) for own in ways.values()]
        self.atoms = [atom for atom in comparisons_in(conditions) if atom.varies]
        self.logic = Program(conditions, self.atoms)
        """This program computes the truth of each outcome from the truths of the atoms."""

    @cached_property
    def truths(self) -> Program:
        """This program computes the truth of each atom from the factors."""
        return Program(self.atoms, self.factors)

    @cached_property
    def margins(self) -> Program:
        """This program computes a margin for each atom. The atom holds where its margin is above zero."""
        return Program([greater - lesser for greater, lesser in map(sides_of, self.atoms)], self.factors)

    def possible_given(self, truths: FloatArray) -> BoolArray:
        """Tell for each outcome and box whether the truths of the atoms leave the outcome possible."""
        return np.asarray(self.logic.enclose(truths[:, 0], truths[:, 1])[:, 1] > 0)

    def possible_in(self, lower: FloatArray, upper: FloatArray) -> BoolArray:
        """Tell for each outcome and box whether plain interval arithmetic leaves the outcome possible."""
        return self.possible_given(self.truths.enclose(lower, upper))

    def estimate_at(self, points: FloatArray) -> IndexArray:
        """Return the outcome's index at each point, in plain floats. This is quick, but may be wrong near a limit."""
        return np.asarray(self.logic.at(self.truths.at(points)).argmax(axis=0))

    def possible_at(self, points: FloatArray) -> BoolArray:
        """Tell for each outcome and point whether the outcome is possible.

        A point that lies on a limit is decided beyond float precision.
        """
        return self.examine(points)[0]

    def examine(self, points: FloatArray) -> tuple[BoolArray, IndexArray]:
        """Return what `possible_at` does, and the indices of the points that were examined beyond float precision."""
        truths = self.truths.enclose(points, points)
        possible = self.possible_given(truths)
        tied = np.flatnonzero(possible.sum(axis=0) > 1)[:_MOST_TIES]
        if not tied.size:
            return possible, tied
        for column in tied:
            point = dict(zip(self.factors, points[:, column].tolist(), strict=True))
            for row in np.flatnonzero(truths[:, 0, column] < truths[:, 1, column]):
                holds = _holds_precisely(self.atoms[row], point)
                if holds is not None:
                    truths[row, :, column] = holds
        return self.possible_given(truths), tied

    def outcome_at(self, points: FloatArray) -> IndexArray:
        """Return the index of the proved outcome at each point, or UNDETERMINED."""
        return sole_outcome(self.possible_at(points))

    def lacking_at(self, point: FloatArray) -> list[Missing]:
        """Return the absent inputs that the first undecided rule needs at one point, which is indexed by factor."""
        nodes = walk(self._rules, stop=_is_comparison)
        bounds = Program(nodes, self.factors).enclose(point[:, None], point[:, None])[:, :, 0]
        undecided = {node for node, (must, may) in zip(nodes, bounds, strict=True) if must < may}
        first_rule = next((rule for rule in self._rules if rule in undecided), None)
        if first_rule is None:
            return []
        reached = walk([first_rule], stop=lambda node: node not in undecided or _is_comparison(node))
        comparisons = [node for node in reached if node in undecided and _is_comparison(node)]
        return [node for node in walk(comparisons) if isinstance(node, Missing)]


def without_settled(rules: Sequence[tuple[str, Condition]]) -> list[tuple[str, Condition]]:
    """Return rules that are equivalent within the stated ranges, without the comparisons that rough bounds decide."""
    known: dict[Condition, Condition] = {}
    for atom in comparisons_in([condition for _, condition in rules]):
        holds = settled(atom) if atom.varies else None
        if holds is not None:
            known[atom] = ALWAYS if holds else NEVER
    if not known:
        return list(rules)
    return [(outcome, _substituted(condition, known)) for outcome, condition in rules]


def sole_outcome(possible: BoolArray) -> IndexArray:
    """Return the only possible outcome of each box, or UNDETERMINED. `possible` is indexed by outcome and box."""
    return np.where(possible.sum(axis=0) == 1, possible.argmax(axis=0), UNDETERMINED)


def comparisons_in(conditions: Sequence[Condition]) -> list[Condition]:
    """Return the comparisons that the conditions are made of, but not those that are nested in a comparison's sides."""
    nodes = walk(conditions, stop=_is_comparison)
    return [node for node in nodes if isinstance(node, Condition) and node.operation is GREATER]


def _is_comparison(node: Node) -> bool:
    return node.operation is GREATER


def _holds_precisely(atom: Condition, point: Mapping[Factor, float]) -> bool | None:
    """Decide an atom beyond float precision. Return None if it needs an absent input or is undefined."""
    if atom.incomplete:
        return None
    holds = precise_value(atom, point)
    return None if math.isnan(holds) else bool(holds)


def _substituted(condition: Condition, replacements: dict[Condition, Condition]) -> Condition:
    """Return the condition with some parts replaced. Each part that is rebuilt is added to `replacements`."""
    if condition not in replacements:
        if condition.operation is GREATER or condition is ALWAYS or condition is NEVER:
            return condition
        parts = [_substituted(part, replacements) for part in parts_of(condition)]
        if condition.operation is NOT:
            replacements[condition] = ~parts[0]
        elif condition.operation is ALL:
            replacements[condition] = all_of(parts)
        else:
            replacements[condition] = any_of(parts)
    return replacements[condition]


def _with_shared_comparisons(rules: list[Condition]) -> list[Condition]:
    """Return the rules with one node for each comparison, however many times it was written."""
    first_with_sides: dict[Hashable, Condition] = {}
    replacements = {}
    for atom in comparisons_in(rules):
        sides = tuple(map(_identity_of, atom.args))
        replacements[atom] = first_with_sides.setdefault(sides, atom)
    if len(first_with_sides) == len(replacements):
        return rules
    return [_substituted(rule, replacements) for rule in rules]


def _identity_of(side: Node) -> Hashable:
    side = unnamed(side)
    return side.nominal if isinstance(side, Constant) else side


def _without_contradictions(condition: Condition, splits: int = _MOST_CASE_SPLITS) -> Condition:
    """Split into cases on each comparison that the condition asks both to hold and to fail.

    Otherwise `x ∧ ¬x` would look possible in every box that touches the limit of x.
    """
    if not splits:
        return condition
    contradicted = _asked_both_ways(condition)
    if not contradicted:
        return condition
    for atom in comparisons_in([condition]):
        if atom in contradicted and (atom.varies or atom.incomplete) and not _is_cut_exactly(atom):
            if_it_holds = _without_contradictions(_substituted(condition, {atom: ALWAYS}), splits - 1)
            if_it_fails = _without_contradictions(_substituted(condition, {atom: NEVER}), splits - 1)
            return (atom & if_it_holds) | (~atom & if_it_fails)
    return condition


def _asked_both_ways(condition: Condition) -> set[Condition]:
    """Return the parts that occur in the condition both plain and negated."""
    asked: set[tuple[Condition, bool]] = set()
    pending = [(condition, True)]
    while pending:
        node, wanted = pending.pop()
        if (node, wanted) not in asked:
            asked.add((node, wanted))
            wanted_of_parts = not wanted if node.operation is NOT else wanted
            pending += [(part, wanted_of_parts) for part in parts_of(node)]
    ways = Counter(node for node, _ in asked)
    return {node for node, count in ways.items() if count == 2}


def _is_cut_exactly(atom: Condition) -> bool:
    """Tell whether the atom compares an input with a number. Boxes are cut exactly there, so it needs no cases."""
    if atom.incomplete or all(side.varies for side in atom.args):
        return False
    return all(isinstance(unnamed(side), Leaf) for side in atom.args)
