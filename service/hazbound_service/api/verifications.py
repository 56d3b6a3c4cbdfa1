"""These routes verify an issued report."""

from flask import Response, request
from flask_smorest import Blueprint

from hazbound.text import _
from hazbound_service.formats.verifications import VerificationJson
from hazbound_service.http import (
    BINARY,
    LANG,
    Problem,
    compute,
    current_services,
    documented,
    download,
    json_response,
    language,
    ref,
)
from hazbound_service.http.operations import PDF_TYPE, TEXT
from hazbound_service.signing.verification import MAX_PDF_BYTES, verify_report
from hazbound_service.store.certificates import trusted_certificates

blueprint = Blueprint("verifications", __name__, url_prefix="/v1", description="Check an issued report.")

_FORM_TYPE = "multipart/form-data"
_PEM_TYPE = "application/x-pem-file"
_FORM = {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}


@blueprint.post("/verifications")
@documented(
    body={PDF_TYPE: BINARY, _FORM_TYPE: _FORM},
    parameters=[LANG],
    responses={200: ("Whether the report holds.", ref(VerificationJson))},
)
def verify() -> Response:
    """Check a report's signature, and repeat its calculation"""
    request.max_content_length = MAX_PDF_BYTES
    lang = language()
    pdf = _uploaded()
    trusted = trusted_certificates(current_services().database)
    return json_response(compute(verify_report, pdf, trusted, heavy=True).to_dict(lang))


def _uploaded() -> bytes:
    if request.mimetype != _FORM_TYPE:
        return request.get_data()
    files = [file for _name, file in request.files.items(multi=True)]
    if len(files) != 1:
        raise Problem(400, _("Send one PDF file, as the body or in the form field “file”."))
    return files[0].stream.read()


@blueprint.get("/certificates")
@documented(responses={200: ("For `hazbound verify --trust`.", {_PEM_TYPE: TEXT})})
def certificates() -> Response:
    """Download the certificates that this service has signed with"""
    trusted = trusted_certificates(current_services().database)
    return download("".join(trusted).encode(), _PEM_TYPE, "hazbound-trust.pem")
