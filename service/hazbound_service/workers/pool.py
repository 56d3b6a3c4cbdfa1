"""Worker processes in lanes, so that heavy work waits behind heavy work only."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from hazbound.errors import CaseError
from hazbound_service.problems import Problem, busy
from hazbound_service.settings import Settings
from hazbound_service.workers.worker import Worker, WorkFailed

QUICK_ADMITTED = 48
HEAVY_ADMITTED = 16
"""Requests that may run or wait in each lane. The server has more threads than both together."""

_TICK_SECONDS = 0.25

Watcher = Callable[[tuple[str, float] | None], None]


class TooSlow(Exception):
    """The work did not finish in the quick lane, and was stopped."""


class Lane:
    """`width` turns at a time, with at most `admitted` callers running or waiting."""

    def __init__(self, width: int, admitted: int) -> None:
        self._turns, self._places = threading.Semaphore(width), threading.Semaphore(admitted)

    @contextmanager
    def turn(self, *, wait: bool = True) -> Iterator[None]:
        with ExitStack() as held:
            for semaphore, blocking in ((self._places, False), (self._turns, wait)):
                if not semaphore.acquire(blocking):
                    raise busy()
                held.callback(semaphore.release)
            yield


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._quick = Lane(settings.workers, QUICK_ADMITTED)
        self._heavy = Lane(settings.workers, HEAVY_ADMITTED)
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()
        self._closed = False

    def run(self, function: Callable[..., Any], *args: Any, heavy: bool = False) -> Any:
        """For a request that waits. Work that outlasts the quick lane moves to the heavy one."""
        if not heavy:
            try:
                return self._run_quick(function, args, promote=True)
            except TooSlow:
                pass
        with self._heavy.turn(), self._worker(heavy=True) as worker:
            worker.begin(function, args, heavy=True)
            return self._await(worker, None)

    def run_if_quick(self, function: Callable[..., Any], *args: Any) -> Any:
        """Raises `TooSlow` rather than keep the caller waiting."""
        return self._run_quick(function, args, promote=False)

    def run_watched(self, function: Callable[..., Any], *args: Any, watcher: Watcher | None = None) -> Any:
        """In no lane: the caller limits how many run. `watcher` hears the progress, and stops the work by raising."""
        with self._worker(heavy=True) as worker:
            worker.begin(function, args, heavy=True)
            return self._await(worker, watcher)

    def retire_idle(self) -> None:
        """Gives back the memory of workers that large cases and reports have grown, or that a burst has left over."""
        with self._lock:
            spare = [worker for worker in self._idle if not worker.has_grown][: -self._settings.workers]
            stale = [worker for worker in self._idle if worker.is_stale or worker in spare]
            self._idle = [worker for worker in self._idle if worker not in stale]
        for worker in stale:
            self._discard(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            idle, self._idle, everyone = self._idle, [], list(self._all)
        for worker in everyone:
            worker.kill()
        for worker in idle:
            self._discard(worker)

    def _run_quick(self, function: Callable[..., Any], args: tuple[Any, ...], *, promote: bool) -> Any:
        with ExitStack() as turn:
            turn.enter_context(self._quick.turn())
            with self._worker(heavy=False) as worker:
                worker.begin(function, args, heavy=False)
                if worker.finishes_within(self._settings.quick_seconds):
                    return worker.value
                if not promote:
                    raise TooSlow
                turn.close()
                try:
                    turn.enter_context(self._heavy.turn(wait=False))
                except Problem:
                    raise TooSlow from None
                return self._await(worker, None)

    def _await(self, worker: Worker, watcher: Watcher | None) -> Any:
        deadline = time.monotonic() + self._settings.job_seconds
        while not worker.finishes_within(_TICK_SECONDS):
            if time.monotonic() > deadline:
                raise WorkFailed(f"the work took longer than {self._settings.job_seconds:g} s")
            if watcher:
                watcher(worker.progress)
        return worker.value

    @contextmanager
    def _worker(self, *, heavy: bool) -> Iterator[Worker]:
        worker, reusable = self._take(heavy), False
        try:
            yield worker
            reusable = True
        except (CaseError, Problem):
            reusable = True
            raise
        finally:
            with self._lock:
                worker.rest()
                if reusable := reusable and not self._closed and not worker.is_stale:
                    self._idle.append(worker)
            if not reusable:
                self._discard(worker)

    def _take(self, heavy: bool) -> Worker:
        """Heavy work goes where there has been some before, so that few workers load what reports need."""
        while True:
            with self._lock:
                if self._closed:
                    raise busy()
                self._idle.sort(key=lambda worker: worker.has_grown == heavy)
                worker = self._idle.pop() if self._idle else None
            if worker is None:
                worker = Worker()
                with self._lock:
                    self._all.add(worker)
                return worker
            if worker.alive:
                return worker
            self._discard(worker)

    def _discard(self, worker: Worker) -> None:
        with self._lock:
            self._all.discard(worker)
        worker.close()
