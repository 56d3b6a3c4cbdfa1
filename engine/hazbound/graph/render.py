"""These functions print a graph as text, with `_{sub}` and `^{super}` scripts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from hazbound.graph.arithmetic import ADD, DIVIDE, MULTIPLY, NEGATE
from hazbound.graph.elementary import Power
from hazbound.graph.formula import Step
from hazbound.graph.functions import PI, Confined
from hazbound.graph.logic import GREATER, NOT, R_AND, R_OR, WHERE, Connective
from hazbound.graph.nodes import Constant, Leaf, Node, Raised
from hazbound.notation import off_round_numbers

# These say how tightly a piece of text binds. It needs brackets inside an operation that binds more tightly.
_LOGIC = 0
_COMPARISON = 1
_SUM = 2
_PRODUCT = 3
_POWER = 4
_ATOM = 5

_STEP_DIGITS = 5
_INPUT_DIGITS = 6
_CONSTANT_DIGITS = 8
_POWER_OF_TEN_FROM = 1e7
_LARGEST_DENOMINATOR = 12
"""An exponent such as 1/3 is printed as a fraction if its denominator is at most this."""


@dataclass(slots=True)
class _Printed:
    text: str
    binding: int

    def inside(self, binding: int) -> str:
        """Return the text, in brackets if it binds less tightly than `binding`."""
        return self.text if self.binding >= binding else f"({self.text})"


def in_symbols(node: Node, names: Mapping[Node, str] | None = None) -> str:
    """Return the formula in symbols, down to its inputs, earlier steps and any nodes in `names`."""

    def name(part: Node) -> _Printed | None:
        if names and part in names and part is not node:
            return _Printed(names[part], _ATOM)
        if isinstance(part, (Step, Leaf)) and part.symbol is not None:
            return _Printed(part.symbol, _POWER if "^" in part.symbol else _ATOM)
        return _number(part.nominal, _CONSTANT_DIGITS) if isinstance(part, Leaf) else None

    return _Printer(name, None).print(node).text


def in_numbers(node: Node, values: Mapping[Node, float]) -> str:
    """Return the formula with numbers in place of the symbols, and only the branches that those numbers take."""

    def number(part: Node) -> _Printed | None:
        if part is PI:
            return _Printed("π", _ATOM)
        if isinstance(part, Leaf):
            return _number(part.nominal, _CONSTANT_DIGITS if isinstance(part, Constant) else _INPUT_DIGITS)
        return _number(values[part], _STEP_DIGITS) if isinstance(part, Step) else None

    return _Printer(number, values).print(node).text


class _Printer:
    """This prints each node once. `name` gives the text of a node that is not to be written out, or else None."""

    def __init__(self, name: Callable[[Node], _Printed | None], values: Mapping[Node, float] | None) -> None:
        self._name, self._values = name, values
        self._printed: dict[Node, _Printed] = {}

    def print(self, node: Node) -> _Printed:
        printed = self._printed.get(node)
        if printed is None:
            printed = self._printed[node] = self._print(node)
        return printed

    def _print(self, node: Node) -> _Printed:
        if named := self._name(node):
            return named
        operation = node.operation
        if operation is None or isinstance(node, Confined):
            return self.print(node.args[0])
        if isinstance(node, Raised):
            return _Printed(f"{self.print(node.base).inside(_ATOM)}^{{{self.print(node.exponent).text}}}", _POWER)
        if operation is DIVIDE and isinstance(node.args[1], Constant) and self.print(node.args[1]).text == "1":
            return self.print(node.args[0])
        if operation is ADD:
            return self._sum(node)
        if operation is WHERE and self._values is not None:
            condition, then, otherwise = node.args
            return self.print(then if self._values[condition] else otherwise)
        if operation is NOT and node.args[0].operation is GREATER and not self._name(node.args[0]):
            left, right = (self.print(side).text for side in node.args[0].args)
            return _Printed(f"{left} ≤ {right}", _COMPARISON)
        return _applied(node, [self.print(arg) for arg in node.args])

    def _sum(self, node: Node) -> _Printed:
        text = self.print(node.args[0]).inside(_SUM)
        if self._values is None and len(node.args) > 2 and all(self.print(term).text == text for term in node.args):
            return _Printed(f"Σ {self.print(node.args[0]).inside(_PRODUCT)}", _SUM)
        for term in node.args[1:]:
            if term.operation is NEGATE:
                text += f" − {self.print(term.args[0]).inside(_PRODUCT)}"
            else:
                printed = self.print(term)
                text += f" + {printed.inside(_PRODUCT if printed.text.startswith('−') else _SUM)}"
        return _Printed(text, _SUM)


def _applied(node: Node, args: list[_Printed]) -> _Printed:
    """Return the text of a node's operation, given the texts of its arguments."""
    operation = node.operation
    assert operation is not None
    if operation is MULTIPLY:
        left = args[0].inside(_POWER if node.args[0].operation is DIVIDE else _PRODUCT)
        return _Printed(f"{left} · {args[1].inside(_PRODUCT)}", _PRODUCT)
    if operation is DIVIDE:
        return _Printed(f"{args[0].inside(_PRODUCT)} / {args[1].inside(_POWER)}", _PRODUCT)
    if operation is NEGATE or operation is NOT:
        return _Printed(operation.name + args[0].inside(_PRODUCT), _SUM)
    if operation is GREATER:
        return _Printed(f"{args[0].text} > {args[1].text}", _COMPARISON)
    if isinstance(operation, Connective):
        return _Printed(f" {operation.name} ".join(arg.inside(_SUM) for arg in args), _LOGIC)
    if operation is R_OR or operation is R_AND:
        left = args[0].inside(_LOGIC if node.args[0].operation is operation else _POWER)
        return _Printed(f"{left} {operation.name} {args[1].inside(_POWER)}", _LOGIC)
    if operation is WHERE:
        return _Printed(f"[{args[0].text} → {args[1].text}; {args[2].text}]", _ATOM)
    if isinstance(operation, Power):
        if operation.exponent == 0.5:
            return _Printed(f"√{args[0].inside(_ATOM)}", _POWER)
        return _Printed(f"{args[0].inside(_ATOM)}^{{{_exponent(operation.exponent)}}}", _POWER)
    # Semicolons, because a comma is a decimal mark in most of the product's languages.
    return _Printed(f"{operation.name}({'; '.join(arg.text for arg in args)})", _ATOM)


@lru_cache(maxsize=256)
def _exponent(value: float) -> str:
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    is_long = len(repr(value)) > 12
    return str(fraction) if is_long and float(fraction) == value else f"{value:.12g}"


@lru_cache(maxsize=4096)
def _number(value: float, digits: int) -> _Printed:
    value = off_round_numbers(value, digits)
    mantissa, _, exponent = f"{value:.15g}".replace("inf", "∞").replace("nan", "?").partition("e")
    text, binding = mantissa, _ATOM
    if not exponent and _POWER_OF_TEN_FROM <= abs(value) < math.inf:
        mantissa, _, exponent = f"{Decimal(mantissa).normalize():e}".partition("e")
    if exponent:
        power = f"10^{{{int(exponent)}}}"
        text, binding = (power, _POWER) if mantissa == "1" else (f"{mantissa}·{power}", _PRODUCT)
    return _Printed(text.replace("-", "−"), _SUM if value < 0 else binding)
