"""A background loop looks for work, and hands each piece to a thread."""

import logging
import threading
import time
from collections.abc import Callable

_POLL_SECONDS = 1.0

_log = logging.getLogger(__name__)


class Loop:
    """A loop calls `step` when it is woken. It also does so every second, because other machines cannot wake it."""

    def __init__(self, name: str, step: Callable[[], None]) -> None:
        self._step = step
        self._woken = threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._work_threads: dict[str, threading.Thread] = {}

    @property
    def busy_with(self) -> list[str]:
        """Return the subjects of the work that is running."""
        return list(self._work_threads)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def hand_over(self, subject: str, work: Callable[[], None]) -> None:
        """Run `work` in a thread of its own. `subject` is in `busy_with` until it ends."""

        def run() -> None:
            try:
                work()
            except Exception:
                _log.exception("work on %s failed, and will be tried again", subject)
                # Without a pause, a full disk would make the same work start and fail again without end.
                time.sleep(_POLL_SECONDS)
            finally:
                del self._work_threads[subject]
                self.wake()

        thread = self._work_threads[subject] = threading.Thread(target=run, daemon=True)
        thread.start()

    def stop(self, seconds: float = 3) -> None:
        """Stop, and wait so long for each thread. Unfinished work starts again when its lease ends."""
        self._stopping = True
        self.wake()
        if self._thread.is_alive():
            self._thread.join(seconds)
        for thread in list(self._work_threads.values()):
            thread.join(seconds)

    def _run(self) -> None:
        failing = False
        while not self._stopping:
            self._woken.clear()
            try:
                self._step()
                if failing:
                    _log.info("%s has recovered", self._thread.name)
                failing = False
            except Exception:
                if not failing:
                    _log.exception("%s failed, and will keep trying", self._thread.name)
                failing = True
            self._woken.wait(_POLL_SECONDS)
