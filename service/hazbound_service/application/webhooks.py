"""This module manages webhooks, and stores the deliveries that `jobs.webhook_sender` sends."""

import base64
import secrets
import time
import uuid
from collections.abc import Iterator, Sequence
from typing import Any, cast
from urllib.parse import urlsplit

from sqlalchemy import Connection, bindparam, select

from hazbound.errors import Fault
from hazbound.text import _
from hazbound_service.application import records
from hazbound_service.application.arguments import refuse
from hazbound_service.application.principal import Principal
from hazbound_service.formats.webhooks import DeliveryJson, EventType, WebhookEventJson, WebhookJson
from hazbound_service.problems import Problem
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.store.log import Change, canonical, changing
from hazbound_service.store.tables import deliveries, webhooks

SECRET_PREFIX = "whsec_"

_MOST_WEBHOOKS = 20
_MOST_DELIVERIES_SHOWN = 100
_LONGEST_URL = 2000
_SHOWN = ("id", "url", "created_by", "created_at")
_OWN = select(*webhooks.c[_SHOWN]).where(webhooks.c.organisation == bindparam("organisation")).order_by("created_at")


class Webhooks:
    """These are the operations on an organisation's webhooks. All need the role `admin`."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database

    def add(self, who: Principal, url: Any) -> WebhookJson:
        """Add a webhook, and return it with its secret. The secret is not shown again."""
        who.require("admin")
        refuse(address_faults(url, self._settings))
        secret = SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
        with changing(self._database, who.organisation) as change:
            if len(_own(change.connection, who.organisation)) >= _MOST_WEBHOOKS:
                raise Problem(409, _("An organisation can have at most {most} webhooks.", most=_MOST_WEBHOOKS))
            identifier = str(uuid.uuid4())
            added: WebhookJson = {
                "id": identifier,
                "url": url,
                "created_by": who.name,
                "created_at": change.at,
                "secret": secret,
            }
            change.connection.execute(webhooks.insert(), {**added, "organisation": who.organisation})
            change.record(who.name, "webhook.added", identifier, url=url)
        return added

    def remove(self, who: Principal, identifier: str) -> None:
        who.require("admin")
        with changing(self._database, who.organisation) as change:
            found = _find(change.connection, who.organisation, identifier)
            change.connection.execute(webhooks.delete().where(webhooks.c.id == identifier))
            change.record(who.name, "webhook.removed", identifier, url=found["url"])

    def list(self, who: Principal) -> Sequence[WebhookJson]:
        who.require("admin")
        with self._database.read() as connection:
            return _own(connection, who.organisation)

    def deliveries(self, who: Principal, identifier: str) -> Sequence[DeliveryJson]:
        """Return the webhook's latest deliveries, with the newest first."""
        who.require("admin")
        shown = select(*deliveries.c["id", "event", "status", "attempts", "last_error", "created_at"])
        own = shown.where(deliveries.c.webhook == identifier)
        latest = own.order_by(deliveries.c.created_at.desc()).limit(_MOST_DELIVERIES_SHOWN)
        with self._database.read() as connection:
            _find(connection, who.organisation, identifier)
            return [cast(DeliveryJson, row._asdict()) for row in connection.execute(latest)]


def announce(change: Change, event: EventType, assessment: str) -> None:
    """Store a delivery for each webhook. This shares the event's transaction, so that neither is stored alone."""
    receivers = _own(change.connection, change.organisation)
    if not receivers:
        return
    record = records.brief(records.find(change.connection, change.organisation, assessment))
    body: WebhookEventJson = {"type": event, "timestamp": change.at, "data": record}
    delivery = {"event": event, "body": canonical(body), "status": "pending", "attempts": 0, "created_at": change.at}
    rows = [delivery | {"id": str(uuid.uuid4()), "webhook": each["id"], "due": time.time()} for each in receivers]
    change.connection.execute(deliveries.insert(), rows)
    change.leaves_work = True


def address_faults(url: object, settings: Settings) -> Iterator[Fault]:
    host = _host_of(url)
    allowed = settings.webhook_hosts.lower().replace(",", " ").split()
    if host is None:
        yield Fault("url", _("Use an http:// or https:// address in ASCII, with no user name or password in it."))
    elif allowed and host not in allowed:
        yield Fault("url", _("The operator does not allow webhooks to this host."))


def _host_of(url: object) -> str | None:
    """Return the host, or None if a webhook cannot have this address."""
    if not (isinstance(url, str) and len(url) <= _LONGEST_URL and all("!" <= character <= "~" for character in url)):
        return None
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and "@" not in parts.netloc and parts.port != 0
    except ValueError:
        return None
    return parts.hostname if usable else None


def _own(connection: Connection, organisation: str) -> list[WebhookJson]:
    return [cast(WebhookJson, row._asdict()) for row in connection.execute(_OWN, {"organisation": organisation})]


def _find(connection: Connection, organisation: str, identifier: str) -> WebhookJson:
    for webhook in _own(connection, organisation):
        if webhook["id"] == identifier:
            return webhook
    raise Problem(404, _("There is no webhook with this id."))
