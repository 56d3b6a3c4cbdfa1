"""`hazbound restore` fills an empty store from a backup."""

from pathlib import Path

import click

from hazbound_service.settings import Settings, data_option


@click.command("restore")
@click.argument("backup", type=click.Path(exists=True, file_okay=False, path_type=Path))
@data_option
def command(backup: Path, data: Path) -> None:
    """Copy the folder BACKUP into an empty store, embedded or PostgreSQL."""
    from hazbound_service.store.backup import restore
    from hazbound_service.store.opening import explaining_failures

    with explaining_failures():
        restore(backup, Settings.from_environment(data))
    click.echo(f"Restored {backup}.")
