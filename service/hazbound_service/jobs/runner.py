"""A runner checks a queued assessment. It goes by the row in `jobs`, whatever a broker says.

A runner claims the row for a lease, and renews the lease while it works. If it dies, the lease ends and another
claims the row. Only the present claim can delete the row, which it does in the transaction that stores the result.
So a job may be started more than once, but it is finished exactly once.
"""

import logging
import secrets
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import ColumnElement, and_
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
from hazbound_service.store.rows import JobRow
from hazbound_service.store.tables import assessments, jobs
from hazbound_service.workers.assessments import assess
from hazbound_service.workers.pool import Pool, Watcher
from hazbound_service.workers.worker import Progress

_VANISHED = "the worker stopped without a word"
_LONGEST_CAUSE = 500

_log = logging.getLogger(__name__)


class _Abandoned(Exception):
    """The claim has passed to another runner, or this one is stopping."""


class Runner:
    """A runner claims a job, has a worker process check it, and stores the outcome."""

    def __init__(self, settings: Settings, database: Database, pool: Pool) -> None:
        self._settings = settings
        self._database = database
        self._pool = pool
        self.stopping = False
        """Once this is set, running jobs go back to the queue, and the attempt is not counted."""

    def run(self, identifier: str) -> None:
        """Run the job. Do nothing if it is finished, is running elsewhere or is not yet due."""
        if self.stopping or (job := self._claim(identifier)) is None:
            return
        token = request_id.set(job.request_id)
        try:
            self._attempt(job)
        finally:
            request_id.reset(token)

    def _claim(self, identifier: str) -> JobRow | None:
        now = time.time()
        lease = {"claim": secrets.token_hex(8), "due": now + self._settings.lease_seconds, "announced": None}
        due = jobs.update().where(jobs.c.assessment == identifier, jobs.c.due <= now)
        with self._database.write() as connection:
            job = connection.execute(due.values(attempts=jobs.c.attempts + 1, **lease).returning(jobs)).first()
            if job is None:
                return None
            connection.execute(assessments.update().where(assessments.c.id == identifier).values(status="running"))
        return JobRow(**job._asdict())

    def _attempt(self, job: JobRow) -> None:
        facts = {"facts": {"assessment": job.assessment, "attempt": job.attempts}}
        if job.attempts > self._settings.job_attempts:
            self._give_up(job, _VANISHED)
            return
        _log.info("job started", extra=facts)
        try:
            with self._database.read() as connection:
                case = documents.load_json(connection, job.assessment, CASE)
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

    def _heartbeat(self, job: JobRow) -> Watcher:
        """Return a watcher that renews the lease several times within its length, and at least every second."""
        pause = min(self._settings.lease_seconds / 4, 1)
        renewed_at = 0.0

        def beat(progress: Progress | None) -> None:
            nonlocal renewed_at
            if self.stopping:
                raise _Abandoned
            if time.monotonic() - renewed_at >= pause:
                renewed_at = time.monotonic()
                self._renew(job, progress)

        return beat

    def _renew(self, job: JobRow, progress: Progress | None) -> None:
        stored = None
        if progress:
            stages = {lang: say(progress.stage, lang) for lang in LANGUAGES}
            stored = canonical({"stage": stages, "done": progress.done})
        renewal = (
            jobs.update().where(_held(job)).values(due=time.time() + self._settings.lease_seconds, progress=stored)
        )
        # The work continues while the database is down. The claim is checked again when the work is finished.
        with suppress(SQLAlchemyError), self._database.write() as connection:
            if not connection.execute(renewal).rowcount:
                raise _Abandoned

    def _give_up(self, job: JobRow, cause: object) -> None:
        printable = "".join(c if c.isprintable() else " " for c in str(cause)[:_LONGEST_CAUSE])
        reason = _("The check failed {count} times: {cause}", count=self._settings.job_attempts, cause=printable)
        self._finish(job, lambda change: fail(change, job.assessment, reason))

    def _finish(self, job: JobRow, record: Callable[[Change], None]) -> None:
        with changing(self._database, job.organisation) as change:
            if not change.connection.execute(jobs.delete().where(_held(job))).rowcount:
                return
            record(change)
        _log.info("job finished", extra={"facts": {"assessment": job.assessment}})

    def _hand_back(self, job: JobRow, **values: float) -> None:
        with self._database.write() as connection:
            if connection.execute(jobs.update().where(_held(job)).values(claim=None, progress=None, **values)).rowcount:
                waiting = assessments.update().where(assessments.c.id == job.assessment).values(status="queued")
                connection.execute(waiting)


def _held(job: JobRow) -> ColumnElement[bool]:
    """Return the condition that selects the job's row only while this claim still holds it."""
    return and_(jobs.c.assessment == job.assessment, jobs.c.claim == job.claim)
