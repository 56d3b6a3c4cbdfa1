"""`hazbound backup` copies the store to a new folder."""

from pathlib import Path

import click

from hazbound_service.settings import Settings, data_option


@click.command("backup")
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@data_option
def command(target: Path, data: Path) -> None:
    """Copy the store and the generated signing key to the new folder OUT. The service may keep running."""
    from hazbound_service.store.backup import back_up
    from hazbound_service.store.opening import explaining_failures

    with explaining_failures():
        back_up(Settings.from_environment(data), target)
    click.echo(f"Backed up to {target}. It is a data folder; check it with `hazbound audit verify --data`.")
