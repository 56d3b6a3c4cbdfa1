"""This module sends events to webhooks. A receiver gets each event at least once, always under the same id."""

import base64
import hmac
import http.client
import logging
import socket
import threading
import time
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple
from urllib.parse import urlsplit, urlunsplit

from sqlalchemy import select

from hazbound import __version__
from hazbound_service.application.webhooks import SECRET_PREFIX, address_faults
from hazbound_service.formats.webhooks import DeliveryStatus
from hazbound_service.jobs.background import Loop
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.store.tables import deliveries, webhooks

ATTEMPTS = 20

_TIMEOUT_SECONDS = 10
_LONGEST_PAUSE_SECONDS = 6 * 3600
_RECEIVERS_AT_ONCE = 16

_log = logging.getLogger(__name__)


class _Delivery(NamedTuple):
    """This is a pending delivery with the address and the secret of its webhook."""

    id: str
    webhook: str
    body: str
    attempts: int
    due: float
    url: str
    secret: str


_PENDING = (
    select(*deliveries.c["id", "webhook", "body", "attempts", "due"], webhooks.c.url, webhooks.c.secret)
    .join_from(deliveries, webhooks)
    .where(deliveries.c.status == "pending")
)


class WebhookSender(Loop):
    """The sender makes one delivery at a time to each receiver, so that a dead receiver delays no other."""

    def __init__(self, settings: Settings, database: Database) -> None:
        super().__init__("webhook sender", self._start_due)
        self._settings = settings
        self._database = database

    def _start_due(self) -> None:
        due = _PENDING.where(deliveries.c.due <= time.time())
        for _ in range(_RECEIVERS_AT_ONCE - len(self.busy_with)):
            free = due.where(deliveries.c.webhook.not_in(self.busy_with)).order_by(deliveries.c.due).limit(1)
            with self._database.read() as connection:
                row = connection.execute(free).first()
            if row is None:
                return
            delivery = _Delivery(**row._asdict())
            # Pushing `due` forward is the claim: if this process dies, the delivery falls due again.
            if self._update(delivery, delivery.due, due=time.time() + self._settings.lease_seconds):
                self.hand_over(delivery.webhook, partial(self._deliver, delivery))

    def _deliver(self, delivery: _Delivery) -> None:
        attempts = delivery.attempts + 1
        # The operator may have narrowed the allowed hosts since the webhook was added.
        forbidden = next(address_faults(delivery.url, self._settings), None)
        error = str(forbidden.cause) if forbidden else _post(delivery)
        status = _status_after(attempts, error)
        pause = min(self._settings.webhook_retry_seconds * 2 ** (attempts - 1), _LONGEST_PAUSE_SECONDS)
        self._update(delivery, None, status=status, attempts=attempts, last_error=error, due=time.time() + pause)
        facts = {"delivery": delivery.id, "webhook": delivery.webhook, "attempt": attempts, "error": error}
        _log.log(logging.WARNING if error else logging.INFO, "webhook %s", status, extra={"facts": facts})

    def _update(self, delivery: _Delivery, still_due_at: float | None, **values: object) -> bool:
        """Change a pending delivery, and say whether that worked. Another process may have claimed it."""
        update = deliveries.update().where(deliveries.c.id == delivery.id, deliveries.c.status == "pending")
        if still_due_at is not None:
            update = update.where(deliveries.c.due == still_due_at)
        with self._database.write() as connection:
            return bool(connection.execute(update.values(values)).rowcount)


def _status_after(attempts: int, error: str | None) -> DeliveryStatus:
    if error is None:
        return "delivered"
    return "pending" if attempts < ATTEMPTS else "abandoned"


def _post(delivery: _Delivery) -> str | None:
    """Send it, and return what went wrong, if anything. `http.client` follows no redirect and uses no proxy."""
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
        # Only the kind of error is kept. Its message may quote what some other service on that port answered.
        return type(error).__name__


def _hang_up(connection: http.client.HTTPConnection) -> None:
    with suppress(OSError, AttributeError):
        connection.sock.shutdown(socket.SHUT_RDWR)


def _headers(identifier: str, secret: str, body: bytes) -> dict[str, str]:
    """Return the headers, with the signature of the id, the time and the body."""
    sent_at = str(int(time.time()))
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{identifier}.{sent_at}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": f"Hazbound/{__version__}",
        "Webhook-Id": identifier,
        "Webhook-Timestamp": sent_at,
        "Webhook-Signature": "v1," + base64.b64encode(signature).decode(),
    }
