"""This module copies a store. A backup is itself a data folder, whichever database it was taken from."""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, select

from hazbound_service.settings import Settings, SetupError
from hazbound_service.store.database import Database
from hazbound_service.store.tables import assessments, metadata, organisations

_SIGNING_FOLDER = "signing"


def back_up(settings: Settings, target: Path) -> None:
    """Copy the store as it is at one moment. The service may keep running. `target` appears whole or not at all."""
    if target.exists():
        raise SetupError(f"{target} exists already. Name a new folder for the backup.")
    target.absolute().parent.mkdir(parents=True, exist_ok=True)
    with (
        closing(Database(settings, create=False)) as source,
        tempfile.TemporaryDirectory(prefix=f".{target.name}.", dir=target.absolute().parent) as scratch,
    ):
        partial = Path(scratch) / "backup"
        with closing(Database(Settings(data=partial))) as copy, source.snapshot() as old, copy.write() as new:
            _copy_tables(old, new)
        _copy_signing(settings.data, partial)
        partial.rename(target)


def restore(backup: Path, settings: Settings) -> None:
    """Copy a backup into the store. The store must be empty, so that nothing can be overwritten."""
    with (
        closing(Database(Settings(data=backup), create=False)) as source,
        closing(Database(settings)) as target,
        source.snapshot() as old,
        target.write() as new,
    ):
        if new.execute(select(organisations).limit(1)).first():
            raise SetupError("The store already holds records. Restore into an empty one.")
        _copy_tables(old, new)
        _copy_signing(backup, settings.data)


def _copy_tables(old: Connection, new: Connection) -> None:
    for table in metadata.sorted_tables:
        # A revision refers to the one before it, which must be there first.
        rows = select(table).order_by(table.c.number) if table is assessments else select(table)
        for batch in old.execute(rows, execution_options={"yield_per": 100}).mappings().partitions():
            new.execute(table.insert(), [dict(row) for row in batch])


def _copy_signing(old: Path, new: Path) -> None:
    if (old / _SIGNING_FOLDER).is_dir() and not (new / _SIGNING_FOLDER).exists():
        shutil.copytree(old / _SIGNING_FOLDER, new / _SIGNING_FOLDER)
