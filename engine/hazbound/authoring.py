"""All that a rule set is written with."""

from hazbound.blocks import Axis, Branch, Chart, Figure, Paragraph, Section, Series, Span, Table, Tree
from hazbound.citations import Citation, DataFile, Document
from hazbound.errors import quoted
from hazbound.graph.evaluate import may_hold, nominal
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
from hazbound.graph.monotone import Between, Falling, Rising
from hazbound.graph.nodes import ALWAYS, NEVER, Condition, Constant, Expr, Value, all_of, any_of
from hazbound.inputs.defaults import Basis, Cautious, Open, Settled
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Choice, Count, Field, Flag, Identifier, Number, Quantity, Words
from hazbound.inputs.record import Record
from hazbound.inputs.structure import Group, Inputs, Items, Keyed, Variants
from hazbound.model import Indicator, Model
from hazbound.notation import rounded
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
    "Branch",
    "Cautious",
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
    "Formula",
    "Group",
    "Identifier",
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
    "rounded",
    "sin",
    "sqrt",
    "step",
    "total",
    "untraced",
    "where",
]
