"""The blueprint that holds every page, and what every page has: a language, a CSRF token and strict headers."""

import hmac
import secrets
from typing import Any

from flask import Blueprint, Response, g, make_response, render_template, request

from hazbound.errors import CaseError, Fault
from hazbound.text import LANGUAGES, _, say
from hazbound_service.http import Problem

pages = Blueprint("pages", __name__, template_folder="templates", static_folder="static", static_url_path="/assets")

LANGUAGE_COOKIE, TOKEN_COOKIE = "hazbound_lang", "hazbound_csrf"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_MAX_FORM_BYTES = 33 * 1024 * 1024
"""Room for the largest report that can be verified."""
_MAX_FORM_PARTS = 50_000
_YEAR = 365 * 24 * 3600


def page_language() -> str:
    """The one just chosen, else the one chosen before, else the browser's."""
    if "page_language" not in g:
        browser = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
        wishes = (request.args.get("lang"), request.cookies.get(LANGUAGE_COOKIE), *browser)
        g.page_language = next((wish for wish in wishes if wish in LANGUAGES), "en")
    return str(g.page_language)


def in_page_language(words: Any) -> Any:
    return say(words, page_language())


def page(template: str, status: int = 200, /, **values: Any) -> Response:
    token = request.cookies.get(TOKEN_COOKIE) or secrets.token_urlsafe(24)
    response = make_response(render_template(template, lang=page_language(), token=token, **values), status)
    response.headers["Content-Security-Policy"] = POLICY
    response.headers["Content-Language"] = page_language()
    response.headers["Referrer-Policy"] = "same-origin"
    if request.method == "POST" or template == "form.html":
        # Back may return to one's own work. Stored records are not kept, or it would show them after signing out.
        response.headers["Cache-Control"] = "private, no-cache"
    if token != request.cookies.get(TOKEN_COOKIE):
        response.set_cookie(TOKEN_COOKIE, token, _YEAR, httponly=True, samesite="Lax", secure=request.is_secure)
    if request.args.get("lang") in LANGUAGES:
        response.set_cookie(LANGUAGE_COOKIE, page_language(), _YEAR, httponly=True, samesite="Lax")
    return response


def uploaded(name: str = "file") -> tuple[str, bytes]:
    """A file's name and bytes."""
    file = request.files.get(name)
    if not (file and file.filename):
        raise CaseError([Fault("", _("Choose a file first."))])
    return file.filename, file.read()


@pages.before_request
def refuse_forged_forms() -> None:
    """Beside the service's check of the origin, for browsers that do not state one."""
    if request.method != "POST":
        return
    request.max_content_length = request.max_form_memory_size = _MAX_FORM_BYTES
    request.max_form_parts = _MAX_FORM_PARTS
    token = request.cookies.get(TOKEN_COOKIE, "")
    if not (token and hmac.compare_digest(token.encode(), request.form.get("csrf", "").encode())):
        raise Problem(403, _("This form did not come from this site, or cookies are off. Go back and reload the page."))
