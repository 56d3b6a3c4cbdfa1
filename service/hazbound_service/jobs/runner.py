"""Running a queued assessment. Its row in `jobs` is the truth, whatever a broker says.

A runner claims the row for a lease, and renews the lease while it works. If it dies, the lease ends and another
claims the row. Only the present claim can delete the row, which it does in the transaction that stores the result.
So a job may be started more than once, but it is finished exactly once.
"""

import json
import logging
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sqlalchemy import ColumnElement, Row, and_
from sqlalchemy.exc import SQLAlchemyError

from hazbound.errors import CaseError
from hazbound.text import LANGUAGES, _, say
from hazbound_service.application.completion import complete, fail
from hazbound_service.logs import request_id
from hazbound_service.settings import Settings
from hazbound_service.store import documents
from hazbound_service.store.database import Database
from hazbound_service.store.log import Change, canonical, changing
from hazbound_service.store.packing import CASE
from hazbound_service.store.tables import assessments, jobs
from hazbound_service.workers.assessments import assess
from hazbound_service.workers.pool import Pool

_VANISHED = "the worker stopped without a word"

_log = logging.getLogger(__name__)


class _Abandoned(Exception):
    """The claim has passed to another runner, or this one is stopping."""


class Runner:
    def __init__(self, settings: Settings, database: Database, pool: Pool) -> None:
        self._settings, self._database, self._pool = settings, database, pool
        self.stopping = False
        """Once set, running jobs are handed back, and not counted as tried."""

    def run(self, identifier: str) -> None:
        """Does nothing if the job is finished, running elsewhere or not yet due."""
        if self.stopping or (job := self._claim(identifier)) is None:
            return
        token = request_id.set(job.request_id)
        try:
            self._attempt(job)
        finally:
            request_id.reset(token)

    def _claim(self, identifier: str) -> Row[Any] | None:
        now = time.time()
        lease = {"claim": secrets.token_hex(8), "due": now + self._settings.lease_seconds, "announced": None}
        due = jobs.update().where(jobs.c.assessment == identifier, jobs.c.due <= now)
        with self._database.write() as connection:
            job = connection.execute(due.values(attempts=jobs.c.attempts + 1, **lease).returning(jobs)).first()
            if job is not None:
                connection.execute(assessments.update().where(assessments.c.id == identifier).values(status="running"))
        return job

    def _attempt(self, job: Row[Any]) -> None:
        facts = {"facts": {"assessment": job.assessment, "attempt": job.attempts}}
        if job.attempts > self._settings.job_attempts:
            self._give_up(job, _VANISHED)
            return
        _log.info("job started", extra=facts)
        try:
            with self._database.read() as connection:
                case = json.loads(documents.load(connection, job.assessment, CASE) or b"null")
            findings = self._pool.run_watched(assess, case, watcher=self._heartbeat(job))
            self._finish(job, lambda change: complete(change, job.assessment, findings))
        except CaseError as error:
            faults = error.faults
            self._finish(job, lambda change: fail(change, job.assessment, _("The rules refused the case."), faults))
        except Exception as error:
            if self.stopping or isinstance(error, _Abandoned):
                self._hand_back(job, attempts=job.attempts - 1, due=time.time())
                return
            _log.exception("job crashed", extra=facts)
            if job.attempts < self._settings.job_attempts:
                self._hand_back(job, due=time.time() + job.attempts / 2)
            else:
                self._give_up(job, "the result could not be stored" if isinstance(error, SQLAlchemyError) else error)

    def _heartbeat(self, job: Row[Any]) -> Callable[[tuple[str, float] | None], None]:
        lease, last = self._settings.lease_seconds, 0.0

        def beat(progress: tuple[str, float] | None) -> None:
            nonlocal last
            if self.stopping:
                raise _Abandoned
            if time.monotonic() - last < min(lease / 4, 1):
                return
            last = time.monotonic()
            told = progress and {"stage": {lang: say(progress[0], lang) for lang in LANGUAGES}, "done": progress[1]}
            renewal = jobs.update().where(_held(job)).values(due=time.time() + lease, progress=told and canonical(told))
            # The work goes on through an outage: the claim is checked again when it is finished.
            with suppress(SQLAlchemyError), self._database.write() as connection:
                if not connection.execute(renewal).rowcount:
                    raise _Abandoned

        return beat

    def _give_up(self, job: Row[Any], cause: object) -> None:
        printable = "".join(c if c.isprintable() else " " for c in str(cause)[:500])
        reason = _("The check failed {count} times: {cause}", count=self._settings.job_attempts, cause=printable)
        self._finish(job, lambda change: fail(change, job.assessment, reason))

    def _finish(self, job: Row[Any], record: Callable[[Change], None]) -> None:
        with changing(self._database, job.organisation) as change:
            if not change.connection.execute(jobs.delete().where(_held(job))).rowcount:
                return
            record(change)
        _log.info("job finished", extra={"facts": {"assessment": job.assessment}})

    def _hand_back(self, job: Row[Any], **values: float) -> None:
        with self._database.write() as connection:
            if connection.execute(jobs.update().where(_held(job)).values(claim=None, progress=None, **values)).rowcount:
                waiting = assessments.update().where(assessments.c.id == job.assessment).values(status="queued")
                connection.execute(waiting)


def _held(job: Row[Any]) -> ColumnElement[bool]:
    return and_(jobs.c.assessment == job.assessment, jobs.c.claim == job.claim)
