"""This module holds all that a rule set is written with, so that no rule set imports the engine's other modules."""

from collections.abc import Iterable

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.blocks import Axis, Block, Branch, Cell, Chart, Figure, Paragraph, Section, Series, Span, Table, Tree
from hazbound.citations import Citation, Document
from hazbound.data_file import DataFile
from hazbound.errors import CaseError, Fault, dotted, quoted, with_suggestion
from hazbound.graph.evaluate import may_hold, nominal, span_of
from hazbound.graph.formula import Formula, formula, reach, step, untraced
from hazbound.graph.functions import (
    PI,
    atan,
    cos,
    exp,
    interpolate,
    log,
    maximum,
    minimum,
    normal_cdf,
    piecewise,
    sin,
    sqrt,
    total,
    where,
)
from hazbound.graph.logic import WHERE
from hazbound.graph.monotone import Between, Falling, Rising
from hazbound.graph.nodes import ALWAYS, NEVER, Condition, Constant, Expr, Missing, Value, all_of, any_of, as_expr, walk
from hazbound.graph.sharing import shared
from hazbound.inputs.defaults import Basis, Cautious, Open, Settled
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Choice, Count, Field, Flag, Identifier, Number, Quantity, Words
from hazbound.inputs.record import Record
from hazbound.inputs.structure import Group, Inputs, Items, Keyed, Variants
from hazbound.model import Indicator, Model
from hazbound.notation import rounded
from hazbound.progress import report_progress
from hazbound.results.indicators import indicators_and_criteria
from hazbound.results.witnesses import witnesses_of
from hazbound.ruleset import Outcome, Reading, RuleSet
from hazbound.study import Study
from hazbound.text import Text, _, add_catalogues

__all__ = [
    "ALWAYS",
    "NEVER",
    "PI",
    "Axis",
    "Basis",
    "Between",
    "Block",
    "BoolArray",
    "Branch",
    "Cautious",
    "Cell",
    "Chart",
    "Choice",
    "Citation",
    "Condition",
    "Constant",
    "Count",
    "DataFile",
    "Document",
    "Estimate",
    "Expr",
    "Falling",
    "Field",
    "Figure",
    "Flag",
    "FloatArray",
    "Formula",
    "Group",
    "Identifier",
    "IndexArray",
    "Indicator",
    "Inputs",
    "Items",
    "Keyed",
    "Model",
    "Number",
    "Open",
    "Outcome",
    "Paragraph",
    "Quantity",
    "Reading",
    "Record",
    "Rising",
    "RuleSet",
    "Section",
    "Series",
    "Settled",
    "Span",
    "Study",
    "Table",
    "Text",
    "Tree",
    "Value",
    "Variants",
    "Words",
    "_",
    "add_catalogues",
    "all_of",
    "any_of",
    "as_expr",
    "atan",
    "cos",
    "exp",
    "formula",
    "interpolate",
    "log",
    "maximum",
    "may_hold",
    "minimum",
    "nominal",
    "normal_cdf",
    "piecewise",
    "quoted",
    "reach",
    "report_progress",
    "reported_spans",
    "require_inputs",
    "rough_bounds",
    "rounded",
    "select",
    "sin",
    "sqrt",
    "step",
    "total",
    "untraced",
    "where",
    "with_suggestion",
]


def select(condition: Condition, then: Value, otherwise: Value) -> Expr:
    """Return one of two values, as `where` does, but always keep both branches.

    `where` first bounds its condition, to drop a branch that no input reaches. That is slow in a formula which one
    case uses thousands of times.
    """
    return shared(Expr, WHERE, (condition, as_expr(then), as_expr(otherwise)))


def rough_bounds(value: Value) -> tuple[float, float]:
    """Return a lower and an upper bound over the stated ranges. They always hold, but they may be wide."""
    span = span_of(as_expr(value))
    return span.lower.item(), span.upper.item()


def require_inputs(values: Iterable[Expr]) -> None:
    """Refuse the case if any of the values depends on an input that it lacks, and name each such input."""
    incomplete = [value for value in values if value.incomplete]
    parts = walk(incomplete, stop=lambda node: not node.incomplete)
    lacking = [node for node in parts if isinstance(node, Missing)]
    if lacking:
        cause = _("The verdict depends on this value, so it must be given.")
        raise CaseError(Fault(dotted(node.path), cause) for node in lacking)


def reported_spans(study: Study) -> dict[str, Span]:
    """Return each indicator as the result reports it, by id. It needs the verdict, so call it only in a section.

    Unlike those of `study.spans`, these bounds cover the open values if the verdict depends on them.
    """
    indicators, _criteria = indicators_and_criteria(study, witnesses_of(study))
    return {
        name: Span(entry["value"], entry["lower"], entry["upper"], entry["threshold"])
        for name, entry in indicators.items()
    }
