"""This module joins the pages to the application: their views, their error page, and what templates may call."""

import mimetypes
from urllib.parse import urlencode

from flask import Flask, Response, make_response, redirect, request, url_for

from hazbound.inputs.units import unit_text
from hazbound.notation import format_number
from hazbound.text import Text
from hazbound_reports import markup, numbers, readings, unstated
from hazbound_service.application.principal import Principal
from hazbound_service.http import Problem, caller, show_errors_with
from hazbound_service.web import template_helpers, views, words
from hazbound_service.web.form.draft import json_text
from hazbound_service.web.pages import in_page_language, page, page_language, pages

__all__ = ["attach", "views"]


def attach(app: Flask) -> None:
    # Windows may register .js as plain text, which browsers will not run.
    mimetypes.add_type("text/javascript", ".js")
    app.register_blueprint(pages)
    show_errors_with(app, _error_page)
    jinja = app.jinja_env
    jinja.trim_blocks = jinja.lstrip_blocks = True
    jinja.finalize = lambda value: in_page_language(value) if isinstance(value, Text) else value
    jinja.globals.update(
        _=_translated, shown=template_helpers, words=words, numbers=numbers, visitor=_visitor, here=_here
    )
    jinja.globals.update(unstated=unstated, disputed=readings)
    jinja.filters.update(
        scripts=lambda text: template_helpers.scripts(in_page_language(text)),
        plain=lambda text: markup.to_plain(in_page_language(text)),
        formula=lambda text: template_helpers.scripts(markup.local_formula(text, page_language())),
        unit=lambda unit: in_page_language(unit_text(unit)),
        number=lambda value, **options: format_number(value, page_language(), **options),
        moment=lambda stamp: template_helpers.moment(stamp, page_language()),
        json_text=json_text,
    )


def _translated(template: str, /, **values: object) -> str:
    return Text(template, values).say(page_language())


def _visitor() -> Principal | None:
    """Return who is signed in, if anybody is."""
    try:
        return caller()
    except Problem:
        return None


def _here(**changes: str) -> str:
    """Return the query of this page, with some parameters changed."""
    return "?" + urlencode(request.args.to_dict() | changes)


def _error_page(problem: Problem) -> Response:
    if problem.status != 401:
        return page("error.html", problem.status, problem=problem)
    wanted = request.script_root + request.full_path.rstrip("?") if request.method == "GET" else None
    return make_response(redirect(url_for("pages.sign_in", next=wanted), 303))
