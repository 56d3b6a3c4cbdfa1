"""This module manages API keys. A key is 256 random bits, so a plain SHA-256 keeps it secret in the store."""

import re
import secrets
import unicodedata
from collections.abc import Iterable, Iterator

from sqlalchemy import bindparam, select

from hazbound.errors import Fault
from hazbound.text import _
from hazbound_service.application.arguments import refuse
from hazbound_service.application.principal import ROLES, Principal
from hazbound_service.formats.audit import KeyJson
from hazbound_service.problems import Problem
from hazbound_service.store.database import Database
from hazbound_service.store.log import changing, sha256
from hazbound_service.store.rows import KeyRow
from hazbound_service.store.tables import keys

_OPERATOR_AS_ACTOR = "operator"
_LONGEST_NAME = 100
_ANY = select(keys.c.id).limit(1)
_VALID = select(keys).where(keys.c.digest == bindparam("digest"), keys.c.revoked_at.is_(None))


class Keys:
    """These are the operations on API keys."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._exist = False

    def exist(self) -> bool:
        """Say whether any key was ever made. Revoking the last key must not open the service to everyone."""
        if not self._exist:
            with self._database.read() as connection:
                self._exist = connection.execute(_ANY).first() is not None
        return self._exist

    def identify(self, key: str) -> Principal | None:
        """Return the owner of the key, or None if the key is unknown or revoked."""
        with self._database.read() as connection:
            row = connection.execute(_VALID, {"digest": _digest(key)}).first()
        return Principal(row.organisation, row.name, frozenset(row.roles.split())) if row else None

    def create(self, organisation: str, name: str, roles: Iterable[str]) -> tuple[str, KeyJson]:
        """Return a new key and its description. The key is not stored, so it cannot be shown again."""
        name = " ".join(unicodedata.normalize("NFC", name).split())
        wanted = set(roles)
        refuse(_new_key_faults(organisation, name, wanted))
        identifier = secrets.token_hex(6)
        granted = [role for role in ROLES if role in wanted]
        key = f"hzb_{identifier}_{secrets.token_urlsafe(32)}"
        with changing(self._database, organisation) as change:
            values = {"id": identifier, "organisation": organisation, "name": name, "roles": " ".join(granted)}
            values |= {"digest": _digest(key), "created_at": change.at}
            row = change.connection.execute(keys.insert().values(values).returning(keys)).one()
            change.record(_OPERATOR_AS_ACTOR, "key.created", identifier, name=name, roles=granted)
        return key, _described(KeyRow(**row._asdict()))

    def revoke(self, identifier: str) -> None:
        found = next((key for key in self.list() if key["id"] == identifier), None)
        if found is None:
            raise Problem(404, _("There is no key with this id."))
        with changing(self._database, found["organisation"]) as change:
            valid = keys.update().where(keys.c.id == identifier, keys.c.revoked_at.is_(None))
            if change.connection.execute(valid.values(revoked_at=change.at)).rowcount:
                change.record(_OPERATOR_AS_ACTOR, "key.revoked", identifier, name=found["name"])

    def list(self) -> list[KeyJson]:
        with self._database.read() as connection:
            rows = connection.execute(select(keys).order_by(keys.c.created_at))
            return [_described(KeyRow(**row._asdict())) for row in rows]


def _new_key_faults(organisation: str, name: str, roles: set[str]) -> Iterator[Fault]:
    if not re.fullmatch(r"\w[\w.-]{0,63}", organisation):
        yield Fault("organisation", _("Use 1 to 64 letters, digits, dots and hyphens."))
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        yield Fault("name", _("Use 1 to {most} printable characters.", most=_LONGEST_NAME))
    if not roles or not roles <= set(ROLES):
        yield Fault("roles", _("Choose from: {options}.", options=", ".join(ROLES)))


def _digest(key: str) -> str:
    return sha256(key.strip().encode(errors="replace"))


def _described(row: KeyRow) -> KeyJson:
    return {
        "id": row.id,
        "organisation": row.organisation,
        "name": row.name,
        "roles": row.roles.split(),
        "created_at": row.created_at,
        "revoked_at": row.revoked_at,
    }
