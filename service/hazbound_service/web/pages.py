"""This blueprint holds every page, and gives each a language, a CSRF token and strict headers."""

import hmac
import secrets

from flask import Blueprint, Response, g, make_response, render_template, request

from hazbound.errors import CaseError, Fault
from hazbound.text import LANGUAGES, Text, _
from hazbound_service.http import Problem

pages = Blueprint("pages", __name__, template_folder="templates", static_folder="static", static_url_path="/assets")

LANGUAGE_COOKIE = "hazbound_lang"
TOKEN_COOKIE = "hazbound_csrf"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_MAX_FORM_BYTES = 33 * 1024 * 1024
"""This leaves room for the largest report that can be verified."""
_MAX_FORM_PARTS = 50_000
_YEAR = 365 * 24 * 3600


def page_language() -> str:
    """Return the language that was just chosen, or else the one chosen before, or else the browser's."""
    if "page_language" not in g:
        browser = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
        wishes = (request.args.get("lang"), request.cookies.get(LANGUAGE_COOKIE), *browser)
        g.page_language = next((wish for wish in wishes if wish in LANGUAGES), "en")
    return str(g.page_language)


def in_page_language(words: str) -> str:
    return words.say(page_language()) if isinstance(words, Text) else words


def page(template: str, status: int = 200, /, **values: object) -> Response:
    """Render a template as a response, with the headers and cookies that every page has."""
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
    """Return the name and the bytes of an uploaded file."""
    file = request.files.get(name)
    if not (file and file.filename):
        raise CaseError([Fault("", _("Choose a file first."))])
    return file.filename, file.read()


@pages.before_request
def refuse_forged_forms() -> None:
    """Require the CSRF token. The service also checks a request's origin, but some browsers do not state it."""
    if request.method != "POST":
        return
    request.max_content_length = request.max_form_memory_size = _MAX_FORM_BYTES
    request.max_form_parts = _MAX_FORM_PARTS
    token = request.cookies.get(TOKEN_COOKIE, "")
    if not (token and hmac.compare_digest(token.encode(), request.form.get("csrf", "").encode())):
        raise Problem(403, _("This form did not come from this site, or cookies are off. Go back and reload the page."))
