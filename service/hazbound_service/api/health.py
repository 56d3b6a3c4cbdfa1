"""This route answers load balancers and the health checks of containers."""

from flask import Response
from flask_smorest import Blueprint

from hazbound import __version__
from hazbound_service.http import documented, json_response, public

blueprint = Blueprint("health", __name__, description="Whether the service answers.")

_HEALTH = {"type": "object", "properties": {"status": {"const": "ok"}, "version": {"type": "string"}}}


@blueprint.get("/healthz")
@public
@documented(responses={200: ("The service is up.", _HEALTH)})
def health() -> Response:
    """Check that the service is up

    It waits for no worker, database or broker.
    """
    return json_response({"status": "ok", "version": __version__})
