"""`hazbound keys` manages API keys."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hazbound_service import terminal
from hazbound_service.application.principal import LOCAL_USER, ROLES
from hazbound_service.problems import Problem
from hazbound_service.settings import data_option

if TYPE_CHECKING:
    from hazbound_service.application.keys import Keys


@click.group("keys")
def command() -> None:
    """Create, list and revoke API keys."""


@command.command()
@click.argument("name")
@click.option("--role", "roles", type=click.Choice(ROLES), multiple=True, required=True, help="May be repeated.")
@click.option("--organisation", default=LOCAL_USER.organisation, show_default=True, help="Whose records it opens.")
@terminal.json_option
@data_option
def create(name: str, roles: tuple[str, ...], organisation: str, as_json: bool, data: Path) -> None:
    """Print a new key for the person or system NAME. It is not shown again."""
    with terminal.refusing_bad_input("en", as_json), _keys(data, create=True) as keys:
        key, about = keys.create(organisation, name, roles)
    if as_json:
        terminal.print_json({**about, "key": key})
    else:
        click.echo(f"Key {about['id']} for {about['name']} of {organisation}. Keep it: it is not stored.", err=True)
        click.echo(key)


@command.command("list")
@terminal.json_option
@data_option
def list_keys(as_json: bool, data: Path) -> None:
    """List every key, without the secrets."""
    with _keys(data) as keys:
        found = keys.list()
    if as_json:
        terminal.print_json(found)
        return
    rows = [("ID", "ORGANISATION", "NAME", "ROLES", "CREATED", "REVOKED")]
    for key in found:
        dates = key["created_at"][:10], (key["revoked_at"] or "")[:10]
        rows.append((key["id"], key["organisation"], key["name"], ",".join(key["roles"]), *dates))
    click.echo("\n".join(terminal.aligned(rows)))


@command.command()
@click.argument("identifier", metavar="ID")
@data_option
def revoke(identifier: str, data: Path) -> None:
    """Revoke the key with this ID, at once and for good."""
    with _keys(data) as keys:
        try:
            keys.revoke(identifier)
        except Problem as problem:
            terminal.exit_refusing(f"{problem.detail} See `hazbound keys list`.")
    click.echo(f"Key {identifier} is revoked.")


@contextmanager
def _keys(data: Path, *, create: bool = False) -> Iterator["Keys"]:
    from hazbound_service.application.keys import Keys
    from hazbound_service.store.opening import opened

    with opened(data, create=create) as database:
        yield Keys(database)
