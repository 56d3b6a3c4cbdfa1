"""This is the one interface through which the engine bounds a model and decides its verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from hazbound.arrays import FloatArray
from hazbound.graph.nodes import Expr
from hazbound.graph.program import Program
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision
from hazbound.solver.ranges import Range, Tolerance
from hazbound.solver.verdict import Verdict


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """The capabilities say which of the engine's methods suit a solver's models."""

    can_search_boxes: bool
    """Branch and bound can be run inside any box of inputs. If it cannot, even a plain enclosure is a search."""
    can_share_model: bool
    """One model can serve many cases that differ only in their numbers."""
    can_rebuild_cheaply: bool
    """A model is quick to build and solve, so the engine may try more variants than the verdict strictly needs."""
    has_exact_points: bool
    """A value at a point is exact up to rounding. If it is not, it is only as close as the promised tolerance."""
    lists_every_outcome: bool
    """The model's rules name every outcome that a variant could have, and not only those that its own ranges reach."""


@dataclass(frozen=True, kw_only=True)
class RegionWork:
    """These are the amounts of work that a map of regions may take."""

    few_axes: int
    many_axes: int
    stated_budget: int
    """This applies if the request states how much may be left undecided."""


@dataclass(frozen=True, kw_only=True)
class WorkLimits:
    """The limits say how much each analysis may ask of a solver."""

    variants: int
    """At most so many variants are examined to cover the open values."""
    readings_together: int
    """At most so many combinations of two or more disputed readings are tried."""
    question_rounds: int
    """The search for the open values that decide a verdict is repeated at most so many times."""
    question_steps: Sequence[float]
    """These shares of the way from an open value's nominal value to its witness are tried, for the nearest witness."""
    advice: float
    """The advice may take this multiple of the verdict's work."""
    advice_map: float
    """The map around a questionable case may take this multiple of the verdict's work."""
    shrink_steps: Sequence[float]
    """The advice tries to shrink each Δf to these shares of its size."""
    margin_steps: Sequence[float]
    """The advice tries to grow each Δf by these factors."""
    regions: RegionWork
    box_chunk: int | None
    """So many boxes are enclosed at once. With None, the size of the program decides."""
    sample_chunk: int | None
    """So many samples are evaluated at once. With None, the size of the program decides."""
    sample_weight: int
    """If the case states no number of samples, each sample counts so many times against the work allowed."""
    test_samples: int | None
    """`assert_sound` takes at most so many samples."""


class Solver(Protocol):
    """A solver bounds the indicators of one model and decides its verdict. It never changes its caller.

    Points and boxes have one row for each uncertain factor of the model. Work is in the units of `Program.cost`.
    """

    @property
    def capabilities(self) -> Capabilities: ...

    @property
    def limits(self) -> WorkLimits: ...

    @property
    def ranges(self) -> Mapping[Expr, Range]:
        """Return the best ranges that it has found so far. Deciding the verdict may make them tighter."""

    def tighten(self, wanted: Mapping[Expr, Tolerance], work: int) -> None:
        """Add to `ranges`. A solver may ignore a wanted expression that is not an indicator."""

    def decide(self, work: int) -> Verdict:
        """Return the verdict over the stated ranges, or raise `UndeterminedError`."""

    def start_from(self, earlier: Solver, *, is_same_case: bool) -> None:
        """Reuse what the solver of another model has found. That model has other readings, or more values open."""

    def enclose(self, program: Program, lower: FloatArray, upper: FloatArray, budget: Budget) -> FloatArray:
        """Return the bounds of a program as (output, end, box), and pay for them."""

    def effort(self, lower: FloatArray, upper: FloatArray) -> float:
        """Estimate how many single boxes take as much work as enclosing these boxes together."""

    def likely_corners(self, decision: Decision, whole: Boxes) -> FloatArray:
        """Guess the inputs at which each outcome is likeliest, as (factor, outcome)."""

    def quick_sensitivities(self, work: int) -> FloatArray | None:
        """Guess how far each indicator in doubt moves with each factor, as (indicator, factor).

        Return None if the solver has no quicker way than to evaluate the model.
        """
