"""The settings are what an operator can choose. Each is read from the environment as HAZBOUND_<ITS NAME>."""

import os
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

import click

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    default="hazbound-data",
    envvar="HAZBOUND_DATA",
    show_default=True,
    metavar="DIR",
    help="The data folder.",
)


class SetupError(click.ClickException):
    """The settings, the data folder or the database cannot be used."""

    exit_code = 2


_MOST_DEFAULT_PROCESSES = 8
_LARGEST_SETTING = 1e9


def usable_cores() -> int:
    """Return how many cores this process may use, but no more than the most processes that start by default."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_DEFAULT_PROCESSES)


def _default_workers() -> int:
    return max(usable_cores(), 2)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """These are the settings of one service. docs/deployment.md lists them for operators."""

    data: Path = Path("hazbound-data")
    database_url: str = ""
    """This names a PostgreSQL database. If it is empty, SQLite in the data folder is used."""
    broker_url: str = ""
    """This names a RabbitMQ broker. If it is empty, jobs run on this machine."""
    queue_name: str = "hazbound"
    workers: int = field(default_factory=_default_workers)
    """Each lane has this many processes. The lanes are for quick checks, heavy requests, and queued assessments."""
    quick_seconds: float = 1.0
    """Work that takes longer leaves the quick lane."""
    job_seconds: float = 900.0
    lease_seconds: float = 15.0
    """A job whose worker has been silent for this long is given to another."""
    job_attempts: int = 3
    queue_limit: int = 1000
    """One organisation may have this many unfinished assessments."""
    webhook_hosts: str = ""
    """Webhooks may name only these hosts, which commas separate. If it is empty, any host is allowed."""
    webhook_retry_seconds: float = 5.0
    """This is the pause after a delivery's first failure. It doubles after each further one."""
    trusted_proxy: str = ""
    """This is the address of a reverse proxy whose X-Forwarded-* headers are believed."""

    @classmethod
    def from_environment(cls, data: Path | None = None) -> Self:
        given: dict[str, Any] = {}
        for setting in fields(cls):
            variable = f"HAZBOUND_{setting.name.upper()}"
            text = os.environ.get(variable, "").strip()
            if text and setting.type in (int, float):
                given[setting.name] = _positive_number(variable, text, whole=setting.type is int)
            elif text:
                given[setting.name] = text
        given["data"] = data or Path(given.get("data", cls.data))
        return cls(**given)

    def __post_init__(self) -> None:
        if self.broker_url and not self.database_url:
            raise SetupError("HAZBOUND_BROKER_URL needs HAZBOUND_DATABASE_URL: other machines cannot share SQLite.")
        if self.broker_url and not self.broker_url.startswith(("amqp://", "amqps://")):
            raise SetupError("HAZBOUND_BROKER_URL must start with amqp:// or amqps://.")


def _positive_number(variable: str, text: str, *, whole: bool) -> float:
    with suppress(ValueError):
        value = int(text) if whole else float(text)
        if 0 < value < _LARGEST_SETTING:
            return value
    raise SetupError(f"{variable} must be a positive {'whole ' if whole else ''}number, not {text!r}.")
