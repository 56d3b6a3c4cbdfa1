"""This module decides who may call a route. A route needs a valid key unless it is marked as public."""

import ipaddress
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import urlsplit

from flask import current_app, g, request

from hazbound.text import _
from hazbound_service.application.principal import LOCAL_USER, Principal
from hazbound_service.http.exchange import current_services
from hazbound_service.problems import Problem

View = TypeVar("View", bound=Callable[..., object])

KEY_COOKIE = "hazbound_key"
PUBLIC = "public"
ANY_ROLE = "any"


def requires(role: str) -> Callable[[View], View]:
    """Mark a route as needing a key with this role."""

    def mark(view: View) -> View:
        view.__dict__["access"] = role
        return view

    return mark


def public(view: View) -> View:
    """Mark a route as needing no key."""
    return requires(PUBLIC)(view)


def access_of(endpoint: str) -> str:
    """Return what an endpoint needs: a role, `ANY_ROLE` or `PUBLIC`."""
    if endpoint.rpartition(".")[2] == "static":
        return PUBLIC
    return str(getattr(current_app.view_functions[endpoint], "access", ANY_ROLE))


def caller() -> Principal:
    """Return who sent the request. Without a valid key this raises 401, unless no key exists yet."""
    if "caller" not in g:
        keys = current_services().keys
        if keys.exist():
            key = _key_in_headers() or request.cookies.get(KEY_COOKIE)
            found = keys.identify(key) if key else None
        else:
            found = LOCAL_USER
        if found is None:
            detail = _("A valid API key is needed. Send it as “Authorization: Bearer KEY”.")
            raise Problem(401, detail, headers={"WWW-Authenticate": "Bearer"})
        g.caller = found
    principal: Principal = g.caller
    return principal


def guard() -> None:
    """Refuse a request that its sender may not make. This runs before every request."""
    if not _is_local() and not current_services().keys.exist():
        # Another site can point its own name at 127.0.0.1, but it cannot change the Host that the browser sends.
        raise Problem(403, _("Until an API key is created, the service answers only on localhost."))
    if request.method not in ("GET", "HEAD", "OPTIONS") and not _key_in_headers() and _is_cross_site():
        raise Problem(403, _("Requests from other sites' pages are refused."))
    if request.endpoint is not None and (access := access_of(request.endpoint)) != PUBLIC:
        principal = caller()
        if access != ANY_ROLE:
            principal.require(access)


def is_loopback(host: str) -> bool:
    """Return whether a host name or an address means this machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _is_local() -> bool:
    name, colon, port = request.host.rpartition(":")
    host = name if colon and port.isdigit() else request.host
    return is_loopback(host) and is_loopback(request.remote_addr or "")


def _is_cross_site() -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    try:
        return request.origin is not None and urlsplit(request.origin).netloc != request.host
    except ValueError:
        return True


def _key_in_headers() -> str | None:
    scheme, _space, key = request.headers.get("Authorization", "").partition(" ")
    return (key if scheme.lower() == "bearer" else request.headers.get("X-API-Key")) or None
