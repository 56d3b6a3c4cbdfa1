"""Reading an organisation's audit log."""

from typing import Any

from sqlalchemy import select

from hazbound_service.application.arguments import whole_number
from hazbound_service.application.listing import LARGEST_NUMBER
from hazbound_service.application.principal import Principal
from hazbound_service.store.database import Database
from hazbound_service.store.log import entry_of
from hazbound_service.store.tables import audit

LARGEST_PAGE = 1000


class Audit:
    def __init__(self, database: Database) -> None:
        self._database = database

    def entries(self, who: Principal, after: int | str = 0, limit: int | str = 100) -> dict[str, Any]:
        """Oldest first, from the one that follows sequence number `after`."""
        who.require("admin")
        start, count = whole_number("after", after, 0, LARGEST_NUMBER), whole_number("limit", limit, 1, LARGEST_PAGE)
        own = select(audit).where(audit.c.organisation == who.organisation, audit.c.sequence > start)
        with self._database.read() as connection:
            rows = connection.execute(own.order_by(audit.c.sequence).limit(count + 1)).all()
        next_after = rows[count - 1].sequence if len(rows) > count else None
        return {"items": [entry_of(row) for row in rows[:count]], "next_after": next_after}
