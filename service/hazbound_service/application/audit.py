"""This module reads an organisation's audit log."""

from sqlalchemy import select

from hazbound_service.application.arguments import whole_number
from hazbound_service.application.listing import LARGEST_NUMBER
from hazbound_service.application.principal import Principal
from hazbound_service.formats.audit import AuditPageJson
from hazbound_service.store.database import Database
from hazbound_service.store.log import entry_of
from hazbound_service.store.rows import AuditRow
from hazbound_service.store.tables import audit

LARGEST_PAGE = 1000


class Audit:
    """This lets an organisation's admin read its audit log."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def entries(self, who: Principal, after: int | str = 0, limit: int | str = 100) -> AuditPageJson:
        """Return the entries that follow sequence number `after`, with the oldest first."""
        who.require("admin")
        start = whole_number("after", after, 0, LARGEST_NUMBER)
        count = whole_number("limit", limit, 1, LARGEST_PAGE)
        own = select(audit).where(audit.c.organisation == who.organisation, audit.c.sequence > start)
        with self._database.read() as connection:
            rows = connection.execute(own.order_by(audit.c.sequence).limit(count + 1)).all()
        next_after = rows[count - 1].sequence if len(rows) > count else None
        return {"items": [entry_of(AuditRow(**row._asdict())) for row in rows[:count]], "next_after": next_after}
