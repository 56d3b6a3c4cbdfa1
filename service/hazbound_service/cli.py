"""This is the `hazbound` command. Each module of `commands` is one subcommand, and is imported only when used."""

import io
import pkgutil
import sys
from importlib import import_module

import click

from hazbound import __version__
from hazbound_service import commands


class Commands(click.Group):
    """This group finds its subcommands by the names of the modules in `commands`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hazbound")
def main() -> None:
    """Check hazardous outdoor installations against fire-safety rules, over the whole accuracy of the inputs."""
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows would otherwise get a code page that lacks Δ and Cyrillic.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
