"""These views sign a user in with a key, and out again."""

import re

from flask import redirect, request, url_for
from werkzeug import Response

from hazbound.text import _
from hazbound_service.http import KEY_COOKIE, current_services, public
from hazbound_service.web.pages import page, pages

_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x20\x7f\\]*")


@pages.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> Response:
    keys = current_services().keys
    if request.method != "POST":
        return page("sign_in.html", needed=keys.exist())
    key = request.form.get("key", "").strip()
    if not keys.identify(key):
        return page("sign_in.html", 401, needed=keys.exist(), fault=_("This key is unknown, or has been revoked."))
    wanted = request.args.get("next", "")
    response = redirect(wanted if _OWN_PATH.fullmatch(wanted) else url_for(".start"), 303)
    response.set_cookie(KEY_COOKIE, key, httponly=True, samesite="Strict", secure=request.is_secure)
    return response


@pages.post("/sign-out")
@public
def sign_out() -> Response:
    response = redirect(url_for(".sign_in"), 303)
    response.delete_cookie(KEY_COOKIE)
    return response
