"""The pool runs worker processes in lanes, so that quick work never waits behind heavy work."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TypeAlias, TypeVar, TypeVarTuple, cast

from hazbound.errors import CaseError
from hazbound_service.problems import Problem, busy
from hazbound_service.settings import Settings
from hazbound_service.workers.worker import Progress, WorkerProcess, WorkFailed

QUICK_ADMITTED = 48
HEAVY_ADMITTED = 16
"""So many requests may run or wait in each lane. The server has more threads than both together."""

_TICK_SECONDS = 0.25

Watcher: TypeAlias = Callable[[Progress | None], None]

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


class TooSlow(Exception):
    """The work did not finish in the quick lane, and was stopped."""


class Lane:
    """A lane lets `width` callers run at a time. At most `admitted` callers may be running or waiting."""

    def __init__(self, width: int, admitted: int) -> None:
        self._turns = threading.Semaphore(width)
        self._places = threading.Semaphore(admitted)

    @contextmanager
    def turn(self, *, wait: bool = True) -> Iterator[None]:
        """Hold a turn to run. Raise `busy` if the lane is full, or if no turn is free and `wait` is false."""
        with _acquired(self._places, wait=False), _acquired(self._turns, wait=wait):
            yield


@contextmanager
def _acquired(semaphore: threading.Semaphore, *, wait: bool) -> Iterator[None]:
    if not semaphore.acquire(wait):
        raise busy()
    try:
        yield
    finally:
        semaphore.release()


class Pool:
    """The pool starts workers when they are needed, and uses them again. Functions and arguments must be picklable."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._quick = Lane(settings.workers, QUICK_ADMITTED)
        self._heavy = Lane(settings.workers, HEAVY_ADMITTED)
        self._lock = threading.Lock()
        self._idle: list[WorkerProcess] = []
        self._all: set[WorkerProcess] = set()
        self._closed = False

    def run(self, function: Callable[[*Arguments], T], *args: *Arguments, heavy: bool = False) -> T:
        """Run a function for a request that waits. Work that is too slow for the quick lane moves to the heavy one."""
        task = partial(function, *args)
        if not heavy:
            with suppress(TooSlow):
                return self._run_quick(task, promote=True)
        with self._heavy.turn():
            return self._run_heavy(task, None)

    def run_if_quick(self, function: Callable[[*Arguments], T], *args: *Arguments) -> T:
        """Run a function in the quick lane. Raise `TooSlow` if it does not finish there."""
        return self._run_quick(partial(function, *args), promote=False)

    def run_watched(self, function: Callable[[*Arguments], T], *args: *Arguments, watcher: Watcher | None = None) -> T:
        """Run a function outside the lanes, so the caller must limit how many run at a time.

        `watcher` is told the progress, and can stop the work by raising.
        """
        return self._run_heavy(partial(function, *args), watcher)

    def retire_idle(self) -> None:
        """End the workers that have been idle for long, and keep no more small idle ones than a lane needs."""
        with self._lock:
            small = [worker for worker in self._idle if not worker.has_grown]
            spare = small[: -self._settings.workers]
            stale = [worker for worker in self._idle if worker.is_stale or worker in spare]
            self._idle = [worker for worker in self._idle if worker not in stale]
        for worker in stale:
            self._discard(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            everyone = list(self._all)
            idle, self._idle = self._idle, []
        for worker in everyone:
            worker.kill()
        for worker in idle:
            self._discard(worker)

    def _run_heavy(self, task: Callable[[], T], watcher: Watcher | None) -> T:
        with self._worker(heavy=True) as worker:
            worker.begin(task, heavy=True)
            self._await(worker, watcher)
            return cast(T, worker.value)

    def _run_quick(self, task: Callable[[], T], *, promote: bool) -> T:
        """Run the task in the quick lane. With `promote`, slow work continues in the heavy lane if a turn is free."""
        with ExitStack() as turn:
            turn.enter_context(self._quick.turn())
            with self._worker(heavy=False) as worker:
                worker.begin(task, heavy=False)
                if not worker.finishes_within(self._settings.quick_seconds):
                    if not promote:
                        raise TooSlow
                    turn.close()
                    try:
                        turn.enter_context(self._heavy.turn(wait=False))
                    except Problem:
                        raise TooSlow from None
                    self._await(worker, None)
                return cast(T, worker.value)

    def _await(self, worker: WorkerProcess, watcher: Watcher | None) -> None:
        deadline = time.monotonic() + self._settings.job_seconds
        while not worker.finishes_within(_TICK_SECONDS):
            if time.monotonic() > deadline:
                raise WorkFailed(f"the work took longer than {self._settings.job_seconds:g} s")
            if watcher:
                watcher(worker.progress)

    @contextmanager
    def _worker(self, *, heavy: bool) -> Iterator[WorkerProcess]:
        """Lend a worker. It is used again only if its work returned or was refused, and is ended otherwise."""
        worker = self._take(heavy)
        reusable = False
        try:
            yield worker
            reusable = True
        except (CaseError, Problem):
            reusable = True
            raise
        finally:
            with self._lock:
                worker.rest()
                reusable = reusable and not self._closed and not worker.is_stale
                if reusable:
                    self._idle.append(worker)
            if not reusable:
                self._discard(worker)

    def _take(self, heavy: bool) -> WorkerProcess:
        """Return an idle worker or a new one. Heavy work prefers a grown one, so that few load what reports need."""
        while True:
            with self._lock:
                if self._closed:
                    raise busy()
                self._idle.sort(key=lambda worker: worker.has_grown == heavy)
                worker = self._idle.pop() if self._idle else None
            if worker is None:
                worker = WorkerProcess()
                with self._lock:
                    self._all.add(worker)
                return worker
            if worker.alive:
                return worker
            self._discard(worker)

    def _discard(self, worker: WorkerProcess) -> None:
        with self._lock:
            self._all.discard(worker)
        worker.close()
