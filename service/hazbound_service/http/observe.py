"""This module gives every request an id and a line in the log, and every response its protective headers."""

import logging
import re
import secrets
import time

from flask import Flask, Response, g, request

from hazbound_service.logs import request_id

_log = logging.getLogger("hazbound_service.requests")

_DEFAULT_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
}


def observe(app: Flask) -> None:
    app.before_request(_begin)
    app.after_request(_end)
    app.teardown_request(_forget)


def _begin() -> None:
    given = request.headers.get("X-Request-ID", "")
    request_id.set(given if re.fullmatch(r"[\w.:-]{1,100}", given, re.ASCII) else secrets.token_hex(8))
    g.started = time.perf_counter()


def _end(response: Response) -> Response:
    response.headers["X-Request-ID"] = request_id.get() or ""
    for name, value in _DEFAULT_HEADERS.items():
        response.headers.setdefault(name, value)
    milliseconds = round(1000 * (time.perf_counter() - g.started), 1)
    facts = {
        "method": request.method,
        "path": request.path,
        "status": response.status_code,
        "milliseconds": milliseconds,
    }
    if "caller" in g:
        facts |= {"organisation": g.caller.organisation, "caller": g.caller.name}
    level = logging.DEBUG if request.path == "/healthz" else logging.INFO
    _log.log(level, "request", extra={"facts": facts})
    return response


def _forget(_error: BaseException | None) -> None:
    request_id.set(None)
