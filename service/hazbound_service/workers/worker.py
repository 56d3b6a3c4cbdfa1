"""A worker is a child process that runs functions for its parent. Its crash is an exception in the parent."""

import gc
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from hazbound.errors import CaseError
from hazbound.progress import listening
from hazbound_service.problems import Problem

if TYPE_CHECKING:
    from multiprocessing.context import ForkServerContext, SpawnContext

_PROGRESS_SECONDS = 0.2
_STALE_SECONDS = 60


class WorkFailed(Exception):
    """The work raised an unexpected error, ran out of time, or its process died. The cause may hold a traceback."""


class Progress(NamedTuple):
    """This is what the work last reported: its stage, and the finished share of that stage."""

    stage: str
    done: float


_Ending: TypeAlias = tuple[Literal["value", "refusal", "error"], object]


class WorkerProcess:
    """This is the parent's handle on one child process. It runs one task at a time."""

    def __init__(self) -> None:
        self._pipe, theirs = multiprocessing.Pipe()
        self._process = _context().Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._ready = False
        self.value: object = None
        self.progress: Progress | None = None
        self.has_grown = False
        """This is true once the worker has done heavy work, which leaves it with much more memory."""
        self._heavy = False
        self._needed_at = time.monotonic()

    @property
    def alive(self) -> bool:
        return bool(self._process.is_alive())

    @property
    def is_stale(self) -> bool:
        return time.monotonic() - self._needed_at > _STALE_SECONDS

    def rest(self) -> None:
        """Forget the last task, and note that the worker was needed just now."""
        self.value = self.progress = None
        # Quick work is no reason to keep a worker that heavy work has grown.
        if self._heavy or not self.has_grown:
            self._needed_at = time.monotonic()

    def begin(self, task: Callable[[], object], *, heavy: bool) -> None:
        self._heavy = heavy
        self.has_grown = heavy or self.has_grown
        try:
            # Starting up is not counted against the work's time.
            self._ready = self._ready or self._pipe.recv()
            self._pipe.send((task, heavy))
        except (EOFError, OSError):
            raise self._died() from None

    def finishes_within(self, seconds: float) -> bool:
        """Wait so long, and say whether the task ended. `value` is then its result. Its errors are raised here."""
        deadline = time.monotonic() + seconds
        while True:
            try:
                if (left := deadline - time.monotonic()) <= 0 or not self._pipe.poll(left):
                    return False
                kind, content = self._pipe.recv()
            except (EOFError, OSError):
                raise self._died() from None
            if kind == "value":
                self.value = content
                return True
            if kind == "refusal":
                raise content
            if kind == "error":
                message, child_traceback = content
                raise WorkFailed(message) from RuntimeError(child_traceback)
            self.progress = content

    def kill(self) -> None:
        """Kill the process. Any thread may call this."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.join(5)
        self._pipe.close()

    def _died(self) -> WorkFailed:
        self._process.join(5)
        return WorkFailed(f"the worker process ended with code {self._process.exitcode}")


@cache
def _context() -> "ForkServerContext | SpawnContext":
    """Prefer a fork server. Its children start in milliseconds, and share the memory of what it has loaded."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["hazbound_service.workers.preload"])
    return context


def _serve(pipe: Connection) -> None:
    """Run the parent's tasks until the pipe closes. This is the main function of the child."""
    # Ctrl-C reaches the whole process group, and it is the parent that decides what becomes of the work.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            task, heavy = pipe.recv()
            pipe.send(_run_task(pipe, task))
            if heavy:
                # Figures and PDF pages are large, and have reference cycles.
                gc.collect()


def _run_task(pipe: Connection, task: Callable[[], object]) -> _Ending:
    reported_at = time.monotonic()

    def report(stage: str, done: float) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > _PROGRESS_SECONDS:
            reported_at = time.monotonic()
            pipe.send(("progress", Progress(stage, float(done))))

    try:
        with listening(report):
            return "value", task()
    except (CaseError, Problem) as refusal:
        return "refusal", refusal
    except Exception as error:
        return "error", (f"{type(error).__name__}: {error}", traceback.format_exc())


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
