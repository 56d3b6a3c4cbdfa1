"""This module holds all that a rule set's own solver may import from the engine, besides `hazbound.authoring`.

It is internal: only the site solver of the EMERCOM rule sets uses it, and it may change in any release.
"""

from hazbound.case import Case
from hazbound.graph.functions import apply
from hazbound.graph.interval import WHOLE_LINE, Interval, Written
from hazbound.graph.nodes import Factor, Leaf, Node, Path, walk
from hazbound.graph.operation import Operation
from hazbound.graph.program import Program
from hazbound.graph.sharing import sharing
from hazbound.solver.budget import DEFAULT_WORK
from hazbound.solver.ranges import Range
from hazbound.solver.verdict import Verdict
from hazbound.study import promised

__all__ = [
    "DEFAULT_WORK",
    "WHOLE_LINE",
    "Case",
    "Factor",
    "Interval",
    "Leaf",
    "Node",
    "Operation",
    "Path",
    "Program",
    "Range",
    "Verdict",
    "Written",
    "apply",
    "promised",
    "sharing",
    "walk",
]
