"""The broker is Celery on RabbitMQ. A message holds only an id, so losing or repeating one does no harm."""

from collections.abc import Callable, Iterable

from hazbound_service.settings import Settings, SetupError

try:
    from celery import Celery, signals
except ImportError:
    raise SetupError('RabbitMQ needs the cluster extra: pip install ".[cluster]"') from None

_TASK = "hazbound.assess"


class Broker:
    """The broker carries the ids of due jobs from any machine to the machines that run `hazbound worker`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.celery = Celery("hazbound", broker=settings.broker_url, set_as_current=False)
        self.celery.conf.update(
            task_default_queue=settings.queue_name,
            task_acks_late=True,
            task_ignore_result=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_redirect_stdouts=False,
            broker_transport_options={"confirm_publish": True},
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
        )

    def announce(self, identifiers: Iterable[str], lifetime: float) -> None:
        """Send the ids, or raise if the broker is down. Messages expire, so that repeats do not accumulate."""
        with self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            for identifier in identifiers:
                self.celery.send_task(_TASK, [identifier], connection=connection, retry=False, expiration=lifetime)

    def consume(self, run: Callable[[str], None]) -> None:
        """Call `run` with each id until the process is stopped. Threads are enough: `run` works in a child process."""

        def assess(identifier: str) -> None:
            run(identifier)

        self.celery.task(name=_TASK, shared=False, lazy=False)(assess)
        # With a listener on this signal, Celery leaves our logging as it is.
        signals.setup_logging.connect(lambda **_: None, weak=False)
        alone = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
        self.celery.Worker(pool="threads", concurrency=self._settings.workers, quiet=True, **alone).start()
