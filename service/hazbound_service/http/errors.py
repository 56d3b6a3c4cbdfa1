"""This module turns every exception into a problem document, or into a page."""

import logging
from collections.abc import Callable

from flask import Flask, Response, current_app, request
from sqlalchemy.exc import SQLAlchemyError
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from hazbound.errors import CaseError, UnreadableError
from hazbound.text import _
from hazbound_service.http.exchange import best_language, json_response
from hazbound_service.logs import request_id
from hazbound_service.problems import Problem

PROBLEM_TYPE = "application/problem+json"

_log = logging.getLogger(__name__)


def show_errors_with(app: Flask, render: Callable[[Problem], Response]) -> None:
    """Let `render` make the error page for every address outside the API."""
    app.extensions["hazbound.error_page"] = render


def answer_errors(app: Flask) -> None:
    """Make the application answer every exception with a problem."""
    for kind in (Exception, HTTPException):
        app.register_error_handler(kind, _answer)


def _answer(error: Exception) -> Response:
    problem = problem_of(error)
    response = _as_page(problem)
    if response is None:
        response = json_response(problem.to_dict(best_language()) | {"request_id": request_id.get()}, problem.status)
        response.content_type = PROBLEM_TYPE
    response.headers.update(problem.headers)
    return response


def _as_page(problem: Problem) -> Response | None:
    render = current_app.extensions.get("hazbound.error_page")
    if render is None or request.path.split("/")[1] in ("v1", "healthz", "openapi.json"):
        return None
    try:
        return current_app.make_response(render(problem))
    except SQLAlchemyError:
        # A page says who is signed in, and that is not known while the database is unavailable.
        return None


def problem_of(error: Exception) -> Problem:
    """Return the problem that an exception stands for. An unexpected exception is also logged."""
    if isinstance(error, Problem):
        return error
    if isinstance(error, UnreadableError):
        return Problem(400, _("The request body cannot be read."), error.faults)
    if isinstance(error, CaseError):
        return Problem(422, _("The input was refused. Each faulty field is listed with its cause."), error.faults)
    if isinstance(error, HTTPException):
        return _http_problem(error)
    _log.error("the request failed", exc_info=error)
    if isinstance(error, SQLAlchemyError):
        detail = _("The database is unavailable or cannot be written. The request was not acknowledged; repeat it.")
        return Problem(503, detail, headers={"Retry-After": "5"})
    return Problem(500, _("The service failed. Its log has the cause, under this request's id."))


def _http_problem(error: HTTPException) -> Problem:
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        return Problem(405, _("This address takes {methods} only.", methods=allowed), headers={"Allow": allowed})
    if error.code == 404:
        return Problem(404, _("There is nothing at this address."))
    if error.code == 413:
        return Problem(413, _("The request is larger than {limit} bytes.", limit=request.max_content_length))
    return Problem(error.code or 500, error.description or error.name)
