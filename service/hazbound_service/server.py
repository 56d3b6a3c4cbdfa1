"""This module runs the application under waitress."""

import ctypes
import logging
import os
import signal
import sys
from typing import Any

import click
from flask import Flask
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server
from waitress.utilities import Error

from hazbound_service.app import create_app, services_of
from hazbound_service.http.access import is_loopback
from hazbound_service.http.errors import PROBLEM_TYPE
from hazbound_service.logs import log_as_json
from hazbound_service.problems import Problem
from hazbound_service.services import Services
from hazbound_service.settings import Settings, SetupError
from hazbound_service.workers.assessments import signing_fault
from hazbound_service.workers.pool import HEAVY_ADMITTED, QUICK_ADMITTED
from hazbound_service.workers.tasks import as_json

LARGEST_BODY = 33 * 1024 * 1024
"""No route takes more bytes than this. Most routes have a lower limit of their own."""

_SPARE_THREADS = 16
_MOST_CONNECTIONS = 400
_M_ARENA_MAX = -8
"""This is glibc's number for the `mallopt` option that limits how many heaps there are."""


def serve(settings: Settings, host: str, port: int) -> None:
    log_as_json()
    # Workers are single-threaded by design, and each idle BLAS thread costs memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _share_one_heap()
    app = create_app(settings, background=False)
    services = services_of(app)
    try:
        _check_setup(services, host)
        server = _listen(app, settings, host, port)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        services.start()
        address = _address_of(server, host)
        click.echo(f"Hazbound is at {address}, and its API is described at {address}/docs. Ctrl-C stops it.")
        server.run()
    finally:
        services.close()


def _check_setup(services: Services, host: str) -> None:
    if not is_loopback(host) and not services.keys.exist():
        raise SetupError(
            f"With no API key, anyone who can reach {host} could act as the local user. "
            "Create one first: hazbound keys create NAME --role admin"
        )
    if os.environ.get("HAZBOUND_SIGNING_KEY"):
        # A worker tries the key, so that this process never loads the signing libraries.
        fault = services.pool.run_watched(signing_fault, services.settings.data)
        if fault:
            raise SetupError(fault)


def _address_of(server: MultiSocketServer | BaseWSGIServer, host: str) -> str:
    """Return the server's URL. Its port is known only now if the operator asked for any free one."""
    sockets = getattr(server, "effective_listen", None)
    port = sockets[0][1] if sockets else getattr(server, "effective_port", None)
    is_ipv6 = ":" in host
    return f"http://[{host}]:{port}" if is_ipv6 else f"http://{host}:{port}"


def _share_one_heap() -> None:
    """Make all threads use one heap. glibc would give each its own, which grows to its peak and never shrinks."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)


def _listen(app: Flask, settings: Settings, host: str, port: int) -> MultiSocketServer | BaseWSGIServer:
    Error.to_response = _as_problem  # type: ignore[method-assign,assignment]
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    proxy: dict[str, Any] = {}
    if settings.trusted_proxy:
        forwarded = "x-forwarded-for x-forwarded-host x-forwarded-proto"
        proxy = {"trusted_proxy": settings.trusted_proxy, "trusted_proxy_headers": forwarded}
    try:
        return create_server(
            app,
            host=host,
            port=port,
            threads=QUICK_ADMITTED + HEAVY_ADMITTED + _SPARE_THREADS,
            connection_limit=_MOST_CONNECTIONS,
            max_request_body_size=LARGEST_BODY,
            asyncore_use_poll=True,
            ident="Hazbound",
            **proxy,
        )
    except (OSError, ValueError) as error:
        raise SetupError(f"Cannot listen on {host}:{port}: {getattr(error, 'strerror', None) or error}") from None


def _as_problem(self: Error, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
    """Answer with a problem document when waitress itself refuses a request. It has no setting for this."""
    body = as_json(Problem(self.code, str(self.body)).to_dict("en"))
    return f"{self.code} {self.reason}", [("Content-Type", PROBLEM_TYPE)], body
