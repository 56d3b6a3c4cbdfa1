"""API keys. A key is 256 random bits, so its SHA-256 is enough to keep it secret in the store."""

import re
import secrets
import unicodedata
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Row, bindparam, select

from hazbound.errors import CaseError, Fault
from hazbound.text import _
from hazbound_service.application.principal import ROLES, Principal
from hazbound_service.problems import Problem
from hazbound_service.store.database import Database
from hazbound_service.store.log import changing, sha256
from hazbound_service.store.tables import keys

_OPERATOR = "operator"
_ANY = select(keys.c.id).limit(1)
_VALID = select(keys).where(keys.c.digest == bindparam("digest"), keys.c.revoked_at.is_(None))


class Keys:
    def __init__(self, database: Database) -> None:
        self._database, self._exist = database, False

    def exist(self) -> bool:
        """Revoked keys count, so that revoking the last one does not open the service."""
        if not self._exist:
            with self._database.read() as connection:
                self._exist = connection.execute(_ANY).first() is not None
        return self._exist

    def identify(self, key: str) -> Principal | None:
        with self._database.read() as connection:
            row = connection.execute(_VALID, {"digest": _digest(key)}).first()
        return Principal(row.organisation, row.name, frozenset(row.roles.split())) if row else None

    def create(self, organisation: str, name: str, roles: Iterable[str]) -> tuple[str, dict[str, Any]]:
        """The key, which cannot be had again, and its description."""
        name, roles = " ".join(unicodedata.normalize("NFC", name).split()), set(roles)
        faults = []
        if not re.fullmatch(r"\w[\w.-]{0,63}", organisation):
            faults.append(Fault("organisation", _("Use 1 to 64 letters, digits, dots and hyphens.")))
        if not (0 < len(name) <= 100 and name.isprintable()):
            faults.append(Fault("name", _("Use 1 to {most} printable characters.", most=100)))
        if not roles or not roles <= set(ROLES):
            faults.append(Fault("roles", _("Choose from: {options}.", options=", ".join(ROLES))))
        if faults:
            raise CaseError(faults)
        identifier, granted = secrets.token_hex(6), [role for role in ROLES if role in roles]
        key = f"hzb_{identifier}_{secrets.token_urlsafe(32)}"
        with changing(self._database, organisation) as change:
            values = {"id": identifier, "organisation": organisation, "name": name, "roles": " ".join(granted)}
            values |= {"digest": _digest(key), "created_at": change.at}
            row = change.connection.execute(keys.insert().values(values).returning(keys)).one()
            change.record(_OPERATOR, "key.created", identifier, name=name, roles=granted)
        return key, _described(row)

    def revoke(self, identifier: str) -> None:
        found = next((key for key in self.list() if key["id"] == identifier), None)
        if found is None:
            raise Problem(404, _("There is no key with this id."))
        with changing(self._database, found["organisation"]) as change:
            valid = keys.update().where(keys.c.id == identifier, keys.c.revoked_at.is_(None))
            if change.connection.execute(valid.values(revoked_at=change.at)).rowcount:
                change.record(_OPERATOR, "key.revoked", identifier, name=found["name"])

    def list(self) -> list[dict[str, Any]]:
        with self._database.read() as connection:
            return [_described(row) for row in connection.execute(select(keys).order_by(keys.c.created_at))]


def _digest(key: str) -> str:
    return sha256(key.strip().encode(errors="replace"))


def _described(row: Row[Any]) -> dict[str, Any]:
    return {name: value for name, value in row._asdict().items() if name != "digest"} | {"roles": row.roles.split()}
