"""Multiplying out a formula's outermost sums and products in exact fractions gives a second bound on its slope.

Rounded intervals cannot prove a slope that comes down to exactly zero, as that of w·(1 − 0.4·w) does where
w = min(x, 1.25). Here its factor 1 − 0.8·w becomes 0.8·δ, where the gap δ = 1.25 − w is never negative.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import numpy as np

from hazbound.directions.listing import Listing, ListingLine
from hazbound.directions.slopes import ZERO, Bounds
from hazbound.graph.arithmetic import ADD, MAXIMUM, MINIMUM, MULTIPLY, NEGATE
from hazbound.graph.elementary import SQUARE
from hazbound.graph.interval import WHOLE_LINE, Interval
from hazbound.graph.nodes import decimal_of

Polynomial: TypeAlias = dict[tuple[int, ...], Fraction]
"""It maps each term's sorted variables to its coefficient. A variable is a line's number, or negative for a gap."""

_MOST_TERMS = 16


class Expansion:
    """This is a formula as a polynomial in those of its lines that are not sums or products."""

    def __init__(self, listing: Listing) -> None:
        expanded: list[Polynomial] = []
        for number, line in enumerate(listing.lines):
            polynomial = _expand(line, [expanded[arg] for arg in line.args])
            if polynomial is None or len(polynomial) > _MOST_TERMS:
                polynomial = _variable(number)
            expanded.append(polynomial)
        whole = expanded[listing.result]
        variables = sorted({variable for term in whole for variable in term})
        self._partials = {variable: _derivative(whole, variable) for variable in variables}
        self._gaps: dict[int, tuple[int, int]] = {}
        """Each gap is the difference of two lines: the greater one and the lesser one."""
        for number in variables:
            line = listing.lines[number]
            if line.operation not in (MINIMUM, MAXIMUM):
                continue
            for arg in line.args:
                is_constant = not any(expanded[arg])
                if arg in variables or is_constant:
                    self._name_gap(number, arg, line.operation is MINIMUM, expanded[arg])

    def _name_gap(self, extreme: int, arg: int, is_minimum: bool, of_arg: Polynomial) -> None:
        """Rewrite the partial derivatives in the gap between an extreme and one of its arguments."""
        gap = -1 - len(self._gaps)
        self._gaps[gap] = (arg, extreme) if is_minimum else (extreme, arg)
        sign = 1 if is_minimum else -1
        if arg in self._partials:
            old, new = arg, _sum([_variable(extreme), {(gap,): Fraction(sign)}])
        else:
            old, new = extreme, _sum([of_arg, {(gap,): Fraction(-sign)}])
        self._partials = {variable: _substitute(partial, old, new) for variable, partial in self._partials.items()}

    @np.errstate(all="ignore")
    def slope(self, bounds: Sequence[Bounds]) -> Interval:
        """Bound the slope by the mean value theorem. A gap that is non-negative at two points is so between them."""
        values = {variable: bounds[variable].value for variable in self._partials}
        for gap, (greater, lesser) in self._gaps.items():
            values[gap] = (bounds[greater].value - bounds[lesser].value).within(0, np.inf)
        slope = ZERO
        for variable, partial in self._partials.items():
            if bounds[variable].slope is not ZERO:
                slope += _enclose(partial, values) * bounds[variable].slope
        for variable in self._partials:
            slope = slope.undefined_where(bounds[variable].infinite)
        return slope


def _expand(line: ListingLine, args: Sequence[Polynomial]) -> Polynomial | None:
    """Return the line as a polynomial, or None if it is not a constant, a sum or a product."""
    if line.constant is not None and math.isfinite(line.constant):
        return _sum([{(): decimal_of(line.constant)}])
    if line.operation is ADD:
        return _sum(args)
    if line.operation is NEGATE:
        return {term: -coefficient for term, coefficient in args[0].items()}
    if line.operation in (MULTIPLY, SQUARE):
        return _product(args[0], args[-1])
    return None


def _variable(number: int) -> Polynomial:
    return {(number,): Fraction(1)}


def _sum(polynomials: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for polynomial in polynomials:
        for term, coefficient in polynomial.items():
            total[term] = total.get(term, 0) + coefficient
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    return _sum({tuple(sorted(one + other)): a * b} for one, a in left.items() for other, b in right.items())


def _without(term: tuple[int, ...], variable: int) -> tuple[int, ...]:
    """Return the term divided once by the variable."""
    index = term.index(variable)
    return term[:index] + term[index + 1 :]


def _derivative(polynomial: Polynomial, variable: int) -> Polynomial:
    return {_without(term, variable): c * term.count(variable) for term, c in polynomial.items() if variable in term}


def _substitute(polynomial: Polynomial, old: int, new: Polynomial) -> Polynomial:
    return _sum(
        reduce(_product, [new if variable == old else _variable(variable) for variable in term], {(): coefficient})
        for term, coefficient in polynomial.items()
    )


def _enclose(polynomial: Polynomial, values: Mapping[int, Interval]) -> Interval:
    """Bound it by Horner's rule. The commonest variable is taken out first, so a shared factor keeps its sign."""
    if not polynomial:
        return ZERO
    counts = Counter(variable for term in polynomial for variable in sorted(set(term)))
    if not counts:
        constant = polynomial[()]
        ends = np.full((2, 1), float(constant))
        return Interval(ends if float(constant) == constant else np.nextafter(ends, WHOLE_LINE.ends))
    variable = counts.most_common(1)[0][0]
    multiples = {_without(term, variable): c for term, c in polynomial.items() if variable in term}
    others = {term: c for term, c in polynomial.items() if variable not in term}
    # A product is rounded outward even where it is exact, and 1 − x would lose its sign at x = 1.
    first = -values[variable] if multiples == {(): -1} else values[variable] * _enclose(multiples, values)
    return first + _enclose(others, values)
