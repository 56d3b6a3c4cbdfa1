"""A dispatcher starts the jobs that are due: on this machine, or by sending their ids to the broker."""

import time
from functools import partial

from sqlalchemy import Select, select

from hazbound_service.jobs.background import Loop
from hazbound_service.jobs.runner import Runner
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.store.tables import jobs

_MOST_ANNOUNCED_AT_ONCE = 200
_LEASES_IN_A_MESSAGE_LIFETIME = 4


def _due() -> Select[str]:
    return select(jobs.c.assessment).where(jobs.c.due <= time.time()).order_by(jobs.c.due)


class LocalDispatcher(Loop):
    """This dispatcher runs due jobs on this machine, as many at a time as a lane has workers."""

    def __init__(self, settings: Settings, database: Database, runner: Runner) -> None:
        super().__init__("dispatcher", self._start_due)
        self._settings = settings
        self._database = database
        self._runner = runner

    def _start_due(self) -> None:
        running = self.busy_with
        room = self._settings.workers - len(running)
        if room <= 0 or self._runner.stopping:
            return
        with self._database.read() as connection:
            due = connection.scalars(_due().where(jobs.c.assessment.not_in(running)).limit(room)).all()
        for identifier in due:
            self.hand_over(identifier, partial(self._runner.run, identifier))


class BrokerDispatcher(Loop):
    """This dispatcher announces due jobs to the broker.

    A message can be lost, so a job that nobody has claimed is announced again when its last message expires.
    """

    def __init__(self, settings: Settings, database: Database) -> None:
        from hazbound_service.jobs.broker import Broker

        super().__init__("dispatcher", self._announce_due)
        self._database = database
        self._broker = Broker(settings)
        self._lifetime = _LEASES_IN_A_MESSAGE_LIFETIME * settings.lease_seconds

    def stop(self, seconds: float = 3) -> None:
        super().stop(seconds)
        self._broker.celery.close()

    def _announce_due(self) -> None:
        unannounced = jobs.c.announced.is_(None) | (jobs.c.announced < time.time() - self._lifetime)
        waiting = _due().add_columns(jobs.c.due).where(unannounced).limit(_MOST_ANNOUNCED_AT_ONCE)
        with self._database.read() as connection:
            due = connection.execute(waiting).all()
        if not due:
            return
        self._broker.announce([job.assessment for job in due], self._lifetime)
        with self._database.write() as connection:
            # Every machine updates in the same order, so that two dispatchers cannot deadlock.
            for identifier, was_due in sorted(due):
                untouched = jobs.update().where(jobs.c.assessment == identifier, jobs.c.due == was_due)
                connection.execute(untouched.values(announced=time.time()))
