"""`hazbound audit` verifies the store against its audit logs."""

from pathlib import Path

import click

from hazbound_service import terminal
from hazbound_service.settings import data_option


@click.group("audit")
def command() -> None:
    """Verify the audit log."""


@command.command()
@click.option("--expect", multiple=True, metavar="HASH", help="A head noted earlier, which must still be in the log.")
@terminal.json_option
@data_option
def verify(expect: tuple[str, ...], as_json: bool, data: Path) -> None:
    """Check every hash chain, and every record against it. Exits 1 if anything was altered."""
    from hazbound_service.store import integrity
    from hazbound_service.store.opening import opened

    with opened(data) as database, database.snapshot() as connection:
        found = integrity.verify(connection, expect)
    if as_json:
        terminal.print_json(found)
    else:
        click.echo("The audit log holds." if found["holds"] else "The audit log DOES NOT hold.")
        for fault in found["faults"]:
            click.echo(f"  {fault}")
        for log in found["logs"]:
            click.echo(f"{log['organisation']}: {log['entries']} entries, head {log['head']}")
    if not found["holds"]:
        raise SystemExit(1)
