"""This route reads the audit log of the caller's organisation."""

from flask import Response, request
from flask_smorest import Blueprint

from hazbound_service.application.audit import LARGEST_PAGE
from hazbound_service.formats.audit import AuditPageJson
from hazbound_service.http import caller, current_services, documented, json_response, query, ref, requires

blueprint = Blueprint("audit", __name__, url_prefix="/v1", description="The append-only, hash-chained log.")


@blueprint.get("/audit")
@requires("admin")
@documented(
    parameters=[
        query("after", {"type": "integer", "minimum": 0, "default": 0}, "The last sequence number already read."),
        query("limit", {"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE, "default": 100}, "The page size."),
    ],
    responses={200: ("Oldest first.", ref(AuditPageJson))},
)
def index() -> Response:
    """Read the audit log"""
    after = request.args.get("after", "0")
    limit = request.args.get("limit", "100")
    return json_response(current_services().audit.entries(caller(), after, limit))
