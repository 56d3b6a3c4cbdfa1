"""`hazbound worker` runs queued assessments for a cluster."""

from contextlib import closing
from pathlib import Path

import click

from hazbound_service.settings import Settings, SetupError, data_option


@click.command("worker")
@data_option
def command(data: Path) -> None:
    """Run queued assessments for a cluster. Needs HAZBOUND_DATABASE_URL and HAZBOUND_BROKER_URL."""
    settings = Settings.from_environment(data)
    if not settings.broker_url:
        raise SetupError("Set HAZBOUND_DATABASE_URL and HAZBOUND_BROKER_URL. Without them, `serve` runs its own jobs.")
    from hazbound_service.jobs.broker import Broker
    from hazbound_service.logs import log_as_json
    from hazbound_service.services import Services

    log_as_json()
    with closing(Services(settings)) as services:
        services.start()
        Broker(settings).consume(services.runner.run)
