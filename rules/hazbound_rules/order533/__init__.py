"""The formulas of appendices 3 and 4. Units: kg, m, s, kPa (absolute) and °C, unless a formula says otherwise."""

from hazbound.authoring import Condition, Constant, Expr, Value
from hazbound.graph.logic import WHERE
from hazbound.graph.nodes import as_expr
from hazbound.graph.sharing import shared

ATMOSPHERE = Constant(101.325, "P_{0}")
GRAVITY = Constant(9.81, "g")
KELVIN = 273.15
TRACE = 1e-9
"""A mass or a length that stands in for zero, where the formulas have no value."""
FARTHEST = 1e6


def branch(condition: Condition, then: Value, otherwise: Value) -> Expr:
    """As `where`, without first bounding the condition, which a site would have to do thousands of times."""
    return shared(Expr, WHERE, (condition, as_expr(then), as_expr(otherwise)))
