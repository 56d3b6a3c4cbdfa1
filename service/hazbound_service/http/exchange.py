"""Reading the request, and making the response."""

import io
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

from flask import Response, current_app, request, send_file

from hazbound.errors import CaseError, Fault
from hazbound.inputs.document import read_json, screen
from hazbound.text import LANGUAGES, _
from hazbound_service.application.arguments import refuse, unknown_faults
from hazbound_service.problems import Problem
from hazbound_service.services import Services
from hazbound_service.workers.tasks import as_json

T = TypeVar("T")

_FLAGS = {"true": True, "1": True, "yes": True, "on": True, "false": False, "0": False, "no": False, "off": False}


def current_services() -> Services:
    return cast(Services, current_app.extensions["hazbound"])


def compute(function: Callable[..., T], *args: Any, heavy: bool = False) -> T:
    """Run a module-level function in a worker process. Say `heavy` of work that always takes long."""
    return cast(T, current_services().pool.run(function, *args, heavy=heavy))


def json_body() -> Any:
    """Whatever its Content-Type, since `curl -d` sends JSON as a form."""
    document = read_json(request.get_data(cache=False))
    # Refuses at once what is too deep to pass to a worker. Other faults are listed later, with the rest.
    screen(document)
    return document


def json_object(*members: str) -> dict[str, Any]:
    """A body with no other members than these. An absent one is None."""
    document = json_body()
    if not isinstance(document, dict):
        raise CaseError([Fault("", _("An object is needed here."))])
    refuse(screen(document), unknown_faults(document, members))
    return dict.fromkeys(members) | document


def is_large() -> bool:
    """Too large a case to be worth trying in the quick lane."""
    return (request.content_length or 0) > 50_000


def language() -> str:
    if request.args.get("lang", "en") not in LANGUAGES:
        raise CaseError([Fault("lang", _("Choose from: {options}.", options=", ".join(LANGUAGES)))])
    return best_language()


def best_language() -> str:
    """Never refuses, so that a refusal can be worded in it."""
    accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
    return next((wish for wish in (request.args.get("lang", ""), *accepted) if wish in LANGUAGES), "en")


def flag(name: str, *, default: bool) -> bool:
    if name not in request.args:
        return default
    if (value := _FLAGS.get(request.args[name].lower())) is None:
        raise CaseError([Fault(name, _("Choose from: {options}.", options="true, false"))])
    return value


def wants(*offered: str) -> str:
    """The best of these media types by the Accept header; the first, where the client does not mind."""
    best = request.accept_mimetypes.best_match(offered) if request.accept_mimetypes else offered[0]
    if best is None:
        raise Problem(406, _("This route answers with {types} only.", types=", ".join(offered)))
    return best


def json_response(value: Any, status: int = 200) -> Response:
    """`value` may be JSON already, as bytes."""
    return Response(value if isinstance(value, bytes) else as_json(value), status, mimetype="application/json")


def download(content: bytes, mimetype: str, filename: str) -> Response:
    safe = re.sub(r"[^\w.() -]", "_", filename)
    return send_file(io.BytesIO(content), mimetype, as_attachment=True, download_name=safe, conditional=False)
