"""What one search of a case passes on to the next must hold over the whole ranges."""

from hazbound.graph.nodes import ALWAYS, Factor
from hazbound.solver.decision import Decision
from hazbound.solver.memory import SearchMemory
from hazbound.solver.verdict import decide


def possible(condition, factors, memory):
    return decide(Decision([("yes", condition), ("no", ALWAYS)], factors), memory=memory).possible


def test_a_comparison_that_slopes_decide_is_remembered():
    x, memory = Factor(("x",), 1.5, 1.0, 2.0, "x"), SearchMemory()
    # x² − x rises from 0 to 2, but plain intervals allow up to 3.
    above = x * x - x > 2.5
    assert possible(above, [x], memory) == ["no"]
    assert memory.truths == {above: False}


def test_comparisons_that_only_fail_together_are_not_remembered():
    x, memory = Factor(("x",), 1.5, 1.0, 2.0, "x"), SearchMemory()
    high, low = x * x - x > 1.5, x * x - x < 0.5
    assert possible(high & low, [x], memory) == ["no"]
    assert possible(high, [x], memory) == possible(low, [x], memory) == ["yes", "no"]


def test_a_witness_from_a_wider_range_is_no_witness_in_a_narrower_one():
    wide = Factor(("x",), 1.0, 0.0, 9.0, "x")
    narrow = Factor(("x",), 1.0, 1.0, 2.0, "x")
    memory = SearchMemory()
    assert possible(wide * wide - wide > 2.5, [wide], memory) == ["yes", "no"]
    assert possible(narrow * narrow - narrow > 2.5, [narrow], memory) == ["no"]
