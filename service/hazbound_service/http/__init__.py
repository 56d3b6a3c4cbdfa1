"""Routes and pages use this package to read a request and to answer it."""

from hazbound_service.http.access import KEY_COOKIE, caller, public, requires
from hazbound_service.http.errors import show_errors_with
from hazbound_service.http.exchange import (
    compute,
    current_services,
    download,
    flag,
    json_body,
    json_response,
    language,
    wants,
)
from hazbound_service.http.operations import BINARY, LANG, documented, query, ref
from hazbound_service.problems import Problem

__all__ = [
    "BINARY",
    "KEY_COOKIE",
    "LANG",
    "Problem",
    "caller",
    "compute",
    "current_services",
    "documented",
    "download",
    "flag",
    "json_body",
    "json_response",
    "language",
    "public",
    "query",
    "ref",
    "requires",
    "show_errors_with",
    "wants",
]
