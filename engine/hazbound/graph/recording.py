"""A recording holds what the building of a model learns about the numbers of its case.

A model depends on them only through the answers of `settled`, so it serves any case that gives the same answers.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from hazbound.graph.nodes import Condition, Factor, Path

_NUMBERS_OF_THE_CASE = frozenset({"nominal", "lower", "upper", "span"})
"""These attributes of a `Slot` depend on its numbers. A test fails if another such attribute appears."""


@dataclass
class Recording:
    """This holds each condition that the rules asked about, with the answer."""

    answers: dict[Condition, bool | None] = field(default_factory=dict)
    peeked: bool = False
    """This is true if a rule read a number in any other way. The model then serves this case alone."""


_current: ContextVar[Recording | None] = ContextVar("recording", default=None)
current_recording = _current.get


@contextmanager
def recording(into: Recording | None) -> Iterator[None]:
    """Inside this block, what the rules learn is recorded in `into`. With None, nothing is recorded."""
    token = _current.set(into)
    try:
        yield
    finally:
        _current.reset(token)


def note_peek() -> None:
    """Record that a number of the case was read directly, and not through `settled`."""
    if active := _current.get():
        active.peeked = True


class Slot(Factor):
    """A slot is an input that other cases will fill with their own numbers, so it varies even where it is exact."""

    __slots__ = ()

    def __init__(self, path: Path, nominal: float, lower: float, upper: float, symbol: str) -> None:
        super().__init__(path, nominal, lower, upper, symbol)
        self.varies = True

    def __getattribute__(self, name: str) -> object:
        if name in _NUMBERS_OF_THE_CASE:
            note_peek()
        return object.__getattribute__(self, name)

    def empty(self) -> None:
        """Forget the first case's numbers, so that nothing can be proved from them by mistake."""
        self.nominal, self.lower, self.upper = math.nan, -math.inf, math.inf
