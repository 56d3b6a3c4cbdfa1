"""One child process that runs functions for its parent. Its crash is an exception in the parent."""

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
from typing import Any

from hazbound.errors import CaseError
from hazbound.progress import listening
from hazbound_service.problems import Problem

_PROGRESS_SECONDS = 0.2
_STALE_SECONDS = 60


class WorkFailed(Exception):
    """The work raised an unexpected error, ran out of time, or its process died. The cause may hold a traceback."""


class Worker:
    def __init__(self) -> None:
        self._pipe, theirs = multiprocessing.Pipe()
        self._process = _context().Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._ready = False
        self.value: Any = None
        self.progress: tuple[str, float] | None = None
        self.has_grown = self._heavy = False
        self._needed_at = time.monotonic()

    @property
    def alive(self) -> bool:
        return bool(self._process.is_alive())

    @property
    def is_stale(self) -> bool:
        return time.monotonic() - self._needed_at > _STALE_SECONDS

    def rest(self) -> None:
        self.value = self.progress = None
        # Quick work is no reason to keep a worker that heavy work has grown.
        if self._heavy or not self.has_grown:
            self._needed_at = time.monotonic()

    def begin(self, function: Callable[..., Any], args: tuple[Any, ...], *, heavy: bool) -> None:
        self._heavy, self.has_grown = heavy, heavy or self.has_grown
        try:
            # Starting up is not counted against the work's time.
            self._ready = self._ready or self._pipe.recv()
            self._pipe.send((function, args, heavy))
        except (EOFError, OSError):
            raise self._died() from None

    def finishes_within(self, seconds: float) -> bool:
        """If so, `value` is what the function returned, or its refusal is raised."""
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
                raise WorkFailed(content[0]) from RuntimeError(content[1])
            self.progress = content

    def kill(self) -> None:
        """Safe from any thread."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.join(5)
        self._pipe.close()

    def _died(self) -> WorkFailed:
        self._process.join(5)
        return WorkFailed(f"the worker process ended with code {self._process.exitcode}")


@cache
def _context() -> Any:
    """Children of a fork server start in milliseconds, and share the memory of what it has loaded."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["hazbound_service.workers.preload"])
    return context


def _serve(pipe: Connection) -> None:
    # Ctrl-C reaches the whole process group, and it is the parent that decides what becomes of the work.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            function, args, heavy = pipe.recv()
            pipe.send(_outcome(pipe, function, args))
            if heavy:
                # Figures and PDF pages are large, and hold themselves in cycles.
                gc.collect()


def _outcome(pipe: Connection, function: Callable[..., Any], args: tuple[Any, ...]) -> tuple[str, Any]:
    told = time.monotonic()

    def tell(stage: str, done: float) -> None:
        nonlocal told
        if time.monotonic() - told > _PROGRESS_SECONDS:
            told = time.monotonic()
            pipe.send(("progress", (stage, float(done))))

    try:
        with listening(tell):
            return "value", function(*args)
    except (CaseError, Problem) as refusal:
        return "refusal", refusal
    except Exception as error:
        return "error", (f"{type(error).__name__}: {error}", traceback.format_exc())


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
