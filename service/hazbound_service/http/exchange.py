"""These functions read the request and make the response."""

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

_LARGE_CASE_BYTES = 50_000
_FLAGS = {"true": True, "1": True, "yes": True, "on": True, "false": False, "0": False, "no": False, "off": False}


def current_services() -> Services:
    """Return the services of the application that handles this request."""
    return cast(Services, current_app.extensions["hazbound"])


def compute(function: Callable[..., T], *args: object, heavy: bool = False) -> T:
    """Run a module-level function in a worker process. Set `heavy` for work that always takes long."""
    return current_services().pool.run(function, *args, heavy=heavy)


def json_body() -> Any:
    """Return the body as JSON. The Content-Type is ignored, because `curl -d` sends JSON as a form."""
    document = read_json(request.get_data(cache=False))
    # This refuses a document that is too deep to pass to a worker. Its other faults are listed later.
    screen(document)
    return document


def json_object(*members: str) -> dict[str, Any]:
    """Return a body that has no other members than these. An absent member is None."""
    document = json_body()
    if not isinstance(document, dict):
        raise CaseError([Fault("", _("An object is needed here."))])
    refuse(screen(document), unknown_faults(document, members))
    return dict.fromkeys(members) | document


def is_large() -> bool:
    """Return whether the body is so large that its check should not be tried as a quick one."""
    return (request.content_length or 0) > _LARGE_CASE_BYTES


def language() -> str:
    """Return the language of the answer. An unknown `?lang=` is refused."""
    if request.args.get("lang", "en") not in LANGUAGES:
        raise CaseError([Fault("lang", _("Choose from: {options}.", options=", ".join(LANGUAGES)))])
    return best_language()


def best_language() -> str:
    """Return the language of the answer, and ignore an unknown one. Refusals are worded in this language."""
    accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
    return next((wish for wish in (request.args.get("lang", ""), *accepted) if wish in LANGUAGES), "en")


def flag(name: str, *, default: bool) -> bool:
    """Return a true-or-false parameter of the query string."""
    if name not in request.args:
        return default
    if (value := _FLAGS.get(request.args[name].lower())) is None:
        raise CaseError([Fault(name, _("Choose from: {options}.", options="true, false"))])
    return value


def wants(*offered: str) -> str:
    """Return the media type that fits the Accept header best, or the first one if there is no such header."""
    best = request.accept_mimetypes.best_match(offered) if request.accept_mimetypes else offered[0]
    if best is None:
        raise Problem(406, _("This route answers with {types} only.", types=", ".join(offered)))
    return best


def json_response(value: object, status: int = 200) -> Response:
    """Return a JSON response. If `value` is bytes, it is taken to be JSON already."""
    return Response(value if isinstance(value, bytes) else as_json(value), status, mimetype="application/json")


def download(content: bytes, mimetype: str, filename: str) -> Response:
    """Return a response that a browser saves as a file."""
    safe = re.sub(r"[^\w.() -]", "_", filename)
    return send_file(io.BytesIO(content), mimetype, as_attachment=True, download_name=safe, conditional=False)
