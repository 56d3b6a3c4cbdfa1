"""This module holds all that a rule set's own solver may import from the engine, besides `hazbound.authoring`.

It is internal: only the site solver of the EMERCOM rule sets uses it, and it may change in any release.
"""

from hazbound.graph.functions import apply
from hazbound.graph.interval import WHOLE_LINE, Interval, Written
from hazbound.graph.nodes import Factor, Leaf, Node, Path, walk
from hazbound.graph.operation import Operation
from hazbound.graph.program import Program
from hazbound.graph.sharing import sharing
from hazbound.solver.boxes import Boxes
from hazbound.solver.budget import DEFAULT_WORK, Budget
from hazbound.solver.decision import Decision
from hazbound.solver.interface import Capabilities, RegionWork, Solver, WorkLimits
from hazbound.solver.promise import promised
from hazbound.solver.ranges import Range, Tolerance
from hazbound.solver.verdict import Verdict

__all__ = [
    "DEFAULT_WORK",
    "WHOLE_LINE",
    "Boxes",
    "Budget",
    "Capabilities",
    "Decision",
    "Factor",
    "Interval",
    "Leaf",
    "Node",
    "Operation",
    "Path",
    "Program",
    "Range",
    "RegionWork",
    "Solver",
    "Tolerance",
    "Verdict",
    "WorkLimits",
    "Written",
    "apply",
    "promised",
    "sharing",
    "walk",
]
