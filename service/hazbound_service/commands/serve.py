"""`hazbound serve` runs the API and the pages."""

from pathlib import Path

import click

from hazbound_service.settings import Settings, data_option


@click.command("serve")
@click.option("--host", default="127.0.0.1", envvar="HAZBOUND_HOST", show_default=True, help="Where to listen.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    envvar="HAZBOUND_PORT",
    show_default=True,
    help="0 takes any free port.",
)
@data_option
def command(host: str, port: int, data: Path) -> None:
    """Run the API and the pages. Until a key exists, only on this machine's loopback address."""
    from hazbound_service.server import serve

    serve(Settings.from_environment(data), host, port)
