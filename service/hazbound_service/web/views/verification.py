"""This view verifies an issued report."""

from flask import request
from werkzeug import Response

from hazbound.errors import CaseError
from hazbound_service.http import compute, current_services
from hazbound_service.signing.verification import verify_report
from hazbound_service.store.certificates import trusted_certificates
from hazbound_service.web.pages import page, page_language, pages, uploaded


@pages.route("/verify", methods=["GET", "POST"])
def verify() -> Response:
    if request.method != "POST":
        return page("verify.html")
    try:
        name, pdf = uploaded()
        found = compute(verify_report, pdf, trusted_certificates(current_services().database), heavy=True)
    except CaseError as error:
        return page("verify.html", 422, faults=error.faults)
    return page("verify.html", name=name, found=found.to_dict(page_language()))
