"""Checking an issued report."""

from typing import Any, get_args

from flask import Response, request
from flask_smorest import Blueprint

from hazbound.text import _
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
)
from hazbound_service.signing.verification import MAX_PDF_BYTES, Status, verify_report
from hazbound_service.store.certificates import trusted_certificates

blueprint = Blueprint("verifications", __name__, url_prefix="/v1", description="Check an issued report.")

_FORM, _PEM = "multipart/form-data", "application/x-pem-file"
_FIELDS: dict[str, Any] = {
    "status": {"enum": list(get_args(Status))},
    "holds": {"type": "boolean", "description": "The status is `verified`."},
    "authentic": {"type": "boolean", "description": "Every byte is as a trusted signer left it."},
    "headline": {"type": "string"},
    "reason": {"type": "string"},
    "signer": {"type": ["object", "null"], "description": "The certificate's name, fingerprint and validity."},
    "signed_at": {"type": ["string", "null"], "description": "By the signer's own clock."},
    "issued": {"type": ["object", "null"], "description": "The verdict and versions in the attached result."},
    "now": {"type": ["object", "null"], "description": "The same, computed again."},
    "differences": {"type": "array", "items": {"type": "object", "required": ["path", "issued", "now"]}},
}


@blueprint.post("/verifications")
@documented(
    body={"application/pdf": BINARY, _FORM: {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}},
    parameters=[LANG],
    responses={200: ("Whether the report holds.", {"type": "object", "properties": _FIELDS, "required": [*_FIELDS]})},
)
def verify() -> Response:
    """Check a report's signature, and repeat its calculation"""
    request.max_content_length = MAX_PDF_BYTES
    lang, pdf = language(), _uploaded()
    trusted = trusted_certificates(current_services().database)
    return json_response(compute(verify_report, pdf, trusted, heavy=True).to_dict(lang))


def _uploaded() -> bytes:
    if request.mimetype != _FORM:
        return request.get_data()
    files = [file for _name, file in request.files.items(multi=True)]
    if len(files) != 1:
        raise Problem(400, _("Send one PDF file, as the body or in the form field “file”."))
    return files[0].stream.read()


@blueprint.get("/certificates")
@documented(responses={200: ("For `hazbound verify --trust`.", {_PEM: {"type": "string"}})})
def certificates() -> Response:
    """Download the certificates that this service has signed with"""
    return download("".join(trusted_certificates(current_services().database)).encode(), _PEM, "hazbound-trust.pem")
