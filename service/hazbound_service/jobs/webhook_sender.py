"""Delivering the outbox. A receiver gets each event at least once, always under the same id."""

import base64
import hmac
import http.client
import logging
import socket
import threading
import time
from contextlib import closing, suppress
from functools import partial
from typing import Any
from urllib.parse import urlsplit, urlunsplit

from sqlalchemy import Row, select

from hazbound import __version__
from hazbound_service.application.webhooks import SECRET_PREFIX, address_faults
from hazbound_service.jobs.background import Loop
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.store.tables import deliveries, webhooks

ATTEMPTS = 20

_TIMEOUT_SECONDS = 10
_LONGEST_PAUSE_SECONDS = 6 * 3600
_RECEIVERS_AT_ONCE = 16

_log = logging.getLogger(__name__)


class WebhookSender(Loop):
    """One delivery at a time for each receiver, so that a dead one holds up nobody else."""

    def __init__(self, settings: Settings, database: Database) -> None:
        super().__init__("courier", self._start_due)
        self._settings, self._database = settings, database

    def _start_due(self) -> None:
        pending = select(deliveries, webhooks.c.url, webhooks.c.secret).join(webhooks)
        due = pending.where(deliveries.c.status == "pending", deliveries.c.due <= time.time())
        for _ in range(_RECEIVERS_AT_ONCE - len(self.busy_with)):
            free = due.where(deliveries.c.webhook.not_in(self.busy_with)).order_by(deliveries.c.due).limit(1)
            with self._database.read() as connection:
                delivery = connection.execute(free).first()
            if delivery is None:
                return
            # Pushing `due` forward is the claim: if this process dies, the delivery falls due again.
            if self._update(delivery, delivery.due, due=time.time() + self._settings.lease_seconds):
                self.hand_over(delivery.webhook, partial(self._deliver, delivery))

    def _deliver(self, delivery: Row[Any]) -> None:
        attempts = delivery.attempts + 1
        # The operator may have narrowed the allowed hosts since the webhook was added.
        forbidden = next(address_faults(delivery.url, self._settings), None)
        error = str(forbidden.cause) if forbidden else _post(delivery)
        status = "delivered" if error is None else "pending" if attempts < ATTEMPTS else "abandoned"
        pause = min(self._settings.webhook_retry_seconds * 2 ** (attempts - 1), _LONGEST_PAUSE_SECONDS)
        self._update(delivery, None, status=status, attempts=attempts, last_error=error, due=time.time() + pause)
        facts = {"delivery": delivery.id, "webhook": delivery.webhook, "attempt": attempts, "error": error}
        _log.log(logging.WARNING if error else logging.INFO, "webhook %s", status, extra={"facts": facts})

    def _update(self, delivery: Row[Any], still_due_at: float | None, **values: Any) -> bool:
        update = deliveries.update().where(deliveries.c.id == delivery.id, deliveries.c.status == "pending")
        if still_due_at is not None:
            update = update.where(deliveries.c.due == still_due_at)
        with self._database.write() as connection:
            return bool(connection.execute(update.values(values)).rowcount)


def _post(delivery: Row[Any]) -> str | None:
    """What went wrong, if anything. `http.client` follows no redirect and uses no proxy."""
    address, body = urlsplit(delivery.url), delivery.body.encode()
    kind = http.client.HTTPSConnection if address.scheme == "https" else http.client.HTTPConnection
    try:
        with closing(kind(address.netloc, timeout=_TIMEOUT_SECONDS)) as connection:
            # The socket's own timeout would let a receiver hold this thread by answering a byte at a time.
            deadline = threading.Timer(_TIMEOUT_SECONDS, _hang_up, [connection])
            deadline.start()
            try:
                target = urlunsplit(("", "", address.path or "/", address.query, ""))
                connection.request("POST", target, body, _headers(delivery.id, delivery.secret, body))
                with connection.getresponse() as response:
                    return None if 200 <= response.status < 300 else f"HTTP {response.status}"
            finally:
                deadline.cancel()
    except (OSError, ValueError, http.client.HTTPException) as error:
        # Only its kind: the message may quote what some other service on that port answered.
        return type(error).__name__


def _hang_up(connection: http.client.HTTPConnection) -> None:
    with suppress(OSError, AttributeError):
        connection.sock.shutdown(socket.SHUT_RDWR)


def _headers(identifier: str, secret: str, body: bytes) -> dict[str, str]:
    sent_at, key = str(int(time.time())), base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{identifier}.{sent_at}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": f"Hazbound/{__version__}",
        "Webhook-Id": identifier,
        "Webhook-Timestamp": sent_at,
        "Webhook-Signature": "v1," + base64.b64encode(signature).decode(),
    }
