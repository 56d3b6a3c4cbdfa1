"""The store keeps each certificate that it has signed with. They stay trusted after the key is replaced."""

from sqlalchemy import select

from hazbound_service.store.database import Database
from hazbound_service.store.tables import certificates


def trusted_certificates(database: Database) -> list[str]:
    """Return the certificates as PEM, with the oldest first."""
    with database.read() as connection:
        return list(connection.scalars(select(certificates.c.pem).order_by(certificates.c.first_used_at)))
