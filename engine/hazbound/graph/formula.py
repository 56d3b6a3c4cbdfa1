"""A formula has a name and a citation. Each use of one becomes a step of the trace."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, lru_cache, update_wrapper
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeGuard, cast, overload

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.citations import Citation
from hazbound.graph.evaluate import nominal
from hazbound.graph.functions import apply
from hazbound.graph.monotone import Between, Monotone
from hazbound.graph.nodes import Expr, Factor, Node, Value, as_expr, unnamed
from hazbound.graph.program import Program
from hazbound.graph.reach import Reach
from hazbound.graph.recording import recording
from hazbound.graph.sharing import shared, sharing

if TYPE_CHECKING:
    import typing_extensions

    # With the default, a bare `Formula` takes any arguments. Python 3.11 has no such defaults at run time.
    P = typing_extensions.ParamSpec("P", default=...)
else:
    P = ParamSpec("P")
Declared = ParamSpec("Declared")

_NUMBERS = (int, float)
_SHAREABLE = (Node, str, bool)
"""Calls whose arguments are all of these types share one step if the arguments are equal."""

_subject: ContextVar[str | None] = ContextVar("subject", default=None)
_building: ContextVar[bool] = ContextVar("building", default=False)


@contextmanager
def building(subject: str | None = None) -> Iterator[None]:
    """Inside this block, formulas give steps even for plain numbers, and the steps belong to `subject`."""
    building_token = _building.set(True)
    subject_token = _subject.set(subject or _subject.get())
    try:
        yield
    finally:
        _building.reset(building_token)
        _subject.reset(subject_token)


class Step(Expr):
    """A step is a value with a name. The trace shows it with its formula and numbers."""

    __slots__ = ("_body", "_spell_out", "label", "source", "subject", "symbol", "unit")

    def __init__(
        self, value: Value, subject: str | None, symbol: str, label: str, unit: str, source: Citation | None
    ) -> None:
        super().__init__(None, (as_expr(value),))
        self.symbol, self.label, self.unit, self.source = symbol, label, unit, source
        self.subject = subject
        self._body = self.args[0]
        self._spell_out: Callable[[], Value] | None = None

    def body(self) -> Node:
        """Return the formula in full, also where the engine bounds it as one operation."""
        if self._spell_out is not None:
            with building(self.subject):
                self._body = as_expr(self._spell_out())
            self._spell_out = None
        return self._body


def step(symbol: str, value: Value, *, label: str, unit: str = "", source: Citation | None = None) -> Expr:
    """Name a value that needs no formula of its own, so that the trace shows it."""
    return shared(Step, as_expr(value), _subject.get(), symbol, label, unit, source)


def untraced(value: Expr) -> Expr:
    """Return the value of a step without its line in the trace, for a formula that is used hundreds of times."""
    return cast(Expr, unnamed(value))


class Formula(Generic[P]):
    """A formula gives a number for numbers, an array for arrays, and a step of the graph for expressions.

    While a model is being built, it gives a step for numbers too. `name` is its symbol, label, unit and citation.
    """

    def __init__(
        self,
        function: Callable[P, Value],
        name: tuple[str, str, str, Citation | None],
        monotone: Mapping[str, Between] | None,
    ) -> None:
        update_wrapper(self, function)
        self._function: Callable[..., Value] = function
        self._name = name
        self._signature = inspect.signature(function)
        self.monotone = monotone
        if monotone is not None and list(monotone) != list(self._signature.parameters):
            raise ValueError(f"{function.__name__}: `monotone` must give the range of every argument, in order")

    # The plug-in tools/mypy_formulas.py gives each overload the function's own parameters, `P`.
    @overload
    def __call__(self, *args: float, **named: float) -> Any: ...
    @overload
    def __call__(self, *args: float | FloatArray, **named: float | FloatArray) -> FloatArray: ...
    @overload
    def __call__(self, *args: Any, **named: Any) -> Expr: ...
    def __call__(self, *args: object, **named: object) -> Expr | FloatArray | float:
        if named:
            args = self._signature.bind(*args, **named).args
        if _building.get() or any(isinstance(arg, Node) for arg in args):
            return self._step(args)
        if any(isinstance(arg, np.ndarray) for arg in args):
            return self._on_arrays(args)
        return nominal(self._step(args))

    def cited(self, source: Citation) -> Formula[P]:
        """Return the same formula with the citation of another document that also prints it."""
        symbol, label, unit, _source = self._name
        return Formula(self._function, (symbol, label, unit, source), self.monotone)

    def _step(self, args: tuple[object, ...]) -> Step:
        args = tuple([as_expr(arg) if _is_number(arg) else arg for arg in args])
        if all(isinstance(arg, _SHAREABLE) for arg in args):
            return shared(self._new_step, args, _subject.get())
        return self._new_step(args, _subject.get())

    def _new_step(self, args: tuple[object, ...], subject: str | None) -> Step:
        if self.monotone is None:
            token = _building.set(True)
            try:
                return Step(self._function(*args), subject, *self._name)
            finally:
                _building.reset(token)
        step = Step(apply(self.operation, *cast("tuple[Value, ...]", args)), subject, *self._name)
        step._spell_out = lambda: self._function(*args)
        return step

    def _on_arrays(self, args: tuple[object, ...]) -> FloatArray:
        arrays = {index: arg for index, arg in enumerate(args) if isinstance(arg, np.ndarray)}
        variables = {index: _parameter(str(index)) for index in arrays}
        value = self._step(tuple(variables.get(index, arg) for index, arg in enumerate(args)))
        points = np.array(np.broadcast_arrays(*arrays.values()), dtype=float)
        values = Program([value], list(variables.values())).at(points.reshape(len(arrays), -1))
        return values.reshape(points.shape[1:])

    @cached_property
    def operation(self) -> Monotone:
        """This is the whole formula as one operation, which its declared directions bound."""
        if self.monotone is None:
            raise TypeError(f"{self._function.__name__} declares no monotone directions")
        parameters = [_parameter(name) for name in self.monotone]
        with building(), recording(None), sharing({}):
            body = as_expr(self._function(*parameters))
            return Monotone(self._name[0], body, parameters, list(self.monotone.values()))


def formula(
    symbol: str,
    *,
    label: str,
    unit: str = "",
    source: Citation | None = None,
    monotone: Mapping[str, Between] | None = None,
) -> Callable[[Callable[Declared, Value]], Formula[Declared]]:
    """Make a function of plain arithmetic a formula. Symbols take `_{sub}` and `^{super}` scripts.

    Give `monotone` where an argument repeats so often that plain intervals are too wide. The engine trusts the
    declaration, so test it with `hazbound.testing.assert_monotone`.
    """
    return lambda function: Formula(function, (symbol, label, unit, source), monotone)


def reach(falling: Formula, level: float, *args: Value) -> Expr:
    """Return the distance out to which `falling(*args, distance)` stays above `level`."""
    return apply(_reach(falling, level), *args)


@lru_cache(maxsize=256)
def _reach(falling: Formula, level: float) -> Reach:
    return Reach(falling.operation, level)


def _parameter(name: str) -> Factor:
    return Factor((name,), 0.0, -np.inf, np.inf, name)


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, _NUMBERS) and not isinstance(value, bool)
