"""Long work reports its progress here, to the listener that its caller has set."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]
"""A listener is called with the name of a stage and the share of it that is done."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report_progress(stage: str, done: float) -> None:
    """Tell the listener, if there is one. `stage` is a name for people, and `done` runs from 0 to 1 within it."""
    if listener := _listener.get():
        listener(stage, done)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Inside this block, progress is reported to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
