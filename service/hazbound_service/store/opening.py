"""These functions open the store for a command, and turn its failures into messages."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from hazbound_service.settings import Settings, SetupError
from hazbound_service.store.database import Database


@contextmanager
def opened(data: Path, *, create: bool = False) -> Iterator[Database]:
    with explaining_failures(), closing(Database(Settings.from_environment(data), create=create)) as database:
        yield database


@contextmanager
def explaining_failures() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        raise SetupError(f"The database failed: {error.orig}") from None
    except OSError as error:
        raise SetupError(str(error)) from None
