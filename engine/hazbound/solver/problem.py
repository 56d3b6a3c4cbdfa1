"""A problem is what a solver is asked about: the rules of one model, over its uncertain inputs."""

from collections.abc import Sequence
from functools import cached_property

from hazbound.graph.nodes import Condition, Factor
from hazbound.solver.decision import Decision, without_settled
from hazbound.solver.ranges import factors_of


class Problem:
    """The decisions are built when they are first needed, because an earlier search often has the answer already."""

    def __init__(self, rules: Sequence[tuple[str, Condition]], factors: Sequence[Factor]) -> None:
        self.rules = tuple(rules)
        self.factors = tuple(factors)

    @cached_property
    def decision(self) -> Decision:
        conditions = [condition for _outcome, condition in self.rules]
        if strays := set(factors_of(conditions)) - set(self.factors):
            raise TypeError(f"Factors must come from the case, or no witness can name them: {[f.path for f in strays]}")
        return Decision(self.rules, self.factors)

    @cached_property
    def short_decision(self) -> Decision:
        """Return a decision that is the same within the stated ranges, and quicker to run on many boxes."""
        rules = without_settled(self.rules)
        return self.decision if tuple(rules) == self.rules else Decision(rules, self.factors)
