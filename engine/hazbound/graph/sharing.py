"""While a case's models are built, equal expressions are one node.

The models of its disputed readings then share all that they have in common, with whatever is known about it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, TypeVarTuple

Made = TypeVar("Made")
Args = TypeVarTuple("Args")

_table: ContextVar[dict[Hashable, Any] | None] = ContextVar("table", default=None)


@contextmanager
def sharing(table: dict[Hashable, object]) -> Iterator[None]:
    """Inside this block, `shared` keeps what it makes in `table`."""
    token = _table.set(table)
    try:
        yield
    finally:
        _table.reset(token)


def shared(make: Callable[[*Args], Made], *args: *Args) -> Made:
    """Return `make(*args)`, or the object that the same call made before."""
    table = _table.get()
    if table is None:
        return make(*args)
    key = (make, args)
    made: Made | None = table.get(key)
    if made is None:
        made = table[key] = make(*args)
    return made
