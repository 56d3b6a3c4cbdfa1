"""This module connects the parts of one running service."""

from hazbound_service.application.assessments import Assessments
from hazbound_service.application.audit import Audit
from hazbound_service.application.keys import Keys
from hazbound_service.application.webhooks import Webhooks
from hazbound_service.jobs.background import Loop
from hazbound_service.jobs.dispatch import BrokerDispatcher, LocalDispatcher
from hazbound_service.jobs.runner import Runner
from hazbound_service.jobs.webhook_sender import WebhookSender
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.workers.pool import Pool


class Services:
    """The services are the database, the worker processes, the background loops and the application's operations."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = database = Database(settings)
        self.pool = Pool(settings)
        self.runner = Runner(settings, database, self.pool)
        self.keys = Keys(database)
        self.assessments = Assessments(settings, database, self.pool, self._wake)
        self.webhooks = Webhooks(settings, database)
        self.audit = Audit(database)
        dispatcher: Loop
        if settings.broker_url:
            dispatcher = BrokerDispatcher(settings, database)
        else:
            dispatcher = LocalDispatcher(settings, database, self.runner)
        self._loops = [dispatcher, WebhookSender(settings, database), Loop("housekeeping", self.pool.retire_idle)]

    def start(self) -> None:
        """Start work on queued jobs and deliveries, including those that an earlier run left."""
        for loop in self._loops:
            loop.start()

    def close(self) -> None:
        self.runner.stopping = True
        self.pool.close()
        for loop in self._loops:
            loop.stop()
        self.database.close()

    def _wake(self) -> None:
        for loop in self._loops:
            loop.wake()
