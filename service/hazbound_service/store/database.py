"""This module opens connections and transactions, and migrates. Only it distinguishes SQLite from PostgreSQL."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from hazbound_service.settings import Settings, SetupError

if TYPE_CHECKING:
    import sqlite3

FILE_NAME = "hazbound.sqlite3"
FORMAT = "0001"
"""This is the revision of the newest migration."""

_MIGRATION_LOCK = 0x68617A62
"""This is the key of a PostgreSQL advisory lock: “hazb” in ASCII."""


class Database:
    """This is the connection pool of the store. Opening it migrates the data to the current format."""

    def __init__(self, settings: Settings, *, create: bool = True) -> None:
        self.embedded = not settings.database_url
        self._engine = _sqlite(settings.data, create) if self.embedded else _postgresql(settings.database_url)
        # SQLite's own waiting is by sleeping and retrying, which is slow and unfair between threads.
        self._writer: AbstractContextManager[object] = threading.Lock() if self.embedded else nullcontext()
        try:
            self._migrate()
        except DBAPIError as error:
            self.close()
            raise SetupError(f"Cannot use the database {self._engine.url}: {error.orig}") from None
        except SetupError:
            self.close()
            raise

    def read(self) -> Connection:
        """Return a connection on which each statement sees what is committed when the statement starts."""
        return self._engine.connect()

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Yield a connection on which every statement sees the same moment."""
        with self._engine.connect() as connection:
            if self.embedded:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Yield a transaction. It is stored whole or not at all, and is on disk when the block ends."""
        with self._writer, self._engine.begin() as connection:
            if self.embedded:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        with self.read() as connection:
            if _format_of(connection) == FORMAT:
                return
        from alembic.command import upgrade
        from alembic.config import Config
        from alembic.util import CommandError

        with self.write() as connection:
            if not self.embedded:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", "hazbound_service.store:migrations")
            try:
                upgrade(config, "head")
            except CommandError:
                found = _format_of(connection)
                raise SetupError(f"The data is in format {found}, written by a newer Hazbound. Upgrade.") from None


def insert_if_absent(connection: Connection, table: Table, **values: object) -> None:
    if connection.dialect.name == "sqlite":
        from sqlalchemy.dialects import sqlite

        connection.execute(sqlite.insert(table).on_conflict_do_nothing(), values)
    else:
        from sqlalchemy.dialects import postgresql

        connection.execute(postgresql.insert(table).on_conflict_do_nothing(), values)


def _format_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def _sqlite(folder: Path, create: bool) -> Engine:
    file = folder.absolute() / FILE_NAME
    if not create and not file.exists():
        raise SetupError(f"{folder} holds no Hazbound data. Name the data folder with --data.")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The folder may have existed, readable by everyone. SQLite gives its journal the mode of this file.
        if not file.exists():
            with suppress(FileExistsError):
                file.touch(0o600, exist_ok=False)
    except OSError as error:
        raise SetupError(f"Cannot create the data folder {folder}: {error.strerror}") from None
    # With no isolation level the driver starts no transaction of its own, so `write` can say BEGIN IMMEDIATE.
    driver = {"isolation_level": None, "timeout": 15}
    engine = create_engine(
        URL.create("sqlite", database=str(file)), connect_args=driver, pool_use_lifo=True, hide_parameters=True
    )

    @event.listens_for(engine, "connect")
    def configure(connection: "sqlite3.Connection", _record: object) -> None:
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgresql(address: str) -> Engine:
    try:
        url = make_url(address)
        if url.get_backend_name() not in ("postgresql", "postgres"):
            raise ValueError(address)
        url = url.set(
            drivername="postgresql+psycopg", query={"connect_timeout": "5", "client_encoding": "utf8", **url.query}
        )
        return create_engine(url, pool_pre_ping=True, pool_size=10, pool_timeout=15, hide_parameters=True)
    except (ArgumentError, ValueError):
        raise SetupError("HAZBOUND_DATABASE_URL must look like postgresql://user:password@host/database.") from None
    except ImportError:
        raise SetupError('PostgreSQL needs the cluster extra: pip install ".[cluster]"') from None
